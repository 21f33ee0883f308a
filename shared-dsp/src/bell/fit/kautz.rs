//! All the amplitudes at once, on the Kautz basis of the poles.
//!
//! Kᵢ(z) = √(1 − |pᵢ|²)/(1 − pᵢ·z⁻¹) · Π (z⁻¹ − p̄ₙ)/(1 − pₙ·z⁻¹), over n < i, is orthonormal however close the
//! poles lie ("Special Filters", eq. 5.17), so a signal's weights are plain inner products. The
//! first i functions span the first i modes, so a triangular system turns weights into amplitudes.

use nalgebra::{DMatrix, DVector};

use super::cancel::{Cancel, Cancelled};
use super::sinusoid::DampedSinusoid;
use crate::Complex;

/// The cost of changing a mode, relative to that of leaving as much energy unexplained. It keeps
/// modes that nearly coincide from growing against each other, and shrinks each change by 1 %.
const RIDGE: f64 = 0.01;

/// The samples between two checks for a cancellation: about a millisecond of work with 128 modes.
const STEPS_PER_CHECK: usize = 4096;

/// Changes the amplitudes of `sinusoids` to explain what they can of their `residual`.
///
/// With C the modes' coordinates and w the residual's weights, the change is 2·(CᴴC +
/// ridge)⁻¹·Cᴴ·w. The 2 is for the half of a real signal that lies at negative frequencies.
///
/// The basis assumes an endless signal, but a recording may stop while its bell rings. Fitting the
/// residual, and not the signal, amounts to continuing the recording with the sinusoids.
pub fn refit_amplitudes(
    sinusoids: &mut [DampedSinusoid],
    residual: &[f64],
    sample_rate_hz: f64,
    cancel: Cancel,
) -> Result<(), Cancelled> {
    let poles: Vec<Complex> =
        sinusoids.iter().map(|sinusoid| (sinusoid.pole / sample_rate_hz).exp()).collect();
    let coordinates = mode_coordinates(&poles);
    let mut gram = coordinates.ad_mul(&coordinates);
    for n in 0..poles.len() {
        gram[(n, n)] *= 1.0 + RIDGE;
    }
    let Some(factors) = gram.cholesky() else { return Ok(()) };
    let residual_weights = weights(&poles, residual, cancel)?;
    let changes = factors.solve(&coordinates.ad_mul(&residual_weights));
    for (sinusoid, change) in sinusoids.iter_mut().zip(&changes) {
        sinusoid.amplitude += 2.0 * change;
    }
    Ok(())
}

/// Complex numbers with their parts in separate arrays, so that a loop over them vectorises.
struct SplitComplex {
    re: Vec<f64>,
    im: Vec<f64>,
}

impl SplitComplex {
    fn zeros(count: usize) -> Self {
        Self { re: vec![0.0; count], im: vec![0.0; count] }
    }
}

/// The inner product of `signal` with each Kautz function: what is left in the conjugate ladder
/// when the signal has run through it backwards.
fn weights(
    poles: &[Complex],
    signal: &[f64],
    cancel: Cancel,
) -> Result<DVector<Complex>, Cancelled> {
    let count = poles.len();
    let conjugate_poles = SplitComplex {
        re: poles.iter().map(|pole| pole.re).collect(),
        im: poles.iter().map(|pole| -pole.im).collect(),
    };
    let mut states = SplitComplex::zeros(count);
    let mut inputs = SplitComplex::zeros(count + 1);
    let mut next_inputs = SplitComplex::zeros(count + 1);
    let mut weights = DVector::zeros(count);

    // Each section takes what the one before gave a step earlier, so that all can step at once.
    // Section n therefore finishes n steps after the signal has ended.
    let padding = std::iter::repeat_n(0.0, count.saturating_sub(1));
    let reversed = signal.iter().rev().copied().chain(padding);
    for (step, sample) in reversed.enumerate() {
        if step % STEPS_PER_CHECK == 0 {
            cancel.check()?;
        }
        inputs.re[0] = sample;
        inputs.im[0] = 0.0;
        step_ladder(&conjugate_poles, &mut states, &inputs, &mut next_inputs);
        if let Some(finished) = (step + 1).checked_sub(signal.len())
            && finished < count
        {
            let state = Complex::new(states.re[finished], states.im[finished]);
            weights[finished] = state * (1.0 - poles[finished].norm_sqr()).sqrt();
        }
        std::mem::swap(&mut inputs, &mut next_inputs);
    }
    Ok(weights)
}

