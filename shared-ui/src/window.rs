//! The window that a host opens, with its size and zoom.

use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use atomic_float::AtomicF64;
use egui::{
    Align, Button, CursorIcon, Id, Layout, Popup, Rect, RichText, Sense, Ui, Vec2, ViewportCommand,
    vec2,
};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, KeyCapture, NiceEguiApp, RepaintNotifier, baseview,
    create_egui_editor,
};
use tierce_plugin::{ParamStore, Parameters};

use crate::handle::{self, Handle, Watched};
use crate::resizer::{self, Resizer};
use crate::theme::{self, DIM};
use crate::{EditorLayout, ParamSetter, PluginView, widgets};

const USUAL: Vec2 = vec2(980.0, 660.0);
/// The least size of a window, in points.
pub const SMALLEST: Vec2 = vec2(860.0, 540.0);
/// The greatest size of a window, in points.
const LARGEST: Vec2 = vec2(1920.0, 1200.0);

/// Where egui keeps the size that a frame has asked for.
const WISH: &str = "wished size";

const ZOOMS: [f32; 5] = [1.0, 1.25, 1.5, 1.75, 2.0];

/// A plugin's editor, as hosts see it.
pub struct Editor<V: PluginView>(Arc<Shared<V>>);

struct Shared<V: PluginView> {
    panel: Arc<ParamStore<V::Params>>,
    frame: Mutex<EditorLayout<V>>,
    notifier: RepaintNotifier,
    /// The system's pixels to a point, as far as that is known.
    system_scale: AtomicF64,
    /// Counts the windows. A host may open the next before the last is gone.
    windows: AtomicUsize,
}

