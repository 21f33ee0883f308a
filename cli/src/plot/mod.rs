//! `tierce plot`, and the plot of `tierce correct`.

// The plots.
mod bell;
mod chorus;
mod colour_bar;
pub mod correction;
mod field;
mod slope;
mod spectrogram;

// What they are made with.
mod analyser;
mod heat_map;
mod level_chart;
mod page;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use tierce_plugin::Parameters;

use crate::plugin_options::PluginOptions;
use crate::{parse, plugins};

#[derive(clap::Args)]
#[command(mut_arg("plugin", |argument| argument.help(subject_help())))]
pub struct Arguments {
    #[command(flatten)]
    options: PluginOptions,
    /// The PNG file to write.
    #[arg(short, long, value_name = "FILE", value_parser = parse::png_path())]
    output: PathBuf,
    /// For field: the frequency of the wave, in hertz.
    #[arg(long, value_name = "HZ", default_value_t = 400, value_parser = parse::whole_hertz(20..=4000))]
    frequency: u32,
}

/// Here the argument that names a plugin may name a sound file instead.
fn subject_help() -> String {
    format!("{}; or a sound file", plugins::listed("or"))
}

pub fn run(Arguments { options, output, frequency }: &Arguments) -> Result<()> {
    options.protect_inputs(output)?;
    let path = Path::new(&options.plugin);
    match plugins::find_key(&options.plugin) {
        Ok(tierce_slope::Params::KEY) => slope::save(output, options),
        Ok(tierce_field::Params::KEY) => field::save(output, options, (*frequency).into()),
        Ok(tierce_bell::Params::KEY) => bell::save::<tierce_bell::Bell>(output, options),
        Ok(tierce_bell::ResonatorParams::KEY) => {
            bell::save::<tierce_bell::Resonator>(output, options)
        }
        Ok(tierce_chorus::Params::KEY) => chorus::save(output, options),
        Ok(key) => bail!("{key} has no plot of its own: render it, and plot the file"),
        Err(_) if path.extension().is_some() || path.is_file() => spectrogram::save(output, path),
        Err(unknown_plugin) => Err(unknown_plugin),
    }
}
