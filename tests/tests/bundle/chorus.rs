//! Chorus against the ideal moving delay.

use std::f64::consts::TAU;

use tierce_tests::host::{Action, ChannelCounts, Plugin, Transport};
use tierce_tests::signal::{
    RATE_HZ, SINE_AMPLITUDE, db, difference_db, excerpt, impulse, noise, sine, treble_peak,
};

use crate::support::bounds::{CLICK_DB, ROUNDING_DB};

#[test]
fn one_wet_voice_is_the_ideal_moving_delay() {
    for (hz, bound_db) in [(100.0, -100.0), (5000.0, -100.0), (16_000.0, -100.0), (20_000.0, -60.0)]
    {
        let mut plugin =
            Plugin::playing("chorus", "Voices=1;Mix=100;Delay=17.3;Depth=4.1;Rate=1.7", RATE_HZ);
        let output = plugin.render(&sine(96_000, hz / RATE_HZ), &[]);
        // The sides sweep in opposite directions. The first frames only fill the delay line.
        let ideal = [1.0, -1.0].map(|side| {
            let sample = |frame: u32| {
                let time_s = f64::from(frame) / RATE_HZ;
                let read_s = time_s - 0.0173 - side * 0.0041 * (TAU * 1.7 * time_s).sin();
                (SINE_AMPLITUDE * (TAU * hz * read_s).sin()) as f32
            };
            (2000..96_000).map(sample).collect()
        });
        let error_db = difference_db(&ideal, &excerpt(&output, 2000..));
        assert!(error_db < bound_db, "{hz} Hz: {error_db} dB");
        assert!(plugin.latency() == 0, "{hz} Hz: {error_db} dB");
    }
}

#[test]
fn feedback_repeats_the_echo_at_its_gain() {
    let output =
        Plugin::playing("chorus", "Voices=1;Mix=100;Delay=10;Depth=0;Feedback=-50", RATE_HZ)
            .render(&impulse(2000), &[]);
    let mut ideal = vec![0.0; 2000];
    for echo in 1..5 {
        ideal[480 * echo] = (-0.5_f32).powi(echo as i32 - 1);
    }
    assert!(difference_db(&[ideal], &output[..1]) < ROUNDING_DB);
}

#[test]
fn mix_zero_is_the_input_on_both_sides_of_a_mono_to_stereo_bus() {
    let mut plugin = Plugin::new("chorus", "Mix=0;Feedback=70");
    let input = noise(5000, 1);
    assert_eq!(plugin.select_bus(1), ChannelCounts::new(1, 2));
    assert!(plugin.activate(RATE_HZ).render(&input, &[]).iter().all(|channel| *channel == input));
}

#[test]
fn a_synced_sweep_follows_loops_and_tempo_changes_without_a_click() {
    let mut plugin = Plugin::playing("chorus", "Voices=1;Mix=100;Sync=1/2", RATE_HZ);
    let mut played = Vec::new();
    for (tempo_bpm, beats) in [(90.0, 3.3), (90.0, 0.0), (140.0, 0.75)] {
        plugin.transport = Some(Transport::new(tempo_bpm, beats));
        let output = plugin.render(&sine(24_000, 200.0 / RATE_HZ), &[]).remove(0);
        let sample = |frame: u32| {
            let time_s = f64::from(frame) / RATE_HZ;
            // The default delay and depth, with a cycle in two beats.
            let beat = beats + time_s * tempo_bpm / 60.0;
            let delay_s = 0.012 + 0.002 * (TAU * beat / 2.0).sin();
            (SINE_AMPLITUDE * (TAU * 200.0 * (time_s - delay_s)).sin()) as f32
        };
        let ideal = (12_000..24_000).map(sample).collect();
        // The phase may stray by 0.002 of a cycle before it is corrected: −30 dB here.
        let error_db = difference_db(&[ideal], &[output[12_000..].to_vec()]);
        assert!(error_db < -30.0, "{tempo_bpm} at {beats}");
        played.extend(output);
    }
    assert!(db(treble_peak(&played[2000..]) / SINE_AMPLITUDE) < CLICK_DB);
}

#[test]
fn every_interpolation_takes_over_at_the_same_delay_without_a_click() {
    let mut plugin = Plugin::playing("chorus", "Mix=100", RATE_HZ);
    let tone = sine(24_000, 200.0 / RATE_HZ);
    let plain = plugin.render(&tone, &[]);
    let id = plugin.id("Interpolation");
    plugin.reset();
    let switch = |choice: u8| (2000 * usize::from(choice), Action::Set(id, choice.into()));
    let switched = plugin.render(&tone, &Vec::from_iter((1..10).map(switch)));
    let change_db = difference_db(&excerpt(&plain[..1], 2000..), &excerpt(&switched[..1], 2000..));
    // The lower bound shows that the interpolators did change.
    assert!((-100.0..-75.0).contains(&change_db), "{change_db} dB");
}
