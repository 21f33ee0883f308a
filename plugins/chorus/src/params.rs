//! Chorus's parameters.
//!
//! Each has a field of [`Params`], a declaration, and a line that converts it for the engine. A new
//! one is declared last, in any group. [`tierce_dsp::chorus`] says where its setting goes.

use std::sync::Arc;

use tierce_dsp::chorus::{
    LfoShape, MAX_DELAY_S, MAX_STAGES, MAX_VOICES, MixLaw, Settings, Treatment,
};
use tierce_dsp::delay::Interpolator;
use tierce_plugin::{
    Choice, Curve, CycleLength, DescribedPreset, Param, ParamBuilder, ParamRange, Parameters,
    Preset, SongTime, Transport, Unit, lfo,
};

use crate::lfo_readout::LfoReadout;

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

const MIX_LAWS: &[(&str, MixLaw)] =
    &[("Equal Loudness", MixLaw::EqualLoudness), ("Linear", MixLaw::Linear)];
const LINEAR_INDEX: f64 = 1.0;

/// Whether the voices are bucket brigades.
const CHARACTERS: &[(&str, bool)] = &[("Clean", false), ("Bucket Brigade", true)];

const STAGES: &[(&str, usize)] =
    &[("256", 256), ("512", 512), ("1024", 1024), ("2048", 2048), ("4096", MAX_STAGES)];

/// 1024 stages keep the clock above hearing at the default delay.
const DEFAULT_STAGES_INDEX: u16 = 2;

/// The bottom of the range, below the least frequency, is Off.
const KEEP_BASS: ParamRange = ParamRange::new(18.0, 500.0, Curve::Logarithmic, Unit::Hertz);
const MIN_KEPT_BASS_HZ: f64 = 20.0;

/// The low cut is off at the bottom of its range, and the high cut at the top of its own.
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
    lfo_shape: Choice<LfoShape>,
    pub(crate) sync: Choice<Option<CycleLength>>,
    pub(crate) spread: Arc<Param>,
    stereo_phase: Arc<Param>,
    pub(crate) shimmer_depth: Arc<Param>,
    pub(crate) shimmer_rate: Arc<Param>,
    blend: Arc<Param>,
    feedforward: Arc<Param>,
    pub(crate) fixed_feedback: Arc<Param>,
    through_zero: Arc<Param>,
    low_cut: Arc<Param>,
    high_cut: Arc<Param>,
    width: Arc<Param>,
    pub(crate) interpolator: Choice<Interpolator>,
    mix_law: Choice<MixLaw>,
    keep_bass: Arc<Param>,
    pub(crate) follow_metre: Arc<Param>,
    pub(crate) song_lock: Arc<Param>,
    pub(crate) is_brigade: Choice<bool>,
    pub(crate) stages: Choice<usize>,
    pub(crate) hiss: Arc<Param>,
    /// Not a parameter: it is here because the audio thread and the editor share this struct.
    pub(crate) lfo_readout: LfoReadout,
}

impl Parameters for Params {
    const KEY: &'static str = "chorus";
    const FIRST_RELEASE_PARAMS: usize = 20;
    const PRESETS: &'static [Preset] = crate::presets::PRESETS;
    const DESCRIBED_PRESETS: &'static [DescribedPreset] = crate::presets::DESCRIBED;

