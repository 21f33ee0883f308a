//! Delay lines, and reading them between samples.
//!
//! Section and equation numbers are those of the textbook chapter "Special Filters for Audio
//! Applications".
//!
//! # What uses what
//!
//! | Item | Used by |
//! |---|---|
//! | [`DelayLine`] | Chorus; Field's sources, headphones and reverb; every plugin's bypass |
//! | [`Interpolator`] | Chorus offers all ten families. Field reads by least squares. |
//! | [`Farrow`] | Two of those families, and Field's speaker delays |
//! | [`Phase`] | Chorus's oscillators, and Field's test tone |
//! | [`Wavetable`] | Chorus's soft triangle |
//! | [`Resampler`] | The command, for sound files; Field, for a room's impulse response |
//! | [`Comb`] | Nothing: it is **a library only** |
//!
//! Chorus has the structure of [`Comb`], but its own code: `Comb` has one tap and fixed gains, and
//! takes a sample at a time. [`Interpolator::read`] also takes one at a time, and serves only `Comb`
//! and `tierce reproduce`. The engines run the same filters on whole chunks, through `reader.rs`.
//! Where a long delay moves, they read least squares through `branch_cache.rs`.
//!
//! # Example
//!
//! ```
//! use tierce_dsp::delay::{DelayLine, Interpolator};
//!
//! let mut line = DelayLine::new(100);
//! for n in 0..100 {
//!     line.push((0.3 * n as f32).sin());
//! }
//! let delayed = Interpolator::LeastSquares.read(&line, 20.25);
//! assert!((delayed - (0.3_f32 * (99.0 - 20.25)).sin()).abs() < 1e-5);
//! ```

mod all_pass;
mod branch_cache;
mod branch_filters;
mod comb;
mod farrow;
mod interpolator;
mod kernel;
mod kernel_design;
mod least_squares;
mod line;
mod oscillator;
mod polynomial;
mod reader;
mod resampler;
mod sinc_table;
mod split_delays;
mod wavetable;

pub(crate) use branch_cache::BranchCache;
pub(crate) use branch_filters::{BranchFilters, STEP_FRAMES};
pub use comb::Comb;
pub use farrow::Farrow;
pub use interpolator::Interpolator;
pub(crate) use kernel::split_in_bits;
pub use line::DelayLine;
pub use oscillator::Phase;
pub(crate) use oscillator::WRAP_CYCLES;
pub(crate) use reader::FractionalReader;
pub use resampler::Resampler;
pub use wavetable::Wavetable;
