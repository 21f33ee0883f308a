//! Dragging on the map.

use egui::{Pos2, Response, Vec2, vec2};
use tierce_dsp::wfs::{Point, Routing, Settings, direction};
use tierce_ui::{ParamSetter, Plot};

use crate::Params;

/// A press this near to a thing takes hold of it.
const REACH: f32 = 20.0;

#[derive(Clone, Copy, PartialEq)]
enum Thing {
    Source(usize),
    Listener,
    Gaze,
}

/// What is held, and where it has been dragged to.
pub struct Grip(Thing, Pos2);

pub struct Stage<'a> {
    pub plot: &'a Plot,
    pub params: &'a Params,
    pub settings: &'a Settings,
    pub on_headphones: bool,
}

/// The listener's head, and the dot that it faces.
pub fn listener_places(plot: &Plot, settings: &Settings) -> [Pos2; 2] {
    let (place_m, gaze) =
        (settings.listener.position_m, direction(settings.listener.facing_degrees.to_radians()));
    let head = plot.at(place_m.x, place_m.y);
    [head, head + 34.0 * vec2(gaze.x as f32, -gaze.y as f32)]
}

impl Stage<'_> {
    /// Where the source whose parameters have this `index` is; for a pair, its middle.
    fn source(&self, index: usize) -> Grip {
        let place_m = Settings { routing: Routing::Separate, ..*self.settings }
            .transformed_source(index)
            .position_m;
        Grip(Thing::Source(index), self.plot.at(place_m.x, place_m.y))
    }

    fn near(&self, pointer: Pos2, selected: usize) -> Option<Grip> {
        let sources = [selected]
            .into_iter()
            .chain(0..self.params.sources.handles())
            .map(|index| self.source(index));
        let [head, gaze] = listener_places(self.plot, self.settings);
        let listener = [Grip(Thing::Listener, head), Grip(Thing::Gaze, gaze)]
            .into_iter()
            .filter(|_| self.on_headphones);
        let within = sources.chain(listener).filter(|grip| grip.1.distance(pointer) < REACH);
        within.min_by(|a, b| a.1.distance(pointer).total_cmp(&b.1.distance(pointer)))
    }

    /// A drag from an empty place takes the selected source there.
    pub fn follow(
        &self,
        map: &Response,
        grip: &mut Option<Grip>,
        selected: &mut usize,
        setter: &mut ParamSetter,
    ) {
        let Some(pointer) = map.interact_pointer_pos() else { return };
        if map.drag_started() || map.clicked() {
            let pressed = pointer - map.total_drag_delta().unwrap_or(Vec2::ZERO);
            *grip = self.near(pressed, *selected).or(Some(Grip(Thing::Source(*selected), pressed)));
        }
        let Some(Grip(thing, place)) = grip else { return };
        let listener = &self.params.listener;
        let controls = match *thing {
            Thing::Source(index) => {
                *selected = index;
                vec![&self.params.sources.each[index].x, &self.params.sources.each[index].y]
            }
            Thing::Listener => vec![&listener.x, &listener.y],
            Thing::Gaze => vec![&listener.facing],
        };
        setter.reset(map, &controls);
        let Some(travel) = ParamSetter::drag_delta(map) else { return };
        *place += travel;
        let place_m = Point::from(self.plot.point(*place));
        let values = match thing {
            Thing::Source(_) => {
                let (sine, cosine) = self.settings.rotation_degrees.to_radians().sin_cos();
                Point::new(
                    cosine * place_m.x + sine * place_m.y,
                    cosine * place_m.y - sine * place_m.x,
                ) / self.settings.scale
            }
            Thing::Listener => place_m,
            Thing::Gaze => {
                let towards = place_m - self.settings.listener.position_m;
                Point::repeat(-towards.x.atan2(towards.y).to_degrees())
            }
        };
        controls.into_iter().zip(&values).for_each(|(control, value)| setter.drag(control, *value));
    }
}
