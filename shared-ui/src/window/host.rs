//! A window's way to its host, which baseview and this crate both use.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use baseview::{HandlerError, WindowSize};
use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};

/// It stays on the host's main thread.
#[derive(Clone)]
pub struct Host {
    callbacks: Rc<RefCell<Box<dyn HostCallbacks>>>,
    pub caller: MainThreadCaller,
    /// baseview also reports the end of a window that failed to open, which the host never had.
    has_window: Rc<Cell<bool>>,
}

impl Host {
    pub fn new(methods: HostMethods) -> Self {
        Self {
            callbacks: Rc::new(RefCell::new(methods.callbacks)),
            caller: MainThreadCaller(Arc::new(Mutex::new(methods.main_thread_caller))),
            has_window: Rc::default(),
        }
    }

    pub fn for_baseview(&self) -> baseview::host::Host {
        let host = baseview::host::Host::new();
        host.with_callbacks(self.clone()).with_main_thread(self.caller.clone())
    }

    pub fn window_has_opened(&self) {
        self.has_window.set(true);
    }

    /// `system_scale` is the system's pixels to a point.
    pub fn ask_for_size(&self, size: Size, system_scale: f64) -> Result<(), Box<dyn Error>> {
        self.callbacks.try_borrow_mut()?.request_resize(size, system_scale)
    }
}

impl baseview::host::HostCallbacks for Host {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        self.ask_for_size(size.into(), size.scale_factor).map_err(HandlerError::from_boxed)
    }

    fn destroyed(&mut self) {
        if self.has_window.take()
            && let Ok(mut callbacks) = self.callbacks.try_borrow_mut()
        {
            callbacks.destroyed();
        }
    }
}

/// Asks, from any thread, for a call on the host's main thread.
#[derive(Clone)]
pub struct MainThreadCaller(Arc<Mutex<Box<dyn HostMainThreadCaller>>>);

impl baseview::host::HostMainThreadCaller for MainThreadCaller {
    fn call_main_thread(&mut self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread();
    }
}
