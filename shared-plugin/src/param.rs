//! One parameter.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Relaxed, Release};

use atomic_float::AtomicF64;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, RemoteControlsPage};

use crate::changes::Changes;
use crate::framework_param::FrameworkParam;
use crate::param_kind::Kind;
use crate::wording::Wording;

/// Text that a parameter cannot take.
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
    wording: Wording,
    default: f64,
    format_1_value: f64,
    override_bounds: [f64; 2],
    cell: Arc<ValueCell>,
    framework: FrameworkParam,
    role: Role,
}

/// What a parameter is part of.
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

/// Tells which of two changes came later, among all instances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ChangeStamp(u64);

impl ChangeStamp {
    /// One that is later than every change so far.
    pub fn now() -> Self {
        static LATEST: AtomicU64 = AtomicU64::new(0);
        Self(LATEST.fetch_add(1, Relaxed) + 1)
    }
}

/// The value that the engine reads.
struct ValueCell {
    /// What the host has set, with its modulation.
    value: AtomicF64,
    /// What plays in its place, or NaN for none.
    override_value: AtomicF64,
    changed_at: AtomicU64,
    changes: Arc<Changes>,
}

impl ValueCell {
    /// Takes a value from the host, which ends an override.
    fn set(&self, value: f64, role: Role) {
        self.changed_at.store(ChangeStamp::now().0, Relaxed);
        self.value.store(value, Relaxed);
        self.override_value.store(f64::NAN, Relaxed);
        if role == Role::SetUp {
            self.changes.revision.fetch_add(1, Release);
        }
        self.changes.mark_changed();
    }
}

/// What a plugin says of a parameter.
pub(crate) struct Declaration {
    /// Its key in saved states, from which its number in hosts is made.
    pub id: String,
    pub name: String,
    pub group: String,
    pub hint: &'static str,
    pub kind: Kind,
    pub wording: Wording,
    pub default: f64,
    pub format_1_value: f64,
    pub override_bounds: [f64; 2],
    pub role: Role,
}

pub(crate) const BYPASS_ID: &str = "bypass";

impl Param {
    pub(crate) fn new(declaration: Declaration, changes: Arc<Changes>) -> Self {
        let Declaration {
            id,
            name,
            group,
            hint,
            kind,
            wording,
            default,
            format_1_value,
            override_bounds,
            role,
        } = declaration;
        let cell = Arc::new(ValueCell {
            value: default.into(),
            override_value: f64::NAN.into(),
            changed_at: 0.into(),
            changes,
        });
        let shared_cell = cell.clone();
        let on_change = move |value| shared_cell.set(value, role);
        let mut framework = FrameworkParam::new(&name, &kind, wording, default, on_change);
        if id == BYPASS_ID {
            framework = framework.make_bypass();
        }
        if role == Role::SetUp {
            framework = framework.non_automatable();
        }
        Self {
            id,
            name,
            group,
            hint,
            kind,
            wording,
            default,
            format_1_value,
            override_bounds,
            cell,
            framework,
            role,
        }
    }

    /// Its key in saved states, which never changes.
    pub fn id(&self) -> &str {
        &self.id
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
        self.override_value().unwrap_or_else(|| self.cell.value.load(Relaxed))
    }

    /// When it was last set.
    pub fn changed_at(&self) -> ChangeStamp {
        ChangeStamp(self.cell.changed_at.load(Relaxed))
    }

    #[inline]
    pub(crate) fn override_value(&self) -> Option<f64> {
        Some(self.cell.override_value.load(Relaxed)).filter(|value| !value.is_nan())
    }

    /// Plays the nearest `value` in range, behind the host's back, until the host next changes the
    /// parameter. With `None` the host's value plays again.
    ///
    /// [`crate::ParamBuilder::allow_overrides`] widens that range.
    pub fn set_override(&self, value: Option<f64>) {
        let [min, max] = self.override_bounds;
        let value = value.map_or(f64::NAN, |value| value.clamp(min, max));
        self.cell.changed_at.store(ChangeStamp::now().0, Relaxed);
        let before = self.cell.override_value.swap(value, Relaxed);
        self.cell.changes.mark_changed();
        if before.to_bits() != value.to_bits() {
            self.cell.changes.dirty.mark();
        }
    }

