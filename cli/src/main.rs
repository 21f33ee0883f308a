//! The `tierce` command: the plugins, run on files.

mod automation;
mod convert;
mod correct;
mod fit;
mod help;
mod install;
mod layout;
mod list;
mod notes;
mod plot;
mod render;
mod reproduce;
mod room;
mod setup;
mod stream;
mod typed;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use tierce_suite::Job;

/// Runs the Tierce plugins, slope, field, bell and chorus, on files.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Plays a plugin into a WAV file, with its latency removed and its tail included.
    Render(render::Arguments),
    /// Lists a plugin's parameters, with their defaults and ranges.
    Params {
        /// slope, field, bell or chorus.
        plugin: String,
    },
    /// Lists a plugin's presets, or saves one of your own.
    Presets(list::Presets),
    /// Converts a sound to another sample rate or depth, as WAV.
    Convert(convert::Arguments),
    /// Fits a bell to a recording, and prints its modes as CSV.
    Fit(fit::Arguments),
    /// Prints a speaker layout as CSV, or ranks the built-in shapes for a room.
    Layout(layout::Arguments),
    /// Designs a speaker's equaliser from its impulse response, and prints the error before and after.
    Correct(correct::Arguments),
    /// Draws Slope's response, Field's pressure, Chorus's comb, or a spectrogram of Bell or a sound.
    Plot(plot::Arguments),
    /// Prints figures from the papers beside Tierce's own, computed now.
    Reproduce,
    /// Copies the plugins that came with this command to your CLAP and VST3 folders.
    Install(install::Scope),
    /// Removes the plugins from those folders. Your presets stay.
    Uninstall(install::Scope),
    /// Prints a script that lets a shell complete this command.
    Completions {
        /// The shell that will read it.
        shell: clap_complete::Shell,
    },
}

/// Does a `job` with the plugin whose name was typed.
fn run_on(name: &str, job: impl Job<Output = Result<()>>) -> Result<()> {
    let key = tierce_io::text::find("plugin", name, &tierce_suite::KEYS, |key| key)?;
    tierce_suite::run_on(key, job).expect("each key has its plugin")
}

fn main() -> ExitCode {
    // A limit on file size must fail the write, as a full disk does, and not end the process.
    #[cfg(unix)]
    // SAFETY: no handler is installed, and no other thread runs yet.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN)
    };
    let matches = help::with_examples(Arguments::command()).get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let outcome = match arguments.command {
        Command::Render(arguments) => run_on(&arguments.setup.plugin, &arguments),
        Command::Params { plugin } => run_on(&plugin, list::Params),
        Command::Presets(arguments) => run_on(&arguments.setup.plugin, &arguments),
        Command::Correct(arguments) => correct::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Fit(arguments) => fit::run(&arguments),
        Command::Layout(arguments) => layout::run(&arguments),
        Command::Plot(arguments) => plot::run(&arguments),
        Command::Reproduce => reproduce::run(),
        Command::Install(scope) => install::install(&scope),
        Command::Uninstall(scope) => install::uninstall(&scope),
        Command::Completions { shell } => help::print_completions(Arguments::command(), shell),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        // A reader such as `head` has seen enough.
        Err(error)
            if error
                .downcast_ref::<std::io::Error>()
                .is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("tierce: {error:#}");
            ExitCode::FAILURE
        }
    }
}
