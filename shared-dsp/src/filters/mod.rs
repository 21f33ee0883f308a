//! Ordinary filters that the engines are built from.

mod biquad;
mod chebyshev;
mod matched;
mod svf;

pub(crate) use biquad::{Biquad, BiquadState};
pub(crate) use chebyshev::{BandEdge, BandEdgeState};
pub(crate) use matched::{INTEGRATOR_ZERO, MatchedPole, matched_peak, warped_frequency_squared};
pub(crate) use svf::{Svf, SvfState};
