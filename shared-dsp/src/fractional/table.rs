//! The weights for every order (section V-A of the paper).

use std::ops::RangeInclusive;

use super::Approximation;

/// The fitted weights at evenly spaced orders, for one set of poles.
///
/// The paper joins its rows by straight lines. Cubics need a quarter as many rows for a smaller
/// error.
#[derive(Clone, Debug)]
pub struct OrderTable {
    poles: Vec<f64>,
    /// Row after row: the weights, then the direct term.
    rows: Vec<f64>,
    max_order: usize,
}

const ROWS_PER_ORDER: usize = 32;

impl OrderTable {
    /// Fits the orders from 0 to `max_order`, at least 1; see [`Approximation::fit`].
    pub fn new(max_order: usize, poles: &[f64], band: RangeInclusive<f64>) -> Self {
        let max_order = max_order.max(1);
        let rows = (0..=max_order * ROWS_PER_ORDER)
            .map(|row| Approximation::fit(row as f64 / ROWS_PER_ORDER as f64, poles, band.clone()))
            .flat_map(|fitted| fitted.weights.into_iter().chain([fitted.direct]))
            .collect();
        Self { poles: poles.to_vec(), rows, max_order }
    }

    /// The poles, relative to the cutoff.
    pub fn poles(&self) -> &[f64] {
        &self.poles
    }

    /// Writes the weights of `order`, and after them the direct term, without allocating.
    #[inline(always)]
    pub fn write(&self, order: f64, weights_and_direct: &mut [f64]) {
        let position = order.clamp(0.0, self.max_order as f64) * ROWS_PER_ORDER as f64;
        // All four rows share a whole order: a row from below it would not fall steeply enough.
        let base = (order as usize).min(self.max_order - 1) * ROWS_PER_ORDER;
        let first = (position as usize).saturating_sub(1).clamp(base, base + ROWS_PER_ORDER - 3);
        let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|row| position - first as f64 - row);
        let shares = [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0];
        let width = self.poles.len() + 1;
        weights_and_direct.fill(0.0);
        for (row, share) in self.rows[first * width..].chunks_exact(width).zip(shares) {
            weights_and_direct.iter_mut().zip(row).for_each(|(sum, weight)| *sum += share * weight);
        }
    }

    /// The filter of `order`.
    pub fn approximation(&self, order: f64) -> Approximation {
        let mut weights = vec![0.0; self.poles.len() + 1];
        self.write(order, &mut weights);
        let direct = weights.pop().unwrap_or_default();
        Approximation { poles: self.poles.clone(), weights, direct }
    }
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
