//! A whole subcircuit as one filter (section III).

use std::f64::consts::TAU;

use super::Port;

/// R, L and C in series or in parallel, any of them optional, as one reflectance (Table I):
/// ±z⁻¹·(c + (1 − d)·z⁻¹)/(1 + c·z⁻¹ − d·z⁻²).
///
/// The table's rows for two elements are this one with the third left out.
#[derive(Clone, Copy, Debug)]
pub struct Lumped {
    ohms: f64,
    sign: f64,
    c: f64,
    d: f64,
    state: [f64; 2],
}

impl Lumped {
    /// The elements in series.
    pub fn series(
        ohms: Option<f64>,
        henries: Option<f64>,
        farads: Option<f64>,
        sample_rate_hz: f64,
    ) -> Self {
        let [r, l, c] =
            port_resistances(ohms, henries, farads, sample_rate_hz).map(|part| part.unwrap_or(0.0));
        let sum = r + l + c;
        Self { ohms: sum, sign: 1.0, c: (c - l) / sum, d: r / sum, state: [0.0; 2] }
    }

    /// The elements in parallel.
    pub fn parallel(
        ohms: Option<f64>,
        henries: Option<f64>,
        farads: Option<f64>,
        sample_rate_hz: f64,
    ) -> Self {
        let [r, l, c] = port_resistances(ohms, henries, farads, sample_rate_hz)
            .map(|part| part.map_or(0.0, f64::recip));
        let sum = r + l + c;
        Self { ohms: 1.0 / sum, sign: -1.0, c: (l - c) / sum, d: r / sum, state: [0.0; 2] }
    }
}

fn port_resistances(
    ohms: Option<f64>,
    henries: Option<f64>,
    farads: Option<f64>,
    sample_rate_hz: f64,
) -> [Option<f64>; 3] {
    [ohms, henries.map(|l| 2.0 * l * sample_rate_hz), farads.map(|c| 0.5 / (c * sample_rate_hz))]
}

impl Port for Lumped {
    #[inline]
    fn resistance(&self) -> f64 {
        self.ohms
    }

    #[inline]
    fn reflected(&mut self) -> f64 {
        self.state[0]
    }

    #[inline]
    fn incident(&mut self, wave: f64) {
        let (wave, [reflected, next]) = (self.sign * wave, self.state);
        self.state = [
            (self.c * wave + next) - self.c * reflected,
            (1.0 - self.d) * wave + self.d * reflected,
        ];
    }
}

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
#[derive(Clone, Debug)]
pub struct Consolidated<Z> {
    impedance: Z,
    ohms: f64,
    wave: f64,
}

impl<Z: Immittance> Consolidated<Z> {
    /// The port of `impedance`, whose direct part must be positive.
    pub fn new(impedance: Z) -> Self {
        Self { ohms: impedance.direct(), wave: 0.5 * impedance.delayed(), impedance }
    }
}

impl<Z: Immittance> Port for Consolidated<Z> {
    #[inline]
    fn resistance(&self) -> f64 {
        self.ohms
    }

    #[inline]
    fn reflected(&mut self) -> f64 {
        self.wave
    }

    #[inline]
    fn incident(&mut self, wave: f64) {
        self.impedance.push((wave - self.wave) / self.ohms);
        self.wave = 0.5 * self.impedance.delayed();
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
        self.iter_mut().for_each(|term| term.push(input));
    }
}

/// Σ bᵢ·z⁻ⁱ (eq. 28).
#[derive(Clone, Copy, Debug)]
pub struct Polynomial<const N: usize> {
    b: [f64; N],
    state: [f64; N],
}

impl<const N: usize> Polynomial<N> {
    /// From b₀ on.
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
        (1..N).for_each(|n| self.state[n - 1] = self.state[n] + self.b[n] * input);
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
    /// From b₀ and a₀ on.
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
        (1..N).for_each(|n| self.numerator.state[n - 1] -= self.a[n] * output);
    }
}
