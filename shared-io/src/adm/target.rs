//! What the messages act on.

use std::sync::Arc;

use super::listener::Listener;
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
}
