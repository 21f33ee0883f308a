//! The editor's window, as a host opens, sizes and closes it.

use std::error::Error;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::editor::dpi::{self, NativeSize};
use nice_plug::editor::{
    Editor as _, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, Modifiers,
    ParentWindowHandle, SpawnedEditor, VirtualKeyCode,
};
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};

use super::host_params::host_id;
use super::{Edit, Gesture, GuardedDrop, HostParams, Instance, state};
use crate::host_menu::MenuRequest;
use crate::{MenuEntry, Param, ParamStore, Processor, lock};

/// A window's size in the system's own unit: points on macOS, and pixels elsewhere.
pub type Size = NativeSize<u32>;

/// The lengths that a window's side may have. Graphics cards draw no larger.
const SIDES: RangeInclusive<u32> = 1..=16_384;

/// The pixels to a point that a host may suggest.
const SCALES: RangeInclusive<f64> = 0.25..=8.0;

/// A host's own entries in the menu of the parameter with an ID. Both calls are on the main thread.
pub trait MenuHost: Send + Sync + 'static {
    fn menu_entries(&self, param_id: u32) -> Vec<MenuEntry>;
    fn perform(&self, param_id: u32, action: u32);
}

/// What an open window asks of its host.
pub trait EditorHost: MenuHost {
    const API: PluginApi;

    /// On the window's thread: there are edits to take from the [`Parameters`].
    fn edits_are_waiting(&self);

    /// On the window's thread: [`Editor::on_main_thread`] has work to do.
    fn request_callback(&self);

    /// On the main thread: asks for another size, and tells whether it was granted.
    fn request_resize(&self, size: Size) -> bool;

    /// On the main thread: the window has ended by itself.
    fn window_has_closed(&self);
}

type Handle<P> = <<P as Processor>::Editor as nice_plug::editor::Editor>::Handle;

/// Closing it passes on any panic of the window's thread.
struct Window<P: Processor>(GuardedDrop<SpawnedEditor<Handle<P>>>);

// SAFETY: a window belongs to the host's main thread, which alone may call its methods or close it.
unsafe impl<P: Processor> Send for Window<P> {}
// SAFETY: as above.
unsafe impl<P: Processor> Sync for Window<P> {}

/// A plugin's editor, open or closed.
pub struct Editor<P: Processor> {
    /// It is dropped first. No lock is held during a call to it, since the host may call back.
    window: Mutex<Option<Arc<Window<P>>>>,
    editor: Mutex<P::Editor>,
    store: Arc<ParamStore<P::Params>>,
    host_params: Arc<HostParams>,
    scale: Mutex<Option<f64>>,
    menu_host: Mutex<Option<Arc<dyn MenuHost>>>,
}

impl<P: Processor> Drop for Editor<P> {
    /// The store may outlive the host, and must not keep a way to it.
    fn drop(&mut self) {
        self.close();
    }
}

impl<P: Processor> Editor<P> {
    pub fn new(instance: &Instance<P>) -> Option<Self> {
        Some(Self {
            window: Mutex::default(),
            editor: Mutex::new(P::editor(instance.store.clone())?),
            store: instance.store.clone(),
            host_params: instance.host_params.clone(),
            scale: Mutex::default(),
            menu_host: Mutex::default(),
        })
    }

    /// Makes a hidden window. With no `parent`, it waits for one.
    pub fn open<H: EditorHost>(
        &self,
        parent: Option<ParentWindowHandle>,
        host: H,
    ) -> Result<(), Box<dyn Error>> {
        if self.is_open() {
            return Err("the editor is open already".into());
        }
        let host = Arc::new(host);
        let context = GuiContext::new(Arc::new(EditContext::<P, H> {
            host: host.clone(),
            store: self.store.clone(),
            host_params: self.host_params.clone(),
        }));
        let methods = HostMethods {
            callbacks: Box::new(WindowCallbacks(host.clone())),
            main_thread_caller: Box::new(WindowCallbacks(host.clone())),
        };
        let scale = *lock(&self.scale);
        let spawned =
            lock(&self.editor).spawn(parent, parent.is_none(), scale, context, Some(methods))?;
        *lock(&self.window) = Some(Arc::new(Window(GuardedDrop::new(spawned))));
        *lock(&self.menu_host) = Some(host.clone());
        self.store.host_menu().connect(Some(Arc::new(move || host.request_callback())));
        Ok(())
    }

    pub fn close(&self) {
        let window = lock(&self.window).take();
        drop(window);
        self.store.host_menu().connect(None);
        *lock(&self.menu_host) = None;
    }

    pub fn is_open(&self) -> bool {
        lock(&self.window).is_some()
    }

    /// Calls the window, if there is one.
    fn with_window<T>(
        &self,
        call: impl FnOnce(&Handle<P>, &<Handle<P> as EditorHandle>::Window) -> Option<T>,
    ) -> Option<T> {
        let window = lock(&self.window).clone()?;
        call(&window.0.handle, &window.0.window)
    }

