//! The buckets' noise. It sounds only while there is input, so that a stopped project is silent.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::control::CHUNK_FRAMES;

/// The peak of each sample's noise at the full setting, which gives it an RMS of −45 dBFS. A worn
/// chorus pedal has about a tenth of that.
const FULL_PEAK: f32 = 0.01;

/// The noise outlasts the input by this, which spans the gaps between notes, and then fades.
const HOLD_S: f64 = 0.3;
const FADE_S: f64 = 0.1;
pub const HISS_TAIL_S: f64 = HOLD_S + FADE_S;

pub struct HissGate {
    hold_frames: usize,
    step_per_frame: f32,
    silent_frames: usize,
    openness: f32,
    /// The noise's peak in each frame of the chunk.
    pub levels: [f32; CHUNK_FRAMES],
}

impl HissGate {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            hold_frames: (HOLD_S * sample_rate_hz) as usize,
            step_per_frame: (1.0 / (FADE_S * sample_rate_hz)) as f32,
            silent_frames: usize::MAX,
            openness: 0.0,
            levels: [0.0; CHUNK_FRAMES],
        }
    }

    #[inline(always)]
    pub fn advance(&mut self, input: &[f32], hiss: Option<&[f32; CHUNK_FRAMES]>) {
        for (frame, (level, &sample)) in self.levels.iter_mut().zip(input).enumerate() {
            self.silent_frames =
                if sample == 0.0 { self.silent_frames.saturating_add(1) } else { 0 };
            let is_open = self.silent_frames < self.hold_frames;
            let step = if is_open { self.step_per_frame } else { -self.step_per_frame };
            self.openness = (self.openness + step).clamp(0.0, 1.0);
            *level = hiss.map_or(0.0, |hiss| FULL_PEAK * self.openness * hiss[frame]);
        }
    }
}

pub struct WhiteNoise {
    seed: u64,
    random: SplitMix64,
}

impl WhiteNoise {
    pub fn new(seed: u64) -> Self {
        Self { seed, random: SplitMix64::seed_from_u64(seed) }
    }

    pub fn restart(&mut self) {
        *self = Self::new(self.seed);
    }

    /// The next sample, uniform within ±`peak`.
    #[inline(always)]
    pub fn scaled(&mut self, peak: f32) -> f32 {
        peak * (self.random.next_u32().cast_signed() as f32 / i32::MAX as f32)
    }
}
