//! What a VST3 plugin can call.

use std::collections::HashMap;
use std::ffi::c_void;
use std::sync::{Arc, Mutex};

use vst3::Steinberg::Linux::{
    FileDescriptor, IEventHandler, IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait,
};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use crate::host::log::Log;

/// What the host's two threads share.
pub struct HostState {
    pub name: &'static str,
    pub log: Arc<Log>,
    /// Each parameter's normalized value, as far as the host knows.
    pub values: Mutex<HashMap<u32, f64>>,
    for_processor: Mutex<Vec<(u32, f64)>>,
    for_controller: Mutex<Vec<(u32, f64)>>,
    timers: Mutex<Vec<ComPtr<ITimerHandler>>>,
}

impl HostState {
    pub fn new(name: &'static str) -> Self {
        Self {
            name,
            log: Arc::new(Log::new()),
            values: Mutex::default(),
            for_processor: Mutex::default(),
            for_controller: Mutex::default(),
            timers: Mutex::default(),
        }
    }

    pub fn send_to_processor(&self, id: u32, normalized: f64) {
        self.for_processor.lock().unwrap().push((id, normalized));
    }

    pub fn take_for_processor(&self) -> Vec<(u32, f64)> {
        std::mem::take(&mut self.for_processor.lock().unwrap())
    }

    pub fn send_to_controller(&self, id: u32, normalized: f64) {
        self.for_controller.lock().unwrap().push((id, normalized));
    }

    pub fn take_for_controller(&self) -> Vec<(u32, f64)> {
        std::mem::take(&mut self.for_controller.lock().unwrap())
    }

    pub fn fire_timers(&self) {
        let timers = self.timers.lock().unwrap().clone();
        for timer in timers {
            unsafe { timer.onTimer() };
        }
    }

    pub fn has_no_timers(&self) -> bool {
        self.timers.lock().unwrap().is_empty()
    }

    /// The log, after a check that this is the UI thread.
    pub fn on_ui_thread(&self) -> &Log {
        self.log.check_call(self.log.is_main_thread());
        &self.log
    }
}

/// What the plugin's controller reports its edits and restarts to.
pub struct Handler {
    pub host: Arc<HostState>,
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2, IComponentHandler3);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.host.on_ui_thread().add_gesture('b', id);
        kResultOk
    }

    unsafe fn performEdit(&self, id: ParamID, normalized: f64) -> tresult {
        self.host.on_ui_thread().add_gesture('v', id);
        self.host.send_to_processor(id, normalized);
        kResultOk
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.host.on_ui_thread().add_gesture('e', id);
        kResultOk
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        let log = self.host.on_ui_thread();
        if flags & RestartFlags_::kLatencyChanged != 0 {
            log.latency_changes.add();
        }
        if flags & RestartFlags_::kParamValuesChanged != 0 {
            log.value_changes.add();
        }
        if flags & !RestartFlags_::kParamValuesChanged != 0 {
            log.restarts.add();
        }
        kResultOk
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, _: TBool) -> tresult {
        self.host.on_ui_thread().dirty_marks.add();
        kResultOk
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

/// The context of a host that offers timers only to editors.
pub struct Application {
    pub host: Arc<HostState>,
}

impl Class for Application {
    type Interfaces = (IHostApplication,);
}

/// That of a host that offers them to the whole plugin.
pub struct RunLoopApplication {
    pub host: Arc<HostState>,
}

impl Class for RunLoopApplication {
    type Interfaces = (IHostApplication, IRunLoop);
}

/// The window around an editor.
pub struct Frame {
    pub host: Arc<HostState>,
}

impl Class for Frame {
    #[cfg(target_os = "linux")]
    type Interfaces = (IPlugFrame, IRunLoop);
    #[cfg(not(target_os = "linux"))]
    type Interfaces = (IPlugFrame,);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        self.host.on_ui_thread();
        let ViewRect { right, bottom, .. } = unsafe { *size };
        *self.host.log.requested_size.lock().unwrap() = Some([right as u32, bottom as u32]);
        unsafe { ComRef::from_raw(view).unwrap().onSize(size) }
    }
}

macro_rules! impl_application {
    ($($class:ty),+) => {$(
        impl IHostApplicationTrait for $class {
            unsafe fn getName(&self, name: *mut String128) -> tresult {
                let mut units = self.host.name.encode_utf16();
                unsafe { *name = std::array::from_fn(|_| units.next().unwrap_or(0)) };
                kResultOk
            }

            unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
                kNotImplemented
            }
        }
    )+};
}

impl_application!(Application, RunLoopApplication);

macro_rules! impl_run_loop {
    ($($class:ty),+) => {$(
        impl IRunLoopTrait for $class {
            unsafe fn registerEventHandler(&self, _: *mut IEventHandler, _: FileDescriptor) -> tresult {
                kNotImplemented
            }

            unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
                kNotImplemented
            }

            unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: u64) -> tresult {
                self.host.on_ui_thread();
                let timer = unsafe { ComRef::from_raw(timer) }.unwrap().to_com_ptr();
                self.host.timers.lock().unwrap().push(timer);
                kResultOk
            }

            unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
                self.host.on_ui_thread();
                self.host.timers.lock().unwrap().retain(|running| running.as_ptr() != timer);
                kResultOk
            }
        }
    )+};
}

impl_run_loop!(RunLoopApplication, Frame);
