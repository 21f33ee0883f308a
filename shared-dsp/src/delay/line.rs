//! A circular buffer (section 5.5.1).

use crate::control::CHUNK_FRAMES;
use crate::simd::{LINE_SAMPLES, prefetch};

/// The longest window that can be read as one slice: room for a chunk and an interpolator's taps.
const MAX_WINDOW: usize = 128;

/// The recent past of a signal.
///
/// The start of the buffer is repeated after its end, so a window of it is always one slice.
#[derive(Clone, Debug)]
pub struct DelayLine {
    /// A ring whose length is a power of two, and then a copy of its first [`MAX_WINDOW`] samples.
    buffer: Vec<f32>,
    /// The ring's length less one.
    mask: usize,
    /// How many samples have been written.
    written: usize,
}

impl DelayLine {
    /// A silent line that any interpolator can read at up to `max_delay_samples`.
    pub fn new(max_delay_samples: usize) -> Self {
        let capacity = (max_delay_samples + MAX_WINDOW).next_power_of_two();
        Self { buffer: vec![0.0; capacity + MAX_WINDOW], mask: capacity - 1, written: 0 }
    }

    /// Forgets the past. It touches only the memory that was used.
    pub fn clear(&mut self) {
        let capacity = self.mask + 1;
        self.buffer[..self.written.min(capacity)].fill(0.0);
        self.buffer[capacity..].fill(0.0);
        self.written = 0;
    }

    /// Appends one sample.
    #[inline]
    pub fn push(&mut self, sample: f32) {
        let index = self.written & self.mask;
        self.buffer[index] = sample;
        if index < MAX_WINDOW {
            self.buffer[index + self.mask + 1] = sample;
        }
        self.written += 1;
    }

    /// Appends samples.
    #[inline(always)]
    pub fn write(&mut self, samples: &[f32]) {
        let index = self.written & self.mask;
        let is_one_copy = index >= MAX_WINDOW && index + samples.len() <= self.mask + 1;
        if is_one_copy {
            match samples.as_array::<CHUNK_FRAMES>() {
                // A copy of a known length needs no call.
                Some(chunk) => self.buffer[index..index + CHUNK_FRAMES].copy_from_slice(chunk),
                None => self.buffer[index..index + samples.len()].copy_from_slice(samples),
            }
            self.written += samples.len();
        } else {
            self.write_at_the_seam(samples);
        }
    }

    /// The same for samples that wrap round the ring, or fall where it is repeated.
    #[inline(never)]
    fn write_at_the_seam(&mut self, mut samples: &[f32]) {
        let capacity = self.mask + 1;
        while !samples.is_empty() {
            let index = self.written & self.mask;
            let (now, later) = samples.split_at(samples.len().min(capacity - index));
            self.buffer[index..index + now.len()].copy_from_slice(now);
            if index < MAX_WINDOW {
                let repeated = &now[..now.len().min(MAX_WINDOW - index)];
                self.buffer[capacity + index..][..repeated.len()].copy_from_slice(repeated);
            }
            self.written += now.len();
            samples = later;
        }
    }

    /// Has the place of the next chunk fetched, for a line that is too long to stay in the cache.
    #[inline(always)]
    pub(crate) fn prefetch_next_chunk(&self) {
        for offset in (0..CHUNK_FRAMES).step_by(LINE_SAMPLES) {
            prefetch(&self.buffer, (self.written + LINE_SAMPLES + offset) & self.mask);
        }
    }

    /// Replaces the newest samples.
    #[inline]
    pub(crate) fn rewrite(&mut self, samples: &[f32]) {
        self.written -= samples.len();
        self.write(samples);
    }

    /// The sample `delay_samples` before the newest.
    #[inline]
    pub fn tap(&self, delay_samples: usize) -> f32 {
        self.window(delay_samples, 1)[0]
    }

    /// Up to 128 samples, oldest first, of which the first is `delay_samples` before the newest.
    #[inline(always)]
    pub fn window(&self, delay_samples: usize, length: usize) -> &[f32] {
        let start = self.index_of(delay_samples as u32) as usize;
        &self.buffer[start..start + length]
    }

    /// How many samples have been written since it was cleared.
    #[inline(always)]
    pub(crate) fn written(&self) -> usize {
        self.written
    }

    /// Where in [`Self::buffer`] the sample `delay_samples` before the newest is.
    #[inline(always)]
    pub(crate) fn index_of(&self, delay_samples: u32) -> u32 {
        let newest = (self.written as u32).wrapping_sub(1);
        newest.wrapping_sub(delay_samples) & self.mask as u32
    }

    /// The storage, for a reader that locates its own windows with [`Self::index_of`].
    #[inline(always)]
    pub(crate) fn buffer(&self) -> &[f32] {
        &self.buffer
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_window_holds_what_was_written(
            block_lengths in prop::collection::vec(0..200_usize, 1..20),
            delay_samples in 127..300_usize,
        ) {
            let mut line = DelayLine::new(300);
            let mut history = vec![0.0; 301];
            for length in block_lengths {
                let block: Vec<f32> = (0..length).map(|n| (history.len() + n) as f32).collect();
                line.write(&block);
                history.extend(block);
                let start = history.len() - 1 - delay_samples;
                prop_assert_eq!(line.window(delay_samples, 128), &history[start..start + 128]);
            }
            line.clear();
            prop_assert!((0..300).all(|delay_samples| line.tap(delay_samples) == 0.0));
        }
    }
}
