//! Halls to test in, and the sound at their seats, from the driving functions alone.

use std::f64::consts::TAU;

use super::{Array, ArrayShape, Drive, Speaker, Wavefront, default_reference_m};
use crate::Complex;
use crate::geometry::{Point, SPEED_OF_SOUND, direction};
use crate::math::log_spaced;

pub const MIDDLE_BAND_HZ: [f64; 2] = [150.0, 400.0];
pub const TREBLE_BAND_HZ: [f64; 2] = [1000.0, 8000.0];

/// One source on an array, with no rolloff.
pub struct Simulation<'a> {
    array: &'a Array,
    pub drive: Drive,
}

impl<'a> Simulation<'a> {
    pub fn new(array: &'a Array, wavefront: Wavefront, position_m: Point) -> Self {
        let mut drive = Drive::new(array);
        drive.aim(array, wavefront, position_m, 0.0);
        Self { array, drive }
    }

    /// The level of pink noise in a band, in the mean of some places.
    pub fn level_db(&self, places_m: &[Point], [low_hz, high_hz]: [f64; 2]) -> f64 {
        /// About 25 Hz apart in the middle band, and 150 Hz in the treble.
        const FREQUENCIES_PER_DECADE: f64 = 40.0;
        let count = (FREQUENCIES_PER_DECADE * (high_hz / low_hz).log10()) as usize;
        let [first_corner_hz, second_corner_hz] = self.drive.prefilter_hz;
        let mut power = 0.0;
        for &place_m in places_m {
            for hz in log_spaced(low_hz, high_hz, count) {
                let mut pressure = Complex::ZERO;
                for (speaker, feed) in self.array.speakers().iter().zip(&self.drive.feeds) {
                    if feed.gain != 0.0 {
                        let (distance_m, attenuation) =
                            self.array.distance_and_attenuation(speaker, place_m);
                        let phase = TAU * hz * (feed.lag_m + distance_m) / SPEED_OF_SOUND;
                        pressure += Complex::from_polar(feed.gain * attenuation, phase);
                    }
                }
                let shelf = (hz / first_corner_hz).hypot(1.0) / (hz / second_corner_hz).hypot(1.0);
                power += shelf * pressure.norm_sqr();
            }
        }
        10.0 * (power / (count * places_m.len()) as f64).log10()
    }
}

/// 21 seats on a spiral, spread evenly over the area from 0.2 to 0.5 m from the reference.
pub fn seats_m(array: &Array) -> impl Iterator<Item = Point> {
    const GOLDEN_ANGLE_RADIANS: f64 = 2.4;
    (0..21).map(|seat| {
        let radius_m = (0.04 + 0.21 * f64::from(seat) / 20.0).sqrt();
        array.reference_m() + radius_m * direction(GOLDEN_ANGLE_RADIANS * f64::from(seat))
    })
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_by(f64::total_cmp);
    sorted[sorted.len() / 2]
}

/// Speakers about `spacing_m` apart along a path of `corners`, each facing to the path's left.
pub fn along_walls(corners: &[[f64; 2]], spacing_m: f64) -> Vec<Speaker> {
    let mut speakers = Vec::new();
    for &[from, to] in corners.array_windows() {
        let wall_m = Point::from(to) - Point::from(from);
        let count = (wall_m.norm() / spacing_m).round();
        for place in 0..count as usize {
            let position_m = Point::from(from) + wall_m * (place as f64 + 0.5) / count;
            let facing = Point::new(-wall_m.y, wall_m.x).normalize();
            speakers.push(Speaker::new(speakers.len(), position_m, facing));
        }
    }
    speakers
}

/// 8 by 6 m, measured from a corner.
pub fn room() -> Vec<Speaker> {
    along_walls(&[[0.0, 0.0], [8.0, 0.0], [8.0, 6.0], [0.0, 6.0], [0.0, 0.0]], 1.0)
}

/// 8 by 8 m less a quarter, measured from the outer corner.
pub fn l_shaped_room() -> Vec<Speaker> {
    let corners = [[0, 0], [8, 0], [8, 4], [4, 4], [4, 8], [0, 8], [0, 0]];
    along_walls(&corners.map(|corner| corner.map(f64::from)), 0.8)
}

/// Three mains on the stage's edge at y = 0, and then a row of six that is 7 m in front of them.
pub fn theatre() -> Vec<Speaker> {
    let mains = along_walls(&[[6.0, 0.0], [-6.0, 0.0]], 4.0);
    let row = along_walls(&[[6.0, -7.0], [-6.0, -7.0]], 2.0);
    let speakers = mains.into_iter().chain(row).enumerate();
    speakers.map(|(channel, speaker)| Speaker { channel, ..speaker }).collect()
}

/// A line of 12 m, with the audience 15 m away at the origin.
pub fn far_line() -> Vec<Speaker> {
    ArrayShape::Line.speakers(48, 15.0, 0.4)
}

/// The array of a layout for which no reference is set.
pub fn array_of(speakers: Vec<Speaker>) -> Array {
    let reference_m = default_reference_m(&speakers);
    Array::with_reference(speakers, reference_m, SPEED_OF_SOUND)
}

pub fn halls() -> Vec<Array> {
    let circle = ArrayShape::Circle.speakers(24, 1.5, 1.0);
    [circle, room(), l_shaped_room(), theatre(), far_line()].map(array_of).into()
}
