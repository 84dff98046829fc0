use std::path::Path;

use super::device::Amplitudes;
use super::plan::{Purpose, SolverPlan};
use super::*;
use crate::choice::Choice;
use crate::circuit::{Gate, GateSet, Kind, Multiplexor, Op, Routine};
use crate::ipm::options::{Preset, Readout, Solver, Technique};
use crate::ipm::outcome::{Outcome, Status};
use crate::ipm::probe;
use crate::ipm::samples::gaussian;
use crate::ipm::solve::{IpmSettings, solve};
use crate::qsp::KappaEff;
use crate::routines::qram::{Qram, QramModel};
use crate::sdp::{self, Model};
use crate::sim::Forecast;

fn problem() -> Model {
    sdp::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/hyperbola.dat-s")).unwrap()
}

/// The paper's Newton matrix, which holds every kind of routine, under the schedule of `hybrid`.
fn factored() -> Options {
    let mut options = Options::of(Preset::Hybrid);
    options.techniques.remove(&Technique::AdaptedBasis);
    options
}

fn run(options: &Options, iterations: usize, mut backend: Quantum) -> Outcome {
    let settings =
        IpmSettings { max_iterations: Some(iterations), ..IpmSettings::new(options.clone(), 1e-6) };
    solve(&problem(), &settings, &mut backend).unwrap()
}

/// A simulator on which one gate of each routine called `victim` is wrong, and which gives up
/// after a number of gates.
struct Faulty {
    simulator: Simulator,
    victim: &'static str,
    patience: u128,
}

impl Faulty {
    fn spoil(&self, routine: &Routine, done: &mut Vec<(Routine, Routine)>) -> Routine {
        if let Some((_, spoiled)) = done.iter().find(|(source, _)| source.id() == routine.id()) {
            return spoiled.clone();
        }
        let mut ops = self.spoil_callees(routine.ops(), done);
        if routine.name().starts_with(self.victim)
            || routine.name().contains(&format!("c_{}", self.victim))
        {
            assert!(turn_one_gate(&mut ops), "{} has no rotation", routine.name());
        }
        done.push((routine.clone(), with_ops(routine, ops)));
        self.spoil(routine, done)
    }

    fn spoil_callees(&self, ops: &[Op], done: &mut Vec<(Routine, Routine)>) -> Vec<Op> {
        let spoil = |op: &Op| match op {
            Op::Call(callee, wires) => Op::Call(self.spoil(callee, done), wires.clone()),
            _ => op.with_body(|body| self.spoil_callees(body, done)),
        };
        ops.iter().map(spoil).collect()
    }
}

fn with_ops(routine: &Routine, ops: Vec<Op>) -> Routine {
    Routine::build(routine.name(), |c| {
        c.register("interface", routine.width());
        c.scratch("scratch", routine.own_qubits() - routine.width());
        ops.into_iter().for_each(|op| c.push(op));
    })
}

/// Adds a quarter turn to the first rotation, or makes one of the first H or controlled X.
fn turn_one_gate(ops: &mut [Op]) -> bool {
    const TURN: f64 = std::f64::consts::FRAC_PI_2;
    for op in ops {
        match op {
            Op::Gate(Gate { kind, .. }) => {
                *kind = match *kind {
                    Kind::Ry(angle) => Kind::Ry((angle.radians().unwrap() + TURN).into()),
                    _ => Kind::Ry(TURN.into()),
                }
            }
            Op::Multiplexor(Multiplexor { angles: Some(angles), .. }) => {
                *angles = angles
                    .iter()
                    .zip(0..)
                    .map(|(angle, index)| angle + TURN * f64::from(index == 0))
                    .collect();
            }
            Op::Call(callee, _) => {
                let mut inner = callee.ops().to_vec();
                if !turn_one_gate(&mut inner) {
                    continue;
                }
                *callee = with_ops(callee, inner);
            }
            _ => continue,
        }
        return true;
    }
    false
}

