//! The Help button: the version, the keys, and the way to the manual.

use egui::{Button, Grid, Popup, RichText, Ui};

use crate::gesture::ParamSetter;
use crate::manual;
use crate::theme::{self, DIM, TEXT};
use crate::widgets::COMMAND_KEY;

/// `Ctrl` stands for the system's own key.
const KEYS: [(&str, &str); 7] = [
    ("Ctrl+Z, Ctrl+Shift+Z", "Undo and redo"),
    ("Ctrl with +, − or 0", "Zoom"),
    ("Tab", "Go from control to control"),
    ("Arrows", "Turn it; with Shift, finely"),
    ("Enter, Delete", "Type a value, or reset it"),
    ("Shift+F10", "Its right-click menu"),
    ("Escape", "Give the keys back to the host"),
];

pub fn show(ui: &mut Ui, plugin_key: &str, setter: &mut ParamSetter) {
    let text = RichText::new("Help").font(theme::regular(12.0)).color(DIM);
    let button = ui.add(Button::new(text).frame(false));
    setter.set_hint(&button, "The manual, the keys and the version.");
    Popup::menu(&button).show(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        let version = format!("Tierce {}", env!("CARGO_PKG_VERSION"));
        ui.label(RichText::new(version).heading().color(TEXT));
        Grid::new("keys").min_row_height(0.0).spacing([14.0, 5.0]).show(ui, |ui| {
            for (keys, effect) in KEYS {
                ui.label(RichText::new(keys.replace("Ctrl", COMMAND_KEY)).color(TEXT));
                ui.label(effect);
                ui.end_row();
            }
        });
        ui.separator();
        if ui.button("Open the manual").clicked() {
            setter.tell(manual::open(plugin_key));
        }
    });
}
