//! What is known of the host, and what it knows.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use vst3::Steinberg::FUnknown;
use vst3::Steinberg::Vst::{IComponentHandler, IHostApplication, IHostApplicationTrait};
use vst3::{ComPtr, ComRef};

use crate::lock;

/// Ardour, and the programs that are built from it.
const ARDOUR_FAMILY: [&str; 3] = ["Ardour", "Mixbus", "LiveTrax"];

/// The latency of a host that has not been told one.
const UNTOLD: usize = usize::MAX;

/// A number that tells the calling thread from every other that is alive.
pub fn thread_key() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

/// What is known of the host, and what it knows.
pub struct Host {
    pub handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    pub ui_thread: AtomicUsize,
    is_ardour: AtomicBool,
    pub told_latency_frames: AtomicUsize,
    pub has_new_values: AtomicBool,
    /// Held while it is being told, since it may answer with a call that would tell it again.
    pub telling: Mutex<()>,
}

impl Default for Host {
    fn default() -> Self {
        Self {
            handler: Mutex::default(),
            ui_thread: thread_key().into(),
            is_ardour: false.into(),
            told_latency_frames: UNTOLD.into(),
            has_new_values: false.into(),
            telling: Mutex::default(),
        }
    }
}

impl Host {
    /// Reads the host's name from its context.
    pub fn identify(&self, context: Option<ComRef<FUnknown>>) {
        let Some(application) = context.and_then(|context| context.cast::<IHostApplication>())
        else {
            return;
        };
        let mut name = [0; 128];
        // SAFETY: the application is alive, and has a place for its name.
        unsafe { application.getName(&mut name) };
        let name = String::from_utf16_lossy(&name);
        self.is_ardour
            .store(ARDOUR_FAMILY.iter().any(|relative| name.starts_with(relative)), Relaxed);
    }

    pub fn is_ardour(&self) -> bool {
        self.is_ardour.load(Relaxed)
    }

    /// Takes the handler, on the UI thread.
    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        self.ui_thread.store(thread_key(), Relaxed);
        *lock(&self.handler) = handler;
    }

    /// Notes the latency that the host has read.
    pub fn knows_latency(&self, latency_frames: usize) {
        self.told_latency_frames.store(latency_frames, Relaxed);
    }

    /// Notes the latency of an activation, which a host that has never asked will read by itself.
    pub fn assume_latency(&self, latency_frames: usize) {
        _ = self.told_latency_frames.compare_exchange(UNTOLD, latency_frames, Relaxed, Relaxed);
    }

    pub fn values_have_changed(&self) {
        self.has_new_values.store(true, Relaxed);
    }
}
