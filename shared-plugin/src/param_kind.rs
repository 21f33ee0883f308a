//! The kinds of parameter.

use std::sync::Arc;

use tierce_io::text::{leading_number, same_name, switch};

use crate::ParamRange;

/// The values that a parameter can take. A choice's value is its index; a switch's is 0 or 1.
#[derive(Clone, Debug)]
pub enum Kind {
    Float(ParamRange),
    Int { min: i32, max: i32 },
    Choice(Arc<[&'static str]>),
    Switch,
}

impl Kind {
    /// The least and the greatest value.
    pub fn bounds(&self) -> [f64; 2] {
        match self {
            Self::Float(range) => [range.min, range.max],
            Self::Int { min, max } => [*min, *max].map(f64::from),
            Self::Choice(names) => [0.0, (names.len() - 1) as f64],
            Self::Switch => [0.0, 1.0],
        }
    }

    pub fn format(&self, value: f64) -> String {
        match self {
            Self::Float(range) => range.unit.format(value),
            Self::Int { .. } => value.to_string(),
            Self::Choice(names) => names[(value as usize).min(names.len() - 1)].to_owned(),
            Self::Switch => if value > 0.5 { "On" } else { "Off" }.to_owned(),
        }
    }

    pub fn parse(&self, text: &str) -> Option<f64> {
        match self {
            Self::Float(range) => range.parse(text),
            Self::Int { .. } => {
                let (number, suffix) = leading_number(text, true)?;
                (suffix.is_empty() && number.fract() == 0.0).then_some(number)
            }
            Self::Choice(names) => {
                names.iter().position(|name| same_name(name, text)).map(|index| index as f64)
            }
            Self::Switch => switch(text).map(f64::from),
        }
    }
}
