//! Slope's parameters.

use std::sync::Arc;

use tierce_dsp::slope::{Band, MAX_ORDER, Settings, Shape, Source};
use tierce_plugin::{Choice, Curve, Param, ParamBuilder, ParamRange, Parameters, Preset, Unit};

const SHAPES: &[(&str, Shape)] = &[
    ("Low-pass", Shape::LowPass),
    ("High-pass", Shape::HighPass),
    ("Tilt Down", Shape::TiltDown),
    ("Tilt Up", Shape::TiltUp),
];
const SOURCES: &[(&str, Source)] = &[("Input", Source::Input), ("Noise", Source::Noise)];
const BANDS: &[(&str, Band)] = &[("Full", Band::Full), ("Calibration", Band::Calibration)];

/// Slope's parameters.
pub struct Params {
    pub(crate) order: Arc<Param>,
    pub(crate) cutoff: Arc<Param>,
    shape: Choice<Shape>,
    pub(crate) resonance: Arc<Param>,
    mix: Arc<Param>,
    source: Choice<Source>,
    noise_level: Arc<Param>,
    band: Choice<Band>,
    seed: Arc<Param>,
    link: Arc<Param>,
}

impl Parameters for Params {
    const KEY: &'static str = "slope";
    const PRESETS: &'static [Preset] = crate::presets::PRESETS;

    fn declare(add: &mut ParamBuilder) -> Self {
        let order = ParamRange::new(0.0, MAX_ORDER, Curve::Split(1.0), Unit::Order);
        let cutoff = ParamRange::new(1.0, 20_000.0, Curve::Logarithmic, Unit::Hertz);
        let level = ParamRange::new(-80.0, 0.0, Curve::Linear, Unit::Decibels);
        Self {
            order: add.group("Filter").float(
                "order",
                "Order",
                order,
                0.5,
                "How steep the slope is: 6.02 dB per octave for each order.",
            ),
            cutoff: add.float(
                "cutoff",
                "Cutoff",
                cutoff,
                1000.0,
                "Where the slope starts; a tilt passes 0 dB here.",
            ),
            shape: add.choice(
                "shape",
                "Shape",
                SHAPES,
                "Which way the slope runs. A tilt is straight, up to +24 dB.",
            ),
            resonance: add.float(
                "resonance",
                "Resonance",
                ParamRange::PERCENT,
                0.0,
                "A peak of up to 30 dB at the cutoff.",
            ),
            mix: add.float(
                "mix",
                "Mix",
                ParamRange::PERCENT,
                100.0,
                "From the input alone to the filter alone.",
            ),
            source: add.group("Noise").choice(
                "source",
                "Source",
                SOURCES,
                "Filters the input, or makes noise of the filter's colour.",
            ),
            noise_level: add.float(
                "noise_level",
                "Noise Level",
                level,
                -20.0,
                "The noise's RMS from 20 Hz to 20 kHz in dBFS, whatever the slope.",
            ),
            band: add.choice(
                "noise_band",
                "Noise Band",
                BANDS,
                "20 Hz to 20 kHz, or 500 Hz to 2 kHz for matching the levels of speakers.",
            ),
            seed: add.int(
                "seed",
                "Seed",
                [0, 999],
                0,
                "Instances with different seeds make unrelated noise.",
            ),
            link: add.switch("link", "Link Channels", false, "Gives every channel the same noise."),
        }
    }
}

impl Params {
    /// The engine's settings.
    pub fn settings(&self) -> Settings {
        Settings {
            order: self.order.value(),
            cutoff_hz: self.cutoff.value(),
            shape: self.shape.get(),
            resonance: self.resonance.fraction(),
            source: self.source.get(),
            noise_level_db: self.noise_level.value(),
            band: self.band.get(),
            seed: self.seed.value() as u64,
            linked: self.link.is_on(),
            mix: self.mix.fraction(),
        }
    }
}
