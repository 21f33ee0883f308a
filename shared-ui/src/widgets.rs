//! The cells and buttons that the layout and the plugins' views share.

use egui::text::{CCursor, CCursorRange, LayoutJob, TextWrapping};
use egui::{
    Align, Align2, Button, Id, Layout, Popup, Pos2, Rect, Response, RichText, Role, ScrollArea,
    Sense, TextEdit, Ui, UiBuilder, Vec2, WidgetInfo, pos2, vec2,
};

use crate::gesture::ParamSetter;
use crate::theme::{self, CORNER_RADIUS, DIM, LINE, PLOT_BACKGROUND, RAISED, TEXT};

pub use crate::deprecated::widgets::*;

/// The room between the window's edge and a widget.
pub(crate) const MARGIN: f32 = 14.0;
/// The room between the window's edge and bare text.
pub(crate) const TEXT_MARGIN: f32 = 18.0;

pub(crate) const BUTTON_HEIGHT: f32 = 28.0;

pub(crate) const CELL_HEIGHT: f32 = 124.0;
const CELL_TITLE_HEIGHT: f32 = 24.0;
/// The room on either side of a cell's content.
const CELL_MARGIN: f32 = 4.0;
/// From the top of a cell's content to the top of a button that is level with the knobs.
const BUTTON_TOP_IN_CELL: f32 = 22.0;

const TOGGLE_SIZE: Vec2 = vec2(58.0, 26.0);
const TOGGLE_THUMB_RADIUS: f32 = 9.0;
// From a toggle's centre to its thumb, and to its word on the other side.
const TOGGLE_THUMB_OFFSET: f32 = 16.0;
const TOGGLE_WORD_OFFSET: f32 = 10.0;

/// The part of a menu's width that its text leaves to the chevron and the margins.
const MENU_TEXT_INSET: f32 = 26.0;
/// The height beyond which a menu's list scrolls, as a fraction of the window's.
const MENU_MAX_HEIGHT_FRACTION: f32 = 0.72;

/// Half of the distance between a chevron's ends.
const CHEVRON_HALF_WIDTH: f32 = 4.0;

/// What the key of the shortcuts is called.
pub(crate) const COMMAND_KEY: &str = if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" };

/// Gives a control the name by which screen readers call it, and leaves its value as it is.
pub fn name(response: &Response, name: &str) {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
}

/// Gives a text field the focus, with its first `chars` selected, so that typing replaces them.
pub(crate) fn focus_and_select(field: &Response, chars: usize) {
    field.request_focus();
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(chars))));
    state.store(&field.ctx, field.id);
}

/// Whether the user has ended a text field with Enter.
pub(crate) fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(egui::Key::Enter))
}

/// An area of `ui` in which widgets follow each other in `layout`.
pub fn child_ui(ui: &mut Ui, name: &str, area: Rect, layout: Layout) -> Ui {
    ui.new_child(UiBuilder::new().id_salt(name).max_rect(area).layout(layout))
}

/// An area of `ui` in which widgets follow each other from left to right.
pub(crate) fn child_row(ui: &mut Ui, name: &str, area: Rect) -> Ui {
    child_ui(ui, name, area, Layout::left_to_right(Align::Center))
}

/// One cell of a tab: a title over whatever `content` adds.
pub fn cell(
    ui: &mut Ui,
    title: &str,
    width: f32,
    hint: &'static str,
    setter: &mut ParamSetter,
    content: impl FnOnce(&mut Ui, &mut ParamSetter),
) {
    let (area, response) = ui.allocate_exact_size(vec2(width, CELL_HEIGHT), Sense::hover());
    if response.contains_pointer() {
        setter.hint = hint;
    }
    let title_centre = area.center_top() + vec2(0.0, 0.5 * CELL_TITLE_HEIGHT);
    ui.painter().text(title_centre, Align2::CENTER_CENTER, title, theme::regular(12.0), DIM);
    let below = area.shrink2(vec2(CELL_MARGIN, 0.0)).with_min_y(area.top() + CELL_TITLE_HEIGHT);
    content(&mut child_ui(ui, title, below, Layout::top_down(Align::Center)), setter);
}

/// Moves down a cell to where a button is level with the knobs.
pub fn level_with_knobs(ui: &mut Ui) {
    ui.add_space(BUTTON_TOP_IN_CELL);
}

