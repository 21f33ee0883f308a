//! What the messages to `/adm/obj/n/` mean.

use std::ops::RangeInclusive;

use rosc::OscType;
use tierce_dsp::wfs::Point;

use super::arguments::{to_floats, to_label, to_numbers};
use super::coordinates::CartesianAxis::{self, X, Y, Z};
use super::coordinates::PolarAxis::{self, Azimuth, Distance, Elevation};
use super::coordinates::{Cartesian, DEFAULT_DMAX_M, Polar};

pub(super) const DMAX_RANGE_M: RangeInclusive<f64> = 0.01..=1000.0;

/// `mute` is 0 or 1, but may come as any number, which counts as the nearer of them.
const MUTE_THRESHOLD: f64 = 0.5;

/// Positions are rounded to a micrometre, so that a round number survives the trigonometry.
const MICROMETRES_PER_M: f64 = 1e6;

#[derive(Clone, Copy)]
pub(super) enum ObjectProperty {
    /// These coordinates of the position, with one argument for each.
    Polar(&'static [PolarAxis]),
    Cartesian(&'static [CartesianAxis]),
    Width,
    Gain,
    Mute,
    Dref,
    Dmax,
    Name,
}

/// Each property, by the last segment of its address. A wildcard sets them in this order.
pub(super) const OBJECT_PROPERTIES: [(&str, ObjectProperty); 15] = [
    ("azim", ObjectProperty::Polar(&[Azimuth])),
    ("elev", ObjectProperty::Polar(&[Elevation])),
    ("dist", ObjectProperty::Polar(&[Distance])),
    ("aed", ObjectProperty::Polar(&[Azimuth, Elevation, Distance])),
    ("x", ObjectProperty::Cartesian(&[X])),
    ("y", ObjectProperty::Cartesian(&[Y])),
    ("z", ObjectProperty::Cartesian(&[Z])),
    ("xy", ObjectProperty::Cartesian(&[X, Y])),
    ("xyz", ObjectProperty::Cartesian(&[X, Y, Z])),
    ("w", ObjectProperty::Width),
    ("dref", ObjectProperty::Dref),
    ("gain", ObjectProperty::Gain),
    ("mute", ObjectProperty::Mute),
    ("dmax", ObjectProperty::Dmax),
    ("name", ObjectProperty::Name),
];

/// One source.
#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    /// Where it is, seen from above.
    pub position_m: Point,
    /// Its gain, as a factor.
    pub gain: f64,
    /// Whether it is silenced.
    pub muted: bool,
    /// What the sender calls it.
    pub name: String,
    /// From 0 for a point to 1 for all around.
    width: f64,
    /// It is only remembered.
    dref: f64,
    /// The metres at a distance of 1.
    pub(super) dmax_m: f64,
    /// The position that messages last gave it. Unlike `position_m`, this keeps its height, and
    /// keeps its direction while it is at the origin.
    received_position: Option<Polar>,
}

impl Default for Object {
    fn default() -> Self {
        Self {
            position_m: Point::zeros(),
            gain: 1.0,
            muted: false,
            name: String::new(),
            width: 0.0,
            dref: 1.0,
            dmax_m: DEFAULT_DMAX_M,
            received_position: None,
        }
    }
}

impl Object {
    /// Its horizontal extent, from 0 for a point to 1 for all around.
    pub fn width(&self) -> f64 {
        self.width
    }

    /// Sets that by other means than a message.
    pub fn set_width(&mut self, width: f64) {
        self.width = width.clamp(0.0, 1.0);
    }

    /// Moves it by other means than a message, and so forgets the position that messages gave it.
    pub fn move_to(&mut self, position_m: Point) {
        self.position_m = position_m;
        self.received_position = None;
    }

