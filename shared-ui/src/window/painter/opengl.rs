//! Painting with OpenGL.
//!
//! On Windows and macOS the host and every other plugin draw on this same thread. So each use of
//! OpenGL, the last one too, makes this window's context current, and lets go of it afterwards.

use std::sync::Arc;

use baseview::HandlerError;
use baseview::gl::GlContext;
use egui::TexturesDelta;
use egui_glow::glow::{self, HasContext};

use super::{Frame, Painter};

const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

/// What the names of Mesa's renderers for the processor hold.
const EMULATORS: [&str; 3] = ["llvmpipe", "softpipe", "Software Rasterizer"];

pub struct OpenGlPainter {
    /// Whether it has no graphics card behind it.
    pub is_emulated: bool,
    painter: egui_glow::Painter,
    context: GlContext,
    /// Changes that have yet to reach the graphics card.
    textures_delta: TexturesDelta,
}

/// The context is current for as long as this lives.
struct Current<'a>(&'a GlContext);

impl<'a> Current<'a> {
    fn new(context: &'a GlContext) -> Result<Self, baseview::Error> {
        // SAFETY: a context never leaves its window's thread.
        unsafe { context.make_current() }?;
        Ok(Self(context))
    }
}

impl Drop for Current<'_> {
    fn drop(&mut self) {
        // SAFETY: as above.
        let _window_may_be_gone = unsafe { self.0.make_not_current() };
    }
}

impl OpenGlPainter {
    pub fn new(context: GlContext) -> Result<Self, HandlerError> {
        let current = Current::new(&context)?;
        // SAFETY: the context is current, and gives the addresses of its own functions.
        let gl = unsafe {
            glow::Context::from_loader_function_cstr(|name| context.get_proc_address(name))
        };
        // SAFETY: the context is current.
        let renderer = unsafe { gl.get_parameter_string(glow::RENDERER) };
        let is_emulated = EMULATORS.iter().any(|name| renderer.contains(name));
        let has_dither = true;
        let painter = egui_glow::Painter::new(Arc::new(gl), "", None, has_dither)?;
        drop(current);
        Ok(Self { is_emulated, painter, context, textures_delta: TexturesDelta::default() })
    }
}

impl Painter for OpenGlPainter {
    fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    fn paint(&mut self, frame: Frame) -> Result<(), HandlerError> {
        self.textures_delta.append(frame.textures_delta);
        let _current = Current::new(&self.context)?;
        self.painter.clear(frame.size_pixels, BLACK);
        self.painter.paint_and_update_textures(
            frame.size_pixels,
            frame.pixels_per_point,
            &frame.primitives,
            &mut self.textures_delta,
        );
        Ok(self.context.swap_buffers()?)
    }
}

impl Drop for OpenGlPainter {
    fn drop(&mut self) {
        self.textures_delta.clear();
        // Without its own context, this would delete another program's textures.
        if let Ok(_current) = Current::new(&self.context) {
            self.painter.destroy();
        }
    }
}
