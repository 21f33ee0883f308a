//! What was made with release 3016965 keeps its sound.
//!
//! `fixtures/released-sound.txt` has a sketch of each sound as that release played it. Field is held
//! to the release's latency and levels instead, for sources outside the array: inside, its level was
//! wrong. To add a case, build the release, and run this test with `TIERCE_RELEASE` set to its
//! `target` folder.

mod levels;
mod sketch;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clack_host::prelude::PluginEntry;
use tierce_tests::host::{Action, Api, Parameter, Plugin, Transport, clap};
use tierce_tests::midi::{NOTE_OFF, NOTE_ON, PITCH_BEND};
use tierce_tests::signal::{RATE_HZ, Rng, noise};
use tierce_tests::wav::read_wav;
use tierce_tests::{built, command_for, fixture};

use crate::support::actions::sort_by_frame;
use crate::support::command::folder_with_stored_files;
use crate::support::process::succeed;
use crate::support::state::{load_json, stored_state};
use levels::Levels;
use sketch::Sketch;

/// The sketches come from kernels with fused multiply-add and glibc's sines. Others round otherwise.
const LIMIT_DB: f64 =
    if cfg!(all(target_arch = "x86_64", target_os = "linux")) { -120.0 } else { -80.0 };

/// The release read its taps from a table that errs by −114 dB, which feedback raises.
const CHORUS_LIMIT_DB: f64 = LIMIT_DB.max(-105.0);

const FIELD_LIMIT_DB: f64 = 1.0;

/// Field's presets with a source inside the array.
const FOCUSED_PRESETS: [&str; 2] = ["Close Up", "At the Centre"];

/// How many parameters and CLAP buses a plugin had in the release. Later ones come after those.
struct Released {
    key: &'static str,
    parameters: usize,
    buses: usize,
}

/// It describes the release, so a new plugin is not added here.
const RELEASED: [Released; 4] = [
    Released { key: "field", parameters: 153, buses: 8 },
    Released { key: "slope", parameters: 12, buses: 5 },
    Released { key: "bell", parameters: 17, buses: 2 },
    Released { key: "chorus", parameters: 22, buses: 3 },
];

/// How many random performances each plugin gives.
const SEEDS: u64 = 24;

/// What a case gives. The command removes the latency.
struct Sound {
    channels: Vec<Vec<f32>>,
    latency_frames: usize,
}

impl Sound {
    fn played(mut plugin: Plugin, input: &[f32], actions: &[(usize, Action)]) -> Self {
        Self { channels: plugin.render(input, actions), latency_frames: plugin.latency() }
    }

    fn to_text(&self, case: &str) -> String {
        if is_fields(case) {
            Levels::of(&self.channels, self.latency_frames).to_text()
        } else {
            Sketch::of(&self.channels).to_text()
        }
    }

    /// By how many decibels it misses its limit against the release's `text`.
    fn excess_db(&self, case: &str, text: &str) -> f64 {
        if is_fields(case) {
            Levels::of(&self.channels, self.latency_frames).difference_db(text) - FIELD_LIMIT_DB
        } else {
            let is_chorus = case.split('|').nth(1) == Some("chorus");
            let limit_db = if is_chorus { CHORUS_LIMIT_DB } else { LIMIT_DB };
            Sketch::parse(text).difference_db(&Sketch::of(&self.channels)) - limit_db
        }
    }
}

fn is_fields(case: &str) -> bool {
    case.split('|').nth(1) == Some("field")
}

/// What plays the cases: this tree's build, or the release's.
struct Build {
    program: PathBuf,
    bundle: PluginEntry,
    /// It holds the input, and the files that the cases name.
    folder: tempfile::TempDir,
}

impl Build {
    fn new(target: &Path) -> Self {
        // SAFETY: the library is this project's own CLAP bundle.
        let bundle = unsafe { PluginEntry::load(target.join("bundled/Tierce.clap")) }.unwrap();
        let program = target.join(format!("release/tierce{}", std::env::consts::EXE_SUFFIX));
        Self { program, bundle, folder: folder_with_stored_files() }
    }

