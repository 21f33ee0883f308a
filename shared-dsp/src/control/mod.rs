//! How settings reach the sound without a click: one smoothing policy for every engine.
//!
//! A continuous setting follows a [`Smoother`]. A discrete one crossfades through a switch.
//! Coefficients that cost too much to compute on every sample are computed once per tick of a
//! clock and interpolated.

mod clock;
mod silence;
mod smoother;
mod switch;

pub(crate) use clock::Clock;
pub(crate) use silence::Silence;
pub use smoother::Smoother;
pub(crate) use switch::Switch;

pub use crate::deprecated::control::*;

/// The most frames that an engine handles at once, which keeps its scratch signals on the stack.
pub(crate) const CHUNK: usize = 64;
