//! The paper's digital filter (section VI).

use std::f64::consts::PI;

use super::OrderTable;

/// The bilinear transform of an [`OrderTable`]'s filters, in the form with two products per pole.
///
/// Each state obeys Z ← −a·Z + U with |a| < 1, so it stays bounded however cutoff and order move
/// (section VI-D). The bilinear transform bends the treble, so the paper runs it at 96 kHz;
/// [`crate::slope::Slope`] uses the same weights with a better integrator.
#[derive(Clone, Debug)]
pub struct Bilinear<'a> {
    table: &'a OrderTable,
    sample_rate_hz: f64,
    feedback: Vec<f64>,
    /// The gain of each state, and then the direct term.
    gains: Vec<f64>,
    states: Vec<f64>,
}

impl<'a> Bilinear<'a> {
    /// A filter at rest.
    pub fn new(table: &'a OrderTable, sample_rate_hz: f64, order: f64, cutoff_hz: f64) -> Self {
        let zeros = vec![0.0; table.poles().len()];
        let gains = vec![0.0; zeros.len() + 1];
        let mut filter =
            Self { table, sample_rate_hz, feedback: zeros.clone(), gains, states: zeros };
        filter.set(order, cutoff_hz);
        filter
    }

    /// Changes order and cutoff from the next sample (eqs. 29 to 31).
    pub fn set(&mut self, order: f64, cutoff_hz: f64) {
        self.table.write(order, &mut self.gains);
        let count = self.states.len();
        for (n, pole) in self.table.poles().iter().enumerate() {
            let omega = PI * cutoff_hz * pole / self.sample_rate_hz;
            let q = 1.0 / (1.0 + omega);
            self.feedback[n] = (omega - 1.0) * q;
            self.gains[count] += omega * q * self.gains[n];
            self.gains[n] *= 2.0 * omega * q * q;
        }
    }

    /// Filters one sample (eqs. 27 and 28).
    pub fn process(&mut self, input: f64) -> f64 {
        let mut output = self.gains[self.states.len()] * input;
        for ((state, feedback), gain) in self.states.iter_mut().zip(&self.feedback).zip(&self.gains)
        {
            output += gain * *state;
            *state = input - feedback * *state;
        }
        output
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex;
    use crate::fractional::{ideal, paper_poles};
    use crate::testing::transform;

    #[test]
    fn it_is_the_ideal_filter_on_the_warped_frequency_axis() {
        let table = OrderTable::new(1, &paper_poles(), 1e-4..=1e4);
        let mut filter = Bilinear::new(&table, 96_000.0, 0.3, 200.0);
        let response: Vec<f64> = (0..1 << 16).map(|n| filter.process(f64::from(n == 0))).collect();
        for frequency_hz in [20.0, 200.0, 2000.0, 20_000.0] {
            let warped = (PI * frequency_hz / 96_000.0).tan() * 96_000.0 / (PI * 200.0);
            let expected = ideal(0.3, Complex::new(0.0, warped));
            assert!(
                (transform(&response, frequency_hz / 96_000.0) / expected - 1.0).norm() < 1.5e-3
            );
        }
    }
}
