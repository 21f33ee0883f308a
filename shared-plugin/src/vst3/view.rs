//! The editor, inside a window of the host's.

use std::ffi::c_void;
use std::num::NonZeroIsize;
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use nice_plug::prelude::{ParentWindowHandle, PluginApi};
use vst3::Steinberg::{
    FIDString, IPlugFrame, IPlugFrameTrait, IPlugView, IPlugViewContentScaleSupport,
    IPlugViewContentScaleSupportTrait, IPlugViewTrait, TBool, ViewRect, kNotImplemented,
    kPlatformTypeHWND, kPlatformTypeNSView, kPlatformTypeX11EmbedWindowID, kResultFalse, kResultOk,
    tresult,
};
use vst3::{ComPtr, ComRef, ComWrapper};

use super::context_menu::ContextMenu;
use super::host::thread_key;
use super::keys::{to_key, to_modifiers};
use super::notify::Timer;
use super::plugin::Plugin;
use super::strings::is_same_id;
use super::{answer, answer_in, to_result};
use crate::hosted::{Editor, EditorHost, MenuHost, Size, guard};
use crate::{MenuEntry, Processor, lock};

const PLATFORM_TYPE: FIDString = if cfg!(windows) {
    kPlatformTypeHWND
} else if cfg!(target_os = "macos") {
    kPlatformTypeNSView
} else {
    kPlatformTypeX11EmbedWindowID
};

fn to_parent(parent: *mut c_void) -> Option<ParentWindowHandle> {
    if cfg!(windows) {
        NonZeroIsize::new(parent as isize).map(ParentWindowHandle::Win32Hwnd)
    } else if cfg!(target_os = "macos") {
        NonNull::new(parent).map(ParentWindowHandle::AppKitNsView)
    } else {
        (!parent.is_null()).then_some(ParentWindowHandle::XlibWindow(parent as _))
    }
}

fn to_rect(size: Size) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 }
}

fn size_of(rect: &ViewRect) -> Size {
    let length = |from: i32, to: i32| to.saturating_sub(from).max(0) as u32;
    Size::new(length(rect.left, rect.right), length(rect.top, rect.bottom))
}

/// The host's window around a view.
#[derive(Default)]
struct HostFrame {
    frame: Mutex<Option<ComPtr<IPlugFrame>>>,
    /// The view as the host knows it. It closes its window before it goes.
    view: AtomicPtr<IPlugView>,
}

/// A host may hold several at once, and may keep one after its plugin. One at a time has the window.
pub struct View<P: Processor> {
    plugin: Weak<Plugin<P>>,
    host_frame: Arc<HostFrame>,
    is_attached: AtomicBool,
    timer: Mutex<Option<Timer>>,
}

impl<P: Processor> vst3::Class for View<P> {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl<P: Processor> View<P> {
    pub fn create(plugin: &Arc<Plugin<P>>) -> Option<ComPtr<IPlugView>> {
        plugin.editor.as_ref()?;
        let view = ComWrapper::new(Self {
            plugin: Arc::downgrade(plugin),
            host_frame: Arc::default(),
            is_attached: false.into(),
            timer: Mutex::default(),
        });
        let pointer = view.to_com_ptr::<IPlugView>()?;
        view.host_frame.view.store(pointer.as_ptr(), Relaxed);
        Some(pointer)
    }

    fn with_editor<T>(&self, call: impl FnOnce(&Editor<P>) -> T) -> Option<T> {
        self.plugin.upgrade()?.editor.as_ref().map(call)
    }

    fn attach(&self, parent: ParentWindowHandle) -> Option<()> {
        let host = WindowHost {
            plugin: self.plugin.clone(),
            host_frame: self.host_frame.clone(),
            ui_thread: thread_key(),
        };
        self.with_editor(|editor| editor.open(Some(parent), host).ok())??;
        self.is_attached.store(true, Relaxed);
        self.renew_timer();
        if self.with_editor(Editor::show) != Some(true) {
            self.detach();
            return None;
        }
        Some(())
    }

    /// Closes the window, and tells whether there was one.
    fn detach(&self) -> bool {
        if !self.is_attached.swap(false, Relaxed) {
            return false;
        }
        self.renew_timer();
        self.with_editor(Editor::close);
        // Closing has ended any gesture.
        if let Some(plugin) = self.plugin.upgrade() {
            plugin.notify_host_if_on_ui_thread();
        }
        true
    }

    fn offer_key(&self, code: i16, is_down: bool, modifiers: i16) -> tresult {
        answer(|| {
            let key = to_key(code).filter(|_| self.is_attached.load(Relaxed));
            let offer = |key| {
                self.with_editor(|editor| editor.offer_key(key, is_down, to_modifiers(modifiers)))
            };
            Some(to_result(key.and_then(offer) == Some(true)))
        })
    }