impl<V: PluginView> Shared<V> {
    fn frame(&self) -> MutexGuard<'_, EditorLayout<V>> {
        self.frame.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The size in points, and the zoom.
    fn window(&self) -> (Vec2, f32) {
        self.panel.view().window.map_or((USUAL, 1.0), |[width, height, percent]| {
            let zoom = (f32::from(percent) / 100.0).clamp(ZOOMS[0], ZOOMS[ZOOMS.len() - 1]);
            (vec2(width.into(), height.into()).clamp(SMALLEST, LARGEST), zoom)
        })
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

/// The editor of a panel. It costs nothing until it is opened.
pub fn editor<V: PluginView>(panel: Arc<ParamStore<V::Params>>) -> Option<Editor<V>> {
    let (notifier, folder) = (RepaintNotifier::new(), tierce_io::preset::folder(V::Params::KEY));
    let waker = notifier.clone();
    panel.on_change(move || waker.request_repaint());
    let frame = Mutex::new(EditorLayout::new(panel.clone(), folder));
    Some(Editor(Arc::new(Shared {
        panel,
        frame,
        notifier,
        system_scale: 1.0.into(),
        windows: 0.into(),
    })))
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
        let (size, zoom) = self.0.window();
        let (thread, watch) = handle::watch();
        let (resizer, relay, host) = match host {
            Some(host) if cfg!(target_os = "linux") => {
                let (resizer, relay, host) = resizer::share(host);
                (Some(resizer), Some(relay), Some(host))
            }
            host => (None, None, host),
        };
        let window = Window {
            resizer,
            thread,
            shared: self.0.clone(),
            number: self.0.windows.fetch_add(1, Relaxed) + 1,
            shown: (size, zoom),
        };
        let (state, settings) = (
            EguiEditorState::from_size(logical(size), zoom),
            EguiNiceSettings::new().with_resize_hint(self.resize_hint()),
        );
        let editor = create_egui_editor(state, self.0.notifier.clone(), settings, window)
            .ok_or("no editor")?;
        let spawned = editor.spawn(parent, wait_for_parent, fallback_scale, context, host)?;
        // An X11 window that is closed before its thread has begun to listen never ends, and the host
        // would wait for ever. This waits for an answer from that thread.
        #[cfg(target_os = "linux")]
        spawned.window.hide()?;
        Ok(Handle::wrap(spawned, watch, relay))
    }

    fn size(&self) -> NativeSize<u32> {
        let (size, zoom) = self.0.window();
        NativeSize::from_size(logical(size * zoom).into(), self.0.system_scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(logical(SMALLEST))
    }
}

struct Window<V: PluginView> {
    shared: Arc<Shared<V>>,
    thread: Watched,
    resizer: Option<Resizer>,
    number: usize,
    /// The size and the zoom of the last frame.
    shown: (Vec2, f32),
}

impl<V: PluginView> NiceEguiApp for Window<V> {
    fn build(
        &mut self,
        context: egui::Context,
        host: GuiContext,
        _window: &mut nice_plug_egui::Frame,
    ) -> Result<(), baseview::HandlerError> {
        self.thread.runs_here();
        // Where the server cannot answer, the framework draws by a timer.
        #[cfg(target_os = "linux")]
        crate::x11::listen_for_frames(_window.baseview_window());
        theme::apply(&context, V::ACCENT);
        self.shared.frame().open(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, window: &mut nice_plug_egui::Frame) {
        // A fault in drawing must cost one frame, and not the user's project.
        drop(catch_unwind(AssertUnwindSafe(|| self.shared.frame().show(ui))));
        // Unless the user is typing, keys belong to the host, whose space bar starts playback.
        window.set_key_capture(if ui.ctx().text_edit_focused() {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreAll
        });
        let native = window.baseview_window().size();
        self.shared.system_scale.store(native.scale_factor, Relaxed);
        // In a frame that takes a new zoom, as the first may, egui's own size is only a guess.
        let zoom = ui.ctx().zoom_factor();
        let size = (vec2(native.logical.width as f32, native.logical.height as f32) / zoom).round();
        let (old_size, old_zoom) = std::mem::replace(&mut self.shown, (size, zoom));
        if (size, zoom) != (old_size, old_zoom) {
            let kept = if zoom == old_zoom { size } else { old_size }.clamp(SMALLEST, LARGEST);
            self.shared.panel.view().window =
                Some([kept.x, kept.y, 100.0 * zoom].map(|number| number as u16));
            if (kept - size).abs().max_elem() > 1.0 {
                wish_size(ui, kept);
            }
        }
        if let Some(wish) = ui.data_mut(|data| data.remove_temp::<Vec2>(Id::unique(WISH))) {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(wish));
            self.resizer.iter_mut().for_each(|resizer| resizer.want(logical(wish * zoom)));
        }
        if self.resizer.as_mut().is_some_and(|resizer| resizer.ask(&native)) {
            ui.ctx().request_repaint_after(resizer::PAUSE);
        }
    }
}

impl<V: PluginView> Drop for Window<V> {
    fn drop(&mut self) {
        if self.shared.windows.load(Relaxed) == self.number {
            // A panic here could come during another, and that would abort the host.
            drop(catch_unwind(AssertUnwindSafe(|| self.shared.frame().close())));
        }
    }
}

/// Has the window take a size in points when this frame is drawn.
fn wish_size(ui: &Ui, size: Vec2) {
    ui.data_mut(|data| data.insert_temp(Id::unique(WISH), size));
}

/// The zoom's menu and the corner that resizes the window.
pub fn show_sizing(ui: &mut Ui, area: Rect, setter: &mut ParamSetter) {
    let (menu, corner) = area.split_left_right_at_x(area.right() - area.height());
    let percent = |zoom: f32| format!("{} %", 100.0 * zoom);
    let zoom = ui.ctx().zoom_factor();
    let button = Button::new(RichText::new(percent(zoom)).font(theme::regular(12.0)).color(DIM))
        .frame(false);
    let button =
        widgets::child_ui(ui, "zoom", menu, Layout::right_to_left(Align::Center)).add(button);
    setter.set_hint(&button, "Zooms the whole window.");
    Popup::menu(&button).show(|ui| {
        for choice in ZOOMS {
            if ui.selectable_label(choice == zoom, percent(choice)).clicked() {
                ui.ctx().set_zoom_factor(choice);
            }
        }
    });
    let grip = ui
        .interact(corner, Id::unique("resize"), Sense::drag())
        .on_hover_cursor(CursorIcon::ResizeNwSe);
    setter.set_hint(&grip, "Drag to resize the window.");
    if let Some(pointer) = grip.interact_pointer_pos().filter(|_| grip.drag_delta() != Vec2::ZERO) {
        wish_size(ui, (pointer.to_vec2() + Vec2::splat(10.0)).clamp(SMALLEST, LARGEST));
    }
    for reach in [5.0, 10.0] {
        let tip = corner.right_bottom() - Vec2::splat(5.0);
        ui.painter().line_segment([tip - vec2(reach, 0.0), tip - vec2(0.0, reach)], (1.2, DIM));
    }
}
