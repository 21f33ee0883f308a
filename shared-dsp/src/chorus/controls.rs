//! The gliding settings, as a value for each frame of a chunk.

use super::Settings;
use super::ensemble::Cast;
use crate::control::{CHUNK, Smoother, Switch};
use crate::delay::Phase;
use crate::filters::Svf;

/// A gliding setting. Those before `Feedback` need double precision, and move more slowly, because
/// a moving delay is heard as pitch.
#[derive(Clone, Copy)]
pub enum Control {
    Delay,
    Depth,
    Shimmer,
    Spread,
    StereoPhase,
    Rate,
    ShimmerRate,
    LowCut,
    HighCut,
    Feedback,
    FixedFeedback,
    Blend,
    Feedforward,
    ThroughZero,
    LowCutOn,
    HighCutOn,
    Width,
    Mix,
}

/// The change of the delay in each sample at which the feedback is halved: two semitones of pitch.
const LEAP: f64 = 0.12;

const EXACT: usize = Control::Feedback as usize;
const COUNT: usize = Control::Mix as usize + 1;

pub struct Controls {
    sample_rate_hz: f64,
    glides: [Smoother; COUNT],
    /// Whether a control's array holds anything but its target.
    moves: [bool; COUNT],
    /// Whether the array must be filled again though its glide is at rest.
    stale: [bool; COUNT],
    exact: [[f64; CHUNK]; EXACT],
    values: [[f32; CHUNK]; COUNT - EXACT],
    share: [f32; CHUNK],
    /// How far each oscillator has turned since the start of the chunk.
    turns: [[Phase; CHUNK + 1]; 2],
    /// The sines and the cosines of the main oscillator's turns.
    turn_parts: [[f64; CHUNK]; 2],
    /// Whether nothing has moved since the last chunk.
    is_settled: bool,
    shimmer_phases: [Phase; CHUNK],
    pub shimmer_phase: Phase,
}

