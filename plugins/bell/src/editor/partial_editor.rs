//! Changing one partial with the pointer.

use egui::{Align, Align2, Layout, Pos2, Response, RichText, Ui, vec2};
use tierce_dsp::bell::{InstrumentBell, PartialEdit};
use tierce_ui::{ParamSetter, theme, widgets};

use super::partials::{MIN_DRAGGED_DB, PartialPlot, ShownPartial};
use super::style::ACCENT;

const HINT: &str = "Drag for its pitch and level. The wheel, or a drag with Alt, sets its decay. Double-click mutes it.";

/// How near a bar's top the pointer takes hold of it, in points.
const REACH: f32 = 9.0;

/// The decay time doubles in so many points of a drag, or so many steps of the wheel or a button.
const POINTS_PER_DOUBLING: f64 = 60.0;
const STEPS_PER_DOUBLING: f64 = 3.0;

/// A mode falls by 60 dB in this many times Q/f: ln 1000/π.
const T60_PERIODS_PER_Q: f64 = 2.2;

const TOOLBAR_HEIGHT: f32 = 40.0;

/// What the user has done to the partial at a ratio to the prime.
#[derive(Clone, Copy)]
pub enum Change {
    Edit { ratio: f64, edit: PartialEdit },
    Mute { ratio: f64 },
    Unmute { ratio: f64 },
}

impl Change {
    fn toggle_mute(partial: &ShownPartial) -> Self {
        let ratio = partial.ratio;
        if partial.is_muted { Self::Unmute { ratio } } else { Self::Mute { ratio } }
    }

    fn lengthen(partial: &ShownPartial, steps: f64) -> Self {
        let mut edit = PartialEdit::default();
        edit.decay_factor = (steps / STEPS_PER_DOUBLING).exp2();
        Self::Edit { ratio: partial.ratio, edit }
    }

    pub fn apply_to(self, bell: &mut InstrumentBell) {
        let prime_hz = bell.model.prime_hz;
        match self {
            Self::Edit { ratio, edit } => bell.edit_partial(ratio * prime_hz, edit),
            Self::Mute { ratio } => bell.mute_partial(ratio * prime_hz),
            Self::Unmute { ratio } => bell.unmute_partial(ratio * prime_hz),
        }
    }
}

#[derive(Default)]
pub struct PartialEditor {
    /// The ratio of the partial that was last touched.
    selected_ratio: Option<f64>,
    /// How far it has been dragged. The bell changes only when the drag ends, since that takes a
    /// new engine.
    drag: Option<PartialEdit>,
}

/// What became of the pointer in one frame.
#[derive(Default)]
pub struct Outcome {
    /// Whether it was on a partial, so that it is not meant for the plot as a whole.
    pub is_taken: bool,
    pub change: Option<Change>,
}

impl PartialEditor {
    pub fn deselect(&mut self) {
        *self = Self::default();
    }

    /// Follows the pointer on the plot's `response`, and draws the selected partial's controls.
    pub fn interact(
        &mut self,
        ui: &mut Ui,
        response: &Response,
        plot: &PartialPlot,
        bell: &InstrumentBell,
        setter: &mut ParamSetter,
    ) -> Outcome {
        let at = |pointer: Option<Pos2>| plot.partial_near(pointer?, REACH);
        let hovered = at(response.hover_pos()).filter(|_| !response.dragged());
        if response.drag_started() {
            let grabbed = at(ui.input(|input| input.pointer.press_origin()));
            self.selected_ratio = grabbed.map(|partial| partial.ratio);
            self.drag = grabbed.filter(|partial| !partial.is_muted).map(|_| PartialEdit::default());
        } else if response.clicked() {
            self.selected_ratio = hovered.map(|partial| partial.ratio);
        }

        let mut outcome =
            Outcome { is_taken: hovered.is_some() || self.drag.is_some(), change: None };
        if outcome.is_taken {
            setter.hint = HINT;
        }
        if let Some(partial) = hovered {
            plot.plot.handle(plot.top_of(partial, PartialEdit::default()), ACCENT, false);
            let steps = ParamSetter::wheel_steps(response);
            if response.double_clicked() {
                outcome.change = Some(Change::toggle_mute(partial));
            } else if steps != 0.0 && !partial.is_muted {
                self.selected_ratio = Some(partial.ratio);
                outcome.change = Some(Change::lengthen(partial, steps.into()));
            }
        }

        let Some(partial) = self.selected_ratio.and_then(|ratio| plot.partial_at(ratio)) else {
            self.drag = None;
            return outcome;
        };
        let edit = self.follow_drag(ui, response, plot, partial);
        plot.plot.handle(plot.top_of(partial, edit), ACCENT, self.drag.is_some());
        let from_toolbar = show_toolbar(ui, plot, partial, edit, bell);
        outcome.change = outcome.change.or(from_toolbar);
        if !response.dragged() && self.drag.take().is_some() {
            self.selected_ratio = Some(partial.ratio * edit.pitch_factor);
            outcome.change = Some(Change::Edit { ratio: partial.ratio, edit });
        }
        outcome
    }

