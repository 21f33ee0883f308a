//! Slope's LFO, its envelope, and each instance's own noise.

use std::f64::consts::TAU;

use tierce_tests::host::{Api, Plugin};
use tierce_tests::signal::{
    RATE_HZ, SINE_AMPLITUDE, db, difference_db, energy, noise, peak, power_db, sine, treble_peak,
};
use tierce_tests::test_in_both_formats;

use crate::support::bounds::{CLICK_DB, SAME_SOUND_DB};
use crate::support::command::{folder_with_input, render};
use crate::support::state::{load_json, state_json};

const TONE_HZ: f64 = 4000.0;

/// The analog low-pass's gain for the tone.
fn ideal_db(order: f64, cutoff_hz: f64) -> f64 {
    -order * power_db(1.0 + (TONE_HZ / cutoff_hz).powi(2))
}

/// The tone's level over the 2 ms around a frame.
fn level_db(channel: &[f32], frame: usize, amplitude: f64) -> f64 {
    power_db(energy(&channel[frame - 48..frame + 48]) / (48.0 * amplitude * amplitude))
}

#[test]
fn the_lfo_moves_cutoff_and_order_on_time_and_each_side_at_its_phase() {
    let settings =
        "Order=1;Cutoff=1k;LFO Rate=1;LFO to Cutoff=1.5 oct;LFO to Order=0.5;Stereo Phase=90";
    let output =
        Plugin::playing("slope", settings, RATE_HZ).render(&sine(60_000, TONE_HZ / RATE_HZ), &[]);
    for (channel, lead_cycles) in output.iter().zip([0.0, 0.25]) {
        for frame in (6000..59_000).step_by(1500) {
            let lfo = (TAU * (frame as f64 / RATE_HZ + lead_cycles)).sin();
            let expected_db = ideal_db(1.0 + 0.5 * lfo, 1000.0 * (1.5 * lfo).exp2());
            let error_db = level_db(channel, frame, SINE_AMPLITUDE) - expected_db;
            assert!(error_db.abs() < 0.15, "at {frame}: {error_db} dB");
        }
    }
}

#[test]
fn the_envelope_moves_them_with_the_level_above_its_threshold() {
    let settings = "Order=1;Cutoff=500;Threshold=-40;Envelope to Cutoff=2;Envelope to Order=1";
    for (peak_db, envelope) in [(-46.0, 0.0), (-28.0, 0.5), (-6.0, 1.0)] {
        let amplitude = 10_f64.powf(peak_db / 20.0);
        let scale = (amplitude / SINE_AMPLITUDE) as f32;
        let tone =
            Vec::from_iter(sine(24_000, TONE_HZ / RATE_HZ).iter().map(|sample| scale * sample));
        for (more, envelope) in [("", envelope), ("Envelope Low Cut=10k;Threshold=-15", 0.0_f64)] {
            let output =
                Plugin::playing("slope", &format!("{settings};{more}"), RATE_HZ).render(&tone, &[]);
            let expected_db = ideal_db(1.0 + envelope, 500.0 * (2.0 * envelope).exp2());
            let error_db = level_db(&output[0], 23_000, amplitude) - expected_db;
            assert!(error_db.abs() < 0.1, "{peak_db} dBFS {more}: {error_db} dB");
        }
    }
}

#[test]
fn the_deepest_and_fastest_modulation_neither_clicks_nor_grows() {
    for wave in ["Sine", "Triangle", "Random"] {
        for shape in ["Low-pass", "High-pass"] {
            let settings = format!(
                "Shape={shape};Order=2;LFO Shape={wave};LFO Rate=20;LFO to Cutoff=8;LFO to Order=-4;Envelope to Cutoff=-3;Attack=1"
            );
            let output = Plugin::playing("slope", &settings, RATE_HZ)
                .render(&sine(48_000, 200.0 / RATE_HZ), &[]);
            let click_db = db(treble_peak(&output[0][4800..]) / SINE_AMPLITUDE);
            assert!(
                click_db < CLICK_DB && peak(&output[0]) < 2.0 * SINE_AMPLITUDE,
                "{settings}: {click_db} dB"
            );
        }
    }
}

#[test]
fn modulation_and_bucket_brigades_do_not_depend_on_the_blocks_across_a_rest() {
    let input = [vec![0.0; 777], noise(5000, 1), vec![0.0; 70_001], noise(5000, 2)].concat();
    let cases = [
        ("slope", "Order=2;LFO to Cutoff=2;Envelope to Order=1;Release=900;Stereo Phase=60"),
        ("chorus", "Character=Bucket Brigade;Stages=256;Hiss=50;Delay=2;Depth=1.5;Feedback=60"),
    ];
    for (key, settings) in cases {
        let [short, long] = [37, 4096].map(|block_frames| {
            let mut plugin = Plugin::playing(key, settings, RATE_HZ);
            plugin.block_frames = block_frames;
            plugin.render(&input, &[])
        });
        let error_db = difference_db(&short, &long);
        assert!(error_db < SAME_SOUND_DB, "{key}: {error_db} dB");
    }
}

fn each_new_instance_has_its_own_noise_and_keeps_it(api: Api) {
    let played = |plugin: Plugin| plugin.activate(RATE_HZ).render(&[0.0; 24_000], &[]);
    let mut first = api.plugin("slope", "Source=Noise;Order=0");
    let mut state = state_json(&mut first);
    let restored = |state: &serde_json::Value| {
        let mut plugin = api.plugin("slope", "");
        load_json(&mut plugin, &state.to_string());
        played(plugin)
    };
    let own = played(first);
    let other = played(api.plugin("slope", "Source=Noise;Order=0"));
    let sum = Vec::from_iter(own[0].iter().zip(&other[0]).map(|(a, b)| a + b));
    assert!((power_db(energy(&sum) / energy(&own[0])) - 3.0).abs() < 0.3);
    assert!(restored(&state) == own);

    state["fields"].as_object_mut().unwrap().remove("noise_stream").unwrap();
    let by_command = render(&folder_with_input(), "slope|--preset|White Noise|--seconds|0.5");
    assert!(difference_db(&by_command, &restored(&state)) < SAME_SOUND_DB);
}

test_in_both_formats!(each_new_instance_has_its_own_noise_and_keeps_it);
