//! Saved state.

use tierce_tests::host::{Action, Api, Plugin};
use tierce_tests::signal::{Dice, difference_db, noise, peak};
use tierce_tests::{PLUGINS, fixture, test_in_both_formats};

use crate::audio_thread::NOTE;

/// A plugin's state, without its header.
pub fn json(plugin: &mut Plugin) -> serde_json::Value {
    let header_bytes = plugin.main.api().state_header(0).len();
    serde_json::from_slice(&plugin.save()[header_bytes..]).unwrap()
}

fn framed(api: Api, json: &str) -> Vec<u8> {
    [&api.state_header(json.len() as u64), json.as_bytes()].concat()
}

pub fn load_json(plugin: &mut Plugin, json: &str) {
    assert!(plugin.load(&framed(plugin.main.api(), json)));
}

/// One of the texts in the state.
pub fn field(plugin: &mut Plugin, key: &str) -> String {
    json(plugin)["fields"][key].as_str().unwrap().to_owned()
}

pub fn set_field(plugin: &mut Plugin, key: &str, text: &str) {
    let mut state = json(plugin);
    state["fields"][key] = text.into();
    load_json(plugin, &state.to_string());
}

/// An instance with every parameter somewhere else, but those that could silence it.
fn edited(api: Api, key: &str) -> Plugin {
    let mut plugin = api.plugin(key, "");
    for (parameter, dice) in
        plugin.parameters.clone().iter().zip(noise(200, 8)).filter(|(parameter, _)| {
            !["Bypass", "First Speaker", "Speakers", "Radius"].contains(&parameter.name.as_str())
                && !parameter.name.ends_with("Mute")
        })
    {
        plugin.flush(Action::Set(parameter.id, (0.6 + 0.6 * f64::from(dice)) * parameter.max));
    }
    plugin
}

fn a_state_gives_a_new_instance_the_same_sound_and_the_same_bytes(api: Api) {
    for key in PLUGINS {
        let (mut original, mut copy, input) =
            (edited(api, key).activate(48_000.0), api.plugin(key, ""), noise(24_000, 1));
        let (state, sound) = (original.save(), original.render(&input, &[NOTE]));
        assert!(copy.load(&state) && copy.save() == state);
        assert!(copy.activate(48_000.0).render(&input, &[NOTE]) == sound, "{key}");
        assert!(
            difference_db(&sound, &api.playing(key, "", 48_000.0).render(&input, &[NOTE])) > -20.0,
            "{key}"
        );
    }
}

/// The committed state of a plugin, which holds each of its documents.
pub fn stored(key: &str) -> String {
    std::fs::read_to_string(fixture(&format!("{key}.state.json"))).unwrap()
}

fn restored(api: Api, key: &str) -> Plugin {
    let mut plugin = api.plugin(key, "");
    load_json(&mut plugin, &stored(key));
    plugin.activate(48_000.0)
}

fn a_state_takes_effect_during_playback(api: Api) {
    let (mut plugin, input) = (api.playing("slope", "", 48_000.0), noise(24_000, 1));
    plugin.render(&input, &[]);
    plugin.load(&api.plugin("slope", "Order=0").save());
    assert!(
        difference_db(
            &[input[12_000..].to_vec()],
            &[plugin.render(&input, &[])[0][12_000..].to_vec()]
        ) < -120.0
    );
}

fn the_first_block_after_a_state_and_a_reset_is_that_of_a_new_instance(api: Api) {
    for key in PLUGINS {
        let (mut plugin, input) = (api.playing(key, "", 48_000.0), noise(8000, 1));
        plugin.render(&input, &[NOTE]);
        // A state that is never played must not stand in the way of the next.
        assert!(plugin.load(&edited(api, key).save()));
        load_json(&mut plugin, &stored(key));
        plugin.reset();
        let expected = restored(api, key).render(&input, &[NOTE]);
        assert!(difference_db(&expected, &plugin.render(&input, &[NOTE])) < -120.0, "{key}");
    }
}

fn a_note_right_after_a_state_has_its_model_and_tuning_while_the_old_bell_fades(api: Api) {
    let (mut plugin, silence) = (api.playing("bell", "", 48_000.0), [0.0; 12_000]);
    plugin.render(&silence, &[NOTE]);
    load_json(&mut plugin, &stored("bell"));
    let [expected, played] =
        [&mut restored(api, "bell"), &mut plugin].map(|plugin| plugin.render(&silence, &[NOTE]));
    assert!(difference_db(&[expected[0][..100].to_vec()], &[played[0][..100].to_vec()]) > -40.0);
    assert!(difference_db(&[expected[0][4800..].to_vec()], &[played[0][4800..].to_vec()]) < -120.0);
}

