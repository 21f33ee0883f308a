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
//! # What uses what
//!
//! | User | Items |
//! |---|---|
//! | The Bell engine, and so the plugin and the commands that play or plot it | [`ModalPort`] (the bell), [`Reactance::mass`] (the hammer), [`Port`], [`MAX_MODES`] |
//! | The Resonator engine | [`ModalPort`] in [`Series`] with a [`Resistor`], under [`Port::apply_voltage`] |
//! | The fit and the reader of model files | [`MAX_MODES`] |
//! | Only `tierce reproduce`, for the paper's results | [`Reactance::capacitor`], [`Reactance::inductor`], [`Dualizer`], [`Lumped::series`], [`Consolidated`] over a `Vec` of [`Section::mode`]; through those, [`Immittance`], [`Rational`] and [`Polynomial`] |
//! | Nothing but tests: a library only | [`Parallel`], [`Transformer`], [`TransmissionLine`], [`Lumped::parallel`], [`Resistor::set_voltage`], [`Resistor::set_current`], [`Port::apply_current`], and [`Polynomial`] as an immittance of its own |
//!
//! No other plugin uses this module.
//!
//! # Example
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
mod lumped;
mod modal;
mod phasors;
mod port;
#[cfg(test)]
mod tests;

pub use adaptors::{Dualizer, Parallel, Series, Transformer, TransmissionLine};
pub use consolidated::{Consolidated, Immittance, Polynomial, Rational, Section};
pub use elements::{Reactance, Resistor};
pub use lumped::Lumped;
pub use modal::ModalPort;
pub use phasors::MAX_MODES;
pub(crate) use phasors::{
    ComplexX4, MODE_LANES, PerMode, Phasors, dot_even_odd, load_group, store_group,
};
pub use port::Port;
