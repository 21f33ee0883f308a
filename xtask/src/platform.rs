//! A system and a processor to build for, and where that build's files are.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;

use anyhow::{Error, Result, bail};

/// Not a triple of Rust's: it stands for both kinds of Mac in one binary.
const UNIVERSAL: &str = "universal-apple-darwin";
const UNIVERSAL_PARTS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Linux,
    MacOs,
    Windows,
}

impl System {
    /// Other Unix systems lay out plugins as Linux does.
    pub fn of_this_machine() -> Self {
        match OS {
            "macos" => Self::MacOs,
            "windows" => Self::Windows,
            _ => Self::Linux,
        }
    }

    /// As it stands in a package's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linux => "linux",
            Self::MacOs => "macos",
            Self::Windows => "windows",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Platform {
    /// `None` for this machine.
    triple: Option<String>,
    pub system: System,
    /// As Rust names it, or `universal`.
    pub processor: String,
}

impl Default for Platform {
    fn default() -> Self {
        Self { triple: None, system: System::of_this_machine(), processor: ARCH.to_owned() }
    }
}

impl FromStr for Platform {
    type Err = Error;

    fn from_str(triple: &str) -> Result<Self> {
        let (processor, system) = match Vec::from_iter(triple.split('-'))[..] {
            [processor @ ("x86_64" | "aarch64"), "unknown", "linux", "gnu"] => {
                (processor, System::Linux)
            }
            [processor @ ("x86_64" | "aarch64"), "pc", "windows", _] => {
                (processor, System::Windows)
            }
            [processor @ ("x86_64" | "aarch64" | "universal"), "apple", "darwin"] => {
                (processor, System::MacOs)
            }
            _ => bail!(
                "Tierce builds for x86_64 or aarch64, followed by -unknown-linux-gnu, \
                 -pc-windows-gnu, -pc-windows-msvc or -apple-darwin; and for {UNIVERSAL}"
            ),
        };
        Ok(Self { triple: Some(triple.to_owned()), system, processor: processor.to_owned() })
    }
}

impl Platform {
    pub fn triple(&self) -> Option<&str> {
        self.triple.as_deref()
    }

    /// What is compiled for it: itself, or the halves of a universal binary.
    pub fn parts(&self) -> Result<Vec<Self>> {
        if self.triple() == Some(UNIVERSAL) {
            return UNIVERSAL_PARTS.into_iter().map(str::parse).collect();
        }
        Ok(vec![self.clone()])
    }

    /// Whether it is Linux on another processor than this machine's.
    pub fn needs_qemu(&self) -> bool {
        self.system == System::Linux && self.processor != ARCH
    }

    /// The words before a Linux program of its own in a command line: QEMU's, or none.
    pub fn emulator(&self) -> Vec<String> {
        if !self.needs_qemu() {
            return Vec::new();
        }
        let libraries = format!("/usr/{}-linux-gnu", self.processor);
        let mut words = vec![format!("qemu-{}", self.processor), "-L".to_owned(), libraries];
        if self.processor == "aarch64" {
            // A Raspberry Pi 4's, which lacks the later extensions that QEMU would allow.
            words.extend(["-cpu", "cortex-a72"].map(String::from));
        }
        words
    }

    /// The folder that holds its `release` and `bundled`.
    pub fn folder(&self, target: &Path) -> PathBuf {
        self.triple().map_or_else(|| target.to_owned(), |triple| target.join(triple))
    }

    pub fn command_name(&self) -> &'static str {
        if self.system == System::Windows { "tierce.exe" } else { "tierce" }
    }

    /// Where the `tierce` command is built.
    pub fn command_path(&self, target: &Path) -> PathBuf {
        self.folder(target).join("release").join(self.command_name())
    }

    /// Where the plugins' library is built.
    pub fn library_path(&self, target: &Path) -> PathBuf {
        let name = match self.system {
            System::Linux => "libtierce_bundle.so",
            System::MacOs => "libtierce_bundle.dylib",
            System::Windows => "tierce_bundle.dll",
        };
        self.folder(target).join("release").join(name)
    }

    /// Where one of the bundles is laid out.
    pub fn bundle_path(&self, target: &Path, name: &str) -> PathBuf {
        self.folder(target).join("bundled").join(name)
    }

    /// The built `tierce` command of a platform with this machine's system.
    pub fn command(&self, target: &Path) -> Command {
        let emulator = self.emulator();
        let Some((program, options)) = emulator.split_first() else {
            return Command::new(self.command_path(target));
        };
        let mut command = Command::new(program);
        command.args(options).arg(self.command_path(target));
        command
    }
}
