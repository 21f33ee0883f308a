//! What a host holds of an open window: the framework's handle, with two additions for X11.

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle, SpawnedEditor};
use nice_plug_egui::{EguiEditorHandle, baseview};

use crate::resizer::ResizeForwarder;
use crate::thread_exit::ThreadExitWaiter;

/// Passes every call on to the framework's handle.
pub struct Handle {
    framework: EguiEditorHandle,
}

impl Handle {
    pub(crate) fn wrap(
        editor: SpawnedEditor<EguiEditorHandle>,
        exit_waiter: ThreadExitWaiter,
        resize_forwarder: Option<ResizeForwarder>,
    ) -> SpawnedEditor<Self> {
        SpawnedEditor {
            handle: Self { framework: editor.handle },
            window: (editor.window, exit_waiter, resize_forwarder),
        }
    }
}

impl EditorHandle for Handle {
    /// They are dropped in this order: the window closes, and then its thread is waited for.
    type Window = (baseview::Window, ThreadExitWaiter, Option<ResizeForwarder>);
    type Error = baseview::Error;

    fn run_until_closed(parts: Self::Window) -> Result<(), Self::Error> {
        // The other two stay in `parts` until the window has closed.
        let (window, ..) = parts;
        EguiEditorHandle::run_until_closed(window)
    }

    fn set_parent(
        &self,
        parent: ParentWindowHandle,
        (window, ..): &Self::Window,
    ) -> Result<(), Self::Error> {
        self.framework.set_parent(parent, window)
    }

    fn show(&self, (window, ..): &Self::Window) -> Result<(), Self::Error> {
        self.framework.show(window)
    }

    fn hide(&self, (window, ..): &Self::Window) -> Result<(), Self::Error> {
        self.framework.hide(window)
    }

    fn set_size(
        &self,
        size: NativeSize<u32>,
        (window, ..): &Self::Window,
    ) -> Result<(), Self::Error> {
        self.framework.set_size(size, window)
    }

    fn host_main_thread_callback(&self, (window, _, resize_forwarder): &Self::Window) {
        self.framework.host_main_thread_callback(window);
        if let Some(resize_forwarder) = resize_forwarder {
            resize_forwarder.forward();
        }
    }

    fn adjust_size(
        &self,
        size: NativeSize<u32>,
        (window, ..): &Self::Window,
    ) -> Option<NativeSize<u32>> {
        self.framework.adjust_size(size, window)
    }

    fn set_fallback_scale_factor(
        &self,
        factor: f64,
        (window, ..): &Self::Window,
    ) -> Result<(), Self::Error> {
        self.framework.set_fallback_scale_factor(factor, window)
    }

    fn state_changed(&self) {
        self.framework.state_changed();
    }

    fn param_value_changed(&self, id: &str, normalized: f32) {
        self.framework.param_value_changed(id, normalized);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.framework.param_modulation_changed(id, offset);
    }
}
