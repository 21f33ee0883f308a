//! A parameter that moves: `--automate`.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use tierce_plugin::{Param, ParamStore, Parameters};

use crate::typed::seconds;

/// Timed values, joined by lines that are straight along the control's travel, as in a DAW.
pub struct Envelope {
    control: Arc<Param>,
    /// Times in seconds, with positions.
    points: Vec<(f64, f32)>,
}

impl Envelope {
    /// The envelope through `points`: times in seconds, in order, with values.
    pub fn new(control: &Arc<Param>, points: impl Iterator<Item = (f64, f64)>) -> Self {
        let points = points.map(|(time_s, value)| (time_s, control.normalize(value))).collect();
        Self { control: control.clone(), points }
    }

    /// Reads `NAME=TIME:VALUE,TIME:VALUE,…`.
    pub fn parse<P: Parameters>(text: &str, panel: &ParamStore<P>) -> Result<Self> {
        const FORM: &str = "it needs the form NAME=TIME:VALUE,TIME:VALUE, with decimal points";
        let (name, list) = text.split_once('=').context(FORM)?;
        let control = panel.find_param(name.trim())?.clone();
        ensure!(!control.is_set_up(), "{} is set-up, which cannot move; use --set", control.name());
        let point = |point: &str| {
            let (time, value) = point.split_once(':').context(FORM)?;
            Ok((seconds(time)?, control.parse(value)?))
        };
        let points = list.split(',').map(point).collect::<Result<Vec<_>>>()?;
        ensure!(points.is_sorted_by_key(|point| point.0), "its times must be in order");
        Ok(Self::new(&control, points.into_iter()))
    }

    /// Sets the parameter to its value at `time_s`. A switch or a choice waits for its next point.
    pub fn apply(&self, time_s: f64) {
        let passed = self.points.partition_point(|point| point.0 <= time_s);
        let (from_s, mut position) = self.points[passed.saturating_sub(1)];
        if let (Some((to_s, to)), true) =
            (self.points.get(passed), passed > 0 && self.control.is_continuous())
        {
            position += (to - position) * ((time_s - from_s) / (to_s - from_s)) as f32;
        }
        self.control.set_as_host(self.control.denormalize(position));
    }
}
