//! A parameter's value as text, which a click turns into a field for typing.

use std::sync::Arc;

use egui::{Align2, Button, CursorIcon, Id, Key, RichText, Role, TextEdit, Ui, WidgetInfo, vec2};
use tierce_plugin::Param;

use crate::gesture::ParamSetter;
use crate::theme::{self, ALARM, TEXT};

pub fn show(ui: &mut Ui, param: &Arc<Param>, setter: &mut ParamSetter) {
    // While the user types, egui keeps the text under the field's ID.
    let field_id = Id::unique(("typing", Arc::as_ptr(param)));
    match ui.data_mut(|data| data.remove_temp::<String>(field_id)) {
        Some(typed) => show_field(ui, field_id, typed, param, setter),
        None => show_value(ui, field_id, param),
    }
}

fn show_value(ui: &mut Ui, field_id: Id, param: &Param) {
    let value = param.format(param.value());
    // A remark in brackets is for hosts' generic editors. Here the picture shows the same.
    let without_remark = value.split(" (").next().unwrap_or(&value);
    let text = RichText::new(without_remark.replace('-', "−")).font(theme::strong(13.0));
    let button = ui.add(Button::new(text.color(TEXT)).frame(false).small());
    let name = format!("{} value", param.name());
    button.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
    if button.on_hover_cursor(CursorIcon::Text).clicked() {
        ui.data_mut(|data| data.insert_temp(field_id, String::new()));
        ui.memory_mut(|memory| memory.request_focus(field_id));
        ui.ctx().request_repaint();
    }
}

/// When the field loses the focus, other than by Escape, a valid text becomes the value.
fn show_field(
    ui: &mut Ui,
    field_id: Id,
    mut typed: String,
    param: &Arc<Param>,
    setter: &mut ParamSetter,
) {
    let colour = if param.parse(&typed).is_ok() { TEXT } else { ALARM };
    let edit = TextEdit::singleline(&mut typed)
        .id(field_id)
        .hint_text(param.format(param.value()))
        .align(Align2::CENTER_CENTER)
        .text_color(colour)
        .margin(vec2(2.0, 0.0));
    let field = ui.add(edit);
    if field.has_focus() {
        field.show_tooltip_text(param.range());
        ui.data_mut(|data| data.insert_temp(field_id, typed));
        return;
    }
    let is_cancelled = ui.input(|input| input.key_pressed(Key::Escape));
    if !is_cancelled && let Ok(value) = param.parse(&typed) {
        setter.set(param, value);
    }
}
