//! The paper's digital filter (section VI).

use std::f64::consts::PI;

use super::table::OrderTable;

/// The bilinear transform of an [`OrderTable`]'s filters, in the form with two products per pole.
///
/// Each state obeys Z ← −a·Z + U with |a| < 1, so it stays bounded however cutoff and order move
/// (section VI-D). The bilinear transform bends the treble, so the paper runs it at 96 kHz;
/// [`crate::slope::Slope`] uses the same weights with a better integrator.
#[derive(Clone, Debug)]
pub struct Bilinear<'a> {
    table: &'a OrderTable,
    sample_rate_hz: f64,
    /// Each state's a.
    feedback: Vec<f64>,
    /// The gain of each state in the output, and then that of the input, as [`OrderTable::write`]
    /// lays them out.
    gains_and_direct: Vec<f64>,
    /// Each pole's Z.
    states: Vec<f64>,
}

impl<'a> Bilinear<'a> {
    /// A filter at rest.
    pub fn new(table: &'a OrderTable, sample_rate_hz: f64, order: f64, cutoff_hz: f64) -> Self {
        let pole_count = table.poles().len();
        let mut filter = Self {
            table,
            sample_rate_hz,
            feedback: vec![0.0; pole_count],
            gains_and_direct: vec![0.0; pole_count + 1],
            states: vec![0.0; pole_count],
        };
        filter.set(order, cutoff_hz);
        filter
    }

    /// Changes order and cutoff from the next sample (eqs. 29 to 31).
    ///
    /// With g = π·cutoff·pole/fs and q = 1/(1 + g), a section of weight w becomes
    /// w·g·q + 2w·g·q²·z⁻¹/(1 + a·z⁻¹), where a = (g − 1)·q.
    pub fn set(&mut self, order: f64, cutoff_hz: f64) {
        self.table.write(order, &mut self.gains_and_direct);
        let direct_index = self.states.len();
        for (n, pole) in self.table.poles().iter().enumerate() {
            let weight = self.gains_and_direct[n];
            let g = PI * cutoff_hz * pole / self.sample_rate_hz;
            let q = 1.0 / (1.0 + g);
            self.feedback[n] = (g - 1.0) * q;
            self.gains_and_direct[direct_index] += g * q * weight;
            self.gains_and_direct[n] = weight * (2.0 * g * q * q);
        }
    }

    /// Filters one sample (eqs. 27 and 28): the output is direct·U + Σ gain·Z, and then Z ← U − a·Z.
    pub fn process(&mut self, input: f64) -> f64 {
        let direct = self.gains_and_direct[self.states.len()];
        let mut output = direct * input;
        let sections = self.states.iter_mut().zip(&self.feedback).zip(&self.gains_and_direct);
        for ((state, feedback), gain) in sections {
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
    use crate::testing::{impulse, transform};

    #[test]
    fn it_is_the_ideal_filter_on_the_warped_frequency_axis() {
        let table = OrderTable::new(1, &paper_poles(), 1e-4..=1e4);
        let mut filter = Bilinear::new(&table, 96_000.0, 0.3, 200.0);
        let response: Vec<f64> =
            impulse(1 << 16).into_iter().map(|x| filter.process(x.into())).collect();
        for frequency_hz in [20.0, 200.0, 2000.0, 20_000.0] {
            let warped = (PI * frequency_hz / 96_000.0).tan() * 96_000.0 / (PI * 200.0);
            let expected = ideal(0.3, Complex::new(0.0, warped));
            let measured = transform(&response, frequency_hz / 96_000.0);
            assert!((measured / expected - 1.0).norm() < 1.5e-3);
        }
    }
}
