//! Joining, signing and notarising, with Apple's tools.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::{CLAP, VST3};
use crate::platform::Platform;
use crate::process::run;

/// The name of a Developer ID Application certificate in the keychain.
const IDENTITY_VARIABLE: &str = "TIERCE_SIGNING_IDENTITY";
/// The name under which `notarytool store-credentials` has kept an account.
const NOTARY_VARIABLE: &str = "TIERCE_NOTARY_PROFILE";

fn setting(variable: &str) -> Option<OsString> {
    std::env::var_os(variable).filter(|value| !value.is_empty())
}

/// Makes the `universal` library and command from those of its `parts`.
pub fn join(parts: &[Platform], universal: &Platform, target: &Path) -> Result<()> {
    fs::create_dir_all(universal.folder(target).join("release"))?;
    for path_of in [Platform::library_path, Platform::command_path] {
        let mut lipo = Command::new("lipo");
        lipo.arg("-create").args(parts.iter().map(|part| path_of(part, target)));
        run(lipo.arg("-output").arg(path_of(universal, target)))?;
    }
    Ok(())
}

/// Signs the bundles and the command: with a certificate if one is named, and otherwise ad hoc,
/// without which Apple silicon runs nothing. What has a certificate is notarised if it can be.
pub fn sign(platform: &Platform, target: &Path) -> Result<()> {
    let bundles = [CLAP, VST3].map(|name| platform.bundle_path(target, name));
    let command = platform.command_path(target);
    let identity = setting(IDENTITY_VARIABLE);
    let mut codesign = Command::new("codesign");
    codesign.args(["--force", "--sign"]);
    match &identity {
        // The notary asks for both options.
        Some(identity) => codesign.arg(identity).args(["--timestamp", "--options", "runtime"]),
        None => codesign.arg("-"),
    };
    run(codesign.args(&bundles).arg(&command))?;
    match setting(NOTARY_VARIABLE) {
        Some(profile) if identity.is_some() => notarise(&bundles, &command, &profile),
        _ => Ok(()),
    }
}

fn notarise(bundles: &[PathBuf], command: &Path, profile: &OsStr) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path().join("Tierce");
    let archive = scratch.path().join("Tierce.zip");
    fs::create_dir(&folder)?;
    run(Command::new("cp").arg("-R").args(bundles).arg(command).arg(&folder))?;
    run(Command::new("ditto").args(["-c", "-k", "--keepParent"]).arg(&folder).arg(&archive))?;
    let mut submit = Command::new("xcrun");
    submit.args(["notarytool", "submit"]).arg(&archive).arg("--wait");
    run(submit.arg("--keychain-profile").arg(profile))?;
    // This fails if the notary has refused them. A bare program cannot hold its ticket, so macOS
    // looks the command's up.
    for bundle in bundles {
        run(Command::new("xcrun").args(["stapler", "staple"]).arg(bundle))?;
    }
    Ok(())
}
