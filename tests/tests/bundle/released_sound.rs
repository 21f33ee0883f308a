//! What was made with release 3016965 keeps its sound.
//!
//! `fixtures/released-sound.txt` has a sketch of each sound as that release played it. To add a case,
//! build the release, and run this test with `TIERCE_RELEASE` set to its `target` folder.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clack_host::prelude::PluginEntry;
use tierce_tests::host::{Action, Api, Plugin, Transport, clap};
use tierce_tests::midi::{NOTE_OFF, NOTE_ON, PITCH_BEND};
use tierce_tests::signal::{RATE_HZ, Rng, db, noise};
use tierce_tests::wav::read_wav;
use tierce_tests::{built, command_for, fixture};

use crate::support::actions::sort_by_frame;
use crate::support::command::folder_with_stored_files;
use crate::support::process::succeed;
use crate::support::state::{load_json, stored_state};

/// The sketches come from kernels with fused multiply-add and glibc's sines. Others round otherwise.
const LIMIT_DB: f64 =
    if cfg!(all(target_arch = "x86_64", target_os = "linux")) { -120.0 } else { -80.0 };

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

/// With eight, the estimate of a difference is within 6 dB nineteen times in twenty.
const PROJECTIONS: usize = 8;

/// A sound's length, its norm, and its dot products with fixed random vectors of ±1.
///
/// For such a vector s and any difference d, the mean of (s·d)² is ‖d‖². So two sketches tell how
/// far apart their sounds are, over every sample of every channel.
struct Sketch {
    samples: usize,
    norm: f64,
    projections: [f64; PROJECTIONS],
}

impl Sketch {
    fn of(channels: &[Vec<f32>]) -> Self {
        let mut rng = Rng::new(0);
        let mut energy = 0.0;
        let mut projections = [0.0; PROJECTIONS];
        for &sample in channels.iter().flatten() {
            let sample = f64::from(sample);
            let signs = rng.below(1 << PROJECTIONS);
            energy += sample * sample;
            for (bit, projection) in projections.iter_mut().enumerate() {
                *projection += if signs >> bit & 1 == 0 { sample } else { -sample };
            }
        }
        Self { samples: channels.iter().map(Vec::len).sum(), norm: energy.sqrt(), projections }
    }

    fn to_text(&self) -> String {
        let projections = self.projections.map(|projection| format!("{projection:.8e}"));
        format!("{} {:.3e} {}", self.samples, self.norm, projections.join(" "))
    }

    fn parse(text: &str) -> Self {
        let numbers = Vec::from_iter(text.split(' ').map(|number| number.parse::<f64>().unwrap()));
        Self {
            samples: numbers[0] as usize,
            norm: numbers[1],
            projections: numbers[2..].try_into().unwrap(),
        }
    }

    /// How far `other` is from it, relative to its own level.
    fn difference_db(&self, other: &Self) -> f64 {
        if self.samples != other.samples {
            return f64::INFINITY;
        }
        let squares = self.projections.iter().zip(other.projections).map(|(a, b)| (a - b).powi(2));
        db((squares.sum::<f64>() / PROJECTIONS as f64).sqrt() / self.norm)
    }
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
    fn play(&self, case: &str) -> Vec<Vec<f32>> {
        let instance = |key| Plugin::of(clap::Instance::new(&self.bundle, key));
        match Vec::from_iter(case.split('|'))[..] {
            ["state", key] => play_stored_state(instance(key), key),
            ["seed", key, seed] => perform(instance(key), key, seed.parse().unwrap()),
            ref arguments => {
                let mut command = command_for(&self.program);
                command.current_dir(&self.folder).env("XDG_DATA_HOME", self.folder.path());
                succeed(command.args(arguments).args(["-o", "out.wav"]));
                read_wav(&self.folder.path().join("out.wav"))
            }
        }
    }
}

fn play_stored_state(mut plugin: Plugin, key: &str) -> Vec<Vec<f32>> {
    load_json(&mut plugin, &stored_state(key));
    plugin.activate(RATE_HZ).render(&noise(24_000, 1), &[(0, Action::note_on(60, 100))])
}

