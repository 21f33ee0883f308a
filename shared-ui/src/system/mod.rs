//! What the editors need of one operating system alone.

#[cfg(target_os = "macos")]
pub mod macos;
#[cfg(not(target_os = "linux"))]
mod surface;
#[cfg(windows)]
pub mod windows;
#[cfg(target_os = "linux")]
pub mod x11;

use std::path::PathBuf;

#[cfg(not(target_os = "linux"))]
pub use surface::Surface;
#[cfg(target_os = "linux")]
pub use x11::Surface;

/// A disk that the file picker offers.
pub struct Drive {
    pub name: String,
    pub root: PathBuf,
}

/// The disks that have a root of their own. Linux mounts all of its disks in one tree.
pub fn drives() -> Vec<Drive> {
    cfg_select! {
        windows => windows::drive_letters()
            .map(|letter| Drive { name: format!("{letter}:"), root: format!("{letter}:\\").into() })
            .collect(),
        target_os = "macos" => macos::volumes()
            .map(|volume| Drive { name: volume.file_name().display().to_string(), root: volume.path() })
            .collect(),
        _ => Vec::new(),
    }
}
