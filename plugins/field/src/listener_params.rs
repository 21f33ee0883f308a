//! The parameters of the listener who wears the headphones.

use std::sync::Arc;

use tierce_dsp::wfs::{Listener, Point};
use tierce_plugin::{Param, ParamBuilder};

use crate::ranges::{ANGLE, COORDINATE};

pub struct ListenerParams {
    pub x: Arc<Param>,
    pub y: Arc<Param>,
    pub facing: Arc<Param>,
}

impl ListenerParams {
    pub fn declare(builder: &mut ParamBuilder) -> Self {
        Self {
            x: builder.float(
                "listener_x",
                "Listener X",
                COORDINATE,
                0.0,
                "On headphones: how far to the right you stand.",
            ),
            y: builder.float(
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

    pub fn settings(&self) -> Listener {
        Listener {
            position_m: Point::new(self.x.value(), self.y.value()),
            facing_degrees: self.facing.value(),
        }
    }
}
