//! Work that must not hold up the host's thread.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long a host that removes the plugin is held up by a job. A cancelled fit ends sooner, unless
/// it is in one long step: a transform of 12 s at 192 kHz takes three times as long.
const PATIENCE: Duration = Duration::from_millis(50);

/// Whether the plugin's code stays in memory after the host has unloaded it. On Linux the bundle is
/// linked so, and macOS keeps every library that has thread-local data.
const STAYS_LOADED: bool = cfg!(unix);

/// At most one job on a thread of its own.
pub struct Task<T>(Option<JoinHandle<T>>);

impl<T> Default for Task<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Send + 'static> Task<T> {
    /// Starts `job`, unless one is running.
    pub fn start(&mut self, job: impl FnOnce() -> T + Send + 'static) {
        if self.0.is_none() {
            self.0 = std::thread::Builder::new().spawn(job).ok();
        }
    }

    pub fn is_running(&self) -> bool {
        self.0.is_some()
    }

    /// The job's outcome, once. Until then it keeps the window repainting.
    pub fn poll(&mut self, context: &egui::Context) -> Option<std::thread::Result<T>> {
        self.0.as_ref()?;
        context.request_repaint_after(Duration::from_millis(40));
        self.0.take_if(|thread| thread.is_finished()).map(JoinHandle::join)
    }
}

impl<T> Drop for Task<T> {
    /// A job that outlasts the wait ends by itself, and nobody hears of its outcome.
    fn drop(&mut self) {
        let Some(thread) = self.0.take() else { return };
        let deadline = Instant::now() + PATIENCE;
        while !thread.is_finished() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(1));
        }
        if thread.is_finished() || !STAYS_LOADED {
            drop(thread.join());
        }
    }
}

#[cfg(all(test, unix))]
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
