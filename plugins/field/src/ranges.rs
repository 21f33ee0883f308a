//! The ranges that several groups of parameters share.

use tierce_plugin::{Curve, ParamRange, Unit};

pub const COORDINATE: ParamRange = linear(-10.0, 10.0, Unit::Metres);

/// OSC may set a coordinate beyond its range: 1000 m, the largest `dmax`, from the reference.
pub const OSC_COORDINATE_BOUNDS_M: [f64; 2] = [-1100.0, 1100.0];

pub const ANGLE: ParamRange = linear(-180.0, 180.0, Unit::Degrees);

pub const fn linear(min: f64, max: f64, unit: Unit) -> ParamRange {
    ParamRange::new(min, max, Curve::Linear, unit)
}

pub const fn logarithmic(min: f64, max: f64, unit: Unit) -> ParamRange {
    ParamRange::new(min, max, Curve::Logarithmic, unit)
}
