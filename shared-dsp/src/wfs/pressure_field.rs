//! The pressure in the room, for a picture.

use std::f64::consts::TAU;

use fearless_simd::dispatch;

use super::{Array, Drive, Point, Source, Wavefront};
use crate::{Complex, simd};

/// What the full-range speakers make of a source that plays a steady tone, with no rolloff, at the
/// moment when a crest should pass the origin.
pub struct PressureField {
    /// Each sounding speaker's x and y, its amplitude at 1 m, and its phase in cycles.
    speakers: Vec<[f32; 4]>,
    cycles_per_m: f32,
}

impl PressureField {
    /// The wave at a frequency, from the drive that the engine uses.
    pub fn new(array: &Array, source: &Source, frequency_hz: f64) -> Self {
        let (mut drive, cycles_per_m) = (Drive::new(array), frequency_hz / array.speed_m_per_s);
        drive.aim(array, source.wavefront, source.position_m, 0.0);
        if source.wavefront == Wavefront::Point {
            drive.direct(array, 0..array.speakers().len(), source.position_m, source.beam());
        }
        let [low, high] =
            drive.prefilter_hz.map(|corner_hz| Complex::new(1.0, frequency_hz / corner_hz));
        let (gain, phase) = (low / high).sqrt().to_polar();
        let sounding = array
            .speakers()
            .iter()
            .zip(&drive.feeds)
            .filter(|(speaker, feed)| feed.gain != 0.0 && !speaker.subwoofer);
        let speakers = sounding.map(|(speaker, feed)| {
            let (amplitude, cycles) =
                (gain * feed.gain * array.mean_radius_m, phase / TAU - cycles_per_m * feed.lag_m);
            [speaker.position_m.x, speaker.position_m.y, amplitude, cycles]
                .map(|value| value as f32)
        });
        Self { speakers: speakers.collect(), cycles_per_m: cycles_per_m as f32 }
    }

    /// How many speakers sound. The cost of a point grows with that.
    pub fn speakers(&self) -> usize {
        self.speakers.len()
    }

    /// The pressure at `count` points, `step_m` apart, from `first_m` to the right.
    pub fn row(&self, first_m: Point, step_m: f64, count: usize) -> Vec<f32> {
        let xs: Vec<f32> = (0..count).map(|n| (first_m.x + step_m * n as f64) as f32).collect();
        let mut pressures = vec![0.0; count];
        dispatch!(simd::level(), _simd => for &[x, y, amplitude, cycles] in &self.speakers {
            let across = (first_m.y as f32 - y).powi(2);
            for (pressure, along) in pressures.iter_mut().zip(&xs) {
                let distance_m = ((along - x).powi(2) + across).sqrt();
                *pressure += amplitude * cosine(cycles - self.cycles_per_m * distance_m) / distance_m.max(0.05);
            }
        });
        pressures
    }
}

/// Within 0.1 %, from the series of the sine of the distance to a quarter cycle.
#[inline(always)]
fn cosine(cycles: f32) -> f32 {
    let x = TAU as f32 * (0.25 - (cycles - cycles.round_ties_even()).abs());
    x * (1.0 - x * x / 6.0 * (1.0 - x * x / 20.0 * (1.0 - x * x / 42.0)))
}