/// A project of the release: a random bus, rate and settings, and then automation and notes.
///
/// The fixture depends on the order of the random draws.
fn perform(mut plugin: Plugin, key: &str, seed: u64) -> Vec<Vec<f32>> {
    const FRAMES: usize = 30_000;
    let empty_state = format!(
        r#"{{"version":"0.1.0","params":{{}},"fields":{{"plugin":"{key}","format":"1"}}}}"#
    );
    load_json(&mut plugin, &empty_state);
    let mut rng = Rng::new(seed);
    let released = RELEASED.iter().find(|released| released.key == key).unwrap();
    plugin.select_bus(rng.below(released.buses) as u32);

    let mut parameters = plugin.parameters[..released.parameters].to_vec();
    // These could hide the sound.
    parameters.retain(|param| !["Bypass", "Gain", "First Speaker"].contains(&param.name.as_str()));
    let mut actions = vec![(0, Action::note_on(60, 100))];
    for parameter in parameters {
        // Small arrays are quick to play.
        let fraction = if parameter.name == "Speakers" { 0.05 } else { 1.0 };
        let max = fraction * parameter.max;
        if rng.below(2) == 0 {
            plugin.flush(Action::Set(parameter.id, rng.normalized() * max));
        }
        if parameter.automatable && rng.below(2) == 0 {
            let frame = FRAMES / 4 + rng.below(FRAMES / 2);
            actions.push((frame, Action::Set(parameter.id, rng.normalized() * max)));
        }
    }
    for _ in 0..12 {
        let status = *rng.pick(&[NOTE_ON, NOTE_ON, NOTE_OFF, PITCH_BEND]);
        let message = [status, 36 + 12 * rng.below(6) as u8, rng.below(128) as u8];
        actions.push((rng.below(FRAMES), Action::Midi(message)));
    }
    sort_by_frame(&mut actions);
    plugin.fed_inputs = usize::MAX;
    plugin.transport = Some(Transport { tempo_bpm: 97.0, beats: 3.0 });
    let rate_hz = *rng.pick(&[22_050.0, 44_100.0, 48_000.0, 96_000.0]);
    plugin.activate(rate_hz).render(&noise(FRAMES, seed), &actions)
}

/// Every factory preset of a release, its stored files, and the random performances.
fn cases(release: &Build) -> Vec<String> {
    let mut cases = Vec::from_iter(STORED_FILES.map(|case| format!("render|{case}|--seconds|1")));
    for Released { key, .. } in RELEASED {
        let source = if key == "bell" { "--note|A4" } else { "in.wav" };
        let mut list = command_for(&release.program);
        let presets =
            succeed(list.env("XDG_DATA_HOME", release.folder.path()).args(["presets", key]));
        for preset in presets.lines().chain([&*format!("{key}.preset.toml")]) {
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
        let sketch = Sketch::of(&release.play(&case));
        // A case that is silent guards nothing.
        if sketch.norm > 0.0 {
            writeln!(text, "{case}: {}", sketch.to_text()).unwrap();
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
        let (case, sketch) = line.split_once(": ").unwrap();
        let mut sounds = vec![build.play(case)];
        if let Some(key) = case.strip_prefix("state|") {
            sounds.push(play_stored_state(Api::Vst3.plugin(key, ""), key));
        }
        for sound in sounds {
            let difference_db = Sketch::parse(sketch).difference_db(&Sketch::of(&sound));
            if difference_db > LIMIT_DB || difference_db.is_nan() {
                changed.push(format!("{case}: {difference_db:.0} dB"));
            }
        }
    }
    assert!(changed.is_empty(), "{changed:#?}");
}

#[test]
fn a_sketch_measures_a_difference_in_one_sample() {
    let sound = [noise(10_000, 1), noise(10_000, 2)];
    let mut changed = sound.clone();
    changed[1][777] += 1e-4;
    let sketch = Sketch::parse(&Sketch::of(&sound).to_text());
    assert!(sketch.difference_db(&Sketch::of(&sound)) < -150.0);
    assert!((sketch.difference_db(&Sketch::of(&changed)) - db(1e-4 / sketch.norm)).abs() < 0.1);
}
