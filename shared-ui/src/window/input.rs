//! The system's mouse, keys, clipboard and dropped files, as egui's input.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use baseview::{DropData, MouseButton, MouseEvent, ScrollDelta, WindowEvent, WindowSize};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{
    DroppedFile, DroppedFileHandle, Event, HoveredFile, Key, Modifiers, MouseWheelSource,
    MouseWheelUnit, PointerButton, Pos2, RawInput, Rect, TouchPhase, ViewportId, pos2, vec2,
};
use keyboard_types::{Code, KeyState, KeyboardEvent};
use nice_plug::editor::{Modifiers as HostModifiers, VirtualKeyCode};

use crate::keyboard::KeyNeed;

#[derive(Debug)]
struct DroppedPath(PathBuf);

impl DroppedFile for DroppedPath {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

/// Gathers events between frames.
pub struct Input {
    events: Vec<Event>,
    hovered_files: Vec<HoveredFile>,
    dropped_files: Vec<DroppedFileHandle>,
    modifiers: Modifiers,
    /// Where the pointer last was, in egui's points. A button's event does not say.
    pointer: Pos2,
    is_pointer_inside: bool,
    max_texture_side: usize,
    start: Instant,
    /// It is made when it is first needed, since on X11 it starts a thread.
    clipboard: Option<ClipboardContext>,
}

impl Input {
    pub fn new(max_texture_side: usize) -> Self {
        Self {
            events: Vec::new(),
            hovered_files: Vec::new(),
            dropped_files: Vec::new(),
            modifiers: Modifiers::NONE,
            pointer: Pos2::ZERO,
            is_pointer_inside: false,
            max_texture_side,
            start: Instant::now(),
            clipboard: None,
        }
    }

