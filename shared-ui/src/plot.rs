//! A graph with a labelled grid.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, Vec2, pos2, remap, vec2};

use crate::theme::{self, DIM, LINE, PLOT_BACKGROUND, TEXT};

/// The labels of the decades of frequency, from 10⁰ Hz.
const DECADE_LABELS: [&str; 5] = ["1 Hz", "10 Hz", "100 Hz", "1 kHz", "10 kHz"];
/// The levels that have grid lines, where they are within a graph.
const GRID_LEVELS_DB: RangeInclusive<i32> = -96..=48;
const GRID_STEP_DB: usize = 12;

// The opacities of labelled grid lines, and of those between them.
const MAJOR_GRID_OPACITY: f32 = 0.5;
const MINOR_GRID_OPACITY: f32 = 0.2;

// A grid line that is nearer than this to an edge has no room for its label.
const LABEL_ROOM_RIGHT: f32 = 44.0;
const LABEL_ROOM_TOP: f32 = 16.0;
const LABEL_ROOM_BOTTOM: f32 = 20.0;

/// How far a curve may leave the area: out of sight with its halo, but never at infinity.
const TRACE_OVERSHOOT: f32 = 20.0;

/// The opacity of shading at the foot of the graph. It rises to 1 at the top.
const FILL_FOOT_OPACITY: f32 = 0.1;

/// A handle stays this far inside the area, so that it is always in sight.
const HANDLE_MARGIN: f32 = 10.0;

/// Maps a graph's own linear coordinates, with y upwards, to an area of the window.
pub struct Plot {
    /// Paints within the area.
    pub painter: Painter,
    /// The area.
    pub area: Rect,
    x_range: RangeInclusive<f32>,
    y_range: RangeInclusive<f32>,
}

impl Plot {
    /// A graph that fills `area`.
    pub fn new(
        painter: &Painter,
        area: Rect,
        x_range: RangeInclusive<f32>,
        y_range: RangeInclusive<f32>,
    ) -> Self {
        Self { painter: painter.with_clip_rect(area), area, x_range, y_range }
    }

    /// A graph of decibels over the decimal logarithm of the frequency, with its grid.
    pub fn of_levels(
        painter: &Painter,
        area: Rect,
        [low_hz, high_hz]: [f32; 2],
        levels_db: RangeInclusive<f32>,
    ) -> Self {
        let plot = Self::new(painter, area, low_hz.log10()..=high_hz.log10(), levels_db);
        let minor_line = Stroke::new(1.0, LINE.gamma_multiply(MINOR_GRID_OPACITY));
        for (decade, label) in DECADE_LABELS.into_iter().enumerate() {
            plot.column(decade as f64, label);
            for multiple in 2..10 {
                let x = plot.at(decade as f64 + f64::from(multiple).log10(), 0.0).x;
                plot.painter.vline(x, area.y_range(), minor_line);
            }
        }
        for level_db in GRID_LEVELS_DB.step_by(GRID_STEP_DB) {
            plot.row(level_db.into(), format!("{level_db} dB"));
        }
        plot
    }

    /// Where a point of the graph is in the window.
    pub fn at(&self, x: f64, y: f64) -> Pos2 {
        pos2(
            remap(x as f32, self.x_range.clone(), self.area.x_range()),
            remap(y as f32, self.y_range.clone(), self.area.bottom()..=self.area.top()),
        )
    }

    /// The x and y of the graph at a position in the window.
    pub fn point(&self, position: Pos2) -> [f64; 2] {
        let x = remap(position.x, self.area.x_range(), self.x_range.clone());
        let y = remap(position.y, self.area.bottom()..=self.area.top(), self.y_range.clone());
        [x.into(), y.into()]
    }

    /// Small text, with a true minus sign if it starts with one. Returns the area that it covers.
    pub fn label(
        &self,
        position: Pos2,
        anchor: Align2,
        text: impl ToString,
        colour: Color32,
    ) -> Rect {
        let mut text = text.to_string();
        if let Some(magnitude) = text.strip_prefix('-') {
            text = format!("−{magnitude}");
        }
        self.painter.text(position, anchor, text, theme::regular(11.0), colour)
    }

