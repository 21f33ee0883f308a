//! What a head does to a wave from each direction of the horizontal plane.
//!
//! The way to an ear is a delay and a minimum-phase filter. Kept apart, both can be interpolated
//! between directions without comb filtering.

mod basis;
mod model;

use std::f64::consts::TAU;

use crate::spectrum::{forward, inverse, minimum_phase, smoothed_power};
pub(crate) use basis::{Basis, FILTERS, Weights};

/// A head is tabulated every 5°, counter-clockwise from the front.
const DIRECTIONS: usize = 72;

/// Its gains are tabulated at multiples of this frequency, up to 20 kHz.
const STEP_HZ: f64 = 100.0;
const BINS: usize = 201;

/// No ear hears a wave this much before or after the centre of the head would.
pub(crate) const MAX_DELAY_S: f64 = 0.0007;

/// The way from one direction to one ear.
#[derive(Clone, Debug)]
struct Way {
    delay_s: f64,
    gains: [f64; BINS],
}

/// The impulse responses from one direction.
#[derive(Clone, Debug)]
pub struct Measurement {
    /// Counter-clockwise from the front.
    pub azimuth_degrees: f64,
    /// At the left ear and the right.
    pub responses: [Vec<f32>; 2],
    /// Delays that were taken out of them.
    pub delays_s: [f64; 2],
}

/// A listener's head. The default is a model of an average one.
#[derive(Clone, Debug)]
pub struct Hrtf {
    /// For each direction, the left ear and the right.
    ways: Vec<[Way; 2]>,
}

impl Default for Hrtf {
    fn default() -> Self {
        Self::equalised(|azimuth| [model::left_ear(azimuth), model::left_ear(-azimuth)])
    }
}

impl Hrtf {
    /// A head from measurements around it. With none it is the default.
    pub fn measured(sample_rate_hz: f64, measurements: &[Measurement]) -> Self {
        let mut ring: Vec<(f64, [Way; 2])> = measurements
            .iter()
            .map(|Measurement { azimuth_degrees, responses, delays_s }| {
                let ears = [0, 1].map(|ear| split(&responses[ear], sample_rate_hz, delays_s[ear]));
                (azimuth_degrees.to_radians().rem_euclid(TAU), ears)
            })
            .collect();
        if ring.is_empty() {
            return Self::default();
        }
        ring.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mean_s = ring.iter().flat_map(|(_, ears)| ears).map(|way| way.delay_s).sum::<f64>()
            / (2 * ring.len()) as f64;
        Self::equalised(|azimuth| {
            let next = ring.partition_point(|entry| entry.0 <= azimuth);
            let [from, to] = [next + ring.len() - 1, next].map(|index| &ring[index % ring.len()]);
            let part = (azimuth - from.0).rem_euclid(TAU) / (to.0 - from.0).rem_euclid(TAU);
            let between = |from: f64, to: f64| from + part.min(1.0) * (to - from);
            [0, 1].map(|ear| (&from.1[ear], &to.1[ear])).map(|(from, to)| Way {
                delay_s: (between(from.delay_s, to.delay_s) - mean_s)
                    .clamp(-MAX_DELAY_S, MAX_DELAY_S),
                gains: std::array::from_fn(|bin| between(from.gains[bin], to.gains[bin])),
            })
        })
    }

    /// Takes out what all directions share: the ear canal, the measuring speaker and its missing
    /// bass. Headphones are tuned to supply that part. Then evens the loudness of the directions.
    fn equalised(ears_at: impl Fn(f64) -> [Way; 2]) -> Self {
        let mut ways: Vec<[Way; 2]> =
            (0..DIRECTIONS).map(|index| ears_at(TAU * index as f64 / DIRECTIONS as f64)).collect();
        let power = |ears: &[Way; 2], bin: usize| {
            0.5 * (ears[0].gains[bin].powi(2) + ears[1].gains[bin].powi(2))
        };
        for bin in 0..BINS {
            let shared = ways.iter().map(|ears| power(ears, bin)).sum::<f64>() / DIRECTIONS as f64;
            // A head hardly shadows the bass, so there a measurement holds mostly noise.
            let trust = (bin as f64 * STEP_HZ / 300.0).min(1.0);
            for way in ways.as_flattened_mut() {
                way.gains[bin] = (way.gains[bin] / shared.sqrt()).max(1e-3).powf(trust);
            }
        }
        for ears in &mut ways {
            let pink = |bin: usize| 1.0 / bin as f64;
            let loudness = (2..BINS).map(|bin| pink(bin) * power(ears, bin)).sum::<f64>()
                / (2..BINS).map(pink).sum::<f64>();
            for way in ears {
                for (bin, gain) in way.gains.iter_mut().enumerate() {
                    *gain /= loudness.powf(0.5 * (bin as f64 * STEP_HZ / 500.0).min(1.0));
                }
            }
        }
        Self { ways }
    }
}

/// The gains of a response, and how much later it comes than the minimum-phase one with those gains.
fn split(response: &[f32], sample_rate_hz: f64, extra_delay_s: f64) -> Way {
    const FINE: usize = 8;
    let length = (2 * response.len()).max(1024).next_power_of_two();
    let (bins, bin_hz) = (forward(response, length), sample_rate_hz / length as f64);
    let earliest = minimum_phase(bins.iter().map(|bin| bin.norm()));
    // Ears compare times in the lower part of the spectrum.
    let mut excess = vec![Default::default(); FINE * length / 2 + 1];
    for (index, (bin, earliest)) in bins.iter().zip(earliest).enumerate() {
        if (200.0..3000.0).contains(&(index as f64 * bin_hz)) {
            excess[index] = bin / earliest;
        }
    }
    let correlation = inverse(excess);
    let peak = (0..correlation.len() / 2)
        .max_by(|&a, &b| correlation[a].abs().total_cmp(&correlation[b].abs()))
        .unwrap_or(0);
    let power = smoothed_power(&bins, 1.0 / 12.0);
    Way {
        delay_s: extra_delay_s + peak as f64 / (FINE as f64 * sample_rate_hz),
        gains: std::array::from_fn(|bin| {
            power((bin as f64 * STEP_HZ).min(0.45 * sample_rate_hz) / bin_hz).sqrt()
        }),
    }
}
