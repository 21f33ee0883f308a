//! Saving a text to a file that the user names.

use std::path::{Path, PathBuf};

use egui::{Context, TextEdit, Ui};
use tierce_io::output::PendingFile;

use crate::notices;
use crate::picker::FilePicker;
use crate::theme::ALARM;
use crate::widgets::{focus_and_select, is_entered};

const NAME_WIDTH: f32 = 300.0;

/// What Windows does not allow in a file's name.
const FORBIDDEN_IN_NAME: [char; 9] = ['/', '\\', ':', '*', '?', '"', '<', '>', '|'];

/// A dialog that a view keeps, and shows in every frame.
#[derive(Default)]
pub struct FileSaver {
    picker: FilePicker,
    form: Form,
}

#[derive(Default)]
struct Form {
    contents: String,
    name: String,
    extension: &'static str,
    /// Why the last attempt failed. It goes when the name changes.
    error: Option<String>,
    /// The file that the user has been warned of replacing.
    existing: Option<PathBuf>,
    /// Whether it has been on the screen. Its first frame only finds its size.
    has_been_seen: bool,
}

impl FileSaver {
    /// Opens it for `contents`, and suggests a `name` with an `extension`.
    pub fn open(&mut self, name: &str, extension: &'static str, contents: String) {
        let stem = if name.is_empty() {
            "Untitled".to_owned()
        } else {
            name.replace(FORBIDDEN_IN_NAME, "_")
        };
        self.form =
            Form { contents, name: format!("{stem}.{extension}"), extension, ..Form::default() };
        self.picker.open(&[extension]);
    }

    /// Shows it while it is open.
    pub fn show(&mut self, context: &Context, title: &str) {
        if let Some(file) = self.picker.poll(context) {
            self.form.name = file.display().to_string();
        }
        self.picker.show_dialog(context, title, |ui, folder| self.form.show(ui, folder, title));
    }
}

impl Form {
    /// Returns whether the dialog should close.
    fn show(&mut self, ui: &mut Ui, folder: &Path, title: &str) -> bool {
        let mut path = folder.join(self.name.trim());
        if path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case(self.extension))
        {
            path.add_extension(self.extension);
        }
        let is_warned = self.existing.as_ref() == Some(&path);
        if is_warned {
            ui.colored_label(ALARM, "There is already a file of that name.");
        } else if let Some(error) = &self.error {
            ui.colored_label(ALARM, format!("Not saved: {error}."));
        }
        let row = ui.horizontal(|ui| {
            let label = ui.label("Name");
            let edit = TextEdit::singleline(&mut self.name).desired_width(NAME_WIDTH).margin(5);
            let field = ui.add(edit).labelled_by(label.id);
            if !self.has_been_seen {
                let stem_chars = self.name.chars().count().saturating_sub(self.extension.len() + 1);
                focus_and_select(&field, stem_chars);
                self.has_been_seen = ui.is_visible();
            }
            if field.changed() {
                self.error = None;
            }
            // Enter never replaces a file: that takes a click.
            let is_entered = is_entered(&field);
            let is_clicked = ui.button(if is_warned { "Replace it" } else { "Save it" }).clicked();
            let is_saved = (is_clicked || is_entered) && self.save(&path, is_warned && is_clicked);
            if is_saved {
                FilePicker::remember_folder_of(&path, ui.ctx(), title);
                notices::post(ui.ctx(), format!("Saved as {}.", path.display()));
            }
            ui.button("Cancel").clicked() || is_saved
        });
        row.inner
    }

    fn save(&mut self, path: &Path, may_replace: bool) -> bool {
        if self.name.trim().is_empty() {
            self.error = Some("the file needs a name".into());
            return false;
        }
        if path.exists() && !may_replace {
            self.existing = Some(path.to_owned());
            return false;
        }
        let outcome = PendingFile::with_contents(path, self.contents.as_bytes())
            .and_then(PendingFile::finish);
        self.existing = None;
        self.error = outcome.err().map(|error| error.to_string());
        self.error.is_none()
    }
}
