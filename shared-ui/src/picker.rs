//! Choosing a file, inside the editor: a native dialog would block the host, or crash it.

use std::path::{Path, PathBuf};

use egui::{Context, Id, Key, Modal, ScrollArea, TextEdit};

/// A list of one folder, with a field for typing or pasting a path.
#[derive(Default)]
pub struct FilePicker {
    open: bool,
    typed: String,
    /// Whether each entry is a file, its label and its path; folders first.
    entries: Vec<(bool, String, PathBuf)>,
}

impl FilePicker {
    /// Opens it where it last was, or in the user's home folder.
    pub fn open(&mut self) {
        let last = Some(PathBuf::from(&self.typed)).filter(|folder| folder.is_dir());
        self.enter(&last.or_else(dirs::home_dir).unwrap_or_default());
        self.open = true;
    }

    fn enter(&mut self, folder: &Path) {
        self.typed = folder.display().to_string();
        let listing = std::fs::read_dir(folder).into_iter().flatten().flatten().take(5000);
        let named =
            listing.map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path()));
        self.entries = named
            .filter(|(name, _)| !name.starts_with('.'))
            .map(|(name, path)| (!path.is_dir(), name, path))
            .collect();
        self.entries.sort_by_key(|(is_file, name, _)| (*is_file, name.to_lowercase()));
        self.entries
            .splice(..0, folder.parent().map(|parent| (false, "..".to_owned(), parent.to_owned())));
    }

    /// Shows it while it is open, and returns the file once the user has chosen one.
    pub fn show(&mut self, context: &Context, title: &str) -> Option<PathBuf> {
        if !self.open {
            return None;
        }
        let mut chosen = None;
        let modal = Modal::new(Id::unique("file picker")).show(context, |ui| {
            ui.set_width(520.0);
            ui.heading(title);
            if ui
                .add(TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY))
                .lost_focus()
                && ui.input(|input| input.key_pressed(Key::Enter))
            {
                chosen = Some(PathBuf::from(self.typed.trim().trim_matches('"')));
            }
            ScrollArea::vertical().max_height(260.0).auto_shrink(false).show(ui, |ui| {
                for (is_file, name, path) in &self.entries {
                    if ui
                        .selectable_label(
                            false,
                            format!("{name}{}", if *is_file { "" } else { "/" }),
                        )
                        .clicked()
                    {
                        chosen = Some(path.clone());
                    }
                }
            });
            ui.button("Cancel").clicked()
        });
        if let Some(folder) = chosen.take_if(|path| path.is_dir()) {
            self.enter(&folder);
        }
        self.open = !(modal.inner || modal.should_close() || chosen.is_some());
        chosen
    }
}
