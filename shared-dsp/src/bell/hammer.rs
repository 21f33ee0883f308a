//! A mass on a nonlinear spring, joined to the bell's wave port.

use crate::wdf::{Port, Reactance};

/// The velocity at which a model's levels hold.
pub(super) const ORDINARY_VELOCITY: f64 = 0.8;

/// The usual hammer's mass, relative to the bell's at the point of contact.
const MASS: f64 = 0.1;

/// Enough for the scheme's second-order error to stay near 0.1 dB at the top of the spectrum.
const STEPS_PER_CONTACT: f64 = 32.0;

/// The hammer, and where it strikes.
///
/// The hammer is scaled with the bell, so a blow sounds alike on every key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StrikeSettings {
    /// From 0, felt, to 1, steel.
    pub hardness: f64,
    /// Relative to the usual hammer. The momentum stays the same, and so does the loudness.
    pub mass: f64,
    /// From 0, the lip, where every mode moves, to 1, the shoulder.
    pub position: f64,
}

impl Default for StrikeSettings {
    fn default() -> Self {
        Self { hardness: 0.6, mass: 1.0, position: 0.0 }
    }
}

impl StrikeSettings {
    /// The p of the contact's law, force = K·compressionᵖ: 3 for felt, and Hertz's 1.5 for steel.
    fn exponent(self) -> f64 {
        3.0 - 1.5 * self.hardness
    }

    /// The time of contact with a rigid body at the ordinary velocity. The default pulse is 8 dB
    /// down at `top_hz`, so harder and softer blows both have room to be heard.
    fn ordinary_contact_s(self, top_hz: f64) -> f64 {
        1.05 / top_hz * (4.0 * (Self::default().hardness - self.hardness)).exp2() * self.mass.cbrt()
    }

    /// The speed relative to the ordinary one: 34 dB from a velocity of 0.1 to one of 1.
    fn relative_speed(velocity: f64) -> f64 {
        (velocity.max(0.005) / ORDINARY_VELOCITY).powf(1.7)
    }

    fn contact_s(self, velocity: f64, top_hz: f64) -> f64 {
        let exponent = self.exponent();
        self.ordinary_contact_s(top_hz)
            * Self::relative_speed(velocity).powf((1.0 - exponent) / (1.0 + exponent))
    }

    /// The least rate at which the contact and the bell's highest mode are both resolved.
    pub(super) fn step_rate_hz(self, velocity: f64, top_hz: f64, highest_hz: f64) -> f64 {
        (STEPS_PER_CONTACT / self.contact_s(velocity, top_hz)).max(2.5 * highest_hz)
    }

    /// How far a partial moves where the hammer lands. Higher ones have more nodes up the wall.
    #[inline]
    pub(super) fn shape(self, ratio: f64) -> f64 {
        if self.position == 0.0 { 1.0 } else { 0.15 + 0.85 * (1.2 * self.position * ratio).cos() }
    }
}

/// A hammer in flight or in contact.
///
/// The mass, the contact and the bell feel one force, so they are ports in parallel with the
/// contact at the root. The contact stores its energy as ψ²/2 and steps by ψ′ = ψ + g·Δx, with
/// force g·(ψ + ψ′)/2. Its energy then changes by exactly the work done on it, for any g. So g,
/// the slope of ψ, is taken from a prediction, and there is no iteration: a step has a fixed cost,
/// and cannot create energy.
#[derive(Clone, Debug)]
pub(super) struct Hammer {
    mass: Reactance,
    /// In units of the deepest compression of an ordinary blow, like the two fields below.
    compression: f64,
    /// The compression that one step at unit speed makes.
    stride: f64,
    /// g = `stiffness`·compression^`power`.
    stiffness: f64,
    power: f64,
    psi: f64,
    step_s: f64,
    remaining_steps: usize,
}

impl Hammer {
    pub fn new(blow: StrikeSettings, velocity: f64, top_hz: f64, step_rate_hz: f64) -> Self {
        let (mass, ordinary_speed, step_s) =
            (MASS * blow.mass, 1.0 / blow.mass, 1.0 / step_rate_hz);
        // For exponents from 1.5 to 3, contact lasts 2.8 times depth over speed, within 7 %.
        let depth = ordinary_speed * blow.ordinary_contact_s(top_hz) / 2.8;
        let power = 0.5 * (blow.exponent() - 1.0);
        Self {
            mass: Reactance::mass(
                mass,
                -ordinary_speed * StrikeSettings::relative_speed(velocity),
                step_rate_hz,
            ),
            compression: 0.0,
            stride: step_s / depth,
            stiffness: (power + 1.0) * mass.sqrt() * ordinary_speed / depth,
            power,
            psi: 0.0,
            step_s,
            // A bell that swings away from a soft blow is waited for, but not for ever.
            remaining_steps: ((4.0 * blow.contact_s(velocity, top_hz) + 10.0 / top_hz)
                * step_rate_hz) as usize,
        }
    }

