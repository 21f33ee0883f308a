//! Choosing a file, inside the editor: a native dialog would block the host, or crash it.

use std::fs::DirEntry;
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};

use egui::{Align, Button, Context, Id, Key, Layout, Modal, RichText, ScrollArea, TextEdit, Ui};

use crate::system::{self, Drive};
use crate::task::Task;
use crate::theme::{self, TEXT};

/// Bounds the time and the memory that a huge folder takes. Its other files can still be typed.
const MAX_ENTRIES: usize = 20_000;

const WIDTH: f32 = 540.0;
const LIST_HEIGHT: f32 = 300.0;

/// A row of the list.
struct Entry {
    is_file: bool,
    label: String,
    path: PathBuf,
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

/// What a path has turned out to be.
enum Listing {
    Folder { path: PathBuf, entries: Vec<Entry>, drives: Vec<Drive> },
    File(PathBuf),
}

/// Lists a folder, with its folders first. One that cannot be read is listed as empty.
fn list(path: PathBuf) -> Listing {
    if !path.is_dir() {
        return Listing::File(path);
    }
    let mut entries = Vec::new();
    if let Ok(directory) = std::fs::read_dir(&path) {
        let readable = directory.flatten().take(MAX_ENTRIES);
        entries.extend(readable.filter_map(|entry| Entry::new(&entry)));
    }
    entries.sort_by_cached_key(|entry| (entry.is_file, entry.label.to_lowercase()));
    // A typed `D:` stands for the current folder of that drive.
    let path = std::path::absolute(&path).unwrap_or(path);
    Listing::Folder { path, entries, drives: system::drives() }
}

/// A list of one folder, with a field for typing or pasting a path.
#[derive(Default)]
pub struct FilePicker {
    is_open: bool,
    folder: Option<PathBuf>,
    typed_path: String,
    entries: Vec<Entry>,
    drives: Vec<Drive>,
    /// A disk can take seconds to answer, so it is read on another thread.
    listing_task: Task<Listing>,
}

impl FilePicker {
    /// Opens it where it last was, or in the user's home folder.
    pub fn open(&mut self) {
        let folder = self.folder.clone().or_else(dirs::home_dir).unwrap_or_default();
        self.listing_task.start(|| list(folder));
        self.is_open = true;
    }

    /// Shows it while it is open, and returns the file once the user has chosen one.
    pub fn show(&mut self, context: &Context, title: &str) -> Option<PathBuf> {
        let chosen = self.poll(context);
        self.is_open &= chosen.is_none();
        self.show_dialog(context, title, |ui, _| ui.button("Cancel").clicked());
        chosen
    }

    /// Takes a listing that has come. Returns a file that the user has clicked or typed.
    pub fn poll(&mut self, context: &Context) -> Option<PathBuf> {
        match self.listing_task.poll(context)?.ok()? {
            Listing::File(path) => self.is_open.then_some(path),
            Listing::Folder { path, entries, drives } => {
                self.drives = drives;
                self.typed_path = path.display().to_string();
                self.entries = entries;
                self.folder = Some(path);
                None
            }
        }
    }

    /// Draws the dialog while it is open, and starts to list any path that the user chooses in it.
    /// `show_foot` gets the present folder, and returns whether to close.
    pub fn show_dialog(
        &mut self,
        context: &Context,
        title: &str,
        show_foot: impl FnOnce(&mut Ui, &Path) -> bool,
    ) {
        if !self.is_open {
            return;
        }
        let mut chosen = None;
        let modal = Modal::new(Id::unique("file picker")).show(context, |ui| {
            ui.set_width(WIDTH);
            let heading = ui.label(RichText::new(title).heading().color(TEXT));
            let from_path_row = ui.horizontal(|ui| self.show_path_row(ui, heading.id)).inner;
            let from_drives = self.show_drives(ui);
            let from_list = self.show_entries(ui);
            chosen = from_list.or(from_drives).or(from_path_row);
            show_foot(ui, self.folder.as_deref().unwrap_or(Path::new("")))
        });
        if let Some(path) = chosen {
            self.listing_task.start(|| list(path));
        }
        if modal.inner || modal.should_close() {
            self.is_open = false;
        }
    }

    /// The button for the parent folder, and the field. Returns the path that either one gives.
    fn show_path_row(&mut self, ui: &mut Ui, heading_id: Id) -> Option<PathBuf> {
        let mut chosen = None;
        let parent = self.folder.as_deref().and_then(Path::parent);
        if ui.add_enabled(parent.is_some(), Button::new("Up")).clicked() {
            chosen = parent.map(Path::to_owned);
        }
        let edit = TextEdit::singleline(&mut self.typed_path).desired_width(f32::INFINITY);
        let field = ui.add(edit.margin(5)).labelled_by(heading_id);
        if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            // Some file managers copy a path with quotes around it.
            chosen = Some(PathBuf::from(self.typed_path.trim().trim_matches('"')));
        }
        chosen
    }

    /// A button for each drive, if the system has drives. Returns the root of one that is clicked.
    fn show_drives(&self, ui: &mut Ui) -> Option<PathBuf> {
        if self.drives.is_empty() {
            return None;
        }
        let mut clicked = None;
        ui.horizontal_wrapped(|ui| {
            for Drive { name, root } in &self.drives {
                let is_current =
                    self.folder.as_ref().is_some_and(|folder| folder.starts_with(root));
                if ui.add(Button::new(name).selected(is_current)).clicked() {
                    clicked = Some(root.clone());
                }
            }
        });
        clicked
    }

    /// The rows that are in sight. Returns the path of the one that is clicked.
    fn show_entries(&self, ui: &mut Ui) -> Option<PathBuf> {
        let mut clicked = None;
        let scroll_area = ScrollArea::vertical()
            .id_salt(&self.folder)
            .max_height(LIST_HEIGHT)
            .min_scrolled_height(LIST_HEIGHT)
            .auto_shrink(false);
        let row_height = ui.spacing().interact_size.y;
        scroll_area.show_rows(ui, row_height, self.entries.len(), |ui, rows| {
            ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
                for entry in &self.entries[rows] {
                    let font = if entry.is_file { theme::regular } else { theme::strong };
                    let text = RichText::new(&entry.label).font(font(13.0));
                    if ui.add(Button::selectable(false, text).truncate()).clicked() {
                        clicked = Some(entry.path.clone());
                    }
                }
            });
        });
        clicked
    }
}
