//! Ordinary filters that the engines are built from.

mod chebyshev;
mod matched;
mod svf;

pub(crate) use chebyshev::BandEdge;
pub(crate) use matched::{FirstOrder, ZERO, peak, warped_frequency_squared};
pub(crate) use svf::{Svf, SvfState};