fn an_offline_render_waits_for_a_change_of_the_set_up(api: Api) {
    let (mut plugin, input) = (api.plugin("field", ""), noise(4000, 1));
    plugin.main.set_offline(true);
    let (mut plugin, mut expected) =
        (plugin.activate(48_000.0), api.playing("field", "Speakers=12", 48_000.0));
    let change = plugin.typed("Speakers", "12");
    assert!(plugin.render(&input, &[(0, change)]) == expected.render(&input, &[]));
}

fn a_truncated_or_foreign_state_changes_nothing(api: Api) {
    for (index, key) in PLUGINS.into_iter().enumerate() {
        let (mut plugin, input) = (restored(api, key), noise(4000, 1));
        let (state, other) = (plugin.save(), api.plugin(key, "").save());
        let mut bad = vec![api.plugin(PLUGINS[(index + 1) % 4], "").save(), b"not a state".into()];
        bad.extend([0, 7, 8, other.len() / 2, other.len() - 1].map(|end| other[..end].to_vec()));
        // A length that is absurd, with half of what it promises, or with nothing but nesting.
        bad.extend(
            [0, 1 << 27, 1 << 40, u64::MAX]
                .map(|length| [&api.state_header(length), &other[8..99]].concat()),
        );
        bad.push(framed(api, &"[".repeat(100_000)));
        for bad in bad {
            assert!(!plugin.load(&bad) && plugin.save() == state, "{key}");
        }
        assert!(
            plugin.render(&input, &[NOTE]) == restored(api, key).render(&input, &[NOTE]),
            "{key}"
        );
    }
}

fn no_edit_of_a_state_harms_the_sound_or_the_next_save(api: Api) {
    const PIECES: [&str; 12] =
        ["", "-", "0", "9", "99999", "e9", "e-9", "inf", "nan", ",", "\\n", "é"];
    for key in PLUGINS {
        let (mut plugin, mut dice, mut taken) = (restored(api, key), Dice::new(3), 0);
        for trial in 0..100 {
            let mut text = stored(key);
            for _ in 0..=dice.below(4) {
                let digits =
                    Vec::from_iter(text.match_indices(|c: char| c.is_ascii_digit()).map(|at| at.0));
                // The documents come first.
                let reach = *dice.pick(&[digits.len().min(200), digits.len()]);
                let place = digits[dice.below(reach)];
                text.replace_range(place..=place, dice.pick::<&str>(&PIECES));
            }
            taken += usize::from(plugin.load(&framed(api, &text)));
            let level = peak(&plugin.render(&noise(2000, 1), &[NOTE]).concat());
            let state = plugin.save();
            assert!(
                level < 1000.0 && plugin.load(&state) && plugin.save() == state,
                "{key} {trial}"
            );
        }
        assert!(taken > 10, "{key}");
    }
}

fn values_out_of_range_are_clamped_and_missing_ones_take_their_defaults(api: Api) {
    let json = r#"{"version":"9.0.0","params":{"order":{"f32":7.0},"shape":{"i32":99},"mix":{"bool":true},"new":{"f32":1.0}},"fields":{"plugin":"slope","format":"2"}}"#;
    let mut plugin = edited(api, "slope");
    load_json(&mut plugin, json);
    assert_eq!(
        ["Order", "Shape", "Mix", "Cutoff"].map(|name| plugin.shown(name)),
        ["4 (24.1 dB/oct)", "Tilt Up", "100 %", "1 kHz"]
    );
}

fn an_instance_can_go_while_its_next_engine_is_being_built(api: Api) {
    for round in 0..60 {
        let mut plugins = [0, 1].map(|_| api.playing("field", "", 48_000.0));
        for plugin in &mut plugins {
            let resize = plugin.typed("Speakers", &(30 + round).to_string());
            assert_eq!(plugin.render(&[0.0; 2], &[(1, resize)]).len(), 24);
        }
    }
}

test_in_both_formats!(
    a_state_gives_a_new_instance_the_same_sound_and_the_same_bytes,
    a_state_takes_effect_during_playback,
    the_first_block_after_a_state_and_a_reset_is_that_of_a_new_instance,
    a_note_right_after_a_state_has_its_model_and_tuning_while_the_old_bell_fades,
    an_offline_render_waits_for_a_change_of_the_set_up,
    a_truncated_or_foreign_state_changes_nothing,
    no_edit_of_a_state_harms_the_sound_or_the_next_save,
    values_out_of_range_are_clamped_and_missing_ones_take_their_defaults,
    an_instance_can_go_while_its_next_engine_is_being_built,
);
