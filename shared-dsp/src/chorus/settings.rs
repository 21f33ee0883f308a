//! The chorus's settings, and what follows from them alone.

use std::f64::consts::TAU;

use super::ensemble::{Cast, Motion};
use crate::Complex;
use crate::delay::{Interpolator, Phase};
use crate::filters::Svf;

/// The most voices in a channel.
pub const MAX_VOICES: usize = 16;

/// The longest centre delay.
pub const MAX_DELAY_S: f64 = 0.1;

/// The shape of the main oscillator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LfoShape {
    /// A sine.
    Sine,
    /// A triangle, which holds each detuning steady.
    Triangle,
    /// A smooth random wave, different for each voice.
    Random,
    /// A triangle with only its first five harmonics, so that the pitch turns without a jump.
    SoftTriangle,
}

/// Everything that can be set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// From 1 to [`MAX_VOICES`], evenly spread in phase.
    pub voices: usize,
    /// The centre of the sweep, up to [`MAX_DELAY_S`].
    pub delay_s: f64,
    /// The sweep to each side. With `shimmer_depth_s` it is limited to `delay_s`.
    pub depth_s: f64,
    /// The main oscillator's frequency.
    pub rate_hz: f64,
    /// The main oscillator's shape.
    pub wave: LfoShape,
    /// From 0 to 1: how much of the delay that the sweep leaves free lies between the voices.
    pub spread: f64,
    /// The right channel's lead, as a part of the phase between two voices.
    pub stereo_phase: f64,
    /// The sweep of the second oscillator, a sine.
    pub shimmer_depth_s: f64,
    /// The second oscillator's frequency.
    pub shimmer_rate_hz: f64,
    /// From −1 to 1. Beyond ±0.9 it is eased to ±0.98, so that the ringing always ends.
    pub feedback: f64,
    /// Takes the feedback from the centre delay, so that the pitch shifts do not pile up.
    pub fixed_feedback: bool,
    /// The gain of the line's input in the wet signal.
    pub blend: f64,
    /// The gain of the voices in the wet signal.
    pub feedforward: f64,
    /// Delays the dry signal by `delay_s`, so that the voices sweep through it.
    pub through_zero: bool,
    /// A second-order high-pass on the wet signal.
    pub low_cut_hz: Option<f64>,
    /// A second-order low-pass on the wet signal.
    pub high_cut_hz: Option<f64>,
    /// The gain of the difference between the wet channels.
    pub width: f64,
    /// From 0, dry, to 1, wet.
    pub mix: f64,
    /// How the line is read.
    pub interpolator: Interpolator,
}

impl Default for Settings {
    /// One plain voice, fully wet.
    fn default() -> Self {
        Self {
            voices: 1,
            delay_s: 0.012,
            depth_s: 0.002,
            rate_hz: 0.5,
            wave: LfoShape::Sine,
            spread: 0.0,
            stereo_phase: 0.5,
            shimmer_depth_s: 0.0,
            shimmer_rate_hz: 6.0,
            feedback: 0.0,
            fixed_feedback: false,
            blend: 0.0,
            feedforward: 1.0,
            through_zero: false,
            low_cut_hz: None,
            high_cut_hz: None,
            width: 1.0,
            mix: 1.0,
            interpolator: Interpolator::LeastSquares,
        }
    }
}

impl Settings {
    /// The delays in seconds, with the depths limited so that no delay is negative.
    pub(super) fn motion(&self) -> Motion {
        let delay = self.delay_s.clamp(0.0, MAX_DELAY_S);
        let wanted = self.depth_s + self.shimmer_depth_s;
        let scale = if wanted > delay { delay / wanted } else { 1.0 };
        let spread = self.spread * (delay - scale * wanted);
        Motion { delay, depth: scale * self.depth_s, shimmer: scale * self.shimmer_depth_s, spread }
    }

    pub(super) fn loop_gain(&self) -> f64 {
        let size = self.feedback.abs().min(1.0);
        (size - 2.0 * (size - 0.9).max(0.0).powi(2)).copysign(self.feedback)
    }

    pub(super) fn tail_s(&self) -> f64 {
        let (longest_s, gain) = (self.delay_range_s()[1], self.loop_gain().abs());
        let trips = if gain > 0.0 { (1e-6 * (1.0 - gain)).ln() / gain.ln() } else { 0.0 };
        let low_cut_s = self.low_cut_hz.map_or(0.0, |corner_hz| 3.2 / corner_hz);
        // The loudness shelf's time constant is under half of the longest delay.
        let shelf_s = if self.voices > 1 { 7.0 * longest_s } else { 0.0 };
        longest_s.max(1e-4) * (1.0 + trips)
            + low_cut_s
            + shelf_s
            + self.high_cut_hz.map_or(0.0, |corner_hz| 3.2 / corner_hz)
    }

    /// The shortest and the longest delay that any voice reaches.
    pub fn delay_range_s(&self) -> [f64; 2] {
        let Motion { delay, depth, shimmer, spread } = self.motion();
        let reach = depth + shimmer + spread * Cast::new(self, 0).seat(0).abs();
        [delay - reach, delay + reach]
    }

    /// The delay of a voice of the left (0) or right (1) `side`, at the phases of the two oscillators.
    pub fn voice_delay_s(&self, side: usize, voice: usize, [main, shimmer]: [Phase; 2]) -> f64 {
        let (cast, motion) = (Cast::new(self, 0), self.motion());
        let lead = cast.lead(voice, side as f64 * self.stereo_phase);
        let sweep =
            motion.depth * cast.wave(voice, main + lead) + motion.shimmer * (shimmer + lead).sine();
        motion.delay + motion.spread * cast.seat(voice) + sweep
    }

    /// The gain of one side, before `width`, if the delays stood still at `phases`.
    pub fn response(
        &self,
        side: usize,
        phases: [Phase; 2],
        frequency_hz: f64,
        sample_rate_hz: f64,
    ) -> Complex {
        let (cast, motion, omega) = (Cast::new(self, 0), self.motion(), TAU * frequency_hz);
        let delayed = |delay_s: f64| Complex::cis(-omega * delay_s);
        let voices = (0..cast.voices).map(|voice| delayed(self.voice_delay_s(side, voice, phases)));
        let (mean, centre) = (voices.sum::<Complex>() / cast.voices as f64, delayed(motion.delay));
        let s = Complex::new(0.0, omega * cast.shelf_time(&motion));
        let shelf = (1.0 + s * (cast.voices as f64).sqrt()) / (1.0 + s);
        let line = 1.0 / (1.0 - self.loop_gain() * if self.fixed_feedback { centre } else { mean });
        let dry = if self.through_zero { centre } else { 1.0.into() };
        let cut = |corner_hz: Option<f64>, filter: fn(f64) -> Svf| {
            corner_hz.map_or(1.0.into(), |hz| {
                filter(Svf::prewarp(hz, sample_rate_hz)).response(omega / sample_rate_hz)
            })
        };
        let tone = cut(self.low_cut_hz, Svf::high_pass) * cut(self.high_cut_hz, Svf::low_pass);
        (1.0 - self.mix) * dry
            + self.mix * tone * line * (self.blend * dry + self.feedforward * mean * shelf)
    }
}
