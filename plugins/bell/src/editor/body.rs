//! The bell itself.

use egui::{Color32, Mesh, Painter, Pos2, Rect, pos2, vec2};
use tierce_dsp::bell::Builtin;
use tierce_ui::{PluginView, theme};

use super::Partials;

const ROWS: u32 = 48;
const COLUMNS: u32 = 16;
const SHADOW: Color32 = Color32::from_rgb(46, 30, 14);

/// The radius and the height of the wall, from its lip at 0 to its crown at 1, in a unit square.
fn wall(model: Option<Builtin>, part: f32) -> [f32; 2] {
    let rounded = |sharpness: i32| (1.0 - part.powi(sharpness)).max(0.0).sqrt();
    match model {
        Some(Builtin::Tubular) => [0.075, part],
        Some(Builtin::Bowl) => [0.5 * rounded(3).max(0.3), 0.72 - 0.48 * part],
        _ => [
            (0.25 + 0.07 * (1.0 - part) + 0.18 * (1.0 - part).powi(4)) * rounded(22),
            0.06 + 0.78 * part,
        ],
    }
}

/// Draws it with a halo for its `level` from 0 to 1, and the hammer at its `position`.
pub fn draw(painter: &Painter, area: Rect, model: Option<Builtin>, level: f32, position: f32) {
    let size = (0.7 * area.width()).min(0.72 * area.height());
    let at = |side: f32, [radius, height]: [f32; 2]| {
        area.center() + size * vec2(side * radius, 0.5 - height)
    };
    let (painter, mut halo) = (painter.with_clip_rect(area), Mesh::default());
    halo.colored_vertex(area.center(), Partials::ACCENT.gamma_multiply(0.08 + 0.5 * level));
    for step in 0..48_u32 {
        halo.colored_vertex(
            area.center()
                + 0.5
                    * area.size().min_elem()
                    * egui::Vec2::angled(step as f32 * std::f32::consts::TAU / 48.0),
            Color32::TRANSPARENT,
        );
        halo.add_triangle(0, 1 + step, 1 + (step + 1) % 48);
    }
    painter.add(halo);
    if model != Some(Builtin::Bowl) {
        let crown = at(0.0, wall(model, 1.0));
        painter.circle_stroke(
            crown - vec2(0.0, 0.045 * size),
            0.05 * size,
            (0.028 * size, SHADOW.lerp_to_gamma(Partials::ACCENT, 0.45)),
        );
    }

    // Rows crowd towards the crown, where the wall turns. Each sags, as a ring seen from a little above.
    let point = |part: f32, side: f32| {
        let [radius, height] = wall(model, part);
        at(side, [radius, height - 0.16 * radius * (1.0 - side * side).max(0.0).sqrt()])
    };
    let (mut metal, parts) =
        (Mesh::default(), (0..=ROWS).map(|row| 1.0 - (1.0 - row as f32 / ROWS as f32).powi(2)));
    let sides =
        (0..=COLUMNS).map(|column| -(std::f32::consts::PI * column as f32 / COLUMNS as f32).cos());
    for (row, part) in (0..).zip(parts.clone()) {
        for (column, side) in (0..).zip(sides.clone()) {
            let shine =
                0.22 + 0.3 * (1.0 - side * side) + 0.5 * (-9.0 * (side + 0.4).powi(2)).exp();
            metal.colored_vertex(
                point(part, side),
                SHADOW.lerp_to_gamma(Partials::ACCENT, (shine * (0.8 + 0.35 * level)).min(1.0)),
            );
            let index = row * (COLUMNS + 1) + column;
            if row > 0 && column > 0 {
                metal.add_triangle(index, index - 1, index - COLUMNS - 1);
                metal.add_triangle(index - 1, index - COLUMNS - 1, index - COLUMNS - 2);
            }
        }
    }
    painter.add(metal);
    let edge = SHADOW.lerp_to_gamma(Partials::ACCENT, 0.4);
    for side in [-1.0, 1.0] {
        painter.line(parts.clone().map(|part| point(part, side)).collect(), (1.2, edge));
    }
    for (part, colour) in [(0.0, edge), (0.08, SHADOW), (0.12, SHADOW), (0.8, SHADOW), (1.0, edge)]
    {
        painter.line(
            sides.clone().map(|side| point(part, side)).collect(),
            (1.2, colour.gamma_multiply(0.7)),
        );
    }
    let contact: Pos2 = point(0.04 + 0.76 * position, 1.0);
    painter.line_segment(
        [pos2(contact.x + 8.0, contact.y), contact + vec2(20.0, 18.0)],
        (2.5, theme::DIM),
    );
    painter.circle(contact + vec2(8.0, 0.0), 6.0, theme::TEXT, (1.5, theme::PLOT_BACKGROUND));
}
