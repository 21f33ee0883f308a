//! The modal admittance (section III-I), in a form that suits vectors and very high Q.

use super::phasors::{MAX_MODES, MODE_LANES, Phasors, dot_even_odd};
use super::port::Port;
use crate::Complex;

/// Modes in parallel, as one port: Y(z) = Σ b₀·(1 − z⁻²)/((1 − p·z⁻¹)(1 − p̄·z⁻¹)) (eq. 48).
///
/// It equals a [`super::Dualizer`] around a consolidated sum of [`super::Section::mode`]s. But each
/// mode is held as a phasor, s ← p·s + drive·force, whose real part is its velocity. A phasor keeps
/// its frequency and Q at 13 Hz and 384 kHz, where a biquad's coefficients cannot, and its
/// amplitude does not change when its pole moves.
#[derive(Clone, Debug)]
pub struct ModalPort {
    mode_count: usize,
    pub(crate) phasors: Phasors,
    pub(crate) poles: Phasors,
    /// What a unit force adds to each phasor.
    drives: Phasors,
    /// With no force, the next velocity at the port is Σ Re(s)·Re(weight) + Im(s)·Im(weight).
    velocity_weights: Phasors,
    ohms: f64,
    reflected: f64,
}

impl Default for ModalPort {
    /// A port with no modes.
    fn default() -> Self {
        Self {
            mode_count: 0,
            phasors: Phasors::ZERO,
            poles: Phasors::ZERO,
            drives: Phasors::ZERO,
            velocity_weights: Phasors::ZERO,
            ohms: f64::INFINITY,
            reflected: 0.0,
        }
    }
}

impl ModalPort {
    /// Gives the port its modes; those that it had go on ringing.
    ///
    /// Each is its pole in z, the period of a sample over its mass, and how far it moves at the
    /// point of contact. A complex shape turns the mode's phasor by its angle, as a listener's
    /// place does, and leaves the admittance as it is.
    #[inline(always)]
    pub fn set_modes(&mut self, modes: impl Iterator<Item = (Complex, f64, impl Into<Complex>)>) {
        let mut direct_admittance = 0.0;
        let mut count = 0;
        for (pole, period_per_mass, shape) in modes.take(MAX_MODES) {
            let shape: Complex = shape.into();
            self.poles.set(count, pole);
            self.drives.set(count, shape * period_per_mass);
            // By partial fractions, the delayed part of eq. 48 is Im(s·(p² − 1)·shape*)/(2·Im p).
            // Exchanging the parts of the factor on s turns that into a dot product.
            let factor = (pole * pole - 1.0) * shape.conj();
            self.velocity_weights.set(count, Complex::new(factor.im, factor.re) * (0.5 / pole.im));
            // b₀ = |shape|²·T/2m.
            direct_admittance += 0.5 * shape.norm_sqr() * period_per_mass;
            count += 1;
        }
        // Loops run over whole groups of modes, so those past the end must stay at 0.
        for unused in count..self.mode_count.max(count).next_multiple_of(MODE_LANES) {
            self.drives.set(unused, 0.0.into());
            self.phasors.set(unused, 0.0.into());
        }
        self.mode_count = count;
        self.ohms = 1.0 / direct_admittance;
        self.update_reflected();
    }

    /// Stops every mode.
    pub fn clear(&mut self) {
        self.phasors.map_in_place(self.mode_count, |_, _| 0.0.into());
        self.reflected = 0.0;
    }

    /// b = −R·v/2, where v is the velocity that the next sample would have with no force.
    #[inline(always)]
    fn update_reflected(&mut self) {
        let weights = &self.velocity_weights;
        let [even_re, odd_re] = dot_even_odd(&self.phasors.re, &weights.re, self.mode_count);
        let [even_im, odd_im] = dot_even_odd(&self.phasors.im, &weights.im, self.mode_count);
        let free_velocity = even_re + odd_re + even_im + odd_im;
        self.reflected = -0.5 * self.ohms * free_velocity;
    }
}

impl Port for ModalPort {
    #[inline(always)]
    fn resistance(&self) -> f64 {
        self.ohms
    }

    #[inline(always)]
    fn reflected(&mut self) -> f64 {
        self.reflected
    }

    #[inline(always)]
    fn incident(&mut self, wave: f64) {
        let force = wave + self.reflected;
        self.phasors.map_in_place(self.mode_count, |mode, phasor| {
            phasor * self.poles.get(mode) + self.drives.get(mode) * force
        });
        self.update_reflected();
    }
}
