//! The prefilter's corners.
//!
//! The √(jω) of eqs. 1 and 3 undoes the sum over an endless, continuous array, whose power falls by
//! 3 dB an octave. A real array's waves add in phase in the bass, and only in power in the treble.
//! So the prefilter must level off at both ends, and is a shelf with the power response
//!
//! ```text
//! H(f) = √((1 + (f/f₁)²) / (1 + (f/f₂)²))
//! ```
//!
//! The seats are to hear 1 at every frequency. With T their power in the treble, that asks for
//! f₂ = f₁/T. With P their power around a middle frequency fₘ, it asks for H(fₘ) = 1/P:
//!
//! ```text
//! (fₘ/f₁)² = (P⁻² − 1) / (1 − P⁻²·T²)
//! ```
//!
//! The constants in [`Tuning`] are fitted. `cargo test --release --workspace shelf -- --nocapture`
//! prints the error in level as each is varied, and fails if another value would be clearly better.

use fearless_simd::Simd;

use super::arrivals::Heard;
use crate::math::smooth_max;

/// fₘ, unless the waves are spread widely: about the middle of the band from 150 to 400 Hz.
const MIDDLE_HZ: f64 = 262.0;

/// P is the mean at 3, 4, 5 and 6 steps. Their geometric mean is at about so many.
const MIDDLE_STEPS: f64 = 4.3;

/// The shelf rises by at most 30 dB.
const MIN_TREBLE_POWER: f64 = 1e-3;

/// Where P is as low as T, the equation has no solution. This floor under its denominator then puts
/// f₁ low enough for the shelf to have risen by fₘ.
const MIN_DENOMINATOR: f64 = 0.15;

/// Where P is 1, f₁ would be infinite. This stops it at 32·fₘ.
const MIN_SQUARED_RATIO: f64 = 1e-3;

/// The constants that are fitted to the mean error in level over arrays, sources and seats.
#[derive(Clone, Copy)]
struct Tuning {
    /// fₘ is at most where the waves' spread is so many wavelengths. Higher up, P would be a matter
    /// of chance.
    spread_wavelengths: f64,
    /// The share of T at which it is taken, as T goes to 0. The treble band begins before the shelf
    /// has finished rising, so the shelf must rise a little farther.
    treble_share: f64,
    /// How much of the pairs' power counts. The reference hears it all, and the other seats none.
    /// Less would suit those a little better, but would brighten users' projects.
    pair_share: f64,
    /// How much lower T is taken for a focus from all round. A head in it hears the bass in phase
    /// and the treble not, so this halves the difference between that head and the other seats.
    surround_cut: f64,
}

const TUNING: Tuning =
    Tuning { spread_wavelengths: 0.35, treble_share: 0.8, pair_share: 0.75, surround_cut: 0.39 };

/// H(f).
pub fn power_response([low_hz, high_hz]: [f64; 2], hz: f64) -> f64 {
    ((1.0 + (hz / low_hz).powi(2)) / (1.0 + (hz / high_hz).powi(2))).sqrt()
}

/// f₁ and f₂.
#[inline(always)]
pub fn flattening_corners_hz<S: Simd>(simd: S, heard: &Heard) -> [f64; 2] {
    let tuning = tuning();
    let spread_period_s =
        heard.spread_at_seats_m() / (tuning.spread_wavelengths * heard.speed_m_per_s);
    let middle_hz = 1.0 / smooth_max(1.0 / MIDDLE_HZ, spread_period_s);
    let middle_power = heard.band_power(simd, middle_hz / MIDDLE_STEPS, [1.0; 4]);
    let treble_power = treble_power(simd, heard, &tuning);

    let lift = middle_power.powi(-2);
    let denominator = (1.0 - lift * treble_power.powi(2)).max(MIN_DENOMINATOR);
    let squared_ratio = (lift - 1.0).max(0.0) / denominator + MIN_SQUARED_RATIO;
    let low_hz = middle_hz / squared_ratio.sqrt();
    [low_hz, low_hz / treble_power]
}

