//! The file that a scene's sound plays: the user's own, or one that a plugin renders first.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::Parser;
use tierce_io::audio::Reader;
use tierce_io::scene::Origin;

use crate::overwrite::protect_input;
use crate::render::arguments::Arguments;
use crate::render::ensemble::Destination;
use crate::render::{recorder, single};

pub struct SoundFile {
    path: PathBuf,
    /// The render that writes it, unless it exists already.
    render: Option<Arguments>,
}

/// The command line of a render within a scene.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct NestedRender {
    #[command(flatten)]
    arguments: Arguments,
}

impl SoundFile {
    /// Checks that the file opens, or that its render is valid, and that the scene's `output`
    /// replaces nothing that is read for it. A render is to write `temporary_path`.
    pub fn validate(
        origin: &Origin,
        temporary_path: PathBuf,
        output: Option<&Path>,
    ) -> Result<Self> {
        match origin {
            Origin::File(path) => {
                Reader::open(path)?;
                output.map_or(Ok(()), |output| protect_input(path, output))?;
                Ok(Self { path: path.clone(), render: None })
            }
            Origin::Render(words) => {
                let arguments = parse_render(words, &temporary_path)?;
                ensure!(arguments.piece.scene.is_none(), "a scene cannot render another");
                output.map_or(Ok(()), |output| arguments.piece.protect_inputs(output))?;
                arguments.piece.options.validate()?;
                Ok(Self { path: temporary_path, render: Some(arguments) })
            }
        }
    }

    /// Renders the file if it needs that, and returns its path.
    pub fn produce(&self) -> Result<&Path> {
        if let Some(arguments) = &self.render {
            let ensemble = single::prepare(&arguments.piece, Destination::File(&self.path))?;
            recorder::record(arguments, ensemble)?;
        }
        Ok(&self.path)
    }
}

/// Reads `words` as the arguments of `tierce render`, with `-o output` after them.
fn parse_render(words: &[String], output: &Path) -> Result<Arguments> {
    let mut command_line: Vec<OsString> = words.iter().map(OsString::from).collect();
    command_line.push("-o".into());
    command_line.push(output.into());
    match NestedRender::try_parse_from(command_line) {
        Ok(nested) => Ok(nested.arguments),
        Err(error) => {
            // The parser's later lines give the usage of a command that the user did not type.
            let message = error.to_string();
            let first_line = message.lines().next().unwrap_or_default();
            Err(anyhow!("{}", first_line.trim_start_matches("error: ")))
        }
    }
}
