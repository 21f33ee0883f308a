//! A drawing of the bell. Its proportions and shading are chosen by eye.
//!
//! A point on the wall is given by `along`, from 0 at the lip to 1 at the crown, and `across`, from
//! −1 at the left edge to 1 at the right.

use std::f32::consts::{PI, TAU};

use egui::{Color32, Mesh, Painter, Pos2, Rect, Vec2, vec2};
use tierce_dsp::bell::Builtin;
use tierce_ui::theme;

use super::style::ACCENT;

const MESH_ROWS: u32 = 48;
const MESH_COLUMNS: u32 = 16;
const HALO_SEGMENTS: u32 = 48;
const SHADOW: Color32 = Color32::from_rgb(46, 30, 14);
const LINE_WIDTH: f32 = 1.2;

/// The most of the area's width and height that the bell takes.
const WIDTH_FRACTION: f32 = 0.7;
const HEIGHT_FRACTION: f32 = 0.72;

/// How far the front of a ring sags, over its radius, since it is seen from a little above.
const RING_SAG: f32 = 0.16;

/// Where along the wall the moulded rings are.
const MOULDINGS: [f32; 3] = [0.08, 0.12, 0.8];

/// Where along the wall the hammer is at the lip, and how far it travels to the shoulder.
const HAMMER_START: f32 = 0.04;
const HAMMER_TRAVEL: f32 = 0.76;

/// From the point of contact to the centre of the hammer's head, and to the end of its handle.
const HAMMER_HEAD_OFFSET: Vec2 = vec2(8.0, 0.0);
const HAMMER_HANDLE_OFFSET: Vec2 = vec2(20.0, 18.0);

/// Draws the bell with a `glow` from 0 to 1, and any hammer at its `strike_position`.
pub fn draw(
    painter: &Painter,
    area: Rect,
    model: Option<Builtin>,
    glow: f32,
    strike_position: Option<f32>,
) {
    let painter = painter.with_clip_rect(area);
    let size = (WIDTH_FRACTION * area.width()).min(HEIGHT_FRACTION * area.height());
    let body = Body { model, centre: area.center(), size };
    painter.add(halo(area, glow));
    if model != Some(Builtin::Bowl) {
        body.draw_hanger(&painter);
    }
    painter.add(body.metal(glow));
    body.draw_lines(&painter);
    if let Some(position) = strike_position {
        body.draw_hammer(&painter, position);
    }
}

/// A disc that fades from its centre to its rim.
fn halo(area: Rect, glow: f32) -> Mesh {
    let radius = 0.5 * area.size().min_elem();
    let mut mesh = Mesh::default();
    mesh.colored_vertex(area.center(), ACCENT.gamma_multiply(0.08 + 0.5 * glow));
    for segment in 0..HALO_SEGMENTS {
        let direction = Vec2::angled(segment as f32 * TAU / HALO_SEGMENTS as f32);
        mesh.colored_vertex(area.center() + radius * direction, Color32::TRANSPARENT);
        mesh.add_triangle(0, 1 + segment, 1 + (segment + 1) % HALO_SEGMENTS);
    }
    mesh
}

/// A horizontal ring of the wall, in a unit square.
struct Ring {
    radius: f32,
    height: f32,
}

struct Body {
    model: Option<Builtin>,
    centre: Pos2,
    /// The side of the unit square on the screen.
    size: f32,
}

impl Body {
    fn ring(&self, along: f32) -> Ring {
        // Falls to 0 at the crown; the more abruptly, the higher the exponent.
        let dome = |exponent: i32| (1.0 - along.powi(exponent)).max(0.0).sqrt();
        match self.model {
            Some(Builtin::Tubular) => Ring { radius: 0.075, height: along },
            // A bowl stands on its crown.
            Some(Builtin::Bowl) => {
                Ring { radius: 0.5 * dome(3).max(0.3), height: 0.72 - 0.48 * along }
            }
            _ => {
                let taper = 0.07 * (1.0 - along);
                let flare = 0.18 * (1.0 - along).powi(4);
                Ring { radius: (0.25 + taper + flare) * dome(22), height: 0.06 + 0.78 * along }
            }
        }
    }

