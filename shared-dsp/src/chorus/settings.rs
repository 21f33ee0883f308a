//! The chorus's settings.

use crate::delay::Interpolator;
pub use crate::lfo::LfoShape;

/// The most voices in a channel.
pub const MAX_VOICES: usize = 16;

/// The longest centre delay.
pub const MAX_DELAY_S: f64 = 0.1;

/// Up to this size `feedback` is the loop's gain exactly.
const FEEDBACK_KNEE: f64 = 0.9;

/// How sharply the gain bends above the knee. Full feedback gives 1 − 2·0.1² = 0.98, an empirical
/// choice that rings long and still ends.
const FEEDBACK_EASING: f64 = 2.0;

/// Everything that can be set.
///
/// Programs build it with struct literals, so it never gains a field. The [module](super)'s
/// documentation says where a new setting goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// From 1 to [`MAX_VOICES`], evenly spread in phase.
    pub voices: usize,
    /// The centre of the sweep, up to [`MAX_DELAY_S`].
    pub delay_s: f64,
    /// The sweep to each side. With `shimmer_depth_s` it is limited to `delay_s`.
    pub depth_s: f64,
    /// The main oscillator's frequency.
    pub rate_hz: f64,
    /// The main oscillator's shape.
    pub wave: LfoShape,
    /// From 0 to 1: how far apart the voices' centres are. At 1 they use all of the delay that the
    /// sweeps leave free.
    pub spread: f64,
    /// The right channel's lead, as a fraction of the phase between two neighbouring voices.
    pub stereo_phase: f64,
    /// The sweep of the second oscillator, a sine.
    pub shimmer_depth_s: f64,
    /// The second oscillator's frequency.
    pub shimmer_rate_hz: f64,
    /// From −1 to 1. Beyond ±0.9 it is eased to ±0.98, so that the ringing always ends.
    pub feedback: f64,
    /// Takes the feedback from the centre delay, so that the pitch shifts do not pile up.
    pub fixed_feedback: bool,
    /// The gain of the line's input in the wet signal.
    pub blend: f64,
    /// The gain of the voices in the wet signal.
    pub feedforward: f64,
    /// Delays the dry signal by `delay_s`, so that the voices sweep through it.
    pub through_zero: bool,
    /// A second-order high-pass on the wet signal.
    pub low_cut_hz: Option<f64>,
    /// A second-order low-pass on the wet signal.
    pub high_cut_hz: Option<f64>,
    /// The gain of the difference between the wet channels.
    pub width: f64,
    /// From 0, dry, to 1, wet.
    pub mix: f64,
    /// How the line is read.
    pub interpolator: Interpolator,
}

impl Default for Settings {
    /// One plain voice, fully wet.
    fn default() -> Self {
        Self {
            voices: 1,
            delay_s: 0.012,
            depth_s: 0.002,
            rate_hz: 0.5,
            wave: LfoShape::Sine,
            spread: 0.0,
            stereo_phase: 0.5,
            shimmer_depth_s: 0.0,
            shimmer_rate_hz: 6.0,
            feedback: 0.0,
            fixed_feedback: false,
            blend: 0.0,
            feedforward: 1.0,
            through_zero: false,
            low_cut_hz: None,
            high_cut_hz: None,
            width: 1.0,
            mix: 1.0,
            interpolator: Interpolator::LeastSquares,
        }
    }
}

impl Settings {
    /// The feedback loop's gain: g = f − 2·max(f − 0.9, 0)² for f = |`feedback`|, with its sign.
    pub(super) fn loop_gain(&self) -> f64 {
        let magnitude = self.feedback.abs().min(1.0);
        let above_knee = (magnitude - FEEDBACK_KNEE).max(0.0);
        (magnitude - FEEDBACK_EASING * above_knee.powi(2)).copysign(self.feedback)
    }
}
