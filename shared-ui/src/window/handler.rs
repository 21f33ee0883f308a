//! One open window: it takes baseview's events, runs egui's frames, and has them painted.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use baseview::{
    DropData, DropEffect, Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle,
    WindowContext, WindowHandler, WindowSize,
};
use egui::{CursorIcon, FullOutput, OutputCommand, PlatformOutput, ViewportCommand, ViewportId};
use nice_plug::context::gui::GuiContext;

use super::geometry_tracker::GeometryTracker;
use super::input::{Input, is_needed};
use super::pacer::Pacer;
use super::painter::{self, Frame, Painter};
use super::resizer::Resizer;
use super::shared::Shared;
use super::thread_exit::ThreadRegistrar;
use crate::keyboard::KeyNeed;
use crate::sizing;
use crate::system::SystemWindow;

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
    /// Without one, the editor keeps every key that reaches it.
    system_window: Option<RefCell<SystemWindow>>,
    window: WindowContext,
    context: egui::Context,
    shared: Arc<Shared>,
    number: usize,
    /// baseview's own delayed redraw does not wait on Windows.
    pacer: RefCell<Pacer>,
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
        shared.is_open.store(true, Relaxed);
        shared.replace_key_need(KeyNeed::default());
        shared.content.open(&context, gestures);
        let handler = Self {
            input: Input::new(painter.max_texture_side()).into(),
            drawing: Drawing { painter, geometry: GeometryTracker::new(geometry, resizer) }.into(),
            system_window: SystemWindow::new(&window).map(RefCell::new),
            window,
            context,
            shared,
            number,
            pacer: RefCell::default(),
            _poll_timer: poll_timer,
            cursor: MouseCursor::Default.into(),
        };
        handler.measure_screen();
        Ok(handler)
    }

    /// The host's window may have been moved to another screen since the last call.
    fn measure_screen(&self) {
        if let Some(screen) = self.shared.screen_size() {
            sizing::set_screen(&self.context, screen);
        }
    }

    /// `None` if there is none, or if it is in a call that has led here.
    fn with_system_window<T>(&self, call: impl FnOnce(&mut SystemWindow) -> T) -> Option<T> {
        Some(call(&mut *self.system_window.as_ref()?.try_borrow_mut().ok()?))
    }

    fn draw_frame(&self) {
        let Ok(mut drawing) = self.drawing.try_borrow_mut() else {
            return self.shared.repaint_flag.raise();
        };
        self.shared.repaint_flag.take();
        self.pacer.borrow_mut().begin_frame(Instant::now());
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
        self.follow_requests(&output);
        let frame = Frame {
            primitives: self.context.tessellate(output.shapes, output.pixels_per_point),
            textures_delta: output.textures_delta,
            size_pixels: window_size.physical.into(),
            pixels_per_point: output.pixels_per_point,
        };
        // A screen that is locked or disconnected may refuse frames for a while.
        let _may_fail = drawing.painter.paint(frame);
        drop(drawing);
        self.pacer.borrow_mut().end_frame(Instant::now());

        self.apply(output.platform_output);
        self.follow_need_for_keys();
        self.take_system_keys();
        if let Some(size) = requested_size {
            let _host_may_refuse = self.window.resize(size);
        }
        self.shared.content.send_menu_requests();
    }

    /// Even a frame that is due at once waits for the timer. On X11, slow frames that each ask for
    /// the next would keep the window from answering its host.
    fn follow_requests(&self, output: &FullOutput) {
        let Some(viewport) = output.viewport_output.get(&ViewportId::ROOT) else { return };
        let mut pacer = self.pacer.borrow_mut();
        if let Some(time) = Instant::now().checked_add(viewport.repaint_delay) {
            pacer.note_change(time);
        }
        if viewport.commands.contains(&ViewportCommand::RequestPaste) {
            self.input.borrow_mut().paste();
            pacer.note_input();
        }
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

    fn follow_need_for_keys(&self) {
        let need = KeyNeed::of(&self.context);
        if self.shared.replace_key_need(need) == need {
            return;
        }
        self.with_system_window(|system| system.set_need(need));
        if need != KeyNeed::Shortcuts {
            self.take_keyboard();
        }
    }

    fn take_keyboard(&self) {
        self.with_system_window(|system| {
            system.take_keyboard(&self.window, self.shared.key_need())
        });
    }

    /// Takes the keys that do not come through baseview. A click, or a key that is no character, may
    /// change who the next key belongs to, so that one waits for a frame.
    fn take_system_keys(&self) {
        let need = self.shared.key_need();
        while let Some(Some(key)) = self.with_system_window(|system| system.next_key(need)) {
            let is_character = matches!(key.key, keyboard_types::Key::Character(_));
            let must_wait =
                key.state.is_down() && !(is_character && self.context.text_edit_focused());
            self.push_input(&Event::Keyboard(key));
            if must_wait {
                return;
            }
        }
    }

    fn push_input(&self, event: &Event) {
        let zoom = self.context.zoom_factor();
        self.input.borrow_mut().push(event, self.window.scale_factor() as f32, zoom);
        self.pacer.borrow_mut().note_input();
        self.ask_for_frame_if_due();
    }

    fn ask_for_frame_if_due(&self) {
        let is_due = self.pacer.borrow().is_due(Instant::now());
        if is_due && self.with_system_window(|system| system.is_in_sight()) != Some(false) {
            self.window.request_redraw();
        }
    }

    fn take_event(&self, event: &Event) -> EventStatus {
        let mut status = EventStatus::Captured;
        match event {
            Event::Keyboard(key) if !is_needed(self.shared.key_need(), key) => {
                return EventStatus::Ignored;
            }
            // Also at the release, since a host may take the focus as its window comes to the front.
            Event::Mouse(MouseEvent::ButtonPressed { .. } | MouseEvent::ButtonReleased { .. }) => {
                self.take_keyboard();
            }
            Event::Mouse(MouseEvent::CursorEntered) => self.measure_screen(),
            Event::Mouse(
                MouseEvent::DragEntered { data: DropData::Files(_), .. }
                | MouseEvent::DragMoved { data: DropData::Files(_), .. }
                | MouseEvent::DragDropped { data: DropData::Files(_), .. },
            ) => status = EventStatus::AcceptDrop(DropEffect::Copy),
            _ => {}
        }
        self.push_input(event);
        status
    }

    fn tick(&self) {
        if self.shared.repaint_flag.take() {
            self.pacer.borrow_mut().note_change(Instant::now());
        }
        let has_input = self.pacer.borrow().has_input();
        let is_hidden = || self.with_system_window(|system| system.is_in_sight()) == Some(false);
        // No frame comes for a hidden window, so its keys cannot wait for one.
        if !has_input || is_hidden() {
            self.take_system_keys();
        }
        self.ask_for_frame_if_due();
    }
}

impl WindowHandler for Handler {
    fn draw(&self) -> Result<(), HandlerError> {
        guard(|| self.draw_frame());
        Ok(())
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        if self.shared.system_scale.swap(size.scale_factor, Relaxed) != size.scale_factor {
            self.measure_screen();
        }
        self.shared.repaint_flag.raise();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        guard(|| self.take_event(&event)).unwrap_or(EventStatus::Ignored)
    }

    fn on_timer(&self, _: &TimerHandle) {
        guard(|| self.tick());
    }
}

impl Drop for Handler {
    fn drop(&mut self) {
        let is_newest = self.shared.newest_window.load(Relaxed) == self.number;
        if is_newest {
            self.shared.is_open.store(false, Relaxed);
            self.shared.replace_key_need(KeyNeed::default());
            guard(|| self.shared.content.close());
        }
    }
}
