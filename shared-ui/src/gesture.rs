//! Changing parameters through the host.

use std::sync::Arc;
use std::time::Duration;

use egui::{Color32, Context, Event, Key, MouseWheelUnit, Response, Vec2};
use nice_plug::context::gui::GuiContext;
use tierce_plugin::{HostMenu, Param};

use crate::context_menu::ParamMenu;
use crate::history::{Change, Edits};
use crate::keyboard::arrow_steps;
use crate::value_field::Typing;

/// Turns of the wheel, or arrows, that follow each other sooner are one gesture. An empirical choice: longer
/// than the pauses within one roll of a finger.
const WHEEL_PAUSE_S: f64 = 0.4;

/// A touchpad scrolls in points, and so many count as one step of a wheel. An empirical choice.
const POINTS_PER_WHEEL_STEP: f32 = 40.0;

/// Fifty steps of the wheel cover a continuous parameter's range.
const NORMALIZED_PER_WHEEL_STEP: f32 = 0.02;

/// An arrow counts as half a step of the wheel, and in a picture as a drag of so many points.
const NORMALIZED_PER_ARROW: f32 = 0.01;
const POINTS_PER_ARROW: f32 = 8.0;

/// Page Up and Page Down count as so many arrows.
const ARROWS_PER_PAGE: f32 = 10.0;

/// What Shift multiplies a drag or a step of the wheel by.
const FINE_SENSITIVITY: f32 = 0.1;

/// A parameter whose gesture has begun and not yet ended.
struct Gesture {
    param: Arc<Param>,
    /// Where the gesture has put it. The host's value lags behind, and may move in whole steps.
    normalized: f32,
}

/// Sets parameters for the user. Each gesture reaches the host with one begin and one end, so that
/// the host can record it as automation, and undo it.
///
/// Its public fields carry what the layout and a plugin's view tell each other during a frame.
pub struct ParamSetter {
    host: GuiContext,
    gestures: Vec<Gesture>,
    /// The time, on egui's clock, until which the wheel keeps the gestures open.
    wheel_ends_s: f64,
    /// The plugin's colour.
    pub accent: Color32,
    /// The line of help for what is under the pointer.
    pub hint: &'static str,
    /// Whether the output has a signal. While it has, the editor is drawn thirty times a second.
    pub sounds: bool,
    /// A view sets this to the `name` of one of its plugin's kinds of file, to open its picker.
    pub wanted_file: Option<&'static str>,
    /// A hint that is no fixed text, which takes the place of [`Self::hint`].
    pub(crate) own_hint: Option<String>,
    /// What the user has yet to be told.
    pub(crate) message: Option<String>,
    pub(crate) typing: Option<Typing>,
    pub(crate) menu: ParamMenu,
    edits: Edits,
}

fn sensitivity(response: &Response) -> f32 {
    if response.ctx.input(|input| input.modifiers.shift) { FINE_SENSITIVITY } else { 1.0 }
}

fn wheel_steps_of(event: &Event) -> f32 {
    let Event::MouseWheel { unit, delta, .. } = event else { return 0.0 };
    // With Shift, some systems turn the wheel sideways.
    let scroll = delta.x + delta.y;
    if *unit == MouseWheelUnit::Point { scroll / POINTS_PER_WHEEL_STEP } else { scroll }
}

impl ParamSetter {
    pub(crate) fn new(host: GuiContext, host_menu: Arc<HostMenu>, accent: Color32) -> Self {
        Self {
            host,
            gestures: Vec::new(),
            wheel_ends_s: 0.0,
            accent,
            hint: "",
            sounds: false,
            wanted_file: None,
            own_hint: None,
            message: None,
            typing: None,
            menu: ParamMenu::new(host_menu),
            edits: Edits::default(),
        }
    }

