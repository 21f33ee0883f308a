//! What the messages to `/adm/lis/` mean.

use rosc::OscType;
use tierce_dsp::wfs::Point;

use super::arguments::{to_floats, to_numbers};
use super::coordinates::{clamp_azimuth, clamp_cartesian};

/// Who listens, as a head tracker tells it.
pub type Listener = tierce_dsp::wfs::Listener;

#[derive(Clone, Copy)]
pub(super) enum ListenerProperty {
    /// x, y and z.
    Position,
    /// Yaw, pitch and roll.
    Orientation,
}

/// Each property, by the last segment of its address.
pub(super) const LISTENER_PROPERTIES: [(&str, ListenerProperty); 2] =
    [("xyz", ListenerProperty::Position), ("ypr", ListenerProperty::Orientation)];

/// What Field's listener has no use for. It is only kept, for queries.
#[derive(Default)]
pub(super) struct UnusedPose {
    z: f64,
    pitch_degrees: f64,
    roll_degrees: f64,
}

/// A listener, as messages see it.
pub(super) struct Head<'a> {
    pub listener: &'a mut Listener,
    pub unused: &'a mut UnusedPose,
    /// The metres at a coordinate of 1.
    pub dmax_m: f64,
}

impl Head<'_> {
    /// Sets a property, unless the arguments are not three numbers.
    pub fn set(&mut self, property: ListenerProperty, arguments: &[OscType]) {
        match (property, to_numbers(arguments).as_deref()) {
            (ListenerProperty::Position, Some(&[x, y, z])) => {
                self.listener.position_m = self.dmax_m * Point::new(x, y).map(clamp_cartesian);
                self.unused.z = clamp_cartesian(z);
            }
            (ListenerProperty::Orientation, Some(&[yaw_degrees, pitch_degrees, roll_degrees])) => {
                self.listener.facing_degrees = clamp_azimuth(yaw_degrees);
                self.unused.pitch_degrees = clamp_azimuth(pitch_degrees);
                self.unused.roll_degrees = clamp_azimuth(roll_degrees);
            }
            _ => {}
        }
    }

    /// The arguments of the reply to a query.
    pub fn get(&self, property: ListenerProperty) -> Vec<OscType> {
        let UnusedPose { z, pitch_degrees, roll_degrees } = *self.unused;
        match property {
            ListenerProperty::Position => {
                let position = (self.listener.position_m / self.dmax_m).map(clamp_cartesian);
                to_floats(&[position.x, position.y, z])
            }
            ListenerProperty::Orientation => {
                to_floats(&[self.listener.facing_degrees, pitch_degrees, roll_degrees])
            }
        }
    }
}
