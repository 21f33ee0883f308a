//! The size of the screen.

use egui::{Vec2, vec2};
use x11rb::connection::Connection;
use x11rb::protocol::randr::{ConnectionExt as _, MonitorInfo};
use x11rb::protocol::xproto::{ConnectionExt as _, Window};
use x11rb::xcb_ffi::XCBConnection;

/// That of the monitor under the pointer, or else of them all, in the system's points.
pub fn screen_size(system_scale: f32) -> Option<Vec2> {
    let (connection, index) = XCBConnection::connect(None).ok()?;
    let screen = connection.setup().roots.get(index)?;
    let [width, height] = match monitor_under_pointer(&connection, screen.root) {
        Some(monitor) => [monitor.width, monitor.height],
        None => [screen.width_in_pixels, screen.height_in_pixels],
    };
    Some(vec2(width.into(), height.into()) / system_scale)
}

fn monitor_under_pointer(connection: &XCBConnection, root: Window) -> Option<MonitorInfo> {
    let pointer = connection.query_pointer(root).ok()?.reply().ok()?;
    let monitors = connection.randr_get_monitors(root, true).ok()?.reply().ok()?.monitors;
    let is_within = |place: i16, start: i16, length: u16| {
        (0..i32::from(length)).contains(&(i32::from(place) - i32::from(start)))
    };
    monitors.into_iter().find(|monitor| {
        is_within(pointer.root_x, monitor.x, monitor.width)
            && is_within(pointer.root_y, monitor.y, monitor.height)
    })
}