    /// The input of the next frame.
    pub fn take(&mut self, window_size: &WindowSize, zoom: f32) -> RawInput {
        let system_scale = window_size.scale_factor as f32;
        let pixels = vec2(window_size.physical.width as f32, window_size.physical.height as f32);
        let mut input = RawInput {
            events: std::mem::take(&mut self.events),
            hovered_files: self.hovered_files.clone(),
            dropped_files: std::mem::take(&mut self.dropped_files),
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, pixels / (system_scale * zoom))),
            max_texture_side: Some(self.max_texture_side),
            time: Some(self.start.elapsed().as_secs_f64()),
            ..RawInput::default()
        };
        let viewport = input.viewports.entry(ViewportId::ROOT).or_default();
        viewport.native_pixels_per_point = Some(system_scale);
        input
    }

    /// `system_scale` is the system's pixels to a point.
    pub fn push(&mut self, event: &baseview::Event, system_scale: f32, zoom: f32) {
        match event {
            baseview::Event::Mouse(event) => self.push_mouse(event, system_scale, zoom),
            baseview::Event::Keyboard(event) => self.push_key(event),
            baseview::Event::Window(WindowEvent::Focused) => {
                self.events.push(Event::WindowFocused(true));
            }
            baseview::Event::Window(WindowEvent::Unfocused) => {
                self.events.push(Event::WindowFocused(false));
            }
            _ => {}
        }
    }

    fn push_mouse(&mut self, event: &MouseEvent, system_scale: f32, zoom: f32) {
        match *event {
            MouseEvent::CursorMoved { position, modifiers } => {
                self.set_modifiers(modifiers);
                self.pointer = pos2(position.x as f32, position.y as f32) / (system_scale * zoom);
                self.is_pointer_inside = true;
                self.events.push(Event::PointerMoved(self.pointer));
            }
            MouseEvent::CursorLeft => {
                self.is_pointer_inside = false;
                self.events.push(Event::PointerGone);
            }
            MouseEvent::ButtonPressed { button, modifiers } if self.is_pointer_inside => {
                self.set_modifiers(modifiers);
                self.push_button(button, true);
            }
            // Also outside the window, or the host would never hear the gesture end.
            MouseEvent::ButtonReleased { button, modifiers } => {
                self.set_modifiers(modifiers);
                self.push_button(button, false);
            }
            MouseEvent::WheelScrolled { delta, modifiers } => {
                self.set_modifiers(modifiers);
                let (unit, delta) = match delta {
                    ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, vec2(x, y)),
                    // Only macOS sends these, and despite their name they are its points.
                    ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, vec2(x, y) / zoom),
                };
                self.events.push(Event::MouseWheel {
                    unit,
                    delta,
                    modifiers: self.modifiers,
                    phase: TouchPhase::Move,
                    source: MouseWheelSource::Unknown,
                });
            }
            MouseEvent::DragEntered { data: DropData::Files(ref paths), .. } => {
                let hovered =
                    |path: &PathBuf| HoveredFile { path: Some(path.clone()), mime: String::new() };
                self.hovered_files = paths.iter().map(hovered).collect();
            }
            MouseEvent::DragLeft => self.hovered_files.clear(),
            MouseEvent::DragDropped { ref data, .. } => {
                self.hovered_files.clear();
                if let DropData::Files(paths) = data {
                    for path in paths {
                        self.dropped_files.push(Arc::new(DroppedPath(path.clone())));
                    }
                }
            }
            _ => {}
        }
    }

    fn push_button(&mut self, button: MouseButton, pressed: bool) {
        let button = match button {
            MouseButton::Left => PointerButton::Primary,
            MouseButton::Right => PointerButton::Secondary,
            MouseButton::Middle => PointerButton::Middle,
            _ => return,
        };
        let modifiers = self.modifiers;
        self.events.push(Event::PointerButton { pos: self.pointer, button, pressed, modifiers });
    }

    fn push_key(&mut self, event: &KeyboardEvent) {
        self.set_modifiers(event.modifiers);
        let pressed = event.state == KeyState::Down;
        let key = key_of(event);
        if let Some(key) = key {
            self.events.push(key_event(key, pressed, self.modifiers));
        }
        if !pressed {
            return;
        }
        if self.modifiers.command {
            self.push_clipboard_command(key);
        } else if let keyboard_types::Key::Character(text) = &event.key
            && !self.modifiers.ctrl
            && !text.contains(char::is_control)
        {
            self.events.push(Event::Text(text.clone()));
        }
    }

    fn push_clipboard_command(&mut self, key: Option<Key>) {
        match key {
            Some(Key::X) => self.events.push(Event::Cut),
            Some(Key::C) => self.events.push(Event::Copy),
            Some(Key::V) => self.paste(),
            _ => {}
        }
    }

    fn set_modifiers(&mut self, held: keyboard_types::Modifiers) {
        let modifiers = modifiers_of(held);
        if modifiers != self.modifiers {
            self.modifiers = modifiers;
            self.events.push(Event::ModifiersChanged(modifiers));
        }
    }

    /// Gives the next frame what is on the clipboard, which is empty if that is no text.
    pub fn paste(&mut self) {
        let text = self.clipboard().and_then(|clipboard| clipboard.get_contents().ok());
        self.events.push(Event::Paste(text.unwrap_or_default()));
    }

    /// Puts `text` on the clipboard.
    pub fn copy(&mut self, text: String) {
        if let Some(clipboard) = self.clipboard() {
            let _another_program_may_hold_it = clipboard.set_contents(text);
        }
    }

    fn clipboard(&mut self) -> Option<&mut ClipboardContext> {
        if self.clipboard.is_none() {
            self.clipboard = ClipboardContext::new().ok();
        }
        self.clipboard.as_mut()
    }
}

fn modifiers_of(held: keyboard_types::Modifiers) -> Modifiers {
    let is_macos = cfg!(target_os = "macos");
    Modifiers {
        alt: held.alt(),
        ctrl: held.ctrl(),
        shift: held.shift(),
        mac_cmd: is_macos && held.meta(),
        command: if is_macos { held.meta() } else { held.ctrl() },
    }
}

/// Whether a key is the editor's, and not the host's.
pub fn is_needed(need: KeyNeed, event: &KeyboardEvent) -> bool {
    need.covers(key_of(event), modifiers_of(event.modifiers))
}

/// A key by what is written on it. On a keyboard with no Latin letters, shortcuts go by its place.
fn key_of(event: &KeyboardEvent) -> Option<Key> {
    Key::from_name(&event.key.to_string()).or(match event.code {
        Code::KeyA => Some(Key::A),
        Code::KeyC => Some(Key::C),
        Code::KeyV => Some(Key::V),
        Code::KeyX => Some(Key::X),
        Code::KeyY => Some(Key::Y),
        Code::Digit0 => Some(Key::Num0),
        Code::KeyZ => Some(Key::Z),
        _ => None,
    })
}

/// egui works out by itself whether a key repeats.
fn key_event(key: Key, pressed: bool, modifiers: Modifiers) -> Event {
    Event::Key { key, physical_key: None, pressed, repeat: false, modifiers }
}

