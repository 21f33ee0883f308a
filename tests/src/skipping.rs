//! Skipping a test that needs something that the machine lacks.

use std::io::Write;
use std::path::PathBuf;

/// Says that the running test is skipped and why, to the user and to `cargo xtask test`.
pub fn skip(reason: &str) {
    let line = format!("{}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    match std::env::var_os("TIERCE_SKIP_LOG") {
        Some(path) => {
            let mut log = std::fs::File::options().append(true).open(path).unwrap();
            log.write_all(line.as_bytes()).unwrap();
        }
        // The test harness would capture `eprintln!`.
        None => std::io::stderr().write_all(format!("Skipped: {line}").as_bytes()).unwrap(),
    }
}

/// The path in an environment variable; without it the test is skipped.
pub fn provided(variable: &str) -> Option<PathBuf> {
    let path = std::env::var_os(variable).map(|path| std::path::absolute(path).unwrap());
    if path.is_none() {
        skip(&format!("{variable} is not set"));
    }
    path
}

/// Whether a program is on the path; without it the test is skipped.
pub fn installed(program: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).exists());
    if !found {
        skip(&format!("{program} is not installed"));
    }
    found
}

/// Whether the tests may move the mouse, and change the user's folders and drive D, as they may in
/// a new Wine. Otherwise the test is skipped.
pub fn is_scratch_system() -> bool {
    provided("TIERCE_SCRATCH_SYSTEM").is_some()
}
