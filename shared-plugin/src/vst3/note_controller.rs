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
use super::note_expression::{NOTE_EXPRESSIONS, NoteExpression};
use super::notes::MidiController;
use super::parameter_list::Listed;
use super::strings::{from_utf16, to_utf16};
use crate::Processor;
use crate::hosted::Bus;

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

/// An effect only takes its pitches from notes.
fn expressions_on<P: Processor>(bus: i32) -> &'static [NoteExpression] {
    let is_instrument = P::MIDI_INPUT != MidiConfig::None && Bus::first::<P>().inputs == 0;
    if is_instrument && bus == 0 { &NOTE_EXPRESSIONS } else { &[] }
}

impl<P: Processor> INoteExpressionControllerTrait for Component<P> {
    unsafe fn getNoteExpressionCount(&self, bus: i32, _channel: i16) -> i32 {
        expressions_on::<P>(bus).len() as i32
    }

    unsafe fn getNoteExpressionInfo(
        &self,
        bus: i32,
        _channel: i16,
        index: i32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        let describe = |kind: &NoteExpression| NoteExpressionTypeInfo {
            typeId: kind.id,
            title: to_utf16(kind.title),
            shortTitle: to_utf16(kind.title),
            units: to_utf16(kind.units),
            unitId: kNoParentUnitId,
            valueDesc: NoteExpressionValueDescription {
                defaultValue: kind.to_normalized(kind.rest),
                minimum: 0.0,
                maximum: 1.0,
                stepCount: 0,
            },
            associatedParameterId: kNoParamId,
            flags: if kind.is_bipolar() { NoteExpressionTypeFlags_::kIsBipolar as _ } else { 0 },
        };
        // SAFETY: the host gives a place for it.
        unsafe {
            answer_in(info, || {
                expressions_on::<P>(bus).get(usize::try_from(index).ok()?).map(describe)
            })
        }
    }

    unsafe fn getNoteExpressionStringByValue(
        &self,
        _bus: i32,
        _channel: i16,
        id: NoteExpressionTypeID,
        value: f64,
        text: *mut String128,
    ) -> tresult {
        let show = |kind: &NoteExpression| to_utf16(&format!("{:.2}", kind.to_plain(value)));
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(text, || NoteExpression::with_id(id).map(show)) }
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
                let plain: f64 = from_utf16(text)?.trim().parse().ok()?;
                Some(NoteExpression::with_id(id)?.to_normalized(plain))
            })
        }
    }
}
