//! Head-related transfer functions: what a head does to a wave from each direction of the
//! horizontal plane.
//!
//! ```text
//! Brown and Duda's model ─┐
//!   model.rs              ├─► equalisation ─► 72 directions ─► 16 FIR filters for each ear,
//! measured responses ─────┘     equalise.rs     table.rs       and weights for each direction
//!   measurement.rs                                               basis.rs
//! ```
//!
//! An ear's response (`response.rs`) is a delay and a minimum-phase filter. Kept apart, both can be
//! interpolated between directions without comb filtering.

mod basis;
mod equalise;
mod measurement;
mod model;
mod response;
mod table;

pub(crate) use basis::{Basis, DelayAndWeights, FILTERS};
pub use measurement::Measurement;
pub(crate) use response::MAX_DELAY_S;
pub use table::Hrtf;
