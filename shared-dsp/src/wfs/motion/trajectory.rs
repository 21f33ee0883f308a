//! Smoothing a few numbers that move together, such as a position.

use std::f64::consts::PI;

use fearless_simd::{f64x8, prelude::*};
use fearless_simd_macros::simd;

use super::ticks::{TICK_S, TickClock};

/// A position's window. Any ripple that is left in a position is heard as a warble, and a
/// [`crate::control::Smoother`] slow enough to remove it would take a third of a second to arrive.
pub const POSITION_WINDOW_S: f64 = 0.12;

const LANES: usize = 8;

/// The way to a target: a straight line, which may take no time.
#[derive(Clone, Copy, Debug, Default)]
struct Ramp {
    target: f64,
    slope_per_frame: f64,
}

impl Ramp {
    /// Its value with `remaining` frames to go.
    fn value(&self, remaining: f64) -> f64 {
        self.target - self.slope_per_frame * remaining
    }

    /// The integral of its value less `base`, over the next `frames` from there.
    #[inline(always)]
    fn area_above(&self, base: f64, remaining: f64, frames: f64) -> f64 {
        let remaining_after = (remaining - frames).max(0.0);
        let shortfall = 0.5 * self.slope_per_frame * (remaining.powi(2) - remaining_after.powi(2));
        (self.target - base) * frames - shortfall
    }
}

/// `N` numbers, each the mean of its recent targets under a Hann window:
///
/// y[n] = Σ 2/K·sin²(π·(k + ½)/K) · x[n − k], over K ticks, where x is a target's mean in a tick.
#[derive(Clone, Debug)]
pub struct Trajectory<const N: usize> {
    /// K.
    window_ticks: usize,
    /// The window over and over, so that any rotation of it is one slice.
    window: Vec<f64>,
    /// For each number, a ring of x, which runs backwards and is padded to whole vectors with its target.
    history: [Vec<f64>; N],
    newest: usize,
    ramps: [Ramp; N],
    /// From the end of the present tick to that of the ramps; negative if they end sooner.
    ramp_frames_after_tick: f64,
    /// How many more ticks each number takes to come to rest, and the most of those.
    number_ticks: [usize; N],
    moving_ticks: usize,
}

impl<const N: usize> Trajectory<N> {
    /// One that rests at zero, and takes `window_s` to follow a step.
    pub fn new(window_s: f64) -> Self {
        let ticks = (window_s / TICK_S).round();
        let weight = |k: usize| 2.0 / ticks * (PI * (k as f64 + 0.5) / ticks).sin().powi(2);
        let window_ticks = ticks as usize;
        let slots = window_ticks.next_multiple_of(LANES);
        Self {
            window_ticks,
            window: (0..window_ticks + slots).map(weight).collect(),
            history: std::array::from_fn(|_| vec![0.0; slots]),
            newest: 0,
            ramps: [Ramp::default(); N],
            ramp_frames_after_tick: 0.0,
            number_ticks: [0; N],
            moving_ticks: 0,
        }
    }

    pub fn rest_at(&mut self, values: [f64; N]) {
        for (past, value) in self.history.iter_mut().zip(values) {
            past.fill(value);
        }
        self.ramps = values.map(|target| Ramp { target, slope_per_frame: 0.0 });
        self.ramp_frames_after_tick = 0.0;
        self.newest = 0;
        self.number_ticks = [0; N];
        self.moving_ticks = 0;
    }

    /// Heads for `targets` in a straight line that takes `ramp_frames`, from this very frame.
    pub fn move_to(&mut self, targets: [f64; N], ramp_frames: usize, clock: &TickClock) {
        if targets == self.ramps.map(|ramp| ramp.target) {
            return;
        }
        let tick_frames = clock.tick_frames() as f64;
        let rest_of_tick = clock.frames_left() as f64;
        let old_remaining = (self.ramp_frames_after_tick + rest_of_tick).max(0.0);
        let remaining = ramp_frames as f64;
        self.moving_ticks = self.window_ticks + ramp_frames.div_ceil(clock.tick_frames());
        for (number, target) in targets.into_iter().enumerate() {
            let ramp = &mut self.ramps[number];
            let past = &mut self.history[number];
            let old = *ramp;
            if target == old.target && self.number_ticks[number] == 0 {
                ramp.slope_per_frame = 0.0;
                continue;
            }
            self.number_ticks[number] = self.moving_ticks;
            past[self.window_ticks..].fill(target);
            let distance = target - old.value(old_remaining);
            let slope_per_frame = if ramp_frames > 0 { distance / remaining } else { 0.0 };
            *ramp = Ramp { target, slope_per_frame };
            // The present tick's mean was taken on the old way, for all of the tick.
            let change = ramp.area_above(target, remaining, rest_of_tick)
                - old.area_above(target, old_remaining, rest_of_tick);
            past[self.newest] += change / tick_frames;
        }
        self.ramp_frames_after_tick = remaining - rest_of_tick;
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.moving_ticks > 0
    }

