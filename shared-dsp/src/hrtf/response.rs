//! The response of one ear to one direction.

/// Gains are tabulated at multiples of this frequency, from 0 to 20 kHz.
pub const BIN_HZ: f64 = 100.0;
pub const BINS: usize = 201;

/// No ear hears a wave this much before or after the centre of the head would. On the model's
/// sphere the most is 0.4 ms, which leaves a margin for larger heads.
pub const MAX_DELAY_S: f64 = 0.0007;

/// A delay, and the magnitudes of a minimum-phase filter.
#[derive(Clone, Debug, PartialEq)]
pub struct EarResponse {
    /// After the wave would reach the centre of the head.
    pub delay_s: f64,
    pub gains: [f64; BINS],
}

/// The left ear's response and the right's.
pub type EarPair = [EarResponse; 2];

pub fn bin_frequency_hz(bin: usize) -> f64 {
    bin as f64 * BIN_HZ
}
