//! What lies between a voice and the output: its fades, noise, tremolo, volume and pan.
//!
//! ```text
//! voice ─► × fade in ─► + noise ─► × fade out × tremolo ─► width ─► × left and right gain
//! ```
//!
//! Most of the time all of that does nothing, and the voice bypasses it.

use std::f64::consts::TAU;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::expression::ExpressionState;
use super::steady::Sides;
use super::strike_noise::StrikeNoise;
use super::width::mix_sides;
use crate::control::{CHUNK_FRAMES, Smoother};
use crate::math::smooth_step;

/// A gain that rises from 0 to 1.
#[derive(Clone, Copy)]
struct Fade {
    progress: f64,
    progress_per_frame: f64,
}

impl Fade {
    const DONE: Self = Self { progress: 1.0, progress_per_frame: 0.0 };

    fn new(frames: f64) -> Self {
        Self { progress: 0.0, progress_per_frame: 1.0 / frames.max(1.0) }
    }

    fn is_done(&self) -> bool {
        self.progress >= 1.0
    }

    /// Its gain in each frame of a chunk, of which it moves on by so many `frames`.
    #[inline(always)]
    fn next_gains(&mut self, frames: usize) -> [f32; CHUNK_FRAMES] {
        let mut gains = [0.0; CHUNK_FRAMES];
        for (frame, gain) in (1..).zip(&mut gains) {
            *gain = smooth_step(self.progress + self.progress_per_frame * f64::from(frame)) as f32;
        }
        self.progress += self.progress_per_frame * frames as f64;
        gains
    }
}

#[derive(Clone)]
pub struct VoiceMixer {
    pub noise: StrikeNoise,
    sample_rate_hz: f64,
    fade_in: Fade,
    fade_out: Option<Fade>,
    /// To the left and to the right.
    gains: [Smoother; 2],
    tremolo_depth: Smoother,
    tremolo_hz: Smoother,
    /// In cycles. It stands still at no depth, and a strike starts it where the gain is 1.
    tremolo_phase: f64,
    /// Until its first frame it takes values at once, since a host sends a note's expression just
    /// after the note.
    has_played: bool,
}

impl VoiceMixer {
    pub fn new(sample_rate_hz: f64) -> Self {
        let smoother = Smoother::for_gain(sample_rate_hz);
        Self {
            noise: StrikeNoise::new(sample_rate_hz),
            sample_rate_hz,
            fade_in: Fade::DONE,
            fade_out: None,
            gains: [smoother; 2],
            tremolo_depth: smoother,
            tremolo_hz: smoother,
            tremolo_phase: 0.0,
            has_played: false,
        }
    }

    /// Begins a new bell, which fades in if it has a time of rise.
    pub fn init(&mut self, rise_s: Option<f64>) {
        self.fade_in = rise_s.map_or(Fade::DONE, |rise_s| Fade::new(rise_s * self.sample_rate_hz));
        self.fade_out = None;
        self.noise.stop();
        self.tremolo_phase = 0.0;
        self.has_played = false;
    }

    /// Ends the bell, with the complement of a fade in that is as long.
    pub fn fade_out(&mut self, duration_s: f64) {
        self.fade_out = Some(Fade::new(duration_s * self.sample_rate_hz));
    }

    pub fn has_faded_out(&self) -> bool {
        self.fade_out.is_some_and(|fade| fade.is_done())
    }

    pub fn set(&mut self, expression: ExpressionState, tremolo_hz: f64) {
        let move_to = if self.has_played { Smoother::set } else { Smoother::snap };
        for (smoother, gain) in self.gains.iter_mut().zip(expression.gains()) {
            move_to(smoother, gain);
        }
        if self.tremolo_depth.is_settled_at(0.0) {
            self.tremolo_hz.snap(tremolo_hz);
        }
        move_to(&mut self.tremolo_hz, tremolo_hz);
        move_to(&mut self.tremolo_depth, expression.tremolo_depth());
    }

    /// Notes that a chunk begins, and returns whether the voice can bypass the mixer in it.
    #[inline]
    pub fn begin_chunk(&mut self) -> bool {
        self.has_played = true;
        self.fade_in.is_done()
            && self.fade_out.is_none()
            && self.noise.remaining_frames() == 0
            && self.tremolo_depth.is_settled_at(0.0)
            && self.gains.iter().all(|gain| gain.is_settled_at(1.0))
    }

    /// Adds a voice's `sides` to the `outputs`, for as many frames as there are `widths`. If the
    /// output `is_mono`, the pan has no effect.
    #[simd]
    #[inline(never)]
    pub fn mix<S: Simd>(
        &mut self,
        _: S,
        sides: &mut Sides,
        widths: &[f32],
        is_mono: bool,
        outputs: &mut Sides,
    ) {
        let frames = widths.len();
        if !self.fade_in.is_done() {
            scale(sides, &self.fade_in.next_gains(frames)[..frames]);
        }
        self.noise.add_to(sides, frames);
        if let Some(fade_out) = &mut self.fade_out {
            scale(sides, &fade_out.next_gains(frames).map(|gain| 1.0 - gain)[..frames]);
        }
        if !self.tremolo_depth.is_settled_at(0.0) {
            let gains = &mut [0.0; CHUNK_FRAMES][..frames];
            gains.fill_with(|| self.step_tremolo());
            scale(sides, gains);
        }

        let mut gains = [[0.0; CHUNK_FRAMES]; 2];
        for (smoother, gains) in self.gains.iter_mut().zip(&mut gains) {
            smoother.fill(&mut gains[..frames]);
        }
        if is_mono {
            let [left_gains, right_gains] = &mut gains;
            for (left, right) in left_gains.iter_mut().zip(right_gains) {
                *left = (0.5 * (*left * *left + *right * *right)).sqrt();
            }
        }
        for (side, output) in outputs.iter_mut().enumerate() {
            for (frame, &width) in widths.iter().enumerate().take(CHUNK_FRAMES) {
                let sample = mix_sides(sides[side][frame], sides[1 - side][frame], width);
                output[frame] += gains[side][frame] * sample;
            }
        }
    }

    /// gain = 1 − depth·(1 − cos(2π·phase))/2.
    fn step_tremolo(&mut self) -> f32 {
        let depth = self.tremolo_depth.step();
        if !self.tremolo_depth.is_settled_at(0.0) {
            let cycles_per_frame = self.tremolo_hz.step() / self.sample_rate_hz;
            self.tremolo_phase = (self.tremolo_phase + cycles_per_frame).fract();
        }
        1.0 - 0.5 * depth as f32 * (1.0 - ((TAU * self.tremolo_phase) as f32).cos())
    }
}

#[inline(always)]
fn scale(sides: &mut Sides, gains: &[f32]) {
    for side in sides {
        for (sample, gain) in side.iter_mut().zip(gains) {
            *sample *= gain;
        }
    }
}
