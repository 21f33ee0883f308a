//! The cells of the control strip, and the buttons that they and the pictures share.

use std::sync::Arc;

use egui::{
    Align, Align2, Button, Id, Layout, Popup, Rect, Response, RichText, Role, ScrollArea, Sense,
    Ui, UiBuilder, Vec2, WidgetInfo, pos2, vec2,
};
use tierce_plugin::Param;

use crate::theme::{self, DIM, LINE, PLOT_BACKGROUND, RAISED, TEXT};
use crate::{ParamSetter, knob};

pub use crate::deprecated::widgets::*;

/// The height of a cell.
pub(crate) const HEIGHT: f32 = 124.0;

/// A part of `ui` in which widgets follow each other in `layout`.
pub fn child_ui(ui: &mut Ui, name: &str, area: Rect, layout: Layout) -> Ui {
    ui.new_child(UiBuilder::new().id_salt(name).max_rect(area).layout(layout))
}

/// One cell of the strip: a title over whatever `content` adds.
pub fn cell(
    ui: &mut Ui,
    title: &str,
    width: f32,
    hint: &'static str,
    setter: &mut ParamSetter,
    content: impl FnOnce(&mut Ui, &mut ParamSetter),
) {
    let (area, response) = ui.allocate_exact_size(vec2(width, HEIGHT), Sense::hover());
    if response.contains_pointer() {
        setter.hint = hint;
    }
    ui.painter().text(
        area.center_top() + vec2(0.0, 12.0),
        Align2::CENTER_CENTER,
        title,
        theme::regular(12.0),
        DIM,
    );
    let below = area.shrink2(vec2(4.0, 0.0)).with_min_y(area.top() + 24.0);
    content(&mut child_ui(ui, title, below, Layout::top_down(Align::Center)), setter);
}

/// Moves down to where a button is level with the knobs.
pub fn level_with_knobs(ui: &mut Ui) {
    ui.add_space(22.0);
}

/// How many knobs wide a control's cell is.
pub(crate) fn weight(control: &Param) -> f32 {
    if control.options().is_empty() { 1.0 } else { 1.4 }
}

/// The cell of a control. One that is `idle` has no effect now, and is drawn faint.
pub(crate) fn control(
    ui: &mut Ui,
    control: &Arc<Param>,
    width: f32,
    idle: bool,
    setter: &mut ParamSetter,
) {
    // Under the tab "Source 2", the name "Source 2 X" says too much.
    let name =
        control.name().strip_prefix(&format!("{} ", control.group())).unwrap_or(control.name());
    cell(ui, name, width, control.hint(), setter, |ui, setter| {
        ui.multiply_opacity(if idle { 0.45 } else { 1.0 });
        if control.is_switch() {
            level_with_knobs(ui);
            if toggle(ui, control.name(), control.is_on(), setter).clicked() {
                setter.set(control, (!control.is_on()).into());
            }
        } else if control.options().is_empty() {
            let size = (width - 16.0).min(74.0);
            ui.add_space(0.5 * (74.0 - size));
            knob::knob(ui, control, size, setter);
            ui.add_space(0.5 * (74.0 - size) - 4.0);
            knob::value_field(ui, control, setter);
        } else {
            level_with_knobs(ui);
            choice(ui, control, setter);
        }
    });
}

/// A switch that says whether it is `on`, in words too.
pub fn toggle(ui: &mut Ui, name: &str, on: bool, setter: &ParamSetter) -> Response {
    let (area, response) = ui.allocate_exact_size(vec2(58.0, 26.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, on, name));
    let (side, fill) = if on {
        (1.0, setter.accent)
    } else {
        (-1.0, if response.hovered() { LINE } else { RAISED })
    };
    let (ink, word) = if on { (PLOT_BACKGROUND, "On") } else { (DIM, "Off") };
    ui.painter().rect_filled(area, 13.0, fill);
    ui.painter().circle_filled(area.center() + vec2(16.0 * side, 0.0), 9.0, ink);
    ui.painter().text(
        area.center() - vec2(10.0 * side, 0.0),
        Align2::CENTER_CENTER,
        word,
        theme::strong(12.0),
        ink,
    );
    response
}

/// A button that opens a list, and shows the `text` that is chosen.
pub(crate) fn menu(
    ui: &mut Ui,
    name: &str,
    text: &str,
    width: f32,
    list: impl FnOnce(&mut Ui),
) -> Response {
    let (area, response) = ui.allocate_exact_size(vec2(width, 28.0), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.to_owned()),
        ..WidgetInfo::labeled(Role::ComboBox, true, name)
    });
    ui.painter().rect_filled(area, 6.0, if response.hovered() { LINE } else { RAISED });
    let mut job =
        egui::text::LayoutJob::simple_singleline(text.to_owned(), theme::strong(12.5), TEXT);
    job.wrap = egui::text::TextWrapping::truncate_at_width(width - 26.0);
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(area.center() - 0.5 * galley.size() - vec2(6.0, 0.0), galley, TEXT);
    chevron(ui, pos2(area.right() - 11.0, area.center().y), Vec2::DOWN);
    Popup::menu(&response).id(Id::unique(("menu", name))).width(width).show(|ui| {
        ui.set_min_width(width - 12.0);
        ui.spacing_mut().button_padding.x = 8.0;
        ScrollArea::vertical().max_height(0.72 * ui.ctx().content_rect().height()).show(ui, list);
    });
    response
}

/// An arrowhead.
pub(crate) fn chevron(ui: &Ui, centre: egui::Pos2, towards: Vec2) {
    let points = [-1.0, 0.0, 1.0]
        .map(|side: f32| centre + 4.0 * (side * towards.rot90() + (0.5 - side.abs()) * towards));
    ui.painter().line(points.to_vec(), (1.5, DIM));
}

fn choice(ui: &mut Ui, control: &Arc<Param>, setter: &mut ParamSetter) {
    let response =
        menu(ui, control.name(), &control.format(control.value()), ui.available_width(), |ui| {
            for (index, name) in (0..).map(f64::from).zip(control.options()) {
                if ui.selectable_label(control.value() == index, *name).clicked() {
                    setter.set(control, index);
                }
            }
        });
    setter.wheel(&response, control);
}

/// Buttons side by side, of which one is `chosen`. Returns the one that is clicked.
pub fn segments(
    ui: &mut Ui,
    names: &[&str],
    chosen: usize,
    hint: &'static str,
    setter: &mut ParamSetter,
) -> Option<usize> {
    let mut clicked = None;
    let row = ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (index, name) in names.iter().enumerate() {
            let text = RichText::new(*name).font(theme::strong(12.5));
            let button = if index == chosen {
                Button::new(text.color(PLOT_BACKGROUND)).fill(setter.accent)
            } else {
                Button::new(text.color(DIM))
            };
            clicked = clicked.or(ui.add(button).clicked().then_some(index));
        }
    });
    if row.response.contains_pointer() {
        setter.hint = hint;
    }
    clicked
}

/// Makes an area of a picture take the pointer.
pub fn drag_area(
    ui: &mut Ui,
    area: Rect,
    name: &str,
    hint: &'static str,
    setter: &mut ParamSetter,
) -> Response {
    let response = ui.allocate_rect(area, Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, name));
    setter.set_hint(&response, hint);
    response
}
