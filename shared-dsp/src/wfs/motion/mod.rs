//! From the steps in which a host sends a position to smooth motion.
//!
//! ```text
//! steps ─► a jump, or part of a flight?                      steps.rs
//!            │ a flight's rare steps become straight lines
//!            ▼
//!          the mean under a Hann window, once a tick         trajectory.rs
//!            ▼
//!          a straight line within each tick                  ticks.rs
//! ```
//!
//! A jump is not smoothed. Its owner crossfades to the new place.

mod steps;
mod ticks;
mod trajectory;

pub use steps::{LONGEST_STEP_M, StepTracker};
pub use ticks::{TickClock, tick_frames};
pub use trajectory::{POSITION_WINDOW_S, Trajectory};

/// A turn of the head is followed within this time, and nine tenths of it in three quarters of that.
/// With a head tracker, a longer lag is heard as the room turning too.
pub const GAZE_WINDOW_S: f64 = 0.028;

/// A wider turn in one step is a jump: the chord of 60°.
pub const LONGEST_GAZE_STEP: f64 = 1.0;
