//! Interpolation by polynomials (sections 5.6.4 and 5.6.8).
//!
//! A window has its oldest sample first. Delays are in samples, and count back from its newest.

/// The straight line through two samples, `fraction` before the second.
#[inline]
pub fn linear(window: &[f32], fraction: f32) -> f32 {
    let older = window[0];
    let newer = window[1];
    newer + fraction * (older - newer)
}

/// Lagrange's weight for the sample at a delay of `k`: hₖ = Π (delay − i)/(k − i), over every i from
/// 0 to `order` but k.
#[inline]
pub fn lagrange_tap(order: usize, k: usize, delay: f64) -> f64 {
    let mut numerator = 1.0;
    let mut denominator = 1.0;
    for i in 0..order + 1 {
        if i != k {
            numerator *= delay - i as f64;
            denominator *= k as f64 - i as f64;
        }
    }
    numerator / denominator
}

/// The polynomial through every sample of `window`: Σ hₖ·x[n − k].
#[inline]
pub fn lagrange(window: &[f32], delay: f64) -> f32 {
    let order = window.len() - 1;
    let mut sum = 0.0;
    for (k, &sample) in window.iter().rev().enumerate() {
        sum += f64::from(sample) * lagrange_tap(order, k, delay);
    }
    sum as f32
}

/// The same polynomial through `N` samples, by Newton's backward differences ∇ (eq. 5.73):
///
/// ```text
/// y = Σₘ cₘ·∇ᵐx[n],   c₀ = 1,   cₘ = cₘ₋₁·(m − 1 − delay)/m
/// ```
///
/// This is the transposed form: the delay stays outside the chain of differences, so it may change
/// on any sample.
#[inline]
pub fn newton<const N: usize>(window: &[f32], delay: f64) -> f32 {
    // Newest first. Each pass turns them into the differences of the next order.
    let mut differences: [f64; N] = std::array::from_fn(|k| f64::from(window[N - 1 - k]));
    let mut sum = differences[0];
    let mut coefficient = 1.0;
    for order in 1..N {
        for k in 0..N - order {
            differences[k] -= differences[k + 1];
        }
        coefficient *= (order as f64 - 1.0 - delay) / order as f64;
        sum += coefficient * differences[0];
    }
    sum as f32
}

/// The cubic B-spline over four samples, `fraction` before the third. It is a low-pass as well as
/// a delay, and almost the same one at every fraction.
///
/// A sample at a distance d weighs (4 − 6d² + 3d³)/6 up to d = 1, and (2 − d)³/6 up to 2.
#[inline]
pub fn b_spline(window: &[f32], fraction: f32) -> f32 {
    let inner_weight = |distance: f32| 4.0 + distance * distance * (3.0 * distance - 6.0);
    let complement = 1.0 - fraction;
    let sum = window[0] * fraction.powi(3)
        + window[1] * inner_weight(complement)
        + window[2] * inner_weight(fraction)
        + window[3] * complement.powi(3);
    sum / 6.0
}
