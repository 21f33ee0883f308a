//! Painting on the processor, into pixels that the system then shows.

use baseview::{HandlerError, WindowContext};

use super::rasteriser::{Canvas, Rasteriser};
use super::{Frame, Painter};
use crate::system::Surface;

/// Only memory limits it. This is what egui assumes where it is not told.
const MAX_TEXTURE_SIDE: usize = 2048;

pub struct SoftwarePainter {
    surface: Surface,
    rasteriser: Rasteriser,
    canvas: Canvas,
}

impl SoftwarePainter {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        Ok(Self {
            surface: Surface::new(window)?,
            rasteriser: Rasteriser::default(),
            canvas: Canvas::default(),
        })
    }

    fn present(&mut self, frame: &Frame) -> Result<(), HandlerError> {
        if frame.size_pixels.contains(&0) {
            return Ok(());
        }
        self.canvas.resize(frame.size_pixels.map(|side| side as usize));
        self.rasteriser.draw(&mut self.canvas, &frame.primitives, frame.pixels_per_point);
        self.surface.show(frame.size_pixels, &self.canvas.pixels)
    }
}

impl Painter for SoftwarePainter {
    fn max_texture_side(&self) -> usize {
        MAX_TEXTURE_SIDE
    }

    fn paint(&mut self, mut frame: Frame) -> Result<(), HandlerError> {
        for (id, changes) in frame.textures_delta.set.drain() {
            for change in changes {
                self.rasteriser.set_texture(id, &change);
                self.canvas.invalidate();
            }
        }
        let outcome = self.present(&frame);
        for id in frame.textures_delta.free.drain() {
            self.rasteriser.free_texture(id);
        }
        outcome
    }
}
