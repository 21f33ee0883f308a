//! The heads that Field is tried with, and the level at their ears.

use std::path::Path;

use tierce_tests::signal::{log_spaced, power_db, transform};
use tierce_tests::skip;

/// MIT's KEMAR, by Bill Gardner and Keith Martin, from Debian's `libmysofa1`.
const KEMAR: &str = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";

pub fn kemar() -> Option<&'static str> {
    let found = Path::new(KEMAR).exists();
    if !found {
        skip("libmysofa1 is not installed");
    }
    found.then_some(KEMAR)
}

/// The path of each head: none for the built-in one, and the measured one's if it is there.
pub fn heads() -> Vec<&'static str> {
    let mut heads = vec![""];
    if let Some(path) = kemar() {
        heads.push(path);
    }
    heads
}

/// The level for pink noise in a band.
pub fn band_db(ears: &[Vec<f32>], [low_hz, high_hz]: [f64; 2], sample_rate_hz: f64) -> f64 {
    const POINTS: u32 = 150;
    let mut power = 0.0;
    for hz in log_spaced(low_hz, high_hz, POINTS) {
        for ear in ears {
            power += transform(ear, hz / sample_rate_hz).norm_sqr();
        }
    }
    power_db(power / (POINTS as usize * ears.len()) as f64)
}
