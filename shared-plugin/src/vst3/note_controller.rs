//! `IMidiMapping` and `INoteExpressionController`: how a host learns what notes may carry.

use nice_plug::midi::MidiConfig;
use vst3::Steinberg::Vst::{
    CtrlNumber, IMidiMappingTrait, INoteExpressionControllerTrait, NoteExpressionTypeID,
    NoteExpressionTypeInfo, NoteExpressionTypeInfo_::NoteExpressionTypeFlags_,
    NoteExpressionValueDescription, ParamID, String128, TChar, kNoParamId, kNoParentUnitId,
};
use vst3::Steinberg::{kResultFalse, tresult};

use super::answer_in;
use super::component::Component;
use super::notes::{MidiController, TUNING, TUNING_SPAN_SEMITONES, to_semitones};
use super::parameter_list::Listed;
use super::strings::{from_utf16, to_utf16};
use crate::Processor;

impl<P: Processor> IMidiMappingTrait for Component<P> {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: i32,
        channel: i16,
        number: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        if P::MIDI_INPUT < MidiConfig::MidiCCs || bus != 0 {
            return kResultFalse;
        }
        let Some(controller) = MidiController::new(channel, number) else { return kResultFalse };
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(id, || Some(self.plugin.list.id_of(Listed::Midi(controller)))) }
    }
}

/// A note's tuning is the one expression that the plugins follow.
impl<P: Processor> INoteExpressionControllerTrait for Component<P> {
    unsafe fn getNoteExpressionCount(&self, bus: i32, _channel: i16) -> i32 {
        (P::MIDI_INPUT != MidiConfig::None && bus == 0).into()
    }

    unsafe fn getNoteExpressionInfo(
        &self,
        bus: i32,
        _channel: i16,
        index: i32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        let tuning = || NoteExpressionTypeInfo {
            typeId: TUNING,
            title: to_utf16("Tuning"),
            shortTitle: to_utf16("Tuning"),
            units: to_utf16("semitones"),
            unitId: kNoParentUnitId,
            valueDesc: NoteExpressionValueDescription {
                defaultValue: 0.5,
                minimum: 0.0,
                maximum: 1.0,
                stepCount: 0,
            },
            associatedParameterId: kNoParamId,
            flags: NoteExpressionTypeFlags_::kIsBipolar as _,
        };
        let exists = P::MIDI_INPUT != MidiConfig::None && bus == 0 && index == 0;
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(info, || exists.then(tuning)) }
    }

    unsafe fn getNoteExpressionStringByValue(
        &self,
        _bus: i32,
        _channel: i16,
        id: NoteExpressionTypeID,
        value: f64,
        text: *mut String128,
    ) -> tresult {
        let semitones = || to_utf16(&format!("{:.2}", to_semitones(value)));
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(text, || (id == TUNING).then(semitones)) }
    }

    unsafe fn getNoteExpressionValueByString(
        &self,
        _bus: i32,
        _channel: i16,
        id: NoteExpressionTypeID,
        text: *const TChar,
        value: *mut f64,
    ) -> tresult {
        // SAFETY: the host gives a string, and a place for its value.
        unsafe {
            answer_in(value, || {
                let semitones: f64 = from_utf16(text)?.trim().parse().ok()?;
                (id == TUNING).then_some((0.5 + semitones / TUNING_SPAN_SEMITONES).clamp(0.0, 1.0))
            })
        }
    }
}
