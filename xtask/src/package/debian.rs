//! The package for Debian and its relatives. It needs none of their tools.

use std::path::Path;

use anyhow::{Context, Result};

use super::archive::Tree;
use super::documents::add_documents;
use crate::bundle::{CLAP, VST3};
use crate::platform::Platform;
use crate::process::stdout_of;
use crate::toolchain::install_emulator;

/// A script of completions, and where its shell looks for it.
struct Completions {
    shell: &'static str,
    path: &'static str,
}

const COMPLETIONS: [Completions; 3] = [
    Completions { shell: "bash", path: "usr/share/bash-completion/completions/tierce" },
    Completions { shell: "fish", path: "usr/share/fish/vendor_completions.d/tierce.fish" },
    Completions { shell: "zsh", path: "usr/share/zsh/vendor-completions/_tierce" },
];

const COPYRIGHT: &str = "Copyright The Tierce maintainers, under LICENSE-MIT or LICENSE-APACHE in \
this folder.\nLICENSE-DEPENDENCIES covers the libraries and fonts that are built in.\n";

/// The Unix mode of the members of a `.deb`: a regular file, which anyone may read.
const MEMBER_MODE: u32 = 0o100_644;

/// What an editor loads when it opens.
const WINDOW_PACKAGES: &str = "libgl1, libx11-6, libx11-xcb1, libxcursor1, libxkbcommon-x11-0";

/// Debian's name for a platform's processor.
pub fn architecture(platform: &Platform) -> &str {
    match platform.processor.as_str() {
        "x86_64" => "amd64",
        "aarch64" => "arm64",
        "x86" => "i386",
        other => other,
    }
}

/// The bytes of the `.deb`.
pub fn package(
    platform: &Platform,
    target: &Path,
    version: &str,
    licences: &str,
) -> Result<Vec<u8>> {
    let mut data = Tree::default();
    data.copy(&platform.command_path(target), "usr/bin/tierce")?;
    data.copy(&platform.bundle_path(target, CLAP), "usr/lib/clap/Tierce.clap")?;
    data.copy(&platform.bundle_path(target, VST3), "usr/lib/vst3/Tierce.vst3")?;
    let needed_glibc =
        data.contents().filter_map(newest_glibc).max().context("the build does not use glibc")?;

    install_emulator(platform)?;
    for Completions { shell, path } in COMPLETIONS {
        let script = stdout_of(platform.command(target).args(["completions", shell]))?;
        data.add(path, script.into());
    }
    add_documents(&mut data, "usr/share/doc/tierce", licences)?;
    data.add("usr/share/doc/tierce/copyright", COPYRIGHT.into());

    let mut control = Tree::default();
    control
        .add("control", control_file(version, architecture(platform), &data, needed_glibc).into());
    assemble(&control, &data)
}

/// What dpkg is told about a package that installs `data`.
fn control_file(
    version: &str,
    architecture: &str,
    data: &Tree,
    GlibcVersion { major, minor }: GlibcVersion,
) -> String {
    let kilobytes: usize = data.contents().map(|bytes| bytes.len().div_ceil(1024)).sum();
    format!(
        "Package: tierce
Version: {version}
Architecture: {architecture}
Maintainer: The Tierce maintainers
Installed-Size: {kilobytes}
Depends: libc6 (>= {major}.{minor}), libgcc-s1
Recommends: {WINDOW_PACKAGES}
Section: sound
Priority: optional
Description: filter, wave field, bell and chorus plugins (CLAP and VST3)
 Slope is a filter of any order and a noise generator, Field a wave field
 synthesis panner, Bell a modal synthesizer, Resonator its bells as an effect
 and Chorus a modulated delay. The tierce command runs them on files.
"
    )
}

/// A `.deb` is an `ar` archive of three members, in this order.
fn assemble(control: &Tree, data: &Tree) -> Result<Vec<u8>> {
    let mut package = ar::Builder::new(Vec::new());
    for (name, bytes) in [
        ("debian-binary", b"2.0\n".to_vec()),
        ("control.tar.gz", control.tar_gz()?),
        ("data.tar.gz", data.tar_gz()?),
    ] {
        let mut header = ar::Header::new(name.into(), bytes.len() as u64);
        header.set_mode(MEMBER_MODE);
        package.append(&header, bytes.as_slice())?;
    }
    Ok(package.into_inner()?)
}

/// A version of the C library. It is ordered by its fields in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct GlibcVersion {
    major: u32,
    minor: u32,
}

impl GlibcVersion {
    /// Reads the version of a symbol, such as `GLIBC_2.34`.
    fn parse(name: &[u8]) -> Option<Self> {
        let dotted = str::from_utf8(name.strip_prefix(b"GLIBC_")?).ok()?;
        let mut numbers = dotted.split('.');
        let major = numbers.next()?.parse().ok()?;
        let minor = numbers.next()?.parse().ok()?;
        Some(Self { major, minor })
    }
}

/// The latest version among the NUL-terminated strings in a program.
fn newest_glibc(program: &[u8]) -> Option<GlibcVersion> {
    program.split(|&byte| byte == 0).filter_map(GlibcVersion::parse).max()
}

#[cfg(test)]
mod tests {
    #[test]
    fn versions_of_glibc_compare_as_numbers() {
        let names = b"\0GLIBC_2.2.5\0GLIBC_2.34\0GLIBC_PRIVATE\0GLIBC_2.9\0GCC_4.2.0\0";
        assert_eq!(super::newest_glibc(names), Some(super::GlibcVersion { major: 2, minor: 34 }));
    }
}
