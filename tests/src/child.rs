//! Running a test again in a process of its own, for what must be so before the bundle is loaded.

use std::sync::{Mutex, PoisonError};

use crate::emulator::command_for;
use crate::skipping::is_scratch_system;
use crate::virtual_screen::VirtualScreen;

/// It is set in the process that runs a test again.
const IS_CHILD: &str = "TIERCE_IN_CHILD_PROCESS";

/// Runs this test again as a new user, with `variables` in its environment, and fails if that does.
pub fn run_test_again(variables: &[(&str, &str)]) {
    let home = tempfile::tempdir().unwrap();
    // Not a pipe: under Wine the desktop's process inherits it, and keeps it open after the test.
    let log = tempfile::NamedTempFile::new().unwrap();
    let status = command_for(std::env::current_exe().unwrap())
        .args(["--include-ignored", "--exact", std::thread::current().name().unwrap()])
        .env("HOME", home.path())
        .env_remove("XDG_DATA_HOME")
        .env(IS_CHILD, "1")
        .envs(variables.iter().copied())
        .stdout(log.as_file().try_clone().unwrap())
        .stderr(log.as_file().try_clone().unwrap())
        .status()
        .unwrap();
    // Reworded, so that the child's summary is not taken for this program's own.
    let printed =
        String::from_utf8_lossy(&std::fs::read(&log).unwrap()).replace("test result", "result");
    let has_passed = status.success() && printed.contains(" 1 passed");
    assert!(has_passed, "with {variables:?}: {status}: {printed}");
}

/// Whether this is the run that has an empty home folder. If not, it makes that run.
pub fn is_in_new_home() -> bool {
    let is_child = std::env::var_os(IS_CHILD).is_some();
    if !is_child {
        run_test_again(&[]);
    }
    is_child
}

/// Whether this is the run that has a screen. If not, it makes that run.
pub fn is_on_screen() -> bool {
    /// Windows has one screen and one mouse for all tests.
    static ONLY_SCREEN: Mutex<()> = Mutex::new(());
    if std::env::var_os(IS_CHILD).is_some() {
        return true;
    }
    if cfg!(windows) {
        if is_scratch_system() {
            let _turn = ONLY_SCREEN.lock().unwrap_or_else(PoisonError::into_inner);
            run_test_again(&[]);
        }
    } else if let Some(screen) = VirtualScreen::start() {
        run_test_again(&[("DISPLAY", &screen.display)]);
    }
    false
}

/// The same, on an X11 screen where there is no OpenGL.
pub fn is_on_screen_without_opengl() -> bool {
    let is_child = std::env::var_os(IS_CHILD).is_some();
    if !is_child && let Some(screen) = VirtualScreen::start() {
        // Mesa finds its drivers by this.
        let no_drivers = ("LIBGL_DRIVERS_PATH", "/nonexistent");
        run_test_again(&[("DISPLAY", &screen.display), no_drivers]);
    }
    is_child
}
