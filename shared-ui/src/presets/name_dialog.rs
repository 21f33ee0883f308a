//! The dialog that asks for the name under which a preset is saved, or for a new one.

use std::path::{Path, PathBuf};

use egui::{Id, Modal, RichText, TextEdit, Ui};
use tierce_plugin::{ListedPreset, ParamStore, Parameters, SaveError};

use crate::theme::{self, ALARM, TEXT};
use crate::widgets::{self, is_entered};

const WIDTH: f32 = 400.0;

/// The name becomes that of a file, which common file systems limit to 255 characters or bytes.
const MAX_NAME_CHARS: usize = 200;

#[derive(Default)]
pub struct NameDialog {
    name: String,
    description: String,
    /// The file of the preset that is being renamed.
    renamed: Option<PathBuf>,
    /// Whether it has been on the screen. Its first frame only finds its size.
    has_been_seen: bool,
    /// Why the last attempt failed. It goes when the name changes.
    error: Option<SaveError>,
}

/// The state of the dialog after a frame.
pub enum Outcome {
    StillOpen,
    Cancelled,
    Saved { name: String },
}

/// What the user has asked for.
enum Command {
    Save { may_replace: bool },
    Cancel,
}

impl NameDialog {
    /// It suggests the `current` preset, if that is the user's own.
    pub fn to_save(current: &ListedPreset) -> Self {
        if current.item.path.is_none() {
            return Self::default();
        }
        let name = current.item.name.clone();
        Self { name, description: current.description.clone(), ..Self::default() }
    }

    pub fn to_rename(name: &str, path: PathBuf) -> Self {
        Self { name: name.to_owned(), renamed: Some(path), ..Self::default() }
    }

    /// Draws it, and saves into `folder` when the user says so.
    pub fn show<P: Parameters>(
        &mut self,
        ui: &Ui,
        store: &ParamStore<P>,
        folder: &Path,
    ) -> Outcome {
        let modal = Modal::new(Id::unique("save preset"));
        let modal = modal.show(ui.ctx(), |ui| self.show_contents(ui, folder));
        match modal.inner {
            Some(Command::Save { may_replace }) => self.save(store, folder, may_replace),
            Some(Command::Cancel) => Outcome::Cancelled,
            None if modal.should_close() => Outcome::Cancelled,
            None => Outcome::StillOpen,
        }
    }

    fn show_contents(&mut self, ui: &mut Ui, folder: &Path) -> Option<Command> {
        ui.set_width(WIDTH);
        ui.spacing_mut().item_spacing.y = 8.0;
        let is_renaming = self.renamed.is_some();
        let title = if is_renaming { "Rename the preset" } else { "Save a preset" };
        ui.label(RichText::new(title).heading().color(TEXT));
        let mut enter_pressed = self.show_name(ui);
        if !is_renaming {
            let edit = TextEdit::singleline(&mut self.description)
                .hint_text("What it is for, if you like");
            let field = ui.add(edit.margin(6).desired_width(f32::INFINITY));
            widgets::name(&field, "Description");
            enter_pressed |= is_entered(&field);
        }

        if let Some(error) = &self.error {
            ui.colored_label(ALARM, format!("Not saved: {error}."));
        } else {
            ui.label(RichText::new(format!("In {}", folder.display())).font(theme::regular(11.0)));
        }

        let name_is_taken = matches!(self.error, Some(SaveError::Exists(_))) && !is_renaming;
        let buttons = ui.horizontal(|ui| {
            let save = ui.button(if name_is_taken { "Replace it" } else { "Save it" });
            let cancel = ui.button("Cancel");
            if save.clicked() {
                Some(Command::Save { may_replace: name_is_taken })
            } else if enter_pressed {
                // Enter never replaces a preset: that takes a click.
                Some(Command::Save { may_replace: false })
            } else if cancel.clicked() {
                Some(Command::Cancel)
            } else {
                None
            }
        });
        buttons.inner
    }

    /// The field starts with the focus, and with its text selected. Returns whether it is entered.
    fn show_name(&mut self, ui: &mut Ui) -> bool {
        let edit = TextEdit::singleline(&mut self.name)
            .hint_text("Its name")
            .char_limit(MAX_NAME_CHARS)
            .margin(6)
            .desired_width(f32::INFINITY);
        let field = ui.add(edit);
        widgets::name(&field, "Preset's name");
        let is_entered = is_entered(&field);
        if is_entered || !self.has_been_seen {
            widgets::focus_and_select(&field, self.name.chars().count());
        }
        self.has_been_seen |= ui.is_visible();
        if field.changed() {
            self.error = None;
        }
        is_entered
    }

    fn save<P: Parameters>(
        &mut self,
        store: &ParamStore<P>,
        folder: &Path,
        may_replace: bool,
    ) -> Outcome {
        let saved = match &self.renamed {
            Some(path) => store.rename_preset(path, &self.name),
            None => store.save_described_preset(folder, &self.name, &self.description, may_replace),
        };
        match saved {
            Ok(_) => Outcome::Saved { name: self.name.trim().to_owned() },
            Err(error) => {
                self.error = Some(error);
                Outcome::StillOpen
            }
        }
    }
}
