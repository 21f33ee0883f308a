//! The system's own audio and MIDI.
//!
//! ```text
//! an input's thread ─► Capture ─┐
//! a keyboard's thread ──────────┴─► Interleaver ─► the output's thread
//! ```

mod interleaver;

#[cfg(target_os = "linux")]
mod pulse;
#[cfg(target_os = "linux")]
mod raw_midi;
#[cfg(target_os = "linux")]
pub use pulse::System;

#[cfg(not(target_os = "linux"))]
mod portable;
#[cfg(not(target_os = "linux"))]
pub use portable::System;
