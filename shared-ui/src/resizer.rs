//! Asking the host for another size.
//!
//! On X11 the framework resizes its own window, and tells the host once that has happened. In a host
//! that manages its plugins' windows, as Ardour does, it never happens. So the host is asked too.

use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use nice_plug::editor::dpi::{LogicalSize, Size};
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use nice_plug_egui::baseview::WindowSize;

/// How often a size is asked for. Such a host may undo its first answer as it refuses the
/// framework, so once is not enough. An empirical choice, which gives up within a third of a second.
const ATTEMPTS: u8 = 6;

/// The longest time between two attempts: a few frames, in which the host can answer.
pub const RETRY_INTERVAL: Duration = Duration::from_millis(50);

/// Sizes that differ by no more than this many points count as equal, since pixels are whole.
pub const SIZE_TOLERANCE: f32 = 1.0;

struct ResizeRequest {
    size: LogicalSize<f32>,
    /// The system's pixels to a point.
    system_scale: f64,
}

/// A size that the window has yet to reach.
struct PendingResize {
    size: LogicalSize<f32>,
    attempts_left: u8,
}

/// The window's side.
pub struct Resizer {
    requests: Sender<ResizeRequest>,
    caller: SharedCaller,
    pending: Option<PendingResize>,
}

/// The side on the host's main thread, which alone may ask the host.
pub struct ResizeForwarder {
    requests: Receiver<ResizeRequest>,
    callbacks: SharedCallbacks,
}

/// Both sides. They share the host's methods with the framework, which gets the third value in
/// place of `host`.
pub fn connect(host: HostMethods) -> (Resizer, ResizeForwarder, HostMethods) {
    let callbacks = SharedCallbacks(Rc::new(RefCell::new(host.callbacks)));
    let caller = SharedCaller(Arc::new(Mutex::new(host.main_thread_caller)));
    let shared_host = HostMethods {
        callbacks: Box::new(callbacks.clone()),
        main_thread_caller: Box::new(caller.clone()),
    };
    let (sender, receiver) = channel();
    let resizer = Resizer { requests: sender, caller, pending: None };
    let forwarder = ResizeForwarder { requests: receiver, callbacks };
    (resizer, forwarder, shared_host)
}

impl Resizer {
    /// Sets the size that [`Self::attempt`] asks for.
    pub fn set_target(&mut self, size: LogicalSize<f32>) {
        self.pending = Some(PendingResize { size, attempts_left: ATTEMPTS });
    }

    /// Asks the host for the target, unless the window has reached it or no attempts are left.
    /// Tells whether it asked.
    pub fn attempt(&mut self, current: &WindowSize) -> bool {
        let Some(PendingResize { size, attempts_left }) = self.pending.take() else { return false };
        if attempts_left == 0 || !differs(size, current) {
            return false;
        }
        self.pending = Some(PendingResize { size, attempts_left: attempts_left - 1 });
        let request = ResizeRequest { size, system_scale: current.scale_factor };
        if self.requests.send(request).is_ok() {
            self.caller.call_main_thread();
        }
        true
    }
}

fn differs(target: LogicalSize<f32>, current: &WindowSize) -> bool {
    let width_error = (f64::from(target.width) - current.logical.width).abs();
    let height_error = (f64::from(target.height) - current.logical.height).abs();
    width_error.max(height_error) > f64::from(SIZE_TOLERANCE)
}

impl ResizeForwarder {
    /// Gives the host the latest request. If it refuses, the window stays as it is.
    pub fn forward(&self) {
        if let Some(ResizeRequest { size, system_scale }) = self.requests.try_iter().last() {
            drop(self.callbacks.clone().request_resize(size.into(), system_scale));
        }
    }
}

#[derive(Clone)]
struct SharedCallbacks(Rc<RefCell<Box<dyn HostCallbacks>>>);

impl HostCallbacks for SharedCallbacks {
    fn request_resize(&mut self, size: Size, system_scale: f64) -> Result<(), Box<dyn Error>> {
        self.0.try_borrow_mut()?.request_resize(size, system_scale)
    }

    fn destroyed(&mut self) {
        if let Ok(mut host) = self.0.try_borrow_mut() {
            host.destroyed();
        }
    }
}

#[derive(Clone)]
struct SharedCaller(Arc<Mutex<Box<dyn HostMainThreadCaller>>>);

impl HostMainThreadCaller for SharedCaller {
    fn call_main_thread(&mut self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread();
    }
}
