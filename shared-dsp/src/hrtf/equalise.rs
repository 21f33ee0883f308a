//! Gives any head a neutral tone, and one loudness in all directions.

use super::response::{BINS, EarPair, bin_frequency_hz};

/// A head hardly shadows the bass, so there a measurement holds mostly noise. Below this the gains
/// fade towards 1. Empirical: the wavelength here is over six times a head's width.
const TRUSTED_ABOVE_HZ: f64 = 300.0;

/// −60 dB. The minimum phase comes from the logarithm of the gains, which must be finite.
const MIN_GAIN: f64 = 1e-3;

/// Loudness is measured from this bin, 200 Hz, upwards. Below it all directions are nearly alike.
const FIRST_LOUDNESS_BIN: usize = 2;

/// Below this the correction of loudness fades out, so that the bass stays alike in all
/// directions. Empirical.
const LEVELLED_ABOVE_HZ: f64 = 500.0;

pub fn equalise(directions: &mut [EarPair]) {
    remove_diffuse_field_response(directions);
    for ears in directions {
        normalise_loudness(ears);
    }
}

/// Divides out what all directions share: the ear canal, the measuring speaker and its missing
/// bass. Headphones are tuned to supply the ear's part of that.
fn remove_diffuse_field_response(directions: &mut [EarPair]) {
    for bin in 0..BINS {
        let total_power: f64 = directions.iter().map(|ears| mean_power(ears, bin)).sum();
        let diffuse_gain = (total_power / directions.len() as f64).sqrt();
        let depth = (bin_frequency_hz(bin) / TRUSTED_ABOVE_HZ).min(1.0);
        for ear in directions.as_flattened_mut() {
            let relative_gain = (ear.gains[bin] / diffuse_gain).max(MIN_GAIN);
            ear.gains[bin] = relative_gain.powf(depth);
        }
    }
}

/// Scales one direction so that pink noise keeps its power, on average over both ears.
fn normalise_loudness(ears: &mut EarPair) {
    let pink_power = |bin: usize| 1.0 / bin as f64;
    let bins = FIRST_LOUDNESS_BIN..BINS;
    let power_heard: f64 = bins.clone().map(|bin| pink_power(bin) * mean_power(ears, bin)).sum();
    let power_played: f64 = bins.map(pink_power).sum();
    let power_gain = power_heard / power_played;
    for ear in ears {
        for (bin, gain) in ear.gains.iter_mut().enumerate() {
            let depth = (bin_frequency_hz(bin) / LEVELLED_ABOVE_HZ).min(1.0);
            *gain /= power_gain.powf(0.5 * depth);
        }
    }
}

fn mean_power([left, right]: &EarPair, bin: usize) -> f64 {
    0.5 * (left.gains[bin].powi(2) + right.gains[bin].powi(2))
}
