//! The recent past of a signal, for an editor's spectrum.

use std::sync::atomic::{
    AtomicUsize,
    Ordering::{Acquire, Relaxed, Release},
};

use atomic_float::AtomicF32;
use tierce_dsp::Block;

/// The recent past of the mean of two channels.
pub struct Scope {
    samples: Box<[AtomicF32]>,
    written: AtomicUsize,
}

impl Scope {
    /// A scope that holds a power of two of frames.
    pub fn new(frames: usize) -> Self {
        Self { samples: (0..frames).map(|_| AtomicF32::default()).collect(), written: 0.into() }
    }

    /// The slot for a frame, counted from the first that was ever written.
    fn slot(&self, frame: usize) -> &AtomicF32 {
        &self.samples[frame & (self.samples.len() - 1)]
    }

    /// Appends the mean of the first `channels` of `block`, up to two.
    pub(crate) fn write(&self, mut block: Block, channels: usize) {
        let mut channels = block.iter_mut().take(channels);
        let left = &*channels.next().unwrap_or_default();
        let right = channels.next().map_or(left, |right| right);
        let start = self.written.load(Relaxed);
        for (offset, (left, right)) in left.iter().zip(right).enumerate() {
            self.slot(start.wrapping_add(offset)).store(0.5 * (left + right), Relaxed);
        }
        self.written.store(start.wrapping_add(left.len()), Release);
    }

    /// How many frames it has been given, and the last so many `frames`, oldest first.
    pub fn recent(&self, frames: usize) -> (usize, Vec<f32>) {
        let end = self.written.load(Acquire);
        let sample = |delay_frames: usize| self.slot(end.wrapping_sub(delay_frames)).load(Relaxed);
        (end, (1..=frames).rev().map(sample).collect())
    }
}
