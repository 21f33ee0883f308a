//! The arguments of `tierce render`, most of which `tierce play` takes too.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tierce_plugin::{ParamStore, Parameters};

use super::automation::Envelope;
use crate::notes::NoteOptions;
use crate::overwrite::protect_input;
use crate::parse;
use crate::plugin_options::PluginOptions;
use crate::sound_options::SoundOptions;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub piece: Piece,
    #[command(flatten)]
    pub file: SoundOptions,
}

/// What is played.
#[derive(clap::Args)]
pub struct Piece {
    #[command(flatten)]
    pub options: PluginOptions,
    /// The sound to process: WAV, Wave64, AIFF, CAF, FLAC, Ogg Vorbis, Opus, MP3 or M4A.
    pub input: Option<PathBuf>,
    /// For field: a scene of sounds on paths, in place of an input.
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    pub scene: Option<PathBuf>,
    /// Moves a parameter along straight lines. May be repeated.
    #[arg(long, value_name = "NAME=TIME:VALUE,…")]
    automate: Vec<String>,
    #[command(flatten)]
    pub notes: NoteOptions,
    /// The exact length of the output.
    #[arg(long, value_name = "TIME", value_parser = parse::seconds)]
    pub seconds: Option<f64>,
    /// The longest tail; a longer one is faded out.
    #[arg(long, value_name = "TIME", default_value = "30", value_parser = parse::seconds)]
    pub tail: f64,
}

impl Piece {
    /// Fails if `output` would replace any file that these arguments read.
    pub fn protect_inputs(&self, output: &Path) -> Result<()> {
        let inputs = [&self.input, &self.scene, &self.notes.midi];
        for input in inputs.into_iter().flatten() {
            protect_input(input, output)?;
        }
        self.options.protect_inputs(output)
    }

    /// Reads each `--automate`, and sets its parameter to its first value.
    pub fn start_automation<P: Parameters>(&self, store: &ParamStore<P>) -> Result<Vec<Envelope>> {
        let mut envelopes = Vec::new();
        for text in &self.automate {
            let envelope =
                Envelope::parse(text, store).with_context(|| format!("--automate \"{text}\""))?;
            envelope.apply(0.0);
            envelopes.push(envelope);
        }
        Ok(envelopes)
    }
}
