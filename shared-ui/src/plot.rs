//! A graph with a labelled grid.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, Vec2, pos2, remap, vec2};

use crate::theme::{self, DIM, LINE, PLOT_BACKGROUND, TEXT};

/// Maps a graph's own linear coordinates, with y upwards, to an area of the window.
pub struct Plot {
    /// Paints within the area.
    pub painter: Painter,
    /// The area.
    pub area: Rect,
    x: RangeInclusive<f32>,
    y: RangeInclusive<f32>,
}

impl Plot {
    /// A graph that fills `area`.
    pub fn new(
        painter: &Painter,
        area: Rect,
        x: RangeInclusive<f32>,
        y: RangeInclusive<f32>,
    ) -> Self {
        Self { painter: painter.with_clip_rect(area), area, x, y }
    }

    /// A graph of decibels over the decimal logarithm of the frequency, with its grid.
    pub fn of_levels(
        painter: &Painter,
        area: Rect,
        hz: [f32; 2],
        levels_db: RangeInclusive<f32>,
    ) -> Self {
        let plot = Self::new(painter, area, hz[0].log10()..=hz[1].log10(), levels_db);
        for (decade, label) in (0..).zip(["1 Hz", "10 Hz", "100 Hz", "1 kHz", "10 kHz"]) {
            plot.column(decade.into(), label);
            for step in 2..10 {
                let x = plot.at(f64::from(decade) + f64::from(step).log10(), 0.0).x;
                plot.painter.vline(x, area.y_range(), (1.0, LINE.gamma_multiply(0.2)));
            }
        }
        (-8..=4)
            .map(|step| 12 * step)
            .for_each(|level_db| plot.row(level_db.into(), format!("{level_db} dB")));
        plot
    }

    /// Where a point of the graph is in the window.
    pub fn at(&self, x: f64, y: f64) -> Pos2 {
        pos2(
            remap(x as f32, self.x.clone(), self.area.x_range()),
            remap(y as f32, self.y.clone(), self.area.bottom()..=self.area.top()),
        )
    }

    /// The point of the graph at a place in the window.
    pub fn point(&self, place: Pos2) -> [f64; 2] {
        [
            remap(place.x, self.area.x_range(), self.x.clone()),
            remap(place.y, self.area.bottom()..=self.area.top(), self.y.clone()),
        ]
        .map(f64::from)
    }

    /// Small text, with true minus signs. Returns the area that it covers.
    pub fn label(&self, place: Pos2, anchor: Align2, text: impl ToString, colour: Color32) -> Rect {
        let text = text.to_string();
        let text = text.strip_prefix('-').map_or(text.clone(), |rest| format!("−{rest}"));
        self.painter.text(place, anchor, text, theme::regular(11.0), colour)
    }

    /// A large readout over a small line, in the top right corner.
    pub fn readout(&self, large: &str, small: &str) {
        let corner = self.area.right_top() + vec2(-18.0, 12.0);
        let heading =
            self.painter.text(corner, Align2::RIGHT_TOP, large, theme::strong(20.0), TEXT);
        self.painter.text(
            heading.right_bottom(),
            Align2::RIGHT_TOP,
            small,
            theme::regular(12.5),
            DIM,
        );
    }

    /// A vertical grid line, labelled at its foot.
    pub fn column(&self, x: f64, label: impl ToString) {
        let x = self.at(x, 0.0).x;
        self.painter.vline(x, self.area.y_range(), Stroke::new(1.0, LINE.gamma_multiply(0.5)));
        if (self.area.left()..self.area.right() - 44.0).contains(&x) {
            self.label(pos2(x + 5.0, self.area.bottom() - 5.0), Align2::LEFT_BOTTOM, label, DIM);
        }
    }

    /// A horizontal grid line, labelled at its left end.
    pub fn row(&self, y: f64, label: impl ToString) {
        let y = self.at(0.0, y).y;
        self.painter.hline(self.area.x_range(), y, Stroke::new(1.0, LINE.gamma_multiply(0.5)));
        if (self.area.top() + 16.0..self.area.bottom() - 20.0).contains(&y) {
            self.label(pos2(self.area.left() + 8.0, y - 2.0), Align2::LEFT_BOTTOM, label, DIM);
        }
    }

    /// The points of a function of x, across the whole graph, about `spacing` apart.
    pub fn trace(&self, spacing: f32, function: impl Fn(f64) -> f64) -> Vec<Pos2> {
        let steps = (self.area.width() / spacing) as u16;
        let xs = (0..=steps)
            .map(|step| f64::from(egui::lerp(self.x.clone(), f32::from(step) / f32::from(steps))));
        xs.map(|x| self.area.expand(20.0).clamp(self.at(x, function(x)))).collect()
    }

    /// Shades the area under `points`, fading downwards.
    pub fn fill(&self, points: &[Pos2], colour: Color32) {
        let mut mesh = Mesh::default();
        for (index, point) in (0..).step_by(2).zip(points) {
            let height = ((self.area.bottom() - point.y) / self.area.height()).clamp(0.0, 1.0);
            mesh.colored_vertex(*point, colour.gamma_multiply(0.1 + 0.9 * height));
            mesh.colored_vertex(
                pos2(point.x, self.area.bottom().max(point.y)),
                colour.gamma_multiply(0.1),
            );
            mesh.indices.extend(
                (index > 0).then(|| [2, 1, 0, 1, 0].map(|back| index - back)).into_iter().flatten(),
            );
            mesh.indices.extend((index > 0).then_some(index + 1));
        }
        self.painter.add(mesh);
    }

    /// A bright line with a halo.
    pub fn glow(&self, points: Vec<Pos2>, colour: Color32) {
        self.painter.add(Shape::line(points.clone(), (7.0, colour.gamma_multiply(0.13))));
        self.painter.add(Shape::line(points, (2.2, colour)));
    }

    /// Something to take hold of.
    pub fn handle(&self, place: Pos2, colour: Color32, is_touched: bool) {
        let place = self.area.shrink2(Vec2::splat(10.0)).clamp(place);
        self.painter.circle_filled(
            place,
            if is_touched { 18.0 } else { 14.0 },
            colour.gamma_multiply(0.2),
        );
        self.painter.circle(place, 7.5, TEXT, (2.0, PLOT_BACKGROUND));
    }
}