    /// How far `response` is dragged in this frame, if it is; with Shift, a tenth of that. While it has
    /// the focus, the arrows drag it.
    pub fn drag_delta(response: &Response) -> Option<Vec2> {
        let arrows = arrow_steps(response);
        if arrows != Vec2::ZERO {
            return Some(sensitivity(response) * POINTS_PER_ARROW * arrows);
        }
        if !response.dragged() {
            return None;
        }
        // A drag is recognised only after the pointer has moved a little, which must count too.
        let delta = match response.total_drag_delta() {
            Some(since_press) if response.drag_started() => since_press,
            _ => response.drag_delta(),
        };
        Some(sensitivity(response) * delta)
    }

    /// The steps that the wheel has turned over `response` in this frame.
    pub fn wheel_steps(response: &Response) -> f32 {
        if !response.hovered() {
            return 0.0;
        }
        response.ctx.input(|input| input.events.iter().map(wheel_steps_of).sum())
    }

    /// The index of the parameter's gesture, which this begins if need be.
    fn find_or_begin_gesture(&mut self, param: &Arc<Param>) -> usize {
        let found = self.gestures.iter().position(|gesture| Arc::ptr_eq(&gesture.param, param));
        if let Some(index) = found {
            return index;
        }
        self.gestures.push(Gesture { param: param.clone(), normalized: param.normalized() });
        // SAFETY: `param` outlives the call, so its pointer is valid.
        unsafe { self.host.raw_begin_set_parameter(param.pointer()) };
        self.gestures.len() - 1
    }

    /// Moves the gesture with this index to a normalized value, and tells the host.
    fn move_gesture(&mut self, index: usize, normalized: f32) {
        let gesture = &mut self.gestures[index];
        gesture.normalized = normalized.clamp(0.0, 1.0);
        let param = &gesture.param;
        let before = param.denormalize(param.normalized());
        let after = param.denormalize(gesture.normalized);
        self.edits.add_move(param, Change { before, after });
        // The host does not report a value that it already has, so an override would stay.
        param.set_override(None);
        let nearest_valid = param.normalize(after);
        // SAFETY: `param` outlives the call, so its pointer is valid.
        unsafe { self.host.raw_set_parameter_normalized(param.pointer(), nearest_valid) };
    }

    /// Moves a parameter to a value, in a gesture that lasts until the pointer's button is released.
    pub fn drag(&mut self, param: &Arc<Param>, value: f64) {
        let index = self.find_or_begin_gesture(param);
        self.move_gesture(index, param.normalize(value));
    }

    /// Adds to a parameter's normalized value, in such a gesture.
    pub fn drag_by(&mut self, param: &Arc<Param>, normalized_delta: f32) {
        if normalized_delta != 0.0 {
            let index = self.find_or_begin_gesture(param);
            self.move_gesture(index, self.gestures[index].normalized + normalized_delta);
        }
    }

    /// Lets the wheel change a parameter while the pointer is over `response`.
    pub fn wheel(&mut self, response: &Response, param: &Arc<Param>) {
        let steps = Self::wheel_steps(response);
        self.step(response, param, steps, NORMALIZED_PER_WHEEL_STEP);
    }

    /// Lets the keys change a parameter while `response` has the focus.
    pub(crate) fn keys(&mut self, response: &Response, param: &Arc<Param>) {
        if !response.has_focus() {
            return;
        }
        let presses = |key| response.ctx.input(|input| input.num_presses(key));
        let arrows = arrow_steps(response);
        let pages = presses(Key::PageUp) as f32 - presses(Key::PageDown) as f32;
        // A menu's list runs downwards.
        let upwards = if param.options().is_empty() { 1.0 } else { -1.0 };
        let steps = arrows.x + upwards * (ARROWS_PER_PAGE * pages - arrows.y);
        self.step(response, param, steps, NORMALIZED_PER_ARROW);
        for (key, value) in [
            (Key::Home, param.denormalize(0.0)),
            (Key::End, param.denormalize(1.0)),
            (Key::Delete, param.default_value()),
            (Key::Backspace, param.default_value()),
        ] {
            if presses(key) > 0 {
                self.set(param, value);
            }
        }
    }

