//! When a source starts to sound.

use super::Feed;
use crate::wfs::array::Array;

/// What a source's delays are counted from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// Every wave passes the reference after the same latency, and any Doppler delay.
    #[default]
    Aligned,
    /// Each source's earliest speaker plays at once.
    Live,
}

/// The minimum is rounded off over this distance, so that the pitch of a moving source has no corner
/// where one speaker takes over from another. It adds at most 0.6 ms, with 1024 speakers.
const ROUNDING_M: f64 = 0.03;

/// A speaker so many times [`ROUNDING_M`] after the earliest changes the result by under 10⁻⁹ of it.
const NEGLIGIBLE_ROUNDINGS: f64 = 21.0;

/// A speaker 26 dB below the loudest begins to be left out. The others do not wait for it, and it
/// plays at once with the earliest of them.
const FAINT_GAIN: f64 = 0.05;

/// For each neper below that, it counts as later by so many of the array's radii. So it comes to
/// lead gradually as it fades in.
const HANDICAP_RADII: f64 = 0.25;

/// The least lag among the full-range speakers that sound, with their trims.
///
/// It is the soft minimum −w·ln Σ exp(−lag/w), which is never above the true one.
pub fn earliest_lag_m(array: &Array, feeds: &[Feed]) -> f64 {
    let gain = |index: usize| {
        let speaker = &array.geometry[index];
        if speaker.is_subwoofer { 0.0 } else { feeds[index].gain * speaker.trim_gain }
    };
    let faint_gain = FAINT_GAIN * (0..feeds.len()).map(gain).fold(0.0, f64::max);
    // The sum is kept relative to the least lag so far, so that it cannot overflow.
    let mut least_m = f64::INFINITY;
    let mut sum = 0.0;
    for index in (0..feeds.len()).filter(|&index| gain(index) > 0.0) {
        let trim_m = array.speakers()[index].delay_s * array.speed_m_per_s;
        let mut lag_m = feeds[index].lag_m + trim_m;
        if lag_m > least_m + NEGLIGIBLE_ROUNDINGS * ROUNDING_M {
            continue;
        }
        // max(0, ln(faint_gain/gain)), with a rounded corner.
        let faintness_nepers = 0.25 * (faint_gain / gain(index)).powi(4).ln_1p();
        lag_m += HANDICAP_RADII * array.max_radius_m * faintness_nepers;
        if lag_m < least_m {
            sum = 1.0 + sum * ((lag_m - least_m) / ROUNDING_M).exp();
            least_m = lag_m;
        } else if lag_m.is_finite() {
            sum += ((least_m - lag_m) / ROUNDING_M).exp();
        }
    }
    if least_m.is_finite() { least_m - ROUNDING_M * sum.ln() } else { 0.0 }
}
