//! Linux and X11.

mod frames;
mod keymap;
mod screen;
mod surface;
mod system_window;

use baseview::{PlatformHandle, WindowContext};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11rb::xcb_ffi::XCBConnection;

pub use frames::listen_for_frames;
pub use screen::screen_size;
pub use surface::Surface;
pub use system_window::SystemWindow;

use super::{Place, disks_in};

/// The root, and the disks that the desktop or the user has mounted.
pub fn drives() -> Vec<Place> {
    let user = std::env::var("USER").unwrap_or_default();
    let mut drives = vec![Place { name: "Computer".to_owned(), path: "/".into() }];
    for folder in [format!("/run/media/{user}"), format!("/media/{user}"), "/mnt".to_owned()] {
        drives.extend(disks_in(folder));
    }
    drives
}

/// baseview's window, and its connection.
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
