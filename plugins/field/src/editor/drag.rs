//! Dragging on the map.

use std::sync::Arc;

use egui::{Pos2, Response, Vec2};
use tierce_dsp::wfs::{Point, Routing, Settings};
use tierce_plugin::Param;
use tierce_ui::{ParamSetter, Plot};

use super::draw::{ListenerMarker, to_screen};
use crate::params::Params;

/// A press within so many points of a marker takes hold of it.
const GRAB_RADIUS: f32 = 20.0;

/// The reference is part of the set-up, so it takes better aim.
const REFERENCE_GRAB_RADIUS: f32 = 10.0;

#[derive(Clone, Copy, PartialEq)]
enum DragTarget {
    Source(usize),
    Listener,
    /// The dot that the listener faces.
    Gaze,
    Reference,
}

/// What is held, and where on the screen it has been dragged to.
pub struct Drag {
    target: DragTarget,
    position: Pos2,
}

/// The map as it is shown in this frame.
pub struct MapView<'a> {
    pub plot: &'a Plot,
    pub params: &'a Params,
    pub settings: &'a Settings,
    pub reference_m: Point,
    pub on_headphones: bool,
}

impl MapView<'_> {
    /// A press on a source selects it, a drag moves what is held, and a double click resets it.
    /// A drag from an empty place takes the selected source there.
    pub fn handle_pointer(
        &self,
        response: &Response,
        drag: &mut Option<Drag>,
        selected_source: &mut usize,
        setter: &mut ParamSetter,
    ) {
        let Some(pointer) = response.interact_pointer_pos() else { return };
        if response.drag_started() || response.clicked() {
            let pressed = pointer - response.total_drag_delta().unwrap_or(Vec2::ZERO);
            let from_empty_place =
                Drag { target: DragTarget::Source(*selected_source), position: pressed };
            *drag = Some(self.grab(pressed, *selected_source).unwrap_or(from_empty_place));
        }
        let Some(drag) = drag else { return };
        if let DragTarget::Source(index) = drag.target {
            *selected_source = index;
        }
        let params = self.params_of(drag.target);
        setter.reset(response, &params);
        if let Some(delta) = ParamSetter::drag_delta(response) {
            drag.position += delta;
            for (param, value) in params.into_iter().zip(self.values_of(drag)) {
                setter.drag(param, value);
            }
        }
    }

    /// The nearest marker within reach of `pointer`. Of several in one place, the selected source
    /// wins, since it is drawn on top, and the reference comes last.
    fn grab(&self, pointer: Pos2, selected_source: usize) -> Option<Drag> {
        let mut markers = vec![self.source_marker(selected_source)];
        for index in 0..self.params.sources.count_in_use() {
            markers.push(self.source_marker(index));
        }
        if self.on_headphones {
            let listener = ListenerMarker::new(self.plot, &self.settings.listener);
            markers.push(Drag { target: DragTarget::Listener, position: listener.head });
            markers.push(Drag { target: DragTarget::Gaze, position: listener.gaze_dot });
        }
        let distance = |marker: &Drag| marker.position.distance(pointer);
        markers.retain(|marker| distance(marker) < GRAB_RADIUS);
        let position = to_screen(self.plot, self.reference_m);
        if position.distance(pointer) < REFERENCE_GRAB_RADIUS {
            markers.push(Drag { target: DragTarget::Reference, position });
        }
        markers.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Where the source whose parameters have this `index` is; for a pair, its middle.
    fn source_marker(&self, index: usize) -> Drag {
        let unpaired = Settings { routing: Routing::Separate, ..*self.settings };
        let position_m = unpaired.transformed_source_about(index, self.reference_m).position_m;
        Drag { target: DragTarget::Source(index), position: to_screen(self.plot, position_m) }
    }

    fn params_of(&self, target: DragTarget) -> Vec<&Arc<Param>> {
        let listener = &self.params.listener;
        match target {
            DragTarget::Source(index) => {
                let source = &self.params.sources.all[index];
                vec![&source.x, &source.y]
            }
            DragTarget::Listener => vec![&listener.x, &listener.y],
            DragTarget::Gaze => vec![&listener.facing],
            DragTarget::Reference => {
                vec![&self.params.rig.reference_x, &self.params.rig.reference_y]
            }
        }
    }

    /// The values of [`Self::params_of`] that put the target where it has been dragged to.
    fn values_of(&self, drag: &Drag) -> Vec<f64> {
        let position_m = Point::from(self.plot.point(drag.position));
        match drag.target {
            DragTarget::Source(_) => {
                let source_m = self.undo_rotation_and_scale(position_m);
                vec![source_m.x, source_m.y]
            }
            DragTarget::Listener | DragTarget::Reference => vec![position_m.x, position_m.y],
            DragTarget::Gaze => {
                let gaze_m = position_m - self.settings.listener.position_m;
                let degrees_to_the_right = gaze_m.x.atan2(gaze_m.y).to_degrees();
                vec![-degrees_to_the_right]
            }
        }
    }

    fn undo_rotation_and_scale(&self, position_m: Point) -> Point {
        let (sine, cosine) = self.settings.rotation_degrees.to_radians().sin_cos();
        let offset_m = position_m - self.reference_m;
        let x_m = cosine * offset_m.x + sine * offset_m.y;
        let y_m = cosine * offset_m.y - sine * offset_m.x;
        self.reference_m + Point::new(x_m, y_m) / self.settings.scale
    }
}
