//! The phases of the main oscillator and the shimmer, in each frame of a chunk.

use super::smoothed::Smoothed;
use super::smoothed_params::SmoothedParams;
use crate::control::CHUNK_FRAMES;
use crate::delay::Phase;
use crate::simd::Aligned;

/// How far an oscillator has advanced since the start of the chunk:
/// `advances[n + 1] = advances[n] + rate[n] / sample rate`.
struct PhaseRamp {
    advances: [Phase; CHUNK_FRAMES + 1],
    /// The rate, if `advances` holds a whole chunk at a steady one. Such a ramp serves every chunk.
    steady_rate_hz: Option<f64>,
}

impl PhaseRamp {
    fn new() -> Self {
        Self { advances: [Phase::default(); CHUNK_FRAMES + 1], steady_rate_hz: None }
    }

    /// Follows the rate through a chunk of `frames`, and returns how many frames it computed anew.
    #[inline(always)]
    fn update(&mut self, rate_hz: &Smoothed<f64>, frames: usize, sample_rate_hz: f64) -> usize {
        let rates_hz = rate_hz.values();
        let computed_frames = if rate_hz.is_moving() {
            self.steady_rate_hz = None;
            frames.min(CHUNK_FRAMES)
        } else if self.steady_rate_hz != Some(rates_hz[0]) {
            self.steady_rate_hz = Some(rates_hz[0]);
            CHUNK_FRAMES
        } else {
            return 0;
        };
        for (n, rate_hz) in rates_hz[..computed_frames].iter().enumerate() {
            self.advances[n + 1] = self.advances[n] + Phase::from_cycles(rate_hz / sample_rate_hz);
        }
        computed_frames
    }
}

/// What all voices share of the two oscillators.
///
/// They are given only as advances within the chunk, because each ensemble has its own phases:
/// after a jump, the one that fades out carries on from the old ones.
pub struct Lfos {
    sample_rate_hz: f64,
    main: PhaseRamp,
    /// The sine and the cosine of the main oscillator's advance in each frame.
    pub main_advance_sines: Aligned<[f64; CHUNK_FRAMES]>,
    pub main_advance_cosines: Aligned<[f64; CHUNK_FRAMES]>,
    shimmer: PhaseRamp,
}

impl Lfos {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            main: PhaseRamp::new(),
            main_advance_sines: Aligned([0.0; CHUNK_FRAMES]),
            main_advance_cosines: Aligned([0.0; CHUNK_FRAMES]),
            shimmer: PhaseRamp::new(),
        }
    }

    /// Begins a chunk of `frames`, to which `params` have already advanced.
    #[inline(always)]
    pub fn advance(&mut self, params: &SmoothedParams, frames: usize) {
        let computed_frames = self.main.update(&params.rate_hz, frames, self.sample_rate_hz);
        for n in 0..computed_frames {
            self.main_advance_sines[n] = self.main.advances[n].sine();
            self.main_advance_cosines[n] = self.main.advances[n].cosine();
        }

        self.shimmer.update(&params.shimmer_rate_hz, frames, self.sample_rate_hz);
    }

    /// How far the main oscillator has advanced at each frame of the chunk.
    #[inline(always)]
    pub fn main_advances(&self) -> &[Phase] {
        &self.main.advances[..CHUNK_FRAMES]
    }

    /// The same for the shimmer.
    #[inline(always)]
    pub fn shimmer_advances(&self) -> &[Phase] {
        &self.shimmer.advances[..CHUNK_FRAMES]
    }

    /// How far both advance over the whole chunk, which is `frames` long.
    #[inline(always)]
    pub fn advances_over(&self, frames: usize) -> [Phase; 2] {
        [self.main.advances[frames], self.shimmer.advances[frames]]
    }
}
