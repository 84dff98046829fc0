//! The circuits that one Newton system ran, from which its cost is counted.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::circuit::{Detail, GateSet, Routine, Target, lower};
use crate::cost::{Breakdown, CallGraph, Cost, Count};
use crate::ipm::options::Options;
use crate::routines::coherent::CoherentTomography;
use crate::routines::formula::Formula;
use crate::routines::solver::SolverCircuit;
use crate::routines::{BlockEncoding, Space, sampling, state};

/// How often a tomography may miss its precision. The residual shows a miss, and it is tried again.
pub(crate) const TOMOGRAPHY_FAILURE: f64 = 0.05;

/// The synthesis of a coherent tomography's own rotations may add this little to that chance.
pub(crate) const TOMOGRAPHY_SYNTHESIS_ERROR: f64 = TOMOGRAPHY_FAILURE / 10.0;

const BY_SHAPE: &str = "no phases are computed by shape";

/// The encodings of the matrix and the right side, by the bits of the error that they are allowed.
type Encodings = FxHashMap<u64, (BlockEncoding, BlockEncoding)>;

/// What is done with a solver's flagged vector.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Measurement {
    /// Only the successes are counted, to find the norm.
    Probe,
    /// Its entries are sampled, which gives their magnitudes.
    Magnitudes,
    /// It interferes with those magnitudes, which gives the signs.
    Signs,
    /// Coherent tomography reads it to within `error`.
    Coherent { error: f64 },
}

/// Some runs of one circuit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub solver: SolverCircuit,
    pub measurement: Measurement,
    /// What the synthesis of all rotations may add to the error of the flagged vector.
    pub synthesis_error: f64,
    pub shots: Count,
}

/// Everything that the quantum cost of one Newton system depends on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Bill {
    /// The Newton matrix as it is encoded, which is one stored matrix if it was assembled.
    pub matrix: Formula,
    pub runs: Vec<Run>,
    pub qram_writes: Count,
}

impl Bill {
    pub fn new(matrix: Formula) -> Self {
        Self { matrix: matrix.without_values(), runs: Vec::new(), qram_writes: Count::ZERO }
    }

    /// The counts of the circuits in these `gates`, by shape, times their runs. A rotation in
    /// Clifford+T gates has its allowance.
    pub fn cost(&self, gates: GateSet, options: &Options) -> Cost {
        let mut cost = Cost {
            qram_writes: Some(self.qram_writes.clone()),
            circuit_runs: Some(Count::ZERO),
            ..Cost::default()
        };
        self.count_in(gates, options, |call_graph, run| {
            cost += &call_graph.cost().in_rounds_of(self.shots_per_round(&run)).runs(run.shots);
        });
        cost
    }

    /// The shots of the circuit of `run` that do not wait for each other, since one probe or one
    /// read-out took them all. Where the rounds differ, it is the least.
    pub fn shots_per_round(&self, run: &Run) -> Count {
        let rounds = self.runs.iter().filter(|round| round.has_the_shape_of(run));
        rounds.map(|round| &round.shots).min().unwrap_or(&run.shots).clone()
    }

    /// Shows where the cost goes, as one tree of routines for each distinct circuit.
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    pub fn breakdown(&self, options: &Options, levels: usize) -> Vec<Breakdown> {
        let mut trees = Vec::new();
        self.count(options, |call_graph, run| {
            trees.push(call_graph.breakdown(levels).times(run.shots))
        });
        trees
    }

    /// Hands over each distinct circuit, with all its runs.
    pub fn count(&self, options: &Options, add: impl FnMut(&CallGraph, Run)) {
        self.count_in(GateSet::Native, options, add);
    }

    /// The cost of one shot of `run`, which need not be on this bill.
    pub fn cost_of_shot(&self, run: &Run, gates: GateSet, options: &Options) -> Cost {
        let (lowered, error) = self.lowered(run, gates, options, &mut Encodings::default());
        Cost::of_lowered(&lowered, error)
    }

