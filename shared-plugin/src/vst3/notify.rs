//! Telling the host of edits, new values, a new latency and unsaved changes.
//!
//! A host may be told only on its UI thread, and VST3 has no way to ask for that thread. So news
//! waits in flags until the first of these:
//!
//! - a tick of a timer, which hosts on Linux offer to an editor and often to the whole plugin;
//! - a gesture, on Windows and macOS, where the editor runs on that thread;
//! - the host setting a parameter. To bring that about, the processor moves a hidden parameter,
//!   which the host must pass on to the controller.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::Vst::RestartFlags_::{kLatencyChanged, kParamValuesChanged};
use vst3::Steinberg::Vst::{IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait};
use vst3::Steinberg::kResultOk;
use vst3::{ComPtr, ComWrapper};

use super::host::thread_key;
use super::plugin::Plugin;
use crate::hosted::{Edit, Gesture, guard};
use crate::{Processor, lock, try_lock};

/// About one frame of a screen, so that a gesture is recorded as it is made.
const TIMER_MS: u64 = 16;

impl<P: Processor> Plugin<P> {
    fn has_new_latency(&self) -> bool {
        self.is_active.load(Relaxed)
            && self.host.told_latency_frames.load(Relaxed) != self.instance.latency_frames()
    }

    /// Whether there is anything to tell. It takes no lock.
    pub fn has_news(&self) -> bool {
        self.instance.host_params.has_edits()
            || self.host.has_new_values.load(Relaxed)
            || self.instance.link.has_new_values()
            || self.has_new_latency()
            || self.instance.store.dirty_flag().is_marked()
    }

    /// Tells the host, from its UI thread.
    pub fn notify_host(&self) {
        let Some(_telling) = try_lock(&self.host.telling).filter(|_| self.has_news()) else {
            return;
        };
        let Some(handler) = lock(&self.host.handler).clone() else { return };
        while let Some(Edit { index, gesture }) = self.instance.host_params.take_edit() {
            let id = self.instance.host_params.list()[index].id;
            self.list.set_pending_normalized(index, None);
            // SAFETY: the handler is alive, and this is its thread.
            unsafe {
                match gesture {
                    Gesture::Begin => handler.beginEdit(id),
                    Gesture::MoveTo(normalized) => handler.performEdit(id, normalized.into()),
                    Gesture::End => handler.endEdit(id),
                }
            };
        }
        let mut flags = 0;
        if self.host.has_new_values.swap(false, Relaxed) | self.instance.link.take_new_values() {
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
        if self.instance.store.dirty_flag().take()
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
