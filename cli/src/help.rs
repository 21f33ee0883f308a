//! The examples under `--help`, and `tierce completions`.

use std::io::{Write, stdout};

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;

use crate::plugins;

/// Command lines, grouped by their first word, which is the subcommand.
const EXAMPLES: &[&str] = &[
    "play slope --preset \"Pink Noise\"",
    "play field --scene shore.toml --set Delivery=Binaural",
    "play field --scene shore.toml --loop --driver jack",
    "play chorus --preset Choir --input-device default",
    "play bell",
    "play --list-devices",
    "render slope --preset \"Pink Noise\" --seconds 10 --rate 48000 -o pink.wav",
    "render slope in.wav -o out.wav --set Order=0.5 --set \"Cutoff=2 kHz\"",
    "render field in.wav --layout hall.csv --automate \"Source 1 X=0s:-3,8s:3\" -o hall.wav",
    "render field --scene shore.toml --set Output=Headphones -o shore.wav",
    "render field --scene shore.toml --set Delivery=5.1 -o shore.flac",
    "render bell --note A4 --note E5@0.5s -o bell.wav",
    "render bell --model \"Tubular Bells\" --note E4 --seconds 4 -o chime.wav",
    "render resonator in.wav --set Pitch=C4 --set Mix=50 --tail 2 -o rung.wav",
    "render chorus in.wav --preset Choir --bits 24 -o choir.wav",
    "params field",
    "presets chorus",
    "presets chorus --save Mine --preset Choir --set Mix=40",
    "convert in.wav -o out.wav --rate 44100",
    "convert in.wav -o out.wav --normalize --remove-dc --bits 16",
    "fit bell.wav -o bell.toml",
    "fit bell.wav -o bell.toml --prime A4",
    "layout hall.csv",
    "layout --room 6x4 --speakers 32",
    "correct speaker.wav -o speaker.toml --plot speaker.png",
    "plot slope --set Order=1.5 -o slope.png",
    "plot field --set Array=Line --frequency 300 -o field.png",
    "plot bell --set Model=Handbell -o bell.png",
    "plot in.wav -o in.png",
    "reproduce",
    "install",
    "uninstall",
    "completions bash",
];

/// `command` with examples under its own help, and under each subcommand's.
pub fn with_examples(command: Command) -> Command {
    let general_help = format_examples(&general_examples()) + "\n\n`tierce help COMMAND` has more.";
    command.after_help(general_help).mut_subcommands(|subcommand| {
        let examples = examples_of(subcommand.get_name());
        subcommand.after_help(format_examples(&examples))
    })
}

/// The first example of each subcommand, stopping at the first that has no arguments.
fn general_examples() -> Vec<&'static str> {
    let groups = EXAMPLES.chunk_by(|a, b| subcommand_in(a) == subcommand_in(b));
    let first_examples = groups.map(|group| group[0]);
    first_examples.take_while(|example| example.contains(' ')).collect()
}

fn examples_of(subcommand: &str) -> Vec<&'static str> {
    EXAMPLES.iter().copied().filter(|example| subcommand_in(example) == subcommand).collect()
}

fn subcommand_in(example: &str) -> &str {
    example.split(' ').next().unwrap_or_default()
}

fn format_examples(examples: &[&str]) -> String {
    format!("Examples:\n  tierce {}", examples.join("\n  tierce "))
}

pub fn print_completions(command: Command, shell: Shell) -> Result<()> {
    // The parser itself takes a plugin's name in any spelling, so only the shell is given a list.
    let mut command = command.mut_subcommands(|subcommand| {
        subcommand.mut_args(|argument| match argument.get_id().as_str() {
            "plugin" => argument.value_parser(plugins::keys()),
            _ => argument,
        })
    });
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "tierce", &mut script);
    stdout().write_all(&script)?;
    Ok(())
}
