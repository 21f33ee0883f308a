//! Both ears' responses to evenly spaced directions.

use std::f64::consts::TAU;
use std::sync::{Arc, LazyLock};

use super::equalise::equalise;
use super::measurement::{MeasuredHead, Measurement};
use super::model;
use super::response::EarPair;

/// A head is tabulated every 5°, counter-clockwise from the front.
pub const DIRECTIONS: usize = 72;

/// A listener's head-related transfer functions. The default is a model of an average head.
#[derive(Clone, Debug)]
pub struct Hrtf {
    /// One for each of the [`DIRECTIONS`].
    pub(super) responses: Arc<[EarPair]>,
}

impl Default for Hrtf {
    fn default() -> Self {
        static MODEL: LazyLock<Hrtf> = LazyLock::new(|| Hrtf::tabulate(model::both_ears));
        MODEL.clone()
    }
}

impl Hrtf {
    /// A head from measurements around it. With none it is the default.
    pub fn measured(sample_rate_hz: f64, measurements: &[Measurement]) -> Self {
        if measurements.is_empty() {
            return Self::default();
        }
        let head = MeasuredHead::new(sample_rate_hz, measurements);
        Self::tabulate(|azimuth_radians| head.both_ears(azimuth_radians))
    }

    /// Samples a function of the azimuth in radians, and equalises the result.
    fn tabulate(both_ears: impl Fn(f64) -> EarPair) -> Self {
        let mut responses: Vec<EarPair> = (0..DIRECTIONS)
            .map(|direction| both_ears(TAU * direction as f64 / DIRECTIONS as f64))
            .collect();
        equalise(&mut responses);
        Self { responses: responses.into() }
    }
}