    /// Sets a property, unless the arguments are of the wrong number or kind.
    pub(super) fn set(&mut self, property: ObjectProperty, arguments: &[OscType]) {
        let numbers = to_numbers(arguments).unwrap_or_default();
        match (property, numbers.as_slice()) {
            (ObjectProperty::Polar(axes), values) if values.len() == axes.len() => {
                let mut position = self.polar_position();
                for (&axis, &value) in axes.iter().zip(values) {
                    position.set_clamped(axis, value);
                }
                self.received_position = Some(position);
            }
            (ObjectProperty::Cartesian(axes), values) if values.len() == axes.len() => {
                let mut position = self.cartesian_position();
                for (&axis, &value) in axes.iter().zip(values) {
                    position.set_clamped(axis, value);
                }
                self.received_position = Some(position.to_polar());
            }
            (ObjectProperty::Width, &[width]) => self.set_width(width),
            (ObjectProperty::Dref, &[dref]) => self.dref = dref.clamp(0.0, 1.0),
            (ObjectProperty::Gain, &[gain]) => self.gain = gain.max(0.0),
            (ObjectProperty::Mute, &[mute]) => self.muted = mute >= MUTE_THRESHOLD,
            (ObjectProperty::Dmax, &[dmax_m]) => {
                self.dmax_m = dmax_m.clamp(*DMAX_RANGE_M.start(), *DMAX_RANGE_M.end());
            }
            (ObjectProperty::Name, _) if let Some(name) = to_label(arguments) => self.name = name,
            _ => {}
        }
        self.update_position_m();
    }

    /// The arguments of the reply to a query, which are in range even if the object is farther out.
    pub(super) fn get(&self, property: ObjectProperty) -> Vec<OscType> {
        match property {
            ObjectProperty::Polar(axes) => {
                let position = self.polar_position();
                let values: Vec<f64> =
                    axes.iter().map(|&axis| position.get_clamped(axis)).collect();
                to_floats(&values)
            }
            ObjectProperty::Cartesian(axes) => {
                let position = self.cartesian_position();
                let values: Vec<f64> =
                    axes.iter().map(|&axis| position.get_clamped(axis)).collect();
                to_floats(&values)
            }
            ObjectProperty::Width => to_floats(&[self.width]),
            ObjectProperty::Dref => to_floats(&[self.dref]),
            ObjectProperty::Gain => to_floats(&[self.gain]),
            ObjectProperty::Mute => vec![OscType::Int(self.muted.into())],
            ObjectProperty::Dmax => to_floats(&[self.dmax_m]),
            ObjectProperty::Name => vec![OscType::String(self.name.clone())],
        }
    }

    fn polar_position(&self) -> Polar {
        self.received_position.unwrap_or_else(|| self.cartesian_position().to_polar())
    }

    fn cartesian_position(&self) -> Cartesian {
        if let Some(received) = self.received_position {
            return received.to_cartesian();
        }
        let position = self.position_m / self.dmax_m;
        Cartesian { x: position.x, y: position.y, z: 0.0 }
    }

    /// Scales the received position to metres, and drops its height.
    fn update_position_m(&mut self) {
        let Some(received) = self.received_position else { return };
        let Cartesian { x, y, .. } = received.to_cartesian();
        let position_um = MICROMETRES_PER_M * self.dmax_m * Point::new(x, y);
        self.position_m = position_um.map(f64::round) / MICROMETRES_PER_M;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A property's name, and the arguments.
    type Message<'a> = (&'a str, &'a [f64]);

    fn property(name: &str) -> ObjectProperty {
        let entry = OBJECT_PROPERTIES.into_iter().find(|(known, _)| *known == name);
        let (_, property) = entry.unwrap();
        property
    }

    fn object_after(messages: &[Message]) -> Object {
        let mut object = Object::default();
        for (name, values) in messages {
            object.set(property(name), &to_floats(values));
        }
        object
    }

    #[test]
    fn positions_follow_the_standards_axes() {
        let cases: [(&[Message], _); 7] = [
            (&[("aed", &[90.0, 0.0, 0.5])], [-5.0, 0.0]),
            (&[("aed", &[0.0, 60.0, 1.0])], [0.0, 5.0]),
            (&[("xy", &[7.0, -0.25])], [10.0, -2.5]),
            (&[("azim", &[-90.0]), ("dist", &[0.0]), ("dist", &[0.25])], [2.5, 0.0]),
            (&[("x", &[0.5]), ("y", &[1.0]), ("dmax", &[4.0])], [2.0, 4.0]),
            (&[("dmax", &[4.0]), ("xyz", &[0.5, 1.0, 0.5])], [2.0, 4.0]),
            (&[("x", &[0.5]), ("x", &[f64::NAN]), ("xy", &[0.1]), ("x", &[0.1, 0.2])], [5.0, 0.0]),
        ];
        for (messages, [x_m, y_m]) in cases {
            let error_m = object_after(messages).position_m - Point::new(x_m, y_m);
            assert!(error_m.norm() < 1e-9, "{messages:?}");
        }
        let front_left = object_after(&[("xy", &[-0.5, 0.5])]);
        assert_eq!(front_left.get(property("azim")), to_floats(&[45.0]));
    }
}
