//! Showing pixels in a window, on Windows and macOS.

use baseview::{HandlerError, PlatformHandle, WindowContext};

pub struct Surface(softbuffer::Surface<PlatformHandle, PlatformHandle>);

impl Surface {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let context = softbuffer::Context::new(window.platform_handle())?;
        Ok(Self(softbuffer::Surface::new(&context, window.platform_handle())?))
    }

    /// Shows so many `pixels` of `0xAARRGGBB`, row by row.
    pub fn show(&mut self, [width, height]: [u32; 2], pixels: &[u32]) -> Result<(), HandlerError> {
        self.0.resize(width.try_into()?, height.try_into()?)?;
        let mut buffer = self.0.buffer_mut()?;
        buffer.copy_from_slice(pixels);
        Ok(buffer.present()?)
    }
}
