//! What is fixed for the life of an engine.

use std::collections::BTreeMap;
use std::ops::Range;

use super::array::Array;
use crate::hrtf::Hrtf;
use crate::reverb::ImpulseResponse;
use crate::warped;

/// The customary crossover of bass management.
const DEFAULT_CROSSOVER_HZ: f64 = 80.0;

/// What an engine is built for.
#[derive(Clone, Debug)]
pub struct Setup {
    /// The speakers.
    pub array: Array,
    /// The channels of the array that go to the first outputs. Only headphones render the others.
    pub channels: Range<usize>,
    /// Where subwoofers take over, if the array has any.
    pub crossover_hz: f64,
    /// The equalisers of the channels that have one.
    pub corrections: BTreeMap<usize, warped::Filter>,
    /// The head-related responses for headphones.
    pub head: Hrtf,
    /// A measured room, in place of the built-in one.
    pub room: Option<ImpulseResponse>,
}

impl Setup {
    /// All of `array`, with the built-in head and room.
    pub fn new(array: Array) -> Self {
        Self {
            channels: 0..array.channels(),
            array,
            crossover_hz: DEFAULT_CROSSOVER_HZ,
            corrections: BTreeMap::new(),
            head: Hrtf::default(),
            room: None,
        }
    }
}
