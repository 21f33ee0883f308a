//! A band-limited wavetable (section 5.7).

use std::f64::consts::TAU;

use super::oscillator::Phase;
use super::polynomial::lagrange;

/// The samples in a period of the highest harmonic, which keep cubic interpolation within −130 dB.
const SAMPLES_PER_PERIOD: usize = 128;

/// A cubic reads one sample before its interval and two after its start.
const PADDING_SAMPLES: usize = 3;

/// One period of a sum of sines, read by a [`Phase`], so that it does not drift.
///
/// It holds 128 samples for each period of its highest harmonic, which keeps cubic interpolation
/// within −130 dB. Played at a frequency f it aliases nothing while harmonics·f is below Nyquist.
#[derive(Clone, Debug)]
pub struct Wavetable {
    /// The period, with one sample before it and two after.
    samples: Vec<f32>,
}

impl Wavetable {
    /// The wave with these amplitudes of harmonics 1, 2, 3 and so on.
    pub fn new(amplitudes: &[f64]) -> Self {
        let period_samples = SAMPLES_PER_PERIOD * amplitudes.len().max(1);
        let sample_at = |index: usize| {
            let radians = TAU * (index as f64 - 1.0) / period_samples as f64;
            let mut sum = 0.0;
            for (harmonic, amplitude) in (1..).zip(amplitudes) {
                sum += amplitude * (f64::from(harmonic) * radians).sin();
            }
            sum as f32
        };
        Self { samples: (0..period_samples + PADDING_SAMPLES).map(sample_at).collect() }
    }

    /// A triangle within ±1, with no harmonic above `harmonics`.
    pub fn triangle(harmonics: u32) -> Self {
        // sin x − sin 3x/9 + sin 5x/25 − …, whose terms all peak together.
        let amplitude_of = |harmonic: u32| match harmonic % 4 {
            1 => 1.0 / f64::from(harmonic).powi(2),
            3 => -1.0 / f64::from(harmonic).powi(2),
            _ => 0.0,
        };
        let mut amplitudes: Vec<f64> = (1..=harmonics).map(amplitude_of).collect();
        let peak: f64 = amplitudes.iter().map(|amplitude| amplitude.abs()).sum();
        for amplitude in &mut amplitudes {
            *amplitude /= peak;
        }
        Self::new(&amplitudes)
    }

    /// The wave at `phase`.
    #[inline]
    pub fn at(&self, phase: Phase) -> f64 {
        let period_samples = self.samples.len() - PADDING_SAMPLES;
        let position = phase.fraction() * period_samples as f64;
        let index = position as usize;
        let fraction = position - index as f64;
        // The point lies `fraction` after the second of four samples, which is two before the last.
        lagrange(&self.samples[index..index + 4], 2.0 - fraction).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_is_its_fourier_series_after_an_hour() {
        let table = Wavetable::triangle(5);
        let step = Phase::from_cycles(1001.0 / 48_000.0);
        for frame in 0..500 {
            let radians = TAU * 1001.0 * frame as f64 / 48_000.0;
            let series = (radians.sin() - (3.0 * radians).sin() / 9.0
                + (5.0 * radians).sin() / 25.0)
                / (1.0 + 1.0 / 9.0 + 1.0 / 25.0);
            assert!((table.at(step.times(3600 * 48_000 + frame)) - series).abs() < 3e-7);
        }
    }
}
