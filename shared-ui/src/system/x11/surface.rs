//! Showing pixels in a window.
//!
//! softbuffer does this on the other systems. Its X11 side replaces Xlib's error handler as soon as
//! the library is loaded, and that handler is the host's.

use baseview::{HandlerError, WindowContext};
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, Gcontext, ImageFormat};

use super::X11Window;

/// The part of a `PutImage` request that is not pixels, in its long form.
const HEADER_BYTES: usize = 28;

/// The depths whose pixels are four bytes each.
const DEPTHS: [u8; 2] = [24, 32];

pub struct Surface {
    window: X11Window,
    /// The server frees it when the window's connection closes.
    graphics_context: Gcontext,
    depth: u8,
}

impl Surface {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let refusal = |cause: &str| HandlerError::from_boxed(cause.into());
        let window = X11Window::of(window).ok_or_else(|| refusal("it is not an X11 window"))?;
        let depth = window.connection.get_geometry(window.id)?.reply()?.depth;
        if !DEPTHS.contains(&depth) {
            return Err(refusal("the screen has fewer than 24 bits of colour"));
        }
        let graphics_context = window.connection.generate_id()?;
        window.connection.create_gc(graphics_context, window.id, &CreateGCAux::new())?.check()?;
        Ok(Self { window, graphics_context, depth })
    }

    /// Shows so many `pixels` of `0xAARRGGBB`, row by row.
    pub fn show(&mut self, [width, _]: [u32; 2], pixels: &[u32]) -> Result<(), HandlerError> {
        let X11Window { connection, id, .. } = &self.window;
        let row_bytes = size_of::<u32>() * width as usize;
        let rows_per_request =
            ((connection.maximum_request_bytes() - HEADER_BYTES) / row_bytes).max(1);
        let strips = bytemuck::cast_slice(pixels).chunks(rows_per_request * row_bytes);
        for (strip, top) in strips.zip((0..).step_by(rows_per_request)) {
            let request = connection.put_image(
                ImageFormat::Z_PIXMAP,
                *id,
                self.graphics_context,
                width as u16,
                (strip.len() / row_bytes) as u16,
                0,
                top as i16,
                0,
                self.depth,
                strip,
            );
            request?.ignore_error();
        }
        Ok(connection.flush()?)
    }
}
