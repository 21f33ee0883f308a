//! What outlasts each window, and is shared between it and the host's thread.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use atomic_float::AtomicF64;
use egui::Vec2;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};

use super::content::Content;
use crate::sizing::{Geometry, SMALLEST};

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
    /// Whether the editor wants the keys. Otherwise they belong to the host, whose space bar starts
    /// playback.
    pub wants_keys: AtomicBool,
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
            wants_keys: false.into(),
            host_keys: Mutex::default(),
        }
    }

    pub fn host_keys(&self) -> MutexGuard<'_, Vec<egui::Event>> {
        self.host_keys.lock().unwrap_or_else(PoisonError::into_inner)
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

pub fn resize_hint() -> ResizeHint {
    ResizeHint::resizable().with_min_logical_size(logical(SMALLEST))
}