/// The events for a key that the host passes on; none if the editor has no use for it.
pub fn host_key_events(
    need: KeyNeed,
    code: VirtualKeyCode,
    pressed: bool,
    held: HostModifiers,
) -> Vec<Event> {
    let key = match code {
        VirtualKeyCode::Backspace => Key::Backspace,
        VirtualKeyCode::Tab => Key::Tab,
        VirtualKeyCode::Return | VirtualKeyCode::NumpadEnter => Key::Enter,
        VirtualKeyCode::Escape => Key::Escape,
        VirtualKeyCode::Space => Key::Space,
        VirtualKeyCode::End => Key::End,
        VirtualKeyCode::Home => Key::Home,
        VirtualKeyCode::ArrowLeft => Key::ArrowLeft,
        VirtualKeyCode::ArrowUp => Key::ArrowUp,
        VirtualKeyCode::ArrowRight => Key::ArrowRight,
        VirtualKeyCode::ArrowDown => Key::ArrowDown,
        VirtualKeyCode::Delete => Key::Delete,
        _ => return Vec::new(),
    };
    // A host's Command is the Ctrl key outside macOS.
    let command = held.contains(HostModifiers::COMMAND);
    let is_macos = cfg!(target_os = "macos");
    let modifiers = Modifiers {
        alt: held.contains(HostModifiers::ALT),
        ctrl: if is_macos { held.contains(HostModifiers::CONTROL) } else { command },
        shift: held.contains(HostModifiers::SHIFT),
        mac_cmd: is_macos && command,
        command,
    };
    if !need.covers(Some(key), modifiers) {
        return Vec::new();
    }
    let mut events = vec![key_event(key, pressed, modifiers)];
    if key == Key::Space && pressed {
        events.push(Event::Text(" ".to_owned()));
    }
    events
}

#[cfg(test)]
mod tests {
    use baseview::dpi::{LogicalSize, PhysicalPosition};

    use super::*;

    /// A Retina screen, at a zoom of 150 %.
    const SYSTEM_SCALE: f32 = 2.0;
    const ZOOM: f32 = 1.5;

    fn frame_after(events: impl IntoIterator<Item = MouseEvent>) -> RawInput {
        let mut input = Input::new(2048);
        for event in events {
            input.push(&baseview::Event::Mouse(event), SYSTEM_SCALE, ZOOM);
        }
        let size = WindowSize::from_logical(LogicalSize::new(1350.0, 900.0), SYSTEM_SCALE.into());
        input.take(&size, ZOOM)
    }

    #[test]
    fn pixels_and_a_trackpads_points_become_eguis_points() {
        let modifiers = keyboard_types::Modifiers::empty();
        let frame = frame_after([
            MouseEvent::CursorMoved { position: PhysicalPosition::new(300.0, 600.0), modifiers },
            MouseEvent::WheelScrolled { delta: ScrollDelta::Pixels { x: 3.0, y: 30.0 }, modifiers },
        ]);
        assert_eq!(frame.screen_rect.unwrap().size(), vec2(900.0, 600.0));
        assert_eq!(frame.events[0], Event::PointerMoved(pos2(100.0, 200.0)));
        assert!(
            matches!(frame.events[1], Event::MouseWheel { delta, .. } if delta == vec2(2.0, 20.0))
        );
    }

    #[test]
    fn a_button_that_is_let_go_outside_the_window_is_released() {
        let modifiers = keyboard_types::Modifiers::empty();
        let frame = frame_after([
            MouseEvent::CursorMoved { position: PhysicalPosition::new(3.0, 3.0), modifiers },
            MouseEvent::ButtonPressed { button: MouseButton::Left, modifiers },
            MouseEvent::CursorLeft,
            MouseEvent::ButtonReleased { button: MouseButton::Left, modifiers },
        ]);
        assert!(matches!(frame.events.last(), Some(Event::PointerButton { pressed: false, .. })));
    }

    #[test]
    fn a_shortcut_goes_by_its_letter_or_else_by_its_place() {
        let key = |letter: &str, code| {
            let key = keyboard_types::Key::Character(letter.to_owned());
            key_of(&KeyboardEvent { key, code, ..KeyboardEvent::default() })
        };
        assert_eq!(key("a", Code::KeyQ), Some(Key::A), "on a French keyboard");
        assert_eq!(key("м", Code::KeyV), Some(Key::V), "on a Russian one");
    }
}