    /// Whether it has rebounded, and been caught.
    #[inline]
    pub fn has_left(&self) -> bool {
        self.remaining_steps == 0
    }

    /// Runs hammer and bell for one step, and returns the force between them.
    #[inline(always)]
    pub fn step(&mut self, bell: &mut impl Port) -> f64 {
        let (from_mass, from_bell) = (self.mass.reflected(), bell.reflected());
        // With a force f between them, the two close at `closing` − `mobility`·f.
        let closing = 2.0 * (from_mass / self.mass.resistance() + from_bell / bell.resistance());
        let mobility = 1.0 / self.mass.resistance() + 1.0 / bell.resistance();
        let predicted = self.compression + 0.5 * self.stride * closing;
        let mut force = 0.0;
        if predicted > 0.0 && !self.has_left() {
            let g = self.stiffness * predicted.powf(self.power);
            let half_step = 0.5 * g * g * self.step_s;
            // The contact cannot pull. Letting go early only loses the little that it still holds.
            force = ((g * self.psi + half_step * closing) / (1.0 + half_step * mobility)).max(0.0);
            self.psi += g * self.step_s * (closing - mobility * force);
        }
        self.compression += self.stride * (closing - mobility * force);
        self.mass.incident(force - from_mass);
        bell.incident(force - from_bell);
        self.remaining_steps = self.remaining_steps.saturating_sub(1);
        if force == 0.0 {
            self.psi = 0.0;
            if from_mass <= 0.0 {
                self.remaining_steps = 0;
            }
        }
        force
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Complex;
    use crate::testing::seeded;
    use crate::wdf::{ModalPort, Resistor};

    #[test]
    fn steel_on_a_wall_follows_hertzs_law() {
        let contact_steps = |velocity| {
            let (mut hammer, mut wall) = (
                Hammer::new(
                    StrikeSettings { hardness: 1.0, ..StrikeSettings::default() },
                    velocity,
                    1.0,
                    1e4,
                ),
                Resistor::new(1e12),
            );
            let steps = (0..100_000).filter(|_| hammer.step(&mut wall) > 0.0).count();
            let rebound = -2.0 * hammer.mass.reflected() / hammer.mass.resistance();
            assert!((rebound / StrikeSettings::relative_speed(velocity) - 1.0).abs() < 1e-4);
            steps as f64
        };
        let speed_ratio = StrikeSettings::relative_speed(0.9) / StrikeSettings::relative_speed(0.2);
        assert!(
            (contact_steps(0.9) / contact_steps(0.2) / speed_ratio.powf(-0.2) - 1.0).abs() < 0.01
        );
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn no_blow_creates_energy_at_any_step_rate(
            hardness in 0.0..=1.0, mass in 0.1..10.0, velocities in prop::array::uniform3(0.01..=1.0), log_rate in 1.0..7.0_f64,
        ) {
            let (rate_hz, mobilities) = (log_rate.exp(), [0.5, 0.3, 0.2]);
            let mut bell = ModalPort::default();
            bell.set_modes([0.2, 0.5, 1.0].into_iter().zip(mobilities).map(|(hz, mobility)| (Complex::cis(std::f64::consts::TAU * hz / rate_hz), mobility / rate_hz, 1.0)));
            for velocity in velocities {
                let mut hammer = Hammer::new(StrikeSettings { hardness, mass, position: 0.0 }, velocity, 1.0, rate_hz);
                // A trapezoidal mode with the phasor s holds m·|s|²/2.
                let energy = |hammer: &mut Hammer, bell: &ModalPort| {
                    let speed = 2.0 * hammer.mass.reflected() / hammer.mass.resistance();
                    let modes: f64 = (0..3).map(|n| bell.phasors.get(n).norm_sqr() / mobilities[n]).sum();
                    0.5 * (MASS * mass * speed * speed + hammer.psi * hammer.psi + modes)
                };
                let before = energy(&mut hammer, &bell);
                while !hammer.has_left() {
                    hammer.step(&mut bell);
                    prop_assert!(energy(&mut hammer, &bell) <= before * (1.0 + 1e-9));
                }
            }
        }
    }
}
