//! The driving functions: the gain and delay with which each speaker plays a source.

use std::f64::consts::TAU;

use super::{Array, Point, Speaker};
use crate::Complex;
use crate::math::{smooth_step, soft_max};

/// The shape of a source's wave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wavefront {
    /// It spreads from the position. Inside the array, the speakers focus it there.
    Point,
    /// It is flat, and comes from the position's direction.
    Plane,
}

/// How one speaker plays one source.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Feed {
    /// Its gain at 0 Hz.
    pub gain: f64,
    /// Its delay as a distance, after the moment at which the wave passes the origin.
    pub lag_m: f64,
}

/// How the array plays one source.
#[derive(Clone, Debug)]
pub struct Drive {
    /// One for each speaker.
    pub feeds: Vec<Feed>,
    /// The prefilter rises by 3 dB an octave from the first of these frequencies to the second.
    pub prefilter_hz: [f64; 2],
}

impl Drive {
    /// A silent drive with room for `array`.
    pub fn new(array: &Array) -> Self {
        Self { feeds: vec![Feed::default(); array.speakers().len()], prefilter_hz: [1.0; 2] }
    }

    /// Drives a source so that its level at the origin is 1, less `rolloff_db` for each doubling of
    /// a point's distance beyond the array. It does not allocate.
    pub fn aim(&mut self, array: &Array, wavefront: Wavefront, position_m: Point, rolloff_db: f64) {
        for (feed, speaker) in self.feeds.iter_mut().zip(array.speakers()) {
            *feed = match wavefront {
                Wavefront::Point => point(array, speaker, position_m),
                Wavefront::Plane => plane(speaker, position_m),
            };
        }
        let total: f64 = self.feeds.iter().map(|feed| feed.gain).sum();
        self.feeds.iter_mut().for_each(|feed| feed.gain /= total.max(1e-30));
        self.prefilter_hz = self.flattening_shelf_hz(array);
        if wavefront == Wavefront::Point {
            let gain = (position_m.norm() / array.radius_m)
                .max(1.0)
                .powf(-rolloff_db / crate::gain_to_db(2.0));
            self.feeds.iter_mut().for_each(|feed| feed.gain *= gain);
        }
    }

    /// The corners that make the response at the origin flat.
    ///
    /// Theory's √(jk) undoes the sum over an endless, continuous array. A real one adds in phase in
    /// the bass and only in power in the treble, so the prefilter must level off at both ends. The
    /// treble's power fixes the ratio of the corners, and the power in between fixes their place.
    fn flattening_shelf_hz(&self, array: &Array) -> [f64; 2] {
        let active = || self.feeds.iter().filter(|feed| feed.gain > 0.0);
        let mean_m: f64 = active().map(|feed| feed.gain * feed.lag_m).sum();
        let spread_m =
            active().map(|feed| feed.gain * (feed.lag_m - mean_m).powi(2)).sum::<f64>().sqrt();
        let middle_hz = 1.0 / soft_max(1.0 / 262.0, spread_m / (0.35 * array.speed_m_per_s));

        let (mut sums, mut treble) = ([Complex::default(); 4], 0.0);
        for feed in active() {
            // Four frequencies about the middle one: 3 to 6 times a common step.
            let turn = Complex::cis(TAU * middle_hz / 4.3 * feed.lag_m / array.speed_m_per_s);
            let mut wave = feed.gain * turn * turn;
            for sum in &mut sums {
                wave *= turn;
                *sum += wave;
            }
            // Speakers whose waves arrive within about a centimetre still add in phase.
            let coherent = |other: &Feed| {
                other.gain / (1.0 + ((feed.lag_m - other.lag_m) * (1.0 / 0.012)).powi(2))
            };
            treble += feed.gain * active().map(coherent).sum::<f64>();
        }
        let treble = (treble * (0.8 + 0.2 * treble)).max(1e-3);
        let lift = (sums.iter().map(Complex::norm_sqr).sum::<f64>() / 4.0).max(1e-6).powi(-2);
        let low_hz = middle_hz
            / ((lift - 1.0).max(0.0) / (1.0 - lift * treble * treble).max(0.15) + 1e-3).sqrt();
        [low_hz, low_hz / treble]
    }
}

/// Salvador's eq. 3 with the distance correction √(r/(r + s)), and its time reverse for a focus.
///
/// Both are singular on the array, so within about half a spacing of it they are floored and
/// blended, and the delay passes smoothly from +s to −s.
fn point(array: &Array, speaker: &Speaker, position_m: Point) -> Feed {
    let (radius_m, distance_m) = (array.radius_m, position_m.norm());
    let depth = (distance_m - radius_m) / (0.6 * array.spacing_m);
    let (outside, floor_m) =
        (smooth_step(0.5 + 0.5 * depth), 0.6 * array.spacing_m * (1.0 - smooth_step(depth.abs())));
    let travel = speaker.position_m - position_m;
    let (behind_m, path_m) =
        (travel.dot(&speaker.facing), (travel.norm_squared() + floor_m * floor_m).sqrt());

    let diverging =
        (floor_m + behind_m).max(0.0) / path_m * (radius_m / ((radius_m + path_m) * path_m)).sqrt();
    // A focus uses the speakers behind it as seen from the origin, and all of them at the origin.
    let aimed = distance_m / (distance_m * distance_m + (0.15 * radius_m).powi(2));
    let window = smooth_step(1.0 + aimed * (2.0 * travel.dot(&position_m) / path_m - distance_m));
    let converging = window * (floor_m - behind_m).max(0.0) / path_m
        * ((distance_m + path_m) / (path_m * (distance_m + radius_m))).sqrt();
    Feed {
        gain: outside * diverging + (1.0 - outside) * converging,
        lag_m: (2.0 * outside - 1.0) * path_m - distance_m,
    }
}

/// Salvador's eq. 1. Within 30 cm of the origin the direction fades, so that it never flips.
fn plane(speaker: &Speaker, position_m: Point) -> Feed {
    let certainty = smooth_step(position_m.norm() / 0.3);
    let heading = -certainty * position_m / position_m.norm().max(1e-9);
    Feed {
        gain: (heading.dot(&speaker.facing) + 1.0 - certainty).max(0.0),
        lag_m: heading.dot(&speaker.position_m),
    }
}
