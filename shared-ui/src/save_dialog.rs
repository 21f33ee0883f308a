//! The dialog that saves a preset.

use std::path::Path;

use egui::{Id, Key, Modal, RichText, TextEdit, Ui};
use tierce_plugin::{ParamStore, Parameters, SaveError};

use crate::theme::{self, ALARM, TEXT};

const WIDTH: f32 = 400.0;

/// The name becomes that of a file, which common file systems limit to 255 characters or bytes.
const MAX_NAME_CHARS: usize = 200;

pub struct SaveDialog {
    name: String,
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

impl SaveDialog {
    /// A dialog that suggests a `name`.
    pub fn new(name: String) -> Self {
        Self { name, error: None }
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
        let heading = ui.label(RichText::new("Save a preset").heading().color(TEXT));
        let edit = TextEdit::singleline(&mut self.name)
            .hint_text("Its name")
            .char_limit(MAX_NAME_CHARS)
            .margin(6)
            .desired_width(f32::INFINITY);
        let field = ui.add(edit).labelled_by(heading.id);
        let enter_pressed = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        field.request_focus();
        if field.changed() {
            self.error = None;
        }

        if let Some(error) = &self.error {
            ui.colored_label(ALARM, format!("Not saved: {error}."));
        } else {
            ui.label(RichText::new(format!("In {}", folder.display())).font(theme::regular(11.0)));
        }

        let name_is_taken = matches!(self.error, Some(SaveError::Exists(_)));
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

    fn save<P: Parameters>(
        &mut self,
        store: &ParamStore<P>,
        folder: &Path,
        may_replace: bool,
    ) -> Outcome {
        match store.save_preset(folder, &self.name, may_replace) {
            Ok(_) => Outcome::Saved { name: self.name.trim().to_owned() },
            Err(error) => {
                self.error = Some(error);
                Outcome::StillOpen
            }
        }
    }
}
