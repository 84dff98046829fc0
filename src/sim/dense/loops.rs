//! The inner loops, compiled once for each instruction set and chosen at run time.
//!
//! All of this must be inlined into the dispatch, which alone may use the wider instructions. That
//! is why it has no closures or iterator adaptors around arithmetic: even `zip` may become a call.

#![allow(clippy::needless_range_loop, reason = "a range is sure to be inlined")]

use std::marker::PhantomData;

use bytemuck::Zeroable;
use pulp::{Arch, Simd, WithSimd};

use super::pass::{PassShape, VectorPass};
use super::real::Real;
use super::shuffle::{Portable, Shuffle};
use super::walk::{Tile, TileWalk};

/// Applies passes, in order, to the numbers of a tile.
pub(super) fn apply<T: Real>(arch: Arch, passes: &[VectorPass<T>], tile: Tile, numbers: &mut [T]) {
    match arch {
        #[cfg(target_arch = "x86_64")]
        Arch::V4(simd) => Simd::vectorize(simd, TileWork { passes, tile, numbers, shuffle: simd }),
        #[cfg(target_arch = "x86_64")]
        Arch::V3(simd) => Simd::vectorize(simd, TileWork { passes, tile, numbers, shuffle: simd }),
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(simd) => {
            Simd::vectorize(simd, TileWork { passes, tile, numbers, shuffle: Portable })
        }
        _ => pulp::Scalar.vectorize(TileWork { passes, tile, numbers, shuffle: Portable }),
    }
}

struct TileWork<'a, T, X> {
    passes: &'a [VectorPass<T>],
    tile: Tile,
    numbers: &'a mut [T],
    shuffle: X,
}

impl<T: Real, X: Shuffle> WithSimd for TileWork<'_, T, X> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        for pass in self.passes {
            if let Some(walk) = TileWalk::new(pass, self.tile) {
                // To a real pass, the imaginary parts are just more real amplitudes.
                if pass.is_complex {
                    Loops::<T, S, X, 2>::new(simd, self.shuffle).by_shape(
                        pass,
                        &walk,
                        self.numbers,
                    );
                } else {
                    Loops::<T, S, X, 1>::new(simd, self.shuffle).by_shape(
                        pass,
                        &walk,
                        self.numbers,
                    );
                }
            }
            self.tile.live |= pass.target;
        }
    }
}

/// A vector of real numbers, or one of real parts and one of imaginary parts.
type Parts<T, S, const PARTS: usize> = [<T as Real>::Vector<S>; PARTS];

#[derive(Clone, Copy)]
struct Loops<T, S, X, const PARTS: usize> {
    simd: S,
    shuffle: X,
    real: PhantomData<T>,
}

impl<T: Real, S: Simd, X: Shuffle, const PARTS: usize> Loops<T, S, X, PARTS> {
    #[inline(always)]
    fn new(simd: S, shuffle: X) -> Self {
        Self { simd, shuffle, real: PhantomData }
    }

    #[inline(always)]
    fn by_shape(self, pass: &VectorPass<T>, walk: &TileWalk, numbers: &mut [T]) {
        let values = bytemuck::cast_slice_mut(numbers).as_chunks_mut().0;
        match pass.shape {
            PassShape::Diagonal => self.by_table::<1>(pass, walk, values, 0),
            PassShape::WithinVector(lanes) => self.by_table::<2>(pass, walk, values, lanes),
            PassShape::AcrossVectors => self.by_table::<4>(pass, walk, values, walk.partner),
        }
    }

    /// The loop for entries of N coefficients. The partner is a distance in lanes or in vectors.
    #[inline(always)]
    fn by_table<const N: usize>(
        self,
        pass: &VectorPass<T>,
        walk: &TileWalk,
        values: &mut [Parts<T, S, PARTS>],
        partner: usize,
    ) {
        let (mut index, mut entry) = (walk.index, walk.entry);
        let numbers = &pass.coefficients[..];
        macro_rules! visit_all {
            ($coefficients:expr) => {
                for visit in 0..walk.count {
                    self.visit::<N>($coefficients, values, index, partner);
                    let carry = walk.carry(visit);
                    (index, entry) = (index ^ carry.0, entry ^ carry.1);
                }
            };
        }
        if pass.is_wide || N == 2 {
            let table = bytemuck::cast_slice(numbers).as_chunks().0.as_chunks().0;
            let first = table[entry];
            if walk.has_one_entry { visit_all!(first) } else { visit_all!(table[entry]) }
        } else {
            let table = numbers.as_chunks().0.as_chunks().0;
            let first = self.splat(&table[entry]);
            if walk.has_one_entry {
                visit_all!(first)
            } else {
                visit_all!(self.splat(&table[entry]))
            }
        }
    }

    #[inline(always)]
    fn visit<const N: usize>(
        self,
        coefficients: [Parts<T, S, PARTS>; N],
        values: &mut [Parts<T, S, PARTS>],
        index: usize,
        partner: usize,
    ) {
        let x = values[index];
        match coefficients[..] {
            [a, b, c, d] => {
                let y = values[index | partner];
                values[index] = self.mul_add(b, y, self.mul(a, x));
                values[index | partner] = self.mul_add(c, x, self.mul(d, y));
            }
            [a, b] => values[index] = self.mul_add(b, self.exchange(x, partner), self.mul(a, x)),
            _ => values[index] = self.mul(coefficients[0], x),
        }
    }

    #[inline(always)]
    fn splat<const N: usize>(self, entry: &[[T; PARTS]; N]) -> [Parts<T, S, PARTS>; N] {
        let mut vectors = [[T::Vector::<S>::zeroed(); PARTS]; N];
        for at in 0..N {
            for part in 0..PARTS {
                vectors[at][part] = T::splat(self.simd, entry[at][part]);
            }
        }
        vectors
    }

    #[inline(always)]
    fn exchange(self, mut value: Parts<T, S, PARTS>, lanes: usize) -> Parts<T, S, PARTS> {
        let words = lanes.wrapping_mul(size_of::<T>() / size_of::<u32>());
        for part in 0..PARTS {
            value[part] = self.shuffle.exchange(value[part], words as u32);
        }
        value
    }

    #[inline(always)]
    fn mul(self, a: Parts<T, S, PARTS>, x: Parts<T, S, PARTS>) -> Parts<T, S, PARTS> {
        let mut result = x;
        for part in 0..PARTS {
            result[part] = T::mul(self.simd, a[0], x[part]);
        }
        self.add_imaginary_terms(a, x, result)
    }

    #[inline(always)]
    fn mul_add(
        self,
        a: Parts<T, S, PARTS>,
        x: Parts<T, S, PARTS>,
        mut sum: Parts<T, S, PARTS>,
    ) -> Parts<T, S, PARTS> {
        for part in 0..PARTS {
            sum[part] = T::mul_add(self.simd, [a[0], x[part], sum[part]]);
        }
        self.add_imaginary_terms(a, x, sum)
    }

    /// Adds i·Im(a)·x to `sum`.
    #[inline(always)]
    fn add_imaginary_terms(
        self,
        a: Parts<T, S, PARTS>,
        x: Parts<T, S, PARTS>,
        mut sum: Parts<T, S, PARTS>,
    ) -> Parts<T, S, PARTS> {
        if let (&[_, a_im], &[x_re, x_im], [re, im]) = (&a[..], &x[..], &mut sum[..]) {
            *re = T::mul_sub(self.simd, [a_im, x_im, *re]);
            *im = T::mul_add(self.simd, [a_im, x_re, *im]);
        }
        sum
    }
}
