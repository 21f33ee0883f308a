//! What a host holds of a window, on its main thread.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use baseview::{Error, WindowSettings};
use egui::vec2;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, Modifiers, ParentWindowHandle, VirtualKeyCode};

use super::handler::{Handler, HandlerParts};
use super::host::Host;
use super::input;
use super::painter::Renderer;
use super::resizer::{self, ResizeForwarder, Resizer};
use super::shared::{self, Shared, logical};
use super::thread_exit::{self, ThreadExitWaiter};
use crate::keyboard::KeyNeed;
use crate::sizing::{self, Geometry, SMALLEST};

/// An editor's window. The system's window is made only once its parent is known, so that a
/// failure to get OpenGL shows at one place on every system.
pub struct Window {
    /// It is dropped first: the window closes, and then its thread is waited for.
    system_window: OnceCell<baseview::Window>,
    _exit_waiter: ThreadExitWaiter,
    parts: HandlerParts,
    host: Option<Host>,
    resize_forwarder: Option<ResizeForwarder>,
    /// The host's pixels to a point, which count where the system does not say.
    fallback_scale: Cell<Option<f64>>,
    /// Whether the system's scale has proved to be another than that of the size that the host has.
    host_has_wrong_size: Cell<bool>,
}

impl Window {
    pub fn new(
        shared: Arc<Shared>,
        gestures: GuiContext,
        host: Option<HostMethods>,
        fallback_scale: Option<f64>,
    ) -> Self {
        let host = host.map(Host::new);
        let (thread_registrar, exit_waiter) = thread_exit::pair();
        let x11_host = host.as_ref().filter(|_| cfg!(target_os = "linux"));
        let (resizer, resize_forwarder): (Option<Resizer>, _) =
            x11_host.map(resizer::connect).unzip();
        Self {
            system_window: OnceCell::new(),
            _exit_waiter: exit_waiter,
            parts: HandlerParts { shared, gestures, thread_registrar, resizer },
            host,
            resize_forwarder,
            fallback_scale: fallback_scale.into(),
            host_has_wrong_size: false.into(),
        }
    }

    /// Makes the system's window, hidden. If OpenGL fails, it is drawn in software.
    pub fn open(&self, parent: Option<ParentWindowHandle>) -> Result<(), Error> {
        let size_told_to_host = self.parts.shared.native_size();
        let window = match Renderer::preferred() {
            Renderer::OpenGl => self
                .create(parent, Renderer::OpenGl)
                .or_else(|_| self.create(parent, Renderer::Software))?,
            Renderer::Software => self.create(parent, Renderer::Software)?,
        };
        // An X11 window that is closed before its thread has begun to listen never ends, and the host
        // would wait for ever. Hiding it waits for an answer from that thread.
        #[cfg(target_os = "linux")]
        window.hide()?;
        // Not in the settings, because on X11 baseview would take the scale and leave the size.
        if let Some(scale) = self.fallback_scale.get() {
            window.suggest_fallback_scale_factor(scale)?;
        }
        self.system_window.get_or_init(|| window);
        self.host_has_wrong_size.set(self.parts.shared.native_size() != size_told_to_host);
        if let Some(host) = &self.host {
            host.window_has_opened();
        }
        Ok(())
    }

    fn create(
        &self,
        parent: Option<ParentWindowHandle>,
        renderer: Renderer,
    ) -> Result<baseview::Window, Error> {
        let settings = WindowSettings::new()
            .with_title("Tierce")
            .with_size(self.parts.shared.logical_size())
            .with_min_size::<LogicalSize<f32>>(shared::least_size())
            .with_parent(parent.as_ref())
            .with_gl_config(renderer.gl_config());
        let parts = self.parts.clone();
        let host = self.host.as_ref().map(Host::for_baseview);
        baseview::Window::create_with_host(settings, |window| Handler::new(window, parts), host)
    }
}

/// The calls that a host makes to a [`Window`].
pub struct Handle {
    shared: Arc<Shared>,
}

impl Handle {
    pub(super) fn new(shared: Arc<Shared>) -> Self {
        Self { shared }
    }

    /// Takes a size from the host while there is no window to resize.
    fn save_size(&self, size: NativeSize<u32>) {
        if size == self.shared.native_size() {
            return;
        }
        let zoom = self.shared.content.saved_geometry().zoom;
        let zoomed = size.cast::<f32>().to_logical(self.shared.system_scale.load(Relaxed));
        let size = sizing::clamp_size((vec2(zoomed.width, zoomed.height) / zoom).round());
        self.shared.content.save_geometry(Geometry { size, zoom });
    }
}

impl EditorHandle for Handle {
    type Window = Window;
    type Error = Error;

    fn run_until_closed(mut window: Window) -> Result<(), Error> {
        window.system_window.take().map_or(Ok(()), baseview::Window::run_until_closed)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Error> {
        match window.system_window.get() {
            Some(system_window) => system_window.set_parent(&parent),
            None => window.open(Some(parent)),
        }
    }

    fn show(&self, window: &Window) -> Result<(), Error> {
        let Some(system_window) = window.system_window.get() else { return Ok(()) };
        system_window.show()?;
        self.shared.repaint_flag.raise();
        // Not sooner, because some hosts refuse to resize a window that is hidden.
        if window.host_has_wrong_size.take()
            && let Some(host) = &window.host
        {
            let system_scale = self.shared.system_scale.load(Relaxed);
            let _may_refuse = host.ask_for_size(self.shared.logical_size().into(), system_scale);
        }
        Ok(())
    }

    fn hide(&self, window: &Window) -> Result<(), Error> {
        window.system_window.get().map_or(Ok(()), baseview::Window::hide)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Error> {
        match window.system_window.get() {
            Some(system_window) => system_window.resize(size)?,
            None => self.save_size(size),
        }
        Ok(())
    }

    fn host_main_thread_callback(&self, window: &Window) {
        if let Some(system_window) = window.system_window.get() {
            system_window.host_main_thread_callback();
        }
        if let Some(resize_forwarder) = &window.resize_forwarder {
            resize_forwarder.forward();
        }
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Window) -> Option<NativeSize<u32>> {
        let system_scale = self.shared.system_scale.load(Relaxed);
        let least_size = logical(self.shared.content.saved_geometry().zoom * SMALLEST);
        let hint = shared::resize_hint().with_min_logical_size(least_size);
        Some(hint.adjust_size(size, self.shared.native_size(), system_scale))
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Result<(), Error> {
        window.fallback_scale.set(Some(scale));
        match window.system_window.get() {
            Some(system_window) => system_window.suggest_fallback_scale_factor(scale)?,
            None => self.shared.system_scale.store(scale, Relaxed),
        }
        Ok(())
    }

    /// Some hosts, such as Reaper on macOS, take a space or an arrow before the window sees it, and
    /// keep it unless the editor claims it here.
    fn on_virtual_key_from_host(
        &self,
        key: VirtualKeyCode,
        is_down: bool,
        modifiers: Modifiers,
    ) -> bool {
        let need = self.shared.key_need();
        if need == KeyNeed::Shortcuts {
            return false;
        }
        let events = input::host_key_events(need, key, is_down, modifiers);
        let is_taken = !events.is_empty();
        self.shared.host_keys().extend(events);
        self.shared.repaint_flag.raise();
        is_taken
    }

    fn state_changed(&self) {
        self.shared.repaint_flag.raise();
    }

    fn param_value_changed(&self, _id: &str, _normalized: f32) {
        self.shared.repaint_flag.raise();
    }

    fn param_modulation_changed(&self, _id: &str, _offset: f32) {
        self.shared.repaint_flag.raise();
    }
}
