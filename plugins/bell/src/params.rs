//! Bell's parameters.

use std::sync::Arc;

use tierce_dsp::bell::{Builtin, ModeTable, Model, Settings, StrikeSettings};
use tierce_io::bell::model;
use tierce_io::bell::scala::{self, KeyboardMap, Keys};
use tierce_plugin::{
    Choice, Curve, FileKind, Param, ParamBuilder, ParamRange, Parameters, Preset, Unit,
};

use crate::kept::Kept;
use crate::stage::Stage;

/// The built-in bells in their own order, and then the user's.
pub const MODELS: &[(&str, Option<Builtin>)] = &[
    ("Belfort", Some(Builtin::Belfort)),
    ("Church Bell", Some(Builtin::Church)),
    ("Carillon", Some(Builtin::Carillon)),
    ("Handbell", Some(Builtin::Handbell)),
    ("Tubular Bell", Some(Builtin::Tubular)),
    ("Singing Bowl", Some(Builtin::Bowl)),
    ("Custom", None),
];

/// The place of the user's bell in [`MODELS`].
pub const CUSTOM: usize = Builtin::ALL.len();

/// Bell's parameters.
pub struct Params {
    pub(crate) model: Choice<Option<Builtin>>,
    pub(crate) prime_shift: Arc<Param>,
    pub(crate) custom: Kept<Model>,
    pub(crate) scale: Kept<scala::Scale>,
    pub(crate) keyboard_map: Kept<KeyboardMap>,
    pub(crate) decay: Arc<Param>,
    decay_tracking: Arc<Param>,
    damper: Arc<Param>,
    pub(crate) hardness: Arc<Param>,
    pub(crate) mass: Arc<Param>,
    pub(crate) position: Arc<Param>,
    pub(crate) treble_damping: Arc<Param>,
    pub(crate) beating: Arc<Param>,
    third: Arc<Param>,
    width: Arc<Param>,
    tune: Arc<Param>,
    bend_range: Arc<Param>,
    mpe: Arc<Param>,
    pub(crate) stage: Stage,
}

impl Parameters for Params {
    const KEY: &'static str = "bell";
    const PRESETS: &'static [Preset] = crate::presets::PRESETS;
    const FILES: &'static [FileKind<Self>] = crate::files::KINDS;
    const PRESET_DOCUMENTS: &'static [&'static str] = &["model"];

    fn declare(add: &mut ParamBuilder) -> Self {
        let percent = |min, max, curve| ParamRange::new(min, max, curve, Unit::Percent);
        let cents = ParamRange::new(-100.0, 100.0, Curve::Linear, Unit::Cents);
        Self {
            model: add.group("Bell").choice(
                "model",
                "Model",
                MODELS,
                "The bell that the next notes strike. Custom is the one loaded under Files.",
            ),
            decay: add.float(
                "decay",
                "Decay",
                percent(1.0, 400.0, Curve::Logarithmic),
                100.0,
                "How long the bell rings.",
            ),
            decay_tracking: add.float(
                "decay_tracking",
                "Decay Tracking",
                ParamRange::PERCENT,
                50.0,
                "At 0 every key rings equally long; at 100 low bells ring for minutes.",
            ),
            damper: add.float(
                "damper",
                "Damper",
                ParamRange::PERCENT,
                30.0,
                "How fast a released key stops its bell; at 0 it rings out.",
            ),
            hardness: add.group("Hammer").float(
                "hardness",
                "Hardness",
                ParamRange::PERCENT,
                60.0,
                "From felt to steel.",
            ),
            mass: add.float(
                "mass",
                "Hammer Mass",
                percent(10.0, 1000.0, Curve::Logarithmic),
                100.0,
                "A heavier hammer stays longer on the bell, and sounds darker.",
            ),
            position: add.float(
                "position",
                "Strike Position",
                ParamRange::PERCENT,
                0.0,
                "From the lip to the shoulder, where some partials stay quiet.",
            ),
            treble_damping: add.group("Tone").float(
                "treble_damping",
                "Treble Damping",
                ParamRange::PERCENT,
                0.0,
                "Makes the upper partials die sooner.",
            ),
            beating: add.float(
                "beating",
                "Beating",
                percent(0.0, 400.0, Curve::Linear),
                100.0,
                "How fast each partial's two modes beat.",
            ),
            third: add.float(
                "third",
                "Third",
                cents,
                0.0,
                "Moves the tierce: up to make a minor bell major, or down for the reverse.",
            ),
            width: add.float(
                "width",
                "Width",
                ParamRange::PERCENT,
                25.0,
                "Sets each partial's two modes to the left and right.",
            ),
            tune: add.group("Pitch").float("tune", "Tune", cents, 0.0, "Tunes every key."),
            bend_range: add.int(
                "bend_range",
                "Bend Range",
                [0, 48],
                2,
                "The reach of the pitch wheel, in semitones.",
            ),
            mpe: add.switch(
                "mpe",
                "MPE",
                false,
                "Bends each note by its own channel's wheel, over 48 semitones.",
            ),
            prime_shift: add.set_up("Pitch").int(
                "prime_shift",
                "Prime Shift",
                [-36, 36],
                0,
                "Moves the Custom bell's prime, in semitones. Turn it up if keys sound too high.",
            ),
            stage: Stage::default(),
            custom: Kept::new(add.document("model"), model::parse),
            scale: Kept::new(add.document("scale"), scala::Scale::parse),
            keyboard_map: Kept::new(add.document("keyboard_map"), KeyboardMap::parse),
        }
    }

    fn faults(&self) -> Vec<String> {
        let is_missing = self.model.get().is_none() && self.custom.meaning().is_none();
        let missing =
            is_missing.then(|| "The Custom model needs a recording or a model file.".into());
        let faults = [
            missing,
            self.custom.fault("model"),
            self.scale.fault("scale"),
            self.keyboard_map.fault("keyboard map"),
        ];
        faults.into_iter().flatten().collect()
    }
}

impl Params {
    /// The bell of a choice of `Model`. Belfort stands in for a custom one that is missing.
    pub(crate) fn bell(&self, choice: Option<Builtin>) -> Model {
        if let Some(builtin) = choice {
            return builtin.model();
        }
        let mut model = self.custom.get().unwrap_or_else(|| Builtin::Belfort.model());
        let semitones = self.prime_shift.value();
        if semitones != 0.0 {
            model.move_prime(model.prime_hz * (semitones / 12.0).exp2());
        }
        model
    }

    pub(crate) fn casting(&self, choice: Option<Builtin>) -> ModeTable {
        let cast =
            if choice.is_some() { ModeTable::from_designed } else { ModeTable::from_measured };
        cast(&self.bell(choice))
    }

    pub(crate) fn keys_hz(&self) -> Keys {
        self.keyboard_map.get().unwrap_or_default().keys(&self.scale.get().unwrap_or_default())
    }

    pub(crate) fn settings(&self) -> Settings {
        Settings {
            decay: self.decay.fraction(),
            decay_tracking: self.decay_tracking.fraction(),
            treble_damping: self.treble_damping.fraction(),
            damper: self.damper.fraction(),
            beating: self.beating.fraction(),
            third_cents: self.third.value(),
            tune_cents: self.tune.value(),
            width: self.width.fraction(),
            blow: StrikeSettings {
                hardness: self.hardness.fraction(),
                mass: self.mass.fraction(),
                position: self.position.fraction(),
            },
            bend_semitones: self.bend_range.value(),
            mpe: self.mpe.is_on(),
        }
    }
}
