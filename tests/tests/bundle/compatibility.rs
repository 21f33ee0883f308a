//! What users have saved stays good. A fixture may gain lines, but none may change.

use std::fmt::Write;

use nice_plug::prelude::Params;
use tierce_plugin::{ParamStore, Parameters, Processor};
use tierce_tests::host::{Action, Plugin};
use tierce_tests::signal::{db, difference_db, peak, transform, windowed};
use tierce_tests::{PLUGINS, built, fixture};

use crate::command_line::{folder_with_input, printed, render, write_wav};
use crate::state::{field, json, load_json, stored};

fn read(name: &str) -> String {
    std::fs::read_to_string(fixture(name)).unwrap()
}

/// All that a host's project relies on.
fn listing<P: Processor>() -> String {
    let (panel, mut plugin) = (ParamStore::<P::Params>::default(), Plugin::new(P::Params::KEY, ""));
    let mut text =
        format!("{}: CLAP {}, VST3 {}\n", P::NAME, P::CLAP_ID, P::VST3_CLASS_ID.escape_ascii());
    for bus in 0..plugin.buses() {
        let [inputs, outputs] = plugin.select_bus(bus);
        writeln!(text, "bus {bus}: {inputs} in, {outputs} out").unwrap();
    }
    for (control, (id, ..)) in panel.all_params().iter().zip(panel.param_map()) {
        let hosted = plugin.parameters.iter().find(|own| own.name == control.name()).unwrap();
        let values = match control.options() {
            [] if control.is_continuous() => {
                [0.0, 0.25, 0.5, 0.75, 1.0].map(|at| control.denormalize(at).to_string()).join(" ")
            }
            [] => control.range(),
            options => options.join(", "),
        };
        let (number, name, default) =
            (hosted.id, &hosted.name, control.format(control.default_value()));
        let role = if hosted.automatable { "" } else { " | set-up" };
        writeln!(text, "{id} | {number} | {name} | {values} | default {default}{role}").unwrap();
    }
    text
}

#[test]
fn ids_ranges_curves_choices_and_buses_are_as_listed() {
    let listings = [
        listing::<tierce_field::Field>(),
        listing::<tierce_slope::Slope>(),
        listing::<tierce_bell::Bell>(),
        listing::<tierce_chorus::Chorus>(),
    ];
    let (now, promised, copy) =
        (listings.join("\n"), read("listing.txt"), built("").join("listing.txt"));
    std::fs::write(&copy, &now).unwrap();
    let broken =
        Vec::from_iter(promised.lines().filter(|line| !now.lines().any(|own| own == *line)));
    assert!(broken.is_empty(), "saved projects rely on {broken:#?}");
    assert!(
        now.lines().eq(promised.lines()),
        "add the new lines of {} to the fixture",
        copy.display()
    );
}

#[test]
fn a_stored_state_is_kept_whole() {
    for key in PLUGINS {
        let (mut plugin, old) = (Plugin::new(key, ""), stored(key));
        load_json(&mut plugin, &old);
        let (new, old) =
            (json(&mut plugin), serde_json::from_str::<serde_json::Value>(&old).unwrap());
        for part in ["params", "fields"] {
            for (name, value) in old[part].as_object().unwrap() {
                assert_eq!(&new[part][name], value, "{key} {name}");
            }
        }
    }
    let mut plugin = Plugin::new("field", "");
    load_json(&mut plugin, &stored("field"));
    assert!(field(&mut plugin, "osc").lines().eq(read("osc.toml").lines()));
}

#[test]
fn a_stored_state_means_what_the_stored_preset_and_files_say() {
    let (folder, mut input) = folder_with_input();
    write_wav(&folder.path().join("in.wav"), 48_000, &[input.clone(), input.clone()]);
    input.resize(20_000, 0.0);
    let path = |name: &str| fixture(name).display().to_string();
    for key in PLUGINS {
        let (mut plugin, preset) = (Plugin::new(key, ""), format!("{key}.preset.toml"));
        load_json(&mut plugin, &stored(key));
        let text = read(&preset).replace('"', "");
        let settings = Vec::from_iter(
            text.lines().skip_while(|line| *line != "[set]").take_while(|line| !line.is_empty()),
        );
        let mut typed = Plugin::new(key, &settings.join(";"));
        for (name, _) in settings.iter().filter_map(|line| line.split_once(" = ")) {
            assert_eq!(plugin.shown(name), typed.shown(name), "{key} {name}");
        }
        let source = match key {
            "bell" => {
                format!("--note|60|--tuning|{}|--tuning|{}", path("tuning.scl"), path("tuning.kbm"))
            }
            "field" => format!("in.wav|--layout|{}|--set|Listener X=2.5", path("layout-sfs.csv")),
            _ => "in.wav".to_owned(),
        };
        let written =
            render(&folder, &format!("{key}|{source}|--preset|{}|--seconds|0.2", path(&preset)));
        let mut plugin = plugin.activate(48_000.0);
        let (played, start) =
            (plugin.render(&input, &[(0, Action::Midi([0x90, 60, 102]))]), plugin.latency());
        let played =
            Vec::from_iter(played[..written.len()].iter().map(|own| own[start..][..9600].to_vec()));
        assert!(difference_db(&played, &written) < -90.0, "{key}");
    }
}

#[test]
fn stored_layouts_give_their_speakers() {
    let rows = [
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
    for (name, rows) in rows {
        let table = printed(&format!("layout|{}", fixture(name).display()));
        assert!(rows.split(' ').all(|row| table.contains(&format!("\n{row}"))), "{name}: {table}");
    }
}

#[test]
fn a_stored_correction_has_its_response() {
    let (folder, _) = folder_with_input();
    let [plain, corrected] =
        [String::new(), format!("|--correction|{}", fixture("correction.toml").display())].map(
            |option| render(&folder, &format!("field|in.wav|--seconds|0.5{option}")).remove(0),
        );
    // (0.75 − 0.25 D)/(1 + 0.25 D), where D is −j at the pivot, and nearly 1 far below it.
    for (hz, gain) in [(500.0, (0.625_f64 / 1.0625).sqrt()), (10.0, 0.4)] {
        let ratio = transform(&corrected, hz / 48_000.0) / transform(&plain, hz / 48_000.0);
        assert!(db(ratio.norm() / gain).abs() < 0.1, "{hz} Hz");
    }
}

#[test]
fn a_stored_model_and_tuning_give_their_pitches() {
    let (folder, _) = folder_with_input();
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
        let level = |offset_hz: f64| transform(&bell, (hz + offset_hz) / 48_000.0).norm();
        assert!(
            level(0.0) > level(-0.2).max(level(0.2)) && level(0.0) > 100.0 * level(20.0),
            "{hz}"
        );
    }
    assert_eq!(peak(&play(61)), 0.0);
}

#[test]
fn a_stored_scene_plays_its_sounds_in_their_time() {
    let (folder, _) = folder_with_input();
    for name in ["scene.toml", "layout.csv", "correction.toml"] {
        std::fs::copy(fixture(name), folder.path().join(name)).unwrap();
    }
    let sound = render(&folder, "field|--scene|scene.toml");
    let level = |from_s: f64, to_s: f64| {
        peak(&sound[1][(from_s * 44_100.0) as usize..(to_s * 44_100.0) as usize])
    };
    assert!(sound.len() == 5 && peak(&sound[2]) == 0.0 && sound[0].len() >= 33_075);
    assert!(level(0.0, 0.1) > 1e-3 && level(0.3, 0.45) > 1e-2);
    assert!(level(0.2, 0.24).max(level(0.65, 0.75)) < 1e-4);
}
