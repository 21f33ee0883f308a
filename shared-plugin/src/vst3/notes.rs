//! Notes, their expression, and MIDI's controllers.

use nice_plug::midi::NoteEvent;
use vst3::ComRef;
use vst3::Steinberg::Vst::{
    ControllerNumbers_, Event, Event_::EventTypes_, IEventList, IEventListTrait,
};
use vst3::Steinberg::kResultOk;

use super::note_expression::NoteExpression;
use crate::hosted::{Expression, NoteAddress, NoteQueue};
use crate::read_midi;

const NOTE_ON: u16 = EventTypes_::kNoteOnEvent as _;
const NOTE_OFF: u16 = EventTypes_::kNoteOffEvent as _;
const NOTE_EXPRESSION: u16 = EventTypes_::kNoteExpressionValueEvent as _;
const KEY_PRESSURE: u16 = EventTypes_::kPolyPressureEvent as _;
const SYSTEM_EXCLUSIVE: u16 = EventTypes_::kDataEvent as _;

const VOLUME: u8 = ControllerNumbers_::kCtrlVolume as _;
const PAN: u8 = ControllerNumbers_::kCtrlPan as _;
const SWELL: u8 = ControllerNumbers_::kCtrlExpression as _;
const CHANNEL_PRESSURE: u8 = ControllerNumbers_::kAfterTouch as _;
const PITCH_BEND: u8 = ControllerNumbers_::kPitchBend as _;

/// MIDI's 128 controllers, and then those two.
const CONTROLLERS_PER_CHANNEL: usize = 130;
const CHANNELS: usize = 16;

/// One controller on one channel.
#[derive(Clone, Copy)]
pub struct MidiController {
    channel: u8,
    number: u8,
}

impl MidiController {
    pub const COUNT: usize = CHANNELS * CONTROLLERS_PER_CHANNEL;

    pub fn new(channel: i16, number: i16) -> Option<Self> {
        let exists = (0..CHANNELS as i16).contains(&channel)
            && (0..CONTROLLERS_PER_CHANNEL as i16).contains(&number);
        exists.then_some(Self { channel: channel as u8, number: number as u8 })
    }

    pub fn at(index: usize) -> Self {
        Self {
            channel: (index / CONTROLLERS_PER_CHANNEL) as u8,
            number: (index % CONTROLLERS_PER_CHANNEL) as u8,
        }
    }

    pub fn index(self) -> usize {
        usize::from(self.channel) * CONTROLLERS_PER_CHANNEL + usize::from(self.number)
    }

    pub fn name(self) -> String {
        let channel = self.channel + 1;
        match self.number {
            CHANNEL_PRESSURE => format!("MIDI Ch. {channel} Channel Pressure"),
            PITCH_BEND => format!("MIDI Ch. {channel} Pitch Bend"),
            number => format!("MIDI Ch. {channel} CC {number}"),
        }
    }

    /// Where it does nothing. Some hosts send every parameter's value when they load a plugin.
    pub fn rest_normalized(self) -> f64 {
        match self.number {
            PITCH_BEND => 0.5,
            VOLUME | SWELL => 1.0,
            PAN => 64.0 / 127.0,
            // These select a registered or an unregistered parameter, and at 127 none.
            98..=101 => 1.0,
            _ => 0.0,
        }
    }

    pub fn event(self, timing: u32, normalized: f64) -> NoteEvent<()> {
        let channel = self.channel;
        let value = normalized as f32;
        match self.number {
            CHANNEL_PRESSURE => NoteEvent::MidiChannelPressure { timing, channel, pressure: value },
            PITCH_BEND => NoteEvent::MidiPitchBend { timing, channel, value },
            cc => NoteEvent::MidiCC { timing, channel, cc, value },
        }
    }
}

/// Queues the notes of a block.
pub fn read_notes(events: ComRef<IEventList>, last_frame: usize, notes: &mut NoteQueue) {
    // SAFETY: the list is alive.
    let count = unsafe { events.getEventCount() };
    // SAFETY: zeros are a valid event.
    let mut event: Event = unsafe { std::mem::zeroed() };
    for index in 0..count {
        // SAFETY: the list is alive.
        if unsafe { events.getEvent(index, &mut event) } != kResultOk {
            continue;
        }
        let timing = event.sampleOffset.clamp(0, last_frame as i32) as u32;
        if event.r#type == SYSTEM_EXCLUSIVE {
            // SAFETY: the type says which member of the union it is.
            let data = unsafe { event.__field0.data };
            if !data.bytes.is_null() {
                // SAFETY: the host keeps so many bytes for this call.
                let message = unsafe { std::slice::from_raw_parts(data.bytes, data.size as usize) };
                read_midi(timing, message, |note| notes.push(note));
            }
        } else if let Some(note) = to_note(&event, timing) {
            notes.push(note);
        }
    }
}

fn to_note(event: &Event, timing: u32) -> Option<NoteEvent<()>> {
    const ANY: i16 = -1;
    match event.r#type {
        NOTE_ON => {
            // SAFETY: the type says which member of the union it is.
            let note = unsafe { event.__field0.noteOn };
            Some(NoteAddress::new(note.noteId, note.channel, note.pitch).on(timing, note.velocity))
        }
        NOTE_OFF => {
            // SAFETY: as above.
            let note = unsafe { event.__field0.noteOff };
            Some(NoteAddress::new(note.noteId, note.channel, note.pitch).off(timing, note.velocity))
        }
        NOTE_EXPRESSION => {
            // SAFETY: as above.
            let expression = unsafe { event.__field0.noteExpressionValue };
            let kind = NoteExpression::with_id(expression.typeId)?;
            let value = kind.to_plain(expression.value) as f32;
            let address = NoteAddress::new(expression.noteId, ANY, ANY);
            (expression.noteId >= 0).then(|| address.express(timing, kind.expression, value))
        }
        KEY_PRESSURE => {
            // SAFETY: as above.
            let key = unsafe { event.__field0.polyPressure };
            let address = NoteAddress::new(key.noteId, key.channel, key.pitch);
            Some(address.express(timing, Expression::Pressure, key.pressure))
        }
        _ => None,
    }
}
