//! Leaving out the last vector of one-poles, when the vector before can stand for it.
//!
//! Far above Nyquist all one-poles tend to one pole, −b. A state is a smooth function of its pole, so
//! there it follows from four others by Lagrange's interpolation:
//!
//! ```text
//! s(p) ≈ Σⱼ Lⱼ(p)·s(pⱼ),   with a relative error of at most Πⱼ |p − pⱼ|/(1 − |pⱼ|)
//! ```
//!
//! That holds for a low-pass from about 600 Hz up, and saves a fifth of the bank.

use super::vectors::LANES;
use crate::slope::coefficients::POLES;

/// −160 dB of sections that are themselves faint.
const MAX_ERROR: f64 = 1e-8;

const FIRST_FOLDED: usize = POLES - LANES;
const FIRST_NODE: usize = FIRST_FOLDED - LANES;

#[derive(Clone)]
pub struct Fold {
    /// Lⱼ(p), for each pole that is left out.
    shares: [[f64; LANES]; LANES],
}

impl Fold {
    /// `None` if it would be inexact.
    pub fn new(poles: &[f64; POLES]) -> Option<Self> {
        let nodes = &poles[FIRST_NODE..FIRST_FOLDED];
        let mut shares = [[1.0; LANES]; LANES];
        for (shares, pole) in shares.iter_mut().zip(&poles[FIRST_FOLDED..]) {
            let error: f64 =
                nodes.iter().map(|node| (pole - node).abs() / (1.0 - node.abs())).product();
            if error > MAX_ERROR {
                return None;
            }
            for (j, share) in shares.iter_mut().enumerate() {
                for other in (0..LANES).filter(|&other| other != j) {
                    *share *= (pole - nodes[other]) / (nodes[j] - nodes[other]);
                }
            }
        }
        shares.as_flattened().iter().all(|share| share.is_finite()).then_some(Self { shares })
    }

    /// Adds the weights of those that are left out to the nodes'.
    pub fn move_weights(&self, weights: &mut [f64; POLES]) {
        for (folded, shares) in (FIRST_FOLDED..).zip(&self.shares) {
            for (node, share) in (FIRST_NODE..).zip(shares) {
                weights[node] += share * weights[folded];
            }
        }
    }

    /// Gives those that were left out the states that they would have.
    #[inline(always)]
    pub fn restore_states(&self, states: &mut [f64; POLES]) {
        for (folded, shares) in (FIRST_FOLDED..).zip(&self.shares) {
            states[folded] = (0..LANES).map(|j| shares[j] * states[FIRST_NODE + j]).sum();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_crowded_poles_are_folded_and_their_states_are_then_those_of_their_own_filters() {
        let spaced = |first_offset: f64| {
            std::array::from_fn(|n| -0.093 + first_offset * 0.42_f64.powi(n as i32 - 12).min(20.0))
        };
        assert!(Fold::new(&spaced(0.05)).is_none());

        let poles: [f64; POLES] = spaced(0.02);
        let mut states = [0.0; POLES];
        for drive in [1.0, -0.3, 0.8, 0.1, -1.0, 0.5] {
            states = std::array::from_fn(|n| poles[n] * states[n] + drive);
        }
        let mut restored = states;
        restored[FIRST_FOLDED..].fill(0.0);
        Fold::new(&poles).unwrap().restore_states(&mut restored);
        assert!(restored.iter().zip(states).all(|(a, b)| (a - b).abs() < MAX_ERROR));
    }
}
