//! The bounds and constants that several test modules share.
//!
//! `docs/accuracy.md` and `docs/limits.md` promise the bounds that a user can rely on.

/// Two renders that differ only by rounding. One step of an `f32` is about −140 dB of its value.
pub const ROUNDING_DB: f64 = -120.0;

/// Two routes to one sound, such as blocks of different sizes, which round at different places.
pub const SAME_SOUND_DB: f64 = -100.0;

/// The most that a change may put above 4 kHz, relative to the low tone that is playing.
/// A linear ramp of 10 ms gives about −60 dB, and so fails.
pub const CLICK_DB: f64 = -70.0;

/// A peak that no settings reach, and that an unstable filter soon passes.
/// Sixteen sources in phase, each 12 dB up, and 12 dB more at the output, reach 128.
pub const RUNAWAY_PEAK: f64 = 1000.0;

/// Field's default speed of sound.
pub const SOUND_M_PER_S: f64 = 343.0;
