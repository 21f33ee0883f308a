//! What a VST3 host takes for parameters.
//!
//! They are, in this order: the plugin's own, up to Bypass; one for each MIDI controller on each
//! channel, since VST3 has no MIDI; the choice of a preset; a signal that has the host call back; and
//! those of the plugin's own that came after its first release. Some hosts store automation by a
//! parameter's place, so nothing may come between these.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use vst3::Steinberg::Vst::ParamID;

use super::notes::MidiController;
use crate::hosted::HostParams;

/// The IDs that are no hashes of keys come last below 2³¹, from which up they are the host's.
const FIRST_MIDI_ID: ParamID = (1 << 31) - MidiController::COUNT as ParamID;
pub const PROGRAM_ID: ParamID = FIRST_MIDI_ID - 1;
pub const CALLBACK_ID: ParamID = FIRST_MIDI_ID - 2;

/// One entry of the list.
#[derive(Clone, Copy)]
pub enum Listed {
    /// One of the plugin's own, by its place.
    Param(usize),
    Midi(MidiController),
    Program,
    Callback,
}

pub struct ParameterList {
    host_params: Arc<HostParams>,
    /// How many of those come first: all up to Bypass.
    leading_params: usize,
    /// For each of them: a normalized value that the host has set and the engine has yet to take,
    /// or NaN.
    pending_values: Box<[AtomicF64]>,
    /// For each MIDI controller: what the host last showed for it.
    midi_values: Box<[AtomicF64]>,
}

impl ParameterList {
    pub fn new(host_params: &Arc<HostParams>, takes_controllers: bool) -> Self {
        let controllers = if takes_controllers { MidiController::COUNT } else { 0 };
        let before_bypass = host_params.list().iter().take_while(|param| !param.is_bypass());
        Self {
            host_params: host_params.clone(),
            leading_params: before_bypass.count() + 1,
            pending_values: host_params.list().iter().map(|_| f64::NAN.into()).collect(),
            midi_values: (0..controllers)
                .map(|index| MidiController::at(index).rest_normalized().into())
                .collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.host_params.list().len() + self.midi_values.len() + [PROGRAM_ID, CALLBACK_ID].len()
    }

    /// The entry at a place in the list.
    pub fn at(&self, index: usize) -> Option<Listed> {
        let Some(midi_index) = index.checked_sub(self.leading_params) else {
            return Some(Listed::Param(index));
        };
        match midi_index.checked_sub(self.midi_values.len()) {
            None => Some(Listed::Midi(MidiController::at(midi_index))),
            Some(0) => Some(Listed::Program),
            Some(1) => Some(Listed::Callback),
            Some(offset) => {
                (index < self.count()).then(|| Listed::Param(self.leading_params + offset - 2))
            }
        }
    }

    pub fn with_id(&self, id: ParamID) -> Option<Listed> {
        match id {
            PROGRAM_ID => Some(Listed::Program),
            CALLBACK_ID => Some(Listed::Callback),
            FIRST_MIDI_ID.. => {
                let index = (id - FIRST_MIDI_ID) as usize;
                (index < self.midi_values.len()).then(|| Listed::Midi(MidiController::at(index)))
            }
            _ => self.host_params.index_of_id(id).map(Listed::Param),
        }
    }

    pub fn id_of(&self, entry: Listed) -> ParamID {
        match entry {
            Listed::Param(index) => self.host_params.list()[index].id,
            Listed::Midi(controller) => FIRST_MIDI_ID + controller.index() as ParamID,
            Listed::Program => PROGRAM_ID,
            Listed::Callback => CALLBACK_ID,
        }
    }

    /// The normalized value of one of the plugin's own, as the host should see it.
    pub fn normalized(&self, index: usize) -> f64 {
        let pending = self.pending_values[index].load(Relaxed);
        if pending.is_nan() { self.host_params.list()[index].normalized().into() } else { pending }
    }

    pub fn set_pending_normalized(&self, index: usize, normalized: Option<f64>) {
        self.pending_values[index].store(normalized.unwrap_or(f64::NAN), Relaxed);
    }

    pub fn forget_pending_values(&self) {
        for index in 0..self.pending_values.len() {
            self.set_pending_normalized(index, None);
        }
    }

    pub fn midi_normalized(&self, controller: MidiController) -> &AtomicF64 {
        &self.midi_values[controller.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ParamBuilder, ParamStore, Parameters, Preset};

    /// A plugin that has gained a parameter since its first release.
    struct Grown;

    impl Parameters for Grown {
        const KEY: &'static str = "grown";
        const PRESETS: &'static [Preset] = &[];
        const FIRST_RELEASE_PARAMS: usize = 1;

        fn declare(builder: &mut ParamBuilder) -> Self {
            builder.switch("old", "Old", false, "");
            builder.switch("new", "New", false, "");
            Self
        }
    }

    #[test]
    fn a_later_parameter_moves_no_released_one_in_either_format() {
        let store = ParamStore::<Grown>::default();
        let ids = Vec::from_iter(store.all_params().iter().map(|param| param.id()));
        assert_eq!(ids, ["old", "gain", "bypass", "new"]);

        let list = ParameterList::new(&Arc::new(HostParams::new(store.all_params())), true);
        assert!(matches!(list.at(2), Some(Listed::Param(2))));
        assert!(matches!(list.at(3), Some(Listed::Midi(_))));
        assert!(matches!(list.at(list.count() - 2), Some(Listed::Callback)));
        assert!(matches!(list.at(list.count() - 1), Some(Listed::Param(3))));
        assert!(list.at(list.count()).is_none());
    }
}
