//! The preset browser. It stays open after a choice, so that the user can listen through the list.
//!
//! ```text
//! ┌ Presets ─────────────────────── [search] ┐
//! │ Factory            │ Your own            │
//! │ …                  │ …                   │
//! │ [Close]        [Rename] [Delete] [Folder]│
//! └──────────────────────────────────────────┘
//! ```

use std::path::PathBuf;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align, Button, Color32, Context, FontId, Id, Key, Layout, Modal, Modifiers, Response, RichText,
    Role, ScrollArea, Sense, TextEdit, Ui, WidgetInfo, vec2,
};
use tierce_plugin::ListedPreset;

use crate::theme::{self, ALARM, CORNER_RADIUS, DIM, RAISED, TEXT};
use crate::widgets;

const WIDTH: f32 = 700.0;
const SEARCH_WIDTH: f32 = 220.0;
/// The lists' height, as a fraction of the window's.
const LIST_HEIGHT_FRACTION: f32 = 0.6;
const ROW_HEIGHT: f32 = 40.0;
const ROW_MARGIN: f32 = 8.0;

/// What the user has asked for. A path is that of the current preset.
pub enum Request {
    Load { index: usize, closes: bool },
    Rename(PathBuf),
    Delete(PathBuf),
    ShowFolder,
    Close,
}

#[derive(Default)]
pub struct Browser {
    search: String,
    /// Whether it has been on the screen. Its first frame only finds its size.
    has_been_seen: bool,
    /// The preset that was last scrolled into view.
    shown_index: Option<usize>,
    /// The preset for which Delete has been clicked once.
    index_to_delete: Option<usize>,
}

impl Browser {
    pub fn show(
        &mut self,
        context: &Context,
        presets: &[ListedPreset],
        current: usize,
    ) -> Option<Request> {
        let id = Id::unique("preset browser");
        let area = Modal::default_area(id).accessible_name("Presets");
        let modal = Modal::new(id).area(area).show(context, |ui| {
            ui.set_width(WIDTH);
            let found =
                Vec::from_iter((0..presets.len()).filter(|&index| self.finds(&presets[index])));
            let from_keys = self.follow_keys(ui, &found, current);
            ui.horizontal(|ui| self.show_heading(ui));
            let from_lists = ui.columns(2, |columns| {
                let [factory, own] = [false, true].map(|is_own| {
                    let is_listed = |index: &usize| presets[*index].item.path.is_some() == is_own;
                    let indices = Vec::from_iter(found.iter().copied().filter(is_listed));
                    self.show_list(
                        &mut columns[usize::from(is_own)],
                        is_own,
                        presets,
                        &indices,
                        current,
                    )
                });
                factory.or(own)
            });
            ui.add_space(4.0);
            let from_buttons =
                ui.horizontal(|ui| self.show_buttons(ui, &presets[current], current));
            if ui.is_visible() {
                self.has_been_seen = true;
                self.shown_index = Some(current);
            }
            from_keys.or(from_lists).or(from_buttons.inner)
        });
        let is_closed = modal.should_close();
        modal.inner.or(is_closed.then_some(Request::Close))
    }

    /// Whether each word of the search is in its name or its description.
    fn finds(&self, preset: &ListedPreset) -> bool {
        let text = format!("{} {}", preset.item.name, preset.description).to_lowercase();
        self.search.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }

    /// Up and down play the presets that were `found` in turn, and Enter takes one and closes.
    fn follow_keys(&self, ui: &Ui, found: &[usize], current: usize) -> Option<Request> {
        let is_on_top = ui.memory(|memory| memory.top_modal_layer()) == Some(ui.layer_id());
        let focused = ui.memory(|memory| memory.focused());
        if !is_on_top || focused.is_some_and(|id| id != search_id()) {
            return None;
        }
        let is_pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let mut indices = found.iter().copied();
        if is_pressed(Key::ArrowDown) {
            let index = indices.find(|&index| index > current).or(found.first().copied())?;
            Some(Request::Load { index, closes: false })
        } else if is_pressed(Key::ArrowUp) {
            let index = indices.rfind(|&index| index < current).or(found.last().copied())?;
            Some(Request::Load { index, closes: false })
        } else if !is_pressed(Key::Enter) {
            None
        } else if found.contains(&current) {
            Some(Request::Close)
        } else {
            Some(Request::Load { index: *found.first()?, closes: true })
        }
    }