    /// Has the frame's timer run for as long as there are both a frame and a window.
    fn renew_timer(&self) {
        let mut timer = lock(&self.timer);
        *timer = None;
        let run_loop = lock(&self.host_frame.frame).as_ref().and_then(ComPtr::cast);
        if self.is_attached.load(Relaxed)
            && let (Some(run_loop), Some(plugin)) = (run_loop, self.plugin.upgrade())
        {
            *timer = Timer::start(run_loop, &plugin);
        }
    }
}

impl<P: Processor> Drop for View<P> {
    fn drop(&mut self) {
        self.host_frame.view.store(null_mut(), Relaxed);
        guard(false, || self.detach());
    }
}

impl<P: Processor> IPlugViewTrait for View<P> {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        // SAFETY: the host passes a C string.
        to_result(unsafe { is_same_id(kind, PLATFORM_TYPE) })
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        answer(|| {
            // SAFETY: the host passes a C string.
            let parent =
                to_parent(parent).filter(|_| unsafe { is_same_id(kind, PLATFORM_TYPE) })?;
            Some(to_result(self.attach(parent).is_some()))
        })
    }

    unsafe fn removed(&self) -> tresult {
        answer(|| Some(to_result(self.detach())))
    }

    /// The window gets the wheel from the system.
    unsafe fn onWheel(&self, _distance: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, _character: u16, code: i16, modifiers: i16) -> tresult {
        self.offer_key(code, true, modifiers)
    }

    unsafe fn onKeyUp(&self, _character: u16, code: i16, modifiers: i16) -> tresult {
        self.offer_key(code, false, modifiers)
    }

    unsafe fn onFocus(&self, _has_focus: TBool) -> tresult {
        kNotImplemented
    }

    unsafe fn getSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(rect, || self.with_editor(Editor::size).map(to_rect)) }
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        answer(|| {
            // SAFETY: the host passes a rectangle.
            let size = size_of(unsafe { rect.as_ref() }?);
            let is_attached = self.is_attached.load(Relaxed);
            Some(to_result(is_attached && self.with_editor(|editor| editor.set_size(size))?))
        })
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        answer(|| {
            // SAFETY: the frame is alive during the call.
            let frame = unsafe { ComRef::from_raw(frame) };
            *lock(&self.host_frame.frame) = frame.map(|frame| frame.to_com_ptr());
            self.renew_timer();
            Some(kResultOk)
        })
    }

    unsafe fn canResize(&self) -> tresult {
        answer(|| self.with_editor(Editor::can_resize).map(to_result))
    }

    unsafe fn checkSizeConstraint(&self, rect: *mut ViewRect) -> tresult {
        answer(|| {
            // SAFETY: the host passes a rectangle to change.
            let rect = unsafe { rect.as_mut() }?;
            let Some(size) = self.with_editor(|editor| editor.adjust_size(size_of(rect)))? else {
                return Some(kResultFalse);
            };
            rect.right = rect.left.saturating_add_unsigned(size.width);
            rect.bottom = rect.top.saturating_add_unsigned(size.height);
            Some(kResultOk)
        })
    }
}

impl<P: Processor> IPlugViewContentScaleSupportTrait for View<P> {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        answer(|| self.with_editor(|editor| editor.set_scale(scale.into())).map(to_result))
    }
}

struct WindowHost<P: Processor> {
    plugin: Weak<Plugin<P>>,
    host_frame: Arc<HostFrame>,
    ui_thread: usize,
}

impl<P: Processor> WindowHost<P> {
    /// The plugin, if this is the UI thread. A window with its own thread must not hold it, since it
    /// could then be the last to let go, and would wait for its own end.
    fn plugin_on_ui_thread(&self) -> Option<Arc<Plugin<P>>> {
        if thread_key() == self.ui_thread { self.plugin.upgrade() } else { None }
    }

    fn context_menu(&self, param_id: u32) -> Option<ContextMenu> {
        let handler = lock(&self.plugin_on_ui_thread()?.host.handler).clone()?;
        let view = NonNull::new(self.host_frame.view.load(Relaxed))?;
        // SAFETY: a view clears that pointer before it goes.
        unsafe { ContextMenu::new(&handler, view.as_ptr(), param_id) }
    }
}

impl<P: Processor> MenuHost for WindowHost<P> {
    fn menu_entries(&self, param_id: u32) -> Vec<MenuEntry> {
        self.context_menu(param_id).map(|menu| menu.entries()).unwrap_or_default()
    }

    fn perform(&self, param_id: u32, action: u32) {
        if let Some(menu) = self.context_menu(param_id) {
            menu.perform(action);
        }
    }
}

impl<P: Processor> EditorHost for WindowHost<P> {
    const API: PluginApi = PluginApi::Vst3;

    /// A window with its own thread leaves them to the timer.
    fn edits_are_waiting(&self) {
        if let Some(plugin) = self.plugin_on_ui_thread() {
            plugin.notify_host();
        }
    }

    /// For a window with its own thread, the timer calls back in any case.
    fn request_callback(&self) {
        if let Some(plugin) = self.plugin_on_ui_thread()
            && let Some(editor) = &plugin.editor
        {
            editor.on_main_thread();
        }
    }

    fn request_resize(&self, size: Size) -> bool {
        let frame = lock(&self.host_frame.frame).clone();
        let view = self.host_frame.view.load(Relaxed);
        let Some(frame) = frame.filter(|_| !view.is_null()) else { return false };
        // SAFETY: both are alive, and this is the UI thread.
        unsafe { frame.resizeView(view, &mut to_rect(size)) == kResultOk }
    }

    /// VST3 has no word for it. The host's window stays empty until the user closes it.
    fn window_has_closed(&self) {}
}
