//! The window's size and zoom: their limits, their saved form, and the widgets that change them.

use egui::{Align, Button, CursorIcon, Id, Layout, Popup, Rect, RichText, Sense, Ui, Vec2, vec2};

use crate::gesture::ParamSetter;
use crate::theme::{self, DIM};
use crate::widgets;

const DEFAULT_SIZE: Vec2 = vec2(980.0, 660.0);
/// The least size of a window, in points.
pub const SMALLEST: Vec2 = vec2(860.0, 540.0);
/// The greatest size of a window, in points.
const LARGEST: Vec2 = vec2(1920.0, 1200.0);

const ZOOMS: [f32; 5] = [1.0, 1.25, 1.5, 1.75, 2.0];

/// While the grip is dragged, the window's corner is this far beyond the pointer.
const GRIP_OFFSET: f32 = 10.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Geometry {
    /// In points, before the zoom.
    pub size: Vec2,
    pub zoom: f32,
}

impl Geometry {
    /// The geometry in [`tierce_plugin::EditorState::window`], brought within the limits.
    pub fn from_saved(saved: Option<[u16; 3]>) -> Self {
        let Some([width, height, zoom_percent]) = saved else {
            return Self { size: DEFAULT_SIZE, zoom: 1.0 };
        };
        let [least_zoom, .., greatest_zoom] = ZOOMS;
        Self {
            size: clamp_size(vec2(width.into(), height.into())),
            zoom: (f32::from(zoom_percent) / 100.0).clamp(least_zoom, greatest_zoom),
        }
    }

    pub fn to_saved(self) -> [u16; 3] {
        [self.size.x, self.size.y, 100.0 * self.zoom].map(|number| number as u16)
    }
}

pub fn clamp_size(size: Vec2) -> Vec2 {
    size.clamp(SMALLEST, LARGEST)
}

/// Where egui keeps a requested size until the end of the frame.
fn requested_size_id() -> Id {
    Id::unique("requested size")
}

/// Asks for a size in points. The window takes the request once this frame is drawn.
pub fn request_size(ui: &Ui, size: Vec2) {
    ui.data_mut(|data| data.insert_temp(requested_size_id(), size));
}

pub fn take_requested_size(ui: &Ui) -> Option<Vec2> {
    ui.data_mut(|data| data.remove_temp(requested_size_id()))
}

/// Draws the zoom's menu, and at the right of it the grip that resizes the window.
pub fn show(ui: &mut Ui, area: Rect, setter: &mut ParamSetter) {
    let (menu_area, grip_area) = area.split_left_right_at_x(area.right() - area.height());
    show_zoom_menu(ui, menu_area, setter);
    show_grip(ui, grip_area, setter);
}

fn show_zoom_menu(ui: &mut Ui, area: Rect, setter: &mut ParamSetter) {
    let as_percent = |zoom: f32| format!("{} %", 100.0 * zoom);
    let current = ui.ctx().zoom_factor();
    let text = RichText::new(as_percent(current)).font(theme::regular(12.0)).color(DIM);
    let layout = Layout::right_to_left(Align::Center);
    let button = widgets::child_ui(ui, "zoom", area, layout).add(Button::new(text).frame(false));
    setter.set_hint(&button, "Zooms the whole window.");
    Popup::menu(&button).show(|ui| {
        for zoom in ZOOMS {
            if ui.selectable_label(zoom == current, as_percent(zoom)).clicked() {
                ui.ctx().set_zoom_factor(zoom);
            }
        }
    });
}

fn show_grip(ui: &Ui, area: Rect, setter: &mut ParamSetter) {
    let grip = ui
        .interact(area, Id::unique("resize"), Sense::drag())
        .on_hover_cursor(CursorIcon::ResizeNwSe);
    setter.set_hint(&grip, "Drag to resize the window.");
    if let Some(pointer) = grip.interact_pointer_pos()
        && grip.drag_delta() != Vec2::ZERO
    {
        request_size(ui, clamp_size(pointer.to_vec2() + Vec2::splat(GRIP_OFFSET)));
    }
    // Two diagonal strokes across the corner.
    let corner = area.right_bottom() - Vec2::splat(5.0);
    for length in [5.0, 10.0] {
        let ends = [corner - vec2(length, 0.0), corner - vec2(0.0, length)];
        ui.painter().line_segment(ends, (1.2, DIM));
    }
}
