//! `tierce fit`.

use std::io::{Write, stdout};
use std::path::PathBuf;

use anyhow::{Context, Result};
use tierce_dsp::bell::{Mode, key_hz};
use tierce_io::bell::{model, recording};
use tierce_io::output::PendingFile;

use crate::overwrite::protect_input;
use crate::parse;
use crate::pitch::{describe_pitch, parse_key};
use crate::progress::Progress;

/// The bar counts per cent.
const PROGRESS_STEPS: usize = 100;

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording with one clear strike: WAV, Wave64, AIFF, CAF, FLAC, Ogg Vorbis, Opus, MP3 or M4A.
    input: PathBuf,
    /// The model file to write, for `tierce render bell --model` or the plugin.
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Corrects the prime: the strongest mode within a quarter tone of this, such as 454 or A#4.
    #[arg(long, value_name = "HZ|NOTE", value_parser = parse_pitch_hz)]
    prime: Option<f64>,
}

fn parse_pitch_hz(text: &str) -> Result<f64> {
    let pitch_hz = parse::frequency_hz(text).or_else(|| parse_key(text.trim()).map(key_hz));
    pitch_hz
        .filter(|pitch_hz| (25.0..=20_000.0).contains(pitch_hz))
        .context("it must be a frequency from 25 Hz to 20 kHz, or a note such as A4")
}

pub fn run(Arguments { input, output, prime }: &Arguments) -> Result<()> {
    if let Some(output) = output {
        protect_input(input, output)?;
    }
    let progress = Progress::new(Some(PROGRESS_STEPS as u64), output.as_ref().unwrap_or(input))?;
    // Created before the fit, so that a path that cannot be written fails at once.
    let model_file = output.as_deref().map(PendingFile::create).transpose()?;

    let report = |fraction_done: f64| {
        // A fit is short, so an interrupt is ignored here and noticed at its end.
        let _ = progress.update((fraction_done * PROGRESS_STEPS as f64) as usize, None);
    };
    let (mut recorded, remarks) = recording::fit_recorded(input, report, || false)?;
    progress.update(PROGRESS_STEPS, None)?;
    drop(progress);

    if let Some(prime_hz) = *prime {
        recorded.fit.model.move_prime(prime_hz);
    }
    if let Some(model_file) = model_file {
        let text = model::instrument_to_text(&recorded.to_instrument());
        model_file.file()?.write_all(text.as_bytes()).map_err(|error| model_file.error(error))?;
        model_file.finish()?;
    }
    let prime_hz = recorded.fit.model.prime_hz;
    eprintln!(
        "tierce: {}: {} The prime is {prime_hz:.2} Hz ({}); --prime corrects it.",
        input.display(),
        remarks.join(" "),
        describe_pitch(prime_hz)
    );
    print_modes(&recorded.fit.model.modes)
}

fn print_modes(modes: &[Mode]) -> Result<()> {
    writeln!(stdout(), "frequency_hz,q,level_db")?;
    for Mode { frequency_hz, q, level_db, .. } in modes {
        writeln!(stdout(), "{frequency_hz:.4},{q:.1},{level_db:.2}")?;
    }
    Ok(())
}
