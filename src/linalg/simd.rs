//! Plain loops, compiled for the widest registers that the processor has.

use pulp::{Arch, Simd, WithSimd};

/// Runs `work`, which must be `#[inline(always)]`, as must what it calls. The compiler fuses no
/// operations, so the result is the same on every processor.
#[inline]
pub(crate) fn vectorised(work: impl FnOnce()) {
    struct Work<F>(F);

    impl<F: FnOnce()> WithSimd for Work<F> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, _: S) {
            (self.0)();
        }
    }

    Arch::new().dispatch(Work(work));
}
