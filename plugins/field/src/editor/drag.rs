//! What a press, a drag and a double click do on the map.

use std::sync::Arc;

use egui::{PointerButton, Pos2, Response, Vec2};
use tierce_dsp::wfs::{DrawnPath, Point};
use tierce_plugin::Param;
use tierce_ui::ParamSetter;

use super::Map;
use super::draw::to_screen;
use super::markers::{MapView, Target};
use crate::group::Peer;
use crate::params::Params;

/// What is held, and where on the screen it has been dragged to.
pub struct Drag {
    target: Target,
    position: Pos2,
    foreign: Option<ForeignGesture>,
}

/// A gesture on a source of another instance, which that one's host hears of. It ends when dropped.
struct ForeignGesture {
    peer: Peer,
    source: usize,
    /// Its X and Y when the gesture began.
    start_m: Point,
}

impl ForeignGesture {
    fn begin(peer: Peer, source: usize) -> Self {
        let start_m = peer.store.own.sources.all[source].position_m();
        let gesture = Self { peer, source, start_m };
        for param in gesture.params() {
            gesture.peer.host.begin_gesture(param);
        }
        gesture
    }

    fn params(&self) -> [&Param; 2] {
        let source = &self.peer.store.own.sources.all[self.source];
        [&source.x, &source.y]
    }

    fn move_to(&self, coordinates_m: Point) {
        for (param, &value) in self.params().into_iter().zip(&coordinates_m) {
            self.peer.host.move_gesture(param, value);
        }
    }

    /// Ends it, as a step that this editor can undo.
    fn finish(self, setter: &mut ParamSetter) {
        let end_m = self.peer.store.own.sources.all[self.source].position_m();
        let name = format!("the move of {}", self.peer.host.label().name);
        setter.record(
            name.trim_end_matches(" of ").to_owned(),
            self.jump_to(self.start_m),
            self.jump_to(end_m),
        );
    }

    /// A later call that puts the source there. It does not keep the other instance alive.
    fn jump_to(&self, coordinates_m: Point) -> impl Fn() -> Result<(), String> + use<> {
        let store = Arc::downgrade(&self.peer.store);
        let host = self.peer.host.clone();
        let source = self.source;
        move || {
            let store = store.upgrade().ok_or("That track is gone.")?;
            Self::begin(Peer { store, host: host.clone() }, source).move_to(coordinates_m);
            Ok(())
        }
    }
}

impl Drop for ForeignGesture {
    fn drop(&mut self) {
        for param in self.params() {
            self.peer.host.end_gesture(param);
        }
    }
}

impl Map {
    /// A press selects a source or a speaker, a drag moves what is held, and a double click resets it.
    /// The floor is panned, and so is anything with another button than the first.
    pub(super) fn handle_pointer(
        &mut self,
        response: &Response,
        view: &MapView,
        peers: &[Peer],
        setter: &mut ParamSetter,
    ) {
        if let Some(pointer) = response.interact_pointer_pos()
            && (response.drag_started() || response.clicked())
        {
            let pressed = pointer - response.total_drag_delta().unwrap_or(Vec2::ZERO);
            let is_primary = response.clicked() || response.drag_started_by(PointerButton::Primary);
            let (target, position) =
                if is_primary { view.grab(pressed) } else { (Target::Floor, pressed) };
            self.select(target, response.clicked());
            if response.double_clicked() {
                edit_path(target, Point::from(view.plot.point(pressed)), view);
                setter.reset(response, &params_of(target, view.own.params));
            }
            let foreign = match target {
                Target::Foreign { peer, source } if response.drag_started() => {
                    Some(ForeignGesture::begin(peers[peer].clone(), source))
                }
                _ => None,
            };
            self.drag = Some(Drag { target, position, foreign });
        }
        if response.secondary_clicked()
            && let Some(pointer) = response.interact_pointer_pos()
        {
            self.select(view.grab(pointer).0, false);
        }
        if response.has_focus() && !response.dragged() {
            // The arrows drag the selected source.
            let position = to_screen(view.plot, view.own.anchor_m(self.selected_source));
            self.drag = Some(Drag {
                target: Target::Source(self.selected_source),
                position,
                foreign: None,
            });
        }
        match (self.drag.take(), ParamSetter::drag_delta(response)) {
            (Some(mut drag), Some(delta)) => {
                drag.position += delta;
                self.move_held(&drag, delta, view, setter);
                self.drag = Some(drag);
            }
            // A new path takes a new engine, so it is stored only when it is let go.
            (drag, _) => {
                if let Some(gesture) = drag.and_then(|drag| drag.foreign) {
                    gesture.finish(setter);
                }
                if let Some(points) = self.dragged_path.take() {
                    view.own.params.set_path(self.selected_source, &points);
                }
            }
        }
    }

