//! The browser of the library's instruments.

use egui::{Align, Button, Grid, Id, Layout, Modal, RichText, ScrollArea, Ui};
use tierce_dsp::bell::Instrument;
use tierce_ui::{ParamSetter, theme};

use super::keys;
use crate::shared::instruments::{LIBRARY, Selection};
use crate::shared::params::BellParams;

const WIDTH: f32 = 640.0;

/// The list scrolls beyond this fraction of the window's height.
const MAX_HEIGHT_FRACTION: f32 = 0.72;

/// Shows it, and returns whether it stays open. It does after a choice, so that the user can
/// listen through the list.
pub fn show(ui: &Ui, params: &BellParams, setter: &mut ParamSetter) -> bool {
    let modal = Modal::new(Id::unique("library")).show(ui.ctx(), |ui| {
        ui.set_width(WIDTH);
        ui.label(RichText::new("Measured instruments").heading().color(theme::TEXT));
        let max_height = MAX_HEIGHT_FRACTION * ui.ctx().content_rect().height();
        ScrollArea::vertical().max_height(max_height).auto_shrink([false, true]).show(ui, |ui| {
            Grid::new("instruments").show(ui, |ui| {
                for (index, instrument) in LIBRARY.iter().enumerate() {
                    if show_row(ui, instrument, params.selection() == Selection::Library(index)) {
                        choose(params, index, setter);
                    }
                }
            });
        });
        ui.with_layout(Layout::top_down(Align::Max), |ui| ui.button("Close").clicked()).inner
    });
    !modal.inner && !modal.should_close()
}

/// Returns whether it is clicked.
fn show_row(ui: &mut Ui, instrument: &Instrument, is_chosen: bool) -> bool {
    let name = RichText::new(&instrument.name).font(theme::strong(13.0));
    let is_clicked = ui.add(Button::selectable(is_chosen, name)).clicked();
    let small = |text: &str| RichText::new(text).font(theme::regular(11.5)).color(theme::DIM);
    ui.label(small(&range_of(instrument)));
    ui.label(small(&instrument.credit));
    ui.end_row();
    is_clicked
}

/// The notes at which it was measured.
fn range_of(instrument: &Instrument) -> String {
    let name = |index: usize| keys::name(keys::nearest(instrument.bells[index].model.prime_hz));
    match instrument.bells.len() {
        1 => name(0),
        count => format!("{} to {}", name(0), name(count - 1)),
    }
}

fn choose(params: &BellParams, index: usize, setter: &mut ParamSetter) {
    for (param, value) in
        [params.custom.instrument_setting(Some(index)), params.custom_model_setting()]
    {
        setter.set(&param, value);
    }
    params.bridge.strike_last_key();
}
