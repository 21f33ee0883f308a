//! What is in a folder, and the places that the picker offers. All of it may wait for a disk.

use std::fs::DirEntry;
use std::path::{MAIN_SEPARATOR_STR, PathBuf};

use crate::system::{self, Place};

/// Bounds the time and the memory that a huge folder takes. Its other files can still be typed.
const MAX_ENTRIES: usize = 20_000;

/// A row of the list.
pub struct Entry {
    pub is_file: bool,
    pub label: String,
    pub path: PathBuf,
}

impl Entry {
    /// `None` for a hidden one.
    fn new(entry: &DirEntry) -> Option<Self> {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.') {
            return None;
        }
        #[cfg(windows)]
        if system::windows::has_hidden_attribute(entry) {
            return None;
        }
        let path = entry.path();
        let is_file = !path.is_dir();
        let label = if is_file { name } else { name + MAIN_SEPARATOR_STR };
        Some(Self { is_file, label, path })
    }
}

#[derive(Default)]
pub struct Folder {
    pub path: PathBuf,
    /// Its folders, and then its files.
    pub entries: Vec<Entry>,
    /// Why it cannot be read.
    pub error: Option<String>,
    /// The user's folders, and then the disks.
    pub places: [Vec<Place>; 2],
}

/// What a path has turned out to be.
pub enum Listing {
    Folder(Folder),
    File(PathBuf),
}

pub fn list(path: PathBuf) -> Listing {
    if !path.is_dir() {
        return Listing::File(path);
    }
    // A typed `D:` stands for the current folder of that drive.
    let path = std::path::absolute(&path).unwrap_or(path);
    let mut folder =
        Folder { path, places: [users_folders(), system::drives()], ..Folder::default() };
    match std::fs::read_dir(&folder.path) {
        Ok(directory) => {
            let readable = directory.flatten().take(MAX_ENTRIES);
            folder.entries.extend(readable.filter_map(|entry| Entry::new(&entry)));
        }
        Err(error) => folder.error = Some(format!("This folder cannot be read: {error}.")),
    }
    folder.entries.sort_by_cached_key(|entry| (entry.is_file, entry.label.to_lowercase()));
    Listing::Folder(folder)
}

/// Those that exist. Linux gives the home folder for one that does not.
fn users_folders() -> Vec<Place> {
    let mut places: Vec<Place> = Vec::new();
    for (name, path) in [
        ("Home", dirs::home_dir()),
        ("Desktop", dirs::desktop_dir()),
        ("Documents", dirs::document_dir()),
        ("Downloads", dirs::download_dir()),
        ("Music", dirs::audio_dir()),
    ] {
        if let Some(path) = path.filter(|path| path.is_dir())
            && places.iter().all(|place| place.path != path)
        {
            places.push(Place { name: name.to_owned(), path });
        }
    }
    places
}
