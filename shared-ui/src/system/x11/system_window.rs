//! Sharing the keyboard with the host, and seeing whether the window is hidden.
//!
//! baseview keeps every key that reaches its window, reads a shortcut as on an American keyboard, and
//! drops dead keys. So it is told not to listen, and the keys come over a connection of this module's
//! own. Those that the editor has no use for are sent on to the host, as XEmbed does it.

use std::collections::HashSet;

use baseview::WindowContext;
use keyboard_types::{KeyState, KeyboardEvent};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, InputFocus, KeyPressEvent, Keycode,
    MapState, Visibility, Window,
};
use x11rb::xcb_ffi::XCBConnection;

use super::X11Window;
use super::keymap::Keymap;
use crate::keyboard::KeyNeed;
use crate::window::is_needed;

/// The bit of an event's type which says that another program has sent it.
const SENT_BY_PROGRAM: u8 = 0x80;

pub struct SystemWindow {
    connection: XCBConnection,
    id: Window,
    /// Without libxkbcommon there is none, and baseview reads the editor's keys as well as it can.
    keymap: Option<Keymap>,
    /// The window that had the focus before this one took it.
    earlier_focus: Option<Window>,
    /// The keys that are down for the editor. A release goes where its press went.
    editors_keys: HashSet<Keycode>,
    is_covered: bool,
}

impl SystemWindow {
    pub fn new(window: &WindowContext) -> Option<Self> {
        let X11Window { connection: baseviews, id, .. } = &X11Window::of(window)?;
        let baseviews_events =
            baseviews.get_window_attributes(*id).ok()?.reply().ok()?.your_event_mask;
        let (connection, _) = XCBConnection::connect(None).ok()?;
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        select_events(&connection, *id, keys | EventMask::VISIBILITY_CHANGE)?;
        let keymap = Keymap::new(&connection);
        if keymap.is_some() {
            select_events(baseviews, *id, baseviews_events.remove(keys))?;
        }
        Some(Self {
            connection,
            id: *id,
            keymap,
            earlier_focus: None,
            editors_keys: HashSet::new(),
            is_covered: false,
        })
    }

    /// The window under the pointer gets the keys of one that it lies in. That is enough for
    /// shortcuts, so the focus is then left where it is.
    pub fn take_keyboard(&mut self, _: &WindowContext, need: KeyNeed) {
        let Some(focus) = self.focus().filter(|&focus| focus != self.id) else { return };
        if need != KeyNeed::Shortcuts || !self.gets_keys_of(focus) {
            self.earlier_focus = Some(focus);
            self.set_focus(self.id);
        }
    }

    pub fn set_need(&mut self, need: KeyNeed) {
        if need == KeyNeed::Shortcuts
            && self.earlier_focus.is_some_and(|focus| self.gets_keys_of(focus))
        {
            self.give_focus_back();
        }
    }

    /// The next key that is the editor's. Those before it are sent to the host.
    pub fn next_key(&mut self, need: KeyNeed) -> Option<KeyboardEvent> {
        loop {
            let (event, state) = match self.connection.poll_for_event().ok()?? {
                Event::KeyPress(event) => (event, KeyState::Down),
                Event::KeyRelease(event) => (event, KeyState::Up),
                Event::VisibilityNotify(event) => {
                    self.is_covered = event.state == Visibility::FULLY_OBSCURED;
                    continue;
                }
                _ => continue,
            };
            let is_typing = need == KeyNeed::All;
            let key = self
                .keymap
                .as_mut()
                .and_then(|map| map.read(&self.connection, &event, state, is_typing));
            let is_editors = match state {
                KeyState::Down => key.as_ref().map_or(is_typing, |key| is_needed(need, key)),
                KeyState::Up => self.editors_keys.remove(&event.detail),
            };
            if !is_editors {
                self.send_to_host(event);
                continue;
            }
            if state == KeyState::Down {
                self.editors_keys.insert(event.detail);
            }
            if key.is_some() {
                return key;
            }
        }
    }

    pub fn is_in_sight(&self) -> bool {
        let attributes =
            self.connection.get_window_attributes(self.id).ok().and_then(|it| it.reply().ok());
        !self.is_covered
            && attributes.is_none_or(|attributes| attributes.map_state == MapState::VIEWABLE)
    }

    fn focus(&self) -> Option<Window> {
        Some(self.connection.get_input_focus().ok()?.reply().ok()?.focus)
    }

    fn set_focus(&self, window: Window) {
        if let Ok(request) =
            self.connection.set_input_focus(InputFocus::PARENT, window, x11rb::CURRENT_TIME)
        {
            let _may_be_gone = request.check();
        }
    }

    fn give_focus_back(&mut self) {
        if let Some(earlier) = self.earlier_focus.take()
            && self.focus() == Some(self.id)
            && (self.is_hosts(earlier) || self.gets_keys_of(earlier))
        {
            self.set_focus(earlier);
        }
    }

    /// `None` for the root.
    fn parent_of(&self, window: Window) -> Option<Window> {
        let parent = self.connection.query_tree(window).ok()?.reply().ok()?.parent;
        (parent != x11rb::NONE).then_some(parent)
    }

    fn gets_keys_of(&self, focus: Window) -> bool {
        let mut ancestors =
            std::iter::successors(self.parent_of(self.id), |&id| self.parent_of(id));
        focus == u32::from(InputFocus::POINTER_ROOT) || ancestors.any(|ancestor| ancestor == focus)
    }

    /// Whether the program that made the editor's parent has made `window` too. The upper bits of a
    /// window's number tell its maker.
    fn is_hosts(&self, window: Window) -> bool {
        let maker = |window: Window| window & !self.connection.setup().resource_id_mask;
        self.parent_of(self.id).is_some_and(|parent| maker(parent) == maker(window))
    }

    /// It goes to the host's window that has or had the focus, or else to the editor's parent, and
    /// never to another program.
    fn send_to_host(&self, mut event: KeyPressEvent) -> Option<()> {
        // The host has sent that one, and would send it again.
        if event.response_type & SENT_BY_PROGRAM != 0 {
            return None;
        }
        let mut focused = [self.focus(), self.earlier_focus].into_iter().flatten();
        event.event =
            focused.find(|&window| self.is_hosts(window)).or_else(|| self.parent_of(self.id))?;
        event.child = x11rb::NONE;
        // With no mask, it goes to the window's maker.
        self.connection
            .send_event(false, event.event, EventMask::NO_EVENT, event)
            .ok()?
            .check()
            .ok()
    }
}

impl Drop for SystemWindow {
    fn drop(&mut self) {
        self.give_focus_back();
    }
}

fn select_events(connection: &XCBConnection, window: Window, events: EventMask) -> Option<()> {
    let attributes = ChangeWindowAttributesAux::new().event_mask(events);
    connection.change_window_attributes(window, &attributes).ok()?.check().ok()
}
