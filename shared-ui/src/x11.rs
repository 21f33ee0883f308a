//! Keeping a window alive on X11 while its host has yet to show it.
//!
//! The framework asks the server, through the Present extension, to say when it may draw, and asks
//! no more until it has the answer. But it listens for answers only once the window is shown. A
//! repaint or a resize before then would leave the window blank for good.

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::present::{ConnectionExt, EventMask};
use x11rb::xcb_ffi::XCBConnection;

/// Starts to listen for those answers; `None` if the server cannot give them. The framework ignores
/// an answer that it gets twice.
pub fn listen_for_frames(window: &WindowContext) -> Option<()> {
    let platform = window.platform_handle();
    let RawDisplayHandle::Xcb(display) = platform.display_handle().ok()?.as_raw() else {
        return None;
    };
    let RawWindowHandle::Xcb(xcb_window) = platform.window_handle().ok()?.as_raw() else {
        return None;
    };
    let raw = display.connection?.as_ptr();
    // SAFETY: `platform` keeps the connection open while this borrows it, and this never closes it.
    let connection = unsafe { XCBConnection::from_raw_xcb_connection(raw, false) }.ok()?;
    let event_id = connection.generate_id().ok()?;
    let window_id = xcb_window.window.get();
    let request = connection.present_select_input(event_id, window_id, EventMask::COMPLETE_NOTIFY);
    request.ok()?.check().ok()
}
