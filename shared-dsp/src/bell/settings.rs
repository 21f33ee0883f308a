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
    /// Treats channel 1 as the master of an MPE zone, whose other channels bend by 48 semitones.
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
