//! The parameters of the sources, and of how the inputs feed them.

use std::f64::consts::TAU;
use std::sync::Arc;

use tierce_dsp::wfs::{MAX_SOURCES, Point, Routing, Source, Wavefront, direction};
use tierce_plugin::{Choice, Param, ParamBuilder, ParamRange};

use crate::ranges::{ANGLE, COORDINATE, OSC_COORDINATE_BOUNDS_M};
use crate::tabs;

const WAVEFRONTS: &[(&str, Wavefront)] =
    &[("Point", Wavefront::Point), ("Plane", Wavefront::Plane)];

/// The sources start on a circle of twice the default array's radius.
const DEFAULT_DISTANCE_CM: f64 = 300.0;

/// One source's parameters.
pub struct SourceParams {
    pub x: Arc<Param>,
    pub y: Arc<Param>,
    wavefront: Choice<Wavefront>,
    pub gain: Arc<Param>,
    pub mute: Arc<Param>,
    pub send: Arc<Param>,
    pub directivity: Arc<Param>,
    pub facing: Arc<Param>,
}

impl SourceParams {
    pub fn declare(builder: &mut ParamBuilder, index: usize) -> Self {
        let default_m = default_position_m(index);
        let id = format!("source{}", index + 1);
        let name = format!("Source {}", index + 1);
        builder.group(&tabs::source(index));
        Self {
            x: builder.allow_overrides(OSC_COORDINATE_BOUNDS_M).float(
                &format!("{id}_x"),
                &format!("{name} X"),
                COORDINATE,
                default_m.x,
                "To the right of the origin.",
            ),
            y: builder.allow_overrides(OSC_COORDINATE_BOUNDS_M).float(
                &format!("{id}_y"),
                &format!("{name} Y"),
                COORDINATE,
                default_m.y,
                "To the front of the origin.",
            ),
            wavefront: builder.choice(
                &format!("{id}_type"),
                &format!("{name} Type"),
                WAVEFRONTS,
                "A point suits a foreground sound; a plane wave suits a background.",
            ),
            gain: builder.float(
                &format!("{id}_gain"),
                &format!("{name} Gain"),
                ParamRange::GAIN,
                0.0,
                "The source's level.",
            ),
            mute: builder.switch(
                &format!("{id}_mute"),
                &format!("{name} Mute"),
                false,
                "Silences the source.",
            ),
            send: builder.float(
                &format!("{id}_send"),
                &format!("{name} Send"),
                ParamRange::PERCENT,
                100.0,
                "How much of the source goes into the room.",
            ),
            directivity: builder.float(
                &format!("{id}_directivity"),
                &format!("{name} Directivity"),
                ParamRange::PERCENT,
                0.0,
                "For a point: from the same in all directions to a cardioid.",
            ),
            facing: builder.float(
                &format!("{id}_facing"),
                &format!("{name} Facing"),
                ANGLE,
                0.0,
                "Where a directive point faces; at 0, towards the reference.",
            ),
        }
    }

    pub fn position_m(&self) -> Point {
        Point::new(self.x.value(), self.y.value())
    }

    /// It is silent if it is muted, or if another's solo `is_silencing` it.
    pub fn settings(&self, is_silencing: bool) -> Source {
        Source {
            position_m: self.position_m(),
            wavefront: self.wavefront.get(),
            gain_db: if self.mute.is_on() || is_silencing {
                f64::NEG_INFINITY
            } else {
                self.gain.value()
            },
            directivity: self.directivity.fraction(),
            facing_degrees: self.facing.value(),
            send: self.send.fraction(),
        }
    }
}

/// Each further source halves the widest gap on the circle, so any number of them is spread well.
fn default_position_m(index: usize) -> Point {
    // With its bits reversed, the index counts 0, ½, ¼, ¾, ⅛ and so on.
    let turns = f64::from((index as u8).reverse_bits()) / 256.0;
    let position_cm = DEFAULT_DISTANCE_CM * direction(turns * TAU);
    // Adding 0 turns −0 into 0, which is shown without a sign.
    position_cm.map(|coordinate_cm| coordinate_cm.round() / 100.0 + 0.0)
}

/// All sources, and which of them play.
pub struct Sources {
    pub routing: Choice<Routing>,
    pub count: Arc<Param>,
    pub all: [SourceParams; MAX_SOURCES],
}

impl Sources {
    /// How many sources have their parameters in use. Both sides of a pair use those of source 1.
    pub fn count_in_use(&self) -> usize {
        if self.routing.get() == Routing::Separate { self.count.value() as usize } else { 1 }
    }
}
