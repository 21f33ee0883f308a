//! The window that a host opens.

use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use atomic_float::AtomicF64;
use egui::{Ui, Vec2, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{self, WindowSize};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, KeyCapture, NiceEguiApp, RepaintNotifier, create_egui_editor,
};
use tierce_plugin::{ParamStore, Parameters};

use crate::handle::Handle;
use crate::layout::EditorLayout;
use crate::resizer::{self, Resizer, SIZE_TOLERANCE};
use crate::sizing::{self, Geometry, SMALLEST};
use crate::theme;
use crate::thread_exit::{self, ThreadRegistrar};
use crate::view::PluginView;

/// A plugin's editor, as hosts see it.
pub struct Editor<V: PluginView> {
    shared: Arc<Shared<V>>,
}

/// What outlasts each window, and is shared with it.
struct Shared<V: PluginView> {
    store: Arc<ParamStore<V::Params>>,
    layout: Mutex<EditorLayout<V>>,
    notifier: RepaintNotifier,
    /// The system's pixels to a point, as far as that is known.
    system_scale: AtomicF64,
    /// The number of the window that was opened last. A host may open the next before the last is gone.
    newest_window: AtomicUsize,
}

impl<V: PluginView> Shared<V> {
    fn layout(&self) -> MutexGuard<'_, EditorLayout<V>> {
        self.layout.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn saved_geometry(&self) -> Geometry {
        Geometry::from_saved(self.store.view().window)
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

/// The editor of a plugin's parameters. It costs nothing until it is opened.
pub fn editor<V: PluginView>(store: Arc<ParamStore<V::Params>>) -> Option<Editor<V>> {
    let notifier = RepaintNotifier::new();
    let waker = notifier.clone();
    store.on_change(move || waker.request_repaint());
    let preset_folder = tierce_io::preset::folder(V::Params::KEY);
    let layout = Mutex::new(EditorLayout::new(store.clone(), preset_folder));
    let shared =
        Shared { store, layout, notifier, system_scale: 1.0.into(), newest_window: 0.into() };
    Some(Editor { shared: Arc::new(shared) })
}

impl<V: PluginView> nice_plug::editor::Editor for Editor<V> {
    type Handle = Handle;

    /// The framework's editor cannot be told a size once it is made, and is never told that its
    /// window has closed. So each window gets a new one, which ends with it.
    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let geometry = self.shared.saved_geometry();
        let (thread_registrar, exit_waiter) = thread_exit::pair();
        let mut resizer = None;
        let mut resize_forwarder = None;
        let host = match host {
            Some(host) if cfg!(target_os = "linux") => {
                let (window_side, host_side, shared_host) = resizer::connect(host);
                resizer = Some(window_side);
                resize_forwarder = Some(host_side);
                Some(shared_host)
            }
            unchanged => unchanged,
        };
        let window = Window {
            shared: self.shared.clone(),
            thread_registrar,
            resizer,
            number: self.shared.newest_window.fetch_add(1, Relaxed) + 1,
            last_geometry: geometry,
        };
        let state = EguiEditorState::from_size(logical(geometry.size), geometry.zoom);
        let settings = EguiNiceSettings::new().with_resize_hint(self.resize_hint());
        let notifier = self.shared.notifier.clone();
        let editor = create_egui_editor(state, notifier, settings, window).ok_or("no editor")?;
        let spawned = editor.spawn(parent, wait_for_parent, fallback_scale, context, host)?;
        // An X11 window that is closed before its thread has begun to listen never ends, and the host
        // would wait for ever. Hiding it waits for an answer from that thread.
        #[cfg(target_os = "linux")]
        spawned.window.hide()?;
        Ok(Handle::wrap(spawned, exit_waiter, resize_forwarder))
    }

    fn size(&self) -> NativeSize<u32> {
        let Geometry { size, zoom } = self.shared.saved_geometry();
        NativeSize::from_size(logical(size * zoom).into(), self.shared.system_scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(logical(SMALLEST))
    }
}

/// One open window.
struct Window<V: PluginView> {
    shared: Arc<Shared<V>>,
    thread_registrar: ThreadRegistrar,
    resizer: Option<Resizer>,
    number: usize,
    /// That of the last frame.
    last_geometry: Geometry,
}

impl<V: PluginView> Window<V> {
    /// Saves a size or a zoom that has changed. If the size is out of bounds, or has changed only
    /// because the zoom has, this asks for the right one.
    fn track_geometry(&mut self, ui: &Ui, window_size: &WindowSize) {
        // In a frame that takes a new zoom, as the first may, egui's own size is only a guess.
        let zoom = ui.ctx().zoom_factor();
        let zoomed_size = vec2(window_size.logical.width as f32, window_size.logical.height as f32);
        let current = Geometry { size: (zoomed_size / zoom).round(), zoom };
        let last = std::mem::replace(&mut self.last_geometry, current);
        if current == last {
            return;
        }
        let size = sizing::clamp_size(if zoom == last.zoom { current.size } else { last.size });
        self.shared.store.view().window = Some(Geometry { size, zoom }.to_saved());
        if (size - current.size).abs().max_elem() > SIZE_TOLERANCE {
            sizing::request_size(ui, size);
        }
    }

    /// Passes a requested size to the framework, and on X11 to the host too.
    fn apply_requested_size(&mut self, ui: &Ui, window_size: &WindowSize) {
        let requested = sizing::take_requested_size(ui);
        if let Some(size) = requested {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
        }
        let Some(resizer) = &mut self.resizer else { return };
        if let Some(size) = requested {
            resizer.set_target(logical(size * ui.ctx().zoom_factor()));
        }
        let has_asked = resizer.attempt(window_size);
        if has_asked {
            ui.ctx().request_repaint_after(resizer::RETRY_INTERVAL);
        }
    }
}

impl<V: PluginView> NiceEguiApp for Window<V> {
    fn build(
        &mut self,
        context: egui::Context,
        host: GuiContext,
        _window: &mut nice_plug_egui::Frame,
    ) -> Result<(), baseview::HandlerError> {
        self.thread_registrar.register_current_thread();
        // Where the server cannot answer, the framework draws by a timer.
        #[cfg(target_os = "linux")]
        crate::x11::listen_for_frames(_window.baseview_window());
        theme::apply(&context, V::ACCENT);
        self.shared.layout().open(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, window: &mut nice_plug_egui::Frame) {
        // A panic in drawing must cost one frame, and not the user's project.
        drop(catch_unwind(AssertUnwindSafe(|| self.shared.layout().show(ui))));

        // Unless the user is typing, keys belong to the host, whose space bar starts playback.
        let is_typing = ui.ctx().text_edit_focused();
        window.set_key_capture(if is_typing {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreAll
        });

        let window_size = window.baseview_window().size();
        self.shared.system_scale.store(window_size.scale_factor, Relaxed);
        self.track_geometry(ui, &window_size);
        self.apply_requested_size(ui, &window_size);
    }
}

impl<V: PluginView> Drop for Window<V> {
    fn drop(&mut self) {
        let is_newest = self.shared.newest_window.load(Relaxed) == self.number;
        if is_newest {
            // A panic here could come during another, and that would abort the host.
            drop(catch_unwind(AssertUnwindSafe(|| self.shared.layout().close())));
        }
    }
}
