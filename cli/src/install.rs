//! `tierce install` and `tierce uninstall`.

use std::fs;
use std::io::{self, ErrorKind, Write, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

/// The plugins in one format.
struct Bundle {
    /// The format, as it names its plugin folder.
    format: &'static str,
    file_name: &'static str,
}

const BUNDLES: [Bundle; 2] = [
    Bundle { format: "CLAP", file_name: "Tierce.clap" },
    Bundle { format: "VST3", file_name: "Tierce.vst3" },
];

#[derive(clap::Args)]
pub struct Scope {
    /// The plugin folders of all users, in place of your own. It needs an administrator's rights.
    #[arg(long)]
    system: bool,
}

/// The folders that an operating system's plugin folders are in.
struct Roots {
    home: PathBuf,
    /// `%LOCALAPPDATA%`, on Windows.
    local_data: PathBuf,
    /// `%COMMONPROGRAMFILES%`, on Windows.
    common_files: PathBuf,
}

impl Roots {
    fn of_this_machine() -> Result<Self> {
        Ok(Self {
            home: dirs::home_dir().context("could not find your home folder")?,
            local_data: dirs::data_local_dir().context("could not find your data folder")?,
            common_files: std::env::var_os("COMMONPROGRAMFILES")
                .map_or(r"C:\Program Files\Common Files".into(), PathBuf::from),
        })
    }
}

impl Scope {
    /// Where hosts on the operating system `os` look for `format`, as its specification says.
    fn plugin_folder(&self, os: &str, roots: &Roots, format: &str) -> PathBuf {
        match os {
            "windows" if self.system => roots.common_files.join(format),
            "windows" => roots.local_data.join("Programs").join("Common").join(format),
            "macos" if self.system => Path::new("/Library/Audio/Plug-Ins").join(format),
            "macos" => roots.home.join("Library/Audio/Plug-Ins").join(format),
            _ if self.system => Path::new("/usr/lib").join(format.to_lowercase()),
            _ => roots.home.join(format!(".{}", format.to_lowercase())),
        }
    }

    /// Where a `bundle` is installed on this machine.
    fn installed_path(&self, bundle: &Bundle) -> Result<PathBuf> {
        let roots = Roots::of_this_machine()?;
        Ok(self.plugin_folder(std::env::consts::OS, &roots, bundle.format).join(bundle.file_name))
    }
}

pub fn install(scope: &Scope) -> Result<()> {
    let source_folder = find_source_folder()?;
    for bundle in &BUNDLES {
        let path = scope.installed_path(bundle)?;
        copy_tree(&source_folder.join(bundle.file_name), &path)
            .map_err(|error| describe_failure("install", &path, &error))?;
        writeln!(stdout(), "Installed {}", path.display())?;
    }
    eprintln!("Now let your DAW scan for plugins.");
    Ok(())
}

pub fn uninstall(scope: &Scope) -> Result<()> {
    for bundle in &BUNDLES {
        let path = scope.installed_path(bundle)?;
        match remove_tree(&path) {
            Ok(()) => writeln!(stdout(), "Removed {}", path.display())?,
            Err(error) if error.kind() == ErrorKind::NotFound => {
                eprintln!("{} is not installed.", path.display());
            }
            Err(error) => return Err(describe_failure("remove", &path, &error)),
        }
    }
    Ok(())
}

/// The folder with the bundles: this command's own in an archive, or the one that a build fills.
fn find_source_folder() -> Result<PathBuf> {
    // On macOS this may be a link to the command.
    let program = dunce::canonicalize(std::env::current_exe()?)?;
    let program_folder = program.parent().unwrap_or(&program);
    for folder in [program_folder.to_owned(), program_folder.with_file_name("bundled")] {
        if BUNDLES.iter().all(|bundle| folder.join(bundle.file_name).exists()) {
            return Ok(folder);
        }
    }
    Err(anyhow!(
        "Tierce.clap and Tierce.vst3 are not in {}; run the command that came with them, \
         or `cargo xtask install` in the source",
        program_folder.display()
    ))
}

fn describe_failure(action: &str, path: &Path, error: &io::Error) -> anyhow::Error {
    let advice = match error.kind() {
        ErrorKind::PermissionDenied => {
            "; close your DAW, and use --system only as an administrator"
        }
        _ => "",
    };
    anyhow!("could not {action} {}: {error}{advice}", path.display())
}

/// Copies a file, or a folder with all that it holds.
fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        return replace_file(from, to);
    }
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        copy_tree(&entry.path(), &to.join(entry.file_name()))?;
    }
    Ok(())
}

/// Copies to a temporary name and then renames, because writing into a library that a running DAW
/// has loaded would crash that DAW.
fn replace_file(from: &Path, to: &Path) -> io::Result<()> {
    let folder = to.parent().unwrap_or(to);
    fs::create_dir_all(folder)?;
    let mut temporary = tempfile::Builder::new().prefix(".tierce-").tempfile_in(folder)?;
    io::copy(&mut fs::File::open(from)?, &mut temporary)?;
    temporary.as_file().set_permissions(from.metadata()?.permissions())?;
    temporary.persist(to)?;
    Ok(())
}

/// Removes a file, a link, or a folder with all that it holds.
fn remove_tree(path: &Path) -> io::Result<()> {
    let is_folder = path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir());
    if is_folder { fs::remove_dir_all(path) } else { fs::remove_file(path) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From CLAP's `entry.h`, and Steinberg's "Plug-in Locations".
    #[test]
    fn each_systems_folders_are_those_of_the_specifications() {
        let roots = Roots {
            home: "home".into(),
            local_data: "local".into(),
            common_files: "common".into(),
        };
        for (os, system, expected) in [
            ("linux", false, ["home/.clap", "home/.vst3"]),
            ("linux", true, ["/usr/lib/clap", "/usr/lib/vst3"]),
            (
                "macos",
                false,
                ["home/Library/Audio/Plug-Ins/CLAP", "home/Library/Audio/Plug-Ins/VST3"],
            ),
            ("macos", true, ["/Library/Audio/Plug-Ins/CLAP", "/Library/Audio/Plug-Ins/VST3"]),
            ("windows", false, ["local/Programs/Common/CLAP", "local/Programs/Common/VST3"]),
            ("windows", true, ["common/CLAP", "common/VST3"]),
        ] {
            let scope = Scope { system };
            let found = BUNDLES.map(|bundle| scope.plugin_folder(os, &roots, bundle.format));
            assert_eq!(found, expected.map(PathBuf::from));
        }
    }
}
