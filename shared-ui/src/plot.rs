//! A graph with a labelled grid.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, pos2, remap};

use crate::theme::{DIM, LINE};

/// Maps a graph's own linear coordinates, with y upwards, to an area of the window.
pub struct Plot {
    /// Paints within the area.
    pub painter: Painter,
    area: Rect,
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

    /// Small text.
    pub fn label(&self, place: Pos2, anchor: Align2, text: impl ToString, colour: Color32) {
        self.painter.text(place, anchor, text, FontId::proportional(11.0), colour);
    }

    /// A vertical grid line, labelled at its foot.
    pub fn column(&self, x: f64, label: impl ToString) {
        let x = self.at(x, 0.0).x;
        self.painter.vline(x, self.area.y_range(), Stroke::new(1.0, LINE.gamma_multiply(0.6)));
        self.label(pos2(x + 4.0, self.area.bottom() - 3.0), Align2::LEFT_BOTTOM, label, DIM);
    }

    /// A horizontal grid line, labelled at its left end.
    pub fn row(&self, y: f64, label: impl ToString) {
        let y = self.at(0.0, y).y;
        self.painter.hline(self.area.x_range(), y, Stroke::new(1.0, LINE.gamma_multiply(0.6)));
        self.label(pos2(self.area.left() + 5.0, y - 1.0), Align2::LEFT_BOTTOM, label, DIM);
    }

    /// The curve of a function of x, across the whole graph.
    pub fn curve(&self, colour: Color32, function: impl Fn(f64) -> f64) {
        let xs = (0..=400_u16)
            .map(|step| f64::from(egui::lerp(self.x.clone(), f32::from(step) / 400.0)));
        let points = xs.map(|x| self.area.expand(20.0).clamp(self.at(x, function(x))));
        self.painter.add(Shape::line(points.collect(), Stroke::new(2.0, colour)));
    }
}