    fn screen_point(&self, x: f32, height: f32) -> Pos2 {
        self.centre + self.size * vec2(x, 0.5 - height)
    }

    fn wall_point(&self, along: f32, across: f32) -> Pos2 {
        let Ring { radius, height } = self.ring(along);
        let sag = RING_SAG * radius * (1.0 - across * across).max(0.0).sqrt();
        self.screen_point(across * radius, height - sag)
    }

    /// The loop on the crown.
    fn draw_hanger(&self, painter: &Painter) {
        let crown = self.screen_point(0.0, self.ring(1.0).height);
        let centre = crown - vec2(0.0, 0.045 * self.size);
        let stroke = (0.028 * self.size, SHADOW.lerp_to_gamma(ACCENT, 0.45));
        painter.circle_stroke(centre, 0.05 * self.size, stroke);
    }

    fn metal(&self, glow: f32) -> Mesh {
        const ROW_STRIDE: u32 = MESH_COLUMNS + 1;
        let mut mesh = Mesh::default();
        for row in 0..=MESH_ROWS {
            for column in 0..=MESH_COLUMNS {
                let across = across_at(column);
                mesh.colored_vertex(
                    self.wall_point(along_at(row), across),
                    metal_colour(across, glow),
                );
                if row > 0 && column > 0 {
                    let vertex = row * ROW_STRIDE + column;
                    let below = vertex - ROW_STRIDE;
                    mesh.add_triangle(vertex, vertex - 1, below);
                    mesh.add_triangle(vertex - 1, below, below - 1);
                }
            }
        }
        mesh
    }

    /// The two edges, and the rings of the lip, the mouldings and the crown.
    fn draw_lines(&self, painter: &Painter) {
        let edge_colour = SHADOW.lerp_to_gamma(ACCENT, 0.4);
        for across in [-1.0, 1.0] {
            let points = (0..=MESH_ROWS).map(|row| self.wall_point(along_at(row), across));
            painter.line(points.collect(), (LINE_WIDTH, edge_colour));
        }
        let draw_ring = |along: f32, colour: Color32| {
            let points = (0..=MESH_COLUMNS).map(|column| self.wall_point(along, across_at(column)));
            painter.line(points.collect(), (LINE_WIDTH, colour.gamma_multiply(0.7)));
        };
        draw_ring(0.0, edge_colour);
        for along in MOULDINGS {
            draw_ring(along, SHADOW);
        }
        draw_ring(1.0, edge_colour);
    }

    fn draw_hammer(&self, painter: &Painter, strike_position: f32) {
        let contact = self.wall_point(HAMMER_START + HAMMER_TRAVEL * strike_position, 1.0);
        let head = contact + HAMMER_HEAD_OFFSET;
        painter.line_segment([head, contact + HAMMER_HANDLE_OFFSET], (2.5, theme::DIM));
        painter.circle(head, 6.0, theme::TEXT, (1.5, theme::PLOT_BACKGROUND));
    }
}

/// Rows crowd towards the crown, where the wall turns.
fn along_at(row: u32) -> f32 {
    1.0 - (1.0 - row as f32 / MESH_ROWS as f32).powi(2)
}

/// Columns are evenly spaced in angle.
fn across_at(column: u32) -> f32 {
    -(PI * column as f32 / MESH_COLUMNS as f32).cos()
}

/// Lit from the front, with a highlight to the left.
fn metal_colour(across: f32, glow: f32) -> Color32 {
    let ambient = 0.22;
    let diffuse = 0.3 * (1.0 - across * across);
    let highlight = 0.5 * (-9.0 * (across + 0.4).powi(2)).exp();
    let brightness = (ambient + diffuse + highlight) * (0.8 + 0.35 * glow);
    SHADOW.lerp_to_gamma(ACCENT, brightness.min(1.0))
}
