//! What can be set beside [`Settings`]: the sources' own motion, their size, the air, and the delivery.

use super::course::Motion;
use super::delivery::Delivery;
use super::settings::{MAX_SOURCES, Settings};

/// By default, every source is a point that stands still, and the air absorbs nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Staging {
    /// Each source's motion. Both sides of a pair have the first.
    pub motions: [Motion; MAX_SOURCES],
    /// Each source's spread, from 0, a point, to 1, all around.
    pub spreads: [f64; MAX_SOURCES],
    /// How much the air absorbs on the way from a point: 1 at 20 °C and 50 % humidity, and up to 2.
    pub air: f64,
    /// What the outputs carry in place of the speakers, unless [`Settings::headphones`] is on.
    pub delivery: Option<Delivery>,
}

impl Staging {
    /// The delivery that is heard with `settings`.
    pub(super) fn delivery_with(&self, settings: &Settings) -> Option<Delivery> {
        self.delivery.filter(|_| !settings.headphones)
    }
}
