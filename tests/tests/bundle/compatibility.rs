//! What users have saved stays good. A fixture may gain lines, but none may change.

use std::fmt::Write;

use nice_plug::prelude::Params;
use tierce_plugin::{Param, ParamStore, Parameters, Processor};
use tierce_suite::{Job, run_on};
use tierce_tests::host::{Action, Api, ChannelCounts, Plugin};
use tierce_tests::signal::{RATE_HZ, db, difference_db, excerpt, peak, transform, windowed};
use tierce_tests::wav::write_wav;
use tierce_tests::{PLUGINS, built, fixture};

use crate::support::command::{folder_with_input, input_samples, printed, render};
use crate::support::state::{load_json, state_json, state_text, stored_state};

fn read(name: &str) -> String {
    std::fs::read_to_string(fixture(name)).unwrap()
}

/// A parameter's choices, its range, or five points of its curve.
fn values_of(param: &Param) -> String {
    match param.options() {
        [] if param.is_continuous() => {
            let points = [0.0, 0.25, 0.5, 0.75, 1.0];
            points.map(|normalized| param.denormalize(normalized).to_string()).join(" ")
        }
        [] => param.range(),
        options => options.join(", "),
    }
}

/// Lists all that a host's project relies on in a plugin.
struct Listing;

impl Job for Listing {
    type Output = String;

    fn run<P: Processor>(self) -> String {
        let store = ParamStore::<P::Params>::default();
        let mut plugin = Plugin::new(P::Params::KEY, "");
        let class_id = P::VST3_CLASS_ID.escape_ascii();
        let mut text = format!("{}: CLAP {}, VST3 {class_id}\n", P::NAME, P::CLAP_ID);
        for bus in 0..plugin.buses() {
            let ChannelCounts { inputs, outputs } = plugin.select_bus(bus);
            writeln!(text, "bus {bus}: {inputs} in, {outputs} out").unwrap();
        }
        for (param, (id, ..)) in store.all_params().iter().zip(store.param_map()) {
            let name = param.name();
            let hosted = plugin.parameters.iter().find(|hosted| hosted.name == name).unwrap();
            let number = hosted.id;
            let values = values_of(param);
            let default = param.format(param.default_value());
            let role = if hosted.automatable { "" } else { " | set-up" };
            writeln!(text, "{id} | {number} | {name} | {values} | default {default}{role}")
                .unwrap();
        }
        text
    }
}

#[test]
fn ids_ranges_curves_choices_and_buses_are_as_listed() {
    let current = PLUGINS.map(|key| run_on(key, Listing).unwrap()).join("\n");
    let promised = read("listing.txt");
    let copy = built("").join("listing.txt");
    std::fs::write(&copy, &current).unwrap();
    let is_kept = |promise: &str| current.lines().any(|line| line == promise);
    let broken = Vec::from_iter(promised.lines().filter(|promise| !is_kept(promise)));
    assert!(broken.is_empty(), "saved projects rely on {broken:#?}");
    let is_complete = current.lines().eq(promised.lines());
    assert!(is_complete, "add the new lines of {} to the fixture", copy.display());
}

#[test]
fn a_stored_state_is_kept_whole() {
    for key in PLUGINS {
        let mut plugin = Plugin::new(key, "");
        let old = stored_state(key);
        load_json(&mut plugin, &old);
        let new = state_json(&mut plugin);
        let old = serde_json::from_str::<serde_json::Value>(&old).unwrap();
        for section in ["params", "fields"] {
            let entries = old[section].as_object().unwrap();
            for (name, value) in entries.iter().filter(|(name, _)| *name != "format") {
                assert_eq!(&new[section][name], value, "{key} {name}");
            }
        }
    }
    let mut plugin = Plugin::new("field", "");
    load_json(&mut plugin, &stored_state("field"));
    assert!(state_text(&mut plugin, "osc").lines().eq(read("osc.toml").lines()));
}

