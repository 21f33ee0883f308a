//! A value that moves to its target without corners.

/// An empirical choice between lag and clicks. The tests hold a jump of any gain, under a 200 Hz
/// tone, to −70 dB above 4 kHz.
const GAIN_TIME_CONSTANT_S: f64 = 0.003;

/// The last step of a gain is at most −140 dB, about the resolution of an `f32` at full scale.
const GAIN_TOLERANCE: f64 = 1e-7;

/// Three equal one-pole low-passes in a row, solved exactly.
///
/// Value, slope and curvature are continuous however often the target changes. After a step the
/// remaining distance is (1 + x + x²/2)·e⁻ˣ at x time constants: 1 % at x = 8.4. It snaps to the
/// target once it is within its tolerance, so that engines can stop recomputing.
#[derive(Clone, Copy, Debug)]
pub struct Smoother {
    target: f64,
    /// Each low-pass's distance from the target, from the output back to the input.
    distances: [f64; 3],
    time_constants_per_frame: f64,
    decay_per_frame: f64,
    tolerance: f64,
    is_smoothing: bool,
}

/// Some frames of one smoother, ready to be moved over many times.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stride {
    time_constants: f64,
    decay: f64,
}

impl Smoother {
    /// A smoother at rest at 0. It snaps to a target once it is within `tolerance` of it.
    pub fn new(sample_rate_hz: f64, time_constant_s: f64, tolerance: f64) -> Self {
        let time_constants_per_frame = 1.0 / (time_constant_s * sample_rate_hz);
        Self {
            target: 0.0,
            distances: [0.0; 3],
            time_constants_per_frame,
            decay_per_frame: (-time_constants_per_frame).exp(),
            tolerance,
            is_smoothing: false,
        }
    }

    /// The smoother for gains and mixes: 99 % of the way in 25 ms, at rest within 70 ms.
    pub fn for_gain(sample_rate_hz: f64) -> Self {
        Self::new(sample_rate_hz, GAIN_TIME_CONSTANT_S, GAIN_TOLERANCE)
    }

    /// Goes to `value` at once.
    #[inline]
    pub fn snap(&mut self, value: f64) {
        self.target = value;
        self.distances = [0.0; 3];
        self.is_smoothing = false;
    }

    /// Heads for `target` from the next frame.
    #[inline]
    pub fn set(&mut self, target: f64) {
        if target != self.target {
            let shift = self.target - target;
            self.distances = self.distances.map(|distance| distance + shift);
            self.target = target;
            self.is_smoothing = true;
        }
    }

    /// Where it is now.
    #[inline]
    pub fn value(&self) -> f64 {
        self.target + self.distances[0]
    }

    /// Where it is going.
    #[inline]
    pub fn target(&self) -> f64 {
        self.target
    }

    /// Whether it has yet to arrive.
    #[inline]
    pub fn is_smoothing(&self) -> bool {
        self.is_smoothing
    }

    /// Whether it rests at `value`.
    #[inline]
    pub fn is_settled_at(&self, value: f64) -> bool {
        !self.is_smoothing && self.target == value
    }

    /// Moves on by one frame and returns the new value.
    #[inline]
    pub fn step(&mut self) -> f64 {
        if self.is_smoothing {
            self.integrate(self.time_constants_per_frame, self.decay_per_frame);
        }
        self.value()
    }

    /// Moves on by one frame for each element of `values`, and writes the values there.
    #[inline]
    pub fn fill(&mut self, values: &mut [f32]) {
        if self.is_smoothing {
            // A local copy stays in registers through the loop.
            let mut local = *self;
            for value in values {
                *value = local.step() as f32;
            }
            *self = local;
        } else {
            values.fill(self.target as f32);
        }
    }

    /// Moves on by `frames`.
    #[inline]
    pub(crate) fn advance(&mut self, frames: usize) {
        if self.is_smoothing && frames > 0 {
            self.advance_by(self.stride(frames));
        }
    }

    #[inline]
    pub(crate) fn stride(&self, frames: usize) -> Stride {
        Stride {
            time_constants: self.time_constants_per_frame * frames as f64,
            decay: self.decay_per_frame.powi(frames as i32),
        }
    }

    /// Moves on by one of its own strides.
    #[inline(always)]
    pub(crate) fn advance_by(&mut self, stride: Stride) {
        if self.is_smoothing {
            self.integrate(stride.time_constants, stride.decay);
        }
    }

    /// Where it will be in `frames`, if the target stays.
    #[inline]
    pub(crate) fn peek(mut self, frames: usize) -> f64 {
        self.advance(frames);
        self.value()
    }

    /// Moves on by `x` time constants, where `decay` is e⁻ˣ. The distances obey a′ = b − a,
    /// b′ = c − b and c′ = −c, whose solution is
    ///
    /// ```text
    /// a(x) = (a + b·x + c·x²/2)·e⁻ˣ,   b(x) = (b + c·x)·e⁻ˣ,   c(x) = c·e⁻ˣ
    /// ```
    #[inline(always)]
    fn integrate(&mut self, x: f64, decay: f64) {
        let [a, b, c] = self.distances;
        self.distances = [(a + x * (b + 0.5 * x * c)) * decay, (b + x * c) * decay, c * decay];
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
        let mut smoother = Smoother::new(48_000.0, 0.002, 1e-9);
        smoother.set(1.0);
        let start = smoother;
        for frame in 1..1000 {
            // 2 ms are 96 frames.
            let x = frame as f64 / 96.0;
            let expected = 1.0 - (1.0 + x + x * x / 2.0) * (-x).exp();
            assert!((smoother.step() - expected).abs() < 1e-12);
            assert!((start.peek(frame) - expected).abs() < 1e-12);
        }
        smoother.fill(&mut [0.0; 3000]);
        assert!(smoother.is_settled_at(1.0));
    }
}
