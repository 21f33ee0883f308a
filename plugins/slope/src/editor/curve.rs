//! The level of the curve that the editor draws.

use tierce_dsp::slope::{Response, Settings, Source};
use tierce_dsp::{db_to_gain, gain_to_db};

use super::spectrum::REFERENCE_POWER_PER_HZ;

/// The response is defined below Nyquist. Above this fraction of the sample rate it is drawn flat.
const MAX_CYCLES_PER_SAMPLE: f64 = 0.499;

// The noise's level is defined from 20 Hz to a thousand times that.
const LEVEL_LOWEST_HZ: f64 = 20.0;
const LEVEL_BAND_RATIO: f64 = 1000.0;
/// The steps of the integral over that band: twenty to an octave.
const LEVEL_STEPS: u8 = 200;

/// The engine's response. For noise it is shifted to lie on the noise's spectrum.
pub struct Curve {
    response: Response,
    sample_rate_hz: f64,
    offset_db: f64,
}

impl Curve {
    pub fn new(settings: &Settings, sample_rate_hz: f64) -> Self {
        let response = Response::new(settings, sample_rate_hz);
        let mut curve = Self { response, sample_rate_hz, offset_db: 0.0 };
        if settings.source == Source::Noise {
            curve.offset_db = curve.noise_offset_db(settings.noise_level_db);
        }
        curve
    }

    /// The level at 10^`decades` Hz.
    pub fn level_db(&self, decades: f64) -> f64 {
        self.offset_db + gain_to_db(self.gain(10_f64.powf(decades)))
    }

    fn gain(&self, frequency_hz: f64) -> f64 {
        self.response.at(frequency_hz.min(MAX_CYCLES_PER_SAMPLE * self.sample_rate_hz)).norm()
    }

    /// The shift that gives noise with the response's shape the set level, as the engine does.
    fn noise_offset_db(&self, noise_level_db: f64) -> f64 {
        // ∫ gain² df, on a logarithmic grid, where df = f·log_step.
        let steps = f64::from(LEVEL_STEPS);
        let log_step = LEVEL_BAND_RATIO.ln() / steps;
        let mut bandwidth_hz = 0.0;
        for step in 0..LEVEL_STEPS {
            let hz = LEVEL_LOWEST_HZ * LEVEL_BAND_RATIO.powf((f64::from(step) + 0.5) / steps);
            bandwidth_hz += self.gain(hz).powi(2) * hz * log_step;
        }
        let unshifted_rms = (bandwidth_hz * REFERENCE_POWER_PER_HZ).sqrt();
        gain_to_db(db_to_gain(noise_level_db) / unshifted_rms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_shows_where_the_mix_cancels() {
        // At the cutoff the filter's gain is (1 + j)⁻⁴ = −1/4, and 0.2 − 0.8/4 = 0.
        let settings = Settings { order: 4.0, mix: 0.8, ..Settings::default() };
        let curve = Curve::new(&settings, 48_000.0);
        assert!(curve.level_db(3.0) < -25.0 && curve.level_db(4.0) > -14.5);
    }
}
