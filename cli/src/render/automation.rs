//! A parameter that moves: `--automate`, and the paths of a scene's sounds.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use tierce_plugin::{Param, ParamStore, Parameters};

use crate::parse;

/// Timed values, joined by lines that are straight in the normalized value, as in a DAW.
pub struct Envelope {
    param: Arc<Param>,
    /// In order of time. There must be one before the envelope is applied.
    breakpoints: Vec<Breakpoint>,
}

struct Breakpoint {
    time_s: f64,
    normalized: f32,
}

impl Envelope {
    /// An envelope that awaits its breakpoints.
    pub fn new(param: &Arc<Param>) -> Self {
        Self { param: param.clone(), breakpoints: Vec::new() }
    }

    /// Appends a breakpoint. The `value` is in the parameter's own unit.
    pub fn push(&mut self, time_s: f64, value: f64) {
        self.breakpoints.push(Breakpoint { time_s, normalized: self.param.normalize(value) });
    }

    /// Reads `NAME=TIME:VALUE,TIME:VALUE,…`.
    pub fn parse<P: Parameters>(text: &str, store: &ParamStore<P>) -> Result<Self> {
        const WRONG_FORM: &str =
            "it needs the form NAME=TIME:VALUE,TIME:VALUE, with decimal points";
        let (name, breakpoints) = text.split_once('=').context(WRONG_FORM)?;
        let param = store.find_param(name.trim())?;
        ensure!(!param.is_set_up(), "{} is set-up, which cannot move; use --set", param.name());
        let mut envelope = Self::new(param);
        for breakpoint in breakpoints.split(',') {
            let (time, value) = breakpoint.split_once(':').context(WRONG_FORM)?;
            envelope.push(parse::seconds(time)?, param.parse(value)?);
        }
        let is_in_order = envelope.breakpoints.is_sorted_by_key(|breakpoint| breakpoint.time_s);
        ensure!(is_in_order, "its times must be in order");
        Ok(envelope)
    }

    pub fn moves(&self, param: &Arc<Param>) -> bool {
        Arc::ptr_eq(&self.param, param)
    }

    /// Sets the parameter to its value at `time_s`.
    pub fn apply(&self, time_s: f64) {
        self.param.set_as_host(self.param.denormalize(self.normalized_at(time_s)));
    }

    /// The first and the last value hold beyond the ends. A switch or a choice holds each value
    /// until the next breakpoint.
    fn normalized_at(&self, time_s: f64) -> f32 {
        let passed = self.breakpoints.partition_point(|breakpoint| breakpoint.time_s <= time_s);
        if passed == 0 {
            return self.breakpoints[0].normalized;
        }
        let previous = &self.breakpoints[passed - 1];
        match self.breakpoints.get(passed) {
            Some(next) if self.param.is_continuous() => {
                let fraction = (time_s - previous.time_s) / (next.time_s - previous.time_s);
                previous.normalized + (next.normalized - previous.normalized) * fraction as f32
            }
            _ => previous.normalized,
        }
    }
}
