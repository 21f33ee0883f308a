//! All-pass interpolators (section 5.6.3).

use crate::math::smooth_step;

/// How far to each side of the half-sample point two neighbouring filters are blended, in samples.
/// An empirical choice: a wider blend changes more gently, but is not an all-pass while it lasts.
const BLEND_HALF_WIDTH: f64 = 0.15;

/// Reads `window`, oldest sample first, `ORDER` + `fraction` samples before its newest.
///
/// The filter is best within half a sample of its order, so above a fraction of one half its input
/// is taken a sample earlier. The two filters that meet there differ in the treble, and a blend
/// hides the change.
#[inline]
pub fn thiran<const ORDER: usize>(window: &[f32], fraction: f64) -> f32 {
    let delay_samples = ORDER as f64 + fraction;
    let earlier_window = &window[..window.len() - 1];
    let below_half = || settled_output::<ORDER>(window, delay_samples);
    let above_half = || settled_output::<ORDER>(earlier_window, delay_samples - 1.0);
    let blend = smooth_step((fraction - 0.5 + BLEND_HALF_WIDTH) / (2.0 * BLEND_HALF_WIDTH)) as f32;
    if blend == 0.0 {
        below_half()
    } else if blend == 1.0 {
        above_half()
    } else {
        (1.0 - blend) * below_half() + blend * above_half()
    }
}

/// The output that the all-pass would give had its delay always been `delay_samples`.
///
/// ```text
/// y[n] = x[n − N] + Σₖ aₖ·(x[n − N + k] − y[n − k]),   k = 1 … N
/// ```
///
/// A recursive filter that keeps its state rings whenever its coefficients change. Running it
/// afresh over the recent input, until its start has died away, leaves no such transient.
#[inline]
fn settled_output<const ORDER: usize>(window: &[f32], delay_samples: f64) -> f32 {
    let coefficients = thiran_coefficients::<ORDER>(delay_samples);
    // Newest first.
    let mut outputs = [0.0; ORDER];
    for inputs in window.windows(ORDER + 1) {
        let mut output = f64::from(inputs[0]);
        for k in (0..ORDER).rev() {
            output += coefficients[k] * (f64::from(inputs[k + 1]) - outputs[k]);
        }
        outputs = std::array::from_fn(|k| if k == 0 { output } else { outputs[k - 1] });
    }
    outputs[0] as f32
}

/// a₁ to a_N, the denominator of Thiran's all-pass of order N and delay D (eq. 5.41), by a recurrence
/// from a₀ = 1. Order 1 is eq. 5.40.
///
/// ```text
/// aₖ₊₁ = −aₖ·(N − k)·(D − N + k)/((k + 1)·(D + k + 1))
/// ```
#[inline]
fn thiran_coefficients<const ORDER: usize>(delay_samples: f64) -> [f64; ORDER] {
    let excess_samples = delay_samples - ORDER as f64;
    let mut coefficient = 1.0;
    std::array::from_fn(|k| {
        let numerator = -((ORDER - k) as f64) * (excess_samples + k as f64);
        let denominator = (k + 1) as f64 * (delay_samples + k as f64 + 1.0);
        coefficient *= numerator / denominator;
        coefficient
    })
}
