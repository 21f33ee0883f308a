//! The command and the archive, with Windows's paths and folders.

use std::env::consts::ARCH;
use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use clack_host::prelude::PluginEntry;
use tempfile::{Builder, TempDir};
use tierce_tests::signal::peak;
use tierce_tests::wav::read_wav;
use tierce_tests::{is_scratch_system, package};

use crate::support::command::{
    folder_with_input, input_samples, printed, read_in, render, tierce, write_in,
};
use crate::support::process::{stderr_of, succeed};

/// A new folder in `parent`, whose name has an accent, a space and a letter of no Western code page.
fn awkward_folder(parent: impl AsRef<Path>) -> TempDir {
    Builder::new().prefix("Zoë's Żuraw 鐘 ").tempdir_in(parent).unwrap()
}

fn known_folder(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap().into()
}

fn entries(folder: &Path) -> usize {
    folder.read_dir().unwrap().count()
}

#[test]
fn paths_may_have_drives_either_slash_spaces_and_accents() {
    if !is_scratch_system() {
        return;
    }
    let here = folder_with_input();
    let there = awkward_folder(r"D:\");
    let name = there.path().file_name().unwrap().display();
    let input = here.path().join("in.wav");
    for output in [
        format!(r"D:\{name}\Été 1.wav"),
        format!("d:/{name}/Été 1.wav"),
        format!(r"D:{name}\..\{name}\.\Été 1.wav"),
        format!(r"\\?\D:\{name}\Été 1.wav"),
    ] {
        let outcome = tierce(here.path(), &format!("convert|{}|-o|{output}", input.display()));
        assert!(outcome.status.success(), "{output}: {}", stderr_of(&outcome));
        let written = there.path().join("Été 1.wav");
        assert!(read_wav(&written) == [input_samples()], "{output}");
        fs::remove_file(written).unwrap();
        assert_eq!(entries(there.path()), 0, "{output}");
    }
    let missing = format!(r"D:\{name}\Né.wav");
    assert!(
        stderr_of(&tierce(here.path(), &format!("plot|{missing}|-o|a.png"))).contains(&missing)
    );
}

#[test]
fn a_scene_finds_its_sounds_by_backslashes_and_on_another_drive() {
    if !is_scratch_system() {
        return;
    }
    let here = folder_with_input();
    let there = awkward_folder(r"D:\");
    fs::create_dir(here.path().join("Mes sons")).unwrap();
    let on_other_drive = there.path().join("in.wav");
    for copy in [&here.path().join(r"Mes sons\in.wav"), &on_other_drive] {
        fs::copy(here.path().join("in.wav"), copy).unwrap();
    }
    let play = |file: &str| {
        write_in(
            &here,
            "a.toml",
            format!("[[sound]]\r\nfile = \"{file}\"\r\nposition = [0, 3]\r\n"),
        );
        render(&here, "field|--scene|a.toml")
    };
    let expected = play("in.wav");
    assert!(expected.iter().any(|channel| peak(channel) > 0.01));
    assert!(play(r"Mes sons\in.wav") == expected);
    assert!(play(on_other_drive.to_str().unwrap()) == expected);
}

#[test]
fn a_file_is_replaced_whole_unless_it_is_the_input_or_in_use() {
    const SHARED_FOR_READING: u32 = 1;
    let folder = folder_with_input();
    write_in(&folder, "out.wav", "old");
    let refusal = |output: &str| {
        let outcome = tierce(folder.path(), &format!("convert|in.wav|-o|{output}"));
        assert!(!outcome.status.success(), "{output}");
        stderr_of(&outcome)
    };
    assert!(refusal(r".\IN.WAV").contains("would replace"));

    // As a player holds a file that it has open.
    let path = folder.path().join("out.wav");
    let player = File::options().read(true).share_mode(SHARED_FOR_READING).open(&path).unwrap();
    let message = refusal("out.wav");
    assert!(message.contains("out.wav") && message.contains("another program"), "{message}");
    assert_eq!(read_in(&folder, "out.wav"), b"old");
    drop(player);

    assert!(tierce(folder.path(), "convert|in.wav|-o|out.wav").status.success());
    assert!(read_wav(&path) == [input_samples()]);
    assert_eq!(entries(folder.path()), 2, "a temporary file was left");
}

#[test]
fn presets_are_kept_in_the_roaming_folder_under_names_that_windows_allows() {
    if !is_scratch_system() {
        return;
    }
    let folder = folder_with_input();
    let expected = render(&folder, "chorus|in.wav|--set|Delay=7");
    for (name, file) in [("Été: 1/f?", "Été_ 1_f_.toml"), ("Con", "Con_.toml")] {
        let outcome = tierce(folder.path(), &format!("presets|chorus|--save|{name}|--set|Delay=7"));
        assert!(outcome.status.success(), "{}", stderr_of(&outcome));
        assert!(printed("presets|chorus").lines().any(|line| line == name));
        assert!(render(&folder, &format!("chorus|in.wav|--preset|{name}")) == expected);
        fs::remove_file(known_folder("APPDATA").join(r"Tierce\Presets\chorus").join(file)).unwrap();
    }
}

#[test]
fn the_archive_installs_plugins_that_load_and_uninstalls_them() {
    if !is_scratch_system() {
        return;
    }
    let name = format!("Tierce-{}-windows-{ARCH}", env!("CARGO_PKG_VERSION"));
    let downloads = awkward_folder(std::env::temp_dir());
    let archive = File::open(package(&format!("{name}.zip"))).unwrap();
    zip::ZipArchive::new(archive).unwrap().extract(&downloads).unwrap();
    let unpacked = downloads.path().join(name);
    assert!(unpacked.join(r"docs\install.md").exists());
    let run = |action, options: &[&str]| {
        succeed(Command::new(unpacked.join("tierce.exe")).arg(action).args(options))
    };
    for (options, root) in [
        (&[][..], known_folder("LOCALAPPDATA").join(r"Programs\Common")),
        (&["--system"], known_folder("COMMONPROGRAMFILES")),
    ] {
        let clap = root.join(r"CLAP\Tierce.clap");
        let vst3 = root.join(r"VST3\Tierce.vst3");
        run("install", options);
        assert!(run("install", options).contains(clap.to_str().unwrap()));
        assert!(vst3.join(r"Contents\Resources\moduleinfo.json").exists());
        // SAFETY: both are this project's own library.
        unsafe {
            assert!(PluginEntry::load(&clap).unwrap().get_plugin_factory().is_some());
            let path = vst3.join(format!(r"Contents\{ARCH}-win\Tierce.vst3"));
            let library = libloading::Library::new(path).unwrap();
            assert!(library.get::<extern "C" fn() -> bool>("InitDll").unwrap()());
        }
        run("uninstall", options);
        assert_eq!(["CLAP", "VST3"].map(|format| entries(&root.join(format))), [0, 0]);
    }
}
