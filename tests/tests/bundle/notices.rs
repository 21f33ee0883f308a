//! What a plugin tells its host, and when: latency, tail and bypass.
//!
//! The test host checks the thread and the moment of each call by itself.

use std::time::Duration;

use tierce_tests::host::{Action, Api, Plugin, vst3};
use tierce_tests::signal::{RATE_HZ, append, db, energy, excerpt, impulse, noise, peak, power_db};
use tierce_tests::{PLUGINS, test_in_both_formats};

use crate::support::actions::{NOTE, NOTE_KEY};
use crate::support::plugins::effects;
use crate::support::restart::{DRAG_STEP_FRAMES, play_until_restart};

/// Drags Field's `Radius` from 1.5 to 2.5 m in a second, and then lets the host restart it.
fn assert_a_drag_restarts_once(mut plugin: Plugin) {
    const STEPS_BEFORE: usize = 12;
    const DRAG_STEPS: usize = 60;
    let old_latency = plugin.latency();
    let mut heard = plugin.render(&noise(STEPS_BEFORE * DRAG_STEP_FRAMES, 99), &[]);
    for step in 1..=DRAG_STEPS {
        let radius_m = 1.5 + step as f64 / DRAG_STEPS as f64;
        let action = plugin.typed("Radius", &radius_m.to_string());
        append(&mut heard, plugin.render(&noise(DRAG_STEP_FRAMES, step as u64), &[(0, action)]));
        // So that engines are built during the drag, as they are in real time.
        std::thread::sleep(Duration::from_millis(5));
    }
    assert_eq!(plugin.log().restarts.get(), 0);
    assert_eq!(plugin.latency(), old_latency);

    // The sound has no gap.
    let level_db = |step: usize| {
        let frames = step * DRAG_STEP_FRAMES..(step + 1) * DRAG_STEP_FRAMES;
        power_db(energy(&excerpt(&heard, frames).concat()))
    };
    let before_db = level_db(STEPS_BEFORE - 1);
    for step in STEPS_BEFORE..STEPS_BEFORE + DRAG_STEPS {
        assert!((level_db(step) - before_db).abs() < 6.0, "step {step}: {} dB", level_db(step));
    }

    play_until_restart(&mut plugin);
    let mut plugin = plugin.activate(RATE_HZ);
    plugin.render(&noise(48_000, 1), &[]);
    assert_eq!(plugin.log().restarts.get(), 1);
    assert_eq!(plugin.log().latency_changes.get(), 1);
    assert_eq!(plugin.latency(), Plugin::playing("field", "Radius=2.5", RATE_HZ).latency());
    assert!(plugin.latency() > old_latency);
}

fn a_drag_of_radius_plays_on_and_restarts_the_host_once_when_it_ends(api: Api) {
    let plugin = api.playing("field", "Source 1 Y=6", RATE_HZ);
    plugin.log().latency_changes.take();
    assert_a_drag_restarts_once(plugin);
}

#[test]
fn a_vst3_host_that_has_no_timers_hears_of_a_latency_too() {
    let profile = vst3::HostProfile { has_run_loop: false, ..vst3::HostProfile::default() };
    let plugin = Plugin::of(vst3::Instance::new(&vst3::BUNDLE, "field", profile));
    assert_a_drag_restarts_once(plugin.with("Source 1 Y=6").activate(RATE_HZ));
}

fn activation_asks_for_no_restart(api: Api) {
    for key in PLUGINS {
        let mut plugin = api.plugin(key, "");
        let settings = if key == "field" { "Radius=3" } else { "" };
        assert!(plugin.load(&api.plugin(key, settings).save()));
        for rate_hz in [48_000.0, 96_000.0, 44_100.0] {
            plugin = plugin.activate(rate_hz);
            plugin.latency();
            plugin.render(&noise(rate_hz as usize / 2, 1), &[NOTE]);
        }
        assert_eq!(plugin.log().restarts.get(), 0, "{key}");
        assert_eq!(plugin.log().dirty_marks.get(), 0, "{key}");
    }
}

fn a_state_restarts_the_host_only_if_it_changes_the_latency(api: Api) {
    let mut plugin = api.playing("field", "", RATE_HZ);
    plugin.latency();
    for (settings, restarts) in [("Room=30", 0), ("Radius=3", 1)] {
        plugin.render(&noise(1000, 1), &[]);
        assert!(plugin.load(&api.plugin("field", settings).save()));
        plugin.render(&noise(24_000, 1), &[]);
        assert_eq!(plugin.log().restarts.take(), restarts, "{settings}");
        assert!(plugin.log().value_changes.take() > 0);
        assert!(plugin.log().dirty_marks.get() == 0);
    }
}

fn the_tail_holds_from_activation_on(api: Api) {
    let cases = [
        ("slope", "Cutoff=20;Order=2;Resonance=90"),
        ("chorus", "Delay=40;Feedback=80"),
        ("field", "Room=80;Source 1 Y=9"),
        ("resonator", "Decay=20;Tuned By=Pitch"),
        ("bell", "Model=Handbell;Damper=0"),
        ("bell", "Model=Church Bell;Damper=60"),
    ];
    for (key, settings) in cases {
        let mut plugin = api.playing(key, settings, RATE_HZ);
        let tail_frames = plugin.main.tail().unwrap();
        assert!(tail_frames > plugin.latency(), "{key}");
        let strike = [NOTE, (1, Action::note_off(NOTE_KEY))];
        let output = plugin.render(&impulse(tail_frames + 4800), &strike);
        let after = excerpt(&output, tail_frames..).concat();
        assert!(db(peak(&after) / peak(&output.concat())) < -80.0, "{key} {settings}");
    }
    assert_eq!(api.playing("slope", "Source=Noise", RATE_HZ).main.tail(), None);
}

fn the_tail_follows_the_parameters_and_a_clap_host_is_told(api: Api) {
    let mut plugin = api.playing("chorus", "", RATE_HZ);
    plugin.render(&noise(4800, 1), &[]);
    let short = plugin.main.tail();
    assert_eq!(plugin.log().tail_changes.get(), 0);
    let feedback = plugin.typed("Feedback", "90");
    plugin.render(&noise(4800, 1), &[(0, feedback)]);
    assert!(plugin.main.tail() > short);
    assert_eq!(plugin.main.tail(), api.playing("chorus", "Feedback=90", RATE_HZ).main.tail());
    assert!(plugin.log().tail_changes.get() > 0 || api == Api::Vst3);
}

fn bypass_is_saved_with_a_state_and_a_preset_leaves_it(api: Api) {
    for key in effects() {
        let mut plugin = api.playing(key, "", RATE_HZ);
        let input = noise(8000, 1);
        plugin.render(&input, &[]);
        assert!(plugin.load(&api.plugin(key, "Bypass=On;Gain=-9").save()));
        let preset = plugin.main.preset_names().remove(1);
        for has_preset in [false, true] {
            if has_preset {
                plugin.main.load_preset(&preset);
            }
            let output = plugin.render(&input, &[]);
            let latency = plugin.latency();
            assert!(output[0][6000..] == input[6000 - latency..8000 - latency], "{key}");
            assert_eq!(plugin.shown("Bypass"), "On");
        }
    }
}

test_in_both_formats!(
    a_drag_of_radius_plays_on_and_restarts_the_host_once_when_it_ends,
    activation_asks_for_no_restart,
    a_state_restarts_the_host_only_if_it_changes_the_latency,
    the_tail_holds_from_activation_on,
    the_tail_follows_the_parameters_and_a_clap_host_is_told,
    bypass_is_saved_with_a_state_and_a_preset_leaves_it,
);
