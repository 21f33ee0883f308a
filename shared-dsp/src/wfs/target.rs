//! The settings of one source, in the form in which its renderer takes them.

use super::array::Array;
use super::drive::{VirtualSource, Wavefront};
use super::settings::{MAX_SOURCES, Settings};
use crate::db_to_gain;
use crate::geometry::Point;

/// The state that a source moves or crossfades to.
#[derive(Clone, Copy, Debug)]
pub struct SourceTarget {
    /// With pairing, rotation and scale applied.
    pub source: VirtualSource,
    pub gain: f64,
    /// The gain into the room, after `gain`.
    pub send_gain: f64,
    pub doppler: bool,
}

impl SourceTarget {
    /// The target of every source, whether it plays or not.
    pub fn all(settings: &Settings, array: &Array) -> impl Iterator<Item = Self> {
        let rotation = settings.rotation();
        (0..MAX_SOURCES).map(move |index| {
            let source = settings.source_from_reference(index, array.reference_m(), rotation);
            Self {
                source: VirtualSource {
                    wavefront: source.wavefront,
                    position_m: source.position_m,
                    rolloff_db: settings.rolloff_db,
                    directivity_vector: source.directivity_vector(),
                },
                gain: db_to_gain(source.gain_db),
                send_gain: source.send * settings.room,
                doppler: settings.doppler,
            }
        })
    }

    /// A plane wave of unit gain that comes from `direction`, and does not feed the room.
    pub fn plane_wave(direction: Point) -> Self {
        let source = VirtualSource {
            wavefront: Wavefront::Plane,
            position_m: direction,
            rolloff_db: 0.0,
            directivity_vector: Point::zeros(),
        };
        Self { source, gain: 1.0, send_gain: 0.0, doppler: false }
    }
}
