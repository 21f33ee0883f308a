//! The folder in which each picker was last used, for every instance of a plugin and after a restart.

use std::path::{Path, PathBuf};

use egui::{Context, Id};
use tierce_io::output::PendingFile;

/// A hidden file among the presets. Each line has a picker's title, a tab and a folder; the latest
/// comes first.
const FILE_NAME: &str = ".last_folders";

#[derive(Clone, Default)]
pub struct LastFolders {
    /// With none, nothing is remembered.
    preset_folder: Option<PathBuf>,
}

fn id() -> Id {
    Id::unique("last folders")
}

impl LastFolders {
    /// Has every picker in `context` keep them in that folder.
    pub fn install(context: &Context, preset_folder: &Path) {
        let last_folders = Self { preset_folder: Some(preset_folder.to_owned()) };
        context.data_mut(|data| data.insert_temp(id(), last_folders));
    }

    pub fn of(context: &Context) -> Self {
        context.data(|data| data.get_temp(id())).unwrap_or_default()
    }

    fn read(&self) -> Vec<(String, String)> {
        let path = self.preset_folder.as_ref().map(|folder| folder.join(FILE_NAME));
        let text = path.and_then(|path| std::fs::read_to_string(path).ok()).unwrap_or_default();
        let pairs = text.lines().filter_map(|line| line.split_once('\t'));
        pairs.map(|(title, folder)| (title.to_owned(), folder.to_owned())).collect()
    }

    /// That of the picker with this title, or else of the one that was used last, if it still exists.
    pub fn get(&self, title: &str) -> Option<PathBuf> {
        let mut pairs = self.read();
        pairs.sort_by_key(|(saved_title, _)| saved_title != title);
        pairs.into_iter().map(|(_, folder)| PathBuf::from(folder)).find(|folder| folder.is_dir())
    }

    /// A failure loses nothing but the convenience.
    pub fn set(&self, title: &str, folder: &Path) -> Option<()> {
        let mut text = format!("{title}\t{}\n", folder.to_str()?);
        for (other_title, other_folder) in self.read() {
            if other_title != title {
                text += &format!("{other_title}\t{other_folder}\n");
            }
        }
        let preset_folder = self.preset_folder.as_ref()?;
        std::fs::create_dir_all(preset_folder).ok()?;
        let file = PendingFile::with_contents(&preset_folder.join(FILE_NAME), text.as_bytes());
        file.ok()?.finish().ok()
    }
}
