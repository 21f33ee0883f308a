//! Putting egui's triangles on the screen: with OpenGL, or in software where that is missing.

mod opengl;
mod rasteriser;
mod software;

use baseview::gl::GlConfig;
use baseview::{HandlerError, WindowContext};
use egui::{ClippedPrimitive, TexturesDelta};

/// `software` or `opengl`, for a user whose graphics driver accepts frames and shows them wrongly.
const RENDERER_VARIABLE: &str = "TIERCE_RENDERER";

#[derive(Clone, Copy)]
pub enum Renderer {
    OpenGl,
    Software,
}

impl Renderer {
    /// The one to try first.
    pub fn preferred() -> Self {
        match std::env::var(RENDERER_VARIABLE).unwrap_or_default().to_lowercase().as_str() {
            "opengl" => Self::OpenGl,
            "software" => Self::Software,
            // Wine 8 can show any program's OpenGL child window as black, and reports no error.
            #[cfg(windows)]
            _ if crate::system::windows::is_wine() => Self::Software,
            _ => Self::OpenGl,
        }
    }

    /// What to ask of baseview for it.
    pub fn gl_config(self) -> Option<GlConfig> {
        matches!(self, Self::OpenGl).then(GlConfig::default)
    }
}

pub struct Frame {
    pub primitives: Vec<ClippedPrimitive>,
    pub textures_delta: TexturesDelta,
    /// The width and the height.
    pub size_pixels: [u32; 2],
    pub pixels_per_point: f32,
}

pub trait Painter {
    /// In pixels.
    fn max_texture_side(&self) -> usize;

    /// If this fails, the frame's textures are still kept for later frames.
    fn paint(&mut self, frame: Frame) -> Result<(), HandlerError>;
}

/// An OpenGL painter if the window was made with a context, and otherwise a software one.
pub fn for_window(window: &WindowContext) -> Result<Box<dyn Painter>, HandlerError> {
    Ok(match window.gl_context() {
        Some(context) => Box::new(opengl::OpenGlPainter::new(context)?),
        None => Box::new(software::SoftwarePainter::new(window)?),
    })
}
