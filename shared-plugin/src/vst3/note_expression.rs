//! The note expressions that the plugins follow.

use vst3::Steinberg::Vst::NoteExpressionTypeID;
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::{
    kExpressionTypeID, kPanTypeID, kTuningTypeID, kVibratoTypeID, kVolumeTypeID,
};

use crate::hosted::Expression;

pub struct NoteExpression {
    pub id: NoteExpressionTypeID,
    pub expression: Expression,
    pub title: &'static str,
    pub units: &'static str,
    /// Its plain values at the normalized 0 and 1, as VST3 defines them.
    pub range: [f64; 2],
    /// The plain value at which it does nothing.
    pub rest: f64,
}

pub const NOTE_EXPRESSIONS: [NoteExpression; 5] = [
    NoteExpression {
        id: kTuningTypeID as _,
        expression: Expression::Tuning,
        title: "Tuning",
        units: "semitones",
        range: [-120.0, 120.0],
        rest: 0.0,
    },
    NoteExpression {
        id: kVolumeTypeID as _,
        expression: Expression::Volume,
        title: "Volume",
        units: "",
        range: [0.0, 4.0],
        rest: 1.0,
    },
    NoteExpression {
        id: kPanTypeID as _,
        expression: Expression::Pan,
        title: "Pan",
        units: "",
        range: [-1.0, 1.0],
        rest: 0.0,
    },
    NoteExpression {
        id: kExpressionTypeID as _,
        expression: Expression::Swell,
        title: "Expression",
        units: "",
        range: [0.0, 1.0],
        rest: 1.0,
    },
    NoteExpression {
        id: kVibratoTypeID as _,
        expression: Expression::Vibrato,
        title: "Tremolo",
        units: "",
        range: [0.0, 1.0],
        rest: 0.0,
    },
];

impl NoteExpression {
    pub fn with_id(id: NoteExpressionTypeID) -> Option<&'static Self> {
        NOTE_EXPRESSIONS.iter().find(|kind| kind.id == id)
    }

    pub fn to_plain(&self, normalized: f64) -> f64 {
        let [min, max] = self.range;
        min + (max - min) * normalized
    }

    pub fn to_normalized(&self, plain: f64) -> f64 {
        let [min, max] = self.range;
        ((plain - min) / (max - min)).clamp(0.0, 1.0)
    }

    pub fn is_bipolar(&self) -> bool {
        self.range[0] < 0.0
    }
}
