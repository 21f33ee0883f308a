//! What sinusoids leave of a signal.

use super::cancel::{Cancel, Cancelled};
use super::sinusoid::DampedSinusoid;

/// `signal` less `sinusoids`, with no offset.
pub fn subtract(
    signal: &[f64],
    sinusoids: impl IntoIterator<Item = DampedSinusoid>,
    sample_rate_hz: f64,
    cancel: Cancel,
) -> Result<Vec<f64>, Cancelled> {
    let mut residual = signal.to_vec();
    for sinusoid in sinusoids {
        cancel.check()?;
        sinusoid.subtract_from(&mut residual, sample_rate_hz);
    }
    remove_offset(&mut residual);
    Ok(residual)
}

pub fn remove_offset(signal: &mut [f64]) {
    let offset = signal.iter().sum::<f64>() / signal.len() as f64;
    for sample in signal {
        *sample -= offset;
    }
}

/// The energy of `signal`, times its sample rate.
pub fn sum_of_squares(signal: &[f64]) -> f64 {
    signal.iter().map(|sample| sample * sample).sum()
}
