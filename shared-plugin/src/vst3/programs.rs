//! The factory presets as a program list.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::hosted::Instance;
use crate::presets::ParamSetting;
use crate::{Parameters, Preset, Processor};

/// Where a preset puts one parameter.
pub struct Setting {
    pub index: usize,
    pub normalized: f32,
}

pub struct Program {
    pub preset: &'static Preset,
    pub settings: Vec<Setting>,
}

/// The factory presets, in a form that the audio thread can load.
pub struct Programs {
    list: Vec<Program>,
    /// The one that the host last chose, or that the last state named.
    current: AtomicUsize,
}

impl Programs {
    pub fn new<P: Processor>(instance: &Instance<P>) -> Self {
        let program = |preset: &'static Preset| {
            let mut settings = Vec::new();
            if let Ok(snapshot) = instance.store.factory_preset(preset).snapshot {
                for ParamSetting { param, value } in &snapshot.params {
                    if let Some(index) = instance.host_params.index_of(param.pointer()) {
                        settings.push(Setting { index, normalized: param.normalize(*value) });
                    }
                }
            }
            Program { preset, settings }
        };
        Self { list: P::Params::PRESETS.iter().map(program).collect(), current: 0.into() }
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// Makes one the current program, if there is such a one.
    pub fn select(&self, index: usize) -> Option<&Program> {
        let program = self.list.get(index)?;
        self.current.store(index, Relaxed);
        Some(program)
    }

    /// The steps from the first to the last.
    pub fn steps(&self) -> usize {
        self.list.len().saturating_sub(1)
    }

    pub fn index_at(&self, normalized: f64) -> usize {
        (normalized.clamp(0.0, 1.0) * self.steps() as f64).round() as usize
    }

    pub fn normalize(&self, index: usize) -> f64 {
        index.min(self.steps()) as f64 / self.steps().max(1) as f64
    }

    pub fn name(&self, index: usize) -> Option<&'static str> {
        Some(self.list.get(index)?.preset.name)
    }

    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.list.iter().position(|program| tierce_io::text::same_name(program.preset.name, name))
    }

    pub fn current(&self) -> usize {
        self.current.load(Relaxed)
    }

    /// Takes the name of the preset that a loaded state began as.
    pub fn recall(&self, name: &str) {
        self.current.store(self.index_of(name).unwrap_or(0), Relaxed);
    }
}
