//! `cargo xtask test --other-systems`: Windows under Wine, ARM under QEMU, and what can be checked
//! of macOS and the workflow without running them.
//!
//! Each system's build takes ten minutes on two cores, so some of this waits for `--thorough`.

use std::env::consts::{ARCH, OS};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::wine::Wine;
use super::{SKIP_LOG_VARIABLE, native_tests};
use crate::platform::Platform;
use crate::process::run;
use crate::toolchain::{cargo_for, install_emulator, install_linker, target_variable};
use crate::tools::install_actionlint;
use crate::{bundle, package};

const WINDOWS: &str = "x86_64-pc-windows-gnu";
const ARM: &str = "aarch64-unknown-linux-gnu";
const MACOS: &str = "aarch64-apple-darwin";

/// What is built for another system. The same choice in every call keeps the features of the
/// dependencies the same, so that one build serves the bundles and the tests.
const PACKAGES: &str = "--release --locked --workspace --exclude xtask --exclude tierce-bench \
                        --config xtask/src/test/quick_build.toml";

/// The DSP is the same code on Windows, for the same processor, so its own tests are left out.
const WINDOWS_TESTS: &str = "--exclude tierce-dsp --test bundle";
const ALL_WINDOWS_TESTS: &str = "--exclude tierce-dsp --tests";

/// On ARM it is the DSP that differs.
const DSP_TESTS: &str = "test --release --locked --package tierce-dsp --lib";

/// Parts of the names of the tests that drive this machine's own programs, such as Python.
const NEED_NATIVE_PROGRAMS: [&str; 4] = [
    "other_programs::",
    "an_independent_client_moves_every_slice",
    "the_example_projects_states_and_envelopes",
    "each_format_is_read_whole",
];

/// Wine has no glibc, whose allocations the first counts. The rest are long measurements of the
/// sound, which the comparison of renders covers.
const NOT_UNDER_WINE: [&str; 14] = [
    "the_allocation_check_sees_inside_the_bundle",
    "air_and_spread::",
    "bell::fit::",
    "bell::library::",
    "chorus_levels::",
    "clicks::",
    "deliveries::",
    "flights::",
    "halls::",
    "headphones::",
    "layouts::",
    "released_sound::",
    "resonator::",
    "slope::",
];

/// These take half of the time that is left.
const SLOW_UNDER_WINE: [&str; 14] = [
    "a_drag_of_radius",
    "a_right_click_offers",
    "keys_zoom_the_window",
    "a_flood_of_malformed_packets",
    "a_windows_size_and_zoom",
    "any_settings_bus_blocks",
    "encodings_line_ends",
    "every_command_has_examples",
    "plays_its_first_speakers_on_any_width",
    "plot_writes_a_picture",
    "random_use_stays_finite",
    "real_scala_files",
    "the_example_plays_on_headphones",
    "wav_is_read_in_every",
];

/// QEMU computes floating point in software, a hundred times as slowly. So it runs the libraries'
/// tests but for these, which would each take a minute or more.
const SLOW_UNDER_QEMU: &str = include_str!("slow_under_qemu.txt");

/// Of the bundles' tests it runs those that could depend on the processor and are quick. The
/// comparison of renders covers the sound.
const ARM_BUNDLE_TESTS: [&str; 7] = [
    "audio_thread::",
    "automation::",
    "compatibility::",
    "denormals::",
    "notices::",
    "osc::",
    "output::",
];

pub fn check(target: &Path, skip_log: &Path, is_thorough: bool) -> Result<()> {
    ensure!((OS, ARCH) == ("linux", "x86_64"), "the other systems are tried from x86-64 Debian");
    run(install_actionlint(target)?.arg(".github/workflows/build.yml"))?;
    let linted: &[&str] = if is_thorough { &[MACOS, WINDOWS] } else { &[MACOS] };
    for triple in linted {
        // As a release, it shares the macros and build scripts of the builds below.
        let mut clippy =
            cargo_for(&triple.parse()?, "clippy --release --locked --workspace --all-targets")?;
        run(clippy.args(["--", "-D", "warnings"]))?;
    }
    check_windows(target, skip_log, is_thorough)?;
    if is_thorough { check_arm(target, skip_log) } else { check_dsp_on_arm() }
}

fn check_windows(target: &Path, skip_log: &Path, is_thorough: bool) -> Result<()> {
    let platform = WINDOWS.parse()?;
    let selection = if is_thorough { ALL_WINDOWS_TESTS } else { WINDOWS_TESTS };
    let mut left_out = NOT_UNDER_WINE.to_vec();
    if !is_thorough {
        left_out.extend(SLOW_UNDER_WINE);
    }
    build_and_pack(&platform, selection, target)?;
    let wine = Wine::start(&platform.folder(target))?;
    let mut tests = tests_for(&platform, selection, "wine", &left_out)?;
    tests.env(SKIP_LOG_VARIABLE, skip_log).env("TIERCE_SCRATCH_SYSTEM", "1");
    run(&mut wine.on_screen(&tests))?;
    run(wine.configure(&mut comparison_with(&platform, "wine", target)))
}

fn check_dsp_on_arm() -> Result<()> {
    let platform = ARM.parse()?;
    install_emulator(&platform)?;
    install_linker(&platform)?;
    let mut tests = cargo_for(&platform, DSP_TESTS)?;
    tests.env(target_variable(ARM, "RUNNER"), platform.emulator().join(" ")).arg("--");
    run(tests.args(SLOW_UNDER_QEMU.lines().flat_map(|name| ["--skip", name])))
}

fn check_arm(target: &Path, skip_log: &Path) -> Result<()> {
    let platform = ARM.parse()?;
    install_emulator(&platform)?;
    build_and_pack(&platform, "--test bundle", target)?;
    let qemu = platform.emulator().join(" ");
    let slow = Vec::from_iter(SLOW_UNDER_QEMU.lines());
    for (selection, chosen) in [("--lib", &[][..]), ("--test bundle", &ARM_BUNDLE_TESTS)] {
        let mut tests = tests_for(&platform, selection, &qemu, &slow)?;
        run(tests.args(chosen).env(SKIP_LOG_VARIABLE, skip_log).env("TIERCE_EMULATOR", &qemu))?;
    }
    run(&mut comparison_with(&platform, &qemu, target))
}

fn build_and_pack(platform: &Platform, selection: &str, target: &Path) -> Result<()> {
    install_linker(platform)?;
    run(&mut cargo_for(platform, &format!("build {PACKAGES} --lib --bins {selection}"))?)?;
    bundle::assemble(platform, target)?;
    package::pack(platform, target)
}

/// The tests of `platform` under `runner`, but for those whose names hold one of `left_out`.
fn tests_for(
    platform: &Platform,
    selection: &str,
    runner: &str,
    left_out: &[&str],
) -> Result<Command> {
    let mut tests = cargo_for(platform, &format!("test {PACKAGES} {selection} --no-fail-fast"))?;
    tests.env(target_variable(platform.triple().unwrap_or_default(), "RUNNER"), runner).arg("--");
    for name in NEED_NATIVE_PROGRAMS.iter().chain(left_out) {
        tests.args(["--skip", name]);
    }
    Ok(tests)
}

/// The test that holds the renders of `platform`'s command to those of this machine's.
fn comparison_with(platform: &Platform, runner: &str, target: &Path) -> Command {
    let mut test = native_tests();
    test.args(["--test", "bundle", "other_build::", "--", "--ignored"]);
    test.env("TIERCE_OTHER_RUNNER", runner);
    test.env("TIERCE_OTHER_COMMAND", platform.command_path(target));
    test
}
