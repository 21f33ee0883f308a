//! A parameter as nice-plug holds it.

use std::sync::Arc;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

use crate::ParamRange;
use crate::param_kind::Kind;
use crate::wording::Wording;

/// Takes each new value, in the parameter's own unit, on the thread that has set it.
pub trait OnChange: Fn(f64) + Send + Sync + 'static {}

impl<F: Fn(f64) + Send + Sync + 'static> OnChange for F {}

/// A float holds its normalized value, so that its curve is Tierce's own.
pub enum FrameworkParam {
    Float(FloatParam),
    Int(IntParam),
    Bool(BoolParam),
}

impl FrameworkParam {
    pub fn new(
        name: &str,
        kind: &Kind,
        wording: Wording,
        default: f64,
        on_change: impl OnChange,
    ) -> Self {
        match kind {
            Kind::Float(range) => {
                Self::Float(float_param(name, *range, wording, default, on_change))
            }
            Kind::Int { .. } | Kind::Choice(_) => {
                Self::Int(int_param(name, kind, default, on_change))
            }
            Kind::Switch => Self::Bool(bool_param(name, default, on_change)),
        }
    }

    pub fn non_automatable(self) -> Self {
        match self {
            Self::Float(param) => Self::Float(param.non_automatable()),
            Self::Int(param) => Self::Int(param.non_automatable()),
            Self::Bool(param) => Self::Bool(param.non_automatable()),
        }
    }

    /// Marks a switch as the host's bypass.
    pub fn make_bypass(self) -> Self {
        match self {
            Self::Bool(param) => Self::Bool(param.make_bypass()),
            other => other,
        }
    }

    pub fn pointer(&self) -> ParamPtr {
        match self {
            Self::Float(param) => param.as_ptr(),
            Self::Int(param) => param.as_ptr(),
            Self::Bool(param) => param.as_ptr(),
        }
    }

    pub fn add_to(&self, page: &mut impl RemoteControlsPage) {
        match self {
            Self::Float(param) => page.add_param(param),
            Self::Int(param) => page.add_param(param),
            Self::Bool(param) => page.add_param(param),
        }
    }

    pub fn sanitize(&self, stored: Option<&ParamValue>, kind: &Kind) -> ParamValue {
        let [min, max] = kind.bounds().map(|bound| bound as i32);
        match (self, stored) {
            (Self::Float(_), Some(ParamValue::F32(normalized))) if !normalized.is_nan() => {
                ParamValue::F32(normalized.clamp(0.0, 1.0))
            }
            (Self::Int(_), Some(ParamValue::I32(value))) => {
                ParamValue::I32((*value).clamp(min, max))
            }
            (Self::Bool(_), Some(ParamValue::Bool(on))) => ParamValue::Bool(*on),
            (Self::Float(param), _) => ParamValue::F32(param.default_plain_value()),
            (Self::Int(param), _) => ParamValue::I32(param.default_plain_value()),
            (Self::Bool(param), _) => ParamValue::Bool(param.default_plain_value()),
        }
    }
}

fn float_param(
    name: &str,
    range: ParamRange,
    wording: Wording,
    default: f64,
    on_change: impl OnChange,
) -> FloatParam {
    let to_value = move |normalized: f32| range.denormalize(normalized.into());
    let to_normalized = move |value: f64| range.normalize(value) as f32;
    FloatParam::new(name, to_normalized(default), FloatRange::Linear { min: 0.0, max: 1.0 })
        .with_callback(Arc::new(move |normalized| on_change(to_value(normalized))))
        .with_value_to_string(Arc::new(move |normalized| {
            wording.format(&Kind::Float(range), to_value(normalized))
        }))
        .with_string_to_value(Arc::new(move |text| {
            wording.parse(&Kind::Float(range), text).map(to_normalized)
        }))
}

fn int_param(name: &str, kind: &Kind, default: f64, on_change: impl OnChange) -> IntParam {
    let [min, max] = kind.bounds();
    let formatter = kind.clone();
    let parser = kind.clone();
    IntParam::new(name, default as i32, IntRange::Linear { min: min as i32, max: max as i32 })
        .with_callback(Arc::new(move |value| on_change(value.into())))
        .with_value_to_string(Arc::new(move |value| formatter.format(value.into())))
        .with_string_to_value(Arc::new(
            move |text| Some(parser.parse(text)?.clamp(min, max) as i32),
        ))
}

fn bool_param(name: &str, default: f64, on_change: impl OnChange) -> BoolParam {
    BoolParam::new(name, default > 0.5)
        .with_callback(Arc::new(move |is_on| on_change(is_on.into())))
        .with_string_to_value(Arc::new(tierce_io::text::switch))
}