/// One step of every all-pass section: s′ = p·s + x, and the next section gets s − p̄·s′.
#[inline(always)]
fn step_ladder(
    poles: &SplitComplex,
    states: &mut SplitComplex,
    inputs: &SplitComplex,
    next_inputs: &mut SplitComplex,
) {
    // Slices of one length spare the loop its bounds checks.
    let count = poles.re.len();
    let pole_re = &poles.re[..count];
    let pole_im = &poles.im[..count];
    let state_re = &mut states.re[..count];
    let state_im = &mut states.im[..count];
    let input_re = &inputs.re[..count];
    let input_im = &inputs.im[..count];
    let output_re = &mut next_inputs.re[1..=count];
    let output_im = &mut next_inputs.im[1..=count];
    for n in 0..count {
        let pole = Complex::new(pole_re[n], pole_im[n]);
        let state = Complex::new(state_re[n], state_im[n]);
        let next_state = pole * state + Complex::new(input_re[n], input_im[n]);
        let output = state - pole.conj() * next_state;
        state_re[n] = next_state.re;
        state_im[n] = next_state.im;
        output_re[n] = output.re;
        output_im[n] = output.im;
    }
}

/// In each column, the weights of one mode pⁿ: the conjugate Kautz functions at z⁻¹ = p.
fn mode_coordinates(poles: &[Complex]) -> DMatrix<Complex> {
    let mut coordinates = DMatrix::zeros(poles.len(), poles.len());
    for (column, mode) in poles.iter().enumerate() {
        let mut all_pass_product = Complex::from(1.0);
        for (row, pole) in poles[..=column].iter().enumerate() {
            let resonance = all_pass_product / (1.0 - pole.conj() * mode);
            coordinates[(row, column)] = resonance * (1.0 - pole.norm_sqr()).sqrt();
            all_pass_product = resonance * (mode - pole);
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
        for (column, pole) in mode_coordinates(&poles).column_iter().zip(poles) {
            let weights_of = |component: fn(Complex) -> f64| {
                let signal: Vec<f64> = (0..9000).map(|n| component(pole.powi(n))).collect();
                weights(&poles, &signal, Cancel::NEVER).unwrap()
            };
            let measured = weights_of(|x| x.re) + weights_of(|x| x.im) * Complex::I;
            assert!((measured.norm_squared() * (1.0 - pole.norm_sqr()) - 1.0).abs() < 1e-9);
            assert!((measured - column).norm() < 1e-9);
        }
    }

    #[test]
    fn overlapping_modes_get_their_amplitudes() {
        let sinusoid = |loss: f64, omega, re, im| DampedSinusoid {
            pole: Complex::new(-loss, omega),
            amplitude: Complex::new(re, im),
        };
        let truths = [sinusoid(5.0, 3000.0, 0.5, 0.2), sinusoid(9.0, 3020.0, -0.3, 0.4)];
        let mut negated = vec![0.0; 24_000];
        for truth in &truths {
            truth.subtract_from(&mut negated, 8000.0);
        }
        let mut fitted = truths.map(|truth| DampedSinusoid::silent(truth.pole));
        refit_amplitudes(&mut fitted, &negated, 8000.0, Cancel::NEVER).unwrap();
        for (fitted, truth) in fitted.iter().zip(truths) {
            assert!((fitted.amplitude / truth.amplitude + 1.0).norm() < 3.0 * RIDGE);
        }
    }
}
