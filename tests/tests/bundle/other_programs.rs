//! Tierce in and beside programs that others wrote. The scripts in `hosts/` hold the expectations.

use std::process::Command;

use tierce_tests::{built, provided};

use crate::support::command::program;
use crate::support::process::{script, succeed};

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

#[test]
fn fields_deliveries_have_the_gains_of_the_ebus_renderer_and_the_right_files() {
    if let Some(python) = provided("TIERCE_PYTHON") {
        succeed(Command::new(python).arg(script("against_ear.py")).arg(program()));
    }
}
