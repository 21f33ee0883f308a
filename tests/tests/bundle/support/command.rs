//! Running the built `tierce` command. Arguments are one text with `|` between them, since many
//! hold spaces.

use std::path::{Path, PathBuf};
use std::process::Output;

use tempfile::{TempDir, tempdir};
use tierce_tests::signal::noise;
use tierce_tests::wav::{read_wav, write_wav};
use tierce_tests::{built, command_for, fixture, in_source};

use super::process::{stderr_of, stdout_of};

/// The command's path.
pub fn program() -> PathBuf {
    built(&format!("release/tierce{}", std::env::consts::EXE_SUFFIX))
}

/// Runs the command in `folder`.
pub fn tierce(folder: &Path, arguments: &str) -> Output {
    // On Linux the user's own presets are then those in `folder`.
    command_for(program())
        .env("XDG_DATA_HOME", std::path::absolute(folder).unwrap())
        .current_dir(folder)
        .args(arguments.split('|'))
        .output()
        .unwrap()
}

/// What the command prints to standard output.
pub fn printed(arguments: &str) -> String {
    stdout_of(&tierce(Path::new("."), arguments))
}

/// The channels that `tierce render` writes.
pub fn render(folder: &TempDir, arguments: &str) -> Vec<Vec<f32>> {
    written(folder, &format!("render|{arguments}"))
}

/// The channels that a command writes to `out.wav`. It must succeed, and print no results.
pub fn written(folder: &TempDir, arguments: &str) -> Vec<Vec<f32>> {
    let outcome = tierce(folder.path(), &format!("{arguments}|-o|out.wav"));
    assert!(outcome.status.success(), "{}", stderr_of(&outcome));
    assert!(outcome.stdout.is_empty(), "{}", stderr_of(&outcome));
    read_wav(&folder.path().join("out.wav"))
}

/// The samples of `in.wav`: mono noise at 48 kHz.
pub fn input_samples() -> Vec<f32> {
    noise(10_000, 1)
}

/// A new folder with `in.wav`.
pub fn folder_with_input() -> TempDir {
    let folder = tempdir().unwrap();
    write_wav(&folder.path().join("in.wav"), 48_000, &[input_samples()]);
    folder
}

/// A new folder with the fixtures, the examples, and half a second of stereo noise as `in.wav`.
pub fn folder_with_stored_files() -> TempDir {
    let folder = tempdir().unwrap();
    for source in [fixture(""), in_source("examples")] {
        for entry in source.read_dir().unwrap().map(Result::unwrap) {
            std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
    }
    write_wav(&folder.path().join("in.wav"), 48_000, &[noise(24_000, 1), noise(24_000, 2)]);
    folder
}

/// Writes a file in `folder`.
pub fn write_in(folder: &TempDir, name: &str, contents: impl AsRef<[u8]>) {
    std::fs::write(folder.path().join(name), contents).unwrap();
}

/// Reads a file in `folder`.
pub fn read_in(folder: &TempDir, name: &str) -> Vec<u8> {
    std::fs::read(folder.path().join(name)).unwrap()
}
