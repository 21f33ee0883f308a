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