impl Device for Faulty {
    fn forecast(&self, routine: &Routine) -> Forecast {
        self.simulator.forecast(routine)
    }

    fn amplitudes(
        &mut self,
        routine: &Routine,
        states: &[usize],
    ) -> Result<Amplitudes, BackendError> {
        let spoiled = self.spoil(routine, &mut Vec::new());
        let run = self.simulator.amplitudes(&spoiled, states)?;
        let left = self.patience.checked_sub(run.gates);
        self.patience = left.ok_or_else(|| BackendError::Failed("out of patience".into()))?;
        Ok(run)
    }
}

/// Refinement would repair a small fault, as it repairs noise, so each direction is read once.
#[test]
fn a_solve_notices_one_wrong_gate_in_any_kind_of_routine() {
    let attempt = |solver, victim, patience| {
        let mut options = Options { solver, readout: Readout::OneShot, ..factored() };
        options.techniques.remove(&Technique::LooseAcceptance);
        let device = Faulty { simulator: Simulator::default(), victim, patience };
        run(&options, 2, Quantum::new(Some(Emulation::Gate), &options, 0).on(device))
    };
    let kernel_victims = [
        "rhs",
        "basis_x_columns",
        "basis_s_norms",
        "p_x_columns",
        "symmetrize",
        "cell_norms",
        "product",
        "weights",
        "augmented_system",
        "kernel_filter",
    ];
    for (solver, victims) in [(Solver::Kernel, &kernel_victims[..]), (Solver::Qsvt, &["inverse"])] {
        let healthy = attempt(solver, "nothing", u128::MAX);
        assert_eq!(healthy.iterations.len(), 2);
        let gates = healthy.simulated().gates.to_f64() as u128;
        for victim in victims {
            let spoiled = attempt(solver, victim, 4 * gates);
            assert_eq!(spoiled.verdict.status, Status::Stalled, "{victim}");
        }
    }
}

#[test]
fn the_gate_block_and_model_states_of_a_newton_step_agree() {
    let inverting = |options| Options { solver: Solver::Qsvt, ..options };
    let [best, hybrid] = [Preset::Best, Preset::Hybrid].map(Options::of);
    for options in [best.clone(), inverting(best), hybrid, factored(), inverting(factored())] {
        let go_on = |_: &_| std::ops::ControlFlow::Continue(());
        let compare = |system: &NewtonSystem, _: &_| {
            let circuit =
                SolverPlan::new(Purpose::Readout, &options, KappaEff::given(12.0), 6.0, 0.25)
                    .solver;
            [Emulation::Gate, Emulation::Block, Emulation::Model].map(|emulation| {
                let (device, policy) =
                    (&mut Simulator::default(), &mut EmulationPolicy::new(Some(emulation)));
                let mut emulator = Emulator::new(system.operator.clone(), &options, device, policy);
                emulator.flagged_vector(&circuit, system.rhs()).unwrap()
            })
        };
        let settings = IpmSettings::new(options.clone(), 1e-6);
        let [gate, block, model] =
            probe::at_iteration(&problem(), &settings, 3, |_| Ok(()), go_on, compare).unwrap();
        assert!((&gate - &block).norm() < 1e-8 * gate.norm(), "{options:?}");
        // The model sees the polynomial's ripple on other singular values.
        assert!((model - &block).norm() < 0.1 * block.norm(), "{options:?}");
    }
}

#[test]
fn every_qram_model_bills_the_same_queries() {
    let queries = |model| {
        let options = Options { qram: Qram::new(model), ..factored() };
        run(&options, 1, Quantum::new(Some(Emulation::Block), &options, 0))
            .cost()
            .unwrap()
            .qram_queries
    };
    let oracle = queries(QramModel::Oracle);
    assert!(!oracle.is_zero());
    for model in QramModel::ALL {
        assert_eq!(queries(*model), oracle, "{model:?}");
    }
}

