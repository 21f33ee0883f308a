//! `tierce presets`.

use std::io::{Write, stdout};
use std::path::Path;

use anyhow::{Result, bail};
use tierce_plugin::{ParamStore, Parameters, Processor, SaveError};
use tierce_suite::Job;

use crate::plugin_options::PluginOptions;
use crate::plugins;

#[derive(clap::Args)]
#[command(mut_arg("rate", |argument| argument.hide(true)))]
pub struct Arguments {
    #[command(flatten)]
    options: PluginOptions,
    /// Saves the settings as a preset of your own, in place of listing.
    #[arg(long, value_name = "NAME")]
    save: Option<String>,
    /// Lets --save replace a preset of that name.
    #[arg(long, requires = "save")]
    replace: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    plugins::run_on(&arguments.options.plugin, arguments)
}

impl Job for &Arguments {
    type Output = Result<()>;

    fn run<P: Processor>(self) -> Result<()> {
        let wrapper = self.options.instantiate::<P>()?;
        let folder = tierce_io::preset::folder(P::Params::KEY);
        match &self.save {
            Some(name) => save(wrapper.store(), &folder, name, self),
            None => list(wrapper.store(), &folder),
        }
    }
}

fn list<P: Parameters>(store: &ParamStore<P>, folder: &Path) -> Result<()> {
    for preset in store.presets(folder) {
        match preset.snapshot {
            Ok(_) => writeln!(stdout(), "{}", preset.name.replace(char::is_control, " "))?,
            Err(error) => eprintln!("tierce: warning: {error}"),
        }
    }
    Ok(())
}

fn save<P: Parameters>(
    store: &ParamStore<P>,
    folder: &Path,
    name: &str,
    arguments: &Arguments,
) -> Result<()> {
    let path = match store.save_preset(folder, name, arguments.replace) {
        Ok(path) => path,
        Err(error @ SaveError::Exists(_)) => bail!("{error}; --replace overwrites it"),
        Err(error) => return Err(error.into()),
    };
    warn_of_unsaved(store, &arguments.options);
    writeln!(stdout(), "{}", path.display())?;
    Ok(())
}

/// Warns of each changed parameter and each loaded file that presets do not hold.
fn warn_of_unsaved<P: Parameters>(store: &ParamStore<P>, options: &PluginOptions) {
    let warn =
        |name: &str| eprintln!("tierce: warning: a preset holds no {name}, so that is not saved");
    for param in store.all_params() {
        if !param.is_in_presets() && param.value() != param.default_value() {
            warn(param.name());
        }
    }
    for file in options.files() {
        if !P::PRESET_DOCUMENTS.contains(&file.kind) {
            warn(file.kind);
        }
    }
}
