//! What part of the hall the map shows. It fits everything about the reference, until the user moves it.

use egui::{Pos2, Rect, Ui, Vec2};
use tierce_dsp::wfs::{Array, MotionShape, Point};
use tierce_ui::Plot;

use super::stage::Stage;

/// Shows a source at its default 3 m, with its margin.
const MIN_HALF_HEIGHT_M: f64 = 3.6;

/// The map grows in steps of this ratio, so that a moving source does not rescale it constantly.
const SIZE_STEP: f64 = 1.3;

/// The map reaches so many times as far as each thing on it, which leaves space for its marker.
const SOURCE_MARGIN: f64 = 1.17;
const SPEAKER_MARGIN: f64 = 1.35;
const LISTENER_MARGIN: f64 = 1.25;

/// Each step of the wheel shrinks what is shown by this ratio, from the farthest source to one speaker.
const WHEEL_STEP: f64 = 0.9;
const HALF_HEIGHTS_M: [f64; 2] = [0.3, 300.0];

#[derive(Default)]
pub struct Zoom {
    /// Whether the user has panned or zoomed.
    is_manual: bool,
    centre_m: Point,
    /// From the centre to the top of the map.
    half_height_m: f64,
}

impl Zoom {
    pub fn is_manual(&self) -> bool {
        self.is_manual
    }

    /// Has the map fit everything again.
    pub fn release(&mut self) {
        self.is_manual = false;
    }

    /// Fits the speakers, a `listener_m` and the sources of all `stages` into `area`, unless the user
    /// has moved the map.
    pub fn fit<'a>(
        &mut self,
        area: Rect,
        array: &Array,
        listener_m: Option<Point>,
        stages: impl Iterator<Item = &'a Stage<'a>>,
    ) {
        if self.is_manual {
            return;
        }
        let mut needed_m = MIN_HALF_HEIGHT_M;
        let mut include = |position_m: Point, reach_m: f64, margin: f64| {
            let offset_m = (position_m - array.reference_m()).abs().add_scalar(reach_m);
            needed_m =
                needed_m.max(margin * offset_m.y.max(offset_m.x / f64::from(area.aspect_ratio())));
        };
        for stage in stages {
            for index in 0..stage.settings.active_sources() {
                include(stage.source(index).position_m - stage.offset_m(index), 0.0, SOURCE_MARGIN);
            }
            for index in 0..stage.params.sources.count_in_use() {
                // A wander's outline changes all the time, but stays within its size.
                if stage.motion(index).shape == MotionShape::Wander {
                    include(
                        stage.anchor_m(index),
                        stage.motion(index).size_m * stage.settings.scale,
                        1.0,
                    );
                } else {
                    stage
                        .outline_m(index)
                        .into_iter()
                        .for_each(|point_m| include(point_m, 0.0, SOURCE_MARGIN));
                }
            }
        }
        for speaker in array.speakers() {
            include(speaker.position_m, 0.0, SPEAKER_MARGIN);
        }
        if let Some(listener_m) = listener_m {
            include(listener_m, 0.0, LISTENER_MARGIN);
        }
        let steps = (needed_m / MIN_HALF_HEIGHT_M).log(SIZE_STEP).ceil();
        self.centre_m = array.reference_m();
        self.half_height_m = MIN_HALF_HEIGHT_M * SIZE_STEP.powf(steps);
    }

    /// Zooms in by some steps of the wheel. What is under the `pointer` stays there.
    pub fn zoom(&mut self, wheel_steps: f32, pointer: Pos2, area: Rect) {
        if wheel_steps == 0.0 {
            return;
        }
        let [least_m, most_m] = HALF_HEIGHTS_M;
        self.pan(area.center() - pointer, area);
        self.half_height_m =
            (self.half_height_m * WHEEL_STEP.powf(wheel_steps.into())).clamp(least_m, most_m);
        self.pan(pointer - area.center(), area);
    }

    /// Moves the floor by so many points.
    pub fn pan(&mut self, by: Vec2, area: Rect) {
        let m_per_point = 2.0 * self.half_height_m / f64::from(area.height());
        self.centre_m += m_per_point * Point::new((-by.x).into(), by.y.into());
        self.is_manual = true;
    }

    pub fn plot(&self, ui: &Ui, area: Rect) -> Plot {
        let about =
            |centre_m: f64, half_m: f64| (centre_m - half_m) as f32..=(centre_m + half_m) as f32;
        let xs_m = about(self.centre_m.x, self.half_height_m * f64::from(area.aspect_ratio()));
        Plot::new(ui.painter(), area, xs_m, about(self.centre_m.y, self.half_height_m))
    }
}