#[test]
fn what_format_1_lacks_opens_with_the_value_that_keeps_its_sound() {
    let old_values = [
        ("bell", "Controllers", "Off"),
        ("bell", "Program Change", "Off"),
        ("bell", "MTS-ESP", "Off"),
    ];
    for (api, (key, name, old)) in
        Api::ALL.into_iter().flat_map(|api| old_values.map(|value| (api, value)))
    {
        let mut plugin = api.plugin(key, "");
        let new_state = plugin.save();
        assert_ne!(plugin.shown(name), old);
        load_json(&mut plugin, &stored_state(key));
        assert_eq!(plugin.shown(name), old, "{name}");
        let resaved = plugin.save();
        assert!(plugin.load(&new_state) && plugin.shown(name) != old, "{name}");
        assert!(plugin.load(&resaved) && plugin.shown(name) == old, "{name}");
    }
}

#[test]
fn a_stored_state_means_what_the_stored_preset_and_files_say() {
    let folder = folder_with_input();
    let mut input = input_samples();
    write_wav(&folder.path().join("in.wav"), 48_000, &[input.clone(), input.clone()]);
    input.resize(20_000, 0.0);
    let path = |name: &str| fixture(name).display().to_string();
    for key in PLUGINS {
        let mut plugin = Plugin::new(key, "");
        let preset = format!("{key}.preset.toml");
        load_json(&mut plugin, &stored_state(key));
        // Without their quotes, the lines of the preset's `[set]` table can be typed in.
        let text = read(&preset).replace('"', "");
        let from_table = text.lines().skip_while(|line| *line != "[set]");
        let settings = Vec::from_iter(from_table.take_while(|line| !line.is_empty()));
        let mut typed = Plugin::new(key, &settings.join(";"));
        for (name, _) in settings.iter().filter_map(|line| line.split_once(" = ")) {
            assert_eq!(plugin.shown(name), typed.shown(name), "{key} {name}");
        }
        let source = match key {
            "bell" => {
                format!("--note|60|--tuning|{}|--tuning|{}", path("tuning.scl"), path("tuning.kbm"))
            }
            "resonator" => "in.wav|--note|60".to_owned(),
            "field" => format!("in.wav|--layout|{}|--set|Listener X=2.5", path("layout-sfs.csv")),
            _ => "in.wav".to_owned(),
        };
        let written =
            render(&folder, &format!("{key}|{source}|--preset|{}|--seconds|0.2", path(&preset)));
        let mut plugin = plugin.activate(RATE_HZ);
        // The command line plays a note with a velocity of 102.
        let played = plugin.render(&input, &[(0, Action::note_on(60, 102))]);
        let start = plugin.latency();
        let played = excerpt(&played[..written.len()], start..start + 9600);
        assert!(difference_db(&played, &written) < -90.0, "{key}");
    }
}

#[test]
fn stored_layouts_give_their_speakers() {
    // Each file, and the starts of rows that `tierce layout` must print, with spaces between.
    let layouts = [
        (
            "layout.csv",
            "1,-1.5,2,0,-1,speaker,-1.5,0.25,1.5,\" 4,1.5,2,0,-1,speaker,0,0,1.5, 5,0,-2,0,1,subwoofer,3,",
        ),
        (
            "layout.asd",
            "1,-1.5,2,0,-1, 2,0,2,0,-1, 4,1.5,2,0,-1,speaker,-20,2, 5,0,-2,0,1,sub 6,0,2,0,-1,sub",
        ),
        ("layout.json", "1,0,2,0,-1,speaker,0, 2,-2.5,0,1,0,speaker,-20,"),
        ("layout-sfs.csv", "1,-1.5,2,0,-1,speaker,0,0,1.25 2,0,2,0,-1,speaker,0,0,1.5 3,1.5,2,"),
    ];
    for (name, rows) in layouts {
        let table = printed(&format!("layout|{}", fixture(name).display()));
        assert!(rows.split(' ').all(|row| table.contains(&format!("\n{row}"))), "{name}: {table}");
    }
}

