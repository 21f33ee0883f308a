//! Bell's parameters.

use std::sync::Arc;

use tierce_dsp::bell::{Builtin, ModeTable, Model, Settings, StrikeSettings};
use tierce_io::bell::model;
use tierce_io::bell::scala::{self, KeyboardMap, Keys};
use tierce_plugin::{Choice, Curve, Param, ParamBuilder, ParamRange, Unit};

use crate::bridge::EditorBridge;
use crate::parsed_document::ParsedDocument;

/// The choices of `Model`. `None` is the user's own bell.
pub const MODELS: &[(&str, Option<Builtin>)] = &[
    ("Belfort", Some(Builtin::Belfort)),
    ("Church Bell", Some(Builtin::Church)),
    ("Carillon", Some(Builtin::Carillon)),
    ("Handbell", Some(Builtin::Handbell)),
    ("Tubular Bell", Some(Builtin::Tubular)),
    ("Singing Bowl", Some(Builtin::Bowl)),
    ("Custom", None),
];

/// The index of the user's bell in [`MODELS`].
pub const CUSTOM_INDEX: usize = MODELS.len() - 1;
const _: () = assert!(MODELS[CUSTOM_INDEX].1.is_none());

/// The key under which the user's bell is saved.
pub const MODEL_DOCUMENT: &str = "model";

/// Bell's parameters.
pub struct Params {
    pub(crate) model: Choice<Option<Builtin>>,
    pub(crate) prime_shift: Arc<Param>,
    pub(crate) custom_model: ParsedDocument<Model>,
    pub(crate) scale: ParsedDocument<scala::Scale>,
    pub(crate) keyboard_map: ParsedDocument<KeyboardMap>,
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
    pub(crate) bridge: EditorBridge,
}

impl Params {
    /// Declares the parameters. Hosts list them in this order.
    pub(crate) fn new(builder: &mut ParamBuilder) -> Self {
        let percent = |min, max, curve| ParamRange::new(min, max, curve, Unit::Percent);
        let cents = ParamRange::new(-100.0, 100.0, Curve::Linear, Unit::Cents);
        Self {
            model: builder.group("Bell").choice(
                "model",
                "Model",
                MODELS,
                "The bell that the next notes strike. Custom is the one loaded under Files.",
            ),
            decay: builder.float(
                "decay",
                "Decay",
                percent(1.0, 400.0, Curve::Logarithmic),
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
                percent(10.0, 1000.0, Curve::Logarithmic),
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
                percent(0.0, 400.0, Curve::Linear),
                100.0,
                "How fast each partial's two modes beat.",
            ),
            third: builder.float(
                "third",
                "Third",
                cents,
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
            tune: builder.group("Pitch").float("tune", "Tune", cents, 0.0, "Tunes every key."),
            bend_range: builder.int(
                "bend_range",
                "Bend Range",
                [0, 48],
                2,
                "The reach of the pitch wheel, in semitones.",
            ),
            mpe: builder.switch(
                "mpe",
                "MPE",
                false,
                "Bends each note by its own channel's wheel, over 48 semitones.",
            ),
            prime_shift: builder.set_up("Pitch").int(
                "prime_shift",
                "Prime Shift",
                [-36, 36],
                0,
                "Moves the Custom bell's prime, in semitones. Turn it up if keys sound too high.",
            ),
            bridge: EditorBridge::default(),
            custom_model: ParsedDocument::new(builder.document(MODEL_DOCUMENT), model::parse),
            scale: ParsedDocument::new(builder.document("scale"), scala::Scale::parse),
            keyboard_map: ParsedDocument::new(builder.document("keyboard_map"), KeyboardMap::parse),
        }
    }

    /// The index in [`MODELS`] of the chosen bell.
    pub(crate) fn model_index(&self) -> usize {
        let chosen = self.model.get();
        MODELS.iter().position(|&(_, choice)| choice == chosen).unwrap_or(CUSTOM_INDEX)
    }

    /// The user's bell, with its prime shifted. Belfort stands in for one that is missing.
    pub(crate) fn custom_bell(&self) -> Model {
        let mut model = self.custom_model.value().unwrap_or_else(|| Builtin::Belfort.model());
        let semitones = self.prime_shift.value();
        if semitones != 0.0 {
            model.move_prime(model.prime_hz * (semitones / 12.0).exp2());
        }
        model
    }

    /// Builds the table for a choice of `Model`. It allocates.
    pub(crate) fn mode_table(&self, choice: Option<Builtin>) -> ModeTable {
        match choice {
            Some(builtin) => ModeTable::from_designed(&builtin.model()),
            None => ModeTable::from_measured(&self.custom_bell()),
        }
    }

    /// The pitch of each key in the loaded tuning.
    pub(crate) fn keys_hz(&self) -> Keys {
        let scale = self.scale.value().unwrap_or_default();
        let keyboard_map = self.keyboard_map.value().unwrap_or_default();
        keyboard_map.keys(&scale)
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
