//! `tierce params` and `tierce presets`.

use std::io::{Write, stdout};

use anyhow::{Result, anyhow};
use tierce_plugin::{ParamStore, Parameters, Processor, SaveError};

use crate::Job;
use crate::setup::Setup;

pub struct Params;

#[derive(clap::Args)]
#[command(mut_arg("rate", |own| own.hide(true)))]
pub struct Presets {
    #[command(flatten)]
    pub setup: Setup,
    /// Saves the settings as a preset of your own, in place of listing.
    #[arg(long, value_name = "NAME")]
    save: Option<String>,
    /// Lets --save replace a preset of that name.
    #[arg(long, requires = "save")]
    replace: bool,
}

impl Job for Params {
    type Output = Result<()>;

    fn run<P: Processor>(self) -> Result<()> {
        for control in ParamStore::<P::Params>::default().all_params() {
            let default = control.format(control.default_value());
            writeln!(
                stdout(),
                "{:<16} {} (default {default})\n{:<16} {}",
                control.name(),
                control.range(),
                "",
                control.hint()
            )?;
        }
        Ok(())
    }
}

impl Job for &Presets {
    type Output = Result<()>;

    fn run<P: Processor>(self) -> Result<()> {
        let (shell, folder) =
            (self.setup.plugin::<P>()?, tierce_io::preset::folder(P::Params::KEY));
        if let Some(name) = &self.save {
            let path =
                shell.store().save_preset(&folder, name, self.replace).map_err(
                    |error| match error {
                        SaveError::Exists(_) => anyhow!("{error}; --replace overwrites it"),
                        _ => error.into(),
                    },
                )?;
            let controls = shell.store().all_params().iter();
            let changed =
                controls.filter(|own| !own.is_in_presets() && own.value() != own.default_value());
            let files = self.setup.files().map(|(kind, _)| kind);
            let files = files.filter(|kind| !P::Params::PRESET_DOCUMENTS.contains(kind));
            for name in changed.map(|own| own.name()).chain(files.map(|kind| kind as &str)) {
                eprintln!("tierce: warning: a preset holds no {name}, so that is not saved");
            }
            return Ok(writeln!(stdout(), "{}", path.display())?);
        }
        for preset in shell.store().presets(&folder) {
            match preset.snapshot {
                Ok(_) => writeln!(stdout(), "{}", preset.name.replace(char::is_control, " "))?,
                Err(error) => eprintln!("tierce: warning: {error}"),
            }
        }
        Ok(())
    }
}
