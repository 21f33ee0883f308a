//! Loading a layout, and the speaker test.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Ui, UiBuilder};
use tierce_io::layout::Layout;
use tierce_ui::{FilePicker, Hands};

use crate::rig::{CONTOURS, Rig, TEST_SIGNALS};

#[derive(Default)]
pub struct Toolbar {
    picker: FilePicker,
    /// What came of the last file.
    message: String,
}

impl Toolbar {
    /// Draws it in the top left corner of `ui`.
    pub fn show(&mut self, ui: &mut Ui, rig: &Rig, hands: &mut Hands) {
        let area = ui.max_rect().shrink2(egui::vec2(48.0, 8.0));
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(area.with_max_x(area.left() + 230.0)));
        let load = ui.button("Load layout…");
        hands.explain(
            &load,
            "Reads ASDF, IEM JSON, SFS CSV or a spreadsheet's table. The project keeps a copy.",
        );
        if load.clicked() {
            self.picker.open();
        }
        ui.horizontal(|ui| {
            ui.label("Test");
            for (index, (name, _)) in TEST_SIGNALS.iter().enumerate() {
                let button = ui.selectable_label(rig.test.choice.load(Relaxed) == index, *name);
                hands.explain(
                    &button,
                    "Plays each output in turn for a second, in place of the sources.",
                );
                if button.clicked() {
                    rig.test.choice.store(index, Relaxed);
                }
            }
        });
        if let output @ 1.. = rig.test.sounding.load(Relaxed) {
            ui.heading(format!("Output {output}"));
        }
        if rig.contour.get().is_none() && rig.layout.text().is_empty() {
            ui.label("No layout is loaded, so the circle plays.");
        }
        ui.label(&self.message);

        match self.picker.show(ui.ctx(), "Load a speaker layout").map(|path| Layout::read(&path)) {
            Some(Ok(layout)) => {
                rig.layout.set(&layout.to_text());
                hands.set(&rig.contour.control, (CONTOURS.len() - 1) as f64);
                self.message = layout.notes().join(" ");
            }
            Some(Err(error)) => self.message = format!("The array is unchanged. {error}"),
            None => {}
        }
    }
}