    /// A large readout over a small line, in the top right corner.
    pub fn readout(&self, large: &str, small: &str) {
        let corner = self.area.right_top() + vec2(-18.0, 12.0);
        let anchor = Align2::RIGHT_TOP;
        let heading = self.painter.text(corner, anchor, large, theme::strong(20.0), TEXT);
        self.painter.text(heading.right_bottom(), anchor, small, theme::regular(12.5), DIM);
    }

    /// A vertical grid line, labelled at its foot.
    pub fn column(&self, x: f64, label: impl ToString) {
        let window_x = self.at(x, 0.0).x;
        self.painter.vline(window_x, self.area.y_range(), major_grid_line());
        let with_room = self.area.left()..self.area.right() - LABEL_ROOM_RIGHT;
        if with_room.contains(&window_x) {
            let position = pos2(window_x + 5.0, self.area.bottom() - 5.0);
            self.label(position, Align2::LEFT_BOTTOM, label, DIM);
        }
    }

    /// A horizontal grid line, labelled at its left end.
    pub fn row(&self, y: f64, label: impl ToString) {
        let window_y = self.at(0.0, y).y;
        self.painter.hline(self.area.x_range(), window_y, major_grid_line());
        let with_room = self.area.top() + LABEL_ROOM_TOP..self.area.bottom() - LABEL_ROOM_BOTTOM;
        if with_room.contains(&window_y) {
            let position = pos2(self.area.left() + 8.0, window_y - 2.0);
            self.label(position, Align2::LEFT_BOTTOM, label, DIM);
        }
    }

    /// The window positions of a function of x, across the whole graph, about `spacing` points apart.
    pub fn trace(&self, spacing: f32, function: impl Fn(f64) -> f64) -> Vec<Pos2> {
        let steps = (self.area.width() / spacing) as u16;
        let bounds = self.area.expand(TRACE_OVERSHOOT);
        let position_at = |step: u16| {
            let fraction = f32::from(step) / f32::from(steps);
            let x = f64::from(egui::lerp(self.x_range.clone(), fraction));
            bounds.clamp(self.at(x, function(x)))
        };
        (0..=steps).map(position_at).collect()
    }

    /// Shades the area under `points`, fading downwards.
    pub fn fill(&self, points: &[Pos2], colour: Color32) {
        // Each point has two vertices: one on the curve, and then one at the foot of the graph.
        let mut mesh = Mesh::default();
        for point in points {
            let top = mesh.vertices.len() as u32;
            let foot = top + 1;
            let height = ((self.area.bottom() - point.y) / self.area.height()).clamp(0.0, 1.0);
            let opacity = FILL_FOOT_OPACITY + (1.0 - FILL_FOOT_OPACITY) * height;
            mesh.colored_vertex(*point, colour.gamma_multiply(opacity));
            let foot_position = pos2(point.x, self.area.bottom().max(point.y));
            mesh.colored_vertex(foot_position, colour.gamma_multiply(FILL_FOOT_OPACITY));
            if let Some(previous_top) = top.checked_sub(2) {
                let previous_foot = previous_top + 1;
                mesh.add_triangle(previous_top, previous_foot, top);
                mesh.add_triangle(previous_foot, top, foot);
            }
        }
        self.painter.add(mesh);
    }

    /// A bright line with a halo.
    pub fn glow(&self, points: Vec<Pos2>, colour: Color32) {
        let halo = Stroke::new(7.0, colour.gamma_multiply(0.13));
        self.painter.add(Shape::line(points.clone(), halo));
        self.painter.add(Shape::line(points, Stroke::new(2.2, colour)));
    }

    /// A dot that can be dragged, with a halo that grows while it `is_highlighted`.
    pub fn handle(&self, position: Pos2, colour: Color32, is_highlighted: bool) {
        let centre = self.area.shrink2(Vec2::splat(HANDLE_MARGIN)).clamp(position);
        let halo_radius = if is_highlighted { 18.0 } else { 14.0 };
        self.painter.circle_filled(centre, halo_radius, colour.gamma_multiply(0.2));
        self.painter.circle(centre, 7.5, TEXT, (2.0, PLOT_BACKGROUND));
    }
}

fn major_grid_line() -> Stroke {
    Stroke::new(1.0, LINE.gamma_multiply(MAJOR_GRID_OPACITY))
}
