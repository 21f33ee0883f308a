//! macOS.

use baseview::WindowContext;
use egui::{Vec2, vec2};
use keyboard_types::KeyboardEvent;
use objc2::MainThreadMarker;
use objc2_app_kit::NSScreen;

use super::Place;
use crate::keyboard::KeyNeed;

/// baseview times its frames with a call that macOS 14 added. Before that, the call would raise an
/// exception that ends the host.
pub fn can_open_windows() -> bool {
    objc2::available!(macos = 14.0)
}

/// The mounted disks.
pub fn drives() -> Vec<Place> {
    super::disks_in("/Volumes").collect()
}

/// The screen that is in use, less its menu bar and its dock, in points.
pub fn screen_size(_system_scale: f32) -> Option<Vec2> {
    let size = NSScreen::mainScreen(MainThreadMarker::new()?)?.visibleFrame().size;
    Some(vec2(size.width as f32, size.height as f32))
}

/// The system does most of this: it passes a key that the editor ignores on to the host's views, and
/// asks for no frames while a window is hidden.
pub struct SystemWindow;

impl SystemWindow {
    pub fn new(_: &WindowContext) -> Option<Self> {
        Some(Self)
    }

    pub fn take_keyboard(&mut self, window: &WindowContext, _: KeyNeed) {
        let _may_fail = window.focus();
    }

    pub fn set_need(&mut self, _: KeyNeed) {}

    pub fn next_key(&mut self, _: KeyNeed) -> Option<KeyboardEvent> {
        None
    }

    pub fn is_in_sight(&self) -> bool {
        true
    }
}
