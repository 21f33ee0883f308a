//! A strike's power in thirds of an octave, at three stages of its decay.

use std::f64::consts::PI;

use super::cancel::{Cancel, Cancelled};
use crate::Complex;

/// The stages lie between these times after the onset: the strike, the body and the ring.
const STAGE_EDGES_S: [f64; STAGES + 1] = [0.0, 0.03, 0.3, 2.0];
pub const STAGES: usize = 3;

/// The bands' centres, in thirds of an octave from 1 kHz: from 125 Hz to 16 kHz.
const BAND_NUMBERS: std::ops::RangeInclusive<i32> = -9..=12;

/// From a band's centre to its edge: a sixth of an octave.
pub const HALF_BAND_RATIO: f64 = 1.122_462_048_309_373;

/// The order of the Butterworth low-pass from which each band's filter is made.
const ORDER: usize = 4;

/// A band ends below this fraction of the sample rate, or is left out.
const MAX_CYCLES_PER_FRAME: f64 = 0.48;

/// One band's mean power at each stage.
pub type Powers = [f64; STAGES];

/// The bands and the stages for one recording.
pub struct Grid {
    pub sample_rate_hz: f64,
    pub centres_hz: Vec<f64>,
    /// In frames. A short recording leaves the last stages short, or empty.
    pub edges: [usize; STAGES + 1],
}

impl Grid {
    pub fn new(frames: usize, sample_rate_hz: f64) -> Self {
        let centres_hz = BAND_NUMBERS.map(|number| 1000.0 * (f64::from(number) / 3.0).exp2());
        let fits =
            |centre_hz: &f64| centre_hz * HALF_BAND_RATIO < MAX_CYCLES_PER_FRAME * sample_rate_hz;
        Self {
            sample_rate_hz,
            centres_hz: centres_hz.filter(fits).collect(),
            edges: STAGE_EDGES_S.map(|edge_s| frames.min((edge_s * sample_rate_hz) as usize)),
        }
    }

    pub fn frames(&self) -> usize {
        self.edges[STAGES]
    }

    /// The powers of each band of `signal`, before which came `lead_in`.
    pub fn measure(
        &self,
        lead_in: &[f64],
        signal: &[f64],
        cancel: Cancel,
    ) -> Result<Vec<Powers>, Cancelled> {
        let measure_band = |&centre_hz: &f64| {
            cancel.check()?;
            let mut filter = BandPass::new(centre_hz / self.sample_rate_hz);
            for &sample in lead_in {
                filter.step(sample);
            }
            Ok(std::array::from_fn(|stage| {
                let samples = &signal[self.edges[stage]..self.edges[stage + 1]];
                let squares: f64 = samples.iter().map(|&sample| filter.step(sample).powi(2)).sum();
                squares / samples.len().max(1) as f64
            }))
        };
        self.centres_hz.iter().map(measure_band).collect()
    }

    /// The mean power at each stage of a mode of amplitude 1: the mean of ½·exp(−2·loss·t).
    pub fn powers_of_mode(&self, loss: f64) -> Powers {
        std::array::from_fn(|stage| {
            let [start_s, end_s] =
                [stage, stage + 1].map(|edge| self.edges[edge] as f64 / self.sample_rate_hz);
            let integral =
                ((-2.0 * loss * start_s).exp() - (-2.0 * loss * end_s).exp()) / (4.0 * loss);
            if end_s > start_s { integral / (end_s - start_s) } else { 0.0 }
        })
    }
}

/// A Butterworth band-pass, as sections of the form g·(1 − z⁻²)/(1 + a₁·z⁻¹ + a₂·z⁻²).
struct BandPass {
    sections: [Section; ORDER],
}

struct Section {
    gain: f64,
    a1: f64,
    a2: f64,
    state: [f64; 2],
}

impl BandPass {
    fn new(centre_cycles: f64) -> Self {
        let low = (PI * centre_cycles / HALF_BAND_RATIO).tan();
        let high = (PI * centre_cycles * HALF_BAND_RATIO).tan();
        let width = high - low;
        let section = |index: usize| {
            // Each pole p of the low-pass gives the two roots of s² − p·width·s + low·high.
            let angle = PI * (0.5 + (index / 2) as f64) / ORDER as f64;
            let half_sum = 0.5 * width * Complex::new(-angle.sin(), angle.cos());
            let sign = if index.is_multiple_of(2) { 1.0 } else { -1.0 };
            let s = half_sum + sign * (half_sum * half_sum - low * high).sqrt();
            let z = (1.0 + s) / (1.0 - s);
            let gain = width / (1.0 - s).norm_sqr();
            Section { gain, a1: -2.0 * z.re, a2: z.norm_sqr(), state: [0.0; 2] }
        };
        Self { sections: std::array::from_fn(section) }
    }

    #[inline]
    fn step(&mut self, mut sample: f64) -> f64 {
        /// Keeps the states clear of denormal numbers. No band passes it.
        const OFFSET: f64 = 1e-25;
        for Section { gain, a1, a2, state } in &mut self.sections {
            let input = *gain * sample + OFFSET;
            sample = input + state[0];
            state[0] = state[1] - *a1 * sample;
            state[1] = -input - *a2 * sample;
        }
        sample
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn a_mode_has_its_own_power_in_its_band_and_half_of_it_at_an_edge() {
        const RATE_HZ: f64 = 8000.0;
        const BAND_OF_1_KHZ: usize = 9;
        let grid = Grid::new(16_000, RATE_HZ);
        for (hz, share) in [(1000.0, 1.0), (1000.0 * HALF_BAND_RATIO, 0.5), (2000.0, 0.0)] {
            let mode = |frame: u32| {
                let time_s = f64::from(frame) / RATE_HZ;
                (-2.0 * time_s).exp() * (TAU * hz * time_s).cos()
            };
            let measured =
                grid.measure(&[], &Vec::from_iter((0..16_000).map(mode)), Cancel::NEVER).unwrap();
            let ratio = measured[BAND_OF_1_KHZ][2] / grid.powers_of_mode(2.0)[2];
            assert!((ratio - share).abs() < 0.03, "{hz} Hz: {ratio}");
        }
    }
}
