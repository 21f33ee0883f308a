//! What the messages to `/adm/lis/` mean. Height, pitch and roll are ignored, and reported as 0.

use rosc::OscType;
use tierce_dsp::wfs::Point;

use super::arguments::{to_floats, to_numbers};
use super::coordinates::{DEFAULT_DMAX_M, clamp_azimuth, clamp_cartesian};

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

/// Sets a property, unless the arguments are not three numbers.
pub(super) fn set(listener: &mut Listener, property: ListenerProperty, arguments: &[OscType]) {
    match (property, to_numbers(arguments).as_deref()) {
        (ListenerProperty::Position, Some(&[x, y, _z])) => {
            listener.position_m = DEFAULT_DMAX_M * Point::new(x, y).map(clamp_cartesian);
        }
        (ListenerProperty::Orientation, Some(&[yaw_degrees, _pitch, _roll])) => {
            listener.facing_degrees = clamp_azimuth(yaw_degrees);
        }
        _ => {}
    }
}

/// The arguments of the reply to a query.
pub(super) fn get(listener: &Listener, property: ListenerProperty) -> Vec<OscType> {
    match property {
        ListenerProperty::Position => {
            let position = listener.position_m / DEFAULT_DMAX_M;
            to_floats(&[position.x, position.y, 0.0])
        }
        ListenerProperty::Orientation => to_floats(&[listener.facing_degrees, 0.0, 0.0]),
    }
}
