//! Digital filters with the magnitude of their analog prototype, almost up to Nyquist.
//!
//! With T = tan²(ω/2), the bilinear transform puts 4T in the place of ω², which is 13.6 dB out at
//! 20 kHz and 44.1 kHz. Two terms do far better:
//!
//! ω̃² = 4T·(r₁/(1 + c₁T) + r₂/(1 + c₂T))
//!
//! is within 0.014 dB of ω² up to 0.907 of Nyquist. Put ω̃² for ω² in an analog power response, and
//! each pole or zero becomes two roots in T: a *main* one, and a *weak* one near Nyquist. Taking
//! both in the left half of the plane of s = (1 − z⁻¹)/(1 + z⁻¹), where T = −s², gives a
//! minimum-phase filter in closed form, with no table and no latency.

use super::biquad::Biquad;
use super::svf::Svf;
use crate::Complex;

// The minimax fit of ω̃² to ω² in decibels, from 0 to 20 kHz at 44.1 kHz.
const R1: f64 = 0.908_705_702;
const R2: f64 = 0.088_144_960;
const SQRT_C1: f64 = 0.830_101_379;
const SQRT_C2: f64 = 0.310_936_117;
const C1: f64 = SQRT_C1 * SQRT_C1;
const C2: f64 = SQRT_C2 * SQRT_C2;

/// The b of the main factors' integrator, (1 + b·z⁻¹)/(1 − z⁻¹): 0.093. The bilinear transform has
/// b = 1.
pub(crate) const INTEGRATOR_ZERO: f64 = (1.0 - SQRT_C1) / (1.0 + SQRT_C1);

// Cleared of its fractions, ω̃² = p is the quadratic a·T² + b·T − p = 0, with a = A0 + A1·p and
// b = B0 + B1·p.
const A0: f64 = 4.0 * (R1 * C2 + R2 * C1);
const A1: f64 = -C1 * C2;
const B0: f64 = 4.0 * (R1 + R2);
const B1: f64 = -(C1 + C2);

/// The real part of the two conjugate values of p at which the discriminant is 0, so that the main
/// and the weak root coincide.
const BRANCH_POINT_RE: f64 = (B0 * (C1 + C2) - 2.0 * A0) / ((C1 - C2) * (C1 - C2));

/// (Im p/Re p)² at those branch points.
const BRANCH_POINT_SLOPE_SQUARED: f64 = {
    let magnitude_over_re = B0 / ((C1 - C2) * BRANCH_POINT_RE);
    magnitude_over_re * magnitude_over_re - 1.0
};

/// ω̃² at `omega` radians per sample.
pub(crate) fn warped_frequency_squared(omega: f64) -> f64 {
    let t = (omega / 2.0).tan().powi(2);
    4.0 * t * (R1 / (1.0 + C1 * t) + R2 / (1.0 + C2 * t))
}

/// The two digital roots, factors or sections that match one analog one.
#[derive(Clone, Copy)]
pub(crate) struct Matched<T> {
    /// Follows the analog one.
    pub main: T,
    /// Stays near Nyquist, and corrects the treble.
    pub weak: T,
}

/// The roots in T of ω̃² = `p`.
fn roots(p: Complex) -> Matched<Complex> {
    let a = A0 + A1 * p;
    let b = B0 + B1 * p;
    let radical = principal_sqrt(b * b + 4.0 * a * p);

    // The roots are −p/q and q/a. Of the two choices of q, this is the one without cancellation.
    let adds_radical = (b.conj() * radical).re >= 0.0;
    let q = -0.5 * if adds_radical { b + radical } else { b - radical };

    // A sweep of the filter moves p along a ray from 0. Each root must keep its role on that ray,
    // or two sections exchange their coefficients, and click. The roles change with the choice of
    // q, and where the ray crosses the square root's branch cut.
    let has_crossed_cut =
        p.re > BRANCH_POINT_RE && p.im.powi(2) > BRANCH_POINT_SLOPE_SQUARED * p.re.powi(2);
    if adds_radical != has_crossed_cut {
        Matched { main: -p / q, weak: q / a }
    } else {
        Matched { main: q / a, weak: -p / q }
    }
}

/// The square root with no negative real part, without trigonometry.
#[inline]
fn principal_sqrt(z: Complex) -> Complex {
    let magnitude = z.norm_sqr().sqrt();
    let re = (0.5 * (magnitude + z.re)).max(0.0).sqrt();
    let im = (0.5 * (magnitude - z.re)).max(0.0).sqrt();
    Complex::new(re, im.copysign(z.im))
}

/// The matched form of a real analog pole: a main factor P and a weak correction R.
///
/// The low-pass 1/(1 + s/ωc) is P·R with P = 1/(1 + τ·(1 − z⁻¹)/(1 + [`INTEGRATOR_ZERO`]·z⁻¹)), and
/// the high-pass is G·(1 − P)·R′. R and R′ stay within 2 dB of 1.
pub(crate) struct MatchedPole {
    /// τ.
    pub time_constant_frames: f64,
    /// ωc, in radians per sample.
    omega: f64,
    /// The k of the denominator of R and R′, 1 + k·s.
    weak_pole_coefficient: f64,
}

impl MatchedPole {
    /// The pole at `omega` radians per sample, which may lie beyond Nyquist.
    #[inline(always)]
    pub fn new(omega: f64) -> Self {
        // As in `roots`, for a real p: the main root is T = p/q, and the weak one T = −q/a.
        let p = -omega * omega;
        let a = A0 + A1 * p;
        let b = B0 + B1 * p;
        let q = 0.5 * (b + (b * b + 4.0 * a * p).sqrt());
        Self {
            time_constant_frames: (q.sqrt() * omega.recip() - SQRT_C1) * (1.0 / (1.0 + SQRT_C1)),
            omega,
            weak_pole_coefficient: (a / q).sqrt(),
        }
    }

