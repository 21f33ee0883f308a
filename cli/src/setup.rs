//! The arguments that choose a plugin and its settings.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use tierce_io::layout::Layout;
use tierce_io::preset;
use tierce_io::text::{find, same_name};
use tierce_plugin::{ParamStore, Parameters, PluginWrapper, PresetListItem, Processor};

use crate::stream::spare;
use crate::typed::hertz;

#[derive(clap::Args)]
pub struct Setup {
    /// slope, field, bell or chorus.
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
    /// For field: a SOFA file of head-related responses, for Output=Headphones.
    #[arg(long, visible_alias = "sofa", value_name = "FILE")]
    head: Option<PathBuf>,
    /// For field: a room's impulse response, in place of the built-in room.
    #[arg(long, value_name = "FILE")]
    reverb: Option<PathBuf>,
    /// For field: an equaliser from `tierce correct`, for every speaker whose layout names none.
    #[arg(long, value_name = "FILE")]
    correction: Option<PathBuf>,
    /// For bell: a bell's model, as `tierce fit` writes it.
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// For bell: a Scala scale (.scl), or its keyboard map (.kbm). Repeat it to give both.
    #[arg(long, value_name = "FILE")]
    tuning: Vec<PathBuf>,
    /// The sample rate in hertz, where no input file gives it. [default: 48000]
    #[arg(long, value_name = "HZ", value_parser = hertz(8000..=768_000))]
    pub rate: Option<u32>,
}

impl Setup {
    pub fn sample_rate_hz(&self) -> u32 {
        self.rate.unwrap_or(48_000)
    }

    /// The files to load, each with its kind.
    pub fn files(&self) -> impl Iterator<Item = (&'static str, &PathBuf)> {
        let files = [
            ("layout", self.layout.as_slice()),
            ("head", self.head.as_slice()),
            ("reverb", self.reverb.as_slice()),
            ("correction", self.correction.as_slice()),
            ("model", self.model.as_slice()),
            ("tuning", &self.tuning),
        ];
        files.into_iter().flat_map(|(kind, paths)| paths.iter().map(move |path| (kind, path)))
    }

    /// Refuses an `output` that would replace any file that these settings read.
    pub fn spare_inputs(&self, output: &Path) -> Result<()> {
        if let Some(name) = &self.preset {
            let own = preset::files(&preset::folder(&self.plugin.to_lowercase()));
            let named = Some(PathBuf::from(name)).filter(|path| path.is_file());
            own.iter().chain(&named).try_for_each(|path| spare(path, output))?;
        }
        self.files().try_for_each(|(kind, path)| spare_file(kind, path, output))
    }

    /// The plugin with these settings.
    pub fn plugin<P: Processor>(&self) -> Result<PluginWrapper<P>> {
        self.plugin_with(|_| Ok(()))
    }

    /// The same, with `more` done to it after the preset and before the other options.
    pub fn plugin_with<P: Processor>(
        &self,
        more: impl FnOnce(&ParamStore<P::Params>) -> Result<()>,
    ) -> Result<PluginWrapper<P>> {
        let shell = PluginWrapper::<P>::default();
        if let Some(name) = &self.preset {
            let (panel, file) = (shell.store(), Path::new(name));
            let mut presets = panel.presets(&preset::folder(P::Params::KEY));
            if file.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"))
                && file.is_file()
            {
                presets.insert(0, PresetListItem { name: name.clone(), ..panel.read_preset(file) });
            }
            let exact = presets.iter().find(|preset| preset.name == *name);
            let preset =
                exact.map_or_else(|| find("preset", name, &presets, |preset| &preset.name), Ok)?;
            let snapshot = preset.snapshot.as_ref().map_err(|error| anyhow!("{error}"))?;
            snapshot.restore(|control, value| control.set_as_host(value));
        }
        more(shell.store())?;
        self.files().try_for_each(|(kind, path)| load(shell.store(), kind, path))?;
        for setting in &self.set {
            let (name, text) = setting
                .split_once('=')
                .with_context(|| format!("--set \"{setting}\" needs the form NAME=VALUE"))?;
            set(shell.store(), name, text)?;
        }
        Ok(shell)
    }
}

/// Only tries the settings.
impl crate::Job for &Setup {
    type Output = Result<()>;

    fn run<P: Processor>(self) -> Result<()> {
        self.plugin::<P>().map(drop)
    }
}

/// Sets a parameter to a typed value.
pub fn set<P: Parameters>(panel: &ParamStore<P>, name: &str, text: &str) -> Result<()> {
    let control = panel.find_param(name.trim())?;
    control.set_as_host(control.parse(text)?);
    Ok(())
}

/// Loads a file as the editor does, and tells the user how it was read.
pub fn load<P: Parameters>(panel: &ParamStore<P>, kind: &str, path: &Path) -> Result<()> {
    let known = P::FILES.iter().find(|known| same_name(known.name, kind));
    let known = known.with_context(|| format!("{} takes no {kind}", P::KEY))?;
    let loaded = (known.load)(&panel.own, path, &Default::default())?;
    loaded.notes.iter().for_each(|note| eprintln!("tierce: {}: {note}", path.display()));
    loaded.selects.iter().for_each(|(control, value)| control.set_as_host(*value));
    Ok(())
}

/// Refuses an `output` that would replace a file of some `kind`, or one that it names.
pub fn spare_file(kind: &str, path: &Path, output: &Path) -> Result<()> {
    // A pipe can be read only once.
    if kind == "layout" && path.is_file() {
        let layout = Layout::read(path)?;
        layout.corrections().values().try_for_each(|name| spare(Path::new(name), output))?;
    }
    spare(path, output)
}

/// Refuses a started plugin that would not play as it is set.
pub fn check<P: Parameters>(panel: &ParamStore<P>) -> Result<()> {
    let faults = panel.own.faults();
    ensure!(faults.is_empty(), "{}", faults.join(" "));
    Ok(())
}
