//! A whole subcircuit as one filter (section III).

use std::f64::consts::TAU;

use super::port::Port;

/// An impedance or admittance in z, split into a direct and a delayed part: b₀ + Z̃(z) (eq. 25).
///
/// A `Vec` of them is their sum: impedances in series, or admittances in parallel (eq. 44).
pub trait Immittance {
    /// b₀.
    fn direct(&self) -> f64;

    /// The output of Z̃ in this sample, which depends on earlier inputs only.
    fn delayed(&self) -> f64;

    /// Takes this sample's input.
    fn push(&mut self, input: f64);
}

/// An impedance as a port (figure 10). For an admittance, put it in a [`super::Dualizer`].
///
/// With u = b₀·i + Z̃·i and R = b₀, the reflected wave (u − R·i)/2 is half the output of Z̃.
#[derive(Clone, Debug)]
pub struct Consolidated<Z> {
    impedance: Z,
    ohms: f64,
    reflected: f64,
}

impl<Z: Immittance> Consolidated<Z> {
    /// The port of `impedance`, whose direct part must be positive.
    pub fn new(impedance: Z) -> Self {
        Self { ohms: impedance.direct(), reflected: 0.5 * impedance.delayed(), impedance }
    }
}

impl<Z: Immittance> Port for Consolidated<Z> {
    #[inline]
    fn resistance(&self) -> f64 {
        self.ohms
    }

    #[inline]
    fn reflected(&mut self) -> f64 {
        self.reflected
    }

    #[inline]
    fn incident(&mut self, wave: f64) {
        let current = (wave - self.reflected) / self.ohms;
        self.impedance.push(current);
        self.reflected = 0.5 * self.impedance.delayed();
    }
}

impl<Z: Immittance> Immittance for Vec<Z> {
    fn direct(&self) -> f64 {
        self.iter().map(Z::direct).sum()
    }

    fn delayed(&self) -> f64 {
        self.iter().map(Z::delayed).sum()
    }

    fn push(&mut self, input: f64) {
        for term in self {
            term.push(input);
        }
    }
}

/// Σ bᵢ·z⁻ⁱ (eq. 28).
#[derive(Clone, Copy, Debug)]
pub struct Polynomial<const N: usize> {
    b: [f64; N],
    /// Of the transposed direct form. The last is always 0.
    state: [f64; N],
}

impl<const N: usize> Polynomial<N> {
    /// From its coefficients, b₀ first.
    pub fn new(b: [f64; N]) -> Self {
        Self { b, state: [0.0; N] }
    }
}

impl<const N: usize> Immittance for Polynomial<N> {
    fn direct(&self) -> f64 {
        self.b[0]
    }

    fn delayed(&self) -> f64 {
        self.state[0]
    }

    #[inline]
    fn push(&mut self, input: f64) {
        for n in 1..N {
            self.state[n - 1] = self.state[n] + self.b[n] * input;
        }
    }
}

/// Σ bᵢ·z⁻ⁱ / Σ aᵢ·z⁻ⁱ, run on its own coefficients (eq. 32 and figure 12).
#[derive(Clone, Copy, Debug)]
pub struct Rational<const N: usize> {
    numerator: Polynomial<N>,
    a: [f64; N],
}

/// A second-order section (eq. 41).
pub type Section = Rational<3>;

impl<const N: usize> Rational<N> {
    /// From its coefficients, b₀ and a₀ first.
    pub fn new(b: [f64; N], a: [f64; N]) -> Self {
        Self { numerator: Polynomial::new(b.map(|b| b / a[0])), a: a.map(|value| value / a[0]) }
    }
}

impl Section {
    /// The admittance of one mode, which reaches `peak_admittance` at its frequency (eqs. 52 to 56).
    ///
    /// The pole radius is the exact exponential, of which eq. 55 is the first term.
    pub fn mode(frequency_hz: f64, q: f64, peak_admittance: f64, sample_rate_hz: f64) -> Self {
        let omega = TAU * frequency_hz / sample_rate_hz;
        let radius = (-0.5 * omega / q).exp();
        let gain = (1.0 - radius) * peak_admittance;
        Self::new([gain, 0.0, -gain], [1.0, -2.0 * radius * omega.cos(), radius * radius])
    }
}

impl<const N: usize> Immittance for Rational<N> {
    fn direct(&self) -> f64 {
        self.numerator.direct()
    }

    fn delayed(&self) -> f64 {
        self.numerator.delayed()
    }

    #[inline]
    fn push(&mut self, input: f64) {
        let output = self.direct() * input + self.delayed();
        self.numerator.push(input);
        for n in 1..N {
            self.numerator.state[n - 1] -= self.a[n] * output;
        }
    }
}