/// T.
#[inline(always)]
fn treble_power<S: Simd>(simd: S, heard: &Heard, tuning: &Tuning) -> f64 {
    let mut power = heard.own_power;
    // For a focus, and for a source on a ring, every wave is paired with every other at the
    // reference, but no seat hears that.
    if heard.passing > 0.0 {
        power += tuning.pair_share * heard.passing * heard.pair_power(simd);
    }
    power *= 1.0 - tuning.surround_cut * heard.focus * heard.surround.powi(2);
    // One speaker alone has a power of 1, and needs no shelf.
    let share = tuning.treble_share + (1.0 - tuning.treble_share) * power;
    (share * power).clamp(MIN_TREBLE_POWER, 1.0)
}

#[inline(always)]
fn tuning() -> Tuning {
    #[cfg(test)]
    return tests::TRIED.get();
    #[cfg(not(test))]
    TUNING
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::{TUNING, Tuning};
    use crate::geometry::{Point, SPEED_OF_SOUND, direction};
    use crate::wfs::simulation::{MIDDLE_BAND_HZ, Simulation, TREBLE_BAND_HZ, median, seats_m};
    use crate::wfs::{Array, ArrayShape, Wavefront};

    thread_local!(pub static TRIED: Cell<Tuning> = const { Cell::new(TUNING) });

    /// The RMS of two errors, in decibels: the treble against the middle band at the median seat,
    /// and the same for a head at the reference.
    fn error_db(tuning: Tuning) -> f64 {
        TRIED.set(tuning);
        let ears_m = [Point::new(-0.11, 0.0), Point::new(0.11, 0.0)];
        let mut errors_db = Vec::new();
        for (shape, count, radius_m) in [
            (ArrayShape::Circle, 24, 1.5),
            (ArrayShape::Circle, 12, 3.0),
            (ArrayShape::Circle, 56, 1.5),
            (ArrayShape::Square, 32, 3.0),
            (ArrayShape::Line, 24, 1.5),
        ] {
            let array = Array::new(shape.speakers(count, radius_m, 1.0), SPEED_OF_SOUND);
            for radii in [0.0, 0.1, 0.5, 1.2, 2.0, 5.0] {
                for azimuth_radians in [0.0, 0.13, 0.4] {
                    let position_m = radii * radius_m * direction(azimuth_radians);
                    let hall = Simulation::new(&array, Wavefront::Point, position_m);
                    let tilt_db = |places_m: &[Point]| {
                        hall.level_db(places_m, TREBLE_BAND_HZ)
                            - hall.level_db(places_m, MIDDLE_BAND_HZ)
                    };
                    errors_db.push(median(seats_m(&array).map(|seat_m| tilt_db(&[seat_m]))));
                    errors_db.push(tilt_db(&ears_m));
                }
            }
        }
        (errors_db.iter().map(|error| error * error).sum::<f64>() / errors_db.len() as f64).sqrt()
    }

    #[test]
    fn no_fitted_constant_has_a_clearly_better_value() {
        /// Less is not worth a change in the sound of users' projects.
        const CLEARLY_DB: f64 = 0.25;
        type Constant = fn(&mut Tuning) -> &mut f64;
        let constants: [(&str, Constant); 4] = [
            ("spread_wavelengths", |tuning| &mut tuning.spread_wavelengths),
            ("treble_share", |tuning| &mut tuning.treble_share),
            ("pair_share", |tuning| &mut tuning.pair_share),
            ("surround_cut", |tuning| &mut tuning.surround_cut),
        ];
        let fitted_db = error_db(TUNING);
        println!("As fitted: {fitted_db:.2} dB");
        for (name, constant) in constants {
            for factor in [0.5, 0.8, 1.25] {
                let mut tuning = TUNING;
                *constant(&mut tuning) *= factor;
                let tried_db = error_db(tuning);
                println!("{name} = {:.2}: {tried_db:.2} dB", constant(&mut tuning));
                assert!(tried_db > fitted_db - CLEARLY_DB, "{name} times {factor} is better");
            }
        }
    }
}
