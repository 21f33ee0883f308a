//! Following the window's size and zoom from frame to frame.

use baseview::WindowSize;
use egui::{Ui, Vec2, vec2};
use nice_plug::editor::dpi::LogicalSize;

use super::content::Content;
use super::resizer::{self, Resizer, SIZE_TOLERANCE};
use super::shared::logical;
use crate::sizing::{self, Geometry};

pub struct GeometryTracker {
    /// That of the last frame.
    last: Geometry,
    /// The size that the user last chose. A zoom may have had to take some of it.
    chosen_size: Vec2,
    /// The size that the last zoom has asked for.
    zoomed_size: Vec2,
    resizer: Option<Resizer>,
}

impl GeometryTracker {
    pub fn new(geometry: Geometry, resizer: Option<Resizer>) -> Self {
        Self { last: geometry, chosen_size: geometry.size, zoomed_size: geometry.size, resizer }
    }

    /// Ends a frame, and returns the size that the window should take, if that is another.
    pub fn finish_frame(
        &mut self,
        ui: &Ui,
        window_size: &WindowSize,
        content: &dyn Content,
    ) -> Option<LogicalSize<f32>> {
        self.save_change(ui, window_size, content);
        let zoom = ui.ctx().zoom_factor();
        let requested = sizing::take_requested_size(ui).map(|size| logical(size * zoom));
        if let Some(resizer) = &mut self.resizer {
            if let Some(size) = requested {
                resizer.set_target(size);
            }
            let has_asked = resizer.attempt(window_size);
            if has_asked {
                ui.ctx().request_repaint_after(resizer::RETRY_INTERVAL);
            }
        }
        requested
    }

    /// Saves a size or a zoom that has changed. If the size is out of bounds, or has changed only
    /// because the zoom has, this asks for the right one.
    fn save_change(&mut self, ui: &Ui, window_size: &WindowSize, content: &dyn Content) {
        // In a frame that takes a new zoom, egui's own size is only a guess.
        let zoom = ui.ctx().zoom_factor();
        let logical_size =
            vec2(window_size.logical.width as f32, window_size.logical.height as f32);
        let current = Geometry { size: (logical_size / zoom).round(), zoom };
        let last = std::mem::replace(&mut self.last, current);
        if current == last {
            return;
        }
        let mut size = sizing::clamp_size(current.size);
        if zoom != last.zoom {
            size =
                Geometry { size: self.chosen_size, zoom }.on_screen(sizing::screen(ui.ctx())).size;
            self.zoomed_size = size;
        } else if (size - self.zoomed_size).abs().max_elem() > SIZE_TOLERANCE {
            self.chosen_size = size;
        }
        content.save_geometry(Geometry { size, zoom });
        if (size - current.size).abs().max_elem() > SIZE_TOLERANCE {
            sizing::request_size(ui, size);
        }
    }
}
