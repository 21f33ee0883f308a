//! What keyboards and sequencers send.

use tierce_tests::host::{Action, Api, vst3};
use tierce_tests::midi::{
    CHANNEL_PRESSURE, CONTROL_CHANGE, NOTE_ON, PITCH_BEND, PROGRAM_CHANGE, SUSTAIN_PEDAL,
};
use tierce_tests::signal::{RATE_HZ, db, difference_db, peak};
use tierce_tests::test_in_both_formats;

use super::measure::{amplitude, key_hz, strike};
use crate::support::command::{folder_with_input, render, write_in};

/// A bell whose prime is one steady tone.
const PURE: &str = "Model=Handbell;Beating=0;Width=0;Decay=400;Damper=100";
const FRAMES: usize = 24_000;

fn control(frame: usize, channel: u8, controller: u8, value: u8) -> (usize, Action) {
    (frame, Action::Midi([CONTROL_CHANGE | channel, controller, value]))
}

fn play(api: Api, settings: &str, actions: &[(usize, Action)]) -> Vec<Vec<f32>> {
    api.playing("bell", &format!("{PURE};{settings}"), RATE_HZ).render(&[0.0; FRAMES], actions)
}

/// The level of a pitch, in semitones from A4, over the second half.
fn level_at(channel: &[f32], semitones: f64) -> f64 {
    amplitude(&channel[FRAMES / 2..], 440.0 * (semitones / 12.0).exp2() / RATE_HZ)
}

fn assert_pitch(channel: &[f32], semitones: f64) {
    let level = level_at(channel, semitones);
    let beside = level_at(channel, semitones - 0.02).max(level_at(channel, semitones + 0.02));
    assert!(level > 0.01 && level > beside, "it is not {semitones} semitones from A4");
}

fn a_repeated_key_outlasts_the_late_end_of_the_note_before_it(api: Api) {
    let mut actions = vec![strike(69, 100), (4800, Action::note_on(69, 100))];
    let held = play(api, "", &actions);
    actions.push((5280, Action::note_off(69)));
    assert!(play(api, "", &actions) == held);
    actions.push((6000, Action::note_off(69)));
    assert_eq!(peak(&play(api, "", &actions)[0][20_000..]), 0.0);
}

fn sostenuto_holds_only_the_keys_that_were_down(api: Api) {
    let mut actions = vec![
        strike(69, 100),
        control(100, 0, 66, 127),
        (200, Action::note_on(72, 100)),
        (300, Action::note_off(69)),
        (300, Action::note_off(72)),
    ];
    let output = play(api, "", &actions);
    assert!(level_at(&output[0], 0.0) > 0.01 && level_at(&output[0], 3.0) < 1e-5);
    actions.push(control(400, 0, 66, 0));
    assert!(level_at(&play(api, "", &actions)[0], 0.0) < 1e-5);
}

fn half_a_pedal_damps_by_degrees(api: Api) {
    let level = |value: u8| {
        let actions =
            [control(0, 0, SUSTAIN_PEDAL, value), strike(69, 100), (100, Action::note_off(69))];
        level_at(&play(api, "Damper=40", &actions)[0], 0.0)
    };
    let levels = [0, 20, 30, 45, 60, 75, 90, 100, 127].map(level);
    assert!(levels.is_sorted_by(|a, b| a < b), "{levels:?}");
}

fn volume_expression_and_pan_act_by_channel_and_by_note(api: Api) {
    let plain = peak(&play(api, "", &[strike(69, 100)])[0]);
    // General MIDI's 40·log₁₀(value/127), and a pan at constant power.
    let half = (64.0_f64 / 127.0).powi(2);
    let cases = [
        (control(0, 0, 7, 64), [half; 2]),
        (control(0, 0, 11, 64), [half; 2]),
        (control(0, 1, 7, 0), [1.0; 2]),
        (control(0, 0, 10, 0), [2_f64.sqrt(), 0.0]),
        ((0, Action::Volume(69, 0.25)), [0.25; 2]),
        ((0, Action::Pan(69, 1.0)), [0.0, 2_f64.sqrt()]),
    ];
    for (action, gains) in cases {
        let output = play(api, "", &[strike(69, 100), action]);
        for (channel, gain) in output.iter().zip(gains) {
            assert!((peak(channel) / plain - gain).abs() < 1e-3, "{action:?}");
        }
        assert_eq!(peak(&play(api, "Controllers=Off", &[strike(69, 100), action])[1]), plain);
    }
}

fn the_wheel_and_pressure_bring_in_a_tremolo(api: Api) {
    for action in [control(0, 0, 1, 127), (0, Action::Midi([CHANNEL_PRESSURE, 127, 0]))] {
        let output = play(api, "Tremolo Rate=4", &[strike(69, 100), action]).remove(0);
        // At 4 Hz, a trough comes after 6000 frames and a crest after 12 000.
        assert!(db(peak(&output[11_900..12_100]) / peak(&output[5900..6100])) > 50.0);
    }
}

