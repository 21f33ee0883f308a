//! All-pass interpolators (section 5.6.3).

use crate::math::smooth_step;

/// How far to each side of the half-sample point two neighbouring filters are blended.
const OVERLAP: f64 = 0.15;

/// The denominator of Thiran's all-pass, after its leading 1 (eq. 5.41). Order 1 is eq. 5.40.
#[inline]
pub fn thiran_coefficients<const ORDER: usize>(delay: f64) -> [f64; ORDER] {
    let (excess, mut coefficient) = (delay - ORDER as f64, 1.0);
    std::array::from_fn(|k| {
        coefficient *= -((ORDER - k) as f64) * (excess + k as f64)
            / ((k + 1) as f64 * (delay + k as f64 + 1.0));
        coefficient
    })
}

/// The output that the all-pass would give had its delay always been `delay`.
///
/// A recursive filter that keeps its state rings whenever its coefficients change. Running it
/// afresh over the recent input, until its start has died away, leaves no such transient.
#[inline]
fn settled<const ORDER: usize>(window: &[f32], delay: f64) -> f32 {
    let coefficients = thiran_coefficients::<ORDER>(delay);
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

/// Reads `window`, oldest sample first, `ORDER` + `fraction` samples before its newest.
///
/// The filter is best within half a sample of its order, so the line's tap moves at a fraction of
/// one half. The two filters that meet there differ in the treble, and a blend hides the change.
#[inline]
pub fn thiran<const ORDER: usize>(window: &[f32], fraction: f64) -> f32 {
    let near = || settled::<ORDER>(window, ORDER as f64 + fraction);
    let far = || settled::<ORDER>(&window[..window.len() - 1], ORDER as f64 + fraction - 1.0);
    match smooth_step((fraction - 0.5 + OVERLAP) / (2.0 * OVERLAP)) as f32 {
        0.0 => near(),
        1.0 => far(),
        share => (1.0 - share) * near() + share * far(),
    }
}
