//! Noise, by trajectories: each shot runs the circuit with faults of its own.
//!
//! Shots with the same faults share one simulation. So do all those with none, which makes slight
//! noise cheap.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::shots::binomial;
use super::{RunResult, ShotCounts, Shots, SimulationError, Simulator};
use crate::cancellation::Cancellation;
use crate::circuit::{Builder, Channel, Fault, Kind, Op, Routine, Sites};
use crate::qasm::is_global_phase;

/// The faults of this many shots are drawn at once, which bounds their memory.
const BATCH_SHOTS: u64 = 1 << 16;
/// Up to this size a state is simulated on one thread, so each thread takes trajectories of its own.
const SMALL_STATE_BYTES: f64 = (1 << 20) as f64;

/// The channel that has one site for each qubit of each gate of a lowered circuit.
pub(crate) struct Depolarising;

impl Depolarising {
    /// The chance of X, Y or Z where the qubit is replaced by the maximally mixed state with the
    /// probability `error`, as in Qiskit's `depolarizing_error`.
    pub fn fault_rate(error: f64) -> f64 {
        0.75 * error
    }
}

impl Channel for Depolarising {
    fn sites(&self, op: &Op) -> Option<u64> {
        match op {
            Op::Gate(gate) => Some(gate.qubits().count() as u64),
            Op::Call(callee, _) if is_global_phase(callee) => Some(0),
            _ => None,
        }
    }

    fn strike(&self, op: &Op, Fault { site, variant }: Fault, c: &mut Builder) {
        let Op::Gate(gate) = op else { unreachable!("only a gate has these sites") };
        let qubit = gate.qubits().nth(site as usize).expect("a site is a qubit of its gate");
        // XZ is Y but for a global phase, and keeps a real state real.
        [Kind::X, Kind::Z].into_iter().zip([variant != 2, variant != 0]).for_each(
            |(kind, acts)| {
                acts.then(|| c.gate(kind, [], qubit));
            },
        );
    }

    fn variants(&self) -> u64 {
        3
    }
}

/// A circuit, and the chance of a fault at each site of each of some channels.
pub(crate) struct NoisyCircuit<'a> {
    routine: Routine,
    channels: Vec<(Sites<'a>, f64)>,
}

/// The faults of one shot, for each channel.
type Faults = Vec<Vec<Fault>>;

/// Some shots that have the same faults.
pub(crate) struct Trajectory<'a> {
    circuit: &'a NoisyCircuit<'a>,
    faults: Faults,
    shots: u64,
    seed: u64,
}

/// What some trajectories gave.
#[derive(Default)]
pub(crate) struct Sampled {
    pub counts: ShotCounts,
    /// The gates that ran in all of them.
    pub gates: u128,
    /// The run of the last.
    pub last: Option<RunResult>,
}

