//! The signal processing of Tierce. It knows no plugin API, window or file.
//!
//! Each plugin has an engine here: [`slope::Slope`], [`wfs::Field`], [`bell::Bell`],
//! [`bell::Resonator`] and [`chorus::Chorus`]. An engine allocates when it is made and never again. It takes a plain
//! settings struct, starts to move to new settings on the very next sample ([`control`] says how),
//! and gives the same output however the signal is cut into blocks.
//!
//! ```
//! use tierce_dsp::Block;
//! use tierce_dsp::slope::{Settings, Slope};
//!
//! let settings = Settings { order: 0.5, cutoff_hz: 100.0, ..Settings::default() };
//! let mut slope = Slope::new(48_000.0, 1, &settings);
//! let mut signal = vec![1.0_f32; 48_000];
//! slope.process(Block::new(&mut [&mut signal]));
//! assert!((signal[47_999] - 1.0).abs() < 1e-3, "a low-pass lets a constant through");
//! ```
//!
//! The papers' toolkits are [`fractional`], [`wdf`], [`delay`] and [`warped`]. Field also uses
//! [`hrtf`] for headphones and [`reverb`] for its room, and [`spectrum`] serves design and analysis.

pub mod bell;
mod block;
pub mod chorus;
pub mod control;
pub mod delay;
mod deprecated;
mod filters;
pub mod fractional;
mod geometry;
pub mod hrtf;
pub mod lfo;
mod math;
pub mod reverb;
mod simd;
pub mod slope;
pub mod spectrum;
#[cfg(test)]
mod testing;
pub mod warped;
pub mod wdf;
pub mod wfs;

pub use block::Block;
#[doc(hidden)]
pub use deprecated::head;
pub use math::{db_to_gain, gain_to_db};

/// A complex number in double precision.
pub type Complex = nalgebra::Complex<f64>;
