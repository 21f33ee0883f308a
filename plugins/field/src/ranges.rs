//! The ranges that several groups of parameters share.

use tierce_plugin::{Curve, ParamRange, Unit};

pub const COORDINATE: ParamRange = linear(-10.0, 10.0, Unit::Metres);
pub const ANGLE: ParamRange = linear(-180.0, 180.0, Unit::Degrees);

pub const fn linear(min: f64, max: f64, unit: Unit) -> ParamRange {
    ParamRange::new(min, max, Curve::Linear, unit)
}

pub const fn logarithmic(min: f64, max: f64, unit: Unit) -> ParamRange {
    ParamRange::new(min, max, Curve::Logarithmic, unit)
}
