//! The way to an instance's host from outside that instance, such as from another one's editor.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};

use super::{Edit, Gesture, HostParams};
use crate::{Param, lock, try_lock};

/// How the host shows the track that an instance is on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrackLabel {
    /// Empty if it does not say.
    pub name: String,
    /// Red, green and blue.
    pub colour: Option<[u8; 3]>,
}

/// One instance's host. It may outlive the instance, and then does nothing.
pub struct HostLink {
    host_params: Arc<HostParams>,
    /// It is held while a state is being loaded.
    loading: Mutex<()>,
    label: Mutex<TrackLabel>,
    has_new_values: AtomicBool,
    /// Asks for a call on the host's main thread, in a format that can.
    on_news: Mutex<Option<Box<dyn Fn() + Send + Sync>>>,
}

impl HostLink {
    pub(crate) fn new(host_params: Arc<HostParams>) -> Self {
        Self {
            host_params,
            loading: Mutex::default(),
            label: Mutex::default(),
            has_new_values: false.into(),
            on_news: Mutex::default(),
        }
    }

    /// The track's name and colour.
    pub fn label(&self) -> TrackLabel {
        lock(&self.label).clone()
    }

    /// Begins a gesture on one of the instance's parameters, which the host can record.
    pub fn begin_gesture(&self, param: &Param) {
        self.edit(param, Gesture::Begin);
    }

    /// Moves it to a value.
    pub fn move_gesture(&self, param: &Param, value: f64) {
        param.set_override(None);
        self.edit(param, Gesture::MoveTo(param.normalize(value)));
    }

    /// Ends it.
    pub fn end_gesture(&self, param: &Param) {
        self.edit(param, Gesture::End);
    }

    /// Has the host read the parameters again, after [`Param::set_as_host`].
    pub fn announce_values(&self) {
        self.has_new_values.store(true, Relaxed);
        self.tell();
    }

    /// Keeps a state from being loaded for as long as the result lives; `None` if one is being.
    pub fn hold_state(&self) -> Option<MutexGuard<'_, ()>> {
        try_lock(&self.loading)
    }

    pub(crate) fn begin_loading(&self) -> MutexGuard<'_, ()> {
        lock(&self.loading)
    }

    pub(crate) fn set_label(&self, name: String, colour: Option<[u8; 3]>) {
        *lock(&self.label) = TrackLabel { name, colour };
    }

    pub(crate) fn has_new_values(&self) -> bool {
        self.has_new_values.load(Relaxed)
    }

    pub(crate) fn take_new_values(&self) -> bool {
        self.has_new_values.swap(false, Relaxed)
    }

    pub(crate) fn on_news(&self, callback: Option<Box<dyn Fn() + Send + Sync>>) {
        *lock(&self.on_news) = callback;
    }

    fn edit(&self, param: &Param, gesture: Gesture) {
        if let Some(index) = self.host_params.index_of(param.pointer()) {
            self.host_params.edit(Edit { index, gesture });
            self.tell();
        }
    }

    fn tell(&self) {
        if let Some(on_news) = &*lock(&self.on_news) {
            on_news();
        }
    }
}
