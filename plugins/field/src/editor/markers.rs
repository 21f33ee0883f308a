//! What the pointer can take hold of on the map.

use egui::Pos2;
use tierce_dsp::wfs::Array;
use tierce_ui::Plot;

use super::draw::{ListenerMarker, facing_handle, to_screen};
use super::stage::Stage;

/// A press within so many points of a marker takes hold of it.
const GRAB_RADIUS: f32 = 20.0;

/// Small things, and those of the set-up, take better aim.
const FINE_GRAB_RADIUS: f32 = 10.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Source(usize),
    /// A source of one of the other instances.
    Foreign {
        peer: usize,
        source: usize,
    },
    /// One of the selected source's.
    PathPoint(usize),
    Listener,
    /// The dot that the listener faces.
    Gaze,
    Reference,
    /// The speaker on that channel, and the dot that it faces.
    Speaker(usize),
    Facing(usize),
    Floor,
}

/// The map as it is shown in this frame.
pub struct MapView<'a> {
    pub plot: &'a Plot,
    pub array: &'a Array,
    pub own: &'a Stage<'a>,
    pub others: &'a [Stage<'a>],
    pub on_headphones: bool,
    pub selected_source: usize,
    /// The channel of the speaker that can be turned.
    pub turned_channel: Option<usize>,
}

impl MapView<'_> {
    /// The nearest marker within reach of `pointer`, and the place that a drag of it moves. Of several
    /// in one place, the first that is offered here wins.
    pub fn grab(&self, pointer: Pos2) -> (Target, Pos2) {
        let mut nearest = (Target::Floor, pointer);
        let mut least_distance = f32::INFINITY;
        let mut offer = |target: Target, seen: Pos2, moved: Pos2, radius: f32| {
            if seen.distance(pointer) < radius.min(least_distance) {
                least_distance = seen.distance(pointer);
                nearest = (target, moved);
            }
        };
        for (point, point_m) in self.own.path_points_m(self.selected_source).into_iter().enumerate()
        {
            let place = to_screen(self.plot, point_m);
            offer(Target::PathPoint(point), place, place, FINE_GRAB_RADIUS);
        }
        for (target, stage, index) in self.sources() {
            let anchor = to_screen(self.plot, stage.anchor_m(index));
            let flying = to_screen(self.plot, stage.anchor_m(index) + stage.offset_m(index));
            offer(target, flying, anchor, GRAB_RADIUS);
            offer(target, anchor, anchor, FINE_GRAB_RADIUS);
            // Either side of a pair moves it.
            for side in (0..stage.settings.active_sources())
                .filter(|&side| stage.settings.owner_of(side) == index)
            {
                offer(
                    target,
                    to_screen(self.plot, stage.source(side).position_m),
                    anchor,
                    GRAB_RADIUS,
                );
            }
        }
        if self.on_headphones {
            let ListenerMarker { head, gaze_dot } =
                ListenerMarker::new(self.plot, &self.own.settings.listener);
            offer(Target::Listener, head, head, GRAB_RADIUS);
            offer(Target::Gaze, gaze_dot, gaze_dot, GRAB_RADIUS);
        }
        let reference = to_screen(self.plot, self.own.reference_m);
        offer(Target::Reference, reference, reference, FINE_GRAB_RADIUS);
        for speaker in self.array.speakers() {
            let place = to_screen(self.plot, speaker.position_m);
            offer(Target::Speaker(speaker.channel), place, place, FINE_GRAB_RADIUS);
            if self.turned_channel == Some(speaker.channel) {
                let handle = facing_handle(self.plot, speaker);
                offer(Target::Facing(speaker.channel), handle, handle, FINE_GRAB_RADIUS);
            }
        }
        nearest
    }

    /// Every source that has parameters in use. The selected one comes first, since it is drawn on top.
    fn sources(&self) -> Vec<(Target, &Stage<'_>, usize)> {
        let own =
            std::iter::once(self.selected_source).chain(0..self.own.params.sources.count_in_use());
        let mut sources = Vec::from_iter(own.map(|index| (Target::Source(index), self.own, index)));
        for (peer, stage) in self.others.iter().enumerate() {
            let indices = 0..stage.params.sources.count_in_use();
            sources.extend(indices.map(|source| (Target::Foreign { peer, source }, stage, source)));
        }
        sources
    }
}
