//! What the editors need of one operating system alone.
//!
//! Each has a `SystemWindow` with the same methods, for what baseview does not do: sharing the keyboard
//! with the host, and telling whether the window can be seen.

#[cfg(target_os = "macos")]
pub mod macos;
#[cfg(not(target_os = "linux"))]
mod surface;
#[cfg(windows)]
pub mod windows;
#[cfg(target_os = "linux")]
pub mod x11;

use std::path::PathBuf;

cfg_select! {
    target_os = "linux" => {
        pub use x11::{SystemWindow, Surface, drives, screen_size};
    }
    windows => {
        pub use surface::Surface;
        pub use windows::{SystemWindow, drives, screen_size};
    }
    _ => {
        pub use macos::{SystemWindow, drives, screen_size};
        pub use surface::Surface;
    }
}

/// A folder or a disk that the file picker offers.
pub struct Place {
    pub name: String,
    pub path: PathBuf,
}

/// The visible folders in `folder`, under which a system mounts its disks.
#[cfg(unix)]
fn disks_in(folder: impl AsRef<std::path::Path>) -> impl Iterator<Item = Place> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let places = entries
        .map(|entry| Place { name: entry.file_name().display().to_string(), path: entry.path() });
    places.filter(|place| !place.name.starts_with('.'))
}
