//! The thread that carries changes between instances, whether or not they play or show an editor.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::JoinHandle;
use std::time::Duration;

use super::registry::REGISTRY;
use crate::lock;

/// It looks this often while there is a group, which a turning head needs; and otherwise this often.
const BUSY_INTERVAL: Duration = Duration::from_millis(5);
const IDLE_INTERVAL: Duration = Duration::from_millis(100);

/// It runs until this is dropped, which must not be under the registry's lock.
pub struct Keeper {
    is_wanted: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Keeper {
    pub fn start() -> Self {
        let is_wanted = Arc::new(AtomicBool::new(true));
        let flag = is_wanted.clone();
        let keep = move || {
            while flag.load(Relaxed) {
                let mut registry = lock(&REGISTRY);
                registry.reconcile();
                let interval = if registry.has_halls() { BUSY_INTERVAL } else { IDLE_INTERVAL };
                drop(registry);
                std::thread::park_timeout(interval);
            }
        };
        let thread = std::thread::Builder::new().name("Tierce groups".into()).spawn(keep).ok();
        Self { is_wanted, thread }
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        self.is_wanted.store(false, Relaxed);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            _ = thread.join();
        }
    }
}
