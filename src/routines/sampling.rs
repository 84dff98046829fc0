//! Tomography of a real flagged vector from shots (after Kerenidis and Prakash, arXiv:1808.09266).
//!
//! Half of the shots measure the vector itself, which gives magnitudes. The other half let it
//! interfere with those magnitudes, which gives signs.

use rand::Rng;
use rand_distr::{Binomial, Distribution, StandardNormal};

use super::BlockEncoding;
use super::encoding::declare;
use crate::circuit::{Detail, Order, Routine};
use crate::linalg::Vector;

/// Up to this many shots a count is drawn from the binomial, which holds its mean in a double.
const EXACT_SHOTS: f64 = 1e15;

/// The shots of each of the two circuits, for an error of at most `error` in 95% of trials.
pub(crate) fn shots(dimension: usize, error: f64) -> f64 {
    (dimension as f64 / (error * error)).ceil()
}

/// Leaves (v + e)/2 where its last qubit is 0 and (v − e)/2 where it is 1, for the flagged vector
/// v of `state` and the unit vector e of `magnitudes`.
pub(crate) fn sign_test(state: &BlockEncoding, magnitudes: &BlockEncoding) -> Routine {
    Routine::build("sign_test", |c| {
        let wires = declare(c, state.output_bits, state.width());
        let branch = c.qubit("branch");
        c.h(branch);
        c.when([branch.off()], |c| state.apply(c, wires));
        c.when([branch.on()], |c| magnitudes.apply(c, wires));
        c.h(branch);
    })
}

/// Builds one shot by shape: `routine`, and then a measurement of its whole interface.
pub(crate) fn measured(name: &str, routine: &Routine) -> Routine {
    Routine::build(name, |c| {
        let wires = c.register("q", routine.width());
        let outcome = c.bits("outcome", 1).at(0);
        c.call(routine, wires);
        c.for_each(Detail::Shape, Order::Parallel, wires.len, |c, index| {
            c.measure(wires.at(index), outcome)
        });
    })
}

/// The shots that end at each coordinate of `vector`, or with a `reference` at each outcome of the
/// sign test. Only the share `survival` of them shows anything.
pub(crate) fn draw_counts(
    vector: &Vector,
    reference: Option<&Vector>,
    [shots, survival]: [f64; 2],
    rng: &mut impl Rng,
) -> Vec<f64> {
    let probabilities: Vec<_> = match reference {
        Some(reference) => sign_test_probabilities(vector, reference).collect(),
        None => vector.iter().map(|entry| entry * entry).collect(),
    };
    multinomial(probabilities.into_iter().map(|it| it * survival), shots, rng)
}

/// The estimate of a vector from `shots` runs of each circuit. `count` runs the plain one, and then
/// the sign test with its reference.
pub(crate) fn read_out<E>(
    shots: f64,
    mut count: impl FnMut(Option<&Vector>) -> Result<Vec<f64>, E>,
) -> Result<Vector, E> {
    let magnitudes = Vector::from_vec(count(None)?).map(|count| (count / shots).sqrt());
    let Some(reference) = magnitudes.try_normalize(0.0) else {
        return Ok(magnitudes);
    };
    let counts = count(Some(&reference))?;
    let signs = counts.chunks(2).map(|pair| match pair[0].total_cmp(&pair[1]) {
        std::cmp::Ordering::Greater => 1.0,
        std::cmp::Ordering::Less => -1.0,
        std::cmp::Ordering::Equal => 0.0,
    });
    Ok(magnitudes.component_mul(&Vector::from_iterator(magnitudes.len(), signs)))
}

/// Returns, for each coordinate, the chances that [`sign_test`] ends there with its last qubit 0
/// and 1.
fn sign_test_probabilities<'a>(
    vector: &'a Vector,
    reference: &'a Vector,
) -> impl Iterator<Item = f64> {
    vector.iter().zip(reference).flat_map(|(v, e)| [(v + e).powi(2) / 4.0, (v - e).powi(2) / 4.0])
}

