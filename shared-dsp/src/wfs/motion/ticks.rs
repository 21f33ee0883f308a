//! The clock of the control points, between which gains and delays are interpolated.

use crate::control::CHUNK_FRAMES;
use crate::simd::Aligned;

/// One chunk at 48 kHz.
pub const TICK_S: f64 = 1.0 / 750.0;

pub fn tick_frames(sample_rate_hz: f64) -> usize {
    (TICK_S * sample_rate_hz).round() as usize
}

/// It runs only while something moves, and starts on the very frame of the first step.
#[derive(Clone, Debug)]
pub struct TickClock {
    frame_s: f64,
    whole_tick_frames: usize,
    tick_frames: usize,
    /// 0 between ticks, and at rest.
    frames_left: usize,
}

impl TickClock {
    pub fn new(sample_rate_hz: f64) -> Self {
        let tick_frames = tick_frames(sample_rate_hz);
        Self {
            frame_s: 1.0 / sample_rate_hz,
            whole_tick_frames: tick_frames,
            tick_frames,
            frames_left: 0,
        }
    }

    #[inline(always)]
    pub fn tick_frames(&self) -> usize {
        self.tick_frames
    }

    #[inline(always)]
    pub fn tick_s(&self) -> f64 {
        self.tick_frames as f64 * self.frame_s
    }

    #[inline(always)]
    pub fn frames_left(&self) -> usize {
        self.frames_left
    }

    #[inline(always)]
    pub fn is_running(&self) -> bool {
        self.frames_left > 0
    }

    #[inline(always)]
    pub fn start_tick(&mut self) {
        self.frames_left = self.tick_frames;
    }

    /// Begins one of which so many frames have passed.
    #[inline(always)]
    pub fn join_tick(&mut self, passed_frames: usize) {
        self.frames_left = self.tick_frames - passed_frames;
    }

    pub fn stop(&mut self) {
        self.frames_left = 0;
    }

    /// Chooses, while it is stopped, whether ticks are half as long. So then is a
    /// [`super::Trajectory`]'s window.
    pub fn set_halved(&mut self, is_halved: bool) {
        self.tick_frames = self.whole_tick_frames.div_ceil(if is_halved { 2 } else { 1 });
    }

    /// Of the previous and the latest control point, the two to interpolate between. At rest, both
    /// are the latest.
    #[inline(always)]
    pub fn ends<'a, T>(&self, [previous, latest]: &'a [T; 2]) -> [&'a T; 2] {
        [if self.is_running() { previous } else { latest }, latest]
    }

    /// `frames`, shortened so as not to pass the end of the tick.
    #[inline(always)]
    pub fn limit(&self, frames: usize) -> usize {
        if self.is_running() { frames.min(self.frames_left) } else { frames }
    }

    /// How far through the tick each of the next frames is, from 0 to 1.
    #[inline(always)]
    pub fn progress(&self) -> Aligned<[f32; CHUNK_FRAMES]> {
        let first = self.tick_frames - self.frames_left + 1;
        let per_frame = 1.0 / self.tick_frames as f32;
        // By way of i32, which converts to f32 in vectors.
        let mut progress = Aligned([0.0; CHUNK_FRAMES]);
        for (n, value) in progress.iter_mut().enumerate() {
            *value = ((first + n) as i32 as f32 * per_frame).min(1.0);
        }
        progress
    }

    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.frames_left = self.frames_left.saturating_sub(frames);
    }
}
