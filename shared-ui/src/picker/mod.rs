//! Choosing a file, inside the editor: a native dialog would block the host, or crash it.
//!
//! ```text
//! ┌ title ─────────────────────────────┐
//! │ [Up] [path                       ] │
//! │ places │ entries                   │
//! │ drives │                           │
//! │ foot                    □ all files│
//! └────────────────────────────────────┘
//! ```

mod last_folders;
mod listing;

use std::path::{Path, PathBuf};

use egui::{Align, Button, Context, Id, Layout, Modal, RichText, ScrollArea, TextEdit, Ui, vec2};

use crate::task::Task;
use crate::theme::{self, ALARM, TEXT};
use crate::widgets::is_entered;
pub use last_folders::LastFolders;
use listing::{Entry, Folder, Listing, list};

const WIDTH: f32 = 660.0;
const PLACES_WIDTH: f32 = 130.0;
const LIST_HEIGHT: f32 = 300.0;

/// Whether `path` ends in one of the `extensions`, in any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
}

/// A list of one folder, with a field for typing or pasting a path.
#[derive(Default)]
pub struct FilePicker {
    is_open: bool,
    /// Whether it has yet to look for the folder to start in.
    is_new: bool,
    /// Only files with these are listed, unless there are none or the user wants all.
    extensions: Vec<&'static str>,
    shows_all_files: bool,
    folder: Folder,
    typed_path: String,
    /// A disk can take seconds to answer, so it is read on another thread.
    listing_task: Task<Listing>,
}

