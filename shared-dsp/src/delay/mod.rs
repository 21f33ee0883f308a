//! Delay lines, and reading them between samples.
//!
//! Section and equation numbers are those of the textbook chapter "Special Filters for Audio
//! Applications".
//!
//! ```
//! use tierce_dsp::delay::{DelayLine, Interpolator};
//!
//! let mut line = DelayLine::new(100);
//! (0..100).for_each(|n| line.push((0.3 * n as f32).sin()));
//! let delayed = Interpolator::LeastSquares.read(&line, 20.25);
//! assert!((delayed - (0.3_f32 * (99.0 - 20.25)).sin()).abs() < 1e-5);
//! ```

mod all_pass;
mod comb;
mod farrow;
mod interpolator;
mod kernel;
mod line;
mod oscillator;
mod polynomial;
mod resampler;
mod wavetable;

pub use comb::Comb;
pub use farrow::Farrow;
pub use interpolator::Interpolator;
pub(crate) use interpolator::Reader;
pub(crate) use kernel::least_squares_taps;
pub use line::DelayLine;
pub use oscillator::Phase;
pub use resampler::Resampler;
pub use wavetable::Wavetable;
