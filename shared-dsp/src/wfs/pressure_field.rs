//! The pressure in the room, for a picture.

use std::f64::consts::TAU;

use super::array::{Array, MIN_SPEAKER_DISTANCE_M};
use super::drive::{Drive, VirtualSource};
use super::settings::Source;
use crate::geometry::Point;
use crate::simd::dispatch;
use crate::{Complex, simd};

/// What the full-range speakers make of a source that plays a steady tone, with no rolloff, at the
/// moment when a crest should pass the reference.
///
/// It is the sum over speakers of a·cos(φ − 2πr/λ)/r, where r is the distance to the speaker.
pub struct PressureField {
    speakers: Vec<Monopole>,
    /// 1/λ.
    cycles_per_m: f32,
}

/// A speaker that sounds.
#[derive(Clone, Copy)]
struct Monopole {
    x_m: f32,
    y_m: f32,
    amplitude_at_1_m: f32,
    phase_cycles: f32,
}

impl PressureField {
    /// The wave at a frequency, from the driving function that the engine uses.
    pub fn new(array: &Array, source: &Source, frequency_hz: f64) -> Self {
        Self::with_spread(array, source, 0.0, frequency_hz)
    }

    /// The same for a source with a `spread` from 0 to 1.
    pub fn with_spread(array: &Array, source: &Source, spread: f64, frequency_hz: f64) -> Self {
        let mut drive = Drive::new(array);
        let virtual_source = VirtualSource {
            wavefront: source.wavefront,
            position_m: source.position_m - array.reference_m(),
            rolloff_db: 0.0,
            directivity_vector: source.directivity_vector(),
            spread,
            flight_m_per_s: 0.0,
            speed_m_per_s: 0.0,
        };
        drive.aim_all(array, &virtual_source);
        let [numerator, denominator] =
            drive.prefilter_hz.map(|corner_hz| Complex::new(1.0, frequency_hz / corner_hz));
        let (prefilter_gain, prefilter_radians) = (numerator / denominator).sqrt().to_polar();

        let cycles_per_m = frequency_hz / array.speed_m_per_s;
        let mut speakers = Vec::new();
        for (speaker, feed) in array.speakers().iter().zip(&drive.feeds) {
            if feed.gain != 0.0 && !speaker.subwoofer {
                speakers.push(Monopole {
                    x_m: speaker.position_m.x as f32,
                    y_m: speaker.position_m.y as f32,
                    amplitude_at_1_m: (prefilter_gain * feed.gain * array.mean_radius_m) as f32,
                    phase_cycles: (prefilter_radians / TAU - cycles_per_m * feed.lag_m) as f32,
                });
            }
        }
        Self { speakers, cycles_per_m: cycles_per_m as f32 }
    }

    /// How many speakers sound. The cost of a point grows with that.
    pub fn speakers(&self) -> usize {
        self.speakers.len()
    }

    /// The pressure at `count` points, `step_m` apart, from `first_m` to the right.
    pub fn row(&self, first_m: Point, step_m: f64, count: usize) -> Vec<f32> {
        let xs_m: Vec<f32> = (0..count).map(|n| (first_m.x + step_m * n as f64) as f32).collect();
        let mut pressures = vec![0.0; count];
        // The dispatch lets the compiler vectorise the loop with the processor's best instructions.
        dispatch!(simd::level(), _simd => for &speaker in &self.speakers {
            self.add_speaker(speaker, &xs_m, first_m.y as f32, &mut pressures);
        });
        pressures
    }

    #[inline(always)]
    fn add_speaker(&self, speaker: Monopole, xs_m: &[f32], y_m: f32, pressures: &mut [f32]) {
        let y_squared_m2 = (y_m - speaker.y_m).powi(2);
        for (pressure, x_m) in pressures.iter_mut().zip(xs_m) {
            let distance_m = ((x_m - speaker.x_m).powi(2) + y_squared_m2).sqrt();
            let wave = cosine(speaker.phase_cycles - self.cycles_per_m * distance_m);
            let floored_distance_m = distance_m.max(MIN_SPEAKER_DISTANCE_M as f32);
            *pressure += speaker.amplitude_at_1_m * wave / floored_distance_m;
        }
    }
}

/// cos(2π·cycles) within 0.1 %: the Taylor series of sin x up to x⁷, where x is a quarter cycle
/// less the distance to the nearest whole cycle.
#[inline(always)]
fn cosine(cycles: f32) -> f32 {
    let x = TAU as f32 * (0.25 - (cycles - cycles.round_ties_even()).abs());
    x * (1.0 - x * x / 6.0 * (1.0 - x * x / 20.0 * (1.0 - x * x / 42.0)))
}
