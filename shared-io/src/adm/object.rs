//! What the messages mean.

use std::ops::RangeInclusive;

use rosc::OscType;
use tierce_dsp::wfs::Point;

pub const REACHES_M: RangeInclusive<f64> = 0.01..=1000.0;

/// The metres at a distance of 1, until `dmax` says otherwise: the range of a source's X and Y.
const REACH_M: f64 = 10.0;

const LONGEST_NAME: usize = 128;

pub const OBJECT_PROPERTIES: [&str; 13] =
    ["azim", "elev", "dist", "aed", "x", "y", "z", "xy", "xyz", "gain", "mute", "dmax", "name"];
pub const LISTENER_PROPERTIES: [&str; 2] = ["xyz", "ypr"];

/// What the messages act on. It is called on the network's thread.
pub trait OscTarget: Send + Sync {
    /// How many objects it has, and how many of those play now.
    fn counts(&self) -> [usize; 2];

    /// Lets `visit` read and change an object, counted from 0.
    fn with_object(&self, index: usize, visit: &mut dyn FnMut(&mut Object));

    /// Lets `visit` read and change the listener.
    fn with_listener(&self, visit: &mut dyn FnMut(&mut Listener));
}

/// Who listens, as a head tracker tells it.
pub type Listener = tierce_dsp::wfs::Listener;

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
    pub(super) reach_m: f64,
    /// The azimuth, elevation and distance that it was last given. They keep its height, and its
    /// direction at the origin.
    told: Option<[f64; 3]>,
}

impl Default for Object {
    fn default() -> Self {
        Self {
            position_m: Point::zeros(),
            gain: 1.0,
            muted: false,
            name: String::new(),
            reach_m: REACH_M,
            told: None,
        }
    }
}

fn cartesian([azimuth, elevation, distance]: [f64; 3]) -> [f64; 3] {
    let (azimuth, elevation) = (azimuth.to_radians(), elevation.to_radians());
    let level = distance * elevation.cos();
    [-level * azimuth.sin(), level * azimuth.cos(), distance * elevation.sin()]
}

fn polar([x, y, z]: [f64; 3]) -> [f64; 3] {
    [-x.atan2(y).to_degrees(), z.atan2(x.hypot(y)).to_degrees(), x.hypot(y).hypot(z)]
}

/// Whether a property is polar, and which of the three coordinates it holds.
fn coordinates(property: &str) -> Option<(bool, std::ops::Range<usize>)> {
    let parts = [0..1, 1..2, 2..3, 0..3, 0..1, 1..2, 2..3, 0..2, 0..3];
    let index = OBJECT_PROPERTIES.iter().position(|known| *known == property)?;
    Some((index < 4, parts.get(index)?.clone()))
}

/// The arguments as numbers, if they all are.
fn numbers(arguments: &[OscType]) -> Option<Vec<f64>> {
    let number = |argument: &OscType| match *argument {
        OscType::Float(number) => Some(number.into()),
        OscType::Double(number) => Some(number),
        OscType::Int(number) => Some(number.into()),
        OscType::Long(number) => Some(number as f64),
        OscType::Bool(on) => Some(on.into()),
        _ => None,
    };
    arguments.iter().map(|argument| number(argument).filter(|x: &f64| !x.is_nan())).collect()
}

fn floats(numbers: &[f64]) -> Vec<OscType> {
    numbers.iter().map(|&number| OscType::Float(number as f32 + 0.0)).collect()
}

impl Object {
    /// Forgets where it was told to be, because something else has moved it.
    pub fn move_to(&mut self, position_m: Point) {
        (self.position_m, self.told) = (position_m, None);
    }

    fn place(&self, is_polar: bool) -> [f64; 3] {
        let level = self.position_m / self.reach_m;
        match (self.told, is_polar) {
            (Some(told), true) => told,
            (Some(told), false) => cartesian(told),
            (None, true) => polar([level.x, level.y, 0.0]),
            (None, false) => [level.x, level.y, 0.0],
        }
    }

    /// Takes a message, unless its arguments are of the wrong number or kind.
    pub(super) fn set(&mut self, property: &str, arguments: &[OscType]) {
        let values = numbers(arguments).unwrap_or_default();
        match (property, &values[..], coordinates(property)) {
            (_, _, Some((is_polar, parts))) if parts.len() == values.len() => {
                let mut place = self.place(is_polar);
                for (part, value) in parts.zip(values) {
                    let [low, high] = if is_polar {
                        [[-180.0, 180.0], [-90.0, 90.0], [0.0, 1.0]][part]
                    } else {
                        [-1.0, 1.0]
                    };
                    place[part] = value.clamp(low, high);
                }
                self.told = Some(if is_polar { place } else { polar(place) });
            }
            ("dmax", &[reach_m], _) => {
                self.reach_m = reach_m.clamp(*REACHES_M.start(), *REACHES_M.end())
            }
            ("gain", &[gain], _) => self.gain = gain.max(0.0),
            ("mute", &[mute], _) => self.muted = mute >= 0.5,
            ("name", ..) => {
                if let [OscType::String(name)] = arguments {
                    self.name = name.chars().take(LONGEST_NAME).collect();
                }
            }
            _ => {}
        }
        if let Some([x, y, _]) = self.told.map(cartesian) {
            // To a micrometre, so that a round number comes through the trigonometry unharmed.
            self.position_m = Point::new(x, y).map(|x| (1e6 * self.reach_m * x).round() / 1e6);
        }
    }

    /// The answer to a query.
    pub(super) fn get(&self, property: &str) -> Vec<OscType> {
        match (property, coordinates(property)) {
            (_, Some((is_polar, parts))) => floats(&self.place(is_polar)[parts]),
            ("dmax", _) => floats(&[self.reach_m]),
            ("gain", _) => floats(&[self.gain]),
            ("mute", _) => vec![OscType::Int(self.muted.into())],
            _ => vec![OscType::String(self.name.clone())],
        }
    }
}

pub fn set_listener(listener: &mut Listener, property: &str, arguments: &[OscType]) {
    match (property, numbers(arguments).as_deref()) {
        ("xyz", Some(&[x, y, _])) => {
            listener.position_m = Point::new(x, y).map(|x| REACH_M * x.clamp(-1.0, 1.0))
        }
        ("ypr", Some(&[yaw, _, _])) => listener.facing_degrees = yaw.clamp(-180.0, 180.0),
        _ => {}
    }
}

pub fn get_listener(listener: &Listener, property: &str) -> Vec<OscType> {
    let place = listener.position_m / REACH_M;
    floats(&if property == "xyz" {
        [place.x, place.y, 0.0]
    } else {
        [listener.facing_degrees, 0.0, 0.0]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    type Message<'a> = (&'a str, &'a [f64]);

    fn after(messages: &[Message]) -> Object {
        let mut object = Object::default();
        messages.iter().for_each(|(property, values)| object.set(property, &floats(values)));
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
            assert!(
                (after(messages).position_m - Point::new(x_m, y_m)).norm() < 1e-9,
                "{messages:?}"
            );
        }
        assert_eq!(after(&[("xy", &[-0.5, 0.5])]).get("azim"), floats(&[45.0]));
    }
}
