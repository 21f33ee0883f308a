//! Asking the host for another size.
//!
//! On X11 baseview resizes its own window, and tells the host once that has happened. In a host
//! that manages its plugins' windows, as Ardour does, it never happens. So the host is asked too.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use baseview::WindowSize;
use baseview::host::HostMainThreadCaller;
use nice_plug::editor::dpi::LogicalSize;

use super::host::{Host, MainThreadCaller};

/// How often a size is asked for. Such a host may undo its first answer as it refuses
/// baseview, so once is not enough. An empirical choice, which gives up within a third of a second.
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
#[derive(Clone)]
struct PendingResize {
    size: LogicalSize<f32>,
    attempts_left: u8,
}

/// The window's side.
#[derive(Clone)]
pub struct Resizer {
    requests: Sender<ResizeRequest>,
    caller: MainThreadCaller,
    pending: Option<PendingResize>,
}

/// The side on the host's main thread, which alone may ask the host.
pub struct ResizeForwarder {
    requests: Receiver<ResizeRequest>,
    host: Host,
}

/// Both sides.
pub fn connect(host: &Host) -> (Resizer, ResizeForwarder) {
    let (sender, receiver) = channel();
    let resizer = Resizer { requests: sender, caller: host.caller.clone(), pending: None };
    (resizer, ResizeForwarder { requests: receiver, host: host.clone() })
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
            drop(self.host.ask_for_size(size.into(), system_scale));
        }
    }
}
