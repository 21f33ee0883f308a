//! What can be set beside [`Settings`]: the sources' own motion, their size, and the air.

use super::course::Motion;
use super::settings::MAX_SOURCES;
#[cfg(doc)]
use super::settings::Settings;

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
}
