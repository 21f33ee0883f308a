//! Waiting until a window's thread has ended.
//!
//! On X11 a window has its own thread. baseview's attempt to join it can fail, and a host that
//! then unloads the library, or exits, would crash while that thread still releases OpenGL.
//!
//! So the thread keeps the sender of a channel in a thread-local, which is dropped only as the
//! thread ends, and the host waits for that channel to close.

use std::cell::Cell;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, ThreadId};
use std::time::Duration;

/// A thread that hangs must not hang the host. A generous limit, far beyond a normal exit.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// Nothing is ever sent on it. It closes when a thread ends.
type ExitReceiver = Receiver<()>;

thread_local!(static EXIT_SENDER: Cell<Option<Sender<()>>> = const { Cell::new(None) });

/// The window's side.
#[derive(Clone)]
pub struct ThreadRegistrar {
    host_thread: ThreadId,
    registrations: Sender<ExitReceiver>,
}

/// The host's side. Dropping it waits for the window's thread, if the window has had its own.
pub struct ThreadExitWaiter {
    registrations: Receiver<ExitReceiver>,
}

/// Both sides, for a window that the calling thread opens.
pub fn pair() -> (ThreadRegistrar, ThreadExitWaiter) {
    let (sender, receiver) = channel();
    let registrar = ThreadRegistrar { host_thread: thread::current().id(), registrations: sender };
    (registrar, ThreadExitWaiter { registrations: receiver })
}

impl ThreadRegistrar {
    /// Makes the waiter wait for the calling thread, unless that is the host's.
    pub fn register_current_thread(&self) {
        if thread::current().id() != self.host_thread {
            let (exit_sender, exit_receiver) = channel();
            EXIT_SENDER.set(Some(exit_sender));
            drop(self.registrations.send(exit_receiver));
        }
    }
}

impl Drop for ThreadExitWaiter {
    fn drop(&mut self) {
        for exit_receiver in self.registrations.try_iter() {
            let _closed_or_timed_out = exit_receiver.recv_timeout(LONGEST_WAIT);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn dropping_the_waiter_waits_for_all_that_the_windows_thread_holds() {
        let (registrar, waiter) = pair();
        let (started, has_started) = channel();
        let resource = Arc::new(());
        let threads_resource = resource.clone();
        thread::spawn(move || {
            registrar.register_current_thread();
            drop(registrar);
            started.send(()).unwrap();
            thread::sleep(Duration::from_millis(50));
            drop(threads_resource);
        });
        has_started.recv().unwrap();
        drop(waiter);
        assert_eq!(Arc::strong_count(&resource), 1);
    }
}