/// A switch that shows whether it is `on`, in words too.
pub fn toggle(ui: &mut Ui, name: &str, on: bool, setter: &ParamSetter) -> Response {
    let (area, response) = ui.allocate_exact_size(TOGGLE_SIZE, Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, on, name));
    let fill = if on { setter.accent } else { button_fill(&response) };
    let ink = if on { PLOT_BACKGROUND } else { DIM };
    let word = if on { "On" } else { "Off" };
    let thumb_side = if on { Vec2::RIGHT } else { Vec2::LEFT };
    let thumb_centre = area.center() + TOGGLE_THUMB_OFFSET * thumb_side;
    let word_centre = area.center() - TOGGLE_WORD_OFFSET * thumb_side;

    let painter = ui.painter();
    painter.rect_filled(area, 0.5 * TOGGLE_SIZE.y, fill);
    painter.circle_filled(thumb_centre, TOGGLE_THUMB_RADIUS, ink);
    painter.text(word_centre, Align2::CENTER_CENTER, word, theme::strong(12.0), ink);
    response
}

fn button_fill(response: &Response) -> egui::Color32 {
    if response.hovered() { LINE } else { RAISED }
}

/// A button that shows what is `selected`, with an arrowhead. Screen readers call it `name`.
pub(crate) fn menu_button(ui: &mut Ui, name: &str, selected: &str, width: f32) -> Response {
    let (area, response) = ui.allocate_exact_size(vec2(width, BUTTON_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(selected.to_owned()),
        ..WidgetInfo::labeled(Role::ComboBox, true, name)
    });
    ui.painter().rect_filled(area, CORNER_RADIUS, button_fill(&response));

    let mut job = LayoutJob::simple_singleline(selected.to_owned(), theme::strong(12.5), TEXT);
    job.wrap = TextWrapping::truncate_at_width(width - MENU_TEXT_INSET);
    let galley = ui.painter().layout_job(job);
    let away_from_chevron = vec2(-6.0, 0.0);
    ui.painter().galley(area.center() - 0.5 * galley.size() + away_from_chevron, galley, TEXT);
    chevron(ui, pos2(area.right() - 11.0, area.center().y), Vec2::DOWN);
    response
}

/// The same, and the `list` that it opens.
pub(crate) fn menu(
    ui: &mut Ui,
    list_id: Id,
    name: &str,
    selected: &str,
    width: f32,
    list: impl FnOnce(&mut Ui),
) -> Response {
    let response = menu_button(ui, name, selected, width);
    Popup::menu(&response).id(list_id).width(width).show(|ui| {
        let popup_margins = 12.0;
        ui.set_min_width(width - popup_margins);
        ui.spacing_mut().button_padding.x = 8.0;
        let max_height = MENU_MAX_HEIGHT_FRACTION * ui.ctx().content_rect().height();
        ScrollArea::vertical().max_height(max_height).show(ui, list);
    });
    response
}

/// An arrowhead that points in a `direction`, which is a unit vector.
pub(crate) fn chevron(ui: &Ui, centre: Pos2, direction: Vec2) {
    let forward = 0.5 * CHEVRON_HALF_WIDTH * direction;
    let sideways = CHEVRON_HALF_WIDTH * direction.rot90();
    let offsets = [-forward - sideways, forward, -forward + sideways];
    ui.painter().line(offsets.map(|offset| centre + offset).to_vec(), (1.5, DIM));
}

/// Buttons side by side, of which one is `selected`. Returns the index of the one that is clicked.
pub fn segments(
    ui: &mut Ui,
    names: &[&str],
    selected: usize,
    hint: &'static str,
    setter: &mut ParamSetter,
) -> Option<usize> {
    let mut clicked = None;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (index, name) in names.iter().enumerate() {
            let text = RichText::new(*name).font(theme::strong(12.5));
            let button = if index == selected {
                Button::new(text.color(PLOT_BACKGROUND)).fill(setter.accent)
            } else {
                Button::new(text.color(DIM))
            };
            let button = ui.add(button);
            button
                .widget_info(|| WidgetInfo::selected(Role::Button, true, index == selected, name));
            setter.set_hint(&button, hint);
            if button.clicked() {
                clicked.get_or_insert(index);
            }
        }
    });
    clicked
}

/// Makes an area of a picture respond to clicks and drags. Screen readers call it `name`.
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
