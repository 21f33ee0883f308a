//! One open window: it takes baseview's events, runs egui's frames, and has them painted.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use baseview::{
    Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle, WindowContext,
    WindowHandler, WindowSize,
};
use egui::{CursorIcon, FullOutput, OutputCommand, PlatformOutput, ViewportId};
use nice_plug::context::gui::GuiContext;

use super::geometry_tracker::GeometryTracker;
use super::input::Input;
use super::painter::{self, Frame, Painter};
use super::resizer::Resizer;
use super::shared::Shared;
use super::thread_exit::ThreadRegistrar;

/// How often the window looks whether a frame is due: the tick of Windows's timers.
const POLL_INTERVAL: Duration = Duration::from_micros(15_625);

/// What a [`Handler`] is made from, on the window's thread.
#[derive(Clone)]
pub struct HandlerParts {
    pub shared: Arc<Shared>,
    pub gestures: GuiContext,
    pub thread_registrar: ThreadRegistrar,
    pub resizer: Option<Resizer>,
}

/// What a frame changes. A frame calls the host, which may call the window again, so that call
/// must do without these.
struct Drawing {
    painter: Box<dyn Painter>,
    geometry: GeometryTracker,
}

pub struct Handler {
    /// It is dropped before the window that it paints.
    drawing: RefCell<Drawing>,
    input: RefCell<Input>,
    window: WindowContext,
    context: egui::Context,
    shared: Arc<Shared>,
    number: usize,
    /// When egui wants its next frame. baseview's own delayed redraw does not wait on Windows.
    next_frame: Cell<Option<Instant>>,
    /// On X11 it stops when this is dropped.
    _poll_timer: TimerHandle,
    cursor: Cell<MouseCursor>,
}

/// Runs `call`, and gives `None` if it panics. That must cost one frame, and not the user's project.
fn guard<T>(call: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(call)).ok()
}

impl Handler {
    pub fn new(window: WindowContext, parts: HandlerParts) -> Result<Self, HandlerError> {
        let panicked = || Err(HandlerError::from_boxed("the editor could not be built".into()));
        guard(|| Self::build(window, parts)).unwrap_or_else(panicked)
    }

    fn build(window: WindowContext, parts: HandlerParts) -> Result<Self, HandlerError> {
        let HandlerParts { shared, gestures, thread_registrar, resizer } = parts;
        thread_registrar.register_current_thread();
        let painter = painter::for_window(&window)?;
        let poll_timer = window.create_timer(POLL_INTERVAL)?;
        // Where the server cannot answer, baseview draws by a timer.
        #[cfg(target_os = "linux")]
        crate::system::x11::listen_for_frames(&window);

        let geometry = shared.content.saved_geometry();
        let context = egui::Context::default();
        context.options_mut(|options| options.zoom_factor = geometry.zoom);
        let number = shared.newest_window.fetch_add(1, Relaxed) + 1;
        shared.system_scale.store(window.scale_factor(), Relaxed);
        shared.wants_keys.store(false, Relaxed);
        shared.content.open(&context, gestures);
        Ok(Self {
            input: Input::new(painter.max_texture_side()).into(),
            drawing: Drawing { painter, geometry: GeometryTracker::new(geometry, resizer) }.into(),
            window,
            context,
            shared,
            number,
            next_frame: None.into(),
            _poll_timer: poll_timer,
            cursor: MouseCursor::Default.into(),
        })
    }

