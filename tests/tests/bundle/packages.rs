//! What users download, installed outside the checkout and used in a real DAW.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::tempdir;
use tierce_tests::signal::peak;
use tierce_tests::wav::read_wav;
use tierce_tests::{built, in_source, installed, package};

use crate::support::ardour::Ardour;
use crate::support::home::Home;
use crate::support::process::{stderr_of, succeed};

const VERSION: &str = env!("CARGO_PKG_VERSION");

impl Home {
    /// Unpacks the archive, and returns its folder.
    fn unpack(&self) -> PathBuf {
        let name = format!("Tierce-{VERSION}-{OS}-{ARCH}");
        succeed(self.command("tar").arg("xzf").arg(package(&format!("{name}.tar.gz"))));
        self.join(&name)
    }

    /// Checks that a `tierce` names its version, and plays an example scene.
    fn try_command(&self, program: &Path, examples: &Path) {
        assert_eq!(succeed(self.command(program).arg("--version")), format!("tierce {VERSION}\n"));
        let arguments = "render field --set Output=Headphones --seconds 3 -o shore.wav --scene";
        succeed(self.command(program).args(arguments.split(' ')).arg(examples.join("shore.toml")));
        let ears = read_wav(&self.join("shore.wav"));
        assert!(ears.len() == 2);
        assert!(ears.iter().all(|ear| ear.len() == 144_000 && peak(ear) > 0.01));
    }

    /// Has Ardour build, automate, save, reopen and export a project with the user's VST3.
    fn try_in_ardour(&self) {
        let Some(ardour) = Ardour::scan(self) else { return };
        ardour.new_project();
        ardour.run("in_ardour.lua");
        ardour.run("render_in_ardour.lua");
        ardour.check("from_ardour.py");
    }
}

#[test]
fn the_archive_installs_and_ardour_automates_saves_reopens_and_renders_its_plugins() {
    let home = Home::new();
    let folder = home.unpack();
    home.try_command(&folder.join("tierce"), &folder.join("examples"));
    succeed(home.command(folder.join("tierce")).arg("install"));
    let licences = std::fs::read_to_string(folder.join("LICENSE-DEPENDENCIES")).unwrap();
    for notice in ["nice-plug v", "symphonia-core v", "Mozilla Public License", "The Inter Project"]
    {
        assert!(licences.contains(notice), "{notice}");
    }
    assert!(folder.join("examples/tierce.rpp").exists());
    assert!(folder.join("LICENSE-MIT").exists());
    std::fs::remove_dir_all(folder).unwrap();
    let clap = |path: PathBuf| std::fs::read(path).unwrap();
    assert!(clap(home.join(".clap/Tierce.clap")) == clap(built("bundled/Tierce.clap")));
    home.try_in_ardour();
}

#[test]
fn installing_again_and_uninstalling_touch_only_tierces_plugins() {
    let home = Home::new();
    let program = home.unpack().join("tierce");
    let listing = || succeed(home.command("find").args([".clap", ".vst3", ".local", "-type", "f"]));
    succeed(home.command(&program).args(["presets", "slope", "--save", "Mine"]));
    for folder in [".clap", ".vst3"] {
        std::fs::create_dir(home.join(folder)).unwrap();
        std::fs::write(home.join(folder).join("Another"), "").unwrap();
    }
    let before = listing();
    // The preset and the two foreign files stay, and Tierce's plugins are three more.
    for (action, files) in [("install", 6), ("install", 6), ("uninstall", 3), ("uninstall", 3)] {
        succeed(home.command(&program).arg(action));
        assert_eq!(listing().lines().count(), files);
    }
    assert_eq!(listing(), before);

    std::fs::rename(&program, home.join("alone")).unwrap();
    let outcome = home.command(home.join("alone")).arg("install").output().unwrap();
    assert!(!outcome.status.success());
    assert!(stderr_of(&outcome).contains("Tierce.vst3 are not in"));
}

#[test]
fn the_debian_package_installs_renders_in_ardour_and_is_removed() {
    if !installed("dpkg") {
        return;
    }
    let home = Home::new();
    let root = tempdir().unwrap();
    let dpkg = || {
        let mut dpkg = home.command("dpkg");
        dpkg.arg("--root").arg(root.path()).arg("--log=dpkg.log");
        dpkg.args(["--force-depends", "--force-not-root"]);
        dpkg
    };
    let architecture = succeed(home.command("dpkg").arg("--print-architecture"));
    let deb = package(&format!("tierce_{VERSION}_{}.deb", architecture.trim()));
    std::fs::create_dir_all(root.path().join("var/lib/dpkg")).unwrap();
    succeed(dpkg().arg("--install").arg(deb));
    let usr = root.path().join("usr");
    home.try_command(&usr.join("bin/tierce"), &usr.join("share/doc/tierce/examples"));
    assert!(usr.join("lib/clap/Tierce.clap").exists());
    // Ardour looks in the real /usr/lib/vst3, and in this folder.
    succeed(home.command("cp").arg("-a").arg(usr.join("lib/vst3")).arg(".vst3"));
    home.try_in_ardour();
    succeed(dpkg().args(["--remove", "tierce"]));
    assert!(!usr.exists());
}

#[test]
fn cargo_installs_the_command_from_a_git_address() {
    if !installed("git") {
        return;
    }
    // One commit of the source as it stands. The same source gives the same commit, and no new build.
    let home = Home::new();
    let source = in_source("");
    let repository = built("").join("source.git");
    drop(std::fs::remove_dir_all(&repository));
    let commit =
        "-c user.name=Tierce -c user.email= commit --message=Source --date=2026-01-01T00:00:00Z";
    for arguments in ["init", "add --all", commit] {
        let mut git = home.command("git");
        git.env("GIT_DIR", &repository).env("GIT_WORK_TREE", &source).current_dir(&source);
        succeed(git.env("GIT_COMMITTER_DATE", "2026-01-01T00:00:00Z").args(arguments.split(' ')));
    }
    let mut cargo = Command::new(env!("CARGO"));
    // The dependencies are built already.
    cargo.env("CARGO_BUILD_BUILD_DIR", built("")).env("CARGO_TARGET_DIR", home.join("target"));
    let address = format!("file://{}", repository.display());
    cargo.args(["install", "--locked", "--git", &address, "tierce"]);
    succeed(cargo.arg("--root").arg(home.join("cargo")));
    home.try_command(&home.join("cargo/bin/tierce"), &source.join("examples"));
}
