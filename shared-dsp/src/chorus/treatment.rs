//! The settings of the voices' character, and of how they meet the dry signal.

use super::settings::Settings;

/// How the output's level goes with `mix`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MixLaw {
    /// (1 − mix)·dry + mix·wet, which dips in the middle.
    #[default]
    Linear,
    /// The same, raised to the loudness of the input.
    EqualLoudness,
}

/// What can be set beside [`Settings`]. The default is a clean chorus with a linear mix.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Treatment {
    /// How the output's level goes with `mix`.
    pub mix_law: MixLaw,
    /// Below this the input passes at its own level, with no comb.
    pub keep_bass_hz: Option<f64>,
    /// Makes each voice a bucket brigade with so many stages, up to [`super::MAX_STAGES`].
    pub brigade_stages: Option<usize>,
    /// A bucket brigade's noise, from 0 to 1.
    pub hiss: f64,
}

/// The crossover lies half an octave above `keep_bass_hz`. At that frequency the comb then has only
/// a fifth of the sound, and so cannot make a hole.
const CROSSOVER_RATIO: f64 = std::f64::consts::SQRT_2;

/// The voices dominate when they are so many times as strong as what is not delayed. That is from a
/// mix of 60 %, well away from the usual 50.
const DOMINANT_RATIO: f64 = 1.5;

impl Treatment {
    /// Where the kept bass gives way to the chorus. With no wet signal there is nothing to keep it from.
    pub(super) fn crossover_hz(&self, settings: &Settings) -> Option<f64> {
        self.keep_bass_hz.filter(|_| settings.mix > 0.0).map(|hz| CROSSOVER_RATIO * hz)
    }
}

impl Settings {
    /// Whether the kept bass is delayed by the centre delay. It keeps in step with the stronger of
    /// the dry signal and the voices, since otherwise the two bands would cancel at the crossover.
    pub(super) fn delays_bass(&self) -> bool {
        let undelayed = 1.0 - self.mix + self.mix * self.blend;
        self.mix * self.feedforward > DOMINANT_RATIO * undelayed.abs()
    }
}
