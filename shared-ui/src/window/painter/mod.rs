//! Putting egui's triangles on the screen: with OpenGL, or in software where that is missing or
//! is itself only software.

mod damage;
mod opengl;
mod rasteriser;
mod software;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use baseview::gl::GlConfig;
use baseview::{HandlerError, WindowContext};
use egui::{ClippedPrimitive, TexturesDelta};

/// `software` or `opengl`, for a user whose graphics driver accepts frames and shows them wrongly.
const RENDERER_VARIABLE: &str = "TIERCE_RENDERER";

/// Whether a window has found that OpenGL runs on the processor, so that the next need not try it.
static OPENGL_IS_EMULATED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
pub enum Renderer {
    OpenGl,
    Software,
}

impl Renderer {
    /// The one to try first.
    pub fn preferred() -> Self {
        match Self::chosen_by_user() {
            Some(renderer) => renderer,
            None if OPENGL_IS_EMULATED.load(Relaxed) => Self::Software,
            // Wine 8 can show any program's OpenGL child window as black, and reports no error.
            #[cfg(windows)]
            None if crate::system::windows::is_wine() => Self::Software,
            None => Self::OpenGl,
        }
    }

    fn chosen_by_user() -> Option<Self> {
        match std::env::var(RENDERER_VARIABLE).ok()?.to_lowercase().as_str() {
            "opengl" => Some(Self::OpenGl),
            "software" => Some(Self::Software),
            _ => None,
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

/// An OpenGL painter if the window was made with a context, and otherwise a software one. It refuses an
/// OpenGL that runs on the processor, which takes several times as long as the software painter.
pub fn for_window(window: &WindowContext) -> Result<Box<dyn Painter>, HandlerError> {
    let Some(context) = window.gl_context() else {
        return Ok(Box::new(software::SoftwarePainter::new(window)?));
    };
    let painter = opengl::OpenGlPainter::new(context)?;
    if painter.is_emulated && Renderer::chosen_by_user().is_none() {
        OPENGL_IS_EMULATED.store(true, Relaxed);
        return Err(HandlerError::from_boxed("there is no graphics card".into()));
    }
    Ok(Box::new(painter))
}
