//! One parameter.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};

use atomic_float::AtomicF64;
use nice_plug::params::Param as _;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;
use tierce_io::text::{leading_number, same_name, switch};

use crate::ParamRange;
use crate::changes::Changes;

/// The values that a control can take. A choice's value is its index; a switch's is 0 or 1.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Number(ParamRange),
    Whole(i32, i32),
    Choice(Arc<[&'static str]>),
    Switch,
}

impl Kind {
    fn bounds(&self) -> [f64; 2] {
        match self {
            Self::Number(scale) => [scale.min, scale.max],
            Self::Whole(min, max) => [*min, *max].map(f64::from),
            Self::Choice(names) => [0.0, (names.len() - 1) as f64],
            Self::Switch => [0.0, 1.0],
        }
    }

    fn format(&self, value: f64) -> String {
        match self {
            Self::Number(scale) => scale.format(value),
            Self::Whole(..) => value.to_string(),
            Self::Choice(names) => names[(value as usize).min(names.len() - 1)].to_owned(),
            Self::Switch => if value > 0.5 { "On" } else { "Off" }.to_owned(),
        }
    }

    fn parse(&self, text: &str) -> Option<f64> {
        match self {
            Self::Number(scale) => scale.parse(text),
            Self::Whole(..) => leading_number(text, true)
                .filter(|(number, rest)| rest.is_empty() && number.fract() == 0.0)
                .map(|(number, _)| number),
            Self::Choice(names) => {
                names.iter().position(|name| same_name(name, text)).map(|index| index as f64)
            }
            Self::Switch => switch(text).map(f64::from),
        }
    }
}

/// The framework's side of a control. A number is its position, so that the curve is Tierce's own.
enum Hosted {
    Float(FloatParam),
    Int(IntParam),
    Bool(BoolParam),
}

/// Text that a control cannot take.
#[derive(Debug, thiserror::Error)]
#[error("{name} cannot be \"{text}\"; it takes {range}")]
pub struct ValueError {
    name: String,
    text: String,
    range: String,
}

/// One parameter, as hosts, editors and the command line see it.
pub struct Param {
    pub(crate) id: String,
    name: String,
    pub(crate) group: String,
    hint: &'static str,
    kind: Kind,
    default: f64,
    cell: Arc<Cell>,
    hosted: Hosted,
    role: Role,
}

/// What a control is part of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// The sound: it is automated, and set by presets.
    #[default]
    Sound,
    /// How the user listens: it is automated, but presets leave it alone.
    Monitoring,
    /// The set-up: neither changes it, and the engine is built anew when the user does.
    SetUp,
}

struct Cell {
    value: AtomicF64,
    /// NaN for none.
    overriding: AtomicF64,
    changes: Arc<Changes>,
}

pub(crate) const BYPASS_ID: &str = "bypass";

