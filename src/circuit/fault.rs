//! Putting faults into a circuit without writing it out.
//!
//! The places where a fault can strike are numbered through the unrolled circuit. Only the routines
//! on the way to a fault are copied, so a reader of the faulty circuit knows nearly all of it.

use rustc_hash::FxHashMap;

use super::{Builder, Op, Routine, RoutineId};

/// One kind of fault.
pub(crate) trait Channel: Sync {
    /// The sites of a gate or a call. `None` says that those of a call lie within its routine.
    fn sites(&self, op: &Op) -> Option<u64>;

    /// Writes what a fault at one of the sites of `op` adds after it.
    fn strike(&self, op: &Op, fault: Fault, c: &mut Builder);

    /// The number of equally likely variants of a fault.
    fn variants(&self) -> u64;
}

/// A fault at one site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fault {
    pub site: u64,
    pub variant: u64,
}

/// The sites of one channel in one circuit.
pub(crate) struct Sites<'a> {
    pub channel: &'a dyn Channel,
    pub count: u64,
    /// The sites of each routine of the circuit, which is held so that their ids stay valid.
    known: FxHashMap<RoutineId, u64>,
    _circuit: Routine,
}

impl<'a> Sites<'a> {
    pub fn new(circuit: &Routine, channel: &'a dyn Channel) -> Self {
        let mut sites =
            Self { channel, count: 0, known: FxHashMap::default(), _circuit: circuit.clone() };
        sites.count = sites.learn(circuit);
        sites
    }

    fn learn(&mut self, routine: &Routine) -> u64 {
        Op::walk(routine.ops(), &mut |op| match op {
            Op::Call(callee, _) if !self.known.contains_key(&callee.id()) => _ = self.learn(callee),
            _ => {}
        });
        let count = self.of_ops(routine.ops());
        self.known.insert(routine.id(), count);
        count
    }

    fn of_ops(&self, ops: &[Op]) -> u64 {
        ops.iter().map(|op| self.of_op(op)).fold(0, u64::saturating_add)
    }

    fn of_op(&self, op: &Op) -> u64 {
        self.channel.sites(op).unwrap_or_else(|| match op {
            Op::Call(callee, _) => {
                self.known.get(&callee.id()).copied().unwrap_or_else(|| self.of_ops(callee.ops()))
            }
            Op::Repeat(count, body) => {
                u64::try_from(*count).unwrap_or(u64::MAX).saturating_mul(self.of_ops(body))
            }
            _ => self.of_ops(op.body()),
        })
    }

    /// The `circuit` with these `faults`, which are in the order of their sites. It may already have
    /// faults of another channel, if those added no sites of this one.
    pub fn strike(&self, circuit: &Routine, faults: &[Fault]) -> Routine {
        if faults.is_empty() { circuit.clone() } else { self.routine(circuit, 0, faults) }
    }

    fn routine(&self, routine: &Routine, first: u64, faults: &[Fault]) -> Routine {
        routine.with_ops(self.ops(routine.ops(), first, faults))
    }

    /// Copies `ops`, whose sites are numbered from `first` and include those of all the `faults`.
    fn ops(&self, ops: &[Op], mut first: u64, mut faults: &[Fault]) -> Vec<Op> {
        Builder::default().record(|c| {
            for op in ops {
                let end = if faults.is_empty() { first } else { first + self.of_op(op) };
                let own;
                (own, faults) = faults.split_at(faults.partition_point(|fault| fault.site < end));
                self.write(op, first, own, c);
                first = end;
            }
        })
    }

    fn write(&self, op: &Op, first: u64, faults: &[Fault], c: &mut Builder) {
        match op {
            _ if faults.is_empty() || self.channel.sites(op).is_some() => {
                c.push(op.clone());
                for fault in faults {
                    self.channel.strike(op, Fault { site: fault.site - first, ..*fault }, c);
                }
            }
            Op::Call(callee, wires) => {
                c.push(Op::Call(self.routine(callee, first, faults), wires.clone()));
            }
            Op::Repeat(count, body) => {
                let (each, mut done) = (self.of_ops(body), 0);
                let round_of = |fault: &Fault| (fault.site - first) / each;
                let clean = |rounds, c: &mut Builder| {
                    c.repeat(rounds, |c| body.iter().for_each(|op| c.push(op.clone())));
                };
                for own in faults.chunk_by(|one, next| round_of(one) == round_of(next)) {
                    let round = round_of(&own[0]);
                    clean(u128::from(round - done), c);
                    self.ops(body, first + round * each, own).into_iter().for_each(|op| c.push(op));
                    done = round + 1;
                }
                clean(count - u128::from(done), c);
            }
            _ => c.push(op.with_body(|body| self.ops(body, first, faults))),
        }
    }
}
