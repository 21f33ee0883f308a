//! What part of the hall the map shows. It is centred on the reference.

use egui::{Rect, Ui};
use tierce_dsp::wfs::{Array, Point, Settings};
use tierce_ui::Plot;

/// Shows a source at its default 3 m, with its margin.
const MIN_HALF_HEIGHT_M: f64 = 3.6;

/// The map grows in steps of this ratio, so that a moving source does not rescale it constantly.
const SIZE_STEP: f64 = 1.3;

/// The map reaches so many times as far as each thing on it, which leaves space for its marker.
const SOURCE_MARGIN: f64 = 1.17;
const SPEAKER_MARGIN: f64 = 1.35;
const LISTENER_MARGIN: f64 = 1.25;

/// The editor's layout keeps the map at least so many times as wide as it is high.
const MIN_ASPECT_RATIO: f64 = 2.0;

/// Each step of the wheel shrinks what is shown by this ratio, between about 3.5 times and a third.
const WHEEL_STEP: f32 = 0.9;
const MIN_WHEEL_STEPS: f32 = -12.0;
const MAX_WHEEL_STEPS: f32 = 10.0;

#[derive(Default)]
pub struct Zoom {
    /// How far the wheel has zoomed in.
    wheel_steps: f32,
    centre_m: Point,
    /// From the centre to the top of the map.
    half_height_m: f32,
}

impl Zoom {
    /// Fits everything on the map, and then zooms by all that the wheel has turned.
    pub fn update(
        &mut self,
        new_wheel_steps: f32,
        settings: &Settings,
        array: &Array,
        on_headphones: bool,
    ) {
        self.wheel_steps =
            (self.wheel_steps + new_wheel_steps).clamp(MIN_WHEEL_STEPS, MAX_WHEEL_STEPS);
        self.centre_m = array.reference_m();
        let fitted_m = fitted_half_height_m(settings, array, on_headphones);
        self.half_height_m = fitted_m * WHEEL_STEP.powf(self.wheel_steps);
    }

    pub fn plot(&self, ui: &Ui, area: Rect) -> Plot {
        let about =
            |centre_m: f64, half_m: f32| centre_m as f32 - half_m..=centre_m as f32 + half_m;
        let xs_m = about(self.centre_m.x, self.half_height_m * area.aspect_ratio());
        Plot::new(ui.painter(), area, xs_m, about(self.centre_m.y, self.half_height_m))
    }
}

fn fitted_half_height_m(settings: &Settings, array: &Array, on_headphones: bool) -> f32 {
    let mut needed_m = MIN_HALF_HEIGHT_M;
    let mut include = |position_m: Point, margin: f64| {
        let offset_m = position_m - array.reference_m();
        let extent_m = offset_m.y.abs().max(offset_m.x.abs() / MIN_ASPECT_RATIO);
        needed_m = needed_m.max(margin * extent_m);
    };
    for index in 0..settings.active_sources() {
        include(
            settings.transformed_source_about(index, array.reference_m()).position_m,
            SOURCE_MARGIN,
        );
    }
    for speaker in array.speakers() {
        include(speaker.position_m, SPEAKER_MARGIN);
    }
    if on_headphones {
        include(settings.listener.position_m, LISTENER_MARGIN);
    }
    let steps = (needed_m / MIN_HALF_HEIGHT_M).log(SIZE_STEP).ceil();
    (MIN_HALF_HEIGHT_M * SIZE_STEP.powf(steps)) as f32
}
