//! Released names that have better ones now. They stay, so that programs written with them compile.
#![allow(missing_docs, reason = "each note names the item that has the documentation")]

mod control_change;

pub(crate) use control_change::ControlChangeState;

use crate::bell::{Bell, Builtin, ModeState, ModeTable, Model};
use crate::chorus::Chorus;
use crate::control::Smoother;
use crate::delay::Phase;
use crate::wfs::{Array, Point, Settings, Source, Speaker};

pub mod bell {
    #[deprecated = "use `StrikeSettings`"]
    pub type Blow = crate::bell::StrikeSettings;
    #[deprecated = "use `ModeTable`"]
    pub type Casting = crate::bell::ModeTable;
    #[deprecated = "use `ModeState`"]
    pub type Ringing = crate::bell::ModeState;
    #[deprecated = "use `PartialInfo`"]
    pub type Tone = crate::bell::PartialInfo;
    #[deprecated = "use `BELFORT_MODES`"]
    pub use crate::bell::BELFORT_MODES as TABLE_III;
}

pub mod chorus {
    #[deprecated = "use `LfoShape`"]
    pub use crate::chorus::LfoShape as Wave;
}

pub mod control {
    #[deprecated = "use `Smoother`"]
    pub type Glide = crate::control::Smoother;
}

pub mod head {
    #[deprecated = "use `Hrtf`"]
    pub type Head = crate::hrtf::Hrtf;
    pub use crate::hrtf::*;
}

pub mod reverb {
    #[deprecated = "use `FdnSettings`"]
    pub type Hall = crate::reverb::FdnSettings;
}

pub mod wfs {
    #[deprecated = "use `ArrayShape`"]
    pub use crate::wfs::ArrayShape as Contour;
    #[deprecated = "use `PressureField`"]
    pub type Wave = crate::wfs::PressureField;
}

impl Bell {
    #[deprecated = "use `mode_states`"]
    pub fn ringing(&self) -> impl Iterator<Item = ModeState> {
        self.mode_states()
    }
}

impl Builtin {
    #[deprecated = "use `mode_table`"]
    pub fn casting(self) -> &'static ModeTable {
        self.mode_table()
    }
}

impl ModeTable {
    #[deprecated = "use `from_measured`"]
    pub fn new(model: &Model) -> Self {
        Self::from_measured(model)
    }

    #[deprecated = "use `from_designed`"]
    pub fn voiced(model: &Model) -> Self {
        Self::from_designed(model)
    }
}

impl Chorus {
    #[deprecated = "use `sync_phase`"]
    pub fn follow(&mut self, cycles: f64) {
        self.sync_phase(cycles)
    }
}

impl Smoother {
    #[deprecated = "use `is_settled_at`"]
    pub fn rests_at(&self, value: f64) -> bool {
        self.is_settled_at(value)
    }

    #[deprecated = "use `is_smoothing`"]
    pub fn is_moving(&self) -> bool {
        self.is_smoothing()
    }
}

impl Phase {
    #[deprecated = "use `smooth_noise`"]
    pub fn wander(self, stream: u64) -> f64 {
        self.smooth_noise(stream)
    }
}

impl Array {
    #[deprecated = "use `distance_and_attenuation`"]
    pub fn travel(&self, speaker: &Speaker, point_m: Point) -> (f64, f64) {
        self.distance_and_attenuation(speaker, point_m)
    }
}

impl Settings {
    #[deprecated = "use `active_sources`"]
    pub fn playing(&self) -> usize {
        self.active_sources()
    }

    #[deprecated = "use `transformed_source`"]
    pub fn placed(&self, index: usize) -> Source {
        self.transformed_source(index)
    }
}
