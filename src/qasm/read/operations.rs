//! Writing the operations of the main body: broadcasts, measurements, conditions and repetitions.

use num_bigint::BigUint;

use super::budget::{self, Budget};
use super::definition::{Qubits, require_distinct};
use super::fault::StatementFault;
use super::gates::Totals;
use super::registers::Operand;
use crate::circuit::{Bit, Bits, Builder, Op};

/// A condition on a wider register becomes conditions within each other, on this many bits each.
const WORD_BITS: usize = u64::BITS as usize;

/// The widest register that a condition may test.
pub(super) const MAX_CONDITION_BITS: usize = 64 * WORD_BITS;

/// A repetition of at most this many operations is written out, because the bounds on depth take
/// a longer one to hold every qubit.
const MAX_WRITTEN_OUT: u128 = 256;

/// Words of bits, each with the value that it must hold.
pub(super) type Case = Vec<(Bits, u128)>;

/// Applies the gate `name` once for each place of the registers among its operands.
pub(super) fn broadcast(
    name: &str,
    operands: &[Operand],
    mut apply: impl FnMut(&[u32]) -> Result<Totals, StatementFault>,
) -> Result<Totals, StatementFault> {
    let mut totals = Totals::default();
    for round in 0..Operand::rounds(operands)? {
        let qubits: Qubits = operands.iter().map(|operand| operand.at(round) as u32).collect();
        require_distinct(name, &qubits)?;
        totals += apply(&qubits)?;
    }
    Ok(totals)
}

pub(super) fn measure(
    circuit: &mut Builder,
    budget: &mut Budget,
    from: Operand,
    to: Operand,
) -> Result<(), StatementFault> {
    // Unlike a gate, a measurement cannot pair one qubit or bit with each of many.
    let sizes = (Operand::rounds(&[from])?, Operand::rounds(&[to])?);
    if sizes.0 != sizes.1 {
        return Err(StatementFault::Sizes(sizes.0, sizes.1));
    }
    budget.spend(sizes.0)?;
    (0..sizes.0).for_each(|at| circuit.measure(from.qubit(at), Bit(to.at(at))));
    Ok(())
}

pub(super) fn reset(
    circuit: &mut Builder,
    budget: &mut Budget,
    operand: Operand,
) -> Result<(), StatementFault> {
    let rounds = Operand::rounds(&[operand])?;
    budget.spend(rounds)?;
    (0..rounds).for_each(|round| circuit.push(Op::Reset(operand.qubit(round))));
    Ok(())
}

/// The operations that `write` applies, kept out of `circuit`, and their totals.
pub(super) fn record(
    circuit: &mut Builder,
    write: impl FnOnce(&mut Builder) -> Result<Totals, StatementFault>,
) -> Result<(Vec<Op>, Totals), StatementFault> {
    let mut outcome = Ok(Totals::default());
    let ops = circuit.record(|c| outcome = write(c));
    Ok((ops, outcome?))
}

/// The case in which `register` holds `value`.
pub(super) fn equality(register: Bits, value: &BigUint) -> Result<Case, StatementFault> {
    if register.len > MAX_CONDITION_BITS {
        return Err(StatementFault::ConditionTooWide(MAX_CONDITION_BITS));
    }
    let mut words = value.iter_u64_digits();
    // A number that the register cannot hold is allowed, and is never met.
    let fits = value.bits() <= register.len as u64;
    let word = |index: usize| {
        let below = index * WORD_BITS;
        let bits =
            Bits { start: register.start + below, len: (register.len - below).min(WORD_BITS) };
        (bits, if fits { words.next().unwrap_or(0).into() } else { 1 << bits.len })
    };
    Ok((0..register.len.div_ceil(WORD_BITS).max(1)).map(word).collect())
}

/// Applies `body` in this case alone.
pub(super) fn guard(circuit: &mut Builder, case: Case, body: Vec<Op>) {
    let guard = |body, (bits, value)| vec![Op::If { bits, value, body }];
    case.into_iter().fold(body, guard).into_iter().for_each(|op| circuit.push(op));
}

/// Applies a recorded body a positive number of `times`.
pub(super) fn repeat(
    circuit: &mut Builder,
    budget: &mut Budget,
    times: u128,
    (body, each): (Vec<Op>, Totals),
) -> Result<Totals, StatementFault> {
    let phase = (each.phase * times as f64) % 2.0;
    let size = budget::size(&body);
    if size == 0 {
        return Ok(Totals { unrolled: 0.0, phase });
    }
    if times.saturating_mul(size as u128) <= MAX_WRITTEN_OUT {
        budget.spend((times as usize - 1) * size)?;
        (0..times).flat_map(|_| &body).for_each(|op| circuit.push(op.clone()));
    } else {
        circuit.push(Op::Repeat(times, body));
    }
    // Measurements and resets are no gates, but a long run of them takes as long.
    Ok(Totals { unrolled: times as f64 * each.unrolled.max(size as f64), phase })
}
