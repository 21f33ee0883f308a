//! How settings reach the sound without a click.
//!
//! # Continuous settings
//!
//! Most follow a [`Smoother`]: three equal poles, with a time constant that suits the setting.
//!
//! | What | Time constant |
//! |---|---|
//! | Gains, mixes, widths, bypass, Chorus's feedback: [`Smoother::for_gain`] | 3 ms |
//! | What changes the modes of a ringing bell | 3 ms |
//! | Slope's order, cutoff and resonance, with their modulation | 6 ms; a tilt's order 12 ms; all 40 ms for noise |
//! | Chorus's delays, rates, stereo phase and cut frequencies | 12 ms |
//!
//! These do not:
//!
//! - Field's sources (position, rolloff, directivity, spread, air, and a course's frame) and its listener follow the mean of their targets
//!   under a Hann window, which removes the ripple of automation that comes once a block. A jump
//!   crossfades. See `wfs/motion`.
//! - The reverb's size, decay and damping crossfade, since moving its delays would bend the pitch
//!   of the tail.
//! - The settings of Bell's hammer apply from the next strike.
//! - A set-up parameter, such as the size of Field's array, is not the engine's to change: the plugin
//!   builds another engine and crossfades to it.
//!
//! # Discrete settings
//!
//! A choice, such as Slope's shape or Chorus's number of voices, crossfades in 20 ms between two
//! copies of what it affects (`crossfader.rs`). A stage that is only on or off, such as Chorus's
//! cuts, is faded in by a smoothed gain.
//!
//! # Control rate
//!
//! Coefficients that cost too much to compute in every frame are computed once per tick and
//! interpolated. Slope and Bell count their ticks with `clock.rs`; Field's trajectories count their
//! own. Chorus smooths in every frame.

mod clock;
mod crossfader;
mod peak_hold;
mod silence;
mod smoother;

pub(crate) use clock::ControlRateClock;
pub(crate) use crossfader::Crossfader;
pub(crate) use peak_hold::PeakHold;
pub(crate) use silence::SilenceCounter;
pub use smoother::Smoother;
pub(crate) use smoother::Stride;

pub use crate::deprecated::control::*;

/// The most frames that an engine handles at once, which keeps its scratch signals on the stack.
pub(crate) const CHUNK_FRAMES: usize = 64;