    /// Moves on by one tick of `clock`, and returns the values at its end.
    #[simd]
    #[inline(never)]
    pub fn tick<S: Simd>(&mut self, simd: S, clock: &TickClock) -> [f64; N] {
        let tick_frames = clock.tick_frames() as f64;
        let remaining = self.ramp_frames_after_tick.max(0.0);
        self.ramp_frames_after_tick = remaining - tick_frames;
        self.moving_ticks = self.moving_ticks.saturating_sub(1);
        self.newest = self.newest.checked_sub(1).unwrap_or(self.window_ticks - 1);

        let mut values = self.ramps.map(|ramp| ramp.target);
        for (number, value) in values.iter_mut().enumerate() {
            if self.number_ticks[number] == 0 {
                continue;
            }
            self.number_ticks[number] -= 1;
            let ramp = self.ramps[number];
            let mean_offset = ramp.area_above(ramp.target, remaining, tick_frames) / tick_frames;
            self.history[number][self.newest] = ramp.target + mean_offset;
            *value += self.weighted_offset(simd, number, 0);
        }
        values
    }

    /// Whether it will still move after so many more ticks.
    #[inline(always)]
    pub fn outlasts(&self, ticks: usize) -> bool {
        self.moving_ticks > ticks
    }

    /// A number's value after a few more ticks, if it is at its target in those. They have so little
    /// weight that this is close even if not: within 0.4 % of the difference, for seven of ninety.
    #[inline(always)]
    pub fn predict<S: Simd>(&self, simd: S, number: usize, ticks: usize) -> f64 {
        let target = self.ramps[number].target;
        if self.number_ticks[number] <= ticks {
            return target;
        }
        // The oldest ticks will have left the window, but the rotation gives them its first weights.
        let mut expired = 0.0;
        let mut slot = self.newest;
        for weight in self.window[..ticks].iter().rev() {
            slot = slot.checked_sub(1).unwrap_or(self.window_ticks - 1);
            expired += weight * (self.history[number][slot] - target);
        }
        target + self.weighted_offset(simd, number, ticks) - expired
    }

    /// Σ w[k + `rotation`]·(x[n − k] − target). As a sum of offsets, it is exactly 0 at rest.
    #[inline(always)]
    fn weighted_offset<S: Simd>(&self, simd: S, number: usize, rotation: usize) -> f64 {
        let first = rotation.checked_sub(self.newest);
        let weights = &self.window[first.unwrap_or(self.window_ticks + rotation - self.newest)..];
        let past = self.history[number].chunks_exact(LANES);
        let mut sum = f64x8::splat(simd, 0.0);
        for (past, weights) in past.zip(weights.chunks_exact(LANES)) {
            let offsets = f64x8::from_slice(simd, past) - self.ramps[number].target;
            sum = offsets.mul_add(f64x8::from_slice(simd, weights), sum);
        }
        sum.reduce_sum()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::simd::dispatch;
    use crate::testing::seeded;

    const TICK_FRAMES: usize = 64;
    const WINDOW_TICKS: usize = 90;

    /// The equation, from the target's value in the middle of every frame.
    fn windowed_mean(frames: &[f64]) -> f64 {
        let ticks = frames.rchunks(TICK_FRAMES).take(WINDOW_TICKS).zip(0..);
        let term = |(tick, k): (&[f64], u32)| {
            let phase = PI * (f64::from(k) + 0.5) / WINDOW_TICKS as f64;
            2.0 / WINDOW_TICKS as f64 * phase.sin().powi(2) * tick.iter().sum::<f64>()
        };
        ticks.map(term).sum::<f64>() / TICK_FRAMES as f64
    }

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn it_is_the_windowed_mean_of_the_ramps_and_ends_on_its_target(
            moves in prop::collection::vec((-5.0..5.0_f64, 0..3000_usize, 1..2500_usize), 1..6),
        ) {
            let mut clock = TickClock::new(48_000.0);
            let mut trajectory = Trajectory::<1>::new(POSITION_WINDOW_S);
            let mut played = Vec::new();
            let mut exact = 0.0;
            let mut latest = 0.0;
            for (index, &(target, ramp_frames, wait_frames)) in moves.iter().enumerate() {
                trajectory.move_to([target], ramp_frames, &clock);
                let start = exact;
                let at = |frame: f64| start + (target - start) * (frame / ramp_frames as f64).min(1.0);
                let frames = if index + 1 == moves.len() { 10_000 } else { wait_frames };
                for frame in 0..frames {
                    if !clock.is_running() && trajectory.is_moving() {
                        clock.start_tick();
                        [latest] = dispatch!(crate::simd::level(), simd => trajectory.tick(simd, &clock));
                        let mut expected = played.clone();
                        expected.extend((frame..frame + TICK_FRAMES).map(|n| at(n as f64 + 0.5)));
                        prop_assert!((latest - windowed_mean(&expected)).abs() < 1e-9);
                        expected.extend([target; 7 * TICK_FRAMES]);
                        let predicted = dispatch!(crate::simd::level(), simd => trajectory.predict(simd, 0, 7));
                        prop_assert!((predicted - windowed_mean(&expected)).abs() < 1e-9);
                    }
                    played.push(at(frame as f64 + 0.5));
                    clock.advance(1);
                }
                exact = at(frames as f64);
            }
            prop_assert!(!trajectory.is_moving());
            prop_assert_eq!(latest, moves[moves.len() - 1].0);
        }
    }
}
