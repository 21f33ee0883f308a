//! Interpolation by polynomials (sections 5.6.4 and 5.6.8).
//!
//! Each function takes a window, oldest sample first, and a delay counted from its newest sample.

/// Lagrange's taps, one product each.
#[inline]
pub fn lagrange_tap(order: usize, age: usize, delay: f64) -> f64 {
    let others = (0..=order).filter(|&other| other != age).map(|other| other as f64);
    let (top, bottom) = others.fold((1.0, 1.0), |(top, bottom), other| {
        (top * (delay - other), bottom * (age as f64 - other))
    });
    top / bottom
}

/// The polynomial through every sample of `window`.
#[inline]
pub fn lagrange(window: &[f32], delay: f64) -> f32 {
    let terms = window.iter().rev().enumerate();
    terms
        .map(|(age, &sample)| f64::from(sample) * lagrange_tap(window.len() - 1, age, delay))
        .sum::<f64>() as f32
}

/// The same polynomial by Newton's backward differences (eq. 5.73), in the transposed form: the
/// delay stays outside the chain of differences, so it may change on any sample.
#[inline]
pub fn newton<const N: usize>(window: &[f32], delay: f64) -> f32 {
    let mut differences: [f64; N] = std::array::from_fn(|age| f64::from(window[N - 1 - age]));
    let (mut sum, mut factor) = (differences[0], 1.0);
    for order in 1..N {
        (0..N - order).for_each(|age| differences[age] -= differences[age + 1]);
        factor *= (order as f64 - 1.0 - delay) / order as f64;
        sum += factor * differences[0];
    }
    sum as f32
}

/// The cubic B-spline over four samples, `fraction` before the third. It smooths as it
/// interpolates, and almost equally at every fraction.
#[inline]
pub fn b_spline(window: &[f32], fraction: f32) -> f32 {
    let inner = |x: f32| 4.0 + x * x * (3.0 * x - 6.0);
    let rest = 1.0 - fraction;
    (window[0] * fraction.powi(3)
        + window[1] * inner(rest)
        + window[2] * inner(fraction)
        + window[3] * rest.powi(3))
        / 6.0
}
