//! Comb filters (section 5.2).

use super::{DelayLine, Interpolator};

/// The universal comb, (blend + feedforward·z⁻ᴰ)/(1 − feedback·z⁻ᴰ), at any delay D of 1 or more.
///
/// [`crate::chorus::Chorus`] is this comb with many moving taps.
#[derive(Clone, Debug)]
pub struct Comb {
    line: DelayLine,
    delay_samples: f64,
    gains: [f32; 3],
}

impl Comb {
    /// The general form. It is stable while |`feedback`| < 1, and an all-pass when `blend` is
    /// −`feedback` and `feedforward` is 1.
    pub fn universal(delay_samples: f64, blend: f32, feedforward: f32, feedback: f32) -> Self {
        let delay_samples = delay_samples.max(1.0);
        Self {
            line: DelayLine::new(delay_samples as usize),
            delay_samples,
            gains: [blend, feedforward, feedback],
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
        let [blend, feedforward, feedback] = self.gains;
        let delayed = Interpolator::LeastSquares.read(&self.line, self.delay_samples - 1.0);
        let looped = input + feedback * delayed;
        self.line.push(looped);
        blend * looped + feedforward * delayed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex;
    use crate::testing::{impulse, transform};

    #[test]
    fn each_comb_has_its_transfer_function() {
        let combs =
            [Comb::fir(30.4, 0.7), Comb::iir(30.4, 0.7), Comb::universal(30.4, -0.6, 1.0, 0.6)];
        let responses = combs
            .map(|mut comb| impulse(4000).into_iter().map(|x| comb.process(x)).collect::<Vec<_>>());
        for cycles in [0.003, 0.05, 0.21, 0.3] {
            let z = Complex::cis(-std::f64::consts::TAU * cycles * 30.4);
            let expected = [1.0 + 0.7 * z, 1.0 / (1.0 + 0.7 * z), (z - 0.6) / (1.0 - 0.6 * z)];
            assert!(
                responses.iter().zip(expected).all(|(response, expected)| (transform(
                    response, cycles
                ) - expected)
                    .norm()
                    < 1e-4)
            );
        }
    }
}
