//! The simulator that stores every amplitude.
//!
//! The state is an array of SIMD vectors, whose lanes stand for the lowest qubits. A complex state
//! alternates vectors of real parts with vectors of imaginary parts.

mod buffer;
mod loops;
mod pass;
mod product;
mod real;
mod shuffle;
mod sweep;
mod walk;

use num_complex::Complex64;
use pulp::Arch;
use rustc_hash::FxHashMap;

use super::kernel::Kernel;
use super::state::Slots;
use super::transform::PlacedTransform;
use super::{Precision, SimulationError};
use crate::cancellation::{Cancelled, Throttled};
use buffer::Buffer;
use pass::VectorPass;
use product::Product;
use real::Real;
use sweep::{Geometry, Spare, TileSweep};

/// Kernels are laid out this many at a time, which bounds the memory of a long circuit.
const BATCH: usize = 1024;
/// A reading of the whole state visits this many amplitudes at a time, and may stop between them.
const VISITS_PER_CHECK: usize = 256;

/// A dense state of either precision, indexed by slots.
///
/// A method that is cancelled leaves the state half changed, and fit only to be dropped.
pub(super) trait Dense: Send + Sync {
    /// Applies a list of kernels that outlives the state, and whose layout may therefore be kept.
    fn apply(
        &mut self,
        kernels: &[Kernel],
        slots: &Slots,
        cancellation: &mut Throttled,
    ) -> Result<(), Cancelled>;
    fn apply_once(
        &mut self,
        kernels: &[Kernel],
        slots: &Slots,
        cancellation: &mut Throttled,
    ) -> Result<(), Cancelled>;
    /// Applies a transform that outlives the state.
    fn transform(
        &mut self,
        placed: &PlacedTransform,
        slots: &Slots,
        cancellation: &mut Throttled,
    ) -> Result<(), Cancelled>;
    fn amplitude(&self, index: usize) -> Complex64;
    /// Visits each index of non-zero probability, in order.
    fn for_each(
        &self,
        visit: &mut dyn FnMut(f64, usize),
        cancellation: &mut Throttled,
    ) -> Result<(), Cancelled>;
    /// The probabilities that a slot reads 0 and 1.
    fn probabilities(
        &self,
        slot: usize,
        cancellation: &mut Throttled,
    ) -> Result<[f64; 2], Cancelled>;
}

/// What a dense state is made of.
#[derive(Clone, Copy)]
pub(super) struct StateFormat {
    pub qubits: usize,
    pub is_complex: bool,
    pub precision: Precision,
    pub arch: Arch,
}

impl StateFormat {
    pub fn bytes(self) -> f64 {
        self.precision.amplitude_bytes(self.is_complex) * (self.qubits as f64).exp2()
    }

    /// Whether more than one thread can have work.
    pub fn is_tiled(self) -> bool {
        self.bytes() > 2.0 * sweep::TILE_BYTES as f64
    }

    /// The state with these amplitudes, and zeros elsewhere.
    pub fn state(
        self,
        amplitudes: &mut dyn Iterator<Item = (usize, Complex64)>,
    ) -> Result<Box<dyn Dense>, SimulationError> {
        Ok(match self.precision {
            Precision::Double => Box::new(Vectors::<f64>::new(self, amplitudes)?),
            Precision::Single => Box::new(Vectors::<f32>::new(self, amplitudes)?),
        })
    }
}

/// Where a slot is: at a bit of the number of a lane, or of the index of a vector.
enum SlotPosition {
    Lane(usize),
    Vector(usize),
}

#[derive(Clone, Copy)]
struct VectorLayout {
    lane_bits: usize,
    is_complex: bool,
}

impl VectorLayout {
    /// The most lanes in a vector, which single precision has in 512 bits.
    const MAX_LANES: usize = 16;

    #[inline]
    fn position(self, slot: usize) -> SlotPosition {
        match slot.checked_sub(self.lane_bits) {
            None => SlotPosition::Lane(slot),
            Some(bit) => SlotPosition::Vector(bit + usize::from(self.is_complex)),
        }
    }

    /// Where the real part of an amplitude is. The imaginary part is one vector further.
    #[inline]
    fn offset(self, index: usize) -> usize {
        let lane = index & ((1 << self.lane_bits) - 1);
        (index ^ lane) << usize::from(self.is_complex) | lane
    }
}

struct Vectors<T> {
    numbers: Buffer<T>,
    layout: VectorLayout,
    geometry: Geometry,
    /// Every vector whose index has a bit set outside these is zero, and is never visited.
    live: usize,
    /// The sweeps of each list of kernels, by its address, or `None` for a list that has been
    /// applied only once.
    plans: FxHashMap<usize, Option<Vec<TileSweep<T>>>>,
    /// The layout of each transform, by its address.
    products: FxHashMap<usize, Product>,
    spare: Spare<T>,
}

