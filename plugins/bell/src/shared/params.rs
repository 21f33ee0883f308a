//! The parameters of the bell itself, in the groups that both plugins declare.

use std::sync::Arc;

use tierce_dsp::bell::{Builtin, Settings, StrikeSettings};
use tierce_plugin::{Choice, Curve, Param, ParamBuilder, ParamRange, Parameters, Unit};

use super::bridge::EditorBridge;
use super::custom::CustomParams;
use super::instruments::Selection;
use super::tuning::TuningParams;

/// The choices of `Model`. `None` is Custom.
pub const MODELS: &[(&str, Option<Builtin>)] = &[
    ("Belfort", Some(Builtin::Belfort)),
    ("Church Bell", Some(Builtin::Church)),
    ("Carillon", Some(Builtin::Carillon)),
    ("Handbell", Some(Builtin::Handbell)),
    ("Tubular Bell", Some(Builtin::Tubular)),
    ("Singing Bowl", Some(Builtin::Bowl)),
    ("Custom", None),
];

/// The index of Custom in [`MODELS`].
pub const CUSTOM_INDEX: usize = MODELS.len() - 1;
const _: () = assert!(MODELS[CUSTOM_INDEX].1.is_none());

const CENTS: ParamRange = ParamRange::new(-100.0, 100.0, Curve::Linear, Unit::Cents);

/// The parameters of a plugin that has a bell.
pub trait HasBell: Parameters {
    fn bell(&self) -> &BellParams;

    fn exciter(&self) -> Exciter<'_>;
}

/// What rings the bell.
pub enum Exciter<'a> {
    Hammer(&'a HammerParams),
    /// The plugin's input, on a bell at this pitch.
    Sound {
        pitch: &'a Arc<Param>,
    },
}

pub struct BellParams {
    pub ring: RingParams,
    pub tone: ToneParams,
    pub pitch: PitchParams,
    pub custom: CustomParams,
    pub tuning: TuningParams,
    pub bridge: EditorBridge,
}

pub struct RingParams {
    pub model: Choice<Option<Builtin>>,
    pub decay: Arc<Param>,
    decay_tracking: Arc<Param>,
    damper: Arc<Param>,
}

pub struct HammerParams {
    pub hardness: Arc<Param>,
    pub mass: Arc<Param>,
    pub position: Arc<Param>,
}

pub struct ToneParams {
    pub treble_damping: Arc<Param>,
    pub beating: Arc<Param>,
    third: Arc<Param>,
    width: Arc<Param>,
}

pub struct PitchParams {
    tune: Arc<Param>,
    bend_range: Arc<Param>,
}

impl RingParams {
    pub fn new(builder: &mut ParamBuilder) -> Self {
        Self {
            model: builder.group("Bell").choice(
                "model",
                "Model",
                MODELS,
                "The bell of the next notes. Custom is one from the library, or your own.",
            ),
            decay: builder.float(
                "decay",
                "Decay",
                ParamRange::new(1.0, 400.0, Curve::Logarithmic, Unit::Percent),
                100.0,
                "How long the bell rings.",
            ),
            decay_tracking: builder.float(
                "decay_tracking",
                "Decay Tracking",
                ParamRange::PERCENT,
                50.0,
                "At 0 every key rings equally long; at 100 low bells ring for minutes.",
            ),
            damper: builder.float(
                "damper",
                "Damper",
                ParamRange::PERCENT,
                30.0,
                "How fast a released key stops its bell; at 0 it rings out.",
            ),
        }
    }
}

impl HammerParams {
    pub fn new(builder: &mut ParamBuilder) -> Self {
        Self {
            hardness: builder.group("Hammer").float(
                "hardness",
                "Hardness",
                ParamRange::PERCENT,
                60.0,
                "From felt to steel.",
            ),
            mass: builder.float(
                "mass",
                "Hammer Mass",
                ParamRange::new(10.0, 1000.0, Curve::Logarithmic, Unit::Percent),
                100.0,
                "A heavier hammer stays longer on the bell, and sounds darker.",
            ),
            position: builder.float(
                "position",
                "Strike Position",
                ParamRange::PERCENT,
                0.0,
                "From the lip to the shoulder, where some partials stay quiet.",
            ),
        }
    }

    pub fn settings(&self) -> StrikeSettings {
        StrikeSettings {
            hardness: self.hardness.fraction(),
            mass: self.mass.fraction(),
            position: self.position.fraction(),
        }
    }
}

impl ToneParams {
    pub fn new(builder: &mut ParamBuilder) -> Self {
        Self {
            treble_damping: builder.group("Tone").float(
                "treble_damping",
                "Treble Damping",
                ParamRange::PERCENT,
                0.0,
                "Makes the upper partials die sooner.",
            ),
            beating: builder.float(
                "beating",
                "Beating",
                ParamRange::new(0.0, 400.0, Curve::Linear, Unit::Percent),
                100.0,
                "How fast each partial's two modes beat.",
            ),
            third: builder.float(
                "third",
                "Third",
                CENTS,
                0.0,
                "Moves the tierce: up to make a minor bell major, or down for the reverse.",
            ),
            width: builder.float(
                "width",
                "Width",
                ParamRange::PERCENT,
                25.0,
                "Sets each partial's two modes to the left and right.",
            ),
        }
    }
}

impl PitchParams {
    pub fn new(builder: &mut ParamBuilder) -> Self {
        Self {
            tune: builder.group("Pitch").float("tune", "Tune", CENTS, 0.0, "Tunes every key."),
            bend_range: builder.int(
                "bend_range",
                "Bend Range",
                [0, 48],
                2,
                "The reach of the pitch wheel, in semitones.",
            ),
        }
    }
}

impl BellParams {
    /// The instrument that is chosen.
    pub fn selection(&self) -> Selection {
        match (self.ring.model.get(), self.custom.instrument.get()) {
            (Some(builtin), _) => Selection::Builtin(builtin),
            (None, Some(index)) => Selection::Library(index),
            (None, None) => Selection::Own,
        }
    }

    /// `Model` and the value that chooses Custom.
    pub fn custom_model_setting(&self) -> (Arc<Param>, f64) {
        (self.ring.model.control.clone(), CUSTOM_INDEX as f64)
    }

    /// An `Instrument` is heard only as the Custom model.
    pub fn implied_by(&self, param: &Param) -> Option<(Arc<Param>, f64)> {
        std::ptr::eq(param, &*self.custom.instrument.control).then(|| self.custom_model_setting())
    }

    /// Whether the choice of instrument leaves `param` with no effect.
    pub fn is_idle(&self, param: &Param) -> bool {
        let is = |other: &Param| std::ptr::eq(param, other);
        match self.selection() {
            Selection::Builtin(_) => {
                is(&self.custom.prime_shift) || is(&self.custom.instrument.control)
            }
            Selection::Library(_) => is(&self.custom.prime_shift),
            Selection::Own => false,
        }
    }

    /// With the default hammer, and no MPE.
    pub fn settings(&self) -> Settings {
        Settings {
            decay: self.ring.decay.fraction(),
            decay_tracking: self.ring.decay_tracking.fraction(),
            treble_damping: self.tone.treble_damping.fraction(),
            damper: self.ring.damper.fraction(),
            beating: self.tone.beating.fraction(),
            third_cents: self.tone.third.value(),
            tune_cents: self.pitch.tune.value(),
            width: self.tone.width.fraction(),
            bend_semitones: self.pitch.bend_range.value(),
            ..Settings::default()
        }
    }
}