    fn count_in(&self, gates: GateSet, options: &Options, mut add: impl FnMut(&CallGraph, Run)) {
        let mut distinct: Vec<Run> = Vec::new();
        for run in &self.runs {
            match distinct.iter_mut().find(|earlier| earlier.has_the_shape_of(run)) {
                Some(earlier) => earlier.shots += &run.shots,
                None => distinct.push(run.clone()),
            }
        }
        let mut encodings = Encodings::default();
        for run in distinct {
            let (lowered, synthesis_error) = self.lowered(&run, gates, options, &mut encodings);
            add(&CallGraph::new(&lowered, synthesis_error), run);
        }
    }

    /// The circuit of `run` by shape in these `gates`, and the synthesis error that it may have.
    fn lowered(
        &self,
        run: &Run,
        gates: GateSet,
        options: &Options,
        encodings: &mut Encodings,
    ) -> (Routine, f64) {
        let (how, error) = (options.compilation(Detail::Shape), run.solver.allowed_block_error());
        let (matrix, rhs) = encodings.entry(error.to_bits()).or_insert_with(|| {
            let rhs = state::encode::<f64>("rhs", &self.matrix.rows(), None, how.qram, error);
            (self.matrix.encode(how, error).expect(BY_SHAPE), rhs)
        });
        let unknowns = self.matrix.columns();
        let state = run.solver.around(matrix, rhs, &unknowns, Detail::Shape).expect(BY_SHAPE);
        let (circuit, synthesis_error) = run.circuit(&state, &unknowns, options);
        let target = Target { gates, uncompute: options.uncompute, synthesis_error };
        (lower(&circuit, target), synthesis_error)
    }
}

/// The arithmetic that turns the words written into angles: two squares, a sum, a root and an
/// arctangent for each node of a tree.
pub(crate) fn writing_flops(words: &Count) -> f64 {
    5.0 * words.to_f64()
}

impl Run {
    /// Whether both run circuits of the same counts. The guess at the norm is only an angle, unless
    /// it changes the rounds of amplification.
    pub(super) fn has_the_shape_of(&self, other: &Self) -> bool {
        let shape = |run: &Self| {
            let solver = SolverCircuit { norm: 0.0, ..run.solver };
            (solver, run.solver.rounds(), run.measurement, run.synthesis_error)
        };
        shape(self) == shape(other)
    }

    /// The whole circuit around the solver's `state`, and the synthesis error that it may have.
    fn circuit(
        &self,
        state: &BlockEncoding,
        unknowns: &Space,
        options: &Options,
    ) -> (Routine, f64) {
        let error = self.synthesis_error;
        match self.measurement {
            Measurement::Probe => (sampling::measured("norm_search", &state.routine), error),
            Measurement::Magnitudes => {
                (sampling::measured("read_magnitudes", &state.routine), error)
            }
            Measurement::Signs => {
                let space = Space::Plain(1 << state.output_bits);
                let allowed = self.solver.allowed_block_error();
                let magnitudes =
                    state::encode::<f64>("magnitudes", &space, None, options.qram, allowed);
                (sampling::measured("read_signs", &sampling::sign_test(state, &magnitudes)), error)
            }
            Measurement::Coherent { error: precision } => {
                let tomography = coherent_tomography(&self.solver, unknowns, precision);
                let circuit = tomography.circuit(&state.routine, Detail::Shape).expect(BY_SHAPE);
                // An error in the solver is one error in the vector that is read, however often
                // the solver is called. The tomography's own rotations must not spoil a run.
                let calls = tomography.polynomial().degree() as f64;
                let error = (error * calls).min(TOMOGRAPHY_SYNTHESIS_ERROR);
                (sampling::measured("read_coherently", &circuit), error)
            }
        }
    }
}

pub(crate) fn coherent_tomography(
    solver: &SolverCircuit,
    unknowns: &Space,
    error: f64,
) -> CoherentTomography {
    CoherentTomography::new(solver.extent(unknowns), error, TOMOGRAPHY_FAILURE)
}