    /// Takes so many steps: of `normalized_step`, or from one whole value to the next.
    fn step(&mut self, response: &Response, param: &Arc<Param>, steps: f32, normalized_step: f32) {
        if steps == 0.0 {
            return;
        }
        let normalized_step = if param.is_continuous() {
            normalized_step * sensitivity(response)
        } else {
            let second_value = param.denormalize(0.0) + 1.0;
            param.normalize(second_value)
        };
        self.drag_by(param, steps * normalized_step);
        self.wheel_ends_s = response.ctx.input(|input| input.time) + WHEEL_PAUSE_S;
    }

    /// Sets a parameter, in a gesture of its own.
    pub fn set(&mut self, param: &Arc<Param>, value: f64) {
        self.end_gestures();
        self.drag(param, value);
        self.end_gestures();
    }

    /// Sets `params` to their defaults if `response` is double-clicked.
    pub fn reset(&mut self, response: &Response, params: &[&Arc<Param>]) {
        if response.double_clicked() {
            for param in params {
                self.set(param, param.default_value());
            }
        }
    }

    /// Sets a parameter to typed text, or tells the user why not. A value beyond the range goes to
    /// its end.
    pub(crate) fn enter(&mut self, param: &Arc<Param>, text: &str) {
        match param.parse_nearest(text) {
            Ok(value) => {
                self.set(param, value);
                if param.parse(text).is_err() {
                    self.tell(format!(
                        "{} goes no further than {}.",
                        param.name(),
                        param.format(value)
                    ));
                }
            }
            Err(error) => self.tell(format!("{error}.")),
        }
    }

    /// Shows a message until the user's next change, or a click on it.
    pub(crate) fn tell(&mut self, message: String) {
        self.message = Some(message);
    }

    /// Says what the Undo button calls the present step.
    pub(crate) fn name_step(&mut self, name: String) {
        self.edits.name = Some(name);
    }

    /// Lets the user undo a change outside this plugin's state. Each call gives a sentence if it fails.
    pub fn record(
        &mut self,
        name: String,
        undo: impl Fn() -> Result<(), String> + Send + Sync + 'static,
        redo: impl Fn() -> Result<(), String> + Send + Sync + 'static,
    ) {
        self.name_step(name);
        self.edits.actions.push(Change { before: Box::new(undo), after: Box::new(redo) });
    }

    /// Ends any gesture, and gives what has been changed since the last call.
    pub(crate) fn take_edits(&mut self) -> Edits {
        self.end_gestures();
        self.wheel_ends_s = 0.0;
        std::mem::take(&mut self.edits)
    }

    /// Shows `hint` while `response` is under the pointer or has the focus.
    pub fn set_hint(&mut self, response: &Response, hint: &'static str) {
        if response.hovered() || response.dragged() || response.has_focus() {
            self.hint = hint;
        }
    }

    /// Ends the gestures, unless a button is still down or the wheel or an arrow has just been used.
    /// Tells whether it did.
    pub(crate) fn finish_frame(&mut self, context: &Context) -> bool {
        let time_s = context.input(|input| input.time);
        let arrows = [Key::ArrowLeft, Key::ArrowRight, Key::ArrowUp, Key::ArrowDown];
        if context.input(|input| arrows.into_iter().any(|key| input.key_pressed(key))) {
            self.wheel_ends_s = time_s + WHEEL_PAUSE_S;
        }
        if self.wheel_ends_s > time_s {
            context.request_repaint_after(Duration::from_secs_f64(self.wheel_ends_s - time_s));
            return false;
        }
        let is_finished = !context.input(|input| input.pointer.any_down());
        if is_finished {
            self.end_gestures();
        }
        is_finished
    }

    fn end_gestures(&mut self) {
        for gesture in self.gestures.drain(..) {
            // SAFETY: the parameter outlives the call, so its pointer is valid.
            unsafe { self.host.raw_end_set_parameter(gesture.param.pointer()) };
        }
    }
}

impl Drop for ParamSetter {
    fn drop(&mut self) {
        self.end_gestures();
    }
}