    /// Adds this frame's movement to the drag, and returns the edit that it amounts to.
    fn follow_drag(
        &mut self,
        ui: &Ui,
        response: &Response,
        plot: &PartialPlot,
        partial: &ShownPartial,
    ) -> PartialEdit {
        let Some(edit) = &mut self.drag else { return PartialEdit::default() };
        let Some(delta) = ParamSetter::drag_delta(response) else { return *edit };
        if ui.input(|input| input.modifiers.alt) {
            edit.decay_factor *= (-f64::from(delta.y) / POINTS_PER_DOUBLING).exp2();
        } else {
            let [octaves, level_db] =
                plot.plot.point(plot.plot.area.clamp(plot.top_of(partial, *edit) + delta));
            if delta.x != 0.0 {
                edit.pitch_factor = octaves.exp2() / partial.tuned_ratio;
            }
            edit.level_db = level_db.max(MIN_DRAGGED_DB) - partial.level_db;
        }
        *edit
    }
}

/// The partial's figures and its buttons, at the top of the plot.
fn show_toolbar(
    ui: &mut Ui,
    plot: &PartialPlot,
    partial: &ShownPartial,
    edit: PartialEdit,
    bell: &InstrumentBell,
) -> Option<Change> {
    let area = plot.plot.area;
    let toolbar =
        Align2::RIGHT_TOP.align_size_within_rect(vec2(area.width(), TOOLBAR_HEIGHT), area);
    let ui = &mut widgets::child_ui(
        ui,
        "partial",
        toolbar.shrink2(vec2(8.0, 0.0)),
        Layout::right_to_left(Align::Center),
    );
    let mut change = None;
    if ui.button(if partial.is_muted { "Unmute" } else { "Mute" }).clicked() {
        change = Some(Change::toggle_mute(partial));
    }
    for (label, steps) in [("Longer", 1.0), ("Shorter", -1.0)] {
        if !partial.is_muted && ui.button(label).clicked() {
            change = Some(Change::lengthen(partial, steps));
        }
    }
    let figures = format!(
        "×{:.3}   {:.0} dB   {:.2} s",
        partial.ratio * edit.pitch_factor,
        partial.level_db + edit.level_db,
        decay_s(bell, partial.ratio) * edit.decay_factor,
    );
    ui.label(RichText::new(figures.replace('-', "−")).font(theme::strong(12.5)).color(theme::TEXT));
    change
}

/// The time in which the mode at `ratio` falls by 60 dB, at the bell's own pitch.
fn decay_s(bell: &InstrumentBell, ratio: f64) -> f64 {
    let distance_hz = |frequency_hz: f64| (frequency_hz - ratio * bell.model.prime_hz).abs();
    let modes = bell.model.modes.iter().chain(&bell.muted_modes);
    let nearest =
        modes.min_by(|a, b| distance_hz(a.frequency_hz).total_cmp(&distance_hz(b.frequency_hz)));
    nearest.map_or(0.0, |mode| T60_PERIODS_PER_Q * mode.q / mode.frequency_hz)
}
