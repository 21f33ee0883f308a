//! A tree of files in memory, and its compressed forms.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result};
use flate2::{Compression, write::GzEncoder};
use tar::{EntryType, Header, HeaderMode};
use zip::{ZipWriter, write::SimpleFileOptions};

/// Unix permissions: anyone may read, and only the owner may write.
const FILE_MODE: u32 = 0o644;
const FOLDER_MODE: u32 = 0o755;

#[derive(Default)]
pub struct Tree {
    /// By their paths, which have forward slashes.
    files: BTreeMap<String, File>,
}

struct File {
    /// Its Unix permissions.
    mode: u32,
    bytes: Vec<u8>,
}

impl Tree {
    /// Adds a file that is not a program.
    pub fn add(&mut self, path: &str, bytes: Vec<u8>) {
        self.files.insert(path.to_owned(), File { mode: FILE_MODE, bytes });
    }

    /// Adds a file from the disk, or a folder with all that it holds.
    pub fn copy(&mut self, from: &Path, to: &str) -> Result<()> {
        if from.is_dir() {
            for entry in fs::read_dir(from)? {
                let entry = entry?;
                self.copy(&entry.path(), &format!("{to}/{}", entry.file_name().display()))?;
            }
            return Ok(());
        }
        let bytes = fs::read(from).with_context(|| format!("could not read {}", from.display()))?;
        // This gives 755 for a program and 644 for any other file, whatever the builder's umask was.
        let mut header = Header::new_gnu();
        header.set_metadata_in_mode(&from.metadata()?, HeaderMode::Deterministic);
        self.files.insert(to.to_owned(), File { mode: header.mode()?, bytes });
        Ok(())
    }

    /// The bytes of each file.
    pub fn contents(&self) -> impl Iterator<Item = &[u8]> {
        self.files.values().map(|file| file.bytes.as_slice())
    }

    pub fn tar_gz(&self) -> Result<Vec<u8>> {
        let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
        // Files are dated now, because hosts scan a plugin again only if it is newer than their list.
        let now_s = SystemTime::UNIX_EPOCH.elapsed()?.as_secs();
        let mut append = |path: &str, kind: EntryType, mode: u32, bytes: &[u8]| {
            let mut header = Header::new_gnu();
            header.set_entry_type(kind);
            header.set_mode(mode);
            header.set_uid(0);
            header.set_gid(0);
            header.set_mtime(now_s);
            header.set_size(bytes.len() as u64);
            tar.append_data(&mut header, path, bytes)
        };
        // dpkg makes no folder that is not listed.
        let mut listed_folders = BTreeSet::new();
        for (path, file) in &self.files {
            for (slash_index, _) in path.match_indices('/') {
                let folder = &path[..=slash_index];
                if listed_folders.insert(folder) {
                    append(folder, EntryType::Directory, FOLDER_MODE, &[])?;
                }
            }
            append(path, EntryType::Regular, file.mode, &file.bytes)?;
        }
        Ok(tar.into_inner()?.finish()?)
    }

    pub fn zip(&self) -> Result<Vec<u8>> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (path, file) in &self.files {
            zip.start_file(path, SimpleFileOptions::default())?;
            zip.write_all(&file.bytes)?;
        }
        Ok(zip.finish()?.into_inner())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_zip_holds_a_copied_folder() {
        let mut tree = super::Tree::default();
        tree.copy("src".as_ref(), "top/src").unwrap();
        let mut zip = zip::ZipArchive::new(std::io::Cursor::new(tree.zip().unwrap())).unwrap();
        let text = std::io::read_to_string(zip.by_name("top/src/package/archive.rs").unwrap());
        assert_eq!(text.unwrap(), include_str!("archive.rs"));
    }
}
