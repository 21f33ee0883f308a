//! The shelf (1 + √N·sT)/(1 + sT), which gives the mean of N voices the loudness of one.
//!
//! Voices add in amplitude in the bass, where their delays differ by less than a period, and in
//! power above. So neither 1/N nor 1/√N is right everywhere. For delays spread evenly over ±D the
//! sum's power is N + N(N − 1)·sinc²(ωD), which T = D/√N undoes on average.

use super::settings::LfoShape;
use super::smoothed_params::SmoothedParams;
use super::voice_delay::{DelayRanges, VoiceConfig};
use crate::Complex;

/// A sine's variance, A²/2, over that of an even spread of the same amplitude, A²/3.
const SINE_VARIANCE_RATIO: f64 = 1.5;

/// T, in the unit of `ranges`. D is that of the even spread with the variance of the voices' delays.
#[inline(always)]
fn time_constant(config: &VoiceConfig, ranges: &DelayRanges) -> f64 {
    let lfo_variance_ratio = match config.lfo_shape {
        LfoShape::Sine => SINE_VARIANCE_RATIO,
        // A triangle spreads its values evenly, and the other two nearly do.
        LfoShape::Triangle | LfoShape::SoftTriangle | LfoShape::Random => 1.0,
    };
    let d_squared = lfo_variance_ratio * ranges.depth.powi(2)
        + SINE_VARIANCE_RATIO * ranges.shimmer.powi(2)
        + ranges.spread.powi(2);
    (d_squared / config.voices as f64).sqrt()
}

/// The shelf's gain at `radians_per_s`.
pub fn shelf_response(config: &VoiceConfig, ranges_s: &DelayRanges, radians_per_s: f64) -> Complex {
    let st = Complex::new(0.0, radians_per_s * time_constant(config, ranges_s));
    (1.0 + st * (config.voices as f64).sqrt()) / (1.0 + st)
}

/// The shelf as a filter, for one ensemble in one channel.
#[derive(Clone, Copy, Default)]
pub struct LoudnessShelf {
    bass: f64,
}

impl LoudnessShelf {
    /// Brings `sum`, the sum of the voices, to the loudness of one. With T in frames:
    ///
    /// ```text
    /// mean  = sum/N
    /// bass += (mean − bass)/(1 + T)
    /// y     = bass + √N·(mean − bass)
    /// ```
    #[inline(always)]
    pub fn process(&mut self, sum: &mut [f32], config: &VoiceConfig, params: &SmoothedParams) {
        if config.voices == 1 {
            return;
        }
        let voices = config.voices as f64;
        let treble_gain = voices.sqrt();
        let first_coefficient = low_pass_coefficient(config, params, 0);
        let is_moving = params.depth_frames.is_moving()
            || params.shimmer_frames.is_moving()
            || params.spread_frames.is_moving();
        for (n, sample) in sum.iter_mut().enumerate() {
            let coefficient =
                if is_moving { low_pass_coefficient(config, params, n) } else { first_coefficient };
            let mean = f64::from(*sample) * voices.recip();
            self.bass += (mean - self.bass) * coefficient;
            *sample = (self.bass + treble_gain * (mean - self.bass)) as f32;
        }
    }
}

/// 1/(1 + T) in frame `n`.
#[inline(always)]
fn low_pass_coefficient(config: &VoiceConfig, params: &SmoothedParams, n: usize) -> f64 {
    let ranges_frames = DelayRanges {
        centre: params.centre_frames.values()[n],
        depth: params.depth_frames.values()[n],
        shimmer: params.shimmer_frames.values()[n],
        spread: params.spread_frames.values()[n],
    };
    1.0 / (1.0 + time_constant(config, &ranges_frames))
}
