//! Chorus's parameters.

use std::sync::Arc;

use tierce_dsp::chorus::{LfoShape, MAX_DELAY_S, MAX_VOICES, Settings};
use tierce_dsp::delay::Interpolator;
use tierce_plugin::{Choice, Curve, Param, ParamBuilder, ParamRange, Parameters, Preset, Unit};

const WAVES: &[(&str, LfoShape)] = &[
    ("Sine", LfoShape::Sine),
    ("Triangle", LfoShape::Triangle),
    ("Random", LfoShape::Random),
    ("Soft Triangle", LfoShape::SoftTriangle),
];

const INTERPOLATORS: &[(&str, Interpolator)] = &[
    ("Transparent", Interpolator::LeastSquares),
    ("Linear", Interpolator::Linear),
    ("Clear Sinc", Interpolator::WindowedSinc),
    ("Soft Lagrange", Interpolator::Lagrange),
    ("Dark Spline", Interpolator::BSpline),
    ("Gritty All-pass", Interpolator::AllPass),
    ("Bright Thiran", Interpolator::Thiran),
    ("Smooth Farrow", Interpolator::Farrow),
    ("Open Farrow", Interpolator::FarrowLeastSquares),
    ("Silky Newton", Interpolator::Newton),
];

/// The quarter notes in a cycle.
const SYNCS: &[(&str, Option<f64>)] = &[
    ("Off", None),
    ("8 Bars", Some(32.0)),
    ("4 Bars", Some(16.0)),
    ("2 Bars", Some(8.0)),
    ("1 Bar", Some(4.0)),
    ("1/2 Dotted", Some(3.0)),
    ("1/2", Some(2.0)),
    ("1/4 Dotted", Some(1.5)),
    ("1/2 Triplet", Some(4.0 / 3.0)),
    ("1/4", Some(1.0)),
    ("1/8 Dotted", Some(0.75)),
    ("1/4 Triplet", Some(2.0 / 3.0)),
    ("1/8", Some(0.5)),
    ("1/8 Triplet", Some(1.0 / 3.0)),
    ("1/16", Some(0.25)),
];

const LOW_CUT: ParamRange = ParamRange::new(20.0, 2000.0, Curve::Logarithmic, Unit::Hertz);
const HIGH_CUT: ParamRange = ParamRange::new(1000.0, 20_000.0, Curve::Logarithmic, Unit::Hertz);

/// Chorus's parameters.
pub struct Params {
    pub(crate) voices: Arc<Param>,
    pub(crate) delay: Arc<Param>,
    pub(crate) depth: Arc<Param>,
    pub(crate) rate: Arc<Param>,
    pub(crate) feedback: Arc<Param>,
    pub(crate) mix: Arc<Param>,
    wave: Choice<LfoShape>,
    pub(crate) sync: Choice<Option<f64>>,
    spread: Arc<Param>,
    stereo_phase: Arc<Param>,
    pub(crate) shimmer_depth: Arc<Param>,
    shimmer_rate: Arc<Param>,
    blend: Arc<Param>,
    feedforward: Arc<Param>,
    fixed_feedback: Arc<Param>,
    through_zero: Arc<Param>,
    low_cut: Arc<Param>,
    high_cut: Arc<Param>,
    width: Arc<Param>,
    interpolator: Choice<Interpolator>,
    pub(crate) motion: crate::motion::Motion,
}

impl Parameters for Params {
    const KEY: &'static str = "chorus";
    const PRESETS: &'static [Preset] = crate::presets::PRESETS;