    fn draw_frame(&self) {
        let Ok(mut drawing) = self.drawing.try_borrow_mut() else {
            return self.shared.repaint_flag.raise();
        };
        self.shared.repaint_flag.take();
        let window_size = self.window.size();
        let mut input = self.input.borrow_mut().take(&window_size, self.context.zoom_factor());
        input.events.append(&mut self.shared.host_keys());

        let mut requested_size = None;
        let output = self.context.run_ui(input, |ui| {
            let content = &*self.shared.content;
            guard(|| content.show(ui));
            if let Some(size) = drawing.geometry.finish_frame(ui, &window_size, content) {
                requested_size = Some(size);
            }
        });
        self.schedule_next_frame(&output);
        let frame = Frame {
            primitives: self.context.tessellate(output.shapes, output.pixels_per_point),
            textures_delta: output.textures_delta,
            size_pixels: window_size.physical.into(),
            pixels_per_point: output.pixels_per_point,
        };
        // A screen that is locked or disconnected may refuse frames for a while.
        let _may_fail = drawing.painter.paint(frame);
        drop(drawing);

        self.apply(output.platform_output);
        self.follow_need_for_keys();
        if let Some(size) = requested_size {
            let _host_may_refuse = self.window.resize(size);
        }
    }

    /// Even a frame that is due at once waits for the timer. On X11, slow frames that each ask for
    /// the next would keep the window from answering its host.
    fn schedule_next_frame(&self, output: &FullOutput) {
        let viewport = output.viewport_output.get(&ViewportId::ROOT);
        let delay = viewport.map_or(Duration::MAX, |viewport| viewport.repaint_delay);
        self.next_frame.set(Instant::now().checked_add(delay));
    }

    /// Sets the pointer's shape and the clipboard.
    fn apply(&self, output: PlatformOutput) {
        let cursor = match output.cursor_icon {
            CursorIcon::Text => MouseCursor::Text,
            CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
            _ => MouseCursor::Default,
        };
        if self.cursor.replace(cursor) != cursor {
            let _may_lack_it = self.window.set_mouse_cursor(cursor);
        }
        for command in output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.input.borrow_mut().copy(text);
            }
        }
    }

    /// Takes the keyboard for a text field or a dialog, and not for every click: on Windows a window
    /// with the focus passes no key on to the host.
    fn follow_need_for_keys(&self) {
        let has_dialog = self.context.memory(|memory| memory.top_modal_layer().is_some());
        let wants_keys = self.context.text_edit_focused() || has_dialog;
        let wanted_keys = self.shared.wants_keys.swap(wants_keys, Relaxed);
        if wants_keys && !wanted_keys {
            self.take_keyboard();
        }
        #[cfg(windows)]
        if !wants_keys && self.window.has_focus() {
            crate::system::windows::give_focus_to_parent(&self.window);
        }
    }

    fn take_keyboard(&self) {
        if !self.window.has_focus() {
            // On Windows this can report a failure after it has worked.
            let _may_fail = self.window.focus();
        }
    }

    fn take_event(&self, event: &Event) -> EventStatus {
        let wants_keys = self.shared.wants_keys.load(Relaxed);
        if wants_keys && matches!(event, Event::Mouse(MouseEvent::ButtonPressed { .. })) {
            self.take_keyboard();
        }
        let zoom = self.context.zoom_factor();
        self.input.borrow_mut().push(event, self.window.scale_factor() as f32, zoom);
        self.window.request_redraw();
        match event {
            Event::Keyboard(_) if !wants_keys => EventStatus::Ignored,
            _ => EventStatus::Captured,
        }
    }
}

impl WindowHandler for Handler {
    fn draw(&self) -> Result<(), HandlerError> {
        guard(|| self.draw_frame());
        Ok(())
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        self.shared.system_scale.store(size.scale_factor, Relaxed);
        self.shared.repaint_flag.raise();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        guard(|| self.take_event(&event)).unwrap_or(EventStatus::Ignored)
    }

    fn on_timer(&self, _: &TimerHandle) {
        let is_due = self.next_frame.get().is_some_and(|time| time <= Instant::now());
        if self.shared.repaint_flag.take() || is_due {
            self.window.request_redraw();
        }
    }
}

impl Drop for Handler {
    fn drop(&mut self) {
        let is_newest = self.shared.newest_window.load(Relaxed) == self.number;
        if is_newest {
            self.shared.wants_keys.store(false, Relaxed);
            guard(|| self.shared.content.close());
        }
    }
}
