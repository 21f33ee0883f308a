//! X11, through the connection of baseview's window.

mod frames;
mod surface;

use baseview::{PlatformHandle, WindowContext};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11rb::xcb_ffi::XCBConnection;

pub use frames::listen_for_frames;
pub use surface::Surface;

struct X11Window {
    connection: XCBConnection,
    id: u32,
    /// It keeps the connection open.
    _platform: PlatformHandle,
}

impl X11Window {
    fn of(window: &WindowContext) -> Option<Self> {
        let platform = window.platform_handle();
        let RawDisplayHandle::Xcb(display) = platform.display_handle().ok()?.as_raw() else {
            return None;
        };
        let RawWindowHandle::Xcb(handle) = platform.window_handle().ok()?.as_raw() else {
            return None;
        };
        let raw = display.connection?.as_ptr();
        // SAFETY: `platform` keeps the connection open while this borrows it, and this never closes it.
        let connection = unsafe { XCBConnection::from_raw_xcb_connection(raw, false) }.ok()?;
        Some(Self { connection, id: handle.window.get(), _platform: platform })
    }
}
