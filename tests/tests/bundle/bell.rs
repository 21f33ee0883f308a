//! Bell against Karjalainen's Table III.

use std::f64::consts::{PI, TAU};

use tierce_tests::host::{Action, Plugin};
use tierce_tests::signal::{Complex, db, peak, transform, windowed};

/// Frequency in hertz and Q, for the two modes of each partial.
const TABLE_III: [[(f64, f64); 2]; 10] = [
    [(850.8, 880.0), (851.3, 4007.0)],
    [(1702.3, 4968.0), (1703.1, 4507.0)],
    [(2026.7, 4521.0), (2032.8, 612.0)],
    [(2787.2, 2294.0), (2792.5, 1387.0)],
    [(3404.7, 5375.0), (3407.0, 2107.0)],
    [(4552.1, 793.0), (4559.6, 3163.0)],
    [(4889.6, 4565.0), (5050.5, 8205.0)],
    [(6881.5, 6421.0), (6889.2, 2184.0)],
    [(8549.8, 8232.0), (8631.9, 1257.0)],
    [(8695.0, 5939.0), (8842.0, 8509.0)],
];

fn strike(key: u8, velocity: u8) -> (usize, Action) {
    (0, Action::Midi([0x90, key, velocity]))
}

#[test]
fn every_mode_has_the_tables_frequency_and_q() {
    for (key, rate_hz) in [(21, 192_000.0), (69, 48_000.0), (105, 44_100.0)] {
        let scale = 440.0 * ((f64::from(key) - 69.0) / 12.0).exp2() / 1702.3;
        let (hop, length) = ((0.04 / scale * rate_hz) as usize, (0.12 / scale * rate_hz) as usize);
        let mut plugin = Plugin::playing("bell", "Decay Tracking=100;Width=100", rate_hz);
        let output = plugin.render(&vec![0.0; 2 * hop + length], &[strike(key, 127)]);
        // At full width the two modes of a partial are on different sides, and can be told apart.
        for (side, channel) in output.iter().enumerate() {
            let [early, late] =
                [hop, 2 * hop].map(|start| windowed(&channel[start..start + length]));
            for (hz, q) in TABLE_III.map(|pair| (scale * pair[side].0, pair[side].1)) {
                let turn = transform(&late, hz / rate_hz) / transform(&early, hz / rate_hz)
                    * Complex::cis(-TAU * hz * hop as f64 / rate_hz);
                let pole = turn.ln() * rate_hz / hop as f64;
                let (cents, measured_q) =
                    (1200.0 * (1.0 + pole.im / TAU / hz).log2(), -PI * hz / pole.re);
                assert!(
                    cents.abs() < 0.05 && (measured_q / q - 1.0).abs() < 0.02,
                    "key {key}, {hz} Hz: {cents} cents, Q {measured_q} for {q}"
                );
            }
        }
    }
}

#[test]
fn notes_add_up_and_velocity_sets_the_level() {
    let render = |actions: &[_]| {
        Plugin::playing("bell", "", 48_000.0).render(&[0.0; 9000], actions).remove(0)
    };
    let (low, high, both) = (
        render(&[strike(60, 120)]),
        render(&[strike(67, 120)]),
        render(&[strike(60, 120), strike(67, 120)]),
    );
    assert!(peak(&(0..9000).map(|n| both[n] - low[n] - high[n]).collect::<Vec<_>>()) < 1e-6);
    assert!(db(peak(&low) / peak(&render(&[strike(60, 40)]))) > 15.0);
}

#[test]
fn the_damper_stops_a_released_key_unless_the_pedal_is_down() {
    let last_peak = |settings, pedal| {
        let actions = [
            strike(60, 100),
            (10, Action::Midi([0xB0, 64, pedal])),
            (4000, Action::Midi([0x80, 60, 0])),
        ];
        peak(
            &Plugin::playing("bell", settings, 48_000.0).render(&[0.0; 30_000], &actions)[0]
                [25_000..],
        )
    };
    assert_eq!(
        (last_peak("Damper=100", 0), last_peak("Damper=100", 127)),
        (0.0, last_peak("Damper=0", 0))
    );
    assert!(last_peak("Damper=0", 0) > 0.02);
}
