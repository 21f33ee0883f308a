//! The preset bar.

use std::sync::Arc;

use egui::{ComboBox, Ui};
use tierce_plugin::{Control, Panel, Parameters};

use crate::Hands;

type Setting = (Arc<Control>, f64);

pub struct PresetBar {
    presets: Vec<(&'static str, Vec<Setting>)>,
    current: usize,
}

impl PresetBar {
    pub fn new<P: Parameters>(panel: &Panel<P>) -> Self {
        Self {
            presets: P::PRESETS
                .iter()
                .filter_map(|preset| Some((preset.name, panel.values_of(preset).ok()?)))
                .collect(),
            current: 0,
        }
    }

    fn changes(&self, index: usize) -> impl Iterator<Item = &Setting> {
        self.presets[index].1.iter().filter(|(control, value)| {
            (control.position() - control.position_of(*value)).abs() > 1e-5
        })
    }

    /// Shows the preset that the settings are, or else the last one with a mark.
    pub fn show(&mut self, ui: &mut Ui, hands: &mut Hands) {
        let count = self.presets.len();
        let exact = (0..count)
            .map(|step| (self.current + step) % count)
            .find(|&index| self.changes(index).next().is_none());
        self.current = exact.unwrap_or(self.current);
        let Some((name, _)) = self.presets.get(self.current) else { return };
        let mut chosen = ui.button("<").clicked().then_some((self.current + count - 1) % count);
        let label = if exact.is_some() { name.to_string() } else { format!("{name} (changed)") };
        ComboBox::from_id_salt("presets").selected_text(label).width(210.0).height(400.0).show_ui(
            ui,
            |ui| {
                for (index, (name, _)) in self.presets.iter().enumerate() {
                    if ui.selectable_label(index == self.current, *name).clicked() {
                        chosen = Some(index);
                    }
                }
            },
        );
        if ui.button(">").clicked() {
            chosen = Some((self.current + 1) % count);
        }
        if let Some(index) = chosen {
            self.current = index;
            self.changes(index).for_each(|(control, value)| hands.set(control, *value));
        }
    }
}
