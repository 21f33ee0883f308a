//! A knob, and its value as text that can be typed over.

use std::f32::consts::PI;
use std::sync::Arc;

use egui::{
    Button, Color32, Key, Mesh, RichText, Sense, Shape, Stroke, TextEdit, Ui, Vec2, WidgetInfo,
    vec2,
};
use tierce_plugin::Param;

use crate::ParamSetter;
use crate::theme::{self, ALARM, LINE, PANEL, PLOT_BACKGROUND, RAISED, TEXT};

/// The pointer's travel over a knob's whole range, in points.
const DRAG_RANGE: f32 = 220.0;

pub fn knob(ui: &mut Ui, control: &Arc<Param>, size: f32, setter: &mut ParamSetter) {
    let (area, response) = ui.allocate_exact_size(Vec2::splat(size), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::slider(true, control.value(), control.name()));
    if let Some(travel) = ParamSetter::drag_delta(&response) {
        // Every one of many whole numbers must be within reach.
        let steps = if control.is_continuous() {
            0.0
        } else {
            control.denormalize(1.0) - control.denormalize(0.0)
        };
        setter.drag_by(control, (travel.x - travel.y) / DRAG_RANGE.max(3.0 * steps as f32));
    }
    setter.reset(&response, &[control]);
    setter.wheel(&response, control);
    setter.set_hint(&response, control.hint());

    let (centre, radius, painter) = (area.center(), 0.5 * size - 3.0, ui.painter());
    let direction = |position: f32| Vec2::angled(PI * (0.75 + 1.5 * position));
    let arc = |span: [f32; 2], width: f32, colour: Color32| {
        let point = |part: f32| centre + radius * direction(egui::lerp(span[0]..=span[1], part));
        let points = (0..=48_u8).map(|step| point(f32::from(step) / 48.0));
        painter.add(Shape::line(points.collect(), Stroke::new(width, colour)));
    };
    let (position, heard) = (control.normalized(), control.normalize(control.value()));
    let origin = if control.denormalize(0.0) == -control.denormalize(1.0) { 0.5 } else { 0.0 };
    let is_touched = response.hovered() || response.dragged();
    arc([0.0, 1.0], 3.5, PLOT_BACKGROUND);
    if (position - origin).abs() > 1e-3 {
        arc(
            [origin, position],
            8.0,
            setter.accent.gamma_multiply(if is_touched { 0.22 } else { 0.09 }),
        );
        arc([origin, position], 3.5, setter.accent);
    }
    if (heard - position).abs() > 1e-3 {
        // The host's modulation.
        painter.circle(centre + radius * direction(heard), 3.5, TEXT, (1.0, PLOT_BACKGROUND));
    }

    let body = radius - 7.5;
    painter.circle_filled(centre + vec2(0.0, 2.5), body + 1.5, Color32::from_black_alpha(90));
    let (mut cap, top) =
        (Mesh::default(), LINE.lerp_to_gamma(TEXT, if is_touched { 0.14 } else { 0.05 }));
    for step in 0..40_u8 {
        let outward = Vec2::angled(f32::from(step) * PI / 20.0);
        cap.colored_vertex(
            centre + body * outward,
            top.lerp_to_gamma(PANEL.lerp_to_gamma(RAISED, 0.4), 0.5 + 0.5 * outward.y),
        );
        cap.add_triangle(0, step.into(), u32::from(step + 1) % 40);
    }
    painter.add(cap);
    painter.circle_stroke(centre, body, (1.0, LINE));
    let pointer = [0.45, 0.88].map(|part| centre + part * body * direction(position));
    painter.line_segment(pointer, (2.5, TEXT));
    painter.extend(pointer.map(|end| Shape::circle_filled(end, 1.25, TEXT)));
}

pub fn value_field(ui: &mut Ui, control: &Arc<Param>, setter: &mut ParamSetter) {
    let (id, shown) =
        (egui::Id::unique(("typing", control.name())), control.format(control.value()));
    let Some(mut text) = ui.data_mut(|data| data.remove_temp::<String>(id)) else {
        // What stands in brackets is for hosts, which have no picture.
        let brief = RichText::new(shown.split(" (").next().unwrap_or(&shown).replace('-', "−"))
            .font(theme::strong(13.0));
        let button = ui.add(Button::new(brief.color(TEXT)).frame(false).small());
        let name = format!("{} value", control.name());
        button.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, &name));
        if button.on_hover_cursor(egui::CursorIcon::Text).clicked() {
            ui.data_mut(|data| data.insert_temp(id, String::new()));
            ui.memory_mut(|memory| memory.request_focus(id));
            ui.ctx().request_repaint();
        }
        return;
    };
    let colour = if control.parse(&text).is_ok() { TEXT } else { ALARM };
    let edit =
        TextEdit::singleline(&mut text).id(id).hint_text(shown).align(egui::Align2::CENTER_CENTER);
    let field = ui.add(edit.text_color(colour).margin(vec2(2.0, 0.0)));
    if field.has_focus() {
        field.show_tooltip_text(control.range());
        ui.data_mut(|data| data.insert_temp(id, text));
    } else if let (Ok(value), false) =
        (control.parse(&text), ui.input(|input| input.key_pressed(Key::Escape)))
    {
        setter.set(control, value);
    }
}
