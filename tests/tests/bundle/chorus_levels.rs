//! Chorus beside its bypass: its loudness, and the bass that it keeps.

use tierce_tests::host::{Api, Plugin};
use tierce_tests::signal::{RATE_HZ, difference_db, energy, power_db, sine};
use tierce_tests::test_in_both_formats;

use crate::support::command::{folder_with_input, input_samples, printed, render, write_in};
use crate::support::state::{load_json, stored_state};

fn pink_noise() -> Vec<f32> {
    render(&folder_with_input(), "slope|--preset|Pink Noise|--seconds|4").remove(0)
}

fn gain_db(input: &[f32], output: &[Vec<f32>]) -> f64 {
    power_db(energy(&output.concat()) / (output.len() as f64 * energy(input)))
}

fn played(settings: &str, input: &[f32]) -> Vec<Vec<f32>> {
    Plugin::playing("chorus", settings, RATE_HZ).render(input, &[])
}

#[test]
fn pink_noise_keeps_its_level_at_any_mix_and_number_of_voices() {
    let pink = pink_noise();
    let mut errors_db = Vec::new();
    for delay in ["", "Delay=1;Depth=0.5", "Delay=30;Depth=5"] {
        for voices in [1, 2, 3, 6, 16] {
            for mix in [25, 50, 75, 100] {
                let settings = format!("Voices={voices};Mix={mix};{delay}");
                errors_db.push((gain_db(&pink, &played(&settings, &pink)), settings));
            }
        }
    }
    errors_db.retain(|(error_db, _)| error_db.abs() > 1.0);
    assert!(errors_db.is_empty(), "{errors_db:.1?}");

    let sides = played("", &pink);
    let mono =
        Vec::from_iter(sides[0].iter().zip(&sides[1]).map(|(left, right)| 0.5 * (left + right)));
    let mono_db = gain_db(&pink, &[mono]);
    println!("The default: {:.2} dB, and {mono_db:.2} dB in mono", gain_db(&pink, &sides));
    assert!(mono_db.abs() < 1.0);
}

#[test]
fn every_preset_is_as_loud_as_the_bypass() {
    let pink = pink_noise();
    let mut errors_db = Vec::new();
    for name in printed("presets|chorus").lines() {
        let mut plugin = Plugin::new("chorus", "");
        plugin.main.load_preset(name);
        // The slowest sweep takes ten seconds.
        let input = pink.repeat(5);
        errors_db.push((
            name.to_owned(),
            gain_db(&input, &plugin.activate(RATE_HZ).render(&input, &[])),
        ));
    }
    assert!(errors_db.iter().all(|(_, error_db)| error_db.abs() < 0.75), "{errors_db:.1?}");
}

fn what_was_stored_in_format_1_keeps_the_linear_mix_and_four_beats(api: Api) {
    let mut plugin = api.plugin("chorus", "");
    let shown = |plugin: &mut Plugin| {
        ["Mix Law", "Follow Metre", "Keep Bass"].map(|name| plugin.shown(name))
    };
    assert_eq!(shown(&mut plugin), ["Equal Loudness", "On", "Off"]);
    load_json(&mut plugin, &stored_state("chorus"));
    assert_eq!(shown(&mut plugin), ["Linear", "Off", "Off"]);
}

test_in_both_formats!(what_was_stored_in_format_1_keeps_the_linear_mix_and_four_beats);

#[test]
fn a_presets_format_decides_its_mix_law() {
    let folder = folder_with_input();
    for (header, law) in
        [("", "Linear"), ("format = 1", "Linear"), ("format = 2", "Equal Loudness")]
    {
        write_in(&folder, "own.toml", format!("{header}\n[set]\nVoices = 2"));
        let expected =
            render(&folder, &format!("chorus|in.wav|--set|Voices=2|--set|Mix Law={law}"));
        assert!(render(&folder, "chorus|in.wav|--preset|own.toml") == expected, "{header}");
    }
}

#[test]
fn the_kept_bass_passes_whole_with_no_hole_at_the_crossover() {
    for more in ["", "Mix=100;Voices=1", "Mix=80;Depth=0", "Delay=3;Feedback=70", "Through Zero=On"]
    {
        for keep_hz in [60.0, 130.8, 500.0] {
            let level_db = |hz: f64| {
                let tone = sine(96_000, hz / RATE_HZ);
                gain_db(&tone, &played(&format!("Keep Bass={keep_hz};{more}"), &tone))
            };
            let [below_db, at_db] = [0.25, 1.0].map(|ratio| level_db(ratio * keep_hz));
            assert!(
                below_db.abs() < 0.1 && at_db > -4.0,
                "{keep_hz} Hz, {more}: {below_db}, {at_db} dB"
            );
        }
    }
    let input = input_samples();
    assert!(played("Keep Bass=200;Mix=0", &input)[0] == input);
    assert!(difference_db(&played("Keep Bass=Off", &input), &played("", &input)) < -200.0);
}
