//! The speakers.

use std::f64::consts::TAU;

use super::Point;

/// One speaker.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speaker {
    /// Where it stands.
    pub position_m: Point,
    /// The unit vector along which it plays.
    pub facing: Point,
}

/// Speakers in channel order, and the air between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    speakers: Vec<Speaker>,
    pub(super) radius_m: f64,
    pub(super) spacing_m: f64,
    pub(super) speed_m_per_s: f64,
}

impl Array {
    /// A circle about the origin, with the first speaker straight ahead and the rest counter-clockwise.
    pub fn circle(count: usize, radius_m: f64) -> Self {
        let speaker = |n: usize| {
            let (sine, cosine) = (TAU * n as f64 / count as f64).sin_cos();
            let facing = Point::new(sine, -cosine);
            Speaker { position_m: -radius_m * facing, facing }
        };
        Self {
            speakers: (0..count).map(speaker).collect(),
            radius_m,
            spacing_m: TAU * radius_m / count as f64,
            speed_m_per_s: 343.0,
        }
    }

    /// The speakers.
    pub fn speakers(&self) -> &[Speaker] {
        &self.speakers
    }

    /// The frequency c/2Δx, below which no direction of wave is aliased.
    pub fn aliasing_hz(&self) -> f64 {
        0.5 * self.speed_m_per_s / self.spacing_m
    }
}
