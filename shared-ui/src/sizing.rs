//! The window's size and zoom: their limits, their saved form, and the widgets that change them.

use egui::{
    Button, Context, CursorIcon, Id, Popup, Rect, RichText, Role, Sense, Ui, Vec2, WidgetInfo, vec2,
};

use crate::gesture::ParamSetter;
use crate::keyboard::Shortcut;
use crate::theme::{self, DIM};
use crate::widgets;

const DEFAULT_SIZE: Vec2 = vec2(980.0, 660.0);
/// The least size of a window, in points.
pub const SMALLEST: Vec2 = vec2(860.0, 540.0);
/// The greatest size of a window, in points.
const LARGEST: Vec2 = vec2(1920.0, 1200.0);

const ZOOMS: [f32; 6] = [0.75, 1.0, 1.25, 1.5, 1.75, 2.0];
pub const LEAST_ZOOM: f32 = ZOOMS[0];

/// What a window leaves of the screen, in the system's points: for its frame, and for a title bar and
/// the host's own row of buttons.
const SCREEN_MARGIN: Vec2 = vec2(16.0, 90.0);

const TOO_LARGE: &str = "A larger zoom would not fit this screen.";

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

    /// The nearest geometry that fits a `screen`, in the system's points. The size gives way first,
    /// and then the zoom.
    pub fn on_screen(self, screen: Vec2) -> Self {
        let zoom = self.zoom.min(greatest_zoom_on(screen));
        let room = ((screen - SCREEN_MARGIN) / zoom).floor();
        Self { size: clamp_size(self.size.min(room)), zoom }
    }

    pub fn to_saved(self) -> [u16; 3] {
        [self.size.x, self.size.y, 100.0 * self.zoom].map(|number| number as u16)
    }
}

pub fn clamp_size(size: Vec2) -> Vec2 {
    size.clamp(SMALLEST, LARGEST)
}

/// The greatest zoom at which the smallest window fits a `screen`, or else the least one.
fn greatest_zoom_on(screen: Vec2) -> f32 {
    let limit = ((screen - SCREEN_MARGIN) / SMALLEST).min_elem();
    ZOOMS.into_iter().rfind(|&zoom| zoom <= limit).unwrap_or(LEAST_ZOOM)
}

fn screen_id() -> Id {
    Id::unique("screen")
}

/// Says how large the screen is, in the system's points.
pub fn set_screen(context: &Context, screen: Vec2) {
    context.data_mut(|data| data.insert_temp(screen_id(), screen));
}

/// Endless, if it is not known.
pub fn screen(context: &Context) -> Vec2 {
    context.data(|data| data.get_temp(screen_id())).unwrap_or(Vec2::INFINITY)
}

/// Zooms as a shortcut says, as far as the screen allows.
pub fn follow_shortcut(context: &Context, shortcut: Shortcut, setter: &mut ParamSetter) {
    let current = context.zoom_factor();
    let wanted = match shortcut {
        Shortcut::ZoomIn => ZOOMS.into_iter().find(|&zoom| zoom > current),
        Shortcut::ZoomOut => ZOOMS.into_iter().rfind(|&zoom| zoom < current),
        Shortcut::ResetZoom => Some(1.0),
        Shortcut::History(_) => None,
    };
    match wanted {
        Some(zoom) if zoom > current.max(greatest_zoom_on(screen(context))) => {
            setter.tell(TOO_LARGE.to_owned());
        }
        Some(zoom) => context.set_zoom_factor(zoom),
        None => {}
    }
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

pub fn show_zoom_menu(ui: &mut Ui, setter: &mut ParamSetter) {
    let as_percent = |zoom: f32| format!("{} %", 100.0 * zoom);
    let current = ui.ctx().zoom_factor();
    let text = RichText::new(as_percent(current)).font(theme::regular(12.0)).color(DIM);
    let button = ui.add(Button::new(text).frame(false));
    button.widget_info(|| WidgetInfo {
        current_text_value: Some(as_percent(current)),
        ..WidgetInfo::labeled(Role::ComboBox, true, "Zoom")
    });
    setter.set_hint(&button, "Zooms the whole window, as far as the screen allows.");
    let greatest = greatest_zoom_on(screen(ui.ctx()));
    Popup::menu(&button).show(|ui| {
        for zoom in ZOOMS {
            let entry = Button::selectable(zoom == current, as_percent(zoom));
            if ui.add_enabled(zoom <= greatest, entry).on_disabled_hover_text(TOO_LARGE).clicked() {
                ui.ctx().set_zoom_factor(zoom);
            }
        }
    });
}

/// The corner that resizes the window.
pub fn show_grip(ui: &Ui, area: Rect, setter: &mut ParamSetter) {
    let grip = ui
        .interact(area, Id::unique("resize"), Sense::DRAG)
        .on_hover_cursor(CursorIcon::ResizeNwSe);
    widgets::name(&grip, "Resize");
    setter.set_hint(&grip, "Drag to resize the window.");
    if let Some(pointer) = grip.interact_pointer_pos()
        && grip.drag_delta() != Vec2::ZERO
    {
        let size = pointer.to_vec2() + Vec2::splat(GRIP_OFFSET);
        let dragged = Geometry { size, zoom: ui.ctx().zoom_factor() };
        request_size(ui, dragged.on_screen(screen(ui.ctx())).size);
    }
    // Two diagonal strokes across the corner.
    let corner = area.right_bottom() - Vec2::splat(5.0);
    for length in [5.0, 10.0] {
        let ends = [corner - vec2(length, 0.0), corner - vec2(0.0, length)];
        ui.painter().line_segment(ends, (1.2, DIM));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_saved_geometry_outgrows_a_screen_and_one_that_fits_is_kept() {
        for screen in [vec2(1600.0, 1000.0), vec2(1366.0, 768.0), vec2(1280.0, 600.0)] {
            for saved in [[980, 660, 200], [1920, 1200, 100], [860, 540, 175], [65535; 3]] {
                let Geometry { size, zoom } = Geometry::from_saved(Some(saved)).on_screen(screen);
                assert!((screen - size * zoom).min_elem() > 0.0, "{saved:?} on {screen}");
            }
        }
        let fitting = Geometry::from_saved(Some([900, 600, 150]));
        assert!(fitting.on_screen(vec2(1600.0, 1000.0)) == fitting);
    }
}
