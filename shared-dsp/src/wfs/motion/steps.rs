//! Telling a flight from a jump.
//!
//! A host sends a steady flight as one step for each block, so the length of a step depends on the
//! block size: 40 m/s is 43 cm at 512 frames, and 3.4 m at 4096. Its speed does not.

use crate::geometry::Point;

/// A longer step is a jump, such as a loop restarting, unless it continues a flight. The margin
/// lets a step of exactly one metre through.
pub const LONGEST_STEP_M: f64 = 1.0 + 1e-6;

/// 216 km/h. Anything faster is a series of jumps.
const FASTEST_FLIGHT_M_PER_S: f64 = 60.0;

/// After a longer pause a step starts from rest. It is 4096 frames at 22.05 kHz, and a little more.
const LONGEST_INTERVAL_S: f64 = 0.2;

/// Changes within this time are one step, such as X and Y sent one after the other.
const SAME_STEP_S: f64 = 0.004;

/// A step continues a flight if its velocity differs from the last one's by at most this fraction
/// of the greater. That allows a turn of 47°, or five times the speed.
const MAX_VELOCITY_CHANGE: f64 = 0.8;

/// Steps that come more often than this leave no ripple after the trajectory's window, which is
/// four times as long. Rarer ones are first joined by straight lines.
const SHORTEST_RAMP_S: f64 = 0.03;

pub struct StepTracker {
    sample_rate_hz: f64,
    /// Since the present step began.
    elapsed_frames: usize,
    /// From the start of the last step to that of the present one; `None` if that began from rest.
    interval_frames: Option<usize>,
    step_m: Point,
    last_step_m: Point,
    /// As `interval_frames`, for the last step.
    last_interval_frames: Option<usize>,
}

impl StepTracker {
    /// One that is at rest.
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            elapsed_frames: usize::MAX,
            interval_frames: None,
            step_m: Point::zeros(),
            last_step_m: Point::zeros(),
            last_interval_frames: None,
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.sample_rate_hz);
    }

    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.elapsed_frames = self.elapsed_frames.saturating_add(frames);
    }

    /// Notes a change of position, which may be none.
    pub fn step(&mut self, change_m: Point) {
        if change_m == Point::zeros() {
            return;
        }
        let elapsed_s = self.seconds(self.elapsed_frames);
        if elapsed_s >= SAME_STEP_S {
            self.last_step_m = std::mem::take(&mut self.step_m);
            self.last_interval_frames = self.interval_frames;
            self.interval_frames = (elapsed_s <= LONGEST_INTERVAL_S).then_some(self.elapsed_frames);
            self.elapsed_frames = 0;
        }
        self.step_m += change_m;
    }

    /// Whether the present step goes on from the last at a speed that can be flown.
    pub fn continues_flight(&self) -> bool {
        let Some(interval_frames) = self.interval_frames else { return false };
        let velocity = self.step_m / self.seconds(interval_frames);
        let last_interval_frames = self.last_interval_frames.unwrap_or(interval_frames);
        let last_velocity = self.last_step_m / self.seconds(last_interval_frames);
        let greater_speed = velocity.norm().max(last_velocity.norm());
        velocity.norm() <= FASTEST_FLIGHT_M_PER_S
            && (velocity - last_velocity).norm() <= MAX_VELOCITY_CHANGE * greater_speed
    }

    /// In how many frames to reach the present target, so as to arrive as the next step is due.
    pub fn ramp_frames(&self) -> usize {
        match self.interval_frames {
            Some(frames) if self.seconds(frames) > SHORTEST_RAMP_S => {
                frames.saturating_sub(self.elapsed_frames)
            }
            _ => 0,
        }
    }

    fn seconds(&self, frames: usize) -> f64 {
        frames as f64 / self.sample_rate_hz
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the last of some steps along x, 4096 frames apart, continues a flight.
    fn is_flight(steps_m: &[f64]) -> bool {
        let mut tracker = StepTracker::new(48_000.0);
        for &step_m in steps_m {
            tracker.advance(4096);
            tracker.step(Point::new(step_m, 0.0));
        }
        tracker.continues_flight()
    }

    #[test]
    fn only_steps_that_go_on_at_a_possible_speed_are_a_flight() {
        assert!(is_flight(&[3.4, 3.4]), "40 m/s");
        assert!(is_flight(&[0.5, 1.5]), "speeding up");
        assert!(!is_flight(&[3.4]), "from rest");
        assert!(!is_flight(&[3.4, 0.0, 0.0, 3.4]), "after a pause");
        assert!(!is_flight(&[0.1, 0.1, 3.4]), "a jump during a walk");
        assert!(!is_flight(&[3.4, -3.4]), "to and fro");
        assert!(!is_flight(&[8.0, 8.0]), "94 m/s");
    }
}