/// Draws how often each outcome occurs. What the probabilities leave over is a failed run.
fn multinomial(
    probabilities: impl Iterator<Item = f64>,
    shots: f64,
    rng: &mut impl Rng,
) -> Vec<f64> {
    let (mut shots_left, mut mass_left) = (shots, 1.0);
    let draw = |probability: f64| {
        let count = successes(shots_left, probability / f64::max(mass_left, probability), rng);
        (shots_left, mass_left) = (shots_left - count, mass_left - probability);
        count
    };
    probabilities.map(draw).collect()
}

/// Draws how many of `shots` runs succeed.
pub(crate) fn successes(shots: f64, probability: f64, rng: &mut impl Rng) -> f64 {
    let probability = if probability > 0.0 { probability.min(1.0) } else { 0.0 };
    if shots <= EXACT_SHOTS {
        let binomial = Binomial::new(shots as u64, probability).expect("a probability");
        return binomial.sample(rng) as f64;
    }
    let (mean, noise): (f64, f64) = (shots * probability, StandardNormal.sample(rng));
    (mean + noise * (mean * (1.0 - probability)).sqrt()).round().clamp(0.0, shots)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::qsp::KappaEff;
    use crate::routines::encoding::check::{generator, random_matrix, simulated};
    use crate::routines::formula::{Compilation, Formula, Stored};
    use crate::routines::qram::{Qram, QramModel};
    use crate::routines::solver::{Procedure, SolverCircuit};
    use crate::routines::{Space, state};

    fn errors(dimension: usize, shots: f64, trials: u64) -> Vec<f64> {
        let error = |seed| {
            let rng = &mut generator(seed);
            let vector = random_matrix(dimension, 1, rng).column(0).add_scalar(1e-3).normalize();
            let count = |reference: Option<&Vector>| {
                Ok::<_, ()>(draw_counts(&vector, reference, [shots, 1.0], rng))
            };
            (read_out(shots, count).unwrap() - vector).norm()
        };
        let mut errors: Vec<_> = (0..trials).map(error).collect();
        errors.sort_by(f64::total_cmp);
        errors
    }

    #[test]
    fn the_error_is_within_the_precision_in_95_of_100_trials() {
        for (dimension, error) in [(5, 0.25), (20, 0.5), (100, 0.25), (20, 1e-3), (20, 1e-9)] {
            let errors = errors(dimension, shots(dimension, error), 200);
            assert!(errors[189] <= error && errors[100] > error / 4.0, "{dimension} {error}");
        }
    }

    #[test]
    fn the_sign_test_has_the_distribution_that_read_outs_are_drawn_from() {
        let (rng, qram) = (&mut generator(1), Qram::new(QramModel::Multiplexor));
        let space = Space::Plain(3);
        let matrix =
            Formula::from(Stored::new("m", space.clone(), space.clone(), random_matrix(3, 3, rng)));
        let rhs = Vector::from_vec(vec![1.0, -2.0, 0.5]);
        for procedure in [Procedure::Inversion, Procedure::KernelReflection] {
            let circuit = SolverCircuit {
                procedure,
                kappa_eff: KappaEff::given(8.0),
                norm: 1.5,
                polynomial_error: 0.1,
                angle_error: 0.1,
            };
            let state = circuit.build(&matrix, Some(&rhs), Compilation::plain(qram)).unwrap();
            let positions = circuit.positions(&space);
            let vector: Vector = simulated(&state, &positions, &[0]).column(0).into();
            let reference = vector.abs().add_scalar(0.1).normalize();

            let mut padded = Vector::zeros(1 << state.output_bits);
            positions
                .iter()
                .zip(&reference)
                .for_each(|(&position, &entry)| padded[position] = entry);
            let magnitudes =
                state::encode("e", &Space::Plain(padded.len()), Some(&padded), qram, 0.1);
            let test = BlockEncoding { routine: sign_test(&state, &magnitudes), ..state };
            let outcomes: Vec<_> =
                positions.iter().flat_map(|&at| [at, at | 1 << (test.width() - 1)]).collect();
            let amplitudes = simulated(&test, &outcomes, &[0]);
            for (amplitude, chance) in
                amplitudes.iter().zip(sign_test_probabilities(&vector, &reference))
            {
                assert!((amplitude * amplitude - chance).abs() < 1e-10);
            }
        }
    }
}
