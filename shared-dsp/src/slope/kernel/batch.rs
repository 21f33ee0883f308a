//! The frames that the moving kernel takes at once, and their coefficients.

use std::ops::Range;

use fearless_simd::Simd;

use super::ramp::{CoefficientRamp, Differences, Position};
use super::vectors::LANES;

/// One tick at 48 kHz.
pub const BATCH_FRAMES: usize = 32;
pub const BATCH_VECTORS: usize = BATCH_FRAMES / LANES;

/// One value for each frame of a batch.
pub type Row = [f64; BATCH_FRAMES];

/// Some frames, and their place on the ramp.
pub struct Batch<'a> {
    pub ramp: &'a CoefficientRamp,
    /// That of its first frame.
    pub position: Position,
    frames: usize,
}

impl<'a> Batch<'a> {
    #[inline(always)]
    pub fn new(ramp: &'a CoefficientRamp, position: Position, frames: usize) -> Self {
        Self { ramp, position, frames }
    }

    /// The `min` changes nothing, but lets the compiler drop bounds checks.
    #[inline(always)]
    pub fn frames(&self) -> usize {
        self.frames.min(BATCH_FRAMES)
    }

    /// The vectors of a [`Row`] that its frames fill.
    #[inline(always)]
    pub fn vectors(&self) -> Range<usize> {
        0..self.frames().div_ceil(LANES)
    }

    /// One of the globals, four frames at a time.
    #[inline(always)]
    pub fn global<S: Simd>(&self, simd: S, index: usize) -> Differences<S> {
        self.ramp.globals.four_frames(simd, index, self.position)
    }
}
