//! The scale of the map.

use tierce_dsp::wfs::{Array, Point, Settings};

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
        let fitted_m = fitted_half_height_m(settings, array, on_headphones);
        self.half_height_m = fitted_m * WHEEL_STEP.powf(self.wheel_steps);
    }

    /// From the centre to the top of the map.
    pub fn half_height_m(&self) -> f32 {
        self.half_height_m
    }
}

fn fitted_half_height_m(settings: &Settings, array: &Array, on_headphones: bool) -> f32 {
    let mut needed_m = MIN_HALF_HEIGHT_M;
    let mut include = |position_m: Point, margin: f64| {
        let extent_m = position_m.y.abs().max(position_m.x.abs() / MIN_ASPECT_RATIO);
        needed_m = needed_m.max(margin * extent_m);
    };
    for index in 0..settings.active_sources() {
        include(settings.transformed_source(index).position_m, SOURCE_MARGIN);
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
