//! Declaring a plugin's parameters.

use std::sync::Arc;

use crate::changes::Changes;
use crate::param::{Declaration, Role};
use crate::param_kind::Kind;
use crate::wording::Wording;
use crate::{DirtyFlag, Param, ParamRange, PersistedText};

/// A parameter that picks one of a list of values.
pub struct Choice<T: 'static> {
    /// The parameter.
    pub control: Arc<Param>,
    options: &'static [(&'static str, T)],
}

impl<T: Copy> Choice<T> {
    /// The value that is picked.
    pub fn get(&self) -> T {
        let index = (self.control.value() as usize).min(self.options.len() - 1);
        let (_name, value) = self.options[index];
        value
    }
}

/// Collects a plugin's parameters, in the order that hosts list them.
///
/// An ID, a range, its curve and a list of options are stored in users' projects, and never change.
#[derive(Default)]
pub struct ParamBuilder {
    pub(crate) params: Vec<Arc<Param>>,
    pub(crate) changes: Arc<Changes>,
    pub(crate) texts: Vec<Arc<PersistedText>>,
    group: String,
    role: Role,
    next_override_bounds: Option<[f64; 2]>,
    next_format_1_value: Option<f64>,
    next_wording: Wording,
}

impl ParamBuilder {
    /// Puts the parameters that follow in a group.
    pub fn group(&mut self, name: &str) -> &mut Self {
        self.group = name.to_owned();
        self.role = Role::Sound;
        self
    }

    /// Puts the parameters that follow in a group of the set-up. They cannot be automated, and the
    /// engine is built anew when one changes.
    pub fn set_up(&mut self, name: &str) -> &mut Self {
        self.group = name.to_owned();
        self.role = Role::SetUp;
        self
    }

    /// Has presets leave the rest of the group alone: it says how the user listens.
    pub fn exclude_from_presets(&mut self) -> &mut Self {
        self.role = Role::Monitoring;
        self
    }

    /// Lets overrides of the next parameter go beyond its range, as far as `bounds`.
    pub fn allow_overrides(&mut self, bounds: [f64; 2]) -> &mut Self {
        self.next_override_bounds = Some(bounds);
        self
    }

    /// Gives the next parameter the `value` that keeps the sound of what was stored in format 1,
    /// which did not have it. Without this, that is its default.
    pub fn in_format_1(&mut self, value: f64) -> &mut Self {
        self.next_format_1_value = Some(value);
        self
    }

    /// Has the next number shown and typed as "Off" where it is below `least`.
    pub fn off_below(&mut self, least: f64) -> &mut Self {
        self.next_wording = Wording::OffBelow(least);
        self
    }

    /// Has the next number, which has no unit, shown and typed in octaves.
    pub fn in_octaves(&mut self) -> &mut Self {
        self.next_wording = Wording::Octaves;
        self
    }

    /// Text that is part of the set-up, saved under `key`.
    pub fn document(&mut self, key: &'static str) -> Arc<PersistedText> {
        let persisted = Arc::new(PersistedText {
            key,
            contents: Default::default(),
            changes: self.changes.clone(),
        });
        self.texts.push(persisted.clone());
        persisted
    }

    /// The flag to mark when a setting of [`crate::Parameters::save`] changes.
    pub fn dirty_flag(&self) -> Arc<DirtyFlag> {
        self.changes.dirty.clone()
    }

    fn add(
        &mut self,
        id: &str,
        name: &str,
        kind: Kind,
        default: f64,
        hint: &'static str,
    ) -> Arc<Param> {
        let declaration = Declaration {
            id: id.to_owned(),
            name: name.to_owned(),
            group: self.group.clone(),
            hint,
            override_bounds: self.next_override_bounds.take().unwrap_or(kind.bounds()),
            kind,
            wording: std::mem::take(&mut self.next_wording),
            default,
            format_1_value: self.next_format_1_value.take().unwrap_or(default),
            role: self.role,
        };
        let param = Arc::new(Param::new(declaration, self.changes.clone()));
        self.params.push(param.clone());
        param
    }

    /// A continuous number.
    pub fn float(
        &mut self,
        id: &str,
        name: &str,
        range: ParamRange,
        default: f64,
        hint: &'static str,
    ) -> Arc<Param> {
        self.add(id, name, Kind::Float(range), default, hint)
    }

    /// A whole number from `min` to `max`.
    pub fn int(
        &mut self,
        id: &str,
        name: &str,
        [min, max]: [i32; 2],
        default: i32,
        hint: &'static str,
    ) -> Arc<Param> {
        self.add(id, name, Kind::Int { min, max }, default.into(), hint)
    }

    /// Off or on.
    pub fn switch(
        &mut self,
        id: &str,
        name: &str,
        default: bool,
        hint: &'static str,
    ) -> Arc<Param> {
        self.add(id, name, Kind::Switch, default.into(), hint)
    }

    /// One of `options`, of which the first is the default.
    pub fn choice<T>(
        &mut self,
        id: &str,
        name: &str,
        options: &'static [(&'static str, T)],
        hint: &'static str,
    ) -> Choice<T> {
        self.choice_with_default(id, name, options, 0, hint)
    }

    /// One of `options`, of which that at `default_index` is the default.
    pub fn choice_with_default<T>(
        &mut self,
        id: &str,
        name: &str,
        options: &'static [(&'static str, T)],
        default_index: u16,
        hint: &'static str,
    ) -> Choice<T> {
        let names = options.iter().map(|(name, _)| *name).collect();
        Choice {
            control: self.add(id, name, Kind::Choice(names), default_index.into(), hint),
            options,
        }
    }
}
