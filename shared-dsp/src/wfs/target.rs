//! The settings of one source, in the form in which its renderer takes them.

use nalgebra::Rotation2;

use super::array::Array;
use super::course::{Course, Frame};
use super::delivery::Delivery;
use super::drive::{VirtualSource, Wavefront};
use super::settings::{Listener, MAX_DISTANCE_M, MAX_SOURCES, Settings};
use super::staging::Staging;
use crate::db_to_gain;
use crate::geometry::{Point, direction};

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
    /// None for the array.
    pub delivery: Option<Delivery>,
    /// Where the head looks that hears it directly; otherwise to the front.
    pub gaze: Point,
}

impl SourceTarget {
    /// The target of every source, whether it plays or not.
    pub fn all(
        settings: &Settings,
        staging: &Staging,
        array: &Array,
    ) -> impl Iterator<Item = Self> {
        let rotation = settings.rotation();
        let delivery = staging.delivery_with(settings);
        (0..MAX_SOURCES).map(move |index| {
            let source = settings.source_from_reference(index, array.reference_m(), rotation);
            let owner = settings.owner_of(index);
            let course = staging.motions[owner].course();
            let mut frame = course.map_or_else(Frame::default, |_| staging.motions[owner].frame());
            frame.ahead_m = rotation * frame.ahead_m * settings.scale;
            let target = Self {
                source: VirtualSource {
                    wavefront: source.wavefront,
                    position_m: source.position_m,
                    rolloff_db: settings.rolloff_db,
                    directivity_vector: source.directivity_vector(),
                    spread: staging.spreads[owner],
                    flight_m_per_s: 0.0,
                    speed_m_per_s: 0.0,
                },
                gain: db_to_gain(source.gain_db),
                send_gain: source.send * settings.room,
                doppler: settings.doppler,
                air: staging.air,
                course,
                frame,
                owner,
                delivery,
                gaze: Point::y(),
            };
            if delivery == Some(Delivery::Binaural) {
                target.heard_by(settings.listener, array.reference_m())
            } else {
                target
            }
        })
    }

    /// The same with a point's position, and its facing, measured from the `listener`.
    fn heard_by(mut self, listener: Listener, reference_m: Point) -> Self {
        self.gaze = direction(listener.facing_degrees.to_radians());
        let source = &mut self.source;
        if source.wavefront == Wavefront::Point {
            let from_listener_m = source.position_m - (listener.position_m - reference_m);
            let turn = Rotation2::rotation_between(&from_listener_m, &source.position_m);
            source.directivity_vector = turn * source.directivity_vector;
            source.position_m = from_listener_m.cap_magnitude(MAX_DISTANCE_M);
        }
        self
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
            speed_m_per_s: 0.0,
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
            delivery: None,
            gaze: Point::y(),
        }
    }
}
