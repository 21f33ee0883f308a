//! A parameter's cell: its name over a switch, a knob or a menu.

use std::sync::Arc;

use egui::{Align, Id, Response, Ui};
use tierce_plugin::Param;

use crate::gesture::ParamSetter;
use crate::widgets::{self, level_with_knobs};
use crate::{knob, theme, value_field};

/// A menu needs room for the names of its options.
const MENU_WIDTH_IN_KNOBS: f32 = 1.4;

const MAX_KNOB_DIAMETER: f32 = 74.0;
/// The least room on either side of a knob.
const KNOB_MARGIN: f32 = 8.0;

/// The opacity of a widget whose parameter has no effect at present.
const INACTIVE_OPACITY: f32 = 0.45;

fn is_choice(param: &Param) -> bool {
    !param.options().is_empty()
}

/// The width of a parameter's cell, relative to a knob's.
pub fn width_in_knobs(param: &Param) -> f32 {
    if is_choice(param) { MENU_WIDTH_IN_KNOBS } else { 1.0 }
}

pub fn show(
    ui: &mut Ui,
    param: &Arc<Param>,
    width: f32,
    is_inactive: bool,
    setter: &mut ParamSetter,
) {
    widgets::cell(ui, title(param), width, param.hint(), setter, |ui, setter| {
        if is_inactive {
            ui.multiply_opacity(INACTIVE_OPACITY);
        }
        if param.is_switch() {
            level_with_knobs(ui);
            switch(ui, param, setter);
        } else if is_choice(param) {
            level_with_knobs(ui);
            choice(ui, param, setter);
        } else {
            knob_with_value(ui, param, width, setter);
        }
    });
}

/// The name without the words that its group begins with too: on the tab "Source 2", "Source 2 X" is
/// just "X".
fn title(param: &Param) -> &str {
    let mut title = param.name();
    for group_word in param.group().split(' ') {
        match title.split_once(' ') {
            Some((word, rest)) if word == group_word => title = rest,
            _ => break,
        }
    }
    title
}

/// A toggle that a click turns on or off.
pub fn switch(ui: &mut Ui, param: &Arc<Param>, setter: &mut ParamSetter) -> Response {
    let response = widgets::toggle(ui, param.name(), param.is_on(), setter);
    if response.clicked() {
        setter.set(param, if param.is_on() { 0.0 } else { 1.0 });
    }
    setter.keys(&response, param);
    setter.context_menu(&response, &[param]);
    setter.set_hint(&response, param.hint());
    response
}

fn choice(ui: &mut Ui, param: &Arc<Param>, setter: &mut ParamSetter) {
    let id = Id::unique(("menu", Arc::as_ptr(param)));
    let was_open = ui.ctx().read_response(id).is_some();
    let selected = param.format(param.value());
    let response = widgets::menu(ui, id, param.name(), &selected, ui.available_width(), |ui| {
        for (index, name) in param.options().iter().enumerate() {
            let value = index as f64;
            let entry = ui.selectable_label(param.value() == value, *name);
            if param.value() == value && !was_open {
                entry.scroll_to_me(Some(Align::Center));
            }
            if entry.clicked() {
                setter.set(param, value);
                ui.close();
            }
        }
    });
    setter.wheel(&response, param);
    setter.keys(&response, param);
    setter.context_menu(&response, &[param]);
    setter.set_hint(&response, param.hint());
}

fn knob_with_value(ui: &mut Ui, param: &Arc<Param>, cell_width: f32, setter: &mut ParamSetter) {
    let diameter = (cell_width - 2.0 * KNOB_MARGIN).min(MAX_KNOB_DIAMETER);
    // A small knob is centred where a full-sized one would be.
    let padding = 0.5 * (MAX_KNOB_DIAMETER - diameter);
    ui.add_space(padding);
    knob::show(ui, param, diameter, setter);
    ui.add_space(padding - theme::ITEM_SPACING.y);
    value_field::show(ui, param, setter);
}
