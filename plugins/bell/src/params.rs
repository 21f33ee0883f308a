//! Bell's parameters.

use std::sync::Arc;

use tierce_dsp::bell::{PlaySettings, Settings};
use tierce_plugin::{
    Curve, DescribedPreset, FileKind, Param, ParamBuilder, ParamRange, Parameters, Preset, Unit,
};

use crate::presets;
use crate::shared::bridge::EditorBridge;
use crate::shared::custom::{CustomParams, MODEL_DOCUMENT};
use crate::shared::files;
use crate::shared::params::{
    BellParams, Exciter, HammerParams, HasBell, PitchParams, RingParams, ToneParams,
};
use crate::shared::tuning::TuningParams;

/// Bell's parameters.
pub struct Params {
    pub(crate) bell: BellParams,
    hammer: HammerParams,
    mpe: Arc<Param>,
    strike_noise: Arc<Param>,
    variation: Arc<Param>,
    seed: Arc<Param>,
    tremolo_rate: Arc<Param>,
    member_bend_range: Arc<Param>,
    pub(crate) controllers: Arc<Param>,
    program_change: Arc<Param>,
}

impl Parameters for Params {
    const KEY: &'static str = "bell";
    const FIRST_RELEASE_PARAMS: usize = 15;
    const PRESETS: &'static [Preset] = presets::PRESETS;
    const DESCRIBED_PRESETS: &'static [DescribedPreset] = presets::DESCRIBED;
    const FILES: &'static [FileKind<Self>] = &files::kinds();
    const PRESET_DOCUMENTS: &'static [&'static str] = &[MODEL_DOCUMENT];

    fn extensions(kind_name: &str) -> &'static [&'static str] {
        files::extensions(kind_name)
    }

    /// Hosts list them in this order.
    fn declare(builder: &mut ParamBuilder) -> Self {
        let ring = RingParams::new(builder);
        let hammer = HammerParams::new(builder);
        let tone = ToneParams::new(builder);
        let pitch = PitchParams::new(builder);
        let mpe =
            builder.switch("mpe", "MPE", false, "Bends and shapes each note by its own channel.");
        let custom = CustomParams::new(builder);
        Self {
            hammer,
            mpe,
            strike_noise: builder.group("Hammer").float(
                "strike_noise",
                "Strike Noise",
                ParamRange::PERCENT,
                0.0,
                "Adds the knock of the hammer itself.",
            ),
            variation: builder.float(
                "variation",
                "Variation",
                ParamRange::PERCENT,
                0.0,
                "Makes each blow a little different, and keeps repeated notes equally loud.",
            ),
            seed: builder.int(
                "seed",
                "Seed",
                [0, 99],
                0,
                "Chooses another sequence of variations and noise. One seed always gives the same.",
            ),
            tremolo_rate: builder.group("MIDI").float(
                "tremolo_rate",
                "Tremolo Rate",
                ParamRange::new(0.5, 15.0, Curve::Logarithmic, Unit::Hertz),
                5.0,
                "The speed of the tremolo that the modulation wheel and pressure bring in.",
            ),
            member_bend_range: builder.int(
                "member_bend_range",
                "MPE Bend Range",
                [0, 96],
                48,
                "How far a note's own bend reaches under MPE, in semitones.",
            ),
            controllers: builder.exclude_from_presets().in_format_1(0.0).switch(
                "controllers",
                "Controllers",
                true,
                "Follows volume, pan, expression, the wheel, pressure, half pedal, sostenuto and tuning messages.",
            ),
            program_change: builder.in_format_1(0.0).switch(
                "program_change",
                "Program Change",
                true,
                "Lets a MIDI program change choose a factory preset.",
            ),
            bell: BellParams {
                ring,
                tone,
                pitch,
                custom,
                tuning: TuningParams::new(builder),
                bridge: EditorBridge::default(),
            },
        }
    }

    fn implied_by(&self, param: &Param) -> Option<(Arc<Param>, f64)> {
        self.bell.implied_by(param)
    }

    fn follows_program_changes(&self) -> bool {
        self.program_change.is_on()
    }

    fn faults(&self) -> Vec<String> {
        files::errors(&self.bell)
    }
}

impl HasBell for Params {
    fn bell(&self) -> &BellParams {
        &self.bell
    }

    fn exciter(&self) -> Exciter<'_> {
        Exciter::Hammer(&self.hammer)
    }
}

impl Params {
    pub(crate) fn settings(&self) -> Settings {
        Settings { blow: self.hammer.settings(), mpe: self.mpe.is_on(), ..self.bell.settings() }
    }

    pub(crate) fn play_settings(&self) -> PlaySettings {
        let mut play = PlaySettings::default();
        play.strike_noise = self.strike_noise.fraction();
        play.variation = self.variation.fraction();
        play.seed = self.seed.value() as u32;
        play.tremolo_hz = self.tremolo_rate.value();
        play.member_bend_semitones = self.member_bend_range.value();
        play
    }
}
