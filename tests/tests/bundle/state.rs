//! Saved state.

use std::ops::Range;

use tierce_tests::host::{Action, Api, Plugin};
use tierce_tests::signal::{RATE_HZ, Rng, difference_db, excerpt, noise, peak};
use tierce_tests::{PLUGINS, test_in_both_formats};

use crate::support::actions::NOTE;
use crate::support::bounds::{ROUNDING_DB, RUNAWAY_PEAK};
use crate::support::plugins::is_its_own;
use crate::support::state::{load_json, stored_state, with_header};

/// An instance with every parameter somewhere else, but those that could silence it.
fn edited(api: Api, key: &str) -> Plugin {
    let mut plugin = api.plugin(key, "");
    let parameters = plugin.parameters.clone();
    for (parameter, draw) in parameters.iter().zip(noise(parameters.len(), 8)) {
        let name = parameter.name.as_str();
        let can_silence = ["Bypass", "First Speaker", "Speakers", "Radius"].contains(&name)
            || name.ends_with("Mute");
        if !can_silence && is_its_own(parameter) {
            // From 0.3 to 0.9.
            let normalized = 0.6 + 0.6 * f64::from(draw);
            plugin.flush(Action::Set(parameter.id, normalized * parameter.max));
        }
    }
    plugin
}

fn a_state_gives_a_new_instance_the_same_sound_and_the_same_bytes(api: Api) {
    for key in PLUGINS {
        let mut original = edited(api, key).activate(RATE_HZ);
        let mut copy = api.plugin(key, "");
        let input = noise(24_000, 1);
        let state = original.save();
        let sound = original.render(&input, &[NOTE]);
        assert!(copy.load(&state));
        assert!(copy.save() == state);
        assert!(copy.activate(RATE_HZ).render(&input, &[NOTE]) == sound, "{key}");
        let unedited = api.playing(key, "", RATE_HZ).render(&input, &[NOTE]);
        assert!(difference_db(&sound, &unedited) > -20.0, "{key}: the edits are not heard");
    }
}

/// An active instance with the state in the fixtures.
fn restored(api: Api, key: &str) -> Plugin {
    let mut plugin = api.plugin(key, "");
    load_json(&mut plugin, &stored_state(key));
    plugin.activate(RATE_HZ)
}

fn a_state_takes_effect_during_playback(api: Api) {
    let mut plugin = api.playing("slope", "", RATE_HZ);
    let input = noise(24_000, 1);
    plugin.render(&input, &[]);
    plugin.load(&api.plugin("slope", "Order=0").save());
    let output = plugin.render(&input, &[]);
    assert!(
        difference_db(&excerpt(&[input], 12_000..), &excerpt(&output[..1], 12_000..)) < ROUNDING_DB
    );
}

fn the_first_block_after_a_state_and_a_reset_is_that_of_a_new_instance(api: Api) {
    for key in PLUGINS {
        let mut plugin = api.playing(key, "", RATE_HZ);
        let input = noise(8000, 1);
        plugin.render(&input, &[NOTE]);
        // A state that is never played must not stand in the way of the next.
        assert!(plugin.load(&edited(api, key).save()));
        load_json(&mut plugin, &stored_state(key));
        plugin.reset();
        let expected = restored(api, key).render(&input, &[NOTE]);
        assert!(difference_db(&expected, &plugin.render(&input, &[NOTE])) < ROUNDING_DB, "{key}");
    }
}

fn a_note_right_after_a_state_has_its_model_and_tuning_while_the_old_bell_fades(api: Api) {
    let mut plugin = api.playing("bell", "", RATE_HZ);
    let silence = [0.0; 12_000];
    plugin.render(&silence, &[NOTE]);
    load_json(&mut plugin, &stored_state("bell"));
    let [expected, played] =
        [&mut restored(api, "bell"), &mut plugin].map(|plugin| plugin.render(&silence, &[NOTE]));
    let error_db = |frames: Range<usize>| {
        difference_db(&excerpt(&expected[..1], frames.clone()), &excerpt(&played[..1], frames))
    };
    assert!(error_db(0..100) > -40.0, "the old bell is cut off");
    assert!(error_db(4800..silence.len()) < ROUNDING_DB);
}

fn an_offline_render_waits_for_a_change_of_the_set_up(api: Api) {
    let mut plugin = api.plugin("field", "");
    let input = noise(4000, 1);
    plugin.main.set_offline(true);
    let mut plugin = plugin.activate(RATE_HZ);
    let mut expected = api.playing("field", "Speakers=12", RATE_HZ);
    let change = plugin.typed("Speakers", "12");
    assert!(plugin.render(&input, &[(0, change)]) == expected.render(&input, &[]));
}

fn a_truncated_or_foreign_state_changes_nothing(api: Api) {
    for (index, key) in PLUGINS.into_iter().enumerate() {
        let mut plugin = restored(api, key);
        let input = noise(4000, 1);
        let state = plugin.save();
        let foreign = api.plugin(PLUGINS[(index + 1) % PLUGINS.len()], "").save();
        let mut bad_states = vec![foreign, b"not a state".into()];
        let whole = api.plugin(key, "").save();
        for end in [0, 7, 8, whole.len() / 2, whole.len() - 1] {
            bad_states.push(whole[..end].to_vec());
        }
        // A header with an absurd length, before a scrap of JSON.
        for length in [0, 1 << 27, 1 << 40, u64::MAX] {
            bad_states.push([&api.state_header(length), &whole[8..99]].concat());
        }
        bad_states.push(with_header(api, &"[".repeat(100_000)));
        for bad_state in bad_states {
            assert!(!plugin.load(&bad_state), "{key}");
            assert!(plugin.save() == state, "{key}");
        }
        assert!(
            plugin.render(&input, &[NOTE]) == restored(api, key).render(&input, &[NOTE]),
            "{key}"
        );
    }
}

/// Replaces one to four of the digits in a state.
fn garble(text: &mut String, rng: &mut Rng) {
    const REPLACEMENTS: [&str; 12] =
        ["", "-", "0", "9", "99999", "e9", "e-9", "inf", "nan", ",", "\\n", "é"];
    /// The saved files come before the parameters, and half of the edits aim at them.
    const EARLY_DIGITS: usize = 200;
    for _ in 0..=rng.below(4) {
        let digits = text.match_indices(|letter: char| letter.is_ascii_digit());
        let offsets = Vec::from_iter(digits.map(|(offset, _)| offset));
        let candidates = *rng.pick(&[offsets.len().min(EARLY_DIGITS), offsets.len()]);
        let offset = offsets[rng.below(candidates)];
        text.replace_range(offset..=offset, rng.pick::<&str>(&REPLACEMENTS));
    }
}

fn no_edit_of_a_state_harms_the_sound_or_the_next_save(api: Api) {
    for key in PLUGINS {
        let mut plugin = restored(api, key);
        let mut rng = Rng::new(3);
        let mut accepted = 0;
        for trial in 0..100 {
            let mut text = stored_state(key);
            garble(&mut text, &mut rng);
            if plugin.load(&with_header(api, &text)) {
                accepted += 1;
            }
            let level = peak(&plugin.render(&noise(2000, 1), &[NOTE]).concat());
            assert!(level < RUNAWAY_PEAK, "{key} {trial}");
            let state = plugin.save();
            assert!(plugin.load(&state), "{key} {trial}");
            assert!(plugin.save() == state, "{key} {trial}");
        }
        assert!(accepted > 10, "{key}: too few edits get past the parser to test anything");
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
        let mut plugins = [0, 1].map(|_| api.playing("field", "", RATE_HZ));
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
