//! Changing parameters through the host.

use std::sync::Arc;
use std::time::Duration;

use egui::{Color32, Context, Event, MouseWheelUnit, Response, Vec2};
use nice_plug::context::gui::GuiContext;
use tierce_plugin::Param;

/// Turns of the wheel that follow each other sooner are one gesture.
const WHEEL_PAUSE_S: f64 = 0.4;

/// The user's hands on the controls: each gesture reaches the host as one begin and one end, so
/// that it records automation and can undo.
pub struct ParamSetter {
    host: GuiContext,
    /// Each control in a gesture, and where that has put it. The host's position lags behind, and
    /// may move in whole steps.
    held: Vec<(Arc<Param>, f32)>,
    wheel_ends_s: f64,
    /// The plugin's colour.
    pub accent: Color32,
    /// The line of help for what is under the pointer.
    pub hint: &'static str,
    /// Whether the plugin sounds. While it does, the editor is drawn thirty times a second.
    pub sounds: bool,
    /// The name of a kind of file whose picker is to open.
    pub wanted_file: Option<&'static str>,
}

/// A tenth while Shift is down.
fn fineness(response: &Response) -> f32 {
    if response.ctx.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 }
}

impl ParamSetter {
    pub(crate) fn new(host: GuiContext, accent: Color32) -> Self {
        Self {
            host,
            held: Vec::new(),
            wheel_ends_s: 0.0,
            accent,
            hint: "",
            sounds: false,
            wanted_file: None,
        }
    }

    /// How far `response` is dragged in this frame, if it is; with Shift, a tenth of that.
    pub fn drag_delta(response: &Response) -> Option<Vec2> {
        let whole = response.total_drag_delta().filter(|_| response.drag_started());
        response.dragged().then(|| fineness(response) * whole.unwrap_or(response.drag_delta()))
    }

    /// The notches that the wheel has turned over `response` in this frame.
    pub fn wheel_steps(response: &Response) -> f32 {
        let wheel_steps = |event: &Event| match event {
            // With Shift, some systems turn the wheel sideways.
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
                (delta.x + delta.y) / 40.0
            }
            Event::MouseWheel { delta, .. } => delta.x + delta.y,
            _ => 0.0,
        };
        if response.hovered() {
            response.ctx.input(|input| input.events.iter().map(wheel_steps).sum())
        } else {
            0.0
        }
    }

    fn move_to(&mut self, control: &Arc<Param>, position: impl FnOnce(f32) -> f32) {
        let index = self.held.iter().position(|held| Arc::ptr_eq(&held.0, control));
        if index.is_none() {
            self.held.push((control.clone(), control.normalized()));
            // SAFETY: `control` outlives the call, so its pointer is valid.
            unsafe { self.host.raw_begin_set_parameter(control.pointer()) };
        }
        let index = index.unwrap_or(self.held.len() - 1);
        self.held[index].1 = position(self.held[index].1).clamp(0.0, 1.0);
        // The host says nothing of a value that it already has, and an override would stay.
        control.set_override(None);
        let position = control.normalize(control.denormalize(self.held[index].1));
        // SAFETY: as above.
        unsafe { self.host.raw_set_parameter_normalized(control.pointer(), position) };
    }

    /// Moves a control to a value, in a gesture that lasts until the pointer's button is released.
    pub fn drag(&mut self, control: &Arc<Param>, value: f64) {
        self.move_to(control, |_| control.normalize(value));
    }

    /// Moves a control by a part of its travel, in such a gesture.
    pub fn drag_by(&mut self, control: &Arc<Param>, part: f32) {
        if part != 0.0 {
            self.move_to(control, |position| position + part);
        }
    }

    /// Lets the wheel turn a control while the pointer is over `response`.
    pub fn wheel(&mut self, response: &Response, control: &Arc<Param>) {
        let wheel_steps = Self::wheel_steps(response);
        if wheel_steps != 0.0 {
            let step = if control.is_continuous() {
                0.02 * fineness(response)
            } else {
                control.normalize(control.denormalize(0.0) + 1.0)
            };
            self.drag_by(control, wheel_steps * step);
            self.wheel_ends_s = response.ctx.input(|input| input.time) + WHEEL_PAUSE_S;
        }
    }

    /// Sets a control, in a gesture of its own.
    pub fn set(&mut self, control: &Arc<Param>, value: f64) {
        self.release();
        self.drag(control, value);
        self.release();
    }

    /// Sets `controls` to their defaults if `response` is double-clicked.
    pub fn reset(&mut self, response: &Response, controls: &[&Arc<Param>]) {
        for control in controls.iter().filter(|_| response.double_clicked()) {
            self.set(control, control.default_value());
        }
    }

    /// Shows `hint` while `response` is under the pointer.
    pub fn set_hint(&mut self, response: &Response, hint: &'static str) {
        if response.hovered() || response.dragged() {
            self.hint = hint;
        }
    }

    /// Ends the gestures that are over.
    pub(crate) fn finish_frame(&mut self, context: &Context) {
        let (is_down, left_s) =
            context.input(|input| (input.pointer.any_down(), self.wheel_ends_s - input.time));
        if left_s > 0.0 {
            context.request_repaint_after(Duration::from_secs_f64(left_s));
        } else if !is_down {
            self.release();
        }
    }

    /// Ends every gesture.
    pub(crate) fn release(&mut self) {
        for (control, _) in self.held.drain(..) {
            // SAFETY: `control` outlives the call, so its pointer is valid.
            unsafe { self.host.raw_end_set_parameter(control.pointer()) };
        }
    }
}

impl Drop for ParamSetter {
    fn drop(&mut self) {
        self.release();
    }
}
