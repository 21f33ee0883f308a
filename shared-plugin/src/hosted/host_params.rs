//! The parameters as a host sees them: numbered, and with normalized values from 0 to 1.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use atomic_float::AtomicF32;
use crossbeam_queue::ArrayQueue;
use nice_plug::prelude::ParamPtr;

use crate::Param;
use crate::param::BYPASS_ID;

/// The edits that can wait for the host: over a minute of dragging. After that the oldest are
/// forgotten, while the parameters keep their values.
const MAX_EDITS: usize = 4096;

/// One parameter.
pub struct HostParam {
    pub param: Arc<Param>,
    /// Its number in hosts' projects, in both formats.
    pub id: u32,
    /// What a CLAP host adds to its normalized value.
    modulation: AtomicF32,
    /// Whether the editor is in a gesture on it.
    is_held: AtomicBool,
}

impl HostParam {
    fn new(param: &Arc<Param>) -> Self {
        Self {
            param: param.clone(),
            id: host_id(&param.id),
            modulation: 0.0.into(),
            is_held: false.into(),
        }
    }

    /// How many steps lie between its ends; `None` if it is continuous.
    pub fn steps(&self) -> Option<usize> {
        // SAFETY: the parameter, which `self` keeps alive, holds what the pointer points to.
        unsafe { self.param.pointer().step_count() }
    }

    pub fn is_bypass(&self) -> bool {
        self.param.id == BYPASS_ID
    }

    pub fn is_choice(&self) -> bool {
        !self.param.options().is_empty()
    }

    pub fn is_held(&self) -> bool {
        self.is_held.load(Relaxed)
    }

    pub fn default_normalized(&self) -> f32 {
        self.param.normalize(self.param.default_value())
    }

    /// Where the host has put it, without modulation or an override.
    pub fn normalized(&self) -> f32 {
        // SAFETY: as in `steps`.
        unsafe { self.param.pointer().unmodulated_normalized_value() }
    }

    pub fn set_normalized(&self, normalized: f32) {
        if normalized.is_nan() {
            return;
        }
        let pointer = self.param.pointer();
        let modulation = self.modulation.load(Relaxed);
        // The framework forgets a normalized value that the modulation hides, such as one beyond an
        // end of the range. So the modulation is lifted meanwhile.
        // SAFETY: as in `steps`, and the calls only store atomics.
        unsafe {
            if modulation != 0.0 {
                pointer._internal_modulate_value(0.0);
            }
            pointer._internal_set_normalized_value(normalized.clamp(0.0, 1.0));
            if modulation != 0.0 {
                pointer._internal_modulate_value(modulation);
            }
        }
    }

    pub fn set_modulation(&self, offset: f32) {
        if offset.is_finite() {
            self.modulation.store(offset, Relaxed);
            // SAFETY: as in `set_position`.
            unsafe { self.param.pointer()._internal_modulate_value(offset) };
        }
    }

    pub fn text_at(&self, normalized: f32) -> String {
        let normalized = if normalized.is_nan() { self.default_normalized() } else { normalized };
        self.param.format(self.param.denormalize(normalized))
    }

    /// The normalized value of typed text, or of the nearest value in range.
    pub fn parse_normalized(&self, text: &str) -> Option<f32> {
        // SAFETY: as in `steps`.
        unsafe { self.param.pointer().string_to_normalized_value(text) }
    }
}

/// The number for a parameter's key: its bytes as digits in base 31, modulo 2³¹.
///
/// Saved automation relies on it. VST3 keeps the numbers from 2³¹ up for the host.
pub fn host_id(key: &str) -> u32 {
    let sum = key.bytes().fold(0_u32, |sum, byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
    sum % (1 << 31)
}

/// A step of a gesture in the editor.
#[derive(Clone, Copy)]
pub enum Gesture {
    Begin,
    MoveTo(f32),
    End,
}

/// What the host has yet to hear of a gesture.
#[derive(Clone, Copy)]
pub struct Edit {
    /// The parameter's place in the list.
    pub index: usize,
    pub gesture: Gesture,
}

/// Every parameter, in the order that hosts list them.
pub struct HostParams {
    list: Vec<HostParam>,
    /// The places in the list, in order of ID.
    by_id: Vec<usize>,
    edits: ArrayQueue<Edit>,
}

impl HostParams {
    pub fn new(params: &[Arc<Param>]) -> Self {
        let list: Vec<HostParam> = params.iter().map(HostParam::new).collect();
        let mut by_id: Vec<usize> = (0..list.len()).collect();
        by_id.sort_by_key(|&index| list[index].id);
        Self { list, by_id, edits: ArrayQueue::new(MAX_EDITS) }
    }

    pub fn list(&self) -> &[HostParam] {
        &self.list
    }

    pub fn index_of_id(&self, id: u32) -> Option<usize> {
        let place = self.by_id.binary_search_by_key(&id, |&index| self.list[index].id).ok()?;
        Some(self.by_id[place])
    }

    pub fn with_id(&self, id: u32) -> Option<&HostParam> {
        Some(&self.list[self.index_of_id(id)?])
    }

    /// The place of the parameter that the framework knows by `pointer`.
    pub fn index_of(&self, pointer: ParamPtr) -> Option<usize> {
        self.list.iter().position(|host_param| host_param.param.pointer() == pointer)
    }

    /// Whether the editor is in a gesture on a part of the set-up.
    pub fn is_set_up_held(&self) -> bool {
        self.list.iter().any(|host_param| host_param.is_held() && host_param.param.is_set_up())
    }

    /// Takes a step of a gesture. It acts at once, whether or not the host is processing.
    pub fn edit(&self, edit: Edit) {
        let host_param = &self.list[edit.index];
        match edit.gesture {
            Gesture::Begin => host_param.is_held.store(true, Relaxed),
            Gesture::MoveTo(normalized) => host_param.set_normalized(normalized),
            Gesture::End => host_param.is_held.store(false, Relaxed),
        }
        self.edits.force_push(edit);
    }

    pub fn has_edits(&self) -> bool {
        !self.edits.is_empty()
    }

    /// The oldest edit that the host has not heard of.
    pub fn take_edit(&self) -> Option<Edit> {
        self.edits.pop()
    }
}
