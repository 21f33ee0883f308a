//! What outlasts each window, and is shared between it and the host's thread.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};

use atomic_float::AtomicF64;
use egui::Vec2;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use tierce_plugin::lock;

use super::content::Content;
use crate::keyboard::KeyNeed;
use crate::sizing::{Geometry, LEAST_ZOOM, SMALLEST};

/// Says that the window is out of date. The audio thread may raise it.
#[derive(Clone, Default)]
pub struct RepaintFlag(Arc<AtomicBool>);

impl RepaintFlag {
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    /// Lowers it, and tells whether it was raised.
    pub fn take(&self) -> bool {
        self.0.swap(false, Relaxed)
    }
}

pub struct Shared {
    pub content: Box<dyn Content>,
    pub repaint_flag: RepaintFlag,
    /// The system's pixels to a point, as far as that is known.
    pub system_scale: AtomicF64,
    /// The number of the window that was opened last. A host may open the next before the last is gone.
    pub newest_window: AtomicUsize,
    pub is_open: AtomicBool,
    key_need: Mutex<KeyNeed>,
    /// Keys that came through the host and not from the system, for the next frame.
    host_keys: Mutex<Vec<egui::Event>>,
}

impl Shared {
    pub fn new(content: impl Content) -> Self {
        Self {
            content: Box::new(content),
            repaint_flag: RepaintFlag::default(),
            system_scale: 1.0.into(),
            newest_window: 0.into(),
            is_open: false.into(),
            key_need: Mutex::default(),
            host_keys: Mutex::default(),
        }
    }

    pub fn host_keys(&self) -> MutexGuard<'_, Vec<egui::Event>> {
        lock(&self.host_keys)
    }

    pub fn key_need(&self) -> KeyNeed {
        *lock(&self.key_need)
    }

    /// Returns the one before.
    pub fn replace_key_need(&self, need: KeyNeed) -> KeyNeed {
        std::mem::replace(&mut lock(&self.key_need), need)
    }

    /// In the system's points.
    pub fn screen_size(&self) -> Option<Vec2> {
        crate::system::screen_size(self.system_scale.load(Relaxed) as f32)
    }

    /// Before a window opens: shrinks a size or a zoom that was saved on a larger screen.
    pub fn fit_to_screen(&self) {
        if self.is_open.load(Relaxed) {
            return;
        }
        let saved = self.content.saved_geometry();
        let fitted = self.screen_size().map_or(saved, |screen| saved.on_screen(screen));
        if fitted != saved {
            self.content.save_geometry(fitted);
        }
    }

    /// The saved size with its zoom, in the system's points.
    pub fn logical_size(&self) -> LogicalSize<f32> {
        let Geometry { size, zoom } = self.content.saved_geometry();
        logical(size * zoom)
    }

    /// The same as hosts count it: in points on macOS, and in pixels elsewhere.
    pub fn native_size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), self.system_scale.load(Relaxed))
    }
}

pub fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

/// The smallest window at the least zoom.
pub fn least_size() -> LogicalSize<f32> {
    logical(LEAST_ZOOM * SMALLEST)
}

pub fn resize_hint() -> ResizeHint {
    ResizeHint::resizable().with_min_logical_size(least_size())
}
