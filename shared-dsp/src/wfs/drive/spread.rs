//! A source that is wider than a point.
//!
//! With the spread σ, each speaker's feed is a blend of the point's and of a diffuse one:
//!
//! ```text
//! w    = 1 − (1 − σ)²
//! gain = (1 − w)·point's + w·diffuse        each scaled to a power of 1 at the reference
//! lag  = (1 − w)·point's + w·diffuse
//! ```
//!
//! The diffuse gains follow exp(κ·(cos θ − 1)) about the source's direction, and widen with σ until
//! they are even. The diffuse lags are scattered, so that the waves make no focus at the reference.

use std::f64::consts::TAU;

use super::Feed;
use crate::geometry::Point;
use crate::wfs::array::SpeakerGeometry;

/// a and b in κ = a·(1 − σ)/(σ + b). With these the sound is about as wide as an even arc of σ·360°.
const CONCENTRATION: [f64; 2] = [1.0, 0.15];

/// Within about this distance of the reference, a source has no direction to spread about.
const DIRECTION_FADE_M: f64 = 0.3;

/// The diffuse waves reach the reference up to this much apart, which is 1.7 ms: enough to make the
/// treble incoherent, and too little to be heard as an echo. In a small array it is less.
const SCATTER_M: f64 = 0.6;
const SCATTER_RADII: f64 = 0.4;

/// Steps of this fraction of a turn never put neighbours alike.
const GOLDEN_FRACTION: f64 = 0.618_034;

/// w.
pub fn diffuse_share(spread: f64) -> f64 {
    1.0 - (1.0 - spread).powi(2)
}

/// κ.
pub fn concentration(spread: f64) -> f64 {
    CONCENTRATION[0] * (1.0 - spread) / (spread + CONCENTRATION[1])
}

#[derive(Clone, Copy)]
pub struct Spread {
    diffuse_share: f64,
    /// Towards the source; shorter than 1 near the reference.
    heading: Point,
    concentration: f64,
    /// The factors that bring each to that power.
    point_scale: f64,
    diffuse_scale: f64,
}

impl Spread {
    /// `speakers` gives each with its point's feed, and with how many it stands for.
    pub fn new<'a>(
        amount: f64,
        position_m: Point,
        speakers: impl Iterator<Item = (&'a SpeakerGeometry, Feed, f64)>,
    ) -> Self {
        let mut spread = Self {
            diffuse_share: diffuse_share(amount),
            heading: position_m / position_m.norm().hypot(DIRECTION_FADE_M),
            concentration: concentration(amount),
            point_scale: 1.0,
            diffuse_scale: 1.0,
        };
        let mut point_power = f64::MIN_POSITIVE;
        let mut diffuse_power = f64::MIN_POSITIVE;
        for (speaker, feed, count) in speakers {
            point_power += count * (speaker.attenuation * feed.gain).powi(2);
            diffuse_power += count * (speaker.attenuation * spread.diffuse_gain(speaker)).powi(2);
        }
        spread.point_scale = point_power.sqrt().recip();
        spread.diffuse_scale = diffuse_power.sqrt().recip();
        spread
    }

    fn diffuse_gain(&self, speaker: &SpeakerGeometry) -> f64 {
        speaker.weight_m * (self.concentration * (speaker.bearing.dot(&self.heading) - 1.0)).exp()
    }

    /// The feed of the full-range speaker with that `index`, whose feed for a point is `point`.
    pub fn widened(&self, point: Feed, speaker: &SpeakerGeometry, index: usize) -> Feed {
        let scatter_m = SCATTER_M.min(SCATTER_RADII * speaker.radius_m);
        let turns = GOLDEN_FRACTION * (index * index) as f64;
        let diffuse_lag_m = 0.5 * scatter_m * (TAU * turns).sin() - speaker.radius_m;
        let blend = |point: f64, diffuse: f64| point + self.diffuse_share * (diffuse - point);
        Feed {
            gain: blend(
                self.point_scale * point.gain,
                self.diffuse_scale * self.diffuse_gain(speaker),
            ),
            lag_m: blend(point.lag_m, diffuse_lag_m),
        }
    }
}