#[test]
fn a_stored_correction_has_its_response() {
    let folder = folder_with_input();
    let play =
        |option: &str| render(&folder, &format!("field|in.wav|--seconds|0.5{option}")).remove(0);
    let plain = play("");
    let corrected = play(&format!("|--correction|{}", fixture("correction.toml").display()));
    // (0.75 − 0.25 D)/(1 + 0.25 D), where D is −j at the pivot, and nearly 1 far below it.
    for (hz, gain) in [(500.0, (0.625_f64 / 1.0625).sqrt()), (10.0, 0.4)] {
        let ratio = transform(&corrected, hz / RATE_HZ) / transform(&plain, hz / RATE_HZ);
        assert!(db(ratio.norm() / gain).abs() < 0.1, "{hz} Hz");
    }
}

#[test]
fn a_stored_model_and_tuning_give_their_pitches() {
    let folder = folder_with_input();
    let [model, scale, map] =
        ["model.toml", "tuning.scl", "tuning.kbm"].map(|name| fixture(name).display().to_string());
    let play = |key: u8| {
        let arguments = format!(
            "bell|--model|{model}|--tuning|{scale}|--tuning|{map}|--note|{key}|--seconds|1"
        );
        windowed(&render(&folder, &arguments)[0])
    };
    // Key 63 is a fifth above 300.5 Hz, and the second mode is 2.5 times the prime.
    let bell = play(63);
    for hz in [450.75, 1126.875] {
        let level = |offset_hz: f64| transform(&bell, (hz + offset_hz) / RATE_HZ).norm();
        assert!(level(0.0) > level(-0.2).max(level(0.2)), "{hz}");
        assert!(level(0.0) > 100.0 * level(20.0), "{hz}");
    }
    assert_eq!(peak(&play(61)), 0.0);
}

#[test]
fn a_stored_instrument_gives_each_key_its_nearest_bell_without_the_muted_modes() {
    let folder = folder_with_input();
    let model = fixture("model-2.toml").display().to_string();
    // The low bell has a partial at 2.5 times its prime, and the high one at 3 times.
    for (key, prime_hz, heard, absent) in
        [("A3", 220.0, 2.5, [3.0, 4.0]), ("A5", 880.0, 3.0, [2.5, 4.0])]
    {
        let bell = windowed(
            &render(&folder, &format!("bell|--model|{model}|--note|{key}|--seconds|1"))[0],
        );
        let level = |ratio: f64| transform(&bell, ratio * prime_hz / RATE_HZ).norm();
        assert!(absent.iter().all(|&ratio| level(heard) > 1000.0 * level(ratio)), "{key}");
    }
}

#[test]
fn a_stored_scene_plays_its_sounds_in_their_time() {
    let folder = folder_with_input();
    for name in ["scene.toml", "layout.csv", "correction.toml"] {
        std::fs::copy(fixture(name), folder.path().join(name)).unwrap();
    }
    let sound = render(&folder, "field|--scene|scene.toml");
    let level = |from_s: f64, to_s: f64| {
        peak(&sound[1][(from_s * 44_100.0) as usize..(to_s * 44_100.0) as usize])
    };
    // The layout leaves channel 3 out, and the scene lasts 0.75 s at 44.1 kHz.
    assert!(sound.len() == 5);
    assert!(peak(&sound[2]) == 0.0);
    assert!(sound[0].len() >= 33_075);
    // Its bell sounds until 0.1 s, and its file from 0.25 to 0.5 s.
    assert!(level(0.0, 0.1) > 1e-3);
    assert!(level(0.3, 0.45) > 1e-2);
    assert!(level(0.2, 0.24).max(level(0.65, 0.75)) < 1e-4);
}

#[test]
fn a_stored_scene_flies_its_sound_through_its_points() {
    let folder = folder_with_input();
    std::fs::copy(fixture("scene-2.toml"), folder.path().join("scene.toml")).unwrap();
    let sound = render(&folder, "field|--scene|scene.toml");
    // Speakers 3 and 23 stand 30° to the left and to the right.
    let leaning =
        |frames: std::ops::Range<usize>| peak(&sound[2][frames.clone()]) / peak(&sound[22][frames]);
    assert!(leaning(500..1500) > 1.5, "it starts on the left");
    assert!(leaning(8500..9500) < 0.67, "it goes to the right");
}
