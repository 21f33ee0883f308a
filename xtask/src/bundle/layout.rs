//! The files in each bundle, as CLAP's and VST3's specifications place them on each system.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::{CLAP, VST3};
use crate::platform::{Platform, System};

/// From this a VST3 host lists the plugins without loading them. A test holds it to the library.
const MODULE_INFO: &str = include_str!("../../../bundler/moduleinfo.json");
const INFO_PLIST: &str = include_str!("../../../bundler/Info.plist");

/// Writes both bundles anew.
pub fn write(platform: &Platform, target: &Path) -> Result<()> {
    let clap = platform.bundle_path(target, CLAP);
    let vst3 = platform.bundle_path(target, VST3);
    // A host may have the old library loaded, and would crash if that were written into.
    for bundle in [&clap, &vst3] {
        remove(bundle).with_context(|| format!("could not remove {}", bundle.display()))?;
    }
    let library = platform.library_path(target);
    copy(&library, &vst3.join("Contents").join(vst3_library_path(platform)))?;
    write_template(&vst3.join("Contents/Resources/moduleinfo.json"), MODULE_INFO)?;
    if platform.system != System::MacOs {
        return copy(&library, &clap);
    }
    copy(&library, &clap.join("Contents/MacOS/Tierce"))?;
    // The identifiers differ, because macOS finds a loaded bundle by its identifier.
    for (bundle, format) in [(clap, "clap"), (vst3, "vst3")] {
        let info = INFO_PLIST.replace("$FORMAT", format);
        write_template(&bundle.join("Contents/Info.plist"), &info)?;
        fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?;
    }
    Ok(())
}

/// Within the bundle's `Contents`.
fn vst3_library_path(platform: &Platform) -> String {
    match (platform.system, platform.processor.as_str()) {
        (System::MacOs, _) => "MacOS/Tierce".to_owned(),
        (System::Windows, "aarch64") => "arm64-win/Tierce.vst3".to_owned(),
        (System::Windows, processor) => format!("{processor}-win/Tierce.vst3"),
        (System::Linux, "x86") => "i386-linux/Tierce.so".to_owned(),
        (System::Linux, processor) => format!("{processor}-linux/Tierce.so"),
    }
}

fn remove(path: &Path) -> std::io::Result<()> {
    match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

fn create_parent(path: &Path) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    create_parent(to)?;
    fs::copy(from, to).with_context(|| format!("could not copy {}", from.display()))?;
    Ok(())
}

fn write_template(path: &Path, template: &str) -> Result<()> {
    let text = template
        .replace("$VERSION", env!("CARGO_PKG_VERSION"))
        .replace("$MINIMUM_MACOS", env!("MACOSX_DEPLOYMENT_TARGET"));
    create_parent(path)?;
    fs::write(path, text).with_context(|| format!("could not write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIBRARY: &str = "the library";

    /// The folder of the bundles that are made from a stand-in library.
    fn bundled(triple: &str, target: &Path) -> std::path::PathBuf {
        let platform: Platform = triple.parse().unwrap();
        write_template(&platform.library_path(target), LIBRARY).unwrap();
        write(&platform, target).unwrap();
        platform.bundle_path(target, "")
    }

    /// From Steinberg's "Plug-in Format Structure".
    #[test]
    fn each_systems_library_is_where_its_hosts_look() {
        let target = tempfile::tempdir().unwrap();
        for (triple, clap, vst3) in [
            ("aarch64-unknown-linux-gnu", "Tierce.clap", "aarch64-linux/Tierce.so"),
            ("x86_64-pc-windows-gnu", "Tierce.clap", "x86_64-win/Tierce.vst3"),
            ("aarch64-pc-windows-msvc", "Tierce.clap", "arm64-win/Tierce.vst3"),
            ("universal-apple-darwin", "Tierce.clap/Contents/MacOS/Tierce", "MacOS/Tierce"),
        ] {
            let folder = bundled(triple, target.path());
            for path in [folder.join(clap), folder.join("Tierce.vst3/Contents").join(vst3)] {
                assert_eq!(fs::read_to_string(path).unwrap(), LIBRARY, "{triple}");
            }
        }
    }

    #[test]
    fn a_macos_bundle_has_tierces_identifier_version_and_minimum_system() {
        let target = tempfile::tempdir().unwrap();
        let folder = bundled("aarch64-apple-darwin", target.path());
        for format in ["clap", "vst3"] {
            let path = folder.join(format!("Tierce.{format}/Contents/Info.plist"));
            let info = fs::read_to_string(path).unwrap();
            for (key, value) in [
                ("CFBundleIdentifier", &*format!("org.tierce.{format}")),
                ("CFBundleShortVersionString", env!("CARGO_PKG_VERSION")),
                ("LSMinimumSystemVersion", "11.0"),
            ] {
                assert!(info.contains(&format!("{key}</key>\n  <string>{value}<")), "{key}");
            }
            assert!(!info.contains('$'));
        }
    }
}
