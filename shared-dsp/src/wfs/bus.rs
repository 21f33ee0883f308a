//! The signal of one speaker, to which every voice adds.

use super::array::Speaker;
use crate::control::CHUNK_FRAMES;
use crate::db_to_gain;

/// A chunk, padded so that whole vectors can be added from any frame of it.
pub type PaddedChunk = [f32; 2 * CHUNK_FRAMES];

/// One speaker that is rendered.
#[repr(C, align(64))]
pub struct SpeakerBus {
    /// The sum of the voices in this chunk. It comes first, to lie on whole cache lines.
    pub signal: PaddedChunk,
    /// The speaker's index in the array.
    pub speaker: usize,
    /// Its trims, which each voice folds into its own gain and delay for this speaker.
    pub gain: f64,
    pub delay_samples: f64,
    /// The largest magnitude since the meters were read.
    pub peak: f32,
}

impl SpeakerBus {
    pub fn new(sample_rate_hz: f64, index: usize, speaker: &Speaker) -> Self {
        Self {
            signal: [0.0; 2 * CHUNK_FRAMES],
            speaker: index,
            gain: db_to_gain(speaker.gain_db),
            delay_samples: speaker.delay_s * sample_rate_hz,
            peak: 0.0,
        }
    }
}
