//! The level law: around the reference a source is as loud as its input, less its rolloff.

use fearless_simd::Simd;

use super::arrivals::Heard;
use super::{VirtualSource, Wavefront, shelf};
use crate::gain_to_db;
use crate::math::smooth_step;
use crate::wfs::array::Array;

/// The level is set from 150 to 400 Hz: at 3 to 8 times this step.
const STEP_HZ: f64 = 50.0;
const FIRST_STEP: usize = 3;
const STEPS: usize = 6;

/// What the shelf leaves in that band is made up by at most 10 dB either way. Beyond that the seats
/// are in a null, and the rest of the hall is not.
const MAX_TRIM_POWER: f64 = 10.0;

/// The trim fades out as the waves' spread grows from the first of these to the second. Six
/// frequencies then no longer stand for the band, and following them would make a moving source flutter.
const TRIMMED_SPREAD_M: [f64; 2] = [1.0, 2.0];

/// A focus makes a few seats far louder than the rest, so that their geometric mean lies above the
/// median: by 0.35 dB on the default circle, as `survey_of_levels` shows with this at 0.
const FOCUS_MEDIAN_SHORTFALL: f64 = 0.08;

/// The factor for the gains of the full-range speakers.
#[inline(always)]
pub fn full_range_scale<S: Simd>(simd: S, heard: &Heard, shelf_hz: [f64; 2]) -> f64 {
    let shelf_powers: [f64; STEPS] = std::array::from_fn(|step| {
        shelf::power_response(shelf_hz, STEP_HZ * (FIRST_STEP + step) as f64)
    });
    let median_over_mean = 1.0 - FOCUS_MEDIAN_SHORTFALL * heard.focus;
    let band_power = median_over_mean * heard.band_power(simd, STEP_HZ, shelf_powers);
    let trim_power = band_power.clamp(1.0 / MAX_TRIM_POWER, MAX_TRIM_POWER);
    let [narrow_m, wide_m] = TRIMMED_SPREAD_M;
    let trust = smooth_step((wide_m - heard.spread_m) / (wide_m - narrow_m));
    1.0 / (heard.bass_amplitude * trim_power.powf(0.5 * trust))
}

/// The factor for the subwoofers' gains. Their waves all arrive together.
pub fn subwoofer_scale(array: &Array, gain_of: impl Fn(usize) -> f64) -> f64 {
    let amplitude = |&index: &usize| gain_of(index) * array.geometry[index].attenuation;
    1.0 / array.subwoofers.iter().map(amplitude).sum::<f64>()
}

/// (d/R)^(−rolloff/6.02 dB) for a point at a distance d beyond the array's distance R; otherwise 1.
pub(in crate::wfs) fn rolloff_gain(source: &VirtualSource, array_distance_m: f64) -> f64 {
    let distance_ratio = source.position_m.norm() / array_distance_m;
    if source.wavefront == Wavefront::Plane || distance_ratio <= 1.0 {
        return 1.0;
    }
    distance_ratio.powf(-source.rolloff_db / gain_to_db(2.0))
}
