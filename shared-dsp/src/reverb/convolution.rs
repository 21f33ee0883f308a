//! A measured room.

use fft_convolver::TwoStageFFTConvolver;

use crate::control::{CHUNK_FRAMES, SilenceCounter};
use crate::delay::Resampler;
use crate::math::is_silent;

/// The most channels of a measured room.
pub const MAX_DIRECTIONS: usize = 16;

/// The start of a response is convolved in short partitions, and its tail in long ones. Empirical:
/// longer ones cost less on average, and more in the chunk that computes them.
const HEAD_PARTITION_FRAMES: usize = 2 * CHUNK_FRAMES;
const TAIL_PARTITION_FRAMES: usize = 64 * CHUNK_FRAMES;

/// A response is scaled to have unit energy at this rate, and the same gain at every other.
const REFERENCE_RATE_HZ: f64 = 48_000.0;

/// Keeps a silent response from dividing by zero.
const MIN_ENERGY: f64 = 1e-30;

/// What arrives from each direction after an impulse.
#[derive(Clone, Debug)]
pub struct ImpulseResponse {
    /// The rate at which it was recorded.
    pub sample_rate_hz: u32,
    /// Evenly spaced directions, counter-clockwise from the front; but two are left and right.
    pub channels: Vec<Vec<f32>>,
}

pub struct Convolution {
    convolvers: Vec<TwoStageFFTConvolver<f32>>,
    length_frames: usize,
    silence: SilenceCounter,
    /// False while the convolvers are as [`Self::reset`] left them, which spares a second reset.
    needs_reset: bool,
}

impl Convolution {
    pub fn new(sample_rate_hz: f64, response: &ImpulseResponse) -> Self {
        let resampler = Resampler::new(response.sample_rate_hz, sample_rate_hz.round() as u32);
        let channels = &response.channels[..response.channels.len().min(MAX_DIRECTIONS)];
        let gain = normalising_gain(channels, response.sample_rate_hz.into(), sample_rate_hz);
        let mut convolvers = Vec::new();
        let mut length_frames = 0;
        for channel in channels {
            let mut resampler = resampler.clone();
            let mut taps = Vec::new();
            resampler.push(channel, &mut taps);
            resampler.finish(&mut taps);
            for tap in &mut taps {
                *tap *= gain as f32;
            }
            length_frames = length_frames.max(taps.len());
            let mut convolver = TwoStageFFTConvolver::default();
            convolver
                .init(HEAD_PARTITION_FRAMES, TAIL_PARTITION_FRAMES, &taps)
                .expect("the partitions are not empty");
            convolvers.push(convolver);
        }
        Self { convolvers, length_frames, silence: SilenceCounter::FOREVER, needs_reset: true }
    }

    pub fn directions(&self) -> usize {
        self.convolvers.len()
    }

    pub fn reset(&mut self) {
        self.silence = SilenceCounter::FOREVER;
        if !self.needs_reset {
            return;
        }
        // A convolver computes a long partition all at once. Each is given a different head start
        // of silence, so that no two do it in the same chunk.
        let stagger_chunks = TAIL_PARTITION_FRAMES / CHUNK_FRAMES / self.convolvers.len().max(1);
        for (index, convolver) in self.convolvers.iter_mut().enumerate() {
            convolver.reset();
            for _ in 0..index * stagger_chunks {
                let _ = convolver.process(&[0.0; CHUNK_FRAMES], &mut [0.0; CHUNK_FRAMES]);
            }
        }
        self.needs_reset = false;
    }

    pub fn has_tail(&self) -> bool {
        !self.silence.has_lasted(self.length_frames)
    }

    pub fn tail_frames(&self) -> usize {
        self.length_frames
    }

    pub fn process(&mut self, input: &[f32], outputs: &mut [[f32; CHUNK_FRAMES]]) {
        let is_idle =
            self.silence.update_and_is_idle(is_silent(input), input.len(), self.length_frames);
        if is_idle {
            return;
        }
        self.needs_reset = true;
        for (convolver, output) in self.convolvers.iter_mut().zip(outputs) {
            // It fails only for lengths that differ.
            let _ = convolver.process(input, &mut output[..input.len()]);
        }
    }
}

/// The gain for `channels` once they are resampled to `playing_rate_hz`.
///
/// At the reference rate their energy would be E·reference/recorded, which is scaled to 1. A filter
/// keeps its gain at another rate if its taps are scaled by reference/playing.
fn normalising_gain(channels: &[Vec<f32>], recorded_rate_hz: f64, playing_rate_hz: f64) -> f64 {
    let energy: f64 = channels.iter().flatten().map(|&sample| f64::from(sample).powi(2)).sum();
    (REFERENCE_RATE_HZ * recorded_rate_hz / energy.max(MIN_ENERGY)).sqrt() / playing_rate_hz
}
