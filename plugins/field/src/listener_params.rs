//! The parameters of the listener who wears the headphones.

use std::sync::Arc;

use tierce_dsp::wfs::{Listener, Point};
use tierce_plugin::{Param, ParamBuilder};

use crate::ranges::{ANGLE, COORDINATE, OSC_COORDINATE_BOUNDS_M};

pub struct ListenerParams {
    pub x: Arc<Param>,
    pub y: Arc<Param>,
    pub facing: Arc<Param>,
}

impl ListenerParams {
    pub fn declare(builder: &mut ParamBuilder) -> Self {
        Self {
            x: builder.allow_overrides(OSC_COORDINATE_BOUNDS_M).float(
                "listener_x",
                "Listener X",
                COORDINATE,
                0.0,
                "On headphones: how far to the right you stand.",
            ),
            y: builder.allow_overrides(OSC_COORDINATE_BOUNDS_M).float(
                "listener_y",
                "Listener Y",
                COORDINATE,
                0.0,
                "On headphones: how far to the front you stand.",
            ),
            facing: builder.float(
                "listener_facing",
                "Listener Facing",
                ANGLE,
                0.0,
                "On headphones: how far you turn to the left.",
            ),
        }
    }

    /// The listener, for whom a coordinate of 0 is that of `home_m`.
    pub fn settings(&self, home_m: Point) -> Listener {
        let or_home =
            |param: &Param, home_m: f64| if param.value() == 0.0 { home_m } else { param.value() };
        Listener {
            position_m: Point::new(or_home(&self.x, home_m.x), or_home(&self.y, home_m.y)),
            facing_degrees: self.facing.value(),
        }
    }
}
