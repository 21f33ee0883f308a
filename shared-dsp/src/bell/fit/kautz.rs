//! All the amplitudes at once, on the Kautz basis of the poles.
//!
//! Kᵢ(z) = √(1 − |pᵢ|²)/(1 − pᵢ·z⁻¹) · Π (z⁻¹ − p̄ₙ)/(1 − pₙ·z⁻¹), over n < i, is orthonormal however close the
//! poles lie ("Special Filters", eq. 5.17), so a signal's weights are plain inner products. The
//! first i functions span the first i modes, so a triangular system turns weights into amplitudes.

use nalgebra::{DMatrix, DVector};

use super::cancel::{Cancel, Cancelled};
use super::ring::Ring;
use crate::Complex;

/// The cost of changing a mode, relative to that of leaving as much energy unexplained. It keeps
/// modes that nearly coincide from growing against each other.
const RESTRAINT: f64 = 0.01;

/// The samples between two checks for a cancellation: about a millisecond of work with 128 modes.
const STEPS_PER_CHECK: usize = 4096;

/// Changes the amplitudes of `rings` to explain what they can of `rest`, the signal without them.
///
/// A recording may stop while its bell rings. Working on the rest continues it with the rings.
pub fn absorb(
    rings: &mut [Ring],
    rest: &[f64],
    sample_rate_hz: f64,
    cancel: Cancel,
) -> Result<(), Cancelled> {
    let poles: Vec<Complex> = rings.iter().map(|ring| (ring.pole / sample_rate_hz).exp()).collect();
    let modes = coordinates(&poles);
    let mut gram = modes.ad_mul(&modes);
    (0..poles.len()).for_each(|n| gram[(n, n)] *= 1.0 + RESTRAINT);
    if let Some(factors) = gram.cholesky() {
        // Half of a real signal lies at the negative frequencies.
        let changes = factors.solve(&modes.ad_mul(&weights(&poles, rest, cancel)?));
        rings.iter_mut().zip(&changes).for_each(|(ring, change)| ring.amplitude += 2.0 * change);
    }
    Ok(())
}

/// The inner product of `signal` with each Kautz function: what is left in the conjugate ladder
/// when the signal has run through it backwards.
fn weights(
    poles: &[Complex],
    signal: &[f64],
    cancel: Cancel,
) -> Result<DVector<Complex>, Cancelled> {
    // Each cell takes what the one before gave a step earlier, so that all can step at once.
    let count = poles.len();
    let [re, im]: [Vec<f64>; 2] =
        [poles.iter().map(|p| p.re).collect(), poles.iter().map(|p| -p.im).collect()];
    let [mut state_re, mut state_im] = [vec![0.0; count], vec![0.0; count]];
    let [mut in_re, mut in_im, mut out_re, mut out_im] = [(); 4].map(|()| vec![0.0; count + 1]);
    let mut weights = DVector::zeros(count);
    for (step, sample) in signal
        .iter()
        .rev()
        .copied()
        .chain(std::iter::repeat_n(0.0, count.saturating_sub(1)))
        .enumerate()
    {
        if step % STEPS_PER_CHECK == 0 {
            cancel.check()?;
        }
        (in_re[0], in_im[0]) = (sample, 0.0);
        let (re, im, state_re, state_im) =
            (&re[..count], &im[..count], &mut state_re[..count], &mut state_im[..count]);
        let (x_re, x_im, y_re, y_im) =
            (&in_re[..count], &in_im[..count], &mut out_re[1..=count], &mut out_im[1..=count]);
        for n in 0..count {
            let (pole, old) = (Complex::new(re[n], im[n]), Complex::new(state_re[n], state_im[n]));
            let new = pole * old + Complex::new(x_re[n], x_im[n]);
            let passed = old - pole.conj() * new;
            (state_re[n], state_im[n], y_re[n], y_im[n]) = (new.re, new.im, passed.re, passed.im);
        }
        if let Some(n) = (step + 1).checked_sub(signal.len()).filter(|&n| n < count) {
            weights[n] =
                Complex::new(state_re[n], state_im[n]) * (1.0 - poles[n].norm_sqr()).sqrt();
        }
        std::mem::swap(&mut in_re, &mut out_re);
        std::mem::swap(&mut in_im, &mut out_im);
    }
    Ok(weights)
}

/// In each column, the weights of one mode pⁿ: the conjugate Kautz functions at z⁻¹ = p.
fn coordinates(poles: &[Complex]) -> DMatrix<Complex> {
    let mut coordinates = DMatrix::zeros(poles.len(), poles.len());
    for (column, mode) in poles.iter().enumerate() {
        let mut passed = Complex::from(1.0);
        for (row, pole) in poles[..=column].iter().enumerate() {
            let resonance = passed / (1.0 - pole.conj() * mode);
            coordinates[(row, column)] = resonance * (1.0 - pole.norm_sqr()).sqrt();
            passed = resonance * (mode - pole);
        }
    }
    coordinates
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_of_a_mode_hold_all_its_energy() {
        let poles = [(0.99, 0.3), (0.98, 0.301), (0.995, 1.0)]
            .map(|(r, angle)| Complex::from_polar(r, angle));
        for (column, pole) in coordinates(&poles).column_iter().zip(poles) {
            let part = |part: fn(Complex) -> f64| {
                weights(
                    &poles,
                    &(0..9000).map(|n| part(pole.powi(n))).collect::<Vec<_>>(),
                    Cancel::NEVER,
                )
                .unwrap()
            };
            let measured = part(|x| x.re) + part(|x| x.im) * Complex::I;
            assert!((measured.norm_squared() * (1.0 - pole.norm_sqr()) - 1.0).abs() < 1e-9);
            assert!((measured - column).norm() < 1e-9);
        }
    }

    #[test]
    fn overlapping_modes_get_their_amplitudes() {
        let ring = |loss: f64, omega, re, im| Ring {
            pole: Complex::new(-loss, omega),
            amplitude: Complex::new(re, im),
        };
        let truth = [ring(5.0, 3000.0, 0.5, 0.2), ring(9.0, 3020.0, -0.3, 0.4)];
        let mut negated = vec![0.0; 24_000];
        truth.iter().for_each(|ring| ring.subtract_from(&mut negated, 8000.0));
        let mut rings = truth.map(|ring| Ring { amplitude: 0.0.into(), ..ring });
        absorb(&mut rings, &negated, 8000.0, Cancel::NEVER).unwrap();
        assert!(
            rings
                .iter()
                .zip(truth)
                .all(|(a, b)| (a.amplitude / b.amplitude + 1.0).norm() < 3.0 * RESTRAINT)
        );
    }
}
