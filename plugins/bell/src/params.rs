//! Bell's parameters.

use std::sync::Arc;

use tierce_dsp::bell::{Blow, Builtin, Casting, Settings};
use tierce_plugin::{Builder, Choice, Control, Curve, Parameters, Preset, Scale, Unit};

const MODELS: &[(&str, Builtin)] = &[
    ("Belfort", Builtin::Belfort),
    ("Church Bell", Builtin::Church),
    ("Carillon", Builtin::Carillon),
    ("Handbell", Builtin::Handbell),
    ("Tubular Bell", Builtin::Tubular),
    ("Singing Bowl", Builtin::Bowl),
];

/// Bell's parameters.
pub struct Params {
    pub(crate) model: Choice<Builtin>,
    decay: Arc<Control>,
    decay_tracking: Arc<Control>,
    damper: Arc<Control>,
    hardness: Arc<Control>,
    mass: Arc<Control>,
    position: Arc<Control>,
    treble_damping: Arc<Control>,
    beating: Arc<Control>,
    third: Arc<Control>,
    width: Arc<Control>,
    tune: Arc<Control>,
    bend_range: Arc<Control>,
    mpe: Arc<Control>,
}

impl Parameters for Params {
    const KEY: &'static str = "bell";
    const PRESETS: &'static [Preset] = crate::presets::PRESETS;

    fn declare(add: &mut Builder) -> Self {
        let percent = |min, max, curve| Scale::new(min, max, curve, Unit::Percent);
        let cents = Scale::new(-100.0, 100.0, Curve::Linear, Unit::Cents);
        Self {
            model: add.group("Bell").choice(
                "model",
                "Model",
                MODELS,
                "The bell that the next notes strike.",
            ),
            decay: add.number(
                "decay",
                "Decay",
                percent(1.0, 400.0, Curve::Logarithmic),
                100.0,
                "How long the bell rings.",
            ),
            decay_tracking: add.number(
                "decay_tracking",
                "Decay Tracking",
                Scale::PERCENT,
                50.0,
                "At 0 every key rings equally long; at 100 low bells ring for minutes.",
            ),
            damper: add.number(
                "damper",
                "Damper",
                Scale::PERCENT,
                30.0,
                "How fast a released key stops its bell; at 0 it rings out.",
            ),
            hardness: add.group("Hammer").number(
                "hardness",
                "Hardness",
                Scale::PERCENT,
                60.0,
                "From felt to steel.",
            ),
            mass: add.number(
                "mass",
                "Hammer Mass",
                percent(10.0, 1000.0, Curve::Logarithmic),
                100.0,
                "A heavier hammer stays longer on the bell, and sounds darker.",
            ),
            position: add.number(
                "position",
                "Strike Position",
                Scale::PERCENT,
                0.0,
                "From the lip to the shoulder, where some partials stay quiet.",
            ),
            treble_damping: add.group("Tone").number(
                "treble_damping",
                "Treble Damping",
                Scale::PERCENT,
                0.0,
                "Makes the upper partials die sooner.",
            ),
            beating: add.number(
                "beating",
                "Beating",
                percent(0.0, 400.0, Curve::Linear),
                100.0,
                "How fast each partial's two modes beat.",
            ),
            third: add.number(
                "third",
                "Third",
                cents,
                0.0,
                "Moves the tierce: up to make a minor bell major, or down for the reverse.",
            ),
            width: add.number(
                "width",
                "Width",
                Scale::PERCENT,
                25.0,
                "Sets each partial's two modes to the left and right.",
            ),
            tune: add.group("Pitch").number("tune", "Tune", cents, 0.0, "Tunes every key."),
            bend_range: add.whole(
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
        }
    }
}

impl Params {
    pub(crate) fn casting(&self) -> &'static Casting {
        self.model.get().casting()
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
            blow: Blow {
                hardness: self.hardness.fraction(),
                mass: self.mass.fraction(),
                position: self.position.fraction(),
            },
            bend_semitones: self.bend_range.value(),
            mpe: self.mpe.is_on(),
        }
    }
}
