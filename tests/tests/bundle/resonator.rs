//! Resonator: its pitches, its level and its limits.

use tierce_tests::host::{Action, Api, Plugin};
use tierce_tests::midi::{CONTROL_CHANGE, SUSTAIN_PEDAL};
use tierce_tests::signal::{
    RATE_HZ, SINE_AMPLITUDE, db, energy, impulse, noise, peak, power_db, sine, transform,
    treble_peak, windowed,
};
use tierce_tests::{provided, test_in_both_formats};

use crate::support::bounds::CLICK_DB;
use crate::support::command::{folder_with_input, render, written};

const PURE: &str = "Model=Handbell;Beating=0;Decay=20;Damper=100";

fn held_notes_take_over_from_pitch_as_tuned_by_says(api: Api) {
    const PITCHES_HZ: [f64; 3] = [261.626, 440.0, 659.255];
    let chord = [(0, Action::note_on(69, 100)), (0, Action::note_on(76, 100))];
    let release = [(100, Action::note_off(69)), (100, Action::note_off(76))];
    let pedal = [(50, Action::Midi([CONTROL_CHANGE, SUSTAIN_PEDAL, 127]))];
    let cases = [
        ("", vec![], [true, false, false]),
        ("", chord.to_vec(), [false, true, true]),
        ("", [&chord[..], &release].concat(), [true, false, false]),
        ("", [&chord[..], &pedal, &release].concat(), [false, true, true]),
        ("Tuned By=Pitch", chord.to_vec(), [true, false, false]),
        ("Tuned By=Notes", vec![], [false; 3]),
    ];
    let input = [vec![0.0; 4800], impulse(24_000)].concat();
    for (settings, actions, expected) in cases {
        let mut plugin = api.playing("resonator", &format!("{PURE};Pitch=C4;{settings}"), RATE_HZ);
        let ring = windowed(&plugin.render(&input, &actions)[0][4800..]);
        let is_heard = PITCHES_HZ.map(|hz| transform(&ring, hz / RATE_HZ).norm() > 1.0);
        assert_eq!(is_heard, expected, "{settings} {actions:?}");
    }
}

fn no_mix_is_the_input(api: Api) {
    let input = noise(5000, 1);
    assert!(api.playing("resonator", "Mix=0", RATE_HZ).render(&input, &[])[0] == input);
}

test_in_both_formats!(held_notes_take_over_from_pitch_as_tuned_by_says, no_mix_is_the_input);

#[test]
fn a_tone_on_the_prime_of_any_bell_never_comes_out_twice_as_high() {
    let input = sine(5 * 48_000, 440.0 / RATE_HZ);
    for model in
        ["Belfort", "Singing Bowl", "Custom;Instrument=Vibraphone", "Custom;Instrument=Claves"]
    {
        for decay in [1, 100, 400] {
            let output =
                Plugin::playing("resonator", &format!("Model={model};Decay={decay}"), RATE_HZ)
                    .render(&input, &[]);
            assert!(peak(&output.concat()) <= 2.0 * SINE_AMPLITUDE, "{model}, {decay} %");
            let last_db = power_db(energy(&output[0][192_000..]) / energy(&input[192_000..]));
            assert!((-6.0..2.0).contains(&last_db), "{model}, {decay} %: {last_db} dB");
        }
    }
}

#[test]
fn noise_a_guitar_and_speech_keep_about_their_level() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    let folder = folder_with_input();
    let mut sounds =
        vec![("pink noise", render(&folder, "slope|--preset|Pink Noise|--seconds|5").remove(0))];
    for name in ["guit_em9.flac", "speech-5703-47212-0000.ogg"] {
        let path = data.join("audio").join(name);
        let mut sound =
            written(&folder, &format!("convert|{}|--rate|48000", path.display())).remove(0);
        sound.resize(5 * 48_000, 0.0);
        sounds.push((name, sound));
    }
    let mut errors_db = Vec::new();
    for (name, input) in sounds {
        for settings in [
            "",
            "Model=Church Bell;Pitch=C3",
            "Decay=2;Pitch=1k",
            "Model=Custom;Instrument=Hang;Pitch=D4",
            "Model=Custom;Instrument=Glasses",
        ] {
            let output = Plugin::playing("resonator", settings, RATE_HZ).render(&input, &[]);
            errors_db.push((
                name,
                settings,
                power_db(0.5 * energy(&output.concat()) / energy(&input)),
            ));
        }
    }
    println!("{errors_db:.1?}");
    assert!(errors_db.iter().all(|(.., error_db)| error_db.abs() < 3.0));
}

#[test]
fn a_wild_sample_is_no_more_than_a_loud_click() {
    let clean = noise(3 * 48_000, 4);
    let mut dirty = clean.clone();
    dirty[100] = 65_000.0;
    let [clean, dirty] = [clean, dirty]
        .map(|input| Plugin::playing("resonator", "", RATE_HZ).render(&input, &[]).remove(0));
    assert!(db(peak(&dirty) / peak(&clean)) < 3.0);
    assert!(power_db(energy(&dirty[48_000..]) / energy(&clean[48_000..])).abs() < 0.5);
}

#[test]
fn a_jump_of_the_pitch_through_a_tone_does_not_click() {
    let mut plugin = Plugin::playing("resonator", "Model=Church Bell;Pitch=100;Decay=10", RATE_HZ);
    let jumps = [(24_137, plugin.typed("Pitch", "400")), (33_000, plugin.typed("Pitch", "100"))];
    let output = plugin.render(&sine(48_000, 200.0 / RATE_HZ), &jumps).remove(0);
    let click_db = db(treble_peak(&output[20_000..]) / SINE_AMPLITUDE);
    assert!(click_db < CLICK_DB, "{click_db} dB");
}
