//! Filters on a warped frequency scale, and speaker correction with them.
//!
//! After section 5.4 of "Special Filters for Audio Applications".
//!
//! Every unit delay is replaced by the all-pass D(z) = (z⁻¹ − λ)/(1 − λz⁻¹), which stretches the
//! bass over half of the scale. So a few coefficients resolve what a plain FIR needs thousands for.
//!
//! ```text
//! a speaker's impulse response ─► Response ─► Target::design ─► Filter ─► Bank, which runs it
//! ```

mod bank;
mod design;
mod filter;
mod fit;
mod response;
#[cfg(test)]
mod tests;

pub(crate) use bank::{Bank, LANES};
pub use design::Target;
pub use filter::{Filter, MAX_LENGTH};
pub use fit::Form;
pub use response::Response;
