//! Zeroed memory, aligned for vectors.

use std::ops::{Deref, DerefMut, Range};

use bytemuck::Pod;
use memmap2::MmapMut;

/// The size of a cache line, and of the widest vector.
const ALIGNMENT: usize = 64;
const HUGE_PAGE_BYTES: usize = 2 << 20;

pub(super) enum Buffer<T> {
    Heap(Vec<T>, Range<usize>),
    Mapped(MmapMut),
}

impl<T: Pod> Buffer<T> {
    pub fn small(len: usize) -> Self {
        let items = vec![T::zeroed(); len + ALIGNMENT / size_of::<T>()];
        let start = items.as_ptr().addr().wrapping_neg() % ALIGNMENT / size_of::<T>();
        Self::Heap(items, start..start + len)
    }

    /// Allocates a buffer whose pages are committed only when they are written.
    pub fn large(len: usize) -> std::io::Result<Self> {
        let bytes = len * size_of::<T>();
        if bytes < HUGE_PAGE_BYTES {
            return Ok(Self::small(len));
        }
        let map = MmapMut::map_anon(bytes)?;
        // Huge pages spare most page faults. A system without them is only slower.
        #[cfg(target_os = "linux")]
        map.advise(memmap2::Advice::HugePage).ok();
        Ok(Self::Mapped(map))
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Heap(items, range) => &items[range.clone()],
            Self::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Heap(items, range) => &mut items[range.clone()],
            Self::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
