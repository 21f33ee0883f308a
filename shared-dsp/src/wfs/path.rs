//! A source's flight.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// x, y, rolloff, and the two parts of the beam.
pub type Pose = nalgebra::Vector5<f64>;

/// The control tick, in seconds.
pub const TICK_S: f64 = 1.0 / 750.0;

/// 120 ms.
const TICKS: usize = 90;

static WINDOW: LazyLock<[f64; TICKS]> = LazyLock::new(|| {
    std::array::from_fn(|n| {
        2.0 / TICKS as f64 * (PI * (n as f64 + 0.5) / TICKS as f64).sin().powi(2)
    })
});

/// The mean of the recent targets under a Hann window.
///
/// Hosts send a steady flight as one step per block, and any ripple left in the position is heard
/// as a warble. A [`crate::control::Glide`] slow enough to remove it would take a third of a second
/// to arrive; this window removes it and ends in 120 ms.
#[derive(Clone, Debug)]
pub struct Path {
    window: &'static [f64; TICKS],
    /// The mean target of each tick, newest first.
    history: [Pose; TICKS],
    target: Pose,
    moving_ticks: usize,
}

impl Path {
    pub fn at(pose: Pose) -> Self {
        Self { window: &WINDOW, history: [pose; TICKS], target: pose, moving_ticks: 0 }
    }

    /// Heads for `target`, with the part `left` of the current tick still to come.
    pub fn set(&mut self, target: Pose, left: f64) {
        if target != self.target {
            self.history[0] += left * (target - self.target);
            (self.target, self.moving_ticks) = (target, TICKS);
        }
    }

    pub fn is_moving(&self) -> bool {
        self.moving_ticks > 0
    }

    /// Starts a tick, and returns the pose at its end.
    pub fn tick(&mut self) -> Pose {
        self.history.rotate_right(1);
        self.history[0] = self.target;
        self.moving_ticks -= 1;
        self.target
            + self
                .history
                .iter()
                .zip(self.window)
                .map(|(pose, weight)| (pose - self.target) * *weight)
                .sum::<Pose>()
    }
}