    /// A case is `state|KEY`, `seed|KEY|NUMBER`, or the arguments of the command.
    fn play(&self, case: &str) -> Sound {
        let instance = |key| Plugin::of(clap::Instance::new(&self.bundle, key));
        match Vec::from_iter(case.split('|'))[..] {
            ["state", key] => play_stored_state(instance(key), key),
            ["seed", key, seed] => perform(instance(key), key, seed.parse().unwrap()),
            ref arguments => {
                let mut command = command_for(&self.program);
                command.current_dir(&self.folder).env("XDG_DATA_HOME", self.folder.path());
                succeed(command.args(arguments).args(["-o", "out.wav"]));
                Sound { channels: read_wav(&self.folder.path().join("out.wav")), latency_frames: 0 }
            }
        }
    }
}

fn play_stored_state(mut plugin: Plugin, key: &str) -> Sound {
    load_json(&mut plugin, &stored_state(key));
    Sound::played(plugin.activate(RATE_HZ), &noise(24_000, 1), &[(0, Action::note_on(60, 100))])
}

/// A project of the release: a random bus, rate and settings, and then automation and notes.
///
/// The fixture depends on the order of the random draws.
fn perform(mut plugin: Plugin, key: &str, seed: u64) -> Sound {
    const FRAMES: usize = 30_000;
    const SETTLED_FRAME: usize = 45_000;
    const MESSAGES: usize = 12;
    let empty_state = format!(
        r#"{{"version":"0.1.0","params":{{}},"fields":{{"plugin":"{key}","format":"1"}}}}"#
    );
    load_json(&mut plugin, &empty_state);
    let mut rng = Rng::new(seed);
    let released = RELEASED.iter().find(|released| released.key == key).unwrap();
    plugin.select_bus(rng.below(released.buses) as u32);

    let mut parameters = plugin.parameters[..released.parameters].to_vec();
    // Three could hide the sound. With the fourth, the release's did not follow the song.
    parameters.retain(|param| {
        !["Bypass", "Gain", "First Speaker", "Sync"].contains(&param.name.as_str())
    });
    let mut actions = vec![(0, Action::note_on(60, 100))];
    for parameter in parameters {
        let value = |rng: &mut Rng| drawn_value(key, &parameter, rng.normalized());
        if rng.below(2) == 0 {
            plugin.flush(Action::Set(parameter.id, value(&mut rng)));
        }
        if parameter.automatable && rng.below(2) == 0 {
            let frame = FRAMES / 4 + rng.below(FRAMES / 2);
            actions.push((frame, Action::Set(parameter.id, value(&mut rng))));
        }
    }
    for _ in 0..MESSAGES {
        let status = *rng.pick(&[NOTE_ON, NOTE_ON, NOTE_OFF, PITCH_BEND]);
        let message = [status, 36 + 12 * rng.below(6) as u8, rng.below(128) as u8];
        // The release ended a key at its first note-off, however often it had been struck.
        let is_release = status == NOTE_OFF || (status == NOTE_ON && message[2] == 0);
        let copies = if is_release { 1 + MESSAGES } else { 1 };
        actions.extend(std::iter::repeat_n((rng.below(FRAMES), Action::Midi(message)), copies));
    }
    sort_by_frame(&mut actions);
    plugin.fed_inputs = usize::MAX;
    plugin.transport = Some(Transport::new(97.0, 3.0));
    let rate_hz = *rng.pick(&[22_050.0, 44_100.0, 48_000.0, 96_000.0]);
    if key != "field" {
        return Sound::played(plugin.activate(rate_hz), &noise(FRAMES, seed), &actions);
    }
    // Field's sources take longer over a change than in the release, so its levels are taken after.
    let input = noise(SETTLED_FRAME + FRAMES, seed);
    let mut sound = Sound::played(plugin.activate(rate_hz), &input, &actions);
    for channel in &mut sound.channels {
        channel.drain(..SETTLED_FRAME);
    }
    sound
}