impl Param {
    pub(crate) fn new(
        [id, name, group]: [&str; 3],
        hint: &'static str,
        kind: Kind,
        default: f64,
        role: Role,
        changes: Arc<Changes>,
    ) -> Self {
        let is_set_up = role == Role::SetUp;
        let cell = Arc::new(Cell { value: default.into(), overriding: f64::NAN.into(), changes });
        let (stored, shown, typed) = (cell.clone(), kind.clone(), kind.clone());
        let store = move |value: f64| {
            stored.value.store(value, Relaxed);
            stored.overriding.store(f64::NAN, Relaxed);
            if is_set_up {
                stored.changes.revision.fetch_add(1, Release);
            }
            stored.changes.raise();
        };
        let [min, max] = kind.bounds();
        let hosted = match kind {
            Kind::Number(scale) => Hosted::Float(
                FloatParam::new(
                    name,
                    scale.position(default) as f32,
                    FloatRange::Linear { min: 0.0, max: 1.0 },
                )
                .with_callback(Arc::new(move |position| store(scale.value(position.into()))))
                .with_value_to_string(Arc::new(move |position| {
                    scale.format(scale.value(position.into()))
                }))
                .with_string_to_value(Arc::new(move |text| {
                    scale.parse(text).map(|value| scale.position(value) as f32)
                })),
            ),
            Kind::Switch => {
                let switch = BoolParam::new(name, default > 0.5)
                    .with_callback(Arc::new(move |on| store(on.into())))
                    .with_string_to_value(Arc::new(move |text| {
                        typed.parse(text).map(|value| value > 0.5)
                    }));
                Hosted::Bool(if id == BYPASS_ID { switch.make_bypass() } else { switch })
            }
            Kind::Whole(..) | Kind::Choice(_) => Hosted::Int(
                IntParam::new(
                    name,
                    default as i32,
                    IntRange::Linear { min: min as i32, max: max as i32 },
                )
                .with_callback(Arc::new(move |value| store(value.into())))
                .with_value_to_string(Arc::new(move |value| shown.format(value.into())))
                .with_string_to_value(Arc::new(move |text| {
                    typed.parse(text).map(|value| value.clamp(min, max) as i32)
                })),
            ),
        };
        let hosted = match hosted {
            Hosted::Float(param) if is_set_up => Hosted::Float(param.non_automatable()),
            Hosted::Int(param) if is_set_up => Hosted::Int(param.non_automatable()),
            Hosted::Bool(param) if is_set_up => Hosted::Bool(param.non_automatable()),
            automatable => automatable,
        };
        Self {
            role,
            id: id.into(),
            name: name.into(),
            group: group.into(),
            hint,
            kind,
            default,
            cell,
            hosted,
        }
    }

    /// The name that users see and type.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The group that it is shown in.
    pub fn group(&self) -> &str {
        &self.group
    }

