//! Slope against the analog filter. `docs/accuracy.md` lists the bounds.

use tierce_tests::host::{ChannelCounts, Plugin};
use tierce_tests::signal::{
    RATE_HZ, db, difference_db, impulse, log_spaced, noise, peak, power_db, spectrum, transform,
    windowed,
};

use crate::support::bounds::ROUNDING_DB;

const RATES_HZ: [f64; 4] = [44_100.0, 48_000.0, 96_000.0, 192_000.0];

/// The bounds on a response hold above this level.
const FLOOR_DB: f64 = -70.0;

/// Pairs of a frequency from 20 Hz to 20 kHz and the level there, from an impulse response.
fn levels_db(settings: &str, rate_hz: f64) -> Vec<(f64, f64)> {
    let mut plugin = Plugin::new("slope", settings);
    assert_eq!(plugin.select_bus(1), ChannelCounts::new(1, 1));
    let mut plugin = plugin.activate(rate_hz);
    assert_eq!(plugin.latency(), 0);
    let response = plugin.render(&impulse(4 * rate_hz as usize), &[]).remove(0);
    log_spaced(20.0, 20_000.0, 31)
        .map(|hz| (hz, db(transform(&response, hz / rate_hz).norm())))
        .collect()
}

#[test]
fn low_pass_and_high_pass_have_the_analog_magnitude() {
    for rate_hz in RATES_HZ {
        for (order, cutoff_hz) in [
            (0.07_f64, 20_000.0),
            (0.5, 1000.0),
            (0.83, 1.0),
            (1.0, 6000.0),
            (1.5, 30.0),
            (2.99, 15_000.0),
            (4.0, 2500.0),
        ] {
            for (shape, power) in [("Low-pass", 2), ("High-pass", -2)] {
                let settings = format!("Order={order};Cutoff={cutoff_hz};Shape={shape}");
                for (hz, level_db) in levels_db(&settings, rate_hz) {
                    // |H|² = (1 + (f/fc)^±2)^−α
                    let expected_db = -order * power_db(1.0 + (hz / cutoff_hz).powi(power));
                    let error_db = (level_db - expected_db).abs();
                    let allowed_db = 0.02 * order.max(1.0);
                    assert!(
                        expected_db < FLOOR_DB || error_db < allowed_db,
                        "{settings} at {hz} of {rate_hz}: {error_db}"
                    );
                }
            }
        }
    }
}

