//! Solves the Newton systems of a problem with a linear solver of our own: an LU factorisation.
//!
//!     cargo run --release --example linear_solver -- examples/maxcut.dat-s

use qipm::job::solve;
use qipm::linear_solver::{LinearSolver, NewtonMatrix, SolverError};
use qipm::nalgebra::{DVector, Dyn, LU};
use qipm::{Error, Problem};

/// Factorises each Newton matrix once, for all of its right sides.
#[derive(Default)]
struct Elimination {
    factors: Option<LU<f64, Dyn, Dyn>>,
    factorisations: usize,
}

impl LinearSolver for Elimination {
    fn name(&self) -> &str {
        "lu"
    }

    fn prepare(&mut self, matrix: &NewtonMatrix) -> Result<(), SolverError> {
        self.factors = Some(matrix.to_dense().lu());
        self.factorisations += 1;
        Ok(())
    }

    fn solve(
        &mut self,
        _matrix: &NewtonMatrix,
        rhs: &DVector<f64>,
        _tolerance: f64,
    ) -> Result<DVector<f64>, SolverError> {
        let solution = self.factors.as_ref().and_then(|factors| factors.solve(rhs));
        solution.ok_or_else(|| SolverError::Failed("the Newton matrix is singular".into()))
    }
}

fn main() -> Result<(), Error> {
    let problem = Problem::open(std::env::args().nth(1).unwrap_or("examples/maxcut.dat-s".into()))?;
    let mut solver = Elimination::default();
    let mut request = solve::Request::new(&problem);
    request.linear_solver = Some(&mut solver);
    let solution = solve::run(request, &())?;

    println!("{} after {} factorisations", solution.status(), solver.factorisations);
    if let Some(objective) = solution.objective() {
        println!("objective {objective:.6}");
    }
    Ok(())
}
