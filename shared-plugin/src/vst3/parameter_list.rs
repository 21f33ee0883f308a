//! What a VST3 host takes for parameters.
//!
//! They are, in this order: the plugin's own; one for each MIDI controller on each channel, since
//! VST3 has no MIDI; the choice of a preset; and a signal that has the host call back. Some hosts
//! store automation by a parameter's place, so nothing may come between these.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use vst3::Steinberg::Vst::ParamID;

use super::notes::MidiController;
use crate::hosted::Parameters;

/// The IDs that are no hashes of keys come last below 2³¹, from which up they are the host's.
const FIRST_MIDI_ID: ParamID = (1 << 31) - MidiController::COUNT as ParamID;
pub const PROGRAM_ID: ParamID = FIRST_MIDI_ID - 1;
pub const CALLBACK_ID: ParamID = FIRST_MIDI_ID - 2;

/// One entry of the list.
#[derive(Clone, Copy)]
pub enum Listed {
    /// One of the plugin's own, by its place.
    Own(usize),
    Midi(MidiController),
    Program,
    Callback,
}

pub struct ParameterList {
    own: Arc<Parameters>,
    /// For each of those: a position that the host has set and the engine has yet to take, or NaN.
    pending_positions: Box<[AtomicF64]>,
    /// For each MIDI controller: what the host last showed for it.
    midi_positions: Box<[AtomicF64]>,
}

impl ParameterList {
    pub fn new(own: &Arc<Parameters>, takes_controllers: bool) -> Self {
        let controllers = if takes_controllers { MidiController::COUNT } else { 0 };
        Self {
            own: own.clone(),
            pending_positions: own.list().iter().map(|_| f64::NAN.into()).collect(),
            midi_positions: (0..controllers)
                .map(|index| MidiController::at(index).rest_position().into())
                .collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.own.list().len() + self.midi_positions.len() + [PROGRAM_ID, CALLBACK_ID].len()
    }

    /// The entry at a place in the list.
    pub fn at(&self, index: usize) -> Option<Listed> {
        let Some(midi_index) = index.checked_sub(self.own.list().len()) else {
            return Some(Listed::Own(index));
        };
        match midi_index.checked_sub(self.midi_positions.len()) {
            None => Some(Listed::Midi(MidiController::at(midi_index))),
            Some(0) => Some(Listed::Program),
            Some(1) => Some(Listed::Callback),
            Some(_) => None,
        }
    }

    pub fn with_id(&self, id: ParamID) -> Option<Listed> {
        match id {
            PROGRAM_ID => Some(Listed::Program),
            CALLBACK_ID => Some(Listed::Callback),
            FIRST_MIDI_ID.. => {
                let index = (id - FIRST_MIDI_ID) as usize;
                (index < self.midi_positions.len()).then(|| Listed::Midi(MidiController::at(index)))
            }
            _ => self.own.index_of_id(id).map(Listed::Own),
        }
    }

    pub fn id_of(&self, entry: Listed) -> ParamID {
        match entry {
            Listed::Own(index) => self.own.list()[index].id,
            Listed::Midi(controller) => FIRST_MIDI_ID + controller.index() as ParamID,
            Listed::Program => PROGRAM_ID,
            Listed::Callback => CALLBACK_ID,
        }
    }

    /// The position of one of the plugin's own, as the host should see it.
    pub fn position(&self, index: usize) -> f64 {
        let pending = self.pending_positions[index].load(Relaxed);
        if pending.is_nan() { self.own.list()[index].position().into() } else { pending }
    }

    pub fn set_pending_position(&self, index: usize, position: Option<f64>) {
        self.pending_positions[index].store(position.unwrap_or(f64::NAN), Relaxed);
    }

    pub fn forget_pending_positions(&self) {
        for index in 0..self.pending_positions.len() {
            self.set_pending_position(index, None);
        }
    }

    pub fn midi_position(&self, controller: MidiController) -> &AtomicF64 {
        &self.midi_positions[controller.index()]
    }
}