impl Controls {
    pub fn new(sample_rate_hz: f64) -> Self {
        let slow = |tolerance| Smoother::new(sample_rate_hz, 0.012, tolerance);
        Self {
            sample_rate_hz,
            glides: std::array::from_fn(|n| match n {
                _ if n <= Control::Spread as usize => slow(1e-6),
                _ if n < EXACT => slow(1e-9),
                _ => Smoother::for_gain(sample_rate_hz),
            }),
            moves: [false; COUNT],
            stale: [true; COUNT],
            exact: [[0.0; CHUNK]; EXACT],
            values: [[0.0; CHUNK]; COUNT - EXACT],
            share: [1.0; CHUNK],
            turns: [[Phase::default(); CHUNK + 1]; 2],
            turn_parts: [[0.0; CHUNK]; 2],
            is_settled: false,
            shimmer_phases: [Phase::default(); CHUNK],
            shimmer_phase: Phase::default(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let (motion, rate_hz) = (settings.motion(), self.sample_rate_hz);
        let flag = |on: bool| f64::from(on);
        let targets = [
            motion.delay * rate_hz,
            motion.depth * rate_hz,
            motion.shimmer * rate_hz,
            motion.spread * rate_hz,
            settings.stereo_phase,
            settings.rate_hz,
            settings.shimmer_rate_hz,
            Svf::prewarp(settings.low_cut_hz.unwrap_or(20.0), rate_hz).ln(),
            Svf::prewarp(settings.high_cut_hz.unwrap_or(20_000.0), rate_hz).ln(),
            settings.loop_gain(),
            flag(settings.fixed_feedback),
            settings.blend,
            settings.feedforward,
            flag(settings.through_zero),
            flag(settings.low_cut_hz.is_some()),
            flag(settings.high_cut_hz.is_some()),
            settings.width,
            settings.mix,
        ];
        self.glides.iter_mut().zip(targets).for_each(|(glide, target)| glide.set(target));
        self.is_settled = false;
    }

    pub fn snap(&mut self) {
        self.glides.iter_mut().for_each(|glide| glide.snap(glide.target()));
        self.is_settled = false;
        (self.stale, self.shimmer_phase) = ([true; COUNT], Phase::default());
    }

    /// Fills in the next `frames`.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize, switch: &mut Switch<Cast>) {
        let delay = self.glides[Control::Delay as usize];
        self.stale[Control::Feedback as usize] |= delay.is_smoothing();
        let is_settled = std::mem::replace(&mut self.is_settled, true);
        for (n, glide) in
            self.glides.iter_mut().enumerate().take(if is_settled { 0 } else { COUNT })
        {
            self.moves[n] = glide.is_smoothing();
            if !self.moves[n] && !self.stale[n] {
                continue;
            }
            (self.stale[n], self.is_settled) = (self.moves[n], false);
            let count = if self.moves[n] { frames } else { CHUNK };
            match n.checked_sub(EXACT) {
                None => self.exact[n][..count].iter_mut().for_each(|value| *value = glide.step()),
                Some(n) => glide.fill(&mut self.values[n][..count]),
            }
            if let Some(oscillator) =
                [Control::Rate, Control::ShimmerRate].iter().position(|&rate| rate as usize == n)
            {
                let turns = &mut self.turns[oscillator];
                for frame in 0..count {
                    turns[frame + 1] = turns[frame]
                        + Phase::from_cycles(self.exact[n][frame] / self.sample_rate_hz);
                }
                let [sines, cosines] = &mut self.turn_parts;
                for frame in 0..if oscillator == 0 { count.min(CHUNK) } else { 0 } {
                    (sines[frame], cosines[frame]) = (turns[frame].sine(), turns[frame].cosine());
                }
            }
        }
        if delay.is_smoothing() {
            // Each trip round the loop shifts the pitch again, so a leap of the delay would zap.
            let (gains, mut last) =
                (&mut self.values[Control::Feedback as usize - EXACT], delay.value());
            for (gain, &now) in gains.iter_mut().zip(&self.exact[Control::Delay as usize][..frames])
            {
                *gain /= 1.0 + ((now - std::mem::replace(&mut last, now)) / LEAP).powi(2) as f32;
            }
            self.stale[Control::Feedback as usize] = true;
        }
        if switch.is_fading() {
            switch.fill(&mut self.share[..frames]);
        }
        if !self.is_settled_at(Control::Shimmer, 0.0) {
            self.shimmer_phases = std::array::from_fn(|n| self.shimmer_phase + self.turns[1][n]);
        }
        self.shimmer_phase = self.shimmer_phase + self.turns[1][frames];
    }

    #[inline(always)]
    pub fn moves(&self, control: Control) -> bool {
        self.moves[control as usize]
    }

    #[inline(always)]
    pub fn exact(&self, control: Control) -> &[f64; CHUNK] {
        &self.exact[control as usize]
    }

    #[inline(always)]
    pub fn motion(&self) -> [&[f64; CHUNK]; 4] {
        [Control::Delay, Control::Depth, Control::Shimmer, Control::Spread]
            .map(|control| self.exact(control))
    }

    #[inline(always)]
    pub fn values(&self, control: Control) -> &[f32; CHUNK] {
        &self.values[control as usize - EXACT]
    }

    /// Whether the control is `value` throughout the chunk.
    #[inline(always)]
    pub fn is_settled_at(&self, control: Control, value: f64) -> bool {
        !self.moves(control) && self.glides[control as usize].target() == value
    }

    /// The control's values, unless it rests at the `neutral` one, where its stage can be skipped.
    #[inline(always)]
    pub fn unless(&self, control: Control, neutral: f64) -> Option<&[f32; CHUNK]> {
        (!self.is_settled_at(control, neutral)).then(|| self.values(control))
    }

    /// The share of the ensemble that fades in.
    #[inline(always)]
    pub fn share(&self) -> &[f32; CHUNK] {
        &self.share
    }

    #[inline(always)]
    pub fn turns(&self) -> &[Phase] {
        &self.turns[0][..CHUNK]
    }

    #[inline(always)]
    pub fn turn_parts(&self) -> &[[f64; CHUNK]; 2] {
        &self.turn_parts
    }

    #[inline(always)]
    pub fn turned(&self, frames: usize) -> Phase {
        self.turns[0][frames]
    }

    #[inline(always)]
    pub fn shimmer_phases(&self) -> &[Phase; CHUNK] {
        &self.shimmer_phases
    }
}
