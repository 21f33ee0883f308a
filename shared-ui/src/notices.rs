//! Errors and messages, as cards over the foot of the picture.

use egui::{
    Align, Align2, Color32, Context, Id, Label, Layout, Rect, Response, RichText, Sense, Ui, pos2,
    vec2,
};

use crate::theme::{self, ALARM, DIM, PANEL, TEXT};
use crate::widgets::child_ui;

/// More would hide the picture.
const MAX_ERRORS: usize = 3;

// These keep the cards clear of the labels on a plot's axes.
const SIDE_MARGIN: f32 = 50.0;
const BOTTOM_MARGIN: f32 = 26.0;

fn posted_id() -> Id {
    Id::unique("posted message")
}

/// Leaves a message for the layout, from where there is no [`crate::ParamSetter`] to tell.
pub fn post(context: &Context, message: String) {
    context.data_mut(|data| data.insert_temp(posted_id(), message));
}

pub fn take_posted(context: &Context) -> Option<String> {
    context.data_mut(|data| data.remove_temp(posted_id()))
}

/// Says what a file that is held over the window will be loaded as.
pub fn paint_drop_target(ui: &Ui, picture: Rect, text: &str) {
    ui.painter().rect_filled(picture, 0.0, PANEL.gamma_multiply(0.85));
    ui.painter().text(picture.center(), Align2::CENTER_CENTER, text, theme::strong(18.0), TEXT);
}

/// Shows `errors` for as long as they last, and a `message` until it is clicked away.
pub fn show(ui: &mut Ui, picture: Rect, errors: &[String], message: &mut String) {
    let area = Rect::from_min_max(
        pos2(picture.left() + SIDE_MARGIN, picture.top()),
        picture.right_bottom() - vec2(SIDE_MARGIN, BOTTOM_MARGIN),
    );
    let ui = &mut child_ui(ui, "notices", area, Layout::bottom_up(Align::Center));
    for error in errors.iter().take(MAX_ERRORS) {
        card(ui, error, ALARM);
    }
    if !message.is_empty() && card(ui, &format!("{message}   ×"), DIM).clicked() {
        message.clear();
    }
}

fn card(ui: &mut Ui, text: &str, border: Color32) -> Response {
    let frame = egui::Frame::new()
        .fill(PANEL)
        .stroke((1.0, border))
        .corner_radius(8)
        .inner_margin(vec2(12.0, 7.0));
    let label = Label::new(RichText::new(text).color(TEXT)).wrap().sense(Sense::CLICK);
    frame.show(ui, |ui| ui.add(label)).inner
}
