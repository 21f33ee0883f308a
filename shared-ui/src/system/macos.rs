//! macOS.

use std::fs::DirEntry;

/// baseview times its frames with a call that macOS 14 added. Before that, the call would raise an
/// exception that ends the host.
pub fn can_open_windows() -> bool {
    objc2::available!(macos = 14.0)
}

/// The mounted disks.
pub fn volumes() -> impl Iterator<Item = DirEntry> {
    let entries = std::fs::read_dir("/Volumes").into_iter().flatten().flatten();
    entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
}
