//! The settings of one source, in the form in which its renderer takes them.

use super::drive::Wavefront;
use super::settings::{MAX_SOURCES, Settings};
use crate::db_to_gain;
use crate::geometry::Point;

/// The state that a source moves or crossfades to.
#[derive(Clone, Copy, Debug)]
pub struct SourceTarget {
    /// With pairing, rotation and scale applied.
    pub position_m: Point,
    pub wavefront: Wavefront,
    /// directivity · (cos facing, sin facing).
    pub directivity_vector: Point,
    pub gain: f64,
    /// The gain into the room, after `gain`.
    pub send_gain: f64,
    pub rolloff_db: f64,
    pub doppler: bool,
}

impl SourceTarget {
    /// The target of every source, whether it plays or not.
    pub fn all(settings: &Settings) -> impl Iterator<Item = Self> {
        let rotation = settings.rotation();
        (0..MAX_SOURCES).map(move |index| {
            let source = settings.transformed_source_with(index, rotation);
            Self {
                position_m: source.position_m,
                wavefront: source.wavefront,
                directivity_vector: source.directivity_vector(),
                gain: db_to_gain(source.gain_db),
                send_gain: source.send * settings.room,
                rolloff_db: settings.rolloff_db,
                doppler: settings.doppler,
            }
        })
    }

    /// A plane wave of unit gain that comes from `direction`, and does not feed the room.
    pub fn plane_wave(direction: Point) -> Self {
        Self {
            position_m: direction,
            wavefront: Wavefront::Plane,
            directivity_vector: Point::zeros(),
            gain: 1.0,
            send_gain: 0.0,
            rolloff_db: 0.0,
            doppler: false,
        }
    }
}
