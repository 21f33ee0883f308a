//! One speaker of an array.

use crate::geometry::Point;

/// The most output channels of an array.
pub const MAX_SPEAKERS: usize = 1024;

/// One speaker.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speaker {
    /// Its output channel, from 0.
    pub channel: usize,
    /// Where it stands.
    pub position_m: Point,
    /// The unit vector along which it plays.
    pub facing: Point,
    /// Whether it plays only what lies below the crossover.
    pub subwoofer: bool,
    /// A trim of its level.
    pub gain_db: f64,
    /// A trim of its timing; not negative.
    pub delay_s: f64,
    /// The length of array that it stands for; `None` to take that from its neighbours.
    pub length_m: Option<f64>,
}

impl Speaker {
    /// A full-range speaker with no trims.
    pub fn new(channel: usize, position_m: Point, facing: Point) -> Self {
        Self {
            channel,
            position_m,
            facing,
            subwoofer: false,
            gain_db: 0.0,
            delay_s: 0.0,
            length_m: None,
        }
    }
}
