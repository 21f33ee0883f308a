//! The examples under `--help`, and `tierce completions`.

use std::io::{Write, stdout};

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;

/// The general help repeats the first of each command's, up to the first with no arguments.
const EXAMPLES: [&str; 24] = [
    "render slope --preset \"Pink Noise\" --seconds 10 --rate 48000 -o pink.wav",
    "render slope in.wav -o out.wav --set Order=0.5 --set \"Cutoff=2 kHz\"",
    "render field in.wav --layout hall.csv --automate \"Source 1 X=0s:-3,8s:3\" -o hall.wav",
    "render field --scene shore.toml --set Output=Headphones -o shore.wav",
    "render bell --note A4 --note E5@0.5s -o bell.wav",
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
    let name = |example: &'static str| example.split(' ').next();
    let block =
        |examples: Vec<&str>| format!("Examples:\n  tierce {}", examples.join("\n  tierce "));
    let firsts = EXAMPLES.chunk_by(|a, b| name(a) == name(b)).map(|own| own[0]);
    let general = block(firsts.take_while(|first| first.contains(' ')).collect());
    command.after_help(general + "\n\n`tierce help COMMAND` has more.").mut_subcommands(|own| {
        let examples = EXAMPLES.into_iter().filter(|line| name(line) == Some(own.get_name()));
        let text = block(examples.collect());
        own.after_help(text)
    })
}

pub fn print_completions(command: Command, shell: Shell) -> Result<()> {
    // The parser itself takes a plugin's name in any spelling, so only the shell is given a list.
    let mut command = command.mut_subcommands(|own| {
        own.mut_args(|argument| match argument.get_id().as_str() {
            "plugin" => argument.value_parser(tierce_suite::KEYS),
            _ => argument,
        })
    });
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "tierce", &mut script);
    Ok(stdout().write_all(&script)?)
}