    fn select(&mut self, target: Target, is_click: bool) {
        match target {
            Target::Source(index) => self.selected_source = index,
            Target::Speaker(channel) if is_click || self.hall.is_open => {
                self.selected_channel = Some(channel)
            }
            Target::Floor if is_click => self.selected_channel = None,
            _ => {}
        }
    }

    fn move_held(&mut self, drag: &Drag, delta: Vec2, view: &MapView, setter: &mut ParamSetter) {
        let params = view.own.params;
        let position_m = Point::from(view.plot.point(drag.position));
        let mut set = |values: &[f64]| {
            for (param, &value) in params_of(drag.target, params).into_iter().zip(values) {
                setter.drag(param, value);
            }
        };
        match drag.target {
            Target::Source(_) => set(view.own.coordinates_at(position_m).as_slice()),
            Target::Listener | Target::Reference => set(position_m.as_slice()),
            Target::Gaze => {
                set(&[super::facing_degrees(position_m - view.own.settings.listener.position_m)])
            }
            Target::Foreign { .. } => {
                let Some(gesture) = &drag.foreign else { return };
                let is_held =
                    |stage: &&super::Stage| std::ptr::eq(stage.params, &gesture.peer.store.own);
                if let Some(stage) = view.others.iter().find(is_held) {
                    gesture.move_to(stage.coordinates_at(position_m));
                }
            }
            Target::PathPoint(index) => {
                let mut points = view.own.paths[self.selected_source].points().to_vec();
                if let (Some(point), Some(moved)) = (
                    points.get_mut(index),
                    view.own.path_point_at(self.selected_source, position_m),
                ) {
                    *point = moved;
                    self.dragged_path = Some(points);
                }
            }
            Target::Speaker(channel) if self.hall.is_open => {
                self.hall.change_speaker(channel, view.array, params, setter, |speaker| {
                    speaker.position_m = position_m
                });
            }
            Target::Facing(channel) => {
                self.hall.change_speaker(channel, view.array, params, setter, |speaker| {
                    speaker.facing = position_m - speaker.position_m;
                })
            }
            Target::Speaker(_) | Target::Floor => self.zoom.pan(delta, view.plot.area),
        }
    }
}

fn params_of(target: Target, params: &Params) -> Vec<&Arc<Param>> {
    match target {
        Target::Source(index) => vec![&params.sources.all[index].x, &params.sources.all[index].y],
        Target::Listener => vec![&params.listener.x, &params.listener.y],
        Target::Gaze => vec![&params.listener.facing],
        Target::Reference => vec![&params.rig.reference_x, &params.rig.reference_y],
        _ => Vec::new(),
    }
}

/// A double click removes a point of the selected source's path, or on the floor adds one.
fn edit_path(target: Target, position_m: Point, view: &MapView) {
    let source = view.selected_source;
    let mut points = view.own.paths[source].points().to_vec();
    match (target, view.own.path_point_at(source, position_m)) {
        (Target::PathPoint(index), _) => _ = points.remove(index),
        (Target::Floor, Some(point)) if !view.own.path_points_m(source).is_empty() => {
            // It goes where it lengthens the round trip least.
            let detour = |&index: &usize| {
                let [before, after] = [points[index], points[(index + 1) % points.len()]];
                (point - before).norm() + (after - point).norm() - (after - before).norm()
            };
            let before = (0..points.len()).min_by(|a, b| detour(a).total_cmp(&detour(b)));
            points.insert(before.map_or(0, |before| before + 1), point);
        }
        _ => return,
    }
    if DrawnPath::POINTS.contains(&points.len()) {
        view.own.params.set_path(source, &points);
    }
}
