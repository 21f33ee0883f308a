//! What the messages act on.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::listener::{Listener, UnusedPose};
use super::object::Object;
use super::settings::Settings;

/// What the messages act on. It is called on the network's thread.
pub trait OscTarget: Send + Sync {
    /// How many objects it has, and how many of those play now.
    fn counts(&self) -> [usize; 2];

    /// Lets `visit` read and change an object, counted from 0.
    fn with_object(&self, index: usize, visit: &mut dyn FnMut(&mut Object));

    /// Lets `visit` read and change the listener.
    fn with_listener(&self, visit: &mut dyn FnMut(&mut Listener));
}

/// One of the instances that listen on a port.
#[derive(Clone)]
pub(super) struct Subscriber {
    pub settings: Settings,
    pub target: Arc<dyn OscTarget>,
    remembered: Arc<Mutex<Remembered>>,
}

/// What has been sent and changes no sound. It is kept for queries.
#[derive(Default)]
pub(super) struct Remembered {
    pub pose: UnusedPose,
    /// The label of the last `/adm/env/change`.
    pub environment: String,
}

impl Subscriber {
    pub fn new(settings: Settings, target: Arc<dyn OscTarget>) -> Self {
        Self { settings, target, remembered: Arc::default() }
    }

    pub fn remembered(&self) -> MutexGuard<'_, Remembered> {
        self.remembered.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
