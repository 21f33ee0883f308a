//! The weights for every order (section V-A of the paper).

use std::ops::RangeInclusive;

use super::approximation::Approximation;

/// The paper joins its rows by straight lines, which need about 128 rows for each order to keep its
/// error bound. Cubics give a smaller error with a quarter as many.
const ROWS_PER_ORDER: usize = 32;

/// The fitted weights at evenly spaced orders, for one set of poles, with cubic interpolation
/// between them.
#[derive(Clone, Debug)]
pub struct OrderTable {
    poles: Vec<f64>,
    /// Row after row: the weights, then the direct term.
    rows: Vec<f64>,
    max_order: usize,
}

impl OrderTable {
    /// Fits the orders from 0 to `max_order`, at least 1; see [`Approximation::fit`].
    pub fn new(max_order: usize, poles: &[f64], band: RangeInclusive<f64>) -> Self {
        let max_order = max_order.max(1);
        let mut rows = Vec::new();
        for row in 0..=max_order * ROWS_PER_ORDER {
            let order = row as f64 / ROWS_PER_ORDER as f64;
            let fitted = Approximation::fit(order, poles, band.clone());
            rows.extend(fitted.weights);
            rows.push(fitted.direct);
        }
        Self { poles: poles.to_vec(), rows, max_order }
    }

    /// The poles, relative to the cutoff.
    pub fn poles(&self) -> &[f64] {
        &self.poles
    }

    /// Writes the weights of `order`, and after them the direct term, without allocating.
    pub fn write(&self, order: f64, weights_and_direct: &mut [f64]) {
        weights_and_direct.fill(0.0);
        let count = weights_and_direct.len().min(self.poles.len());
        let (weights, rest) = weights_and_direct.split_at_mut(count);
        let direct = self.write_row(order, weights);
        if let Some(slot) = rest.first_mut() {
            *slot = direct;
        }
    }

    /// Writes as many of the weights as `weights` has room for, and returns the direct term.
    #[inline(always)]
    pub(crate) fn write_row(&self, order: f64, weights: &mut [f64]) -> f64 {
        let position = order.clamp(0.0, self.max_order as f64) * ROWS_PER_ORDER as f64;

        // Four rows around the position, but between the same two whole orders: a row from below
        // the lower one would not fall steeply enough.
        let lowest_row = (order as usize).min(self.max_order - 1) * ROWS_PER_ORDER;
        let highest_row = lowest_row + ROWS_PER_ORDER;
        let first_row = (position as usize).saturating_sub(1).clamp(lowest_row, highest_row - 3);

        let row_length = self.poles.len() + 1;
        let row = |offset: usize| &self.rows[(first_row + offset) * row_length..][..row_length];
        let rows = [row(0), row(1), row(2), row(3)];
        let [a, b, c, d] = cubic_lagrange(position - first_row as f64);
        let [first, second, third, fourth] = rows.map(|row| &row[..weights.len()]);
        for (n, weight) in weights.iter_mut().enumerate() {
            *weight = a * first[n] + b * second[n] + c * third[n] + d * fourth[n];
        }
        let [first, second, third, fourth] = rows.map(|row| row[row_length - 1]);
        a * first + b * second + c * third + d * fourth
    }

    /// The filter of `order`.
    pub fn approximation(&self, order: f64) -> Approximation {
        let mut weights = vec![0.0; self.poles.len() + 1];
        self.write(order, &mut weights);
        let direct = weights.pop().unwrap_or_default();
        Approximation { poles: self.poles.clone(), weights, direct }
    }
}

/// The factors of the values at 0, 1, 2 and 3 in the cubic through them, at `x`.
#[inline(always)]
fn cubic_lagrange(x: f64) -> [f64; 4] {
    let [d0, d1, d2, d3] = [0.0, 1.0, 2.0, 3.0].map(|node| x - node);
    const SIXTH: f64 = 1.0 / 6.0;
    [-SIXTH * d1 * d2 * d3, 0.5 * d0 * d2 * d3, -0.5 * d0 * d1 * d3, SIXTH * d0 * d1 * d2]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fractional::paper_poles;

    #[test]
    fn orders_between_rows_keep_the_papers_bound_and_the_ends_are_exact() {
        let table = OrderTable::new(1, &paper_poles(), 1e-4..=1e4);
        let error = |order| table.approximation(order).worst_error(order, 1e-3..=1e3);
        assert!((0..100).all(|n| error(0.005 + f64::from(n) / 100.0) < 1.5e-3));
        assert!(error(0.0) < 1e-14 && error(1.0) < 1e-14);
    }
}
