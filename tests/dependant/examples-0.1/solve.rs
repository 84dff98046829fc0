//! Solves a problem under both presets, and compares their bills.
//!
//!     cargo run --release --example solve -- examples/hyperbola.dat-s

use qipm::{Backend, Error, Preset, Problem, Settings};

fn main() -> Result<(), Error> {
    let path = std::env::args().nth(1).unwrap_or("examples/hyperbola.dat-s".into());
    let problem = Problem::read(path)?;
    for preset in [Preset::Paper, Preset::Best] {
        let solution =
            problem.solve(&Settings::default().preset(preset).backend(Backend::Model))?;
        println!("{preset}: {} after {} iterations", solution.status(), solution.iterations());
        if let (Some(objective), Some(cost)) = (solution.objective(), solution.cost()) {
            println!("  objective {objective:.6}, for {} QRAM queries", cost.qram_queries());
        }
    }
    Ok(())
}
