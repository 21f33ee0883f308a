//! The recent past of a signal, for an editor's spectrum.

use std::sync::atomic::{
    AtomicUsize,
    Ordering::{Acquire, Relaxed, Release},
};

use atomic_float::AtomicF32;
use tierce_dsp::Block;

/// The recent past of the mean of two channels.
pub struct Scope {
    frames: Box<[[AtomicF32; 2]]>,
    written: AtomicUsize,
}

impl Scope {
    /// A scope that holds a power of two of frames.
    pub fn new(frames: usize) -> Self {
        Self { frames: (0..frames).map(|_| Default::default()).collect(), written: 0.into() }
    }

    /// The slot for a frame, counted from the first that was ever written.
    fn slot(&self, frame: usize) -> &[AtomicF32; 2] {
        &self.frames[frame & (self.frames.len() - 1)]
    }

    /// Appends the first `channels` of `block`, up to two. A lone one stands for both.
    pub(crate) fn write(&self, mut block: Block, channels: usize) {
        let mut channels = block.iter_mut().take(channels);
        let left = &*channels.next().unwrap_or_default();
        let right = channels.next().map_or(left, |right| right);
        let start = self.written.load(Relaxed);
        for (offset, (left, right)) in left.iter().zip(right).enumerate() {
            let [left_slot, right_slot] = self.slot(start.wrapping_add(offset));
            left_slot.store(*left, Relaxed);
            right_slot.store(*right, Relaxed);
        }
        self.written.store(start.wrapping_add(left.len()), Release);
    }

    /// How many frames it has been given, and the last so many `frames` of each side, oldest first.
    pub fn recent_sides(&self, frames: usize) -> (usize, [Vec<f32>; 2]) {
        let end = self.written.load(Acquire);
        let side = |side: usize| {
            let sample = |delay: usize| self.slot(end.wrapping_sub(delay))[side].load(Relaxed);
            (1..=frames).rev().map(sample).collect()
        };
        (end, [0, 1].map(side))
    }

    /// The same for the mean of the sides.
    pub fn recent(&self, frames: usize) -> (usize, Vec<f32>) {
        let (end, [left, right]) = self.recent_sides(frames);
        (end, left.iter().zip(right).map(|(left, right)| 0.5 * (left + right)).collect())
    }
}
