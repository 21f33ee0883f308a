//! A bell as a list of modes.

/// Neighbouring modes nearer than this ratio, 9 cents, are one beating partial. An empirical
/// choice, wide enough for the pair at 2026.7 and 2032.8 Hz in Karjalainen's Table III.
pub(super) const MAX_RATIO_IN_PARTIAL: f64 = 1.005;

const QUARTER_TONE_OCTAVES: f64 = 1.0 / 24.0;

/// One way in which a bell vibrates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    /// Its frequency when the bell sounds at its own pitch.
    pub frequency_hz: f64,
    /// Its quality factor: the amplitude falls as exp(−π·f·t/Q).
    pub q: f64,
    /// Its amplitude just after the reference blow. Only the differences between modes matter.
    pub level_db: f64,
    /// The phase of its cosine at the strike. It decides when the modes of a partial add and
    /// cancel.
    pub phase_degrees: f64,
}

impl Mode {
    /// Its energy over all time, which goes as amplitude²·Q/f, in decibels.
    pub(super) fn energy_db(&self) -> f64 {
        self.level_db + 10.0 * (self.q / self.frequency_hz).log10()
    }
}

/// A bell.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    /// What the user calls it.
    pub name: String,
    /// The frequency that a key tunes. It need not be a mode's.
    pub prime_hz: f64,
    /// Up to [`crate::wdf::MAX_MODES`] modes, in any order, with positive frequencies and Qs.
    pub modes: Vec<Mode>,
}

impl Model {
    /// Puts the prime on the strongest mode within a quarter tone of `frequency_hz`, or just there
    /// if there is none.
    pub fn move_prime(&mut self, frequency_hz: f64) {
        let is_near =
            |mode: &&Mode| (mode.frequency_hz / frequency_hz).log2().abs() <= QUARTER_TONE_OCTAVES;
        let near = self.modes.iter().filter(is_near);
        let strongest = near.max_by(|a, b| a.energy_db().total_cmp(&b.energy_db()));
        self.prime_hz = strongest.map_or(frequency_hz, |mode| mode.frequency_hz);
    }
}
