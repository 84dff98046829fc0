//! Single and double precision behind one interface.

use bytemuck::Pod;
use pulp::{Arch, Simd, WithSimd};

/// A floating-point type, and arithmetic on vectors of it.
pub(super) trait Real: Pod + Send + Sync + Into<f64> {
    type Vector<S: Simd>: Pod;

    fn rounded(value: f64) -> Self;
    fn splat<S: Simd>(simd: S, value: Self) -> Self::Vector<S>;
    fn mul<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    /// Computes a·b + c of the terms [a, b, c].
    fn mul_add<S: Simd>(simd: S, terms: [Self::Vector<S>; 3]) -> Self::Vector<S>;
    /// Computes c − a·b of the terms [a, b, c].
    fn mul_sub<S: Simd>(simd: S, terms: [Self::Vector<S>; 3]) -> Self::Vector<S>;
}

macro_rules! real {
    ($real:ty, $vector:ident, $splat:ident, $mul:ident, $mul_add:ident, $mul_sub:ident) => {
        impl Real for $real {
            type Vector<S: Simd> = S::$vector;

            #[inline(always)]
            fn rounded(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn splat<S: Simd>(simd: S, value: Self) -> S::$vector {
                simd.$splat(value)
            }

            #[inline(always)]
            fn mul<S: Simd>(simd: S, a: S::$vector, b: S::$vector) -> S::$vector {
                simd.$mul(a, b)
            }

            #[inline(always)]
            fn mul_add<S: Simd>(simd: S, [a, b, c]: [S::$vector; 3]) -> S::$vector {
                simd.$mul_add(a, b, c)
            }

            #[inline(always)]
            fn mul_sub<S: Simd>(simd: S, [a, b, c]: [S::$vector; 3]) -> S::$vector {
                simd.$mul_sub(a, b, c)
            }
        }
    };
}

real!(f32, f32s, splat_f32s, mul_f32s, mul_add_e_f32s, negate_mul_add_e_f32s);
real!(f64, f64s, splat_f64s, mul_f64s, mul_add_e_f64s, negate_mul_add_e_f64s);

/// The numbers in a vector of this instruction set.
pub(super) fn lanes<T: Real>(arch: Arch) -> usize {
    struct VectorBytes;

    impl WithSimd for VectorBytes {
        type Output = (usize, usize);

        fn with_simd<S: Simd>(self, _: S) -> Self::Output {
            (size_of::<S::f32s>(), size_of::<S::f64s>())
        }
    }

    let (single, double) = arch.dispatch(VectorBytes);
    (if size_of::<T>() == size_of::<f32>() { single } else { double }) / size_of::<T>()
}