    fn declare(builder: &mut ParamBuilder) -> Self {
        let time_range = |max_ms| ParamRange::new(0.0, max_ms, Curve::Cubic, Unit::Milliseconds);
        let width_range = ParamRange::new(0.0, 200.0, Curve::Linear, Unit::Percent);
        Self {
            lfo_readout: LfoReadout::default(),
            voices: builder.group("Chorus").int(
                "voices",
                "Voices",
                [1, MAX_VOICES as i32],
                3,
                "The voices in each channel; the loudness stays the same.",
            ),
            delay: builder.float(
                "delay",
                "Delay",
                time_range(1e3 * MAX_DELAY_S),
                12.0,
                "The centre of the sweep: short flanges, long doubles.",
            ),
            depth: builder.float(
                "depth",
                "Depth",
                time_range(20.0),
                2.0,
                "How far the delay sweeps to each side; at most the delay itself.",
            ),
            rate: builder.float(
                "rate",
                "Rate",
                lfo::RATES,
                0.5,
                "How fast the delay sweeps.",
            ),
            feedback: builder.float(
                "feedback",
                "Feedback",
                ParamRange::SIGNED_PERCENT,
                0.0,
                "Feeds the voices back, and sharpens the comb.",
            ),
            mix: builder.float(
                "mix",
                "Mix",
                ParamRange::PERCENT,
                50.0,
                "From dry to wet; one wet voice is a vibrato.",
            ),
            lfo_shape: builder.group("Motion").choice(
                "shape",
                "Shape",
                lfo::SHAPES,
                "The shape of the sweep.",
            ),
            sync: builder.choice(
                "sync",
                "Sync",
                lfo::SYNC_LENGTHS,
                "Locks the sweep to the host's tempo and position, in place of Rate.",
            ),
            spread: builder.float(
                "spread",
                "Spread",
                ParamRange::PERCENT,
                0.0,
                "Gives each voice another centre delay.",
            ),
            stereo_phase: builder.float(
                "stereo_phase",
                "Stereo Phase",
                lfo::STEREO_PHASES,
                180.0,
                "How far the right channel's sweep is from the left's.",
            ),
            shimmer_depth: builder.float(
                "shimmer_depth",
                "Shimmer Depth",
                time_range(2.0),
                0.0,
                "A second, faster sweep, as in a string ensemble.",
            ),
            shimmer_rate: builder.float(
                "shimmer_rate",
                "Shimmer Rate",
                ParamRange { min: 1.0, ..lfo::RATES },
                6.0,
                "How fast the second sweep is.",
            ),
            blend: builder.group("Comb").float(
                "blend",
                "Blend",
                ParamRange::SIGNED_PERCENT,
                0.0,
                "The undelayed signal, with its feedback, in the wet path.",
            ),
            feedforward: builder.float(
                "feedforward",
                "Feedforward",
                ParamRange::SIGNED_PERCENT,
                100.0,
                "The voices in the wet path; negative sounds hollow.",
            ),
            fixed_feedback: builder.switch(
                "fixed_feedback",
                "Fixed Feedback",
                false,
                "Feeds back from the centre delay, so that detuning does not pile up.",
            ),
            through_zero: builder.switch(
                "through_zero",
                "Through Zero",
                false,
                "Delays the dry signal too, so that the voices sweep through it.",
            ),
            low_cut: builder.group("Tone").float(
                "low_cut",
                "Low Cut",
                LOW_CUT,
                LOW_CUT.min,
                "Keeps the bass out of the wet path; off at 20 Hz.",
            ),
            high_cut: builder.float(
                "high_cut",
                "High Cut",
                HIGH_CUT,
                HIGH_CUT.max,
                "Darkens the wet path; off at 20 kHz.",
            ),
            width: builder.float(
                "width",
                "Width",
                width_range,
                100.0,
                "The stereo width of the wet path.",
            ),
            interpolator: builder.choice(
                "interpolation",
                "Interpolation",
                INTERPOLATORS,
                "How the delay is read between samples; all but Transparent colour the treble.",
            ),
            keep_bass: builder.off_below(MIN_KEPT_BASS_HZ).float(
                "keep_bass",
                "Keep Bass",
                KEEP_BASS,
                KEEP_BASS.min,
                "Below this the input passes at its own level, with no chorus.",
            ),
            mix_law: builder.group("Chorus").in_format_1(LINEAR_INDEX).choice(
                "mix_law",
                "Mix Law",
                MIX_LAWS,
                "Equal Loudness keeps the level of the input at any Mix; Linear dips in the middle.",
            ),
            follow_metre: builder.group("Song").in_format_1(0.0).switch(
                "follow_metre",
                "Follow Metre",
                true,
                "Takes the length of a bar from the host; off, it is four quarter notes.",
            ),
            song_lock: builder.switch(
                "song_lock",
                "Song Lock",
                false,
                "Locks a free Rate to the song's time, so that every pass sounds the same.",
            ),
            is_brigade: builder.group("Character").choice(
                "character",
                "Character",
                CHARACTERS,
                "A clean delay, or the analog chip of vintage choruses.",
            ),
            stages: builder.choice_with_default(
                "stages",
                "Stages",
                STAGES,
                DEFAULT_STAGES_INDEX,
                "The chip's length. Fewer stages need a slower clock, which aliases more.",
            ),
            hiss: builder.float("hiss", "Hiss", ParamRange::PERCENT, 0.0, "The chip's noise, while there is input."),
        }
    }
}

impl Params {
    /// The engine's settings, at a tempo in 4/4 that `Sync` may follow.
    pub fn settings(&self, tempo_bpm: f64) -> Settings {
        self.settings_in(Transport { tempo_bpm, beats: None }.into())
    }

    /// The engine's other settings.
    pub fn treatment(&self) -> Treatment {
        let mut treatment = Treatment::default();
        treatment.mix_law = self.mix_law.get();
        treatment.keep_bass_hz = Some(self.keep_bass.value()).filter(|&hz| hz >= MIN_KEPT_BASS_HZ);
        treatment.brigade_stages = self.is_brigade.get().then(|| self.stages.get());
        treatment.hiss = self.hiss.fraction();
        treatment
    }

    /// `song` with the bars that `Sync` counts.
    pub(crate) fn counted(&self, song: SongTime) -> SongTime {
        if self.follow_metre.is_on() { song } else { song.in_common_time() }
    }

    /// The engine's settings, in a `song` that `Sync` may follow.
    pub fn settings_in(&self, song: SongTime) -> Settings {
        let rate_hz = match self.sync.get() {
            Some(length) => self.counted(song).rate_hz(length),
            None => self.rate.value(),
        };
        let low_cut_hz = self.low_cut.value();
        let high_cut_hz = self.high_cut.value();
        Settings {
            voices: self.voices.value() as usize,
            delay_s: self.delay.value() / 1e3,
            depth_s: self.depth.value() / 1e3,
            rate_hz,
            wave: self.lfo_shape.get(),
            spread: self.spread.fraction(),
            stereo_phase: self.stereo_phase.value() / 360.0,
            shimmer_depth_s: self.shimmer_depth.value() / 1e3,
            shimmer_rate_hz: self.shimmer_rate.value(),
            feedback: self.feedback.fraction(),
            fixed_feedback: self.fixed_feedback.is_on(),
            blend: self.blend.fraction(),
            feedforward: self.feedforward.fraction(),
            through_zero: self.through_zero.is_on(),
            low_cut_hz: if low_cut_hz > LOW_CUT.min { Some(low_cut_hz) } else { None },
            high_cut_hz: if high_cut_hz < HIGH_CUT.max { Some(high_cut_hz) } else { None },
            width: self.width.fraction(),
            mix: self.mix.fraction(),
            interpolator: self.interpolator.get(),
        }
    }
}
