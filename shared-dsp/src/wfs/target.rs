//! The settings of one source, in the form in which its renderer takes them.

use super::array::Array;
use super::course::{Course, Frame};
use super::drive::{VirtualSource, Wavefront};
use super::settings::{MAX_SOURCES, Settings};
use super::staging::Staging;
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
    pub air: f64,
    pub course: Option<Course>,
    /// The course's, with rotation and scale applied.
    pub frame: Frame,
    /// The source whose path it flies.
    pub owner: usize,
}

impl SourceTarget {
    /// The target of every source, whether it plays or not.
    pub fn all(
        settings: &Settings,
        staging: &Staging,
        array: &Array,
    ) -> impl Iterator<Item = Self> {
        let rotation = settings.rotation();
        (0..MAX_SOURCES).map(move |index| {
            let source = settings.source_from_reference(index, array.reference_m(), rotation);
            let owner = settings.owner_of(index);
            let course = staging.motions[owner].course();
            let mut frame = course.map_or_else(Frame::default, |_| staging.motions[owner].frame());
            frame.ahead_m = rotation * frame.ahead_m * settings.scale;
            Self {
                source: VirtualSource {
                    wavefront: source.wavefront,
                    position_m: source.position_m,
                    rolloff_db: settings.rolloff_db,
                    directivity_vector: source.directivity_vector(),
                    spread: staging.spreads[owner],
                    flight_m_per_s: 0.0,
                },
                gain: db_to_gain(source.gain_db),
                send_gain: source.send * settings.room,
                doppler: settings.doppler,
                air: staging.air,
                course,
                frame,
                owner,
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
            spread: 0.0,
            flight_m_per_s: 0.0,
        };
        Self {
            source,
            gain: 1.0,
            send_gain: 0.0,
            doppler: false,
            air: 0.0,
            course: None,
            frame: Frame::default(),
            owner: 0,
        }
    }
}