    pub fn set_parent(&self, parent: ParentWindowHandle) -> bool {
        self.with_window(|handle, window| handle.set_parent(parent, window).ok()).is_some()
    }

    pub fn show(&self) -> bool {
        self.with_window(|handle, window| handle.show(window).ok()).is_some()
    }

    pub fn hide(&self) -> bool {
        self.with_window(|handle, window| handle.hide(window).ok()).is_some()
    }

    pub fn size(&self) -> Size {
        lock(&self.editor).size()
    }

    pub fn can_resize(&self) -> bool {
        lock(&self.editor).resize_hint().can_resize
    }

    /// The nearest size that the open window can take.
    pub fn adjust_size(&self, size: Size) -> Option<Size> {
        let side = |length: u32| length.clamp(*SIDES.start(), *SIDES.end());
        let size = Size::new(side(size.width), side(size.height));
        self.with_window(|handle, window| handle.adjust_size(size, window))
    }

    pub fn set_size(&self, size: Size) -> bool {
        SIDES.contains(&size.width)
            && SIDES.contains(&size.height)
            && self.with_window(|handle, window| handle.set_size(size, window).ok()).is_some()
    }

    /// Takes the host's pixels to a point, which count where the system does not say.
    pub fn set_scale(&self, scale: f64) -> bool {
        if !SCALES.contains(&scale) {
            return false;
        }
        *lock(&self.scale) = Some(scale);
        self.with_window(|handle, window| handle.set_fallback_scale_factor(scale, window).ok());
        true
    }

    /// Offers the window a key that the host has caught, and tells whether it took it.
    pub fn offer_key(&self, key: VirtualKeyCode, is_down: bool, modifiers: Modifiers) -> bool {
        let is_taken = self.with_window(|handle, _| {
            Some(handle.on_virtual_key_from_host(key, is_down, modifiers))
        });
        is_taken == Some(true)
    }

    /// Lets a window with its own thread call the host.
    pub fn on_main_thread(&self) {
        self.with_window(|handle, window| {
            handle.host_main_thread_callback(window);
            Some(())
        });
        self.serve_menu_requests();
    }

    fn serve_menu_requests(&self) {
        let Some(host) = lock(&self.menu_host).clone() else { return };
        let id_of = |param: &Param| host_id(param.id());
        let menu = self.store.host_menu();
        for request in menu.take_requests() {
            match request {
                MenuRequest::Entries(param) => {
                    menu.answer(&param, host.menu_entries(id_of(&param)));
                    self.store.wake();
                }
                MenuRequest::Perform(param, action) => host.perform(id_of(&param), action),
            }
        }
    }
}

/// How the editor changes parameters.
struct EditContext<P: Processor, H> {
    host: Arc<H>,
    store: Arc<ParamStore<P::Params>>,
    host_params: Arc<HostParams>,
}

impl<P: Processor, H: EditorHost> EditContext<P, H> {
    fn edit(&self, pointer: ParamPtr, gesture: Gesture) {
        if let Some(index) = self.host_params.index_of(pointer) {
            self.host_params.edit(Edit { index, gesture });
            self.host.edits_are_waiting();
        }
    }
}

impl<P: Processor, H: EditorHost> GuiContextInner for EditContext<P, H> {
    fn plugin_api(&self) -> PluginApi {
        H::API
    }

    unsafe fn raw_begin_set_parameter(&self, pointer: ParamPtr) {
        self.edit(pointer, Gesture::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, pointer: ParamPtr, normalized: f32) {
        self.edit(pointer, Gesture::MoveTo(normalized));
    }

    unsafe fn raw_end_set_parameter(&self, pointer: ParamPtr) {
        self.edit(pointer, Gesture::End);
    }

    fn get_state(&self) -> PluginState {
        state::capture(&self.store, &self.host_params, |index| {
            self.host_params.list()[index].normalized()
        })
    }

    fn set_state(&self, state: PluginState) {
        if state::restore(&self.store, &self.host_params, &state).is_ok() {
            self.store.dirty_flag().mark();
        }
    }

    /// An instance asks for a restart by itself, when its latency calls for one.
    fn request_restart(&self) {}
}

/// How the window reaches the host.
struct WindowCallbacks<H>(Arc<H>);

impl<H: EditorHost> HostCallbacks for WindowCallbacks<H> {
    fn request_resize(&mut self, size: dpi::Size, scale: f64) -> Result<(), Box<dyn Error>> {
        if self.0.request_resize(Size::from_size(size, scale)) {
            Ok(())
        } else {
            Err("the host refused the size".into())
        }
    }

    fn destroyed(&mut self) {
        self.0.window_has_closed();
    }
}

impl<H: EditorHost> HostMainThreadCaller for WindowCallbacks<H> {
    fn call_main_thread(&mut self) {
        self.0.request_callback();
    }
}
