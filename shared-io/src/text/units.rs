//! Numbers with units.

use super::ascii::to_ascii;
use super::number::leading_number;

/// One way to write a unit.
#[derive(Clone, Copy)]
pub(crate) struct Unit {
    pub name: &'static str,
    /// Its size in the base unit.
    pub scale: f64,
}

/// The units that a quantity may be given in. The first is the base unit.
pub(crate) type Units = &'static [Unit];

const fn unit(name: &'static str, scale: f64) -> Unit {
    Unit { name, scale }
}

pub(crate) const UNITLESS: Units = &[];
pub(crate) const METRES: Units = &[
    unit("m", 1.0),
    unit("metres", 1.0),
    unit("meters", 1.0),
    unit("metre", 1.0),
    unit("meter", 1.0),
    unit("cm", 0.01),
    unit("mm", 0.001),
    unit("ft", 0.3048),
    unit("feet", 0.3048),
    unit("in", 0.0254),
];
pub(crate) const DEGREES: Units = &[
    unit("°", 1.0),
    unit("deg", 1.0),
    unit("degrees", 1.0),
    unit("rad", 180.0 / std::f64::consts::PI),
];
pub(crate) const DECIBELS: Units = &[unit("dB", 1.0)];
pub(crate) const PERCENT: Units = &[unit("%", 1.0)];
pub(crate) const SECONDS: Units =
    &[unit("s", 1.0), unit("sec", 1.0), unit("ms", 1e-3), unit("min", 60.0)];
pub(crate) const MILLISECONDS: Units =
    &[unit("ms", 1.0), unit("s", 1e3), unit("us", 1e-3), unit("µs", 1e-3)];
pub(crate) const HERTZ: Units = &[unit("Hz", 1.0), unit("kHz", 1e3), unit("k", 1e3)];

/// The scale of the one of `units` that has `name`, in any letter case.
pub(crate) fn unit_scale(name: &str, units: Units) -> Option<f64> {
    let unit = units.iter().find(|unit| unit.name.eq_ignore_ascii_case(name))?;
    Some(unit.scale)
}

/// Reads a number in one of `units`, and converts it to the base unit, which a bare number is in.
pub(crate) fn quantity(text: &str, units: Units) -> Option<f64> {
    quantity_with_default(text, units, 1.0)
}

/// Like [`quantity`], where a bare number is in a unit of `default_scale`.
pub(crate) fn quantity_with_default(text: &str, units: Units, default_scale: f64) -> Option<f64> {
    let ascii = to_ascii(text);
    let (number, unit_name) = leading_number(&ascii, false)?;
    let scale = if unit_name.is_empty() { default_scale } else { unit_scale(unit_name, units)? };
    Some(number * scale)
}