impl<T: Real> Vectors<T> {
    fn new(
        format: StateFormat,
        amplitudes: &mut dyn Iterator<Item = (usize, Complex64)>,
    ) -> Result<Self, SimulationError> {
        let StateFormat { qubits, is_complex, arch, .. } = format;
        let lanes = real::lanes::<T>(arch);
        let layout = VectorLayout { lane_bits: lanes.ilog2() as usize, is_complex };
        let len = lanes.max(1 << qubits) << usize::from(is_complex);
        let mut numbers =
            Buffer::large(len).map_err(|_| SimulationError::OutOfMemory(format.bytes()))?;
        let mut live = usize::from(is_complex);
        for (index, amplitude) in amplitudes {
            let offset = layout.offset(index);
            live |= offset / lanes;
            numbers[offset] = T::rounded(amplitude.re);
            if is_complex {
                numbers[offset + lanes] = T::rounded(amplitude.im);
            }
        }
        let geometry = Geometry { arch, lanes, vectors: len / lanes };
        let (plans, products, spare) = Default::default();
        Ok(Self { numbers, layout, geometry, live, plans, products, spare })
    }

    fn plan(&self, kernels: &[Kernel], slots: &Slots) -> Vec<TileSweep<T>> {
        let passes = kernels.iter().map(|kernel| VectorPass::new(kernel, slots, self.layout));
        TileSweep::plan(passes.collect(), self.geometry)
    }

    fn visit_probabilities(
        &self,
        cancellation: &mut Throttled,
        mut visit: impl FnMut(usize, f64),
    ) -> Result<(), Cancelled> {
        let (numbers, lanes) = (&self.numbers[..], self.geometry.lanes);
        let square = |offset: usize| numbers[offset].into().powi(2);
        let live = (self.live >> usize::from(self.layout.is_complex)) * lanes + (lanes - 1);
        let mut index = 0;
        loop {
            cancellation.spend(VISITS_PER_CHECK)?;
            for _ in 0..VISITS_PER_CHECK {
                let offset = self.layout.offset(index);
                let imaginary = if self.layout.is_complex { square(offset + lanes) } else { 0.0 };
                visit(index, square(offset) + imaginary);
                if index == live {
                    return Ok(());
                }
                index = index.wrapping_sub(live) & live;
            }
        }
    }
}

impl<T: Real> Dense for Vectors<T> {
    fn apply(
        &mut self,
        kernels: &[Kernel],
        slots: &Slots,
        cancellation: &mut Throttled,
    ) -> Result<(), Cancelled> {
        let key = kernels.as_ptr().addr();
        match self.plans.get(&key) {
            None => {
                self.plans.insert(key, None);
                return self.apply_once(kernels, slots, cancellation);
            }
            Some(None) => {
                let plan = kernels.chunks(BATCH).flat_map(|batch| self.plan(batch, slots));
                self.plans.insert(key, Some(plan.collect()));
            }
            Some(Some(_)) => {}
        }
        for sweep in self.plans[&key].iter().flatten() {
            self.live = sweep.run(
                self.geometry,
                self.live,
                &mut self.numbers,
                &self.spare,
                cancellation,
            )?;
        }
        Ok(())
    }

    fn apply_once(
        &mut self,
        kernels: &[Kernel],
        slots: &Slots,
        cancellation: &mut Throttled,
    ) -> Result<(), Cancelled> {
        for batch in kernels.chunks(BATCH) {
            for sweep in self.plan(batch, slots) {
                self.live = sweep.run(
                    self.geometry,
                    self.live,
                    &mut self.numbers,
                    &self.spare,
                    cancellation,
                )?;
            }
        }
        Ok(())
    }

    fn transform(
        &mut self,
        placed: &PlacedTransform,
        slots: &Slots,
        cancellation: &mut Throttled,
    ) -> Result<(), Cancelled> {
        let (key, lanes) = (std::ptr::from_ref(placed).addr(), self.geometry.lanes);
        let lay_out = || Product::new(placed, slots, self.layout);
        let product = self.products.entry(key).or_insert_with(lay_out);
        self.live |= product.inside / lanes;
        let outside = (self.live * lanes + (lanes - 1)) & !product.inside;
        product.apply(&placed.transform, outside, &mut self.numbers, cancellation)
    }

    fn amplitude(&self, index: usize) -> Complex64 {
        let numbers = &self.numbers[self.layout.offset(index)..];
        let imaginary = self.layout.is_complex.then(|| numbers[self.geometry.lanes].into());
        Complex64::new(numbers[0].into(), imaginary.unwrap_or(0.0))
    }

    fn for_each(
        &self,
        visit: &mut dyn FnMut(f64, usize),
        cancellation: &mut Throttled,
    ) -> Result<(), Cancelled> {
        self.visit_probabilities(cancellation, |index, probability| {
            if probability > 0.0 {
                visit(probability, index);
            }
        })
    }

    fn probabilities(
        &self,
        slot: usize,
        cancellation: &mut Throttled,
    ) -> Result<[f64; 2], Cancelled> {
        let mut totals = [0.0; 2];
        self.visit_probabilities(cancellation, |index, probability| {
            totals[index >> slot & 1] += probability
        })?;
        Ok(totals)
    }
}
