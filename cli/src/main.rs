//! The `tierce` command: the plugins, run on files and sound devices.

// The commands.
mod convert;
mod correct;
mod fit;
mod help;
mod install;
mod layout;
mod params;
mod play;
mod plot;
mod presets;
mod render;
mod reproduce;

// What they share.
mod conversion;
mod free_field;
mod notes;
mod overwrite;
mod parse;
mod pitch;
mod plugin_options;
mod plugins;
mod progress;
mod sound_options;
mod store;

use std::io::ErrorKind;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

#[derive(Parser)]
#[command(version, about = format!("Runs the Tierce plugins, {}, on files and sound devices", plugins::listed("and")))]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Plays a plugin or a scene live, on a sound device.
    Play(play::Arguments),
    /// Plays a plugin into a sound file, with its latency removed and its tail included.
    Render(render::Arguments),
    /// Lists a plugin's parameters, with their defaults and ranges.
    Params(params::Arguments),
    /// Lists a plugin's presets, or saves one of your own.
    Presets(presets::Arguments),
    /// Converts a sound to another sample rate or depth, as WAV or FLAC.
    Convert(convert::Arguments),
    /// Fits a bell to a recording, and prints its modes as CSV.
    Fit(fit::Arguments),
    /// Prints a speaker layout as CSV, or ranks the built-in shapes for a room.
    Layout(layout::Arguments),
    /// Designs a speaker's equaliser from its impulse response, and prints the error before and after.
    Correct(correct::Arguments),
    /// Draws Slope's response, Field's pressure, Chorus's comb, or a spectrogram of a bell or a sound.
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

fn main() -> ExitCode {
    // A limit on file size must fail the write, as a full disk does, and not end the process.
    #[cfg(unix)]
    // SAFETY: no handler is installed, and no other thread runs yet.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN)
    };
    let matches = help::with_examples(Arguments::command()).get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    match run(arguments.command) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader of the output, such as `head`, has closed the pipe. That is no failure.
        Err(error) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("tierce: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Play(arguments) => play::run(&arguments),
        Command::Render(arguments) => render::run(&arguments),
        Command::Params(arguments) => params::run(&arguments),
        Command::Presets(arguments) => presets::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Fit(arguments) => fit::run(&arguments),
        Command::Layout(arguments) => layout::run(&arguments),
        Command::Correct(arguments) => correct::run(&arguments),
        Command::Plot(arguments) => plot::run(&arguments),
        Command::Reproduce => reproduce::run(),
        Command::Install(scope) => install::install(&scope),
        Command::Uninstall(scope) => install::uninstall(&scope),
        Command::Completions { shell } => help::print_completions(Arguments::command(), shell),
    }
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    let io_error = error.downcast_ref::<std::io::Error>();
    io_error.is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
