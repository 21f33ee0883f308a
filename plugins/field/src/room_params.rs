//! The parameters of the reverberation.

use std::sync::Arc;

use tierce_dsp::reverb::FdnSettings;
use tierce_plugin::{Param, ParamBuilder, ParamRange, Unit};

use crate::ranges::logarithmic;
use crate::tabs;

pub struct RoomParams {
    pub level: Arc<Param>,
    pub size: Arc<Param>,
    pub decay: Arc<Param>,
    pub damping: Arc<Param>,
}

impl RoomParams {
    pub fn declare(builder: &mut ParamBuilder) -> Self {
        let defaults = FdnSettings::default();
        builder.group(tabs::ROOM);
        Self {
            level: builder.float(
                "room",
                "Room",
                ParamRange::PERCENT,
                0.0,
                "Reverberation from all around. At 100 % it is as loud as a source on the array.",
            ),
            size: builder.float(
                "room_size",
                "Room Size",
                logarithmic(5.0, 50.0, Unit::Metres),
                defaults.size_m,
                "How far sound travels between reflections in the built-in room.",
            ),
            decay: builder.float(
                "room_decay",
                "Room Decay",
                logarithmic(0.3, 20.0, Unit::Seconds),
                defaults.decay_s,
                "The time in which the built-in room falls by 60 dB.",
            ),
            damping: builder.float(
                "room_damping",
                "Room Damping",
                ParamRange::PERCENT,
                100.0 * defaults.damping,
                "How much sooner the built-in room's treble dies.",
            ),
        }
    }

    pub fn settings(&self) -> FdnSettings {
        FdnSettings {
            size_m: self.size.value(),
            decay_s: self.decay.value(),
            damping: self.damping.fraction(),
        }
    }
}
