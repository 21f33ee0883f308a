//! A parameter's value as text, and the field in which a new one is typed.

use std::sync::Arc;

use egui::{
    Align2, Button, CursorIcon, Id, Key, Rect, Response, RichText, Role, Sense, TextEdit, Ui, Vec2,
    WidgetInfo, vec2,
};
use tierce_plugin::Param;

use crate::gesture::ParamSetter;
use crate::theme::{self, ALARM, TEXT};
use crate::widgets::child_row;

const FIELD_SIZE: Vec2 = vec2(96.0, 24.0);

/// The value, which a click makes into a field. The keyboard gets there from the knob.
pub fn show(ui: &mut Ui, param: &Arc<Param>, setter: &mut ParamSetter) {
    let value = param.format(param.value());
    // A remark in brackets is for hosts' generic editors. Here the picture shows the same.
    let without_remark = value.split(" (").next().unwrap_or(&value);
    let text = RichText::new(without_remark.replace('-', "−")).font(theme::strong(13.0));
    let button = ui.add(Button::new(text.color(TEXT)).frame(false).small().sense(Sense::CLICK));
    let name = format!("{} value", param.name());
    button.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
    setter.context_menu(&button, &[param]);
    if button.clicked() {
        setter.typing = Some(Typing::over(&button, param));
    }
    button.on_hover_cursor(CursorIcon::Text);
}

/// A value that is being typed.
pub struct Typing {
    param: Arc<Param>,
    area: Rect,
    text: String,
    /// The control that had the focus, and gets it back.
    focused_control: Option<Id>,
    is_new: bool,
    /// Why Enter did not take the text. It goes when that changes.
    refusal: Option<String>,
}

impl Typing {
    /// An empty field over the middle of a `control`.
    pub fn over(control: &Response, param: &Arc<Param>) -> Self {
        Self {
            param: param.clone(),
            area: Rect::from_center_size(control.rect.center(), FIELD_SIZE),
            text: String::new(),
            focused_control: control.has_focus().then_some(control.id),
            is_new: true,
            refusal: None,
        }
    }

    /// Draws the field, if there is one. Call it after the controls, which it lies over.
    pub fn show(ui: &mut Ui, setter: &mut ParamSetter) {
        let Some(mut typing) = setter.typing.take() else { return };
        let field = typing.show_field(ui);
        let [is_entered, is_cancelled] =
            [Key::Enter, Key::Escape].map(|key| ui.input(|input| input.key_pressed(key)));
        let is_wanted = !is_cancelled && !typing.text.trim().is_empty();
        let refusal = typing.param.parse_nearest(&typing.text).err().filter(|_| is_wanted);

        if std::mem::take(&mut typing.is_new) {
            field.request_focus();
        } else if is_entered && let Some(refusal) = refusal {
            typing.refusal = Some(format!("{refusal}."));
            field.request_focus();
        } else if !field.has_focus() {
            if is_wanted {
                setter.enter(&typing.param, &typing.text);
            }
            if let Some(id) = typing.focused_control.filter(|_| is_entered || is_cancelled) {
                ui.memory_mut(|memory| memory.request_focus(id));
            }
            return ui.ctx().request_repaint();
        }
        match &typing.refusal {
            Some(refusal) => field.show_tooltip_text(RichText::new(refusal).color(ALARM)),
            None => field.show_tooltip_text(typing.param.range()),
        }
        setter.typing = Some(typing);
    }

    fn show_field(&mut self, ui: &mut Ui) -> Response {
        let edit = TextEdit::singleline(&mut self.text)
            .hint_text(self.param.format(self.param.value()))
            .align(Align2::CENTER_CENTER)
            .text_color(if self.refusal.is_some() { ALARM } else { TEXT });
        let field = child_row(ui, "typing", self.area).add_sized(FIELD_SIZE, edit);
        crate::widgets::name(&field, &format!("New {}", self.param.name()));
        if field.changed() {
            self.refusal = None;
        }
        field
    }
}