/// The value at a random `fraction` of a parameter's range. Field's array is small, which is quick to
/// play, and its sources stay outside it.
fn drawn_value(key: &str, parameter: &Parameter, fraction: f64) -> f64 {
    let name = parameter.name.as_str();
    let is_coordinate = name.starts_with("Source") && name.ends_with(['X', 'Y']);
    let narrowed = match name {
        _ if key != "field" => fraction,
        // From 4 m on, to either side.
        _ if is_coordinate => 0.6 * fraction + 0.4 * fraction.round(),
        // A circle or a square.
        "Array" => 0.8 * fraction.round(),
        "Speakers" => 0.01 + 0.04 * fraction,
        "Radius" => 0.2 + 0.2 * fraction,
        "Stretch" => 0.3 + 0.15 * fraction,
        "Scale" => 0.5 + 0.5 * fraction,
        _ => fraction,
    };
    narrowed * parameter.max
}

/// Every factory preset of a release, its stored files, and the random performances.
fn cases(release: &Build) -> Vec<String> {
    let mut cases = Vec::from_iter(STORED_FILES.map(|case| format!("render|{case}|--seconds|1")));
    for Released { key, .. } in RELEASED {
        let source = if key == "bell" { "--note|A4" } else { "in.wav" };
        let mut list = command_for(&release.program);
        let presets =
            succeed(list.env("XDG_DATA_HOME", release.folder.path()).args(["presets", key]));
        // Chorus's have been matched to its bypass. What users saved from them is covered by the rest.
        let kept =
            presets.lines().filter(|preset| key != "chorus" && !FOCUSED_PRESETS.contains(preset));
        for preset in kept.chain([&*format!("{key}.preset.toml")]) {
            cases.push(format!("render|{key}|{source}|--preset|{preset}|--seconds|1"));
        }
        cases.push(format!("state|{key}"));
        cases.extend((0..SEEDS).map(|seed| format!("seed|{key}|{seed}")));
    }
    cases
}

const STORED_FILES: [&str; 10] = [
    "bell|--note|63|--model|model.toml|--tuning|tuning.scl|--tuning|tuning.kbm",
    "bell|--note|A4|--model|steel-bar.toml",
    "field|--scene|scene.toml",
    "field|--scene|shore.toml",
    "field|--scene|shore.toml|--set|Output=Headphones",
    "field|in.wav|--correction|correction.toml",
    "field|in.wav|--layout|layout.csv",
    "field|in.wav|--layout|layout.asd",
    "field|in.wav|--layout|layout.json",
    "field|in.wav|--layout|layout-sfs.csv",
];

fn sketches_of(release: &Build) -> String {
    let mut text = String::new();
    for case in cases(release) {
        let sound = release.play(&case);
        // A case that is silent guards nothing.
        if Sketch::of(&sound.channels).norm > 0.0 {
            writeln!(text, "{case}: {}", sound.to_text(&case)).unwrap();
        }
    }
    text
}

#[test]
fn presets_states_models_scenes_and_automation_sound_as_in_the_release() {
    let path = fixture("released-sound.txt");
    if let Some(target) = std::env::var_os("TIERCE_RELEASE") {
        std::fs::write(&path, sketches_of(&Build::new(Path::new(&target)))).unwrap();
    }
    let build = Build::new(&built(""));
    let mut changed = Vec::new();
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let (case, released) = line.split_once(": ").unwrap();
        let mut sounds = vec![build.play(case)];
        if let Some(key) = case.strip_prefix("state|") {
            sounds.push(play_stored_state(Api::Vst3.plugin(key, ""), key));
        }
        for sound in sounds {
            let excess_db = sound.excess_db(case, released);
            if excess_db > 0.0 || excess_db.is_nan() {
                let now = sound.to_text(case);
                changed.push(format!("{case}: {excess_db:.1} dB too far, at {now}"));
            }
        }
    }
    assert!(changed.is_empty(), "{changed:#?}");
}