fn bend_ranges_keep_their_cents_reach_all_members_and_yield_to_the_controls(api: Api) {
    let range = |channel: u8, semitones: u8, cents: u8| {
        let values = [(101, 0), (100, 0), (6, semitones), (38, cents)];
        (0..)
            .zip(values)
            .map(move |(frame, (number, value))| control(frame, channel, number, value))
    };
    let bent_down = |channel: u8| {
        [
            (10, Action::Midi([NOTE_ON | channel, 69, 100])),
            (20, Action::Midi([PITCH_BEND | channel, 0, 0])),
        ]
    };
    let mut actions = Vec::from_iter(range(0, 2, 50).chain(bent_down(0)));
    assert_pitch(&play(api, "", &actions)[0], -2.5);
    actions.push((30, api.plugin("bell", "").typed("Bend Range", "7")));
    assert_pitch(&play(api, "", &actions)[0], -7.0);

    assert_pitch(
        &play(api, "MPE=On", &Vec::from_iter(range(3, 5, 0).chain(bent_down(6))))[0],
        -5.0,
    );
    assert_pitch(&play(api, "MPE=On;MPE Bend Range=3", &bent_down(6))[0], -3.0);
}

/// Key 69 goes to a quarter tone above key 71: at once, or from its next note on.
const RETUNE_NOW: [u8; 12] = [0xf0, 0x7f, 0x7f, 8, 2, 0, 1, 69, 71, 0x40, 0, 0xf7];
const RETUNE_LATER: [u8; 13] = [0xf0, 0x7e, 0x7f, 8, 7, 0, 0, 1, 69, 71, 0x40, 0, 0xf7];

fn a_tuning_message_retunes_a_key_and_outlasts_a_reset(api: Api) {
    assert_pitch(&play(api, "", &[strike(69, 100), (100, Action::SysEx(&RETUNE_NOW))])[0], 2.5);
    let mut plugin = api.playing("bell", PURE, RATE_HZ);
    assert_pitch(
        &plugin.render(&[0.0; FRAMES], &[strike(69, 100), (100, Action::SysEx(&RETUNE_LATER))])[0],
        0.0,
    );
    plugin.reset();
    assert_pitch(&plugin.render(&[0.0; FRAMES], &[strike(69, 100)])[0], 2.5);
}

#[test]
fn a_program_change_chooses_a_preset_on_its_own_sample() {
    const HANDBELL_CHOIR: u8 = 3;
    let actions =
        [(700, Action::Midi([PROGRAM_CHANGE, HANDBELL_CHOIR, 0])), (700, Action::note_on(69, 100))];
    let mut plugin = Api::Clap.playing("bell", "", RATE_HZ);
    let played = plugin.render(&[0.0; 4000], &actions);
    assert_eq!(plugin.shown("Model"), "Handbell");
    let mut chosen = Api::Clap.plugin("bell", "");
    chosen.main.load_preset("Handbell Choir");
    assert!(
        difference_db(&chosen.activate(RATE_HZ).render(&[0.0; 4000], &actions[1..]), &played)
            < -100.0
    );

    let mut deaf = Api::Clap.playing("bell", "Program Change=Off", RATE_HZ);
    deaf.render(&[0.0; 4000], &actions);
    assert_eq!(deaf.shown("Model"), "Belfort");

    // A VST3 host turns the message into a choice from the list of presets.
    let is_taken = |settings| {
        Api::Vst3.plugin("bell", settings).native::<vst3::Instance>().takes_program_changes()
    };
    assert!(is_taken("") && !is_taken("Program Change=Off"));
}

#[test]
fn a_midi_file_brings_its_tuning_and_if_asked_its_program() {
    let events =
        [&[0, 0xc0, 5, 0, 0xf0, 11][..], &RETUNE_NOW[1..], &[0, 0x90, 69, 100, 0, 0xff, 0x2f, 0]]
            .concat();
    let folder = folder_with_input();
    write_in(
        &folder,
        "song.mid",
        [b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0", &[events.len() as u8][..], &events].concat(),
    );
    let play =
        |options: &str| render(&folder, &format!("bell|--midi|song.mid|--seconds|0.5{options}"));
    assert!(amplitude(&play("")[0], key_hz(71) * (0.5_f64 / 12.0).exp2() / RATE_HZ) > 0.005);
    let [chosen, by_name] = ["|--set|Program Change=On", "|--preset|Meditation"].map(play);
    assert!(chosen != play(""));
    // Width glides to its new value.
    assert!(difference_db(&[by_name[0][5000..].to_vec()], &[chosen[0][5000..].to_vec()]) < -100.0);
}

test_in_both_formats!(
    a_repeated_key_outlasts_the_late_end_of_the_note_before_it,
    sostenuto_holds_only_the_keys_that_were_down,
    half_a_pedal_damps_by_degrees,
    volume_expression_and_pan_act_by_channel_and_by_note,
    the_wheel_and_pressure_bring_in_a_tremolo,
    bend_ranges_keep_their_cents_reach_all_members_and_yield_to_the_controls,
    a_tuning_message_retunes_a_key_and_outlasts_a_reset,
);
