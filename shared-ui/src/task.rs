//! Work that must not hold up the host's thread.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long a host that removes the plugin is held up by a job. A cancelled fit ends sooner, unless
/// it is in one long step: a transform of 12 s at 192 kHz takes three times as long.
const LONGEST_WAIT: Duration = Duration::from_millis(50);

/// How often a window repaints to see whether its job has ended: 25 times a second, which also
/// moves a progress bar smoothly.
const POLL_INTERVAL: Duration = Duration::from_millis(40);

/// Has the plugin's code stay in memory after the host has unloaded it, and tells whether it will.
fn keep_library_loaded() -> bool {
    cfg_select! {
        windows => crate::system::windows::keep_library_loaded(),
        // On Linux the bundle is linked so, and macOS keeps every library that has thread-local data.
        _ => true,
    }
}

/// At most one job on a thread of its own.
pub struct Task<T> {
    thread: Option<JoinHandle<T>>,
}

impl<T> Default for Task<T> {
    fn default() -> Self {
        Self { thread: None }
    }
}

impl<T: Send + 'static> Task<T> {
    /// Starts `job`, unless one is running.
    pub fn start(&mut self, job: impl FnOnce() -> T + Send + 'static) {
        if self.thread.is_none() {
            self.thread = std::thread::Builder::new().spawn(job).ok();
        }
    }

    /// Whether there is a job whose outcome has not been polled.
    pub fn is_running(&self) -> bool {
        self.thread.is_some()
    }

    /// The job's outcome, once. Until then it keeps the window repainting.
    pub fn poll(&mut self, context: &egui::Context) -> Option<std::thread::Result<T>> {
        if !self.is_running() {
            return None;
        }
        context.request_repaint_after(POLL_INTERVAL);
        self.thread.take_if(|thread| thread.is_finished()).map(JoinHandle::join)
    }
}

impl<T> Drop for Task<T> {
    /// A job that outlasts the wait is detached, and its outcome is lost. But where the host can
    /// unload the code that the job runs, it must be joined however long it takes.
    fn drop(&mut self) {
        let Some(thread) = self.thread.take() else { return };
        let deadline = Instant::now() + LONGEST_WAIT;
        while !thread.is_finished() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(1));
        }
        if thread.is_finished() || !keep_library_loaded() {
            drop(thread.join());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_hangs_does_not_hold_up_the_host() {
        let (release, hold) = std::sync::mpsc::channel();
        let mut task = Task::default();
        task.start(move || hold.recv_timeout(Duration::from_secs(60)));
        drop(task);
        assert!(release.send(()).is_ok(), "the job is still there");
    }
}
