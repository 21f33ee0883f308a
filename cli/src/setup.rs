//! The arguments that choose a plugin and its settings.

use anyhow::{Context, Result, ensure};
use tierce_io::text::{find, leading_number};
use tierce_plugin::{Parameters, Product, Shell};

#[derive(clap::Args)]
pub struct Setup {
    /// slope, field, bell or chorus.
    pub plugin: String,
    /// Starts from a preset.
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// Sets a parameter, after the preset. May be repeated.
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// For field: a speaker layout, as ASDF, IEM JSON, SFS CSV or a table.
    #[arg(long, value_name = "FILE")]
    layout: Option<std::path::PathBuf>,
    /// The sample rate in hertz, where no input file gives it. [default: 48000]
    #[arg(long, value_name = "HZ", value_parser = clap::value_parser!(u32).range(8000..=768_000))]
    pub rate: Option<u32>,
}

impl Setup {
    pub fn sample_rate_hz(&self) -> u32 {
        self.rate.unwrap_or(48_000)
    }

    /// The plugin with these settings.
    pub fn plugin<P: Product>(&self) -> Result<Shell<P>> {
        let shell = Shell::<P>::default();
        if let Some(name) = &self.preset {
            let preset = find("preset", name, P::Params::PRESETS, |preset| preset.name)?;
            shell
                .panel()
                .values_of(preset)?
                .iter()
                .for_each(|(control, value)| control.set_as_host(*value));
        }
        if let Some(path) = &self.layout {
            let document = shell
                .panel()
                .own
                .document()
                .with_context(|| format!("{} takes no layout", P::Params::KEY))?;
            document.set(&crate::layout::read(path)?.to_text());
            let array = shell.panel().control("Array")?;
            array.set_as_host(array.parse("File")?);
        }
        for setting in &self.set {
            let (name, text) = setting
                .split_once('=')
                .with_context(|| format!("--set \"{setting}\" needs the form NAME=VALUE"))?;
            let control = shell.panel().control(name.trim())?;
            control.set_as_host(control.parse(text)?);
        }
        if let Some(document) = shell.panel().own.document() {
            let array = shell.panel().control("Array")?;
            ensure!(
                !document.text().is_empty() || array.value() != array.parse("File")?,
                "Array=File needs --layout FILE"
            );
            ensure!(
                P::outputs(&shell.panel().own) != Some(0),
                "First Speaker lies beyond the last speaker"
            );
        }
        Ok(shell)
    }
}

/// Reads a time of up to a day, in seconds unless it says `ms` or `min`.
pub fn seconds(text: &str) -> Result<f64> {
    let time_s = match leading_number(text, false) {
        Some((number, "" | "s")) => number,
        Some((number, "ms")) => number / 1e3,
        Some((number, "min")) => number * 60.0,
        _ => f64::NAN,
    };
    ensure!(
        (0.0..=86_400.0).contains(&time_s),
        "\"{text}\" is not a time from 0 to 86400 s, such as 2.5s or 300ms"
    );
    Ok(time_s)
}
