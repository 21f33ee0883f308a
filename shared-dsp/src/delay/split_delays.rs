//! A chunk's delays as whole samples and fractions, in runs that have one whole delay.

use fearless_simd::{prelude::*, u32x8};

use super::kernel::split_each_in_bits;
use crate::control::CHUNK_FRAMES;

#[repr(C, align(64))]
pub struct SplitDelays {
    wholes: [u32; CHUNK_FRAMES],
    fractions: [f32; CHUNK_FRAMES],
    /// Bit n is set if frame n has another whole delay than the frame before.
    changes: u64,
    frames: usize,
}

impl SplitDelays {
    pub const EMPTY: Self =
        Self { wholes: [0; CHUNK_FRAMES], fractions: [0.0; CHUNK_FRAMES], changes: 0, frames: 0 };

    /// Takes up to a chunk of `delays`, in samples.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, simd: S, delays: &[f64]) {
        self.frames = delays.len();
        self.changes = 0;
        let (groups, rest) = delays.as_chunks::<8>();
        let mut earlier = u32x8::splat(simd, 0);
        for (index, group) in groups.iter().enumerate().take(CHUNK_FRAMES / 8) {
            earlier = self.set_group(simd, 8 * index, group, earlier);
        }
        if !rest.is_empty() {
            let padded = std::array::from_fn(|n| rest.get(n).copied().unwrap_or(0.0));
            self.set_group(simd, 8 * groups.len(), &padded, earlier);
        }
    }

    /// Takes eight frames from the `first`. It needs the `earlier` eight's whole delays, and returns
    /// their own.
    #[inline(always)]
    fn set_group<S: Simd>(
        &mut self,
        simd: S,
        first: usize,
        delays: &[f64; 8],
        earlier: u32x8<S>,
    ) -> u32x8<S> {
        let (wholes, fractions) = split_each_in_bits(simd, delays);
        wholes.store_slice(&mut self.wholes[first..first + 8]);
        fractions.store_slice(&mut self.fractions[first..first + 8]);
        self.changes |= wholes.simd_ne(earlier.slide::<7>(wholes)).to_bitmask() << first;
        wholes
    }

    #[inline(always)]
    pub fn whole(&self, frame: usize) -> u32 {
        self.wholes[frame]
    }

    #[inline(always)]
    pub fn fractions(&self) -> &[f32; CHUNK_FRAMES] {
        &self.fractions
    }

    /// The first frame after `start` that has another whole delay, or the end of the chunk.
    #[inline(always)]
    pub fn end_of_run(&self, start: usize) -> usize {
        let later_changes = self.changes >> start >> 1;
        (start + 1 + later_changes.trailing_zeros() as usize).min(self.frames)
    }
}
