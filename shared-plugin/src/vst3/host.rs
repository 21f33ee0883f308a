//! Telling the host of edits, new values, a new latency and unsaved changes.
//!
//! A host may be told only on its UI thread, and VST3 has no way to ask for that thread. So news
//! waits in flags until the first of these:
//!
//! - a tick of a timer, which hosts on Linux offer to an editor and often to the whole plugin;
//! - a gesture, on Windows and macOS, where the editor runs on that thread;
//! - the host setting a parameter. To bring that about, the processor moves a hidden parameter,
//!   which the host must pass on to the controller.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::Vst::RestartFlags_::{kLatencyChanged, kParamValuesChanged};
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
    IHostApplication, IHostApplicationTrait,
};
use vst3::Steinberg::{FUnknown, kResultOk};
use vst3::{ComPtr, ComRef, ComWrapper};

use super::component::Plugin;
use crate::hosted::{Edit, Gesture, guard};
use crate::{Processor, lock, try_lock};

/// About one frame of a screen, so that a gesture is recorded as it is made.
const TIMER_MS: u64 = 16;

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
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    ui_thread: AtomicUsize,
    is_ardour: AtomicBool,
    told_latency_frames: AtomicUsize,
    has_new_values: AtomicBool,
    /// Held while it is being told, since it may answer with a call that would tell it again.
    telling: Mutex<()>,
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
        self.is_ardour.store(ARDOUR_FAMILY.iter().any(|own| name.starts_with(own)), Relaxed);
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

impl<P: Processor> Plugin<P> {
    fn has_new_latency(&self) -> bool {
        self.is_active.load(Relaxed)
            && self.host.told_latency_frames.load(Relaxed) != self.instance.latency_frames()
    }

    /// Whether there is anything to tell. It takes no lock.
    pub fn has_news(&self) -> bool {
        self.instance.parameters.has_edits()
            || self.host.has_new_values.load(Relaxed)
            || self.has_new_latency()
            || self.instance.panel.dirty_flag().is_marked()
    }

    /// Tells the host, from its UI thread.
    pub fn notify_host(&self) {
        let Some(_telling) = try_lock(&self.host.telling).filter(|_| self.has_news()) else {
            return;
        };
        let Some(handler) = lock(&self.host.handler).clone() else { return };
        while let Some(Edit { index, gesture }) = self.instance.parameters.take_edit() {
            let id = self.instance.parameters.list()[index].id;
            self.list.set_pending_position(index, None);
            // SAFETY: the handler is alive, and this is its thread.
            unsafe {
                match gesture {
                    Gesture::Begin => handler.beginEdit(id),
                    Gesture::MoveTo(position) => handler.performEdit(id, position.into()),
                    Gesture::End => handler.endEdit(id),
                }
            };
        }
        let mut flags = 0;
        if self.host.has_new_values.swap(false, Relaxed) {
            flags |= kParamValuesChanged;
        }
        if self.has_new_latency() {
            self.host.knows_latency(self.instance.latency_frames());
            flags |= kLatencyChanged;
        }
        if flags != 0 {
            // SAFETY: as above.
            unsafe { handler.restartComponent(flags) };
        }
        if self.instance.panel.dirty_flag().take()
            && let Some(handler) = handler.cast::<IComponentHandler2>()
        {
            // SAFETY: as above.
            unsafe { handler.setDirty(1) };
        }
    }

    pub fn notify_host_if_on_ui_thread(&self) {
        if self.host.ui_thread.load(Relaxed) == thread_key() {
            self.notify_host();
        }
    }

    /// The same, from within the host's call to load a state or a program. Ardour makes those calls
    /// under a lock that it would take again, so it hears later.
    pub fn notify_host_after_preset(&self) {
        if !self.host.is_ardour() {
            self.notify_host_if_on_ui_thread();
        }
    }
}

/// A timer on the host's UI thread, which runs until this is dropped.
pub struct Timer {
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<ITimerHandler>,
}

impl Timer {
    pub fn start<P: Processor>(
        run_loop: ComPtr<IRunLoop>,
        plugin: &Arc<Plugin<P>>,
    ) -> Option<Self> {
        let handler =
            ComWrapper::new(Tick(Arc::downgrade(plugin))).to_com_ptr::<ITimerHandler>()?;
        // SAFETY: both are alive, and the handler is kept until it is unregistered.
        let result = unsafe { run_loop.registerTimer(handler.as_ptr(), TIMER_MS) };
        (result == kResultOk).then(|| Self { run_loop, handler })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: both are alive.
        unsafe { self.run_loop.unregisterTimer(self.handler.as_ptr()) };
    }
}

struct Tick<P: Processor>(Weak<Plugin<P>>);

impl<P: Processor> vst3::Class for Tick<P> {
    type Interfaces = (ITimerHandler,);
}

impl<P: Processor> ITimerHandlerTrait for Tick<P> {
    unsafe fn onTimer(&self) {
        guard((), || {
            let Some(plugin) = self.0.upgrade() else { return };
            if let Some(editor) = &plugin.editor {
                editor.on_main_thread();
            }
            plugin.notify_host();
        });
    }
}
