//! Comb filters (section 5.2).

use super::interpolator::Interpolator;
use super::line::DelayLine;

/// The universal comb, (blend + feedforward·z⁻ᴰ)/(1 − feedback·z⁻ᴰ), at any delay D of 1 or more.
///
/// ```text
/// v[n] = x[n] + feedback·v[n − D]
/// y[n] = blend·v[n] + feedforward·v[n − D]
/// ```
///
/// No plugin uses it. [`crate::chorus::Chorus`] has the same structure with many moving taps, in
/// code of its own.
#[derive(Clone, Debug)]
pub struct Comb {
    line: DelayLine,
    delay_samples: f64,
    blend: f32,
    feedforward: f32,
    feedback: f32,
}

impl Comb {
    /// The general form. It is stable while |`feedback`| < 1, and an all-pass when `blend` is
    /// −`feedback` and `feedforward` is 1.
    pub fn universal(delay_samples: f64, blend: f32, feedforward: f32, feedback: f32) -> Self {
        let delay_samples = delay_samples.max(1.0);
        Self {
            line: DelayLine::new(delay_samples as usize),
            delay_samples,
            blend,
            feedforward,
            feedback,
        }
    }

    /// One echo: 1 + g·z⁻ᴰ.
    pub fn fir(delay_samples: f64, gain: f32) -> Self {
        Self::universal(delay_samples, 1.0, gain, 0.0)
    }

    /// Endless echoes: 1/(1 + g·z⁻ᴰ) (eq. 5.6).
    pub fn iir(delay_samples: f64, gain: f32) -> Self {
        Self::universal(delay_samples, 1.0, 0.0, -gain)
    }

    /// Filters one sample.
    pub fn process(&mut self, input: f32) -> f32 {
        // The line's newest sample is v[n − 1], so one sample of the delay has already passed.
        let delayed = Interpolator::LeastSquares.read(&self.line, self.delay_samples - 1.0);
        let line_input = input + self.feedback * delayed;
        self.line.push(line_input);
        self.blend * line_input + self.feedforward * delayed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex;
    use crate::testing::{impulse, transform};

    const DELAY_SAMPLES: f64 = 30.4;

    /// `expected` takes z⁻ᴰ.
    fn assert_response(mut comb: Comb, expected: impl Fn(Complex) -> Complex) {
        let impulse_response: Vec<f32> = impulse(4000).iter().map(|&x| comb.process(x)).collect();
        for cycles_per_sample in [0.003, 0.05, 0.21, 0.3] {
            let delay = Complex::cis(-std::f64::consts::TAU * cycles_per_sample * DELAY_SAMPLES);
            let measured = transform(&impulse_response, cycles_per_sample);
            assert!((measured - expected(delay)).norm() < 1e-4);
        }
    }

    #[test]
    fn each_comb_has_its_transfer_function() {
        assert_response(Comb::fir(DELAY_SAMPLES, 0.7), |delay| 1.0 + 0.7 * delay);
        assert_response(Comb::iir(DELAY_SAMPLES, 0.7), |delay| 1.0 / (1.0 + 0.7 * delay));
        let all_pass = Comb::universal(DELAY_SAMPLES, -0.6, 1.0, 0.6);
        assert_response(all_pass, |delay| (delay - 0.6) / (1.0 - 0.6 * delay));
    }
}
