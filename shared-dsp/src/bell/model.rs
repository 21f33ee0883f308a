//! A bell as a list of modes.

/// One way in which a bell vibrates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    /// Its frequency when the bell sounds at its own pitch.
    pub frequency_hz: f64,
    /// Its quality factor: the amplitude falls as exp(−π·f·t/Q).
    pub q: f64,
    /// Its amplitude just after an ordinary blow. Only the differences between modes matter.
    pub level_db: f64,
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
