//! Wave digital filters, classic and consolidated.
//!
//! After M. Karjalainen, "Efficient realization of wave digital components for physical modeling
//! and sound synthesis", 2008.
//!
//! At a port of resistance R, the incident wave a and the reflected wave b stand for the voltage
//! u = a + b and the current i = (a − b)/R, or for a force and a velocity. Every [`Port`] here has
//! the resistance at which it reflects nothing at once, so a circuit is a tree of ports with no
//! delay-free loop, and one source or nonlinearity at its root.
//!
//! ```
//! use tierce_dsp::wdf::{Port, Reactance, Resistor, Series};
//!
//! let mut circuit = Series(Resistor::new(1000.0), Reactance::capacitor(1e-6, 48_000.0));
//! let current: Vec<f64> = (0..49).map(|_| circuit.apply_voltage(1.0)).collect();
//! assert!((current[48] / current[0] - (-1.0_f64).exp()).abs() < 1e-4, "RC is 1 ms");
//! ```

mod adaptors;
mod consolidated;
mod elements;
mod modal;
#[cfg(test)]
mod tests;

pub use adaptors::{Dualizer, Parallel, Series, Transformer, TransmissionLine};
pub use consolidated::{Consolidated, Immittance, Lumped, Polynomial, Rational, Section};
pub use elements::{Reactance, Resistor};
pub use modal::{MAX_MODES, ModalPort};
pub(crate) use modal::{PerMode, Phasors};

/// A one-port that reflects nothing at once.
///
/// In each sample, [`Self::reflected`] is read first, and then [`Self::incident`] is called once.
pub trait Port {
    /// The port resistance.
    fn resistance(&self) -> f64;

    /// The wave that leaves the port in this sample.
    fn reflected(&mut self) -> f64;

    /// Takes the wave that enters the port in this sample, and moves on to the next.
    fn incident(&mut self, wave: f64);

    /// Runs one sample under an ideal voltage or force source, and returns the current or velocity.
    #[inline]
    fn apply_voltage(&mut self, voltage: f64) -> f64 {
        let reflected = self.reflected();
        self.incident(voltage - reflected);
        (voltage - 2.0 * reflected) / self.resistance()
    }

    /// Runs one sample under an ideal current or velocity source, and returns the voltage or force.
    #[inline]
    fn apply_current(&mut self, current: f64) -> f64 {
        let reflected = self.reflected();
        let incident = reflected + self.resistance() * current;
        self.incident(incident);
        incident + reflected
    }
}
