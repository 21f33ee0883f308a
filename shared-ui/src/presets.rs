//! The preset bar, with saving and A/B.

use std::path::PathBuf;

use egui::{
    Button, Id, Key, Modal, Response, RichText, Role, TextEdit, Ui, Vec2, WidgetInfo, vec2,
};
use tierce_plugin::{ParamStore, Parameters, PresetListItem, SaveError, Snapshot};

use crate::theme::{self, ALARM, DIM, TEXT};
use crate::{ParamSetter, widgets};

pub const WIDTH: f32 = 478.0;

pub struct PresetBar {
    folder: PathBuf,
    entries: Vec<PresetListItem>,
    /// Which of A and B plays, and the other one with its preset's name.
    side: usize,
    other: Option<(Snapshot, String)>,
    /// While the user saves: the name so far, and what was wrong with it.
    saving: Option<(String, Option<SaveError>)>,
}

impl PresetBar {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, entries: Vec::new(), side: 0, other: None, saving: None }
    }

    /// Reads the folder again, which other instances share.
    pub fn refresh<P: Parameters>(&mut self, panel: &ParamStore<P>) {
        self.entries = panel.presets(&self.folder);
    }

    /// Draws it, and returns why a preset could not be loaded, if one could not.
    pub fn show<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        panel: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) -> Option<String> {
        let (name, count) = (panel.view().preset.clone(), self.entries.len());
        let index = self.entries.iter().position(|entry| entry.name == name).unwrap_or(0);
        let entry = self.entries.get(index)?;
        let is_changed = !entry.snapshot.as_ref().is_ok_and(Snapshot::is_current);
        let label = format!("{}{}", entry.name, if is_changed { " *" } else { "" });
        let own_name = entry.path.as_ref().map(|_| entry.name.clone());

        let mut chosen =
            arrow(ui, "Previous preset", Vec2::LEFT, setter).clicked().then_some(index + count - 1);
        let list = widgets::menu(ui, "Preset", &label, 210.0, |ui| {
            for (place, entry) in self.entries.iter().enumerate() {
                if place == P::PRESETS.len() {
                    ui.separator();
                }
                if ui.selectable_label(place == index, &entry.name).clicked() {
                    chosen = Some(place);
                }
            }
        });
        setter.set_hint(
            &list,
            "The factory's presets, and then your own. A star marks one that you have changed.",
        );
        chosen =
            chosen.or(arrow(ui, "Next preset", Vec2::RIGHT, setter).clicked().then_some(index + 1));
        let mut fault = None;
        if let Some(entry) = chosen.map(|index| &self.entries[index % count]) {
            panel.view().preset.clone_from(&entry.name);
            match &entry.snapshot {
                Ok(snapshot) => snapshot.restore(|control, value| setter.set(control, value)),
                Err(error) => fault = Some(format!("Nothing was changed. {error}.")),
            }
        } else if list.clicked() {
            self.refresh(panel);
        }
        let save = ui.add(Button::new("Save").min_size(vec2(0.0, 28.0)));
        setter.set_hint(&save, "Saves this sound as a preset of your own.");
        if save.clicked() {
            self.saving = Some((own_name.unwrap_or_default(), None));
        }
        ui.add_space(10.0);
        self.compare(ui, panel, setter);
        self.save(ui, panel);
        fault
    }

    fn compare<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        panel: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) {
        let playing = || (panel.snapshot(), panel.view().preset.clone());
        let clicked = widgets::segments(
            ui,
            &["A", "B"],
            self.side,
            "Two sounds to compare. B starts as a copy of A.",
            setter,
        );
        if let Some(side) = clicked.filter(|side| *side != self.side) {
            self.side = side;
            if let Some((snapshot, name)) = self.other.replace(playing()) {
                snapshot.restore(|control, value| setter.set(control, value));
                panel.view().preset = name;
            }
        }
        let copy = ui
            .add(Button::new(RichText::new(["A → B", "B → A"][self.side]).color(DIM)).frame(false));
        setter.set_hint(&copy, "Copies the sound that plays over the other one.");
        if copy.clicked() {
            self.other = Some(playing());
        }
    }

    fn save<P: Parameters>(&mut self, ui: &Ui, panel: &ParamStore<P>) {
        let Some((mut name, mut error)) = self.saving.take() else { return };
        let modal = Modal::new(Id::unique("save preset")).show(ui.ctx(), |ui| {
            ui.set_width(400.0);
            ui.spacing_mut().item_spacing.y = 8.0;
            let heading = ui.label(RichText::new("Save a preset").heading().color(TEXT));
            let field =
                TextEdit::singleline(&mut name).hint_text("Its name").char_limit(200).margin(6);
            let field = ui.add(field.desired_width(f32::INFINITY)).labelled_by(heading.id);
            let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            field.request_focus();
            error.take_if(|_| field.changed());
            match &error {
                Some(error) => ui.colored_label(ALARM, format!("Not saved: {error}.")),
                None => ui.label(
                    RichText::new(format!("In {}", self.folder.display()))
                        .font(theme::regular(11.0)),
                ),
            };
            // Enter never replaces a preset: that takes a click.
            let replaces = matches!(error, Some(SaveError::Exists(_)));
            let buttons = ui.horizontal(|ui| {
                [if replaces { "Replace it" } else { "Save it" }, "Cancel"]
                    .map(|text| ui.button(text).clicked())
            });
            let [confirmed, cancelled] = buttons.inner;
            ((confirmed || entered).then_some(confirmed && replaces), cancelled)
        });
        match modal.inner.0.map(|replace| panel.save_preset(&self.folder, &name, replace)) {
            Some(Ok(_)) => {
                panel.view().preset = name.trim().to_owned();
                self.refresh(panel);
            }
            Some(Err(error)) => self.saving = Some((name, Some(error))),
            None if modal.inner.1 || modal.should_close() => {}
            None => self.saving = Some((name, error)),
        }
    }
}

fn arrow(ui: &mut Ui, name: &'static str, towards: Vec2, setter: &mut ParamSetter) -> Response {
    let response = ui.add(Button::new("").min_size(Vec2::splat(28.0)));
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    widgets::chevron(ui, response.rect.center(), towards);
    setter.set_hint(&response, name);
    response
}
