//! `tierce play`. The scripts in `hosts/` each start a sound server of their own, and hold the expectations.

use std::process::Command;

use tempfile::tempdir;
use tierce_tests::{command_for, installed, provided};

use crate::support::command::program;
use crate::support::process::{script, stderr_of, stdout_of, succeed};

fn run_with(server: &str, name: &str) {
    if let Some(python) = provided("TIERCE_PYTHON")
        && installed(server)
    {
        let folder = tempdir().unwrap();
        succeed(Command::new(python).arg(script(name)).arg(program()).current_dir(&folder));
    }
}

#[test]
fn on_jack_it_plays_what_render_writes_and_takes_inputs_midi_and_osc() {
    run_with("jackd", "on_jack.py");
}

#[test]
fn on_the_systems_sound_server_it_plays_what_render_writes_and_takes_inputs_and_midi() {
    run_with("pulseaudio", "on_pulseaudio.py");
}

#[test]
fn with_no_server_it_says_so() {
    let folder = tempdir().unwrap();
    let play = |arguments: &[&str]| {
        let mut command = command_for(program());
        command.env_remove("PULSE_SERVER").env("JACK_DEFAULT_SERVER", "tierce-absent");
        command.env("PULSE_RUNTIME_PATH", folder.path()).env("XDG_RUNTIME_DIR", folder.path());
        command.arg("play").args(arguments).output().unwrap()
    };
    let outcome = play(&["slope", "--preset", "Pink Noise"]);
    assert!(!outcome.status.success());
    assert!(stderr_of(&outcome).contains("there is no sound device: neither PipeWire nor"));
    assert!(stdout_of(&play(&["--list-devices"])).contains("There is nothing"));
    assert!(stderr_of(&play(&[])).contains("name a plugin"));
}

/// Otherwise it would not start where they are missing.
#[test]
fn the_command_links_to_no_sound_library() {
    let libraries = succeed(Command::new("ldd").arg(program()));
    assert!(libraries.contains("libc."));
    assert!(["jack", "asound", "pulse", "pipewire"].iter().all(|name| !libraries.contains(name)));
}