    /// G.
    pub fn high_pass_gain(&self) -> f64 {
        B0.sqrt() / (self.omega * self.time_constant_frames * (1.0 + SQRT_C1))
    }

    /// R, or R′ for a high-pass, to the power α = `order`.
    ///
    /// R = (1 + zero·s)/(1 + pole·s) = (1 + y)/(1 − y), where y = half_gap·s/(1 + mean·s). The
    /// second Padé approximant of its power is N(y)/N(−y), with N(y) = 1 + α·y + (α² − 1)/3·y².
    /// As |y| < 0.11, that is within 0.004 dB at order 4. It is exact at orders 0, 1 and 2.
    #[inline(always)]
    pub fn correction_biquad(&self, order: f64, high_pass: bool) -> Biquad {
        let zero = if high_pass { (A0 / B0).sqrt() } else { SQRT_C2 };
        let pole = self.weak_pole_coefficient;
        let half_gap = 0.5 * (zero - pole);
        let mean = 0.5 * (zero + pole);

        // N(±y)·(1 + mean·s)² is 1 + linear·s + quadratic·s². This gives it in powers of z⁻¹.
        let polynomial = |odd_term: f64| {
            let linear = 2.0 * mean + odd_term;
            let quadratic =
                mean * (mean + odd_term) + (order * order - 1.0) / 3.0 * half_gap * half_gap;
            [1.0 + linear + quadratic, 2.0 - 2.0 * quadratic, 1.0 - linear + quadratic]
        };
        let [b0, b1, b2] = polynomial(order * half_gap);
        let [a0, a1, a2] = polynomial(-order * half_gap);
        let scale = 1.0 / a0;
        Biquad { b0: b0 * scale, b1: b1 * scale, b2: b2 * scale, a1: a1 * scale, a2: a2 * scale }
    }
}

/// The two sections in series that match the analog peak (x² + dₙ·x + 1)/(x² + dₚ·x + 1), where
/// x = s/`omega`. The arguments are dₙ² and dₚ², and their ratio is the power gain at the centre.
pub(crate) fn matched_peak(
    omega: f64,
    numerator_damping_squared: f64,
    denominator_damping_squared: f64,
) -> Matched<Svf> {
    let numerators = matched_factors(omega, numerator_damping_squared);
    let denominators = matched_factors(omega, denominator_damping_squared);
    Matched {
        main: section(numerators.main, denominators.main),
        weak: section(numerators.weak, denominators.weak),
    }
}

/// s² + `linear`·s + `constant`.
#[derive(Clone, Copy)]
struct Quadratic {
    linear: f64,
    constant: f64,
}

impl Quadratic {
    /// (s + √−T₁)·(s + √−T₂), for two roots in T that are real or conjugate.
    #[inline]
    fn from_roots(first: Complex, second: Complex) -> Self {
        let constant = (first * second).re.sqrt();
        Self { linear: (2.0 * constant - (first + second).re).sqrt(), constant }
    }
}

/// The ratio of two quadratics, scaled to a gain of 1 at 0 Hz.
#[inline]
fn section(numerator: Quadratic, denominator: Quadratic) -> Svf {
    let g = denominator.constant.sqrt();
    let band_gain = numerator.linear * g / numerator.constant;
    let high_gain = denominator.constant / numerator.constant;
    Svf::new(g, denominator.linear / g, [1.0, band_gain, high_gain])
}

/// The factors that match x² + d·x + 1, where x = s/`omega` and d² = `damping_squared`.
///
/// The analog power is 0 at ω² = `omega`²·(m ± √(m² − 1)), where m = 1 − d²/2.
fn matched_factors(omega: f64, damping_squared: f64) -> Matched<Quadratic> {
    let m = 1.0 - 0.5 * damping_squared;
    let offset = (m * m - 1.0).abs().sqrt();
    let roots_at = |re: f64, im: f64| roots(omega * omega * Complex::new(re, im));
    let first;
    let second;
    let is_underdamped = m > -1.0;
    if is_underdamped {
        first = roots_at(m, offset);
        second = Matched { main: first.main.conj(), weak: first.weak.conj() };
    } else {
        first = roots_at(m + offset, 0.0);
        second = roots_at(m - offset, 0.0);
    }
    Matched {
        main: Quadratic::from_roots(first.main, second.main),
        weak: Quadratic::from_roots(first.weak, second.weak),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// 20 kHz at 44.1 kHz.
    const HIGHEST_OMEGA: f64 = std::f64::consts::TAU * 20.0 / 44.1;

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn the_warp_is_within_0_014_db(omega in 1e-4..HIGHEST_OMEGA) {
            let error_db = 10.0 * (warped_frequency_squared(omega) / (omega * omega)).log10();
            prop_assert!(error_db.abs() < 0.014);
        }

        #[test]
        fn a_peak_has_the_analog_magnitude_at_the_warped_frequency(
            log_centre in -11.0..2.5_f64,
            omega in 1e-4..3.1,
            numerator_damping_squared in 0.01..6.0,
            denominator_damping_squared in 0.003..6.0,
        ) {
            let centre = log_centre.exp();
            let peak = matched_peak(centre, numerator_damping_squared, denominator_damping_squared);
            let power = peak.main.response(omega).norm_sqr() * peak.weak.response(omega).norm_sqr();

            let x_squared = warped_frequency_squared(omega) / (centre * centre);
            let u = x_squared + 1.0 / x_squared - 2.0;
            let analog_power = (u + numerator_damping_squared) / (u + denominator_damping_squared);
            prop_assert!((power / analog_power - 1.0).abs() < 1e-5);
        }
    }
}
