//! The filter's inner loops.
//!
//! [`MovingKernel`] runs while the settings are being smoothed, and [`StaticKernel`] once they have
//! settled. They share one [`ChannelState`], and both compute this on every frame:
//!
//! ```text
//! u  = peaks(input_gain · input)
//! v  = (u + b·u₋₁)/(1 + b)                  the drive; b = INTEGRATOR_ZERO = 0.093
//! gₙ = (1 + b)/(1 + τₙ)                     τₙ = τ · relative_time_constants[n]
//! xₙ ← xₙ + gₙ·(v − xₙ)                     for each of the 20 one-poles
//! output = correction(direct_weight·u + Σ wₙ·xₙ)          wₙ = weights[n]
//! ```
//!
//! # Why it is stable under modulation
//!
//! The bank is 20 first-order sections in parallel, and no section feeds another.
//!
//! 1. **The drive is bounded.** v is a weighted mean of two values of u, so it never exceeds the
//!    peak of u, the bank's input.
//! 2. **The states are bounded.** Each section is x ← x + g·(v − x), and g = (1 + b)/(1 + τ) lies
//!    between 0 and 1 + b = 1.093 for every τ > 0, and so at every cutoff. Then
//!    |x| ≤ |1 − g|·|x| + g·|v| keeps |x| under (1 + b)/(1 − b) = 1.21 times the peak of u, for any
//!    sequence of cutoffs.
//! 3. **The order does not act on the states.** It sets only the output weights, and leaves no
//!    trace in the sections.
//! 4. **The weights go on cancelling.** Above order 1 the weights are large and cancel. They still
//!    do while the cutoff moves, if a frame's every g comes from the same τ: the sections remain
//!    functions of one time-varying operator, for which partial fractions hold. In a gentle sweep,
//!    a parabola makes the g's one weighted mean of three such sets. The output is linear in each
//!    frame's g's, so it is a weighted mean of outputs that all cancel.
//! 5. **The peaks cannot run away.** The resonance and the knee of the tilts are trapezoidal
//!    state-variable filters, whose stored energy cannot grow without input, however their
//!    coefficients move.
//!
//! The test `jumping_between_extremes_never_doubles_the_peak` checks the whole chain, with the
//! correction biquad.

mod batch;
mod fold;
mod moving_biquad;
mod moving_kernel;
mod ramp;
mod state;
mod static_kernel;
mod unrolled_biquad;
mod vectors;

pub use moving_kernel::{MovingCoefficients, MovingKernel};
pub use ramp::CoefficientRamp;
pub use state::ChannelState;
pub use static_kernel::{StaticKernel, StaticScratch};
