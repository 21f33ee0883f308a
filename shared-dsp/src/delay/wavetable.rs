//! A band-limited wavetable (section 5.7).

use std::f64::consts::TAU;

use super::Phase;
use super::polynomial::lagrange;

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
        let length = 128 * amplitudes.len().max(1);
        let sample = |n: usize| {
            let turn = TAU * (n as f64 - 1.0) / length as f64;
            (1..)
                .zip(amplitudes)
                .map(|(harmonic, amplitude)| amplitude * (f64::from(harmonic) * turn).sin())
                .sum::<f64>() as f32
        };
        Self { samples: (0..length + 3).map(sample).collect() }
    }

    /// A triangle within ±1, with no harmonic above `harmonics`.
    pub fn triangle(harmonics: u32) -> Self {
        let amplitudes: Vec<f64> = (1..=harmonics)
            .map(|n| [0.0, 1.0, 0.0, -1.0][n as usize % 4] / f64::from(n).powi(2))
            .collect();
        let peak: f64 = amplitudes.iter().map(|amplitude| amplitude.abs()).sum();
        Self::new(&amplitudes.iter().map(|amplitude| amplitude / peak).collect::<Vec<_>>())
    }

    /// The wave at `phase`.
    #[inline]
    pub fn at(&self, phase: Phase) -> f64 {
        let position = phase.fraction() * (self.samples.len() - 3) as f64;
        let index = position as usize;
        lagrange(&self.samples[index..index + 4], 2.0 - (position - index as f64)).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_is_its_fourier_series_after_an_hour() {
        let (table, step) = (Wavetable::triangle(5), Phase::from_cycles(1001.0 / 48_000.0));
        for frame in 0..500 {
            let turn = TAU * 1001.0 * frame as f64 / 48_000.0;
            let series = (turn.sin() - (3.0 * turn).sin() / 9.0 + (5.0 * turn).sin() / 25.0)
                / (1.0 + 1.0 / 9.0 + 1.0 / 25.0);
            assert!((table.at(step.times(3600 * 48_000 + frame)) - series).abs() < 3e-7);
        }
    }
}
