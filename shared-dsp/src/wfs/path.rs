//! The flight of a source or of the listener.

use std::f64::consts::PI;
use std::sync::LazyLock;

use fearless_simd::{f64x4, prelude::*};

use crate::control::CHUNK_FRAMES;

/// x, y, a source's rolloff, and the two parts of its beam or of the listener's gaze.
pub type Pose = nalgebra::Vector5<f64>;

/// A longer step is a cut, such as a loop restarting, and flying it would be a siren.
pub const LONGEST_STEP_M: f64 = 1.0 + 1e-6;

/// The control tick, in seconds.
const TICK_S: f64 = 1.0 / 750.0;

/// 120 ms.
const TICKS: usize = 90;

/// The window, twice over, so that any rotation of it is one slice.
static WINDOW: LazyLock<[f64; 2 * TICKS]> = LazyLock::new(|| {
    std::array::from_fn(|n| {
        2.0 / TICKS as f64 * (PI * (n as f64 + 0.5) / TICKS as f64).sin().powi(2)
    })
});

/// The ticks, padded to whole vectors.
const SLOTS: usize = TICKS.next_multiple_of(4);

/// The mean of the recent targets under a Hann window, tick by tick.
///
/// Hosts send a steady flight as one step per block, and any ripple left in the position is heard
/// as a warble. A [`crate::control::Smoother`] slow enough to remove it would take a third of a
/// second to arrive; this window removes it and ends in 120 ms.
#[derive(Clone, Debug)]
pub struct Path {
    window: &'static [f64; 2 * TICKS],
    /// For each part of the pose, a ring of the mean target of each tick, which runs backwards.
    history: [[f64; SLOTS]; 5],
    newest: usize,
    target: Pose,
    moving_ticks: usize,
    tick_frames: usize,
    /// The frames left in the tick; 0 at rest.
    left_frames: usize,
}

impl Path {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            window: &WINDOW,
            history: [[0.0; SLOTS]; 5],
            newest: 0,
            target: Pose::zeros(),
            moving_ticks: 0,
            tick_frames: (TICK_S * sample_rate_hz).round() as usize,
            left_frames: 0,
        }
    }

    pub fn rest_at(&mut self, pose: Pose) {
        self.history.iter_mut().zip(&pose).for_each(|(past, value)| past.fill(*value));
        (self.target, self.newest) = (pose, 0);
        (self.moving_ticks, self.left_frames) = (0, 0);
    }

    pub fn fly_to(&mut self, target: Pose) {
        if target != self.target {
            let left = self.left_frames as f64 / self.tick_frames as f64;
            let step = left * (target - self.target);
            self.history.iter_mut().zip(&step).for_each(|(past, step)| past[self.newest] += step);
            (self.target, self.moving_ticks) = (target, TICKS);
        }
    }

    /// Starts a tick if one is due, and returns the pose at its end.
    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S) -> Option<Pose> {
        if self.is_ticking() || self.moving_ticks == 0 {
            return None;
        }
        self.newest = self.newest.checked_sub(1).unwrap_or(TICKS - 1);
        (self.moving_ticks, self.left_frames) = (self.moving_ticks - 1, self.tick_frames);
        let (mut weights, mut pose) = ([0.0; SLOTS], self.target);
        weights[..TICKS].copy_from_slice(&self.window[TICKS - self.newest..][..TICKS]);
        let mut sums = [f64x4::splat(simd, 0.0); 5];
        self.history
            .iter_mut()
            .zip(&self.target)
            .for_each(|(past, target)| past[self.newest] = *target);
        for slot in (0..SLOTS).step_by(4) {
            let weight = f64x4::from_slice(simd, &weights[slot..slot + 4]);
            for (part, sum) in sums.iter_mut().enumerate() {
                let offset = f64x4::from_slice(simd, &self.history[part][slot..slot + 4])
                    - self.target[part];
                *sum = offset.mul_add(weight, *sum);
            }
        }
        for (value, sum) in pose.iter_mut().zip(sums) {
            *value += sum.reduce_sum();
        }
        Some(pose)
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.is_ticking() || self.moving_ticks > 0
    }

    #[inline(always)]
    pub fn is_ticking(&self) -> bool {
        self.left_frames > 0
    }

    /// Of what is known at the ends of the last tick, what holds at the ends of the present one.
    #[inline(always)]
    pub fn ends<'a, T>(&self, knots: &'a [T; 2]) -> [&'a T; 2] {
        [&knots[usize::from(!self.is_ticking())], &knots[1]]
    }

    /// `frames`, shortened so as not to pass the end of the tick.
    #[inline(always)]
    pub fn limit(&self, frames: usize) -> usize {
        if self.is_ticking() { frames.min(self.left_frames) } else { frames }
    }

    /// How far through the tick each of the next frames is.
    #[inline(always)]
    pub fn progress(&self) -> [f32; CHUNK_FRAMES] {
        let (first, per_frame) =
            (self.tick_frames - self.left_frames + 1, 1.0 / self.tick_frames as f32);
        std::array::from_fn(|n| ((first + n) as i32 as f32 * per_frame).min(1.0))
    }

    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.left_frames = self.left_frames.saturating_sub(frames);
    }
}