#[test]
fn tilts_follow_their_line_and_level_off() {
    const CEILING_DB: f64 = 24.0;
    for rate_hz in RATES_HZ {
        for (order, cutoff_hz) in
            [(0.1, 1000.0), (0.5, 1000.0), (1.0, 12_000.0), (2.5, 50.0), (4.0, 3000.0)]
        {
            for (shape, sign) in [("Tilt Down", -1.0), ("Tilt Up", 1.0)] {
                let settings = format!("Order={order};Cutoff={cutoff_hz};Shape={shape}");
                for (hz, level_db) in levels_db(&settings, rate_hz) {
                    let line_db = sign * order * db(hz / cutoff_hz);
                    let error_db = (level_db - line_db.min(CEILING_DB)).abs();
                    let is_in_corner = (CEILING_DB - 3.0..CEILING_DB + 3.0).contains(&line_db);
                    let allowed_db = if is_in_corner { 0.8 } else { 0.1 };
                    assert!(
                        line_db < FLOOR_DB || error_db < allowed_db,
                        "{settings} at {hz} of {rate_hz}: {error_db}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_pink_filter_is_within_0_015_db_of_one_over_f() {
    for rate_hz in RATES_HZ {
        for (hz, level_db) in levels_db("Order=0.5;Cutoff=1", rate_hz) {
            let error_db = level_db - power_db(1.0 / hz);
            assert!(error_db.abs() < 0.015, "{hz} Hz at {rate_hz}: {error_db}");
        }
    }
}

#[test]
fn order_zero_passes_every_channel_of_a_wide_bus_unchanged() {
    let mut plugin = Plugin::new("slope", "Order=0");
    let input = noise(10_000, 1);
    assert_eq!(plugin.select_bus(2), ChannelCounts::new(24, 24));
    let output = plugin.activate(44_100.0).render(&input, &[]);
    assert!(difference_db(&[input.clone(), input], &output[..2]) < ROUNDING_DB);
    assert!(peak(&output[2..].concat()) == 0.0);
}

#[test]
fn jumping_between_extremes_every_few_samples_never_doubles_the_peak() {
    let mut plugin = Plugin::playing("slope", "", 44_100.0);
    let extremes = [("Order", "0"), ("Order", "4"), ("Cutoff", "1"), ("Cutoff", "20k")]
        .map(|(name, text)| plugin.typed(name, text));
    let mut actions = Vec::new();
    for (step, draw) in noise(20_000, 2).into_iter().enumerate() {
        // The noise, within ±0.5, as an index below 4.
        let choice = ((draw + 0.5) * 3.99) as usize;
        actions.push((3 * step, extremes[choice]));
    }
    assert!(peak(&plugin.render(&noise(60_000, 3), &actions).concat()) < 1.0);
}

#[test]
fn noise_has_its_level_in_the_band_and_little_outside() {
    let cases = [
        ("Order=0", 96_000.0, 1),
        ("Order=0.5;Cutoff=1", 44_100.0, 1),
        ("Order=1;Cutoff=1", 22_050.0, 2),
        ("Order=4;Cutoff=1", 8000.0, 4),
        ("Order=4;Cutoff=20k;Shape=High-pass", 192_000.0, 1),
        ("Order=2;Shape=Tilt Up", 48_000.0, 1),
        ("Order=1.5;Cutoff=3k;Resonance=100", 48_000.0, 2),
    ];
    // Narrow noise needs many seconds, and many channels, before its measured level is sure.
    for (settings, rate_hz, bus) in cases {
        let mut plugin = Plugin::new("slope", &format!("Source=Noise;Noise Level=-26;{settings}"));
        let channels = plugin.select_bus(bus).outputs;
        let frames = if channels == 1 { 1 << 22 } else { 1 << 20 };
        let output = plugin.activate(rate_hz).render(&vec![0.0; frames], &[]);
        let mut inside = 0.0;
        let mut edges = 0.0;
        let mut outside = 0.0;
        for channel in &output {
            for (bin, value) in spectrum(&windowed(channel), frames).iter().enumerate() {
                let hz = bin as f64 * rate_hz / frames as f64;
                let power = 2.0 * value.norm_sqr() / (frames as f64).powi(2) / channels as f64;
                if (20.0..20_000.0).contains(&hz) {
                    inside += power;
                } else if (16.0..23_000.0).contains(&hz) {
                    edges += power;
                } else {
                    outside += power;
                }
            }
        }
        // Relative to the level that was set.
        let [inside_db, edges_db, outside_db] =
            [inside, edges, outside].map(|power| power_db(power) + 26.0);
        assert!(inside_db.abs() < 0.1, "{settings}: {inside_db}, {edges_db}, {outside_db}");
        assert!(edges_db < 3.0, "{settings}: {inside_db}, {edges_db}, {outside_db}");
        assert!(outside_db < -25.0, "{settings}: {inside_db}, {edges_db}, {outside_db}");
    }
}

#[test]
fn noise_fades_in_and_channels_and_seeds_are_unrelated_unless_linked() {
    let render = |settings: &str| {
        Plugin::playing("slope", &format!("Source=Noise;Order=0;{settings}"), RATE_HZ)
            .render(&vec![0.0; 100_000], &[])
    };
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>();
    let plain = render("");
    let seeded = render("Seed=1");
    let linked = render("Link Channels=On");
    // Unrelated noises of this length correlate by about 1/√100000 = 0.003.
    for other in [&plain[1], &seeded[0], &seeded[1]] {
        assert!(dot(&plain[0], other).abs() < 0.015 * dot(other, other));
    }
    assert!(linked[0] == linked[1]);
    assert!(peak(&plain[0][..48]) < 1e-3);
    assert!(peak(&plain[0]) > 0.2);
}

#[test]
fn calibration_noise_has_its_level_and_lies_between_500_hz_and_2_khz() {
    const FRAMES: usize = 1 << 22;
    let mut plugin =
        Plugin::playing("slope", "Source=Noise;Shape=Tilt Down;Noise Band=Calibration", RATE_HZ);
    let bins = spectrum(&plugin.render(&vec![0.0; FRAMES], &[])[0], FRAMES);
    let level_db = |low_hz: usize, high_hz: usize| {
        let band = &bins[low_hz * FRAMES / 48_000..high_hz * FRAMES / 48_000];
        power_db(band.iter().map(|bin| 2.0 * bin.norm_sqr()).sum::<f64>() / (FRAMES as f64).powi(2))
    };
    assert!((level_db(20, 20_000) + 20.0).abs() < 0.1);
    assert!((level_db(500, 1000) - level_db(1000, 2000)).abs() < 0.15);
    assert!(level_db(0, 400) < -60.0);
    assert!(level_db(2500, 24_000) < -60.0);
}
