//! One smoothed parameter, as a value for each frame of a chunk.

use crate::control::{CHUNK_FRAMES, Smoother};
use crate::simd::Aligned;

/// The type of a parameter's values: `f32` or `f64`.
pub trait Precision: Copy + Default {
    /// Steps `smoother` once for each element of `values`, and writes its value there.
    fn fill(smoother: &mut Smoother, values: &mut [Self]);
}

impl Precision for f32 {
    #[inline(always)]
    fn fill(smoother: &mut Smoother, values: &mut [f32]) {
        smoother.fill(values);
    }
}

impl Precision for f64 {
    #[inline(always)]
    fn fill(smoother: &mut Smoother, values: &mut [f64]) {
        for value in values {
            *value = smoother.step();
        }
    }
}

/// A smoother and its values in the current chunk. At rest they are written once, and then kept.
pub struct Smoothed<T> {
    smoother: Smoother,
    values: Aligned<[T; CHUNK_FRAMES]>,
    /// Whether the smoother was moving when the current chunk began.
    is_moving: bool,
    /// Whether `values` may hold something other than the target.
    is_stale: bool,
}

impl<T: Precision> Smoothed<T> {
    pub fn new(smoother: Smoother) -> Self {
        Self {
            smoother,
            values: Aligned([T::default(); CHUNK_FRAMES]),
            is_moving: false,
            is_stale: true,
        }
    }

    pub fn set_target(&mut self, target: f64) {
        self.smoother.set(target);
    }

    /// Goes to the target at once.
    pub fn snap(&mut self) {
        self.smoother.snap(self.smoother.target());
        self.is_stale = true;
    }

    /// Begins a chunk of `frames`, and returns whether its values had to be written.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) -> bool {
        self.is_moving = self.smoother.is_smoothing();
        if !self.is_moving && !self.is_stale {
            return false;
        }
        let written_frames = if self.is_moving { frames } else { CHUNK_FRAMES };
        T::fill(&mut self.smoother, &mut self.values[..written_frames]);
        self.is_stale = self.is_moving;
        true
    }

    /// The value in the last frame that it has advanced over.
    #[inline(always)]
    pub fn latest(&self) -> f64 {
        self.smoother.value()
    }

    /// Whether the value may change within the chunk.
    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.is_moving
    }

    /// Whether it is `value` throughout the chunk.
    #[inline(always)]
    pub fn is_settled_at(&self, value: f64) -> bool {
        !self.is_moving && self.smoother.target() == value
    }

    /// The value in each frame of the chunk.
    #[inline(always)]
    pub fn values(&self) -> &[T; CHUNK_FRAMES] {
        &self.values
    }

    /// The values, or `None` while it rests at `neutral`, where its stage can be skipped.
    #[inline(always)]
    pub fn values_unless_settled_at(&self, neutral: f64) -> Option<&[T; CHUNK_FRAMES]> {
        if self.is_settled_at(neutral) { None } else { Some(&self.values) }
    }

    /// The values, to be altered for this chunk only.
    #[inline(always)]
    pub fn values_mut(&mut self) -> &mut [T; CHUNK_FRAMES] {
        self.is_stale = true;
        &mut self.values
    }
}
