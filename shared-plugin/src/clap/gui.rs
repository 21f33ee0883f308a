//! The editor, inside a window of the host's.

use std::num::NonZeroIsize;
use std::ptr::NonNull;

use clack_extensions::gui::{
    AspectRatioStrategy, GuiApiType, GuiConfiguration, GuiResizeHints, GuiSize, HostGui,
    PluginGuiImpl, Window,
};
use clack_extensions::params::HostParams;
use clack_plugin::prelude::*;
use nice_plug::prelude::{ParentWindowHandle, PluginApi};

use super::context_menu;
use super::threads::MainThread;
use crate::hosted::{Editor, EditorHost, MenuHost, Size};
use crate::{MenuEntry, Processor};

struct WindowHost {
    host: HostSharedHandle<'static>,
    gui: Option<HostGui>,
    params: Option<HostParams>,
}

impl MenuHost for WindowHost {
    fn menu_entries(&self, param_id: u32) -> Vec<MenuEntry> {
        // SAFETY: this is called on the main thread, and the copy ends with the call.
        let host = unsafe { self.host.as_main_thread_unchecked() };
        context_menu::entries(&host, param_id).unwrap_or_default()
    }

    fn perform(&self, param_id: u32, action: u32) {
        // SAFETY: as above.
        let host = unsafe { self.host.as_main_thread_unchecked() };
        context_menu::perform(&host, param_id, action);
    }
}

impl EditorHost for WindowHost {
    const API: PluginApi = PluginApi::Clap;

    fn edits_are_waiting(&self) {
        if let Some(params) = self.params {
            params.request_flush(&self.host);
        }
    }

    fn request_callback(&self) {
        self.host.request_callback();
    }

    fn request_resize(&self, size: Size) -> bool {
        self.gui.is_some_and(|gui| gui.request_resize(&self.host, size.width, size.height).is_ok())
    }

    fn window_has_closed(&self) {
        if let Some(gui) = self.gui {
            gui.closed(&self.host, true);
        }
    }
}

fn to_gui_size(size: Size) -> GuiSize {
    GuiSize { width: size.width, height: size.height }
}

fn to_parent(window: &Window) -> Option<ParentWindowHandle> {
    if let Some(id) = window.as_x11_handle() {
        (id != 0).then_some(ParentWindowHandle::XlibWindow(id))
    } else if let Some(view) = window.as_cocoa_nsview() {
        NonNull::new(view).map(ParentWindowHandle::AppKitNsView)
    } else {
        NonZeroIsize::new(window.as_win32_hwnd()? as isize).map(ParentWindowHandle::Win32Hwnd)
    }
}

impl<P: Processor> MainThread<'_, P> {
    /// Makes a call to the editor, which tells whether it worked.
    fn ask_editor(
        &self,
        failure: &'static str,
        call: impl FnOnce(&Editor<P>) -> bool,
    ) -> Result<(), PluginError> {
        if self.editor.as_ref().is_some_and(call) {
            Ok(())
        } else {
            Err(PluginError::Message(failure))
        }
    }
}

impl<P: Processor> PluginGuiImpl for MainThread<'_, P> {
    fn is_api_supported(&self, configuration: GuiConfiguration) -> bool {
        self.get_preferred_api() == Some(configuration)
    }

    fn get_preferred_api(&self) -> Option<GuiConfiguration<'_>> {
        self.editor.as_ref()?;
        Some(GuiConfiguration {
            api_type: GuiApiType::default_for_current_platform()?,
            is_floating: false,
        })
    }

    fn create(&self, configuration: GuiConfiguration) -> Result<(), PluginError> {
        let editor = self.editor.as_ref().filter(|_| self.is_api_supported(configuration));
        let editor = editor.ok_or(PluginError::Message("there is no editor of that kind"))?;
        let host = WindowHost {
            // SAFETY: the window closes with the instance at the latest, and the host outlives that.
            host: unsafe { self.host.shared().with_arbitrary_lifetime() },
            gui: self.host.get_extension(),
            params: self.host.get_extension(),
        };
        editor.open(None, host).map_err(PluginError::Error)?;
        self.read_track_info();
        // A sleeping plugin would neither feed the meters nor hear the editor's keys.
        self.host.request_process();
        Ok(())
    }

    fn destroy(&self) {
        if let Some(editor) = &self.editor {
            editor.close();
        }
    }

    fn set_scale(&self, scale: f64) -> Result<(), PluginError> {
        self.ask_editor("the editor cannot take that scale", |editor| editor.set_scale(scale))
    }

    fn get_size(&self) -> Option<GuiSize> {
        Some(to_gui_size(self.editor.as_ref()?.size()))
    }

    fn can_resize(&self) -> bool {
        self.editor.as_ref().is_some_and(Editor::can_resize)
    }

    fn get_resize_hints(&self) -> Option<GuiResizeHints> {
        self.can_resize().then_some(GuiResizeHints {
            can_resize_horizontally: true,
            can_resize_vertically: true,
            strategy: AspectRatioStrategy::Disregard,
        })
    }

    fn adjust_size(&self, size: GuiSize) -> Option<GuiSize> {
        self.editor.as_ref()?.adjust_size(Size::new(size.width, size.height)).map(to_gui_size)
    }

    fn set_size(&self, size: GuiSize) -> Result<(), PluginError> {
        let size = Size::new(size.width, size.height);
        self.ask_editor("the editor cannot take that size", |editor| editor.set_size(size))
    }

    fn set_parent(&self, window: Window) -> Result<(), PluginError> {
        let parent = to_parent(&window).ok_or(PluginError::Message("that is not a window"))?;
        self.ask_editor("the editor cannot enter that window", |editor| editor.set_parent(parent))
    }

    fn set_transient(&self, _: Window) -> Result<(), PluginError> {
        Err(PluginError::Message("the editor does not float"))
    }

    fn show(&self) -> Result<(), PluginError> {
        self.ask_editor("the editor cannot be shown", Editor::show)
    }

    fn hide(&self) -> Result<(), PluginError> {
        self.ask_editor("the editor cannot be hidden", Editor::hide)
    }
}
