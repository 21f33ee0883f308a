//! The preset bar: the list with its arrows, the Save button, and A/B.

use std::path::PathBuf;

use egui::{Button, Id, Rect, Response, RichText, Role, Ui, Vec2, WidgetInfo, vec2};
use tierce_plugin::{ParamStore, Parameters, PresetListItem, Snapshot};

use crate::gesture::ParamSetter;
use crate::save_dialog::{Outcome, SaveDialog};
use crate::theme::DIM;
use crate::widgets::{self, BUTTON_HEIGHT};

const BAR_WIDTH: f32 = 478.0;
const MENU_WIDTH: f32 = 210.0;

/// The two sides of the comparison, and the button that copies each to the other.
const SIDE_NAMES: [&str; 2] = ["A", "B"];
const COPY_LABELS: [&str; 2] = ["A → B", "B → A"];

/// One side of the comparison.
struct Sound {
    snapshot: Snapshot,
    preset_name: String,
}

impl Sound {
    fn playing<P: Parameters>(store: &ParamStore<P>) -> Self {
        let snapshot = store.snapshot();
        Self { snapshot, preset_name: store.view().preset.clone() }
    }
}

pub struct PresetBar {
    folder: PathBuf,
    /// The factory's presets, and then the user's.
    presets: Vec<PresetListItem>,
    /// The index in [`SIDE_NAMES`] of the side that plays.
    playing_side: usize,
    /// The side that does not play, once it has a sound of its own.
    other_side: Option<Sound>,
    save_dialog: Option<SaveDialog>,
}

impl PresetBar {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, presets: Vec::new(), playing_side: 0, other_side: None, save_dialog: None }
    }

    /// Reads the folder again, which other instances share.
    pub fn refresh<P: Parameters>(&mut self, store: &ParamStore<P>) {
        self.presets = store.presets(&self.folder);
    }

    /// Draws it in the middle of the `header`. If a preset could not be loaded, this returns why.
    pub fn show<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        header: Rect,
        store: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) -> Option<String> {
        let area = Rect::from_center_size(header.center(), vec2(BAR_WIDTH, header.height()));
        let ui = &mut widgets::child_row(ui, "presets", area);

        let saved_name = store.view().preset.clone();
        let index = self.presets.iter().position(|preset| preset.name == saved_name).unwrap_or(0);
        let current = self.presets.get(index)?;
        let is_users_preset = current.path.is_some();
        let suggested_name = if is_users_preset { current.name.clone() } else { String::new() };

        let mut error = None;
        if let Some(chosen) = self.show_list(ui, index, store, setter) {
            error = load(&self.presets[chosen], store, setter).err();
        }
        let save = ui.add(Button::new("Save").min_size(vec2(0.0, BUTTON_HEIGHT)));
        setter.set_hint(&save, "Saves this sound as a preset of your own.");
        if save.clicked() {
            self.save_dialog = Some(SaveDialog::new(suggested_name));
        }
        ui.add_space(10.0);
        self.show_comparison(ui, store, setter);
        self.show_save_dialog(ui, store);
        error
    }

    /// The menu between its two arrows. Returns the index of the preset that the user chooses.
    fn show_list<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        current_index: usize,
        store: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) -> Option<usize> {
        let current = &self.presets[current_index];
        let is_unchanged = current.snapshot.as_ref().is_ok_and(Snapshot::is_current);
        let label = format!("{}{}", current.name, if is_unchanged { "" } else { " *" });
        let count = self.presets.len();

        let mut chosen = None;
        if arrow(ui, "Previous preset", Vec2::LEFT, setter).clicked() {
            chosen = Some((current_index + count - 1) % count);
        }
        let menu =
            widgets::menu(ui, Id::unique("preset menu"), "Preset", &label, MENU_WIDTH, |ui| {
                for (index, preset) in self.presets.iter().enumerate() {
                    let is_first_of_users = index == P::PRESETS.len();
                    if is_first_of_users {
                        ui.separator();
                    }
                    if ui.selectable_label(index == current_index, &preset.name).clicked() {
                        chosen = Some(index);
                    }
                }
            });
        setter.set_hint(
            &menu,
            "The factory's presets, and then your own. A star marks one that you have changed.",
        );
        if arrow(ui, "Next preset", Vec2::RIGHT, setter).clicked() {
            chosen.get_or_insert((current_index + 1) % count);
        }
        // Reading the folder may move the presets, so it must not come between a choice and its use.
        if chosen.is_none() && menu.clicked() {
            self.refresh(store);
        }
        chosen
    }

    fn show_comparison<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        store: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) {
        let hint = "Two sounds to compare. B starts as a copy of A.";
        if let Some(side) = widgets::segments(ui, &SIDE_NAMES, self.playing_side, hint, setter)
            && side != self.playing_side
        {
            self.playing_side = side;
            if let Some(sound) = self.other_side.replace(Sound::playing(store)) {
                sound.snapshot.restore(|param, value| setter.set(param, value));
                store.view().preset = sound.preset_name;
            }
        }
        let copy_label = RichText::new(COPY_LABELS[self.playing_side]).color(DIM);
        let copy = ui.add(Button::new(copy_label).frame(false));
        setter.set_hint(&copy, "Copies the sound that plays over the other one.");
        if copy.clicked() {
            self.other_side = Some(Sound::playing(store));
        }
    }

    fn show_save_dialog<P: Parameters>(&mut self, ui: &Ui, store: &ParamStore<P>) {
        let Some(mut dialog) = self.save_dialog.take() else { return };
        match dialog.show(ui, store, &self.folder) {
            Outcome::StillOpen => self.save_dialog = Some(dialog),
            Outcome::Cancelled => {}
            Outcome::Saved { name } => {
                store.view().preset = name;
                self.refresh(store);
            }
        }
    }
}

/// Plays `preset`, or gives a message that says why it cannot. Either way it becomes the current
/// one, so that the arrows can step past a broken preset.
fn load<P: Parameters>(
    preset: &PresetListItem,
    store: &ParamStore<P>,
    setter: &mut ParamSetter,
) -> Result<(), String> {
    store.view().preset.clone_from(&preset.name);
    match &preset.snapshot {
        Ok(snapshot) => {
            snapshot.restore(|param, value| setter.set(param, value));
            Ok(())
        }
        Err(error) => Err(format!("Nothing was changed. {error}.")),
    }
}

fn arrow(ui: &mut Ui, name: &'static str, direction: Vec2, setter: &mut ParamSetter) -> Response {
    let response = ui.add(Button::new("").min_size(Vec2::splat(BUTTON_HEIGHT)));
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    widgets::chevron(ui, response.rect.center(), direction);
    setter.set_hint(&response, name);
    response
}
