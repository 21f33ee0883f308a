//! The gain that gives the mix of dry and wet the loudness of the input.
//!
//! Two signals of equal power, whose correlation is ρ, mix to the power
//!
//! ```text
//! P = (1 − m)² + m² + 2·m·(1 − m)·ρ
//! ```
//!
//! ρ is near 0 for a chorus, and rises to 1 as a flanger's delay goes to nothing.

use std::f64::consts::TAU;

use super::settings::Settings;
use super::treatment::{MixLaw, Treatment};
use super::voice_delay::DelayRanges;

/// The band of the pink noise that stands for music.
const PINK_BAND_HZ: [f64; 2] = [30.0, 20_000.0];

/// e^−γ, with Euler's γ. The cosine integral −Ci(x) is about ln(this/x) for a small x.
const COSINE_INTEGRAL_SCALE: f64 = 0.561;

/// ρ is the mean at so many delays, evenly across the sweep.
const SWEEP_POINTS: u8 = 4;

/// The wet sides differ, so a mix that is summed to mono loses a decibel more than one in stereo.
/// Taking ρ lower by this gives back half a decibel at an even mix.
const MONO_ALLOWANCE: f64 = 0.12;

/// A mix that cancels on purpose, as a flanger through zero does, is raised by at most 6 dB.
const MIN_CORRELATION: f64 = -0.5;

/// 1/√P, which is exactly 1 at both ends of the mix.
pub fn mix_gain(settings: &Settings, treatment: &Treatment) -> f64 {
    if treatment.mix_law == MixLaw::Linear {
        return 1.0;
    }
    let m = settings.mix;
    let correlation = settings.feedforward * voices_correlation(settings) + settings.blend;
    let allowance = MONO_ALLOWANCE * (1.0 - correlation.min(1.0));
    let rho = (correlation - allowance).clamp(MIN_CORRELATION, 1.0);
    1.0 / ((1.0 - m).powi(2) + m * m + 2.0 * m * (1.0 - m) * rho).sqrt()
}

/// That of the voices with the dry signal.
fn voices_correlation(settings: &Settings) -> f64 {
    let [shortest_s, longest_s] = settings.delay_range_s();
    let dry_s = if settings.through_zero { DelayRanges::in_seconds(settings).centre } else { 0.0 };
    let at_point = |point: u8| {
        let fraction = (f64::from(point) + 0.5) / f64::from(SWEEP_POINTS);
        pink_autocorrelation(shortest_s + fraction * (longest_s - shortest_s) - dry_s)
    };
    (0..SWEEP_POINTS).map(at_point).sum::<f64>() / f64::from(SWEEP_POINTS)
}

/// (Ci(ω₂τ) − Ci(ω₁τ))/ln(ω₂/ω₁), without the ripple that the band's edges give it.
fn pink_autocorrelation(lag_s: f64) -> f64 {
    let [long_s, short_s] = PINK_BAND_HZ.map(|hz| COSINE_INTEGRAL_SCALE / (TAU * hz));
    let squared_ratio = (lag_s * lag_s + long_s * long_s) / (lag_s * lag_s + short_s * short_s);
    0.5 * squared_ratio.ln() / (long_s / short_s).ln()
}
