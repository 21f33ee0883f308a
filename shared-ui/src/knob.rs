//! A knob: a cap with a pointer, inside an arc that shows the value.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use egui::{
    Color32, Key, Mesh, Painter, Pos2, Response, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, vec2,
};
use tierce_plugin::Param;

use crate::gesture::ParamSetter;
use crate::theme::{LINE, PANEL, PLOT_BACKGROUND, RAISED, TEXT};
use crate::value_field::Typing;

/// How far the pointer moves to turn a knob over its whole range. An empirical choice between
/// speed and precision.
const DRAG_RANGE: f32 = 220.0;
/// A parameter with many whole values takes a longer drag, so that each can be reached.
const MIN_DRAG_PER_STEP: f32 = 3.0;

// A knob turns by 270°, clockwise from the lower left. These are in half turns from the right.
const START_HALF_TURNS: f32 = 0.75;
const SWEEP_HALF_TURNS: f32 = 1.5;

/// From the edge of the knob's area to the arc, and from the arc to the cap.
const ARC_INSET: f32 = 3.0;
const CAP_INSET: f32 = 7.5;
const ARC_WIDTH: f32 = 3.5;
const HALO_WIDTH: f32 = 8.0;
const MODULATION_DOT_RADIUS: f32 = 3.5;
const POINTER_WIDTH: f32 = 2.5;
/// The pointer's ends, as fractions of the cap's radius.
const POINTER_ENDS: [f32; 2] = [0.45, 0.88];

// The straight pieces that stand for an arc, and for the cap's rim.
const ARC_SEGMENTS: u8 = 48;
const CAP_SEGMENTS: u8 = 40;

/// Normalized values that are closer than this, a sixth of a point along the arc, are drawn as one.
const VISIBLE_DIFFERENCE: f32 = 1e-3;

pub fn show(ui: &mut Ui, param: &Arc<Param>, diameter: f32, setter: &mut ParamSetter) {
    let (area, response) = ui.allocate_exact_size(Vec2::splat(diameter), Sense::click_and_drag());
    describe(&response, param);
    if let Some(delta) = ParamSetter::drag_delta(&response).filter(|_| response.dragged()) {
        // Both right and up turn it clockwise.
        setter.drag_by(param, (delta.x - delta.y) / drag_range(param));
    }
    setter.reset(&response, &[param]);
    setter.wheel(&response, param);
    setter.keys(&response, param);
    setter.context_menu(&response, &[param]);
    setter.set_hint(&response, param.hint());
    if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        setter.typing = Some(Typing::over(&response, param));
    }

    let dial = Dial {
        painter: ui.painter(),
        centre: area.center(),
        arc_radius: 0.5 * diameter - ARC_INSET,
        is_highlighted: response.hovered() || response.dragged(),
    };
    let normalized = param.normalized();
    dial.paint_value(arc_origin(param), normalized, setter.accent);
    let modulated = param.normalize(param.value());
    if (modulated - normalized).abs() > VISIBLE_DIFFERENCE {
        dial.paint_modulation(modulated);
    }
    dial.paint_cap();
    dial.paint_pointer(normalized);
}

/// For screen readers.
fn describe(response: &Response, param: &Param) {
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(param.format(param.value())),
        ..WidgetInfo::slider(true, param.value(), param.name())
    });
}

fn drag_range(param: &Param) -> f32 {
    if param.is_continuous() {
        return DRAG_RANGE;
    }
    let steps = param.denormalize(1.0) - param.denormalize(0.0);
    DRAG_RANGE.max(MIN_DRAG_PER_STEP * steps as f32)
}

/// The normalized value at which the coloured arc starts: the middle, if the range is symmetric.
fn arc_origin(param: &Param) -> f32 {
    let is_bipolar = param.denormalize(0.0) == -param.denormalize(1.0);
    if is_bipolar { 0.5 } else { 0.0 }
}

/// The unit vector from a knob's centre towards a normalized value.
fn direction(normalized: f32) -> Vec2 {
    Vec2::angled(PI * (START_HALF_TURNS + SWEEP_HALF_TURNS * normalized))
}

/// Paints the layers of one knob. Its methods take normalized values.
struct Dial<'a> {
    painter: &'a Painter,
    centre: Pos2,
    arc_radius: f32,
    is_highlighted: bool,
}

impl Dial<'_> {
    fn on_arc(&self, normalized: f32) -> Pos2 {
        self.centre + self.arc_radius * direction(normalized)
    }

    fn cap_radius(&self) -> f32 {
        self.arc_radius - CAP_INSET
    }

    fn paint_arc(&self, from: f32, to: f32, stroke: Stroke) {
        let points = (0..=ARC_SEGMENTS)
            .map(|step| f32::from(step) / f32::from(ARC_SEGMENTS))
            .map(|fraction| self.on_arc(egui::lerp(from..=to, fraction)));
        self.painter.add(Shape::line(points.collect(), stroke));
    }

    /// The dark track, and over it the coloured arc with its halo.
    fn paint_value(&self, origin: f32, normalized: f32, accent: Color32) {
        self.paint_arc(0.0, 1.0, Stroke::new(ARC_WIDTH, PLOT_BACKGROUND));
        if (normalized - origin).abs() > VISIBLE_DIFFERENCE {
            let halo = accent.gamma_multiply(if self.is_highlighted { 0.22 } else { 0.09 });
            self.paint_arc(origin, normalized, Stroke::new(HALO_WIDTH, halo));
            self.paint_arc(origin, normalized, Stroke::new(ARC_WIDTH, accent));
        }
    }

    /// A dot where the host's modulation has moved the value to.
    fn paint_modulation(&self, modulated: f32) {
        let outline = (1.0, PLOT_BACKGROUND);
        self.painter.circle(self.on_arc(modulated), MODULATION_DOT_RADIUS, TEXT, outline);
    }

    /// A disc that is lit from above, over its shadow.
    fn paint_cap(&self) {
        let radius = self.cap_radius();
        let shadow = Color32::from_black_alpha(90);
        self.painter.circle_filled(self.centre + vec2(0.0, 2.5), radius + 1.5, shadow);

        let top = LINE.lerp_to_gamma(TEXT, if self.is_highlighted { 0.14 } else { 0.05 });
        let bottom = PANEL.lerp_to_gamma(RAISED, 0.4);
        let mut mesh = Mesh::default();
        for step in 0..CAP_SEGMENTS {
            let outward = Vec2::angled(f32::from(step) * TAU / f32::from(CAP_SEGMENTS));
            let colour = top.lerp_to_gamma(bottom, 0.5 + 0.5 * outward.y);
            mesh.colored_vertex(self.centre + radius * outward, colour);
            let next_step = (step + 1) % CAP_SEGMENTS;
            mesh.add_triangle(0, step.into(), next_step.into());
        }
        self.painter.add(mesh);
        self.painter.circle_stroke(self.centre, radius, (1.0, LINE));
    }

    fn paint_pointer(&self, normalized: f32) {
        let ends = POINTER_ENDS
            .map(|fraction| self.centre + fraction * self.cap_radius() * direction(normalized));
        self.painter.line_segment(ends, (POINTER_WIDTH, TEXT));
        for end in ends {
            self.painter.circle_filled(end, 0.5 * POINTER_WIDTH, TEXT);
        }
    }
}