impl<'a> NoisyCircuit<'a> {
    /// What a channel adds must have no sites of a later one.
    pub fn new(
        routine: Routine,
        channels: impl IntoIterator<Item = (&'a dyn Channel, f64)>,
    ) -> Self {
        let channels = channels.into_iter().filter(|&(_, rate)| rate > 0.0);
        let channels = channels.map(|(channel, rate)| (Sites::new(&routine, channel), rate));
        Self { channels: channels.collect(), routine }
    }

    /// The mean number of faults in a shot.
    pub fn mean_faults(&self) -> f64 {
        self.channels.iter().map(|(sites, rate)| sites.count as f64 * rate).sum()
    }

    /// The chance that a shot has a fault.
    pub fn fault_chance(&self) -> f64 {
        chance_within(&self.channels)
    }

    /// Draws each shot's faults, and has `run` simulate them in batches. The clean shots come last.
    /// It also returns the number of shots that had a fault.
    pub fn sample<E>(
        &self,
        shots: Shots,
        rng: &mut ChaCha8Rng,
        mut run: impl FnMut(&[Trajectory]) -> Result<Sampled, E>,
    ) -> Result<(Sampled, u64), E> {
        let faulty = binomial(shots.count, self.fault_chance(), rng);
        let (mut total, mut done) = (Sampled::default(), 0);
        while done < shots.count {
            let mut groups = BTreeMap::new();
            match faulty - done {
                0 => _ = groups.insert(Faults::new(), shots.count - faulty),
                left => (0..left.min(self.batch_shots())).for_each(|_| {
                    *groups.entry(self.draw_some_faults(rng)).or_default() += 1;
                }),
            }
            done += groups.values().sum::<u64>();
            let trajectory =
                |(faults, shots)| Trajectory { circuit: self, faults, shots, seed: rng.random() };
            total.last = None;
            total.add(run(&Vec::from_iter(groups.into_iter().map(trajectory)))?);
            (shots.progress)(done);
        }
        Ok((total, faulty))
    }

    fn batch_shots(&self) -> u64 {
        (BATCH_SHOTS as f64 / self.mean_faults().max(1.0)).ceil() as u64
    }

    /// The faults of a shot that has at least one.
    fn draw_some_faults(&self, rng: &mut ChaCha8Rng) -> Faults {
        let mut needs_one = true;
        let of_channel = |(index, (sites, rate)): (usize, &(Sites, f64))| {
            let own = chance_within(&self.channels[index..=index]);
            // The clean sites before a fault are geometric, and a share of 1 cuts off no tail.
            let skip = |share: f64, rng: &mut ChaCha8Rng| {
                ((-share * rng.random::<f64>()).ln_1p() / (-rate).ln_1p()) as u64
            };
            let mut site = if !needs_one {
                skip(1.0, rng)
            } else if rng.random::<f64>() * chance_within(&self.channels[index..]) < own {
                needs_one = false;
                skip(own, rng).min(sites.count - 1)
            } else {
                sites.count
            };
            let mut faults = Vec::new();
            while site < sites.count {
                faults.push(Fault { site, variant: rng.random_range(0..sites.channel.variants()) });
                site = (site + 1).saturating_add(skip(1.0, rng));
            }
            faults
        };
        self.channels.iter().enumerate().map(of_channel).collect()
    }
}

/// The chance of a fault in any of these channels.
fn chance_within(channels: &[(Sites, f64)]) -> f64 {
    let with_sites = channels.iter().filter(|(sites, _)| sites.count > 0);
    -with_sites.map(|(sites, rate)| sites.count as f64 * (-rate).ln_1p()).sum::<f64>().exp_m1()
}

impl Trajectory<'_> {
    /// Has `sample` run the circuit with these faults, for these shots.
    pub fn run<E>(
        &self,
        cancellation: Cancellation,
        sample: impl FnOnce(&Routine, Shots, &mut ChaCha8Rng) -> Result<(RunResult, ShotCounts), E>,
    ) -> Result<Sampled, E> {
        let channels = self.circuit.channels.iter().zip(&self.faults);
        let routine = channels.fold(self.circuit.routine.clone(), |it, ((sites, _), faults)| {
            sites.strike(&it, faults)
        });
        let shots = Shots { count: self.shots, cancellation, progress: &|_| {} };
        let (run, counts) = sample(&routine, shots, &mut ChaCha8Rng::seed_from_u64(self.seed))?;
        Ok(Sampled { counts, gates: run.gates, last: Some(run) })
    }
}

impl Sampled {
    fn add(&mut self, next: Self) {
        next.counts
            .into_iter()
            .for_each(|(bits, count)| *self.counts.entry(bits).or_default() += count);
        self.gates += next.gates;
        self.last = next.last;
    }

    /// Adds up the outcomes, one after another, until one fails.
    pub fn total<E>(mut all: impl ExactSizeIterator<Item = Result<Self, E>>) -> Result<Self, E> {
        let mut total = Self::default();
        while all.len() > 0 {
            // A large state must be gone before the next is made.
            total.last = None;
            total.add(all.next().expect("the iterator has promised one more")?);
        }
        Ok(total)
    }
}

impl Simulator {
    /// Runs the trajectories. The counts do not depend on the number of threads.
    pub fn sample_each(
        &mut self,
        trajectories: &[Trajectory],
        cancellation: Cancellation,
    ) -> Result<Sampled, SimulationError> {
        let run = |simulator: &mut Self, own: &[Trajectory]| {
            Sampled::total(
                own.iter().map(|it| it.run(cancellation, |r, s, g| simulator.sample(r, s, g))),
            )
        };
        let threads = rayon::current_num_threads().min(trajectories.len());
        if threads < 2 || self.forecast(&trajectories[0].circuit.routine).bytes > SMALL_STATE_BYTES
        {
            return run(self, trajectories);
        }
        let options = self.options;
        self.helpers.resize_with(threads.max(self.helpers.len()), || Self::new(options));
        // The helpers together keep no more than one simulator does.
        let most_idle_bytes = self.cache.most_idle_bytes / self.helpers.len();
        self.helpers.iter_mut().for_each(|helper| helper.cache.most_idle_bytes = most_idle_bytes);
        let shares = trajectories.par_chunks(trajectories.len().div_ceil(threads));
        let all: Vec<_> =
            self.helpers.par_iter_mut().zip(shares).map(|(it, own)| run(it, own)).collect();
        self.helpers.iter_mut().for_each(|helper| helper.cache.rest());
        Sampled::total(all.into_iter())
    }
}
