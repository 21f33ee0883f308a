//! The preset bar: the present preset between two arrows, and the Save button.

mod browser;
mod comparison;
mod name_dialog;

use std::path::{Path, PathBuf};

use egui::{Button, Response, Ui, Vec2, vec2};
use tierce_io::FileError;
use tierce_io::output::PendingFile;
use tierce_plugin::{ListedPreset, ParamStore, Parameters, PresetListItem, Snapshot};

use crate::gesture::ParamSetter;
use crate::widgets::{self, BUTTON_HEIGHT};
use browser::{Browser, Request};
pub use comparison::Comparison;
use name_dialog::{NameDialog, Outcome};

const MENU_WIDTH: f32 = 184.0;

pub struct PresetBar {
    pub folder: PathBuf,
    /// The factory's presets, and then the user's.
    presets: Vec<ListedPreset>,
    browser: Option<Browser>,
    name_dialog: Option<NameDialog>,
}

impl PresetBar {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, presets: Vec::new(), browser: None, name_dialog: None }
    }

    /// Reads the folder again, which other instances share.
    pub fn refresh<P: Parameters>(&mut self, store: &ParamStore<P>) {
        self.presets = store.described_presets(&self.folder);
    }

    pub fn close_dialogs(&mut self) {
        self.browser = None;
        self.name_dialog = None;
    }

    /// Whether the browser is on top. Its search has the keys then, but Undo is for the presets.
    pub fn is_browsing(&self) -> bool {
        self.browser.is_some() && self.name_dialog.is_none()
    }

    pub fn show<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        store: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) {
        if self.presets.is_empty() {
            return;
        }
        self.show_list(ui, store, setter);
        let save = ui.add(Button::new("Save").min_size(vec2(0.0, BUTTON_HEIGHT)));
        setter.set_hint(&save, "Saves this sound as a preset of your own.");
        if save.clicked() {
            self.name_dialog = Some(NameDialog::to_save(&self.presets[self.current_index(store)]));
        }
        // The browser has just been clicked, and so would lie over the dialog.
        if self.name_dialog.is_none() {
            self.show_browser(ui, store, setter);
        }
        self.show_name_dialog(ui, store);
    }

    /// That of the first preset, if the one that was last chosen is gone.
    fn current_index<P: Parameters>(&self, store: &ParamStore<P>) -> usize {
        let name = &store.view().preset;
        self.presets.iter().position(|preset| preset.item.name == *name).unwrap_or(0)
    }

    /// The button that opens the browser, between its two arrows.
    fn show_list<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        store: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) {
        let index = self.current_index(store);
        let current = &self.presets[index].item;
        let is_unchanged = current.snapshot.as_ref().is_ok_and(Snapshot::is_current);
        let label = format!("{}{}", current.name, if is_unchanged { "" } else { " *" });
        let count = self.presets.len();

        if arrow(ui, "Previous preset", Vec2::LEFT, setter).clicked() {
            load(&self.presets[(index + count - 1) % count].item, store, setter);
        }
        let button = widgets::menu_button(ui, "Preset", &label, MENU_WIDTH);
        setter.set_hint(&button, "Opens the presets. A star marks one that you have changed.");
        if arrow(ui, "Next preset", Vec2::RIGHT, setter).clicked() {
            load(&self.presets[(index + 1) % count].item, store, setter);
        }
        if button.clicked() {
            self.refresh(store);
            self.browser = Some(Browser::default());
        }
    }

    fn show_browser<P: Parameters>(
        &mut self,
        ui: &Ui,
        store: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) {
        let current_index = self.current_index(store);
        let Some(browser) = &mut self.browser else { return };
        let current = &self.presets[current_index];
        let Some(request) = browser.show(ui.ctx(), &self.presets, current_index) else { return };
        match request {
            Request::Load { index, closes } => {
                load(&self.presets[index].item, store, setter);
                self.browser.take_if(|_| closes);
            }
            Request::Rename(path) => {
                self.name_dialog = Some(NameDialog::to_rename(&current.item.name, path));
            }
            Request::Delete(path) => {
                match delete(&current.item.name, &path, setter) {
                    Ok(()) => store.view().preset.clear(),
                    Err(error) => setter.tell(format!("Not deleted: {error}.")),
                }
                self.refresh(store);
            }
            Request::ShowFolder => {
                let made = std::fs::create_dir_all(&self.folder);
                if let Err(error) = made.and_then(|()| open::that_detached(&self.folder)) {
                    let folder = self.folder.display();
                    setter.tell(format!(
                        "Your presets are in {folder}, which did not open: {error}."
                    ));
                    self.browser = None;
                }
            }
            Request::Close => self.browser = None,
        }
    }

    fn show_name_dialog<P: Parameters>(&mut self, ui: &Ui, store: &ParamStore<P>) {
        let Some(mut dialog) = self.name_dialog.take() else { return };
        match dialog.show(ui, store, &self.folder) {
            Outcome::StillOpen => self.name_dialog = Some(dialog),
            Outcome::Cancelled => {}
            Outcome::Saved { name } => {
                store.view().preset = name;
                self.refresh(store);
                if let Some(browser) = &mut self.browser {
                    *browser = Browser::default();
                }
            }
        }
    }
}

/// Plays `preset`, or says why it cannot. Either way it becomes the current one, so that the arrows
/// can step past a broken preset.
pub fn load<P: Parameters>(
    preset: &PresetListItem,
    store: &ParamStore<P>,
    setter: &mut ParamSetter,
) {
    store.view().preset.clone_from(&preset.name);
    match &preset.snapshot {
        Ok(snapshot) => {
            setter.name_step(format!("the preset {}", preset.name));
            snapshot.restore(|param, value| setter.set(param, value));
        }
        Err(error) => setter.tell(format!("Nothing was changed. {error}.")),
    }
}

/// Removes a preset's file, and keeps what it held for Undo.
fn delete(name: &str, path: &Path, setter: &mut ParamSetter) -> Result<(), FileError> {
    let contents = std::fs::read(path).map_err(|error| FileError::new(path, error))?;
    remove(path)?;
    let [undo_path, redo_path] = [path; 2].map(Path::to_owned);
    let undo = move || {
        PendingFile::with_contents(&undo_path, &contents)
            .and_then(PendingFile::finish_without_replacing)
            .map_err(|error| format!("Not brought back: {error}."))
    };
    let redo = move || remove(&redo_path).map_err(|error| format!("Not deleted: {error}."));
    setter.record(format!("the deletion of {name}"), undo, redo);
    Ok(())
}

fn remove(path: &Path) -> Result<(), FileError> {
    std::fs::remove_file(path).map_err(|error| FileError::new(path, error))
}

fn arrow(ui: &mut Ui, name: &'static str, direction: Vec2, setter: &mut ParamSetter) -> Response {
    let response = ui.add(Button::new("").min_size(Vec2::splat(BUTTON_HEIGHT)));
    widgets::name(&response, name);
    widgets::chevron(ui, response.rect.center(), direction);
    setter.set_hint(&response, name);
    response
}