    fn show_heading(&mut self, ui: &mut Ui) {
        ui.label(RichText::new("Presets").heading().color(TEXT));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let edit = TextEdit::singleline(&mut self.search).id(search_id()).hint_text("Search");
            let field = ui.add(edit.desired_width(SEARCH_WIDTH).margin(5));
            widgets::name(&field, "Search");
            if !self.has_been_seen {
                field.request_focus();
            }
        });
    }

    fn show_list(
        &self,
        ui: &mut Ui,
        is_own: bool,
        presets: &[ListedPreset],
        indices: &[usize],
        current: usize,
    ) -> Option<Request> {
        let title = if is_own { "Your own" } else { "Factory" };
        ui.label(RichText::new(title).font(theme::strong(13.0)));
        let height = LIST_HEIGHT_FRACTION * ui.ctx().content_rect().height();
        let list =
            ScrollArea::vertical().id_salt(title).max_height(height).min_scrolled_height(height);
        let mut request = None;
        list.auto_shrink(false).animated(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            if indices.is_empty() {
                let is_searching = !self.search.trim().is_empty();
                ui.label(if is_searching {
                    "None is found."
                } else {
                    "What you save appears here."
                });
            }
            for &index in indices {
                let row = show_row(ui, &presets[index], index == current);
                if index == current && self.shown_index != Some(current) {
                    row.scroll_to_me((!self.has_been_seen).then_some(Align::Center));
                }
                if row.clicked() {
                    request = Some(Request::Load { index, closes: row.double_clicked() });
                }
            }
        });
        request
    }

    fn show_buttons(
        &mut self,
        ui: &mut Ui,
        current: &ListedPreset,
        index: usize,
    ) -> Option<Request> {
        let mut request = ui.button("Close").clicked().then_some(Request::Close);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Show in folder").clicked() {
                request = Some(Request::ShowFolder);
            }
            let path = current.item.path.clone();
            let is_asked = self.index_to_delete == Some(index);
            let delete =
                if is_asked { RichText::new("Delete it?").color(ALARM) } else { "Delete".into() };
            if ui.add_enabled(path.is_some(), Button::new(delete)).clicked() {
                self.index_to_delete = (!is_asked).then_some(index);
                request = path.clone().filter(|_| is_asked).map(Request::Delete);
            }
            if ui.add_enabled(path.is_some(), Button::new("Rename…")).clicked() {
                request = path.map(Request::Rename);
            }
        });
        request
    }
}

fn search_id() -> Id {
    Id::unique("preset search")
}

/// A preset's name, over what it is for or what is wrong with it.
fn show_row(ui: &mut Ui, preset: &ListedPreset, is_current: bool) -> Response {
    let (area, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    response
        .widget_info(|| WidgetInfo::selected(Role::Button, true, is_current, &preset.item.name));
    if !ui.is_rect_visible(area) {
        return response;
    }
    if is_current || response.hovered() {
        let fill = if is_current { ui.visuals().selection.bg_fill } else { RAISED };
        ui.painter().rect_filled(area, CORNER_RADIUS, fill);
    }
    let paint_line = |text: &str, font: FontId, colour: Color32, top: f32| {
        let mut job = LayoutJob::simple_singleline(text.to_owned(), font, colour);
        job.wrap = TextWrapping::truncate_at_width(area.width() - 2.0 * ROW_MARGIN);
        let galley = ui.painter().layout_job(job);
        ui.painter().galley(area.left_top() + vec2(ROW_MARGIN, top), galley, colour);
    };
    let (note, colour) = match &preset.item.snapshot {
        Ok(_) => (preset.description.as_str(), DIM),
        Err(_) => ("Its file cannot be used.", ALARM),
    };
    let name_top = if note.is_empty() { 12.0 } else { 4.0 };
    paint_line(&preset.item.name, theme::strong(13.0), TEXT, name_top);
    paint_line(note, theme::regular(11.5), colour, 21.0);
    match &preset.item.snapshot {
        Ok(_) => response,
        Err(error) => response.on_hover_text(error),
    }
}
