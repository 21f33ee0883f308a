//! Bell against Karjalainen's Table III.

mod controllers;
mod files;
mod fit;
mod library;
mod measure;
mod playing;
mod strike_distance;

use std::f64::consts::{PI, TAU};

use tierce_tests::host::{Action, Plugin};
use tierce_tests::midi::{CONTROL_CHANGE, SUSTAIN_PEDAL};
use tierce_tests::signal::{Complex, RATE_HZ, db, peak, transform, windowed};

use measure::{BELFORT_HUM, BELFORT_MODES, BELFORT_PRIME_HZ, cents, key_hz, strike};

#[test]
fn the_lowest_bell_dies_away_at_its_own_rate_to_exact_silence() {
    const LOWEST_KEY: u8 = 21;
    const STEP_S: f64 = 5.0;
    /// With `Decay` at 10 %.
    const SPEED_UP: f64 = 10.0;
    let rate_hz = 192_000.0;
    let silence = vec![0.0; (STEP_S * rate_hz) as usize];
    let mut plugin = Plugin::playing("bell", "Decay Tracking=100;Decay=10", rate_hz);
    plugin.block_frames = 8192;
    plugin.render(&silence, &[strike(LOWEST_KEY, 127)]);
    let mut peaks_db = vec![0.0];
    while peaks_db.len() < 40 && peaks_db[peaks_db.len() - 1] > f64::NEG_INFINITY {
        peaks_db.push(db(peak(&plugin.render(&silence, &[])[0])));
    }
    // The hum's upper mode is the last to go. A mode decays as exp(−π f t / Q).
    let hum_hz = BELFORT_HUM.frequency_hz * key_hz(LOWEST_KEY) / BELFORT_PRIME_HZ;
    let fall_db = db((PI * hum_hz / BELFORT_HUM.q * SPEED_UP * STEP_S).exp());
    let [.., earlier_db, last_db, silent_db] = peaks_db[..] else { panic!("{peaks_db:?}") };
    assert!((earlier_db - last_db - fall_db).abs() < 0.1, "{peaks_db:?}");
    assert!(last_db < -125.0, "it is cut off while it can be heard: {peaks_db:?}");
    assert_eq!(silent_db, f64::NEG_INFINITY, "{peaks_db:?}");
}

#[test]
fn every_mode_has_the_tables_frequency_and_q() {
    for (key, rate_hz) in
        [(21, 192_000.0), (69, RATE_HZ), (105, 44_100.0), (108, 44_100.0), (127, 44_100.0)]
    {
        let scale = key_hz(key) / BELFORT_PRIME_HZ;
        // The windows stretch with the bell, so every key is measured over as many cycles.
        let hop = (0.04 / scale * rate_hz) as usize;
        let length = (0.12 / scale * rate_hz) as usize;
        let mut plugin = Plugin::playing("bell", "Decay Tracking=100;Width=100", rate_hz);
        let output = plugin.render(&vec![0.0; 2 * hop + length], &[strike(key, 127)]);
        // At full width the two modes of a partial are on different sides, and can be told apart.
        for (side, channel) in output.iter().enumerate() {
            let [early, late] =
                [hop, 2 * hop].map(|start| windowed(&channel[start..start + length]));
            for pair in BELFORT_MODES {
                let hz = scale * pair[side].frequency_hz;
                let q = pair[side].q;
                if hz >= 0.49 * rate_hz {
                    continue;
                }
                // In a hop a mode is multiplied by exp(pole · time). The expected turn is taken out, so that
                // the imaginary part of what is left is the error in frequency.
                let change = transform(&late, hz / rate_hz) / transform(&early, hz / rate_hz)
                    * Complex::cis(-TAU * hz * hop as f64 / rate_hz);
                let pole = change.ln() * rate_hz / hop as f64;
                let error_cents = cents(hz + pole.im / TAU, hz);
                let measured_q = -PI * hz / pole.re;
                assert!(error_cents.abs() < 0.05, "key {key}, {hz} Hz: {error_cents} cents");
                assert!(
                    (measured_q / q - 1.0).abs() < 0.02,
                    "key {key}, {hz} Hz: Q {measured_q} for {q}"
                );
            }
        }
    }
}

#[test]
fn notes_add_up_and_velocity_sets_the_level() {
    let render = |actions: &[_]| {
        Plugin::playing("bell", "", RATE_HZ).render(&[0.0; 9000], actions).remove(0)
    };
    let low = render(&[strike(60, 120)]);
    let high = render(&[strike(67, 120)]);
    let both = render(&[strike(60, 120), strike(67, 120)]);
    let difference = Vec::from_iter((0..9000).map(|n| both[n] - low[n] - high[n]));
    assert!(peak(&difference) < 1e-6);
    assert!(db(peak(&low) / peak(&render(&[strike(60, 40)]))) > 15.0);
}

#[test]
fn the_damper_stops_a_released_key_unless_the_pedal_is_down() {
    let last_peak = |settings, pedal| {
        let actions = [
            strike(60, 100),
            (10, Action::Midi([CONTROL_CHANGE, SUSTAIN_PEDAL, pedal])),
            (4000, Action::note_off(60)),
        ];
        let output = Plugin::playing("bell", settings, RATE_HZ).render(&[0.0; 30_000], &actions);
        peak(&output[0][25_000..])
    };
    assert_eq!(last_peak("Damper=100", 0), 0.0);
    assert_eq!(last_peak("Damper=100", 127), last_peak("Damper=0", 0));
    assert!(last_peak("Damper=0", 0) > 0.02);
}
