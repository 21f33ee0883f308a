//! Resonator's parameters.

use std::sync::Arc;

use tierce_plugin::{
    Choice, Curve, DescribedPreset, FileKind, Param, ParamBuilder, ParamRange, Parameters, Preset,
    Unit,
};

use super::presets;
use crate::shared::bridge::EditorBridge;
use crate::shared::custom::{CustomParams, MODEL_DOCUMENT};
use crate::shared::files;
use crate::shared::params::{BellParams, Exciter, HasBell, PitchParams, RingParams, ToneParams};
use crate::shared::tuning::TuningParams;

#[derive(Clone, Copy, PartialEq)]
pub enum TunedBy {
    /// The notes while any is held, and otherwise `Pitch`.
    Both,
    Pitch,
    Notes,
}

const TUNED_BY: &[(&str, TunedBy)] =
    &[("Pitch or Notes", TunedBy::Both), ("Pitch", TunedBy::Pitch), ("Notes", TunedBy::Notes)];

/// Resonator's parameters.
pub struct ResonatorParams {
    pub(super) pitch: Arc<Param>,
    pub(super) mix: Arc<Param>,
    pub(super) tuned_by: Choice<TunedBy>,
    pub(super) bell: BellParams,
}

impl Parameters for ResonatorParams {
    const KEY: &'static str = "resonator";
    const FIRST_RELEASE_PARAMS: usize = 16;
    const PRESETS: &'static [Preset] = presets::PRESETS;
    const DESCRIBED_PRESETS: &'static [DescribedPreset] = presets::DESCRIBED;
    const FILES: &'static [FileKind<Self>] = &files::kinds();
    const PRESET_DOCUMENTS: &'static [&'static str] = &[MODEL_DOCUMENT];

    fn extensions(kind_name: &str) -> &'static [&'static str] {
        files::extensions(kind_name)
    }

    /// Hosts list them in this order.
    fn declare(builder: &mut ParamBuilder) -> Self {
        Self {
            pitch: builder.group("Resonator").float(
                "pitch",
                "Pitch",
                ParamRange::new(20.0, 8000.0, Curve::Logarithmic, Unit::Hertz),
                440.0,
                "The bell's prime. Type hertz, or a note such as C4.",
            ),
            mix: builder.float("mix", "Mix", ParamRange::PERCENT, 100.0, "From the input alone to the bell alone."),
            tuned_by: builder.choice(
                "tuned_by",
                "Tuned By",
                TUNED_BY,
                "Whether held MIDI notes tune the bell. With Notes it hears nothing while none is held.",
            ),
            bell: BellParams {
                ring: RingParams::new(builder),
                tone: ToneParams::new(builder),
                pitch: PitchParams::new(builder),
                custom: CustomParams::new(builder),
                tuning: TuningParams::new(builder),
                bridge: EditorBridge::default(),
            },
        }
    }

    fn implied_by(&self, param: &Param) -> Option<(Arc<Param>, f64)> {
        self.bell.implied_by(param)
    }

    fn faults(&self) -> Vec<String> {
        files::errors(&self.bell)
    }
}

impl HasBell for ResonatorParams {
    fn bell(&self) -> &BellParams {
        &self.bell
    }

    fn exciter(&self) -> Exciter<'_> {
        Exciter::Sound { pitch: &self.pitch }
    }
}
