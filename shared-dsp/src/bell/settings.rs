//! The engine's settings.

use super::hammer::StrikeSettings;

/// Everything that can be set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The factor on every mode's decay time.
    pub decay: f64,
    /// From 0, where every key rings equally long, to 1, where each mode keeps its Q.
    pub decay_tracking: f64,
    /// From 0 to 1: extra loss that grows with the square of a mode's frequency.
    pub treble_damping: f64,
    /// From 0 to 1: how fast a released key stops its bell.
    pub damper: f64,
    /// The factor on the distance between the modes of a pair.
    pub beating: f64,
    /// Moves the tierce; 100 makes a minor third major.
    pub third_cents: f64,
    /// Moves the whole bell.
    pub tune_cents: f64,
    /// From 0 to 1: how far alternate modes sit to the left and right.
    pub width: f64,
    /// The hammer, and where it strikes: the editor's Hammer tab.
    pub blow: StrikeSettings,
    /// The reach of the pitch wheel.
    pub bend_semitones: f64,
    /// Treats channel 1 as the master of an MPE zone, with the other channels as its members.
    pub mpe: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            decay: 1.0,
            decay_tracking: 0.5,
            treble_damping: 0.0,
            damper: 0.3,
            beating: 1.0,
            third_cents: 0.0,
            tune_cents: 0.0,
            width: 0.25,
            blow: StrikeSettings::default(),
            bend_semitones: 2.0,
            mpe: false,
        }
    }
}

/// The settings for noise, variation and expression.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlaySettings {
    /// From 0 to 1: the knock of the hammer itself.
    pub strike_noise: f64,
    /// From 0 to 1: how much each blow differs from the others.
    pub variation: f64,
    /// Decides the sequence of those differences, which starts again at a reset.
    pub seed: u32,
    /// The rate of the tremolo that [`super::Expression`] brings in.
    pub tremolo_hz: f64,
    /// The reach of the wheel on an MPE member channel.
    pub member_bend_semitones: f64,
}

impl Default for PlaySettings {
    fn default() -> Self {
        Self {
            strike_noise: 0.0,
            variation: 0.0,
            seed: 0,
            tremolo_hz: 5.0,
            member_bend_semitones: 48.0,
        }
    }
}
