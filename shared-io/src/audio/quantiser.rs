//! From floating point to whole numbers.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Any fixed seed will do: it makes two renders of one sound equal.
const DITHER_SEED: u64 = 0;

/// Rounds samples, the same way in every run.
pub(super) struct Quantiser {
    /// The steps in a sample of 1: 2^(bits − 1).
    full_scale: f64,
    dither_rng: Option<Xoshiro256PlusPlus>,
}

impl Quantiser {
    pub fn new(bits: u8, dithered: bool) -> Self {
        Self {
            full_scale: 2_f64.powi(i32::from(bits) - 1),
            dither_rng: dithered.then(|| Xoshiro256PlusPlus::seed_from_u64(DITHER_SEED)),
        }
    }

    /// round(sample · full scale + dither), clipped to the integer's range.
    pub fn round(&mut self, sample: f32) -> i32 {
        let dither = self.dither_rng.as_mut().map_or(0.0, triangular_dither);
        let steps = (f64::from(sample) * self.full_scale + dither).round();
        steps.clamp(-self.full_scale, self.full_scale - 1.0) as i32
    }
}

/// The difference of two uniform numbers from 0 to 1. Such triangular dither of ±1 step makes the
/// error's mean and power independent of the signal.
fn triangular_dither(rng: &mut Xoshiro256PlusPlus) -> f64 {
    let bits = rng.next_u64();
    let low_half = f64::from(bits as u32);
    let high_half = f64::from((bits >> 32) as u32);
    (low_half - high_half) / 2_f64.powi(32)
}
