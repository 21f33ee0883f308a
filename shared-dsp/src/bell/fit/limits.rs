//! What can be a mode.

use super::sinusoid::DampedSinusoid;

/// Below this there is only rumble.
pub const MIN_FREQUENCY_HZ: f64 = 25.0;

/// Nothing is sought above hearing, or in the last 2 % below Nyquist, where a mode would overlap
/// its own mirror image.
const MAX_FREQUENCY_HZ: f64 = 22_000.0;
const MAX_CYCLES_PER_FRAME: f64 = 0.49;

/// Anything that dies sooner than these allow is a knock, not a mode. The loss is 60 dB in 23 ms.
/// Looser limits would spend modes on the noise of the strike.
pub const MAX_LOSS: f64 = 300.0;
pub const MIN_Q: f64 = 12.0;

/// A mode counts as over once it has fallen by this many nepers, 52 dB. More makes the transforms
/// longer, and adds mostly noise to them.
pub const LIFETIME_NEPERS: f64 = 6.0;

pub fn max_frequency_hz(sample_rate_hz: f64) -> f64 {
    (MAX_CYCLES_PER_FRAME * sample_rate_hz).min(MAX_FREQUENCY_HZ)
}

pub fn is_mode(sinusoid: &DampedSinusoid) -> bool {
    sinusoid.frequency_hz() > MIN_FREQUENCY_HZ && sinusoid.loss() < MAX_LOSS && sinusoid.q() > MIN_Q
}