    /// Plays the host's value again, because the host has asked for it. It takes no lock.
    pub(crate) fn end_override(&self) {
        self.cell.override_value.store(f64::NAN, Relaxed);
        self.cell.changes.mark_changed();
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
        matches!(self.kind, Kind::Float(_))
    }

    /// The names of a choice's options; none for another kind.
    pub fn options(&self) -> &[&'static str] {
        if let Kind::Choice(names) = &self.kind { names } else { &[] }
    }

    /// The value of a new instance.
    pub fn default_value(&self) -> f64 {
        self.default
    }

    /// Its value in a state, a preset or a scene of a `format` that does not name it.
    pub fn default_in_format(&self, format: u32) -> f64 {
        if format < 2 { self.format_1_value } else { self.default }
    }

    /// The normalized value from 0 to 1 of the nearest value in range.
    pub fn normalize(&self, value: f64) -> f32 {
        let [min, max] = self.kind.bounds();
        let normalized = match self.kind {
            Kind::Float(range) => range.normalize(value),
            _ => (value - min) / (max - min),
        };
        normalized.clamp(0.0, 1.0) as f32
    }

    /// The value at a `normalized` one from 0 to 1.
    pub fn denormalize(&self, normalized: f32) -> f64 {
        let [min, max] = self.kind.bounds();
        let normalized = f64::from(normalized.clamp(0.0, 1.0));
        match self.kind {
            Kind::Float(range) => range.denormalize(normalized),
            // Adding 0 turns −0 into 0.
            _ => (min + (max - min) * normalized).round() + 0.0,
        }
    }

    /// Its normalized value from 0 to 1, without the host's modulation.
    pub fn normalized(&self) -> f32 {
        // SAFETY: the pointer is to a field of `self`.
        let in_host = unsafe { self.pointer().unmodulated_normalized_value() };
        self.override_value().map_or(in_host, |value| self.normalize(value))
    }

    /// A value as text, with its unit.
    pub fn format(&self, value: f64) -> String {
        self.wording.format(&self.kind, value)
    }

    /// The nearest value in range, as text that reads back as that very value.
    pub fn format_exactly(&self, value: f64) -> String {
        if let Kind::Float(range) = self.kind {
            let [min, max] = self.kind.bounds();
            range.unit.format_exactly(value.clamp(min, max))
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
        let value = self.wording.parse(&self.kind, text);
        value.filter(|value| (min..=max).contains(value)).ok_or_else(|| self.refusal_of(text))
    }

    /// The value of typed text, or the end of the range that it lies beyond.
    pub fn parse_nearest(&self, text: &str) -> Result<f64, ValueError> {
        let [min, max] = self.kind.bounds();
        let value = self.wording.parse(&self.kind, text).filter(|value| !value.is_nan());
        value.map(|value| value.clamp(min, max)).ok_or_else(|| self.refusal_of(text))
    }

    fn refusal_of(&self, text: &str) -> ValueError {
        ValueError { name: self.name.clone(), text: text.trim().to_owned(), range: self.range() }
    }

    /// Sets it as a host does. Only for a program that is itself the host: an editor must ask the
    /// real one, through [`Self::pointer`].
    pub fn set_as_host(&self, value: f64) {
        // SAFETY: the pointer is to a field of `self`, and the call only stores atomics.
        unsafe { self.pointer()._internal_set_normalized_value(self.normalize(value)) };
    }

    /// The framework's handle, which is valid as long as the parameter is.
    pub fn pointer(&self) -> ParamPtr {
        self.framework.pointer()
    }

    pub(crate) fn add_to(&self, page: &mut impl RemoteControlsPage) {
        self.framework.add_to(page);
    }

    /// What to load for a value `stored` in a `format`: itself if it is in range, the nearest value
    /// that is, or a default if it is missing or of the wrong type.
    pub(crate) fn sanitize(&self, stored: Option<&ParamValue>, format: u32) -> ParamValue {
        let missing = self.to_stored(self.normalize(self.default_in_format(format)));
        self.framework.sanitize(stored.or(Some(&missing)), &self.kind)
    }

    /// A number is stored as its normalized value, and anything else as its value.
    pub(crate) fn to_stored(&self, normalized: f32) -> ParamValue {
        if self.is_continuous() {
            ParamValue::F32(normalized)
        } else if self.is_switch() {
            ParamValue::Bool(normalized > 0.5)
        } else {
            ParamValue::I32(self.denormalize(normalized) as i32)
        }
    }
}
