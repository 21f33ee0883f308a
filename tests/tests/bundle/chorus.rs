//! Chorus against the ideal moving delay.

use std::f64::consts::TAU;

use tierce_tests::host::Plugin;
use tierce_tests::signal::{db, difference_db, impulse, noise, sine, treble_peak};

#[test]
fn one_wet_voice_is_the_ideal_moving_delay() {
    for (hz, bound_db) in [(100.0, -100.0), (5000.0, -100.0), (16_000.0, -100.0), (20_000.0, -60.0)]
    {
        let mut plugin =
            Plugin::playing("chorus", "Voices=1;Mix=100;Delay=17.3;Depth=4.1;Rate=1.7", 48_000.0);
        let output = plugin.render(&sine(96_000, hz / 48_000.0), &[]);
        let ideal = [1.0, -1.0].map(|side| {
            let delayed_s =
                |time_s: f64| time_s - 0.0173 - side * 0.0041 * (TAU * 1.7 * time_s).sin();
            (2000..96_000)
                .map(|n| 0.5 * (TAU * hz * delayed_s(f64::from(n) / 48_000.0)).sin() as f32)
                .collect()
        });
        let error_db =
            difference_db(&ideal, &[output[0][2000..].to_vec(), output[1][2000..].to_vec()]);
        assert!(error_db < bound_db && plugin.latency() == 0, "{hz} Hz: {error_db} dB");
    }
}

#[test]
fn feedback_repeats_the_echo_at_its_gain() {
    let output =
        Plugin::playing("chorus", "Voices=1;Mix=100;Delay=10;Depth=0;Feedback=-50", 48_000.0)
            .render(&impulse(2000), &[]);
    let mut ideal = vec![0.0; 2000];
    (1..5).for_each(|echo| ideal[480 * echo] = (-0.5_f32).powi(echo as i32 - 1));
    assert!(difference_db(&[ideal], &output[..1]) < -120.0);
}

#[test]
fn mix_zero_is_the_input_on_both_sides_of_a_mono_to_stereo_bus() {
    let (mut plugin, input) = (Plugin::new("chorus", "Mix=0;Feedback=70"), noise(5000, 1));
    assert_eq!(plugin.select_bus(1), [1, 2]);
    assert!(plugin.activate(48_000.0).render(&input, &[]).iter().all(|channel| *channel == input));
}

#[test]
fn a_synced_sweep_follows_loops_and_tempo_changes_without_a_click() {
    let (mut plugin, mut played) =
        (Plugin::playing("chorus", "Voices=1;Mix=100;Sync=1/2", 48_000.0), Vec::new());
    for (tempo, beats) in [(90.0, 3.3), (90.0, 0.0), (140.0, 0.75)] {
        plugin.transport = Some((tempo, beats));
        let output = plugin.render(&sine(24_000, 200.0 / 48_000.0), &[]).remove(0);
        let delay_s =
            |time_s: f64| 0.012 + 0.002 * (TAU * (beats + time_s * tempo / 60.0) / 2.0).sin();
        let ideal = (12_000..24_000)
            .map(|n| f64::from(n) / 48_000.0)
            .map(|time_s| 0.5 * (TAU * 200.0 * (time_s - delay_s(time_s))).sin() as f32);
        // The phase may stray by 0.002 of a cycle before it is corrected: −30 dB here.
        assert!(
            difference_db(&[ideal.collect()], &[output[12_000..].to_vec()]) < -30.0,
            "{tempo} at {beats}"
        );
        played.extend(output);
    }
    assert!(db(treble_peak(&played[2000..]) / 0.5) < -70.0);
}

#[test]
fn every_interpolation_takes_over_at_the_same_delay_without_a_click() {
    let (mut plugin, tone) =
        (Plugin::playing("chorus", "Mix=100", 48_000.0), sine(24_000, 200.0 / 48_000.0));
    let (plain, id) = (plugin.render(&tone, &[]), plugin.id("Interpolation"));
    plugin.reset();
    let switched = plugin.render(
        &tone,
        &(1..10_u8)
            .map(|n| (2000 * usize::from(n), tierce_tests::host::Action::Set(id, n.into())))
            .collect::<Vec<_>>(),
    );
    let change_db = difference_db(&[plain[0][2000..].to_vec()], &[switched[0][2000..].to_vec()]);
    assert!((-100.0..-75.0).contains(&change_db), "{change_db} dB");
}
