//! Low-pass filters of fractional order, H(s) = (1 + s)^−α.
//!
//! After T. Hélie, "Simulation of fractional-order low-pass filters".
//!
//! H has a branch cut from −1 to −∞ instead of poles, and is exactly a continuous sum of one-pole
//! filters along that cut: its diffusive representation. An [`Approximation`] keeps a few of those
//! poles. They do not depend on α, so the order is only a set of output weights, which an
//! [`OrderTable`] holds, and it may change on any sample. [`Bilinear`] is the paper's digital form.
//!
//! ```
//! use tierce_dsp::fractional::{Approximation, paper_poles};
//!
//! let half_order = Approximation::fit(0.5, &paper_poles(), 1e-4..=1e4);
//! assert!(half_order.worst_error(0.5, 1e-3..=1e3) < 1.5e-3);
//! ```

mod approximation;
mod bilinear;
mod table;

pub use approximation::{Approximation, density, ideal, paper_poles};
pub use bilinear::Bilinear;
pub use table::OrderTable;