    fn declare(add: &mut ParamBuilder) -> Self {
        let time = |max_ms| ParamRange::new(0.0, max_ms, Curve::Cubic, Unit::Milliseconds);
        let rate = |min_hz| ParamRange::new(min_hz, 20.0, Curve::Logarithmic, Unit::Hertz);
        let phase = ParamRange::new(0.0, 180.0, Curve::Linear, Unit::Degrees);
        let width = ParamRange::new(0.0, 200.0, Curve::Linear, Unit::Percent);
        Self {
            motion: Default::default(),
            voices: add.group("Chorus").int(
                "voices",
                "Voices",
                [1, MAX_VOICES as i32],
                3,
                "The voices in each channel; the loudness stays the same.",
            ),
            delay: add.float(
                "delay",
                "Delay",
                time(1e3 * MAX_DELAY_S),
                12.0,
                "The centre of the sweep: short flanges, long doubles.",
            ),
            depth: add.float(
                "depth",
                "Depth",
                time(20.0),
                2.0,
                "How far the delay sweeps to each side; at most the delay itself.",
            ),
            rate: add.float("rate", "Rate", rate(0.01), 0.5, "How fast the delay sweeps."),
            feedback: add.float(
                "feedback",
                "Feedback",
                ParamRange::SIGNED_PERCENT,
                0.0,
                "Feeds the voices back, and sharpens the comb.",
            ),
            mix: add.float(
                "mix",
                "Mix",
                ParamRange::PERCENT,
                50.0,
                "From dry to wet; one wet voice is a vibrato.",
            ),
            wave: add.group("Motion").choice("shape", "Shape", WAVES, "The shape of the sweep."),
            sync: add.choice(
                "sync",
                "Sync",
                SYNCS,
                "Locks the sweep to the host's tempo and position, in place of Rate.",
            ),
            spread: add.float(
                "spread",
                "Spread",
                ParamRange::PERCENT,
                0.0,
                "Gives each voice another centre delay.",
            ),
            stereo_phase: add.float(
                "stereo_phase",
                "Stereo Phase",
                phase,
                180.0,
                "How far the right channel's sweep is from the left's.",
            ),
            shimmer_depth: add.float(
                "shimmer_depth",
                "Shimmer Depth",
                time(2.0),
                0.0,
                "A second, faster sweep, as in a string ensemble.",
            ),
            shimmer_rate: add.float(
                "shimmer_rate",
                "Shimmer Rate",
                rate(1.0),
                6.0,
                "How fast the second sweep is.",
            ),
            blend: add.group("Comb").float(
                "blend",
                "Blend",
                ParamRange::SIGNED_PERCENT,
                0.0,
                "The undelayed signal, with its feedback, in the wet path.",
            ),
            feedforward: add.float(
                "feedforward",
                "Feedforward",
                ParamRange::SIGNED_PERCENT,
                100.0,
                "The voices in the wet path; negative sounds hollow.",
            ),
            fixed_feedback: add.switch(
                "fixed_feedback",
                "Fixed Feedback",
                false,
                "Feeds back from the centre delay, so that detuning does not pile up.",
            ),
            through_zero: add.switch(
                "through_zero",
                "Through Zero",
                false,
                "Delays the dry signal too, so that the voices sweep through it.",
            ),
            low_cut: add.group("Tone").float(
                "low_cut",
                "Low Cut",
                LOW_CUT,
                LOW_CUT.min,
                "Keeps the bass out of the wet path; off at 20 Hz.",
            ),
            high_cut: add.float(
                "high_cut",
                "High Cut",
                HIGH_CUT,
                HIGH_CUT.max,
                "Darkens the wet path; off at 20 kHz.",
            ),
            width: add.float("width", "Width", width, 100.0, "The stereo width of the wet path."),
            interpolator: add.choice(
                "interpolation",
                "Interpolation",
                INTERPOLATORS,
                "How the delay is read between samples; all but Transparent colour the treble.",
            ),
        }
    }
}

impl Params {
    /// What the engine is asked for, at a tempo that `Sync` may follow.
    pub fn settings(&self, tempo_bpm: f64) -> Settings {
        Settings {
            voices: self.voices.value() as usize,
            delay_s: self.delay.value() / 1e3,
            depth_s: self.depth.value() / 1e3,
            rate_hz: self.sync.get().map_or(self.rate.value(), |beats| tempo_bpm / 60.0 / beats),
            wave: self.wave.get(),
            spread: self.spread.fraction(),
            stereo_phase: self.stereo_phase.value() / 360.0,
            shimmer_depth_s: self.shimmer_depth.value() / 1e3,
            shimmer_rate_hz: self.shimmer_rate.value(),
            feedback: self.feedback.fraction(),
            fixed_feedback: self.fixed_feedback.is_on(),
            blend: self.blend.fraction(),
            feedforward: self.feedforward.fraction(),
            through_zero: self.through_zero.is_on(),
            low_cut_hz: Some(self.low_cut.value()).filter(|&corner_hz| corner_hz > LOW_CUT.min),
            high_cut_hz: Some(self.high_cut.value()).filter(|&corner_hz| corner_hz < HIGH_CUT.max),
            width: self.width.fraction(),
            mix: self.mix.fraction(),
            interpolator: self.interpolator.get(),
        }
    }
}