#[test]
fn a_stored_bill_gives_back_its_cost() {
    for options in Preset::ALL.iter().copied().map(Options::of) {
        let outcome = run(&options, 2, Quantum::new(Some(Emulation::Model), &options, 0));
        let work = &outcome.iterations[1].work;
        let text = serde_json::to_string(work.bill.as_ref().unwrap()).unwrap();
        let mut cost =
            serde_json::from_str::<bill::Bill>(&text).unwrap().cost(GateSet::Native, &options);
        cost.classical_flops = Some(outcome.iterations[1].classical_flops.clone());
        assert_eq!(Some(cost), work.cost);
    }
}

/// Runs no gates, and leaves a random state with the usual chance of success.
struct Deaf(ChaCha8Rng);

impl Device for Deaf {
    fn forecast(&self, routine: &Routine) -> Forecast {
        Simulator::default().forecast(routine)
    }

    fn amplitudes(&mut self, _: &Routine, states: &[usize]) -> Result<Amplitudes, BackendError> {
        let values = gaussian(states.len(), &mut self.0).normalize() * 0.7;
        Ok(Amplitudes { values, gates: 0, qubits: 0 })
    }
}

#[test]
fn best_fails_when_its_circuits_leave_random_states() {
    for (seed, may_fall_back) in [(0, false), (1, true)] {
        let mut options = Options::of(Preset::Best);
        options.techniques.retain(|it| may_fall_back || *it != Technique::AdaptedBasis);
        let deaf = Deaf(ChaCha8Rng::seed_from_u64(seed));
        let backend = Quantum::new(Some(Emulation::Gate), &options, 0).on(deaf);
        let outcome = run(&options, 100, backend);
        assert_eq!(outcome.verdict.status, Status::Stalled);
        assert!(outcome.verdict.quality.unwrap().worst_error() > 1e-2);
        // What ran for a system that is given up stays on the bill, as an iteration with no step.
        let abandoned = outcome.iterations.iter().find(|it| it.step == 0.0 && !it.is_adapted);
        let is_billed = abandoned.is_some_and(|it| !it.work.bill.as_ref().unwrap().runs.is_empty());
        assert!(is_billed);
    }
}

#[test]
fn the_model_follows_a_polynomial_that_misses_the_smallest_singular_values() {
    let model = Model::sdpa(sdp::generate(sdp::PairFamily::Theta, 8, None, 3).unwrap());
    let options = Options::of(Preset::Best);
    let compare = |system: &NewtonSystem, _: &_| {
        // A right side of noise has a share in every singular direction.
        let noise = gaussian(system.rhs().len(), &mut ChaCha8Rng::seed_from_u64(0));
        let rhs = system.operator.apply(&noise);
        let states = [Emulation::Block, Emulation::Model].map(|emulation| {
            let (device, policy) =
                (&mut Simulator::default(), &mut EmulationPolicy::new(Some(emulation)));
            let mut emulator = Emulator::new(system.operator.clone(), &options, device, policy);
            [3.0, 1e3, 300.0, 30.0, 3.0].map(|kappa| {
                let plan =
                    SolverPlan::new(Purpose::Readout, &options, KappaEff::given(kappa), 2.0, 0.25);
                emulator.flagged_vector(&plan.solver, &rhs).unwrap()
            })
        });
        (system.operator.inverse().unwrap().sigma_min(), states)
    };
    let (settings, go_on) =
        (IpmSettings::new(options.clone(), 1e-9), |_: &_| std::ops::ControlFlow::Continue(()));
    let (sigma_min, [block, model]) =
        probe::at_iteration(&model, &settings, 11, |_| Ok(()), go_on, compare).unwrap();
    assert!(sigma_min < 1e-4, "{sigma_min}");
    // The first circuit is applied by products, and the others differ by the polynomial's ripple.
    assert!((&block[0] - &model[0]).norm() < 1e-9);
    block.iter().zip(&model).for_each(|(block, model)| assert!((block - model).norm() < 0.05));
}
