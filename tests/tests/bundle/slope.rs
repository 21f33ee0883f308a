//! Slope against the analog filter.

use tierce_tests::host::Plugin;
use tierce_tests::signal::{
    db, difference_db, impulse, log_spaced, noise, peak, spectrum, transform, windowed,
};

const RATES_HZ: [f64; 4] = [44_100.0, 48_000.0, 96_000.0, 192_000.0];

/// Pairs of a frequency from 20 Hz to 20 kHz and the level there, from an impulse response.
fn levels_db(settings: &str, rate_hz: f64) -> Vec<(f64, f64)> {
    let mut plugin = Plugin::new("slope", settings);
    assert_eq!(plugin.select_bus(1), [1, 1]);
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
                for (hz, level_db) in
                    levels_db(&format!("Order={order};Cutoff={cutoff_hz};Shape={shape}"), rate_hz)
                {
                    let expected_db = -0.5 * order * db(1.0 + (hz / cutoff_hz).powi(power));
                    let error_db = (level_db - expected_db).abs();
                    assert!(
                        expected_db < -70.0 || error_db < 0.02 * order.max(1.0),
                        "{shape} {order} {cutoff_hz} at {hz} of {rate_hz}: {error_db}"
                    );
                }
            }
        }
    }
}

#[test]
fn tilts_follow_their_line_and_level_off() {
    for rate_hz in RATES_HZ {
        for (order, cutoff_hz) in
            [(0.1, 1000.0), (0.5, 1000.0), (1.0, 12_000.0), (2.5, 50.0), (4.0, 3000.0)]
        {
            for (shape, sign) in [("Tilt Down", -1.0), ("Tilt Up", 1.0)] {
                for (hz, level_db) in
                    levels_db(&format!("Order={order};Cutoff={cutoff_hz};Shape={shape}"), rate_hz)
                {
                    let line_db = sign * order * db(hz / cutoff_hz);
                    let error_db = (level_db - line_db.min(24.0)).abs();
                    let allowed_db = if (21.0..27.0).contains(&line_db) { 0.8 } else { 0.1 };
                    assert!(
                        line_db < -70.0 || error_db < allowed_db,
                        "{shape} {order} {cutoff_hz} at {hz} of {rate_hz}: {error_db}"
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
            assert!(
                (level_db + 0.5 * db(hz)).abs() < 0.015,
                "{hz} Hz at {rate_hz}: {}",
                level_db + 0.5 * db(hz)
            );
        }
    }
}

#[test]
fn order_zero_passes_every_channel_of_a_wide_bus_unchanged() {
    let (mut plugin, input) = (Plugin::new("slope", "Order=0"), noise(10_000, 1));
    assert_eq!(plugin.select_bus(2), [24, 24]);
    let output = plugin.activate(44_100.0).render(&input, &[]);
    assert!(
        difference_db(&[input.clone(), input], &output[..2]) < -120.0
            && peak(&output[2..].concat()) == 0.0
    );
}

#[test]
fn jumping_between_extremes_every_few_samples_never_doubles_the_peak() {
    let mut plugin = Plugin::playing("slope", "", 44_100.0);
    let extremes = [("Order", "0"), ("Order", "4"), ("Cutoff", "1"), ("Cutoff", "20k")]
        .map(|(name, text)| plugin.typed(name, text));
    let actions: Vec<_> = (0..)
        .step_by(3)
        .zip(noise(20_000, 2))
        .map(|(frame, dice)| (frame, extremes[((dice + 0.5) * 3.99) as usize]))
        .collect();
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
        let channels = plugin.select_bus(bus)[1];
        let frames = if channels == 1 { 1 << 22 } else { 1 << 20 };
        let output = plugin.activate(rate_hz).render(&vec![0.0; frames], &[]);
        let mut powers = [0.0; 3];
        for channel in &output {
            for (bin, value) in spectrum(&windowed(channel), frames).iter().enumerate() {
                let hz = bin as f64 * rate_hz / frames as f64;
                let band = [20.0..20_000.0, 16.0..23_000.0]
                    .iter()
                    .position(|band| band.contains(&hz))
                    .unwrap_or(2);
                powers[band] += 2.0 * value.norm_sqr() / (frames as f64).powi(2) / channels as f64;
            }
        }
        let [inside_db, edges_db, outside_db] = powers.map(|power| 0.5 * db(power) + 26.0);
        assert!(
            inside_db.abs() < 0.1 && edges_db < 3.0 && outside_db < -25.0,
            "{settings}: {inside_db}, {edges_db}, {outside_db}"
        );
    }
}

#[test]
fn noise_fades_in_and_channels_and_seeds_are_unrelated_unless_linked() {
    let render = |settings: &str| {
        Plugin::playing("slope", &format!("Source=Noise;Order=0;{settings}"), 48_000.0)
            .render(&vec![0.0; 100_000], &[])
    };
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>();
    let (plain, seeded, linked) = (render(""), render("Seed=1"), render("Link Channels=On"));
    assert!(
        [&plain[1], &seeded[0], &seeded[1]]
            .iter()
            .all(|other| dot(&plain[0], other).abs() < 0.015 * dot(other, other))
    );
    assert!(linked[0] == linked[1] && peak(&plain[0][..48]) < 1e-3 && peak(&plain[0]) > 0.2);
}

#[test]
fn calibration_noise_has_its_level_and_lies_between_500_hz_and_2_khz() {
    const FRAMES: usize = 1 << 22;
    let mut plugin =
        Plugin::playing("slope", "Source=Noise;Shape=Tilt Down;Noise Band=Calibration", 48_000.0);
    let bins = spectrum(&plugin.render(&vec![0.0; FRAMES], &[])[0], FRAMES);
    let level_db = |low_hz: usize, high_hz: usize| {
        let band = &bins[low_hz * FRAMES / 48_000..high_hz * FRAMES / 48_000];
        0.5 * db(band.iter().map(|bin| 2.0 * bin.norm_sqr()).sum::<f64>() / (FRAMES as f64).powi(2))
    };
    assert!(
        (level_db(20, 20_000) + 20.0).abs() < 0.1
            && (level_db(500, 1000) - level_db(1000, 2000)).abs() < 0.15
    );
    assert!(level_db(0, 400) < -60.0 && level_db(2500, 24_000) < -60.0);
}
