//! Keeping a window alive on X11 while its host has yet to show it.
//!
//! baseview asks the server, through the Present extension, to say when it may draw, and asks
//! no more until it has the answer. But it listens for answers only once the window is shown. A
//! repaint or a resize before then would leave the window blank for good.

use baseview::WindowContext;
use x11rb::connection::Connection;
use x11rb::protocol::present::{ConnectionExt, EventMask};

use super::X11Window;

/// Starts to listen for those answers; `None` if the server cannot give them. baseview ignores
/// an answer that it gets twice.
pub fn listen_for_frames(window: &WindowContext) -> Option<()> {
    let X11Window { connection, id, .. } = &X11Window::of(window)?;
    let event_id = connection.generate_id().ok()?;
    let request = connection.present_select_input(event_id, *id, EventMask::COMPLETE_NOTIFY);
    request.ok()?.check().ok()
}
