//! The choices and the range that every plugin's LFO has.

use tierce_dsp::lfo::LfoShape;

use crate::{Curve, CycleLength, ParamRange, Unit};

/// The range of a free rate.
pub const RATES: ParamRange = ParamRange::new(0.01, 20.0, Curve::Logarithmic, Unit::Hertz);

/// The range of the right channel's lead.
pub const STEREO_PHASES: ParamRange = ParamRange::new(0.0, 180.0, Curve::Linear, Unit::Degrees);

/// The waves.
pub const SHAPES: &[(&str, LfoShape)] = &[
    ("Sine", LfoShape::Sine),
    ("Triangle", LfoShape::Triangle),
    ("Random", LfoShape::Random),
    ("Soft Triangle", LfoShape::SoftTriangle),
];

/// The lengths of a cycle that follows the tempo.
pub const SYNC_LENGTHS: &[(&str, Option<CycleLength>)] = &[
    ("Off", None),
    ("8 Bars", Some(CycleLength::Bars(8.0))),
    ("4 Bars", Some(CycleLength::Bars(4.0))),
    ("2 Bars", Some(CycleLength::Bars(2.0))),
    ("1 Bar", Some(CycleLength::Bars(1.0))),
    ("1/2 Dotted", Some(CycleLength::Quarters(3.0))),
    ("1/2", Some(CycleLength::Quarters(2.0))),
    ("1/4 Dotted", Some(CycleLength::Quarters(1.5))),
    ("1/2 Triplet", Some(CycleLength::Quarters(4.0 / 3.0))),
    ("1/4", Some(CycleLength::Quarters(1.0))),
    ("1/8 Dotted", Some(CycleLength::Quarters(0.75))),
    ("1/4 Triplet", Some(CycleLength::Quarters(2.0 / 3.0))),
    ("1/8", Some(CycleLength::Quarters(0.5))),
    ("1/8 Triplet", Some(CycleLength::Quarters(1.0 / 3.0))),
    ("1/16", Some(CycleLength::Quarters(0.25))),
];
