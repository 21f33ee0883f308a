//! Field's layouts, and what its outputs add up to at the seats.

use std::f64::consts::TAU;

use tierce_tests::host::Plugin;
use tierce_tests::signal::{Complex, RATE_HZ, log_spaced, power_db, transform};

use super::bounds::SOUND_M_PER_S;
use super::state::set_state_text;

pub const MIDDLE_HZ: [f64; 2] = [150.0, 400.0];
pub const TREBLE_HZ: [f64; 2] = [1000.0, 8000.0];

/// Field with a layout, not yet active.
pub fn in_hall(layout: &str, settings: &str) -> Plugin {
    let mut plugin = Plugin::new("field", &format!("Array=File;{settings}"));
    set_state_text(&mut plugin, "layout", layout);
    plugin
}

/// A table with only the speakers' positions, each as x + jy.
pub fn positions_table(speakers_m: &[Complex]) -> String {
    let rows = speakers_m.iter().map(|at_m| format!("{:.6},{:.6}\n", at_m.re, at_m.im));
    format!("x,y\n{}", String::from_iter(rows))
}

/// The default circle.
pub fn ring_m() -> Vec<Complex> {
    (0..24)
        .map(|speaker| 1.5 * Complex::I * Complex::cis(TAU * f64::from(speaker) / 24.0))
        .collect()
}

/// 24 speakers on the walls of a room of 8 by 6 m, measured from a corner.
pub fn room_m() -> Vec<Complex> {
    let corners_m = [(0.0, 0.0), (8.0, 0.0), (8.0, 6.0), (0.0, 6.0), (0.0, 0.0)];
    let mut speakers_m = Vec::new();
    for (&[from, to], count) in corners_m.array_windows().zip([7, 5, 7, 5]) {
        let [from_m, to_m] = [from, to].map(|(x_m, y_m)| Complex::new(x_m, y_m));
        let at = |place| from_m + (to_m - from_m) * (f64::from(place) + 0.5) / f64::from(count);
        speakers_m.extend((0..count).map(at));
    }
    speakers_m
}

pub fn source_at(position_m: Complex) -> String {
    format!("Source 1 X={:.6};Source 1 Y={:.6}", position_m.re, position_m.im)
}

/// The level of pink noise in a band, at each of 41 seats that fill the area from 0.2 to 0.5 m from
/// the origin. `responses` are those of `speakers_m` to an impulse.
pub fn seat_levels_db(
    responses: &[Vec<f32>],
    speakers_m: &[Complex],
    band_hz: [f64; 2],
) -> Vec<f64> {
    const SEATS: u32 = 41;
    const FREQUENCIES: u32 = 60;
    const GOLDEN_ANGLE_RADIANS: f64 = 2.399_963;
    let seat_m = |seat: u32| {
        let radius_m = (0.04 + 0.21 * (f64::from(seat) + 0.5) / f64::from(SEATS)).sqrt();
        Complex::from_polar(radius_m, GOLDEN_ANGLE_RADIANS * f64::from(seat))
    };
    let mean_radius_m =
        speakers_m.iter().map(|at_m| at_m.norm()).sum::<f64>() / speakers_m.len() as f64;
    let mut powers = vec![0.0; SEATS as usize];
    for hz in log_spaced(band_hz[0], band_hz[1], FREQUENCIES) {
        let gains =
            Vec::from_iter(responses.iter().map(|response| transform(response, hz / RATE_HZ)));
        for (power, seat_m) in powers.iter_mut().zip((0..SEATS).map(seat_m)) {
            let wave = |(speaker_m, gain): (&Complex, &Complex)| {
                let distance_m = (speaker_m - seat_m).norm();
                gain * Complex::from_polar(
                    mean_radius_m / distance_m,
                    -TAU * hz * distance_m / SOUND_M_PER_S,
                )
            };
            *power += speakers_m.iter().zip(&gains).map(wave).sum::<Complex>().norm_sqr();
        }
    }
    powers.iter().map(|power| power_db(power / f64::from(FREQUENCIES))).collect()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