impl FilePicker {
    /// Opens it for files with these `extensions`: where it was last used, or in the home folder.
    pub fn open(&mut self, extensions: &[&'static str]) {
        self.is_open = true;
        self.is_new = true;
        self.extensions = extensions.to_vec();
        self.shows_all_files = false;
    }

    pub fn close(&mut self) {
        self.is_open = false;
    }

    /// Shows it while it is open, and returns the file once the user has chosen one.
    pub fn show(&mut self, context: &Context, title: &str) -> Option<PathBuf> {
        let chosen = self.poll(context);
        if let Some(file) = &chosen {
            self.is_open = false;
            Self::remember_folder_of(file, context, title);
        }
        self.show_dialog(context, title, |ui, _| ui.button("Cancel").clicked());
        chosen
    }

    /// Has the picker with that title start beside `file` from now on.
    pub fn remember_folder_of(file: &Path, context: &Context, title: &str) {
        if let Some(folder) = file.parent() {
            LastFolders::of(context).set(title, folder);
        }
    }

    /// Takes a listing that has come. Returns a file that the user has clicked or typed.
    pub fn poll(&mut self, context: &Context) -> Option<PathBuf> {
        match self.listing_task.poll(context)?.ok()? {
            Listing::File(path) => self.is_open.then_some(path),
            Listing::Folder(folder) => {
                self.typed_path = folder.path.display().to_string();
                self.folder = folder;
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
        if std::mem::take(&mut self.is_new) {
            self.list_first_folder(context, title);
        }
        let mut chosen = None;
        let modal = Modal::new(Id::unique("file picker")).show(context, |ui| {
            ui.set_width(WIDTH);
            let heading = ui.label(RichText::new(title).heading().color(TEXT));
            let from_path_row = ui.horizontal(|ui| self.show_path_row(ui, heading.id)).inner;
            let lists = ui.horizontal_top(|ui| {
                let from_places = show_column(ui, PLACES_WIDTH, |ui| self.show_places(ui));
                let from_entries =
                    show_column(ui, ui.available_width(), |ui| self.show_entries(ui));
                from_places.or(from_entries)
            });
            chosen = lists.inner.or(from_path_row);
            self.show_filter(ui);
            show_foot(ui, &self.folder.path)
        });
        if let Some(path) = chosen {
            self.listing_task.start(|| list(path));
            context.request_repaint();
        }
        if modal.inner || modal.should_close() {
            self.is_open = false;
        }
    }

    fn list_first_folder(&mut self, context: &Context, title: &str) {
        let last_folders = LastFolders::of(context);
        let title = title.to_owned();
        self.listing_task.start(move || {
            let home = || dirs::home_dir().filter(|home| home.is_dir());
            let root = || std::path::MAIN_SEPARATOR_STR.into();
            list(last_folders.get(&title).or_else(home).unwrap_or_else(root))
        });
        context.request_repaint();
    }

    /// The button for the parent folder, and the field. Returns the path that either one gives.
    fn show_path_row(&mut self, ui: &mut Ui, heading_id: Id) -> Option<PathBuf> {
        let mut chosen = None;
        let parent = self.folder.path.parent();
        if ui.add_enabled(parent.is_some(), Button::new("Up")).clicked() {
            chosen = parent.map(Path::to_owned);
        }
        let edit = TextEdit::singleline(&mut self.typed_path).desired_width(f32::INFINITY);
        if is_entered(&ui.add(edit.margin(5)).labelled_by(heading_id)) {
            // Some file managers copy a path with quotes around it.
            let typed = Path::new(self.typed_path.trim().trim_matches('"'));
            chosen = Some(match (typed.strip_prefix("~"), dirs::home_dir()) {
                (Ok(in_home), Some(home)) => home.join(in_home),
                _ => self.folder.path.join(typed),
            });
        }
        chosen
    }

    /// Returns the place or the drive that is clicked.
    fn show_places(&self, ui: &mut Ui) -> Option<PathBuf> {
        let mut clicked = None;
        list_area("places").show(ui, |ui| {
            for (heading, places) in ["Places", "Drives"].into_iter().zip(&self.folder.places) {
                ui.label(RichText::new(heading).font(theme::regular(11.5)));
                for place in places {
                    let is_current = place.path == self.folder.path;
                    if ui.add(Button::selectable(is_current, &place.name).truncate()).clicked() {
                        clicked = Some(place.path.clone());
                    }
                }
            }
        });
        clicked
    }

    fn is_listed(&self, entry: &Entry) -> bool {
        let takes_any = self.shows_all_files || self.extensions.is_empty();
        !entry.is_file || takes_any || has_extension(&entry.path, &self.extensions)
    }

    /// The rows that are in sight. Returns the path of the one that is clicked.
    fn show_entries(&self, ui: &mut Ui) -> Option<PathBuf> {
        let entries =
            Vec::from_iter(self.folder.entries.iter().filter(|entry| self.is_listed(entry)));
        if let Some(error) = &self.folder.error {
            ui.colored_label(ALARM, error);
        } else if entries.is_empty() && !self.listing_task.is_running() {
            ui.label("There are no files of this kind here.");
        }
        let mut clicked = None;
        let row_height = ui.spacing().interact_size.y;
        let area = list_area(&self.folder.path.to_string_lossy());
        area.show_rows(ui, row_height, entries.len(), |ui, rows| {
            for entry in &entries[rows] {
                let font = if entry.is_file { theme::regular } else { theme::strong };
                let text = RichText::new(&entry.label).font(font(13.0));
                let row = ui.add(Button::selectable(false, text).truncate());
                // The second half of a double click would choose from the folder that the first opened.
                if row.clicked() && !row.double_clicked() {
                    clicked = Some(entry.path.clone());
                }
            }
        });
        clicked
    }

    fn show_filter(&mut self, ui: &mut Ui) {
        if self.extensions.is_empty() {
            return;
        }
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.shows_all_files, "All files");
            if !self.shows_all_files {
                let text = format!("Only .{}", self.extensions.join(" ."));
                ui.add(egui::Label::new(RichText::new(text).font(theme::regular(11.5))).truncate());
            }
        });
    }
}

/// A list of a fixed size, whose rows are as wide as it is.
fn show_column<T>(ui: &mut Ui, width: f32, show: impl FnOnce(&mut Ui) -> T) -> T {
    let (_, area) = ui.allocate_space(vec2(width, LIST_HEIGHT));
    let layout = Layout::top_down_justified(Align::Min);
    show(&mut ui.new_child(egui::UiBuilder::new().max_rect(area).layout(layout)))
}

fn list_area(name: &str) -> ScrollArea {
    ScrollArea::vertical().id_salt(name).auto_shrink(false)
}
