//! The arguments that choose a plugin and its settings.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use tierce_io::preset;
use tierce_io::text::find;
use tierce_plugin::{
    ParamStore, Parameters, PluginWrapper, PresetListItem, Processor, SongTime, Transport,
};
use tierce_suite::Job;

use crate::overwrite::{LAYOUT_KIND, protect_input, protect_plugin_file};
use crate::store::{load_file, set_typed};
use crate::{parse, plugins};

/// The sample rate where neither a file nor `--rate` gives one.
pub const DEFAULT_RATE_HZ: u32 = 48_000;

/// The IDs of the switches that are off unless they are set. With them, a render would depend on
/// what else is running, and a MIDI file's choice of piano would undo the options.
const OFF_IN_THE_COMMAND: [&str; 2] = ["mts_esp", "program_change"];

#[derive(clap::Args)]
pub struct PluginOptions {
    #[arg(help = plugins::listed("or"))]
    pub plugin: String,
    /// Starts from a preset: the factory's, your own, or a file.
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// Sets a parameter, after the preset. May be repeated.
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// For field: a speaker layout, as ASDF, IEM JSON, SFS CSV or a table.
    #[arg(long, value_name = "FILE")]
    layout: Option<PathBuf>,
    /// For field: a SOFA file of head-related responses, for headphones.
    #[arg(long, visible_alias = "sofa", value_name = "FILE")]
    head: Option<PathBuf>,
    /// For field: a room's impulse response, in place of the built-in room.
    #[arg(long, value_name = "FILE")]
    reverb: Option<PathBuf>,
    /// For field: an equaliser from `tierce correct`, for every speaker whose layout names none.
    #[arg(long, value_name = "FILE")]
    correction: Option<PathBuf>,
    /// For bell and resonator: a model as `tierce fit` writes it, or the name of an Instrument.
    #[arg(long, value_name = "FILE|NAME")]
    model: Option<PathBuf>,
    /// For bell and resonator: a Scala scale (.scl), or its keyboard map (.kbm). Repeat it to give both.
    #[arg(long, value_name = "FILE")]
    tuning: Vec<PathBuf>,
    /// The sample rate in hertz, where no input file gives it. [default: 48000]
    #[arg(long, value_name = "HZ", value_parser = parse::whole_hertz(8000..=768_000))]
    pub rate: Option<u32>,
    /// The tempo that a synced LFO follows, in quarter notes a minute.
    #[arg(long, value_name = "BPM", default_value = "120", value_parser = parse::tempo_bpm)]
    tempo: f64,
    /// The time signature, which sets the length of its bars.
    #[arg(long, visible_alias = "meter", value_name = "3/4", default_value = "4/4", value_parser = parse::metre)]
    metre: [i32; 2],
}

/// A file for a plugin to load.
pub struct PluginFile<'a> {
    /// The option that gave it, which is also the name of the plugin's `FileKind`.
    pub kind: &'static str,
    pub path: &'a Path,
}

impl PluginOptions {
    pub fn sample_rate_hz(&self) -> u32 {
        self.rate.unwrap_or(DEFAULT_RATE_HZ)
    }

    /// The files to load, in order.
    pub fn files(&self) -> Vec<PluginFile<'_>> {
        let paths_by_kind = [
            (LAYOUT_KIND, self.layout.as_slice()),
            ("head", self.head.as_slice()),
            ("reverb", self.reverb.as_slice()),
            ("correction", self.correction.as_slice()),
            ("model", self.model.as_slice()),
            ("tuning", self.tuning.as_slice()),
        ];
        let mut files = Vec::new();
        for (kind, paths) in paths_by_kind {
            files.extend(paths.iter().map(|path| PluginFile { kind, path }));
        }
        files
    }

    /// Fails if `output` would replace any file that these options read.
    pub fn protect_inputs(&self, output: &Path) -> Result<()> {
        if let Some(name) = &self.preset {
            // Finding a preset by its name reads all of the user's.
            let user_folder = preset::folder(&self.plugin.to_lowercase());
            for path in preset::files(&user_folder) {
                protect_input(&path, output)?;
            }
            if Path::new(name).is_file() {
                protect_input(Path::new(name), output)?;
            }
        }
        for file in self.files() {
            protect_plugin_file(file.kind, file.path, output)?;
        }
        Ok(())
    }

    /// Fails if the plugin does not take these settings. Nothing is played.
    pub fn validate(&self) -> Result<()> {
        plugins::run_on(&self.plugin, Validate { options: self })
    }

    /// The plugin with these settings, not yet started.
    pub fn instantiate<P: Processor>(&self) -> Result<PluginWrapper<P>> {
        self.instantiate_with(|_| Ok(()))
    }

    /// The same, with `after_preset` applied between the preset and the other options.
    pub fn instantiate_with<P: Processor>(
        &self,
        after_preset: impl FnOnce(&ParamStore<P::Params>) -> Result<()>,
    ) -> Result<PluginWrapper<P>> {
        let mut wrapper = PluginWrapper::<P>::default();
        let transport = Transport { tempo_bpm: self.tempo, beats: None };
        wrapper.set_song_time(SongTime::from(transport).with_metre(self.metre));
        let store = wrapper.store();
        for param in
            store.all_params().iter().filter(|param| OFF_IN_THE_COMMAND.contains(&param.id()))
        {
            param.set_as_host(0.0);
        }
        if let Some(name) = &self.preset {
            apply_preset(store, name)?;
        }
        after_preset(store)?;
        for file in self.files() {
            load_file(store, file.kind, file.path)?;
        }
        for setting in &self.set {
            let (name, value) = setting
                .split_once('=')
                .with_context(|| format!("--set \"{setting}\" needs the form NAME=VALUE"))?;
            set_typed(store, name, value)?;
        }
        Ok(wrapper)
    }
}

struct Validate<'a> {
    options: &'a PluginOptions,
}

impl Job for Validate<'_> {
    type Output = Result<()>;

    fn run<P: Processor>(self) -> Result<()> {
        self.options.instantiate::<P>()?;
        Ok(())
    }
}

/// Applies the preset whose `name` was typed: a file, else an exact name, else any spelling of one.
fn apply_preset<P: Parameters>(store: &ParamStore<P>, name: &str) -> Result<()> {
    let mut presets = store.presets(&preset::folder(P::KEY));
    let path = Path::new(name);
    let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    if is_toml && path.is_file() {
        presets.insert(0, PresetListItem { name: name.to_owned(), ..store.read_preset(path) });
    }
    let preset = match presets.iter().find(|preset| preset.name == name) {
        Some(exact_match) => exact_match,
        None => find("preset", name, &presets, |preset| &preset.name)?,
    };
    let snapshot = preset.snapshot.as_ref().map_err(|error| anyhow!("{error}"))?;
    snapshot.restore(|param, value| param.set_as_host(value));
    Ok(())
}
