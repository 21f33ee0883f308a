//! Which keys are the editor's, its shortcuts, and the keyboard's focus.

use egui::{
    Color32, Context, EventFilter, FocusDirection, Id, Key, Modifiers, Response, StrokeKind, Vec2,
};

use crate::history::Direction;
use crate::theme::CORNER_RADIUS;

const RING_WIDTH: f32 = 2.0;

/// The keys that an editor has a use for at present. All others belong to the host, whose space bar
/// starts playback.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum KeyNeed {
    /// Undo, redo, zoom, and Tab to give a control the focus.
    #[default]
    Shortcuts,
    /// Those, and the keys that work an open menu or dialog.
    Menu,
    /// A text field or another control has the focus.
    All,
}

impl KeyNeed {
    pub fn of(context: &Context) -> Self {
        if context.memory(|memory| memory.focused().is_some()) {
            Self::All
        } else if has_dialog(context) || context.any_popup_open() {
            Self::Menu
        } else {
            Self::Shortcuts
        }
    }

    /// `key` is `None` for one that egui has no name for.
    pub fn covers(self, key: Option<Key>, modifiers: Modifiers) -> bool {
        let is_plain = modifiers.is_none() || modifiers.shift_only();
        let is_shortcut = key.and_then(|key| Shortcut::of(key, modifiers)).is_some();
        match key {
            _ if self == Self::All || is_shortcut => true,
            Some(Key::Tab) => is_plain,
            Some(Key::Escape | Key::Enter | Key::ArrowUp | Key::ArrowDown) => {
                is_plain && self == Self::Menu
            }
            _ => false,
        }
    }
}

fn has_dialog(context: &Context) -> bool {
    context.memory(|memory| memory.top_modal_layer().is_some())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shortcut {
    History(Direction),
    ZoomIn,
    ZoomOut,
    ResetZoom,
}

impl Shortcut {
    fn of(key: Key, modifiers: Modifiers) -> Option<Self> {
        if !modifiers.command || modifiers.alt {
            return None;
        }
        match key {
            Key::Z if !modifiers.shift => Some(Self::History(Direction::Undo)),
            Key::Z | Key::Y => Some(Self::History(Direction::Redo)),
            // On many keyboards + is Shift with =.
            Key::Plus | Key::Equals => Some(Self::ZoomIn),
            Key::Minus => Some(Self::ZoomOut),
            Key::Num0 => Some(Self::ResetZoom),
            _ => None,
        }
    }

    /// Those of this frame, in order.
    pub fn pressed(context: &Context) -> Vec<Self> {
        let of_event = |event: &egui::Event| match *event {
            egui::Event::Key { key, modifiers, pressed: true, .. } => Self::of(key, modifiers),
            _ => None,
        };
        context.input(|input| input.events.iter().filter_map(of_event).collect())
    }
}

/// The arrows that were pressed in this frame, if `response` has the focus: each counts 1, with
/// x to the right and y downwards. They then do not move the focus.
pub fn arrow_steps(response: &Response) -> Vec2 {
    if !response.has_focus() {
        return Vec2::ZERO;
    }
    let arrows =
        EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
    response.ctx.memory_mut(|memory| {
        memory.set_focus_lock_filter(response.id, arrows);
    });
    let presses = |key| response.ctx.input(|input| input.num_presses(key)) as f32;
    Vec2::new(
        presses(Key::ArrowRight) - presses(Key::ArrowLeft),
        presses(Key::ArrowDown) - presses(Key::ArrowUp),
    )
}

/// Only Tab gives a control the focus, so that a click leaves the keys with the host.
#[derive(Default)]
pub struct Focus {
    /// The control that the pointer last used, at which Tab starts.
    last_used: Option<Id>,
}

impl Focus {
    /// Call it before the controls.
    pub fn begin_frame(&mut self, context: &Context) {
        let focused = context.memory(|memory| memory.focused());
        if let Some(id) = focused
            && context.input(|input| input.pointer.any_pressed())
            && !context.text_edit_focused()
        {
            context.memory_mut(|memory| memory.surrender_focus(id));
        }
        let used = context.interaction_snapshot(|snapshot| snapshot.clicked.or(snapshot.dragged));
        self.last_used = used.or(self.last_used);

        let is_first_tab = focused.is_none() && context.input(|input| input.key_pressed(Key::Tab));
        let takes_focus = |id: &Id| {
            !has_dialog(context)
                && context.read_response(*id).is_some_and(|used| used.sense.is_focusable())
        };
        if is_first_tab && let Some(id) = self.last_used.take().filter(takes_focus) {
            context.memory_mut(|memory| {
                memory.move_focus(FocusDirection::None);
                memory.request_focus(id);
            });
        }
    }

    /// Draws a ring around the control that has the focus. Call it after them all.
    pub fn paint_ring(context: &Context, accent: Color32) {
        // Reading a response in the frame of a click would take the focus that the click has just given.
        if context.input(|input| input.pointer.any_click()) {
            return context.request_repaint();
        }
        let focused = context.memory(|memory| memory.focused());
        let Some(response) = focused.and_then(|id| context.read_response(id)) else { return };
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        let area = response.interact_rect.expand(RING_WIDTH).intersect(context.content_rect());
        let painter = context.layer_painter(response.layer_id);
        painter.rect_stroke(area, CORNER_RADIUS, (RING_WIDTH, accent), StrokeKind::Inside);
    }
}