    /// What it does, in one line.
    pub fn hint(&self) -> &'static str {
        self.hint
    }

    /// Its value in its own unit, with the host's modulation or an override.
    #[inline]
    pub fn value(&self) -> f64 {
        self.overriding().unwrap_or_else(|| self.cell.value.load(Relaxed))
    }

    #[inline]
    pub(crate) fn overriding(&self) -> Option<f64> {
        Some(self.cell.overriding.load(Relaxed)).filter(|value| !value.is_nan())
    }

    /// Plays the nearest `value` in range, behind the host's back, until the host next changes the
    /// control. With `None` the host's value plays again.
    pub fn set_override(&self, value: Option<f64>) {
        let [min, max] = self.kind.bounds();
        let value = value.map_or(f64::NAN, |value| value.clamp(min, max));
        let before = self.cell.overriding.swap(value, Relaxed);
        self.cell.changes.raise();
        if before.to_bits() != value.to_bits() {
            self.cell.changes.dirty.mark();
        }
    }

    /// Plays the host's value again, because the host has asked for it. It takes no lock.
    pub(crate) fn end_override(&self) {
        self.cell.overriding.store(f64::NAN, Relaxed);
        self.cell.changes.raise();
    }

    /// The value of a percentage as a fraction.
    #[inline]
    pub fn fraction(&self) -> f64 {
        self.value() / 100.0
    }

    /// Whether a switch is on.
    #[inline]
    pub fn is_on(&self) -> bool {
        self.value() > 0.5
    }

    /// Whether it is part of the set-up, which neither automation nor a preset changes.
    pub fn is_set_up(&self) -> bool {
        self.role == Role::SetUp
    }

    /// Whether presets set it.
    pub fn is_in_presets(&self) -> bool {
        self.role == Role::Sound
    }

    /// Whether it is a switch.
    pub fn is_switch(&self) -> bool {
        matches!(self.kind, Kind::Switch)
    }

    /// Whether it can take values between two others.
    pub fn is_continuous(&self) -> bool {
        matches!(self.kind, Kind::Number(_))
    }

    /// The names of a choice's options; none for another kind.
    pub fn options(&self) -> &[&'static str] {
        if let Kind::Choice(names) = &self.kind { names } else { &[] }
    }

    /// The value of a new instance.
    pub fn default_value(&self) -> f64 {
        self.default
    }

    /// The position from 0 to 1 of the nearest value in range.
    pub fn normalize(&self, value: f64) -> f32 {
        let [min, max] = self.kind.bounds();
        let position = if let Kind::Number(scale) = self.kind {
            scale.position(value)
        } else {
            (value - min) / (max - min)
        };
        position.clamp(0.0, 1.0) as f32
    }

    /// The value at a position from 0 to 1.
    pub fn denormalize(&self, position: f32) -> f64 {
        let ([min, max], position) = (self.kind.bounds(), f64::from(position.clamp(0.0, 1.0)));
        if let Kind::Number(scale) = self.kind {
            scale.value(position)
        } else {
            // Adding 0 turns −0 into 0.
            (min + (max - min) * position).round() + 0.0
        }
    }

    /// Its position from 0 to 1, without the host's modulation.
    pub fn normalized(&self) -> f32 {
        // SAFETY: the pointer is to a field of `self`.
        let hosted = unsafe { self.pointer().unmodulated_normalized_value() };
        self.overriding().map_or(hosted, |value| self.normalize(value))
    }

    /// A value as text, with its unit.
    pub fn format(&self, value: f64) -> String {
        self.kind.format(value)
    }

    /// A value as text that reads back as that very value.
    pub(crate) fn format_exactly(&self, value: f64) -> String {
        if let Kind::Number(scale) = self.kind {
            scale.format_exactly(value)
        } else {
            self.format(value)
        }
    }

    /// The values that it takes, as text.
    pub fn range(&self) -> String {
        match self.kind {
            Kind::Choice(_) => self.options().join(", "),
            Kind::Switch => "Off, On".to_owned(),
            _ => self.kind.bounds().map(|bound| self.format(bound)).join(" to "),
        }
    }

    /// The value of typed text, which must be in range.
    pub fn parse(&self, text: &str) -> Result<f64, ValueError> {
        let [min, max] = self.kind.bounds();
        let error = || ValueError {
            name: self.name.clone(),
            text: text.trim().to_owned(),
            range: self.range(),
        };
        self.kind.parse(text).filter(|value| (min..=max).contains(value)).ok_or_else(error)
    }

    /// Sets it as a host does. Only for a program that is itself the host: an editor must ask the
    /// real one, through [`Self::pointer`].
    pub fn set_as_host(&self, value: f64) {
        // SAFETY: the pointer is to a field of `self`, and the call only stores atomics.
        unsafe { self.pointer()._internal_set_normalized_value(self.normalize(value)) };
    }

    /// The framework's handle, which is valid as long as the control is.
    pub fn pointer(&self) -> ParamPtr {
        match &self.hosted {
            Hosted::Float(param) => param.as_ptr(),
            Hosted::Int(param) => param.as_ptr(),
            Hosted::Bool(param) => param.as_ptr(),
        }
    }

    pub(crate) fn add_to(&self, page: &mut impl RemoteControlsPage) {
        match &self.hosted {
            Hosted::Float(param) => page.add_param(param),
            Hosted::Int(param) => page.add_param(param),
            Hosted::Bool(param) => page.add_param(param),
        }
    }

    /// What to load for a `stored` value: itself if it is in range, the nearest value that is, or
    /// the default if it is missing or of the wrong type.
    pub(crate) fn repair(&self, stored: Option<&ParamValue>) -> ParamValue {
        let [min, max] = self.kind.bounds().map(|bound| bound as i32);
        match (&self.hosted, stored) {
            (Hosted::Float(_), Some(ParamValue::F32(position))) if !position.is_nan() => {
                ParamValue::F32(position.clamp(0.0, 1.0))
            }
            (Hosted::Int(_), Some(ParamValue::I32(value))) => {
                ParamValue::I32((*value).clamp(min, max))
            }
            (Hosted::Bool(_), Some(ParamValue::Bool(on))) => ParamValue::Bool(*on),
            (Hosted::Float(param), _) => ParamValue::F32(param.default_plain_value()),
            (Hosted::Int(param), _) => ParamValue::I32(param.default_plain_value()),
            (Hosted::Bool(param), _) => ParamValue::Bool(param.default_plain_value()),
        }
    }
}
