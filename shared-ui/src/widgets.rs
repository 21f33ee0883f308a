//! The control for each kind of parameter.

use std::f32::consts::PI;
use std::sync::Arc;

use egui::{
    Align, Button, ComboBox, Key, Layout, RichText, Sense, Shape, Stroke, TextEdit, Ui, Vec2, vec2,
};
use tierce_plugin::Control;

use crate::Hands;
use crate::theme::{LINE, TEXT, WELL};

pub const CELL: Vec2 = vec2(112.0, 104.0);

/// The pointer's travel over a knob's whole range, in points.
const DRAG_RANGE: f32 = 220.0;

/// A control under its name.
pub fn control(ui: &mut Ui, control: &Arc<Control>, hands: &mut Hands) {
    let cell = ui.allocate_ui_with_layout(CELL, Layout::top_down(Align::Center), |ui| {
        ui.set_min_size(CELL);
        ui.push_id(control.name(), |ui| {
            // Under the tab "Source 2", the name "Source 2 X" says too much.
            ui.label(
                control
                    .name()
                    .strip_prefix(&format!("{} ", control.group()))
                    .filter(|_| control.group().contains(' '))
                    .unwrap_or(control.name()),
            );
            if control.is_switch() {
                ui.add_space(16.0);
                switch(ui, control, &control.format(control.value()), hands);
            } else if control.options().is_empty() {
                knob(ui, control, hands);
                value_field(ui, control, hands);
            } else {
                ui.add_space(16.0);
                menu(ui, control, hands);
            }
        });
    });
    if cell.response.contains_pointer() {
        hands.hint = control.hint();
    }
}

pub fn switch(ui: &mut Ui, control: &Arc<Control>, label: &str, hands: &mut Hands) {
    let response = ui.add(Button::new(label).selected(control.is_on()).min_size(vec2(60.0, 0.0)));
    hands.explain(&response, control.hint());
    if response.clicked() {
        hands.set(control, (!control.is_on()).into());
    }
}

fn menu(ui: &mut Ui, control: &Arc<Control>, hands: &mut Hands) {
    let menu = ComboBox::from_id_salt("menu")
        .selected_text(control.format(control.value()))
        .width(CELL.x)
        .truncate();
    menu.show_ui(ui, |ui| {
        for (index, name) in (0..).map(f64::from).zip(control.options()) {
            if ui.selectable_label(control.value() == index, *name).clicked() {
                hands.set(control, index);
            }
        }
    });
}

fn knob(ui: &mut Ui, control: &Arc<Control>, hands: &mut Hands) {
    let (area, response) = ui.allocate_exact_size(Vec2::splat(56.0), Sense::click_and_drag());
    let fineness = if ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
    if response.double_clicked() {
        hands.set(control, control.default_value());
    } else if response.dragged() {
        // The drag keeps its own position: the host's lags behind, and may move in whole steps.
        let start = ui.data(|data| data.get_temp(response.id)).filter(|_| !response.drag_started());
        let travel = (response.drag_delta().x - response.drag_delta().y) * fineness / DRAG_RANGE;
        let position = (start.unwrap_or(control.position()) + travel).clamp(0.0, 1.0);
        ui.data_mut(|data| data.insert_temp(response.id, position));
        hands.drag(control, control.value_at(position));
    }

    let direction = |position: f32| Vec2::angled(PI * (0.75 + 1.5 * position));
    let arc = |from: f32, to: f32, colour| {
        let points = (0..=32_u8).map(|step| {
            area.center() + 25.0 * direction(egui::lerp(from..=to, f32::from(step) / 32.0))
        });
        Shape::line(points.collect(), Stroke::new(4.0, colour))
    };
    let (position, painter) = (control.position_of(control.value()), ui.painter());
    let origin = if control.value_at(0.0) == -control.value_at(1.0) { 0.5 } else { 0.0 };
    painter.add(arc(0.0, 1.0, LINE));
    painter.add(arc(origin, position, hands.accent));
    painter.circle_filled(area.center(), 19.0, if response.hovered() { LINE } else { WELL });
    painter.line_segment(
        [7.0, 18.0].map(|radius| area.center() + radius * direction(position)),
        Stroke::new(2.5, TEXT),
    );
}

/// The value as text, which a click lets the user type over.
fn value_field(ui: &mut Ui, control: &Arc<Control>, hands: &mut Hands) {
    let id = egui::Id::unique(("typing", control.name()));
    let Some(mut text) = ui.data_mut(|data| data.remove_temp::<String>(id)) else {
        if ui
            .add(
                Button::new(RichText::new(control.format(control.value())).color(TEXT))
                    .frame(false),
            )
            .clicked()
        {
            ui.data_mut(|data| data.insert_temp(id, String::new()));
            ui.memory_mut(|memory| memory.request_focus(id));
            ui.ctx().request_repaint();
        }
        return;
    };
    let parsed = control.parse(&text);
    let colour = if parsed.is_ok() { TEXT } else { ui.visuals().error_fg_color };
    let field = ui.add(
        TextEdit::singleline(&mut text)
            .id(id)
            .hint_text(control.format(control.value()))
            .text_color(colour),
    );
    if field.has_focus() {
        field.on_hover_text(control.range());
        ui.data_mut(|data| data.insert_temp(id, text));
    } else if let (Ok(value), false) =
        (control.parse(&text), ui.input(|input| input.key_pressed(Key::Escape)))
    {
        hands.set(control, value);
    }
}
