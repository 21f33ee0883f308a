//! A value that moves to its target without corners.

/// Three equal one-pole low-passes in a row, solved exactly.
///
/// Value, slope and curvature are continuous however often the target changes. After a step the
/// remaining distance is (1 + x + x²/2)·e⁻ˣ at x time constants: 1 % at x = 8.4. It snaps to the
/// target once it is within its tolerance, so that engines can stop recomputing.
#[derive(Clone, Copy, Debug)]
pub struct Smoother {
    target: f64,
    /// Each stage's distance from the target; the first is the output's.
    distance: [f64; 3],
    time_constants_per_frame: f64,
    decay_per_frame: f64,
    tolerance: f64,
    moving: bool,
}

impl Smoother {
    /// A glide at rest at 0.
    pub fn new(sample_rate_hz: f64, time_constant_s: f64, tolerance: f64) -> Self {
        let step = 1.0 / (time_constant_s * sample_rate_hz);
        Self {
            target: 0.0,
            distance: [0.0; 3],
            time_constants_per_frame: step,
            decay_per_frame: (-step).exp(),
            tolerance,
            moving: false,
        }
    }

    /// The glide for gains and mixes: 99 % of the way in 25 ms, at rest within 70 ms.
    pub fn for_gain(sample_rate_hz: f64) -> Self {
        Self::new(sample_rate_hz, 0.003, 1e-7)
    }

    /// Goes to `value` at once.
    pub fn snap(&mut self, value: f64) {
        (self.target, self.distance, self.moving) = (value, [0.0; 3], false);
    }

    /// Heads for `target` from the next frame.
    #[inline]
    pub fn set(&mut self, target: f64) {
        if target != self.target {
            self.distance = self.distance.map(|distance| distance + (self.target - target));
            (self.target, self.moving) = (target, true);
        }
    }

    /// Where it is now.
    #[inline]
    pub fn value(&self) -> f64 {
        self.target + self.distance[0]
    }

    /// Where it is going.
    #[inline]
    pub fn target(&self) -> f64 {
        self.target
    }

    /// Whether it has yet to arrive.
    #[inline]
    pub fn is_smoothing(&self) -> bool {
        self.moving
    }

    /// Whether it rests at `value`.
    #[inline]
    pub fn is_settled_at(&self, value: f64) -> bool {
        !self.moving && self.target == value
    }

    /// Moves on by one frame and returns the new value.
    #[inline]
    pub fn step(&mut self) -> f64 {
        if self.moving {
            self.flow(self.time_constants_per_frame, self.decay_per_frame);
        }
        self.value()
    }

    /// Moves on by one frame for each element of `values`, and writes the values there.
    #[inline]
    pub fn fill(&mut self, values: &mut [f32]) {
        if self.moving {
            let mut local = *self;
            values.iter_mut().for_each(|value| *value = local.step() as f32);
            *self = local;
        } else {
            values.fill(self.target as f32);
        }
    }

    /// Moves on by `frames`.
    #[inline]
    pub(crate) fn advance(&mut self, frames: usize) {
        if self.moving && frames > 0 {
            let decay = self.decay_per_frame.powi(frames as i32);
            self.flow(self.time_constants_per_frame * frames as f64, decay);
        }
    }

    /// Where it will be in `frames`, if the target stays.
    #[inline]
    pub(crate) fn peek(mut self, frames: usize) -> f64 {
        self.advance(frames);
        self.value()
    }

    #[inline]
    fn flow(&mut self, x: f64, decay: f64) {
        let [a, b, c] = self.distance;
        self.distance = [(a + x * (b + 0.5 * x * c)) * decay, (b + x * c) * decay, c * decay];
        if a.abs() + b.abs() + c.abs() < self.tolerance {
            self.snap(self.target);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_step_response_of_three_poles_and_arrives() {
        let mut glide = Smoother::new(48_000.0, 0.002, 1e-9);
        glide.set(1.0);
        let start = glide;
        for frame in 1..1000 {
            let x = frame as f64 / 96.0;
            let expected = 1.0 - (1.0 + x + x * x / 2.0) * (-x).exp();
            assert!((glide.step() - expected).abs() < 1e-12);
            assert!((start.peek(frame) - expected).abs() < 1e-12);
        }
        glide.fill(&mut [0.0; 3000]);
        assert!(glide.is_settled_at(1.0));
    }
}
