//! The table of smoothed parameters: each one's precision, its smoothing and its target.

use super::mix_law::mix_gain;
use super::settings::Settings;
use super::smoothed::Smoothed;
use super::treatment::Treatment;
use super::voice_delay::DelayRanges;
use crate::control::Smoother;
use crate::filters::Svf;

/// Makes `SmoothedParams` from the table below, with a [`Smoothed`] field for each row. It also
/// writes the methods that visit every field, so that none can be left out of one.
macro_rules! smoothed_params {
    (
        given ($settings:ident, $treatment:ident, $sample_rate_hz:ident) { $($definitions:tt)* }
        $($(#[$doc:meta])* $name:ident: $precision:ty, $smoothing:expr, $target:expr;)*
    ) => {
        /// The smoothed parameters, each with a value for every frame of the current chunk.
        pub struct SmoothedParams {
            $($(#[$doc])* pub $name: Smoothed<$precision>,)*
            /// Whether every parameter holds its target, so that a chunk has nothing to update.
            is_settled: bool,
        }

        impl SmoothedParams {
            pub fn new(sample_rate_hz: f64) -> Self {
                Self {
                    $($name: Smoothed::new($smoothing.smoother(sample_rate_hz)),)*
                    is_settled: false,
                }
            }

            /// Gives every parameter its target.
            pub fn set(&mut self, $settings: &Settings, $treatment: &Treatment, $sample_rate_hz: f64) {
                $($definitions)*
                $(self.$name.set_target($target);)*
                self.is_settled = false;
            }

            /// Goes to the targets at once.
            pub fn snap(&mut self) {
                $(self.$name.snap();)*
                self.is_settled = false;
            }

            /// Advances every parameter, and returns whether any had values to write.
            #[inline(always)]
            fn advance_each(&mut self, frames: usize) -> bool {
                let mut any_written = false;
                $(any_written |= self.$name.advance(frames);)*
                any_written
            }
        }
    };
}

smoothed_params! {
    given (settings, treatment, sample_rate_hz) {
        // No `..` here: every setting has a row, or is said to go another way.
        let Settings {
            // Crossfaded, through `VoiceConfig`.
            voices: _, wave: _, interpolator: _,
            // Limited together, through `DelayRanges`.
            delay_s: _, depth_s: _, shimmer_depth_s: _, spread: _,
            // Eased, through `loop_gain`.
            feedback: _,
            stereo_phase, rate_hz, shimmer_rate_hz, low_cut_hz, high_cut_hz,
            fixed_feedback, blend, feedforward, through_zero, width, mix,
        } = *settings;
        // The first two go through the functions below, and the third is crossfaded.
        let Treatment { mix_law: _, keep_bass_hz: _, brigade_stages: _, hiss } = *treatment;
        let crossover_hz = treatment.crossover_hz(settings);
        let ranges_s = DelayRanges::in_seconds(settings);
        let log_g = |corner_hz: f64| Svf::prewarp(corner_hz, sample_rate_hz).ln();
    }

    // Name, precision, smoothing, target. What moves a delay or a filter's corner is an `f64`:
    // a delay of 500 frames rounded to an `f32` is noise at about −95 dB under a 15 kHz tone.
    centre_frames:     f64, Smoothing::Delay, ranges_s.centre * sample_rate_hz;
    depth_frames:      f64, Smoothing::Delay, ranges_s.depth * sample_rate_hz;
    shimmer_frames:    f64, Smoothing::Delay, ranges_s.shimmer * sample_rate_hz;
    spread_frames:     f64, Smoothing::Delay, ranges_s.spread * sample_rate_hz;
    stereo_phase:      f64, Smoothing::Tuning, stereo_phase;
    rate_hz:           f64, Smoothing::Tuning, rate_hz;
    shimmer_rate_hz:   f64, Smoothing::Tuning, shimmer_rate_hz;
    /// The logarithm of the filter's prewarped corner, so that the corner moves in octaves.
    low_cut_log_g:     f64, Smoothing::Tuning, log_g(low_cut_hz.unwrap_or(LOW_CUT_OFF_HZ));
    high_cut_log_g:    f64, Smoothing::Tuning, log_g(high_cut_hz.unwrap_or(HIGH_CUT_OFF_HZ));
    crossover_log_g:   f64, Smoothing::Tuning, log_g(crossover_hz.unwrap_or(LOW_CUT_OFF_HZ));
    loop_gain:         f32, Smoothing::Gain, settings.loop_gain();
    blend:             f32, Smoothing::Gain, blend;
    feedforward:       f32, Smoothing::Gain, feedforward;
    width:             f32, Smoothing::Gain, width;
    mix:               f32, Smoothing::Gain, mix;
    mix_gain:          f32, Smoothing::Gain, mix_gain(settings, treatment);
    hiss:              f32, Smoothing::Gain, hiss;
    // A switch is a gain from 0 to 1, which crossfades its stage in.
    fixed_feedback_on: f32, Smoothing::Gain, f64::from(fixed_feedback);
    through_zero_on:   f32, Smoothing::Gain, f64::from(through_zero);
    low_cut_on:        f32, Smoothing::Gain, f64::from(low_cut_hz.is_some());
    high_cut_on:       f32, Smoothing::Gain, f64::from(high_cut_hz.is_some());
    keep_bass_on:      f32, Smoothing::Gain, f64::from(crossover_hz.is_some());
    bass_delay_on:     f32, Smoothing::Gain, f64::from(settings.delays_bass());
}

/// Where the corners of the filters wait while they are off: at the ends of the audible band.
const LOW_CUT_OFF_HZ: f64 = 20.0;
const HIGH_CUT_OFF_HZ: f64 = 20_000.0;

/// How a parameter moves to its target.
enum Smoothing {
    /// Slowly, for a length in frames.
    Delay,
    /// Slowly, for a phase, a rate or a corner.
    Tuning,
    /// As every gain does: see [`Smoother::for_gain`].
    Gain,
}

impl Smoothing {
    /// Four times a gain's, because a moving delay is heard as pitch. An empirical choice between
    /// the size of that bend and the lag behind the control: 99 % of the way in 100 ms.
    const SLOW_TIME_CONSTANT_S: f64 = 0.012;

    /// A smoother ends with a step of up to its tolerance. A millionth of a frame changes a tone at
    /// Nyquist by −110 dB.
    const DELAY_TOLERANCE_FRAMES: f64 = 1e-6;

    /// Finer, because a step of phase is multiplied by a depth of up to thousands of frames.
    const TUNING_TOLERANCE: f64 = 1e-9;

    fn smoother(self, sample_rate_hz: f64) -> Smoother {
        let slow = |tolerance| Smoother::new(sample_rate_hz, Self::SLOW_TIME_CONSTANT_S, tolerance);
        match self {
            Self::Delay => slow(Self::DELAY_TOLERANCE_FRAMES),
            Self::Tuning => slow(Self::TUNING_TOLERANCE),
            Self::Gain => Smoother::for_gain(sample_rate_hz),
        }
    }
}

/// The slew of the centre delay, in frames per frame, at which the feedback is halved. It shifts
/// the pitch by two semitones: 2^(2/12) − 1 ≈ 0.12.
const FEEDBACK_DUCK_SLEW: f64 = 0.12;

impl SmoothedParams {
    /// Begins a chunk of `frames`.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        if self.is_settled {
            return;
        }
        let previous_centre_frames = self.centre_frames.latest();
        self.is_settled = !self.advance_each(frames);
        if self.centre_frames.is_moving() {
            self.duck_feedback(previous_centre_frames, frames);
        }
    }

    /// Divides the loop's gain by 1 + (slew / [`FEEDBACK_DUCK_SLEW`])².
    ///
    /// Each trip round the loop shifts the pitch again, so a fast change of the delay would chirp.
    #[inline(always)]
    fn duck_feedback(&mut self, mut previous_centre_frames: f64, frames: usize) {
        let centres = &self.centre_frames.values()[..frames];
        for (gain, &centre_frames) in self.loop_gain.values_mut().iter_mut().zip(centres) {
            let slew = centre_frames - previous_centre_frames;
            *gain /= 1.0 + (slew / FEEDBACK_DUCK_SLEW).powi(2) as f32;
            previous_centre_frames = centre_frames;
        }
    }
}
