//! Tierce in and beside programs that others wrote. The scripts in `hosts/` hold the expectations.

use std::path::PathBuf;
use std::process::Command;

use tierce_tests::{built, in_source, provided};

use crate::command_line::program;

pub fn script(name: &str) -> PathBuf {
    in_source("tests/hosts").join(name)
}

pub fn succeed(command: &mut Command) -> String {
    let outcome = command.output().unwrap();
    let said = format!(
        "{}{}",
        String::from_utf8_lossy(&outcome.stdout),
        String::from_utf8_lossy(&outcome.stderr)
    );
    assert!(outcome.status.success(), "{command:?}: {}\n{said}", outcome.status);
    said
}

fn run_python(name: &str) {
    if let Some(python) = provided("TIERCE_PYTHON") {
        succeed(Command::new(python).arg(script(name)).arg(built("bundled/Tierce.vst3")));
    }
}

#[test]
fn every_plugin_renders_in_pedalboard() {
    run_python("in_pedalboard.py");
}

#[test]
#[cfg(target_os = "linux")]
fn pedalboard_survives_editors_that_open_and_close_under_automation() {
    if tierce_tests::is_on_screen() {
        run_python("editor_in_pedalboard.py");
    }
}

#[test]
fn fields_channels_arrive_in_order_in_dawdreamer() {
    run_python("in_dawdreamer.py");
}

#[test]
fn fields_wavefronts_are_as_true_as_those_of_sfs() {
    if let Some(python) = provided("TIERCE_PYTHON") {
        succeed(Command::new(python).arg(script("against_sfs.py")).arg(program()));
    }
}
