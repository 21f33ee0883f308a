//! How far and how large Field's sources sound.

use tierce_tests::host::Plugin;
use tierce_tests::signal::{Complex, RATE_HZ, db, energy, impulse, transform};

use crate::support::hall::{MIDDLE_HZ, TREBLE_HZ, median, ring_m, seat_levels_db, source_at};

/// From ISO 9613-1's table 1, for 20 °C and 50 %: the frequency, and decibels a kilometre.
const AIR_LOSS: [(f64, f64); 5] =
    [(1000.0, 4.66), (1995.3, 9.86), (3981.1, 29.4), (7943.3, 104.0), (10_000.0, 159.0)];

#[test]
fn air_dulls_a_far_source_as_the_standard_says() {
    for (scale, air_percent) in [(1.0, 100.0), (3.3, 100.0), (10.0, 100.0), (10.0, 50.0)] {
        let front_speaker = |air_percent: f64| {
            let settings = format!("Source 1 Y=10;Scale={scale};Air={air_percent}");
            Plugin::playing("field", &settings, RATE_HZ).render(&impulse(20_000), &[]).remove(0)
        };
        let [dull, clear] = [air_percent, 0.0].map(front_speaker);
        for (hz, db_per_km) in AIR_LOSS {
            let gain = transform(&dull, hz / RATE_HZ) / transform(&clear, hz / RATE_HZ);
            let expected_db = -db_per_km * (10.0 * scale / 1000.0) * (air_percent / 100.0);
            let error_db = db(gain.norm()) - expected_db;
            assert!(error_db.abs() < 0.5, "{hz} Hz at a scale of {scale}: {error_db} dB");
        }
    }
}

#[test]
fn a_source_spreads_from_a_point_to_all_around_at_a_steady_level() {
    for position_m in [Complex::new(0.0, 3.0), Complex::new(-1.5, -1.0), Complex::new(0.6, 0.5)] {
        let responses = [0, 25, 50, 75, 100].map(|spread| {
            let settings = format!("{};Rolloff=0;Source 1 Spread={spread}", source_at(position_m));
            Plugin::playing("field", &settings, RATE_HZ).render(&impulse(4000), &[])
        });
        for band_hz in [MIDDLE_HZ, TREBLE_HZ] {
            let levels_db = responses
                .each_ref()
                .map(|responses| median(seat_levels_db(responses, &ring_m(), band_hz)));
            let is_steady = levels_db.iter().all(|level_db| level_db.abs() < 2.0);
            assert!(is_steady, "{position_m} in {band_hz:?}: {levels_db:?}");
        }
        // Gerzon's energy vector is 1 long for one speaker, and 0 for sound from all sides.
        let focus = responses.each_ref().map(|responses| {
            let pull = |(at_m, out): (Complex, &Vec<f32>)| at_m / at_m.norm() * energy(out);
            let sum: Complex = ring_m().into_iter().zip(responses).map(pull).sum();
            sum.norm() / energy(&responses.concat())
        });
        // That of an even arc of σ·360° is sin(πσ)/(πσ).
        for (focus, expected) in focus.into_iter().zip([1.0, 0.9, 0.637, 0.3, 0.0]) {
            assert!((focus - expected).abs() < 0.12, "{position_m}: {focus} for {expected}");
        }
    }
}
