//! A VST3 plugin's blocks.

use std::collections::HashMap;
use std::mem::zeroed;
use std::ptr::null_mut;
use std::sync::Arc;

use vst3::Steinberg::Vst::Event_::EventTypes_::{
    kDataEvent, kNoteExpressionValueEvent, kNoteOffEvent, kNoteOnEvent,
};
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::{kPanTypeID, kTuningTypeID, kVolumeTypeID};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::{
    kPlaying, kProjectTimeMusicValid, kTempoValid, kTimeSigValid,
};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;
use vst3::{ComPtr, ComWrapper};

use super::callbacks::HostState;
use super::com::pointer_to;
use super::lists::{Changes, Events};
use crate::host::audio::{Action, AudioThread, Block, Bus, Cost, Transport, measure};
use crate::midi;

/// VST3 numbers the pitch wheel as a controller, after MIDI's own.
const PITCH_BEND_CONTROLLER: i16 = ControllerNumbers_::kPitchBend as _;
/// The greatest of the wheel's 14-bit values.
const PITCH_BEND_MAX: f64 = 16_383.0;
/// VST3's tuning expression spans ten octaves each way.
const TUNING_SPAN_SEMITONES: f64 = 240.0;
/// Its volume expression reaches this gain.
const MAX_VOLUME: f64 = 4.0;

#[derive(PartialEq, Eq, Hash)]
struct MidiController {
    channel: i16,
    number: i16,
}

/// VST3 has no controller events: the plugin names a parameter for each controller instead.
fn controller_params(mapping: &ComPtr<IMidiMapping>) -> HashMap<MidiController, ParamID> {
    let mut params = HashMap::new();
    for channel in 0..16 {
        for number in 0..=PITCH_BEND_CONTROLLER {
            let mut id = 0;
            let result =
                unsafe { mapping.getMidiControllerAssignment(0, channel, number, &mut id) };
            if result == kResultOk {
                params.insert(MidiController { channel, number }, id);
            }
        }
    }
    params
}

pub fn process_mode(is_offline: bool) -> i32 {
    (if is_offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime }) as _
}

pub struct Processor {
    plugin: ComPtr<IAudioProcessor>,
    host: Arc<HostState>,
    maxima: Arc<HashMap<u32, f64>>,
    controller_params: HashMap<MidiController, ParamID>,
    is_offline: bool,
    changes: ComWrapper<Changes>,
    replies: ComWrapper<Changes>,
}

// SAFETY: the lists are its own, and the plugin sees them only during its calls.
unsafe impl Send for Processor {}

impl Processor {
    pub fn start(
        plugin: ComPtr<IAudioProcessor>,
        mapping: &ComPtr<IMidiMapping>,
        host: Arc<HostState>,
        maxima: Arc<HashMap<u32, f64>>,
        is_offline: bool,
    ) -> Self {
        let controller_params = controller_params(mapping);
        unsafe { plugin.setProcessing(1) };
        Self {
            plugin,
            host,
            maxima,
            controller_params,
            is_offline,
            changes: ComWrapper::new(Changes::new()),
            replies: ComWrapper::new(Changes::new()),
        }
    }

    /// Adds a point. A jump takes two: the old value, and the new one a frame later.
    fn add_point(&self, id: ParamID, frame: i32, normalized: f64, is_jump: bool) {
        let queue = self.changes.queue(id);
        let before = self.host.values.lock().unwrap().insert(id, normalized);
        if let Some(before) = before
            && is_jump
            && frame - 1 > queue.last_frame().unwrap_or(-1)
        {
            queue.push(frame - 1, before);
        }
        queue.push(frame, normalized);
    }

    /// Adds a point to a MIDI controller's parameter, if the plugin has one for it.
    fn add_controller_point(&self, channel: u8, number: i16, frame: i32, normalized: f64) {
        let controller = MidiController { channel: channel.into(), number };
        if let Some(&id) = self.controller_params.get(&controller) {
            self.changes.queue(id).push(frame, normalized);
        }
    }

    /// Queues an action as points, or gives its event.
    fn translate(&self, frame: i32, action: Action) -> Option<Event> {
        match action {
            Action::Set(id, value) | Action::Reach(id, value) => {
                let is_jump = matches!(action, Action::Set(..));
                self.add_point(id, frame, value / self.maxima[&id], is_jump);
                None
            }
            Action::Modulate(..) => None,
            Action::Tune(key, semitones) => {
                let normalized = 0.5 + semitones / TUNING_SPAN_SEMITONES;
                Some(expression(frame, key, kTuningTypeID as _, normalized))
            }
            Action::Volume(key, gain) => {
                Some(expression(frame, key, kVolumeTypeID as _, gain / MAX_VOLUME))
            }
            Action::Pan(key, pan) => Some(expression(frame, key, kPanTypeID as _, pan)),
            Action::SysEx(bytes) => {
                let mut event = Event { sampleOffset: frame, ..unsafe { zeroed() } };
                event.r#type = kDataEvent as _;
                event.__field0.data =
                    DataEvent { size: bytes.len() as u32, r#type: 0, bytes: bytes.as_ptr() };
                Some(event)
            }
            Action::Midi(message) => self.translate_midi(frame, message),
        }
    }

    /// Notes become events, and controllers become points.
    fn translate_midi(&self, frame: i32, [status, first, second]: [u8; 3]) -> Option<Event> {
        let channel = status & 0x0f;
        // On the first channel a note's ID is its key, which `Action::Tune` relies on.
        let note_id = 128 * i32::from(channel) + i32::from(first);
        let amount = f32::from(second) / 127.0;
        let mut event = Event { sampleOffset: frame, ..unsafe { zeroed() } };
        match status & 0xf0 {
            midi::NOTE_ON if second > 0 => {
                event.r#type = kNoteOnEvent as _;
                event.__field0.noteOn = NoteOnEvent {
                    channel: channel.into(),
                    pitch: first.into(),
                    tuning: 0.0,
                    velocity: amount,
                    length: 0,
                    noteId: note_id,
                };
                Some(event)
            }
            midi::NOTE_OFF | midi::NOTE_ON => {
                event.r#type = kNoteOffEvent as _;
                event.__field0.noteOff = NoteOffEvent {
                    channel: channel.into(),
                    pitch: first.into(),
                    tuning: 0.0,
                    velocity: amount,
                    noteId: note_id,
                };
                Some(event)
            }
            midi::CONTROL_CHANGE => {
                self.add_controller_point(channel, first.into(), frame, amount.into());
                None
            }
            midi::CHANNEL_PRESSURE => {
                let number = ControllerNumbers_::kAfterTouch as _;
                self.add_controller_point(channel, number, frame, f64::from(first) / 127.0);
                None
            }
            midi::PITCH_BEND => {
                let bend = (f64::from(first) + 128.0 * f64::from(second)) / PITCH_BEND_MAX;
                self.add_controller_point(channel, PITCH_BEND_CONTROLLER, frame, bend);
                None
            }
            _ => None,
        }
    }
}

fn expression(frame: i32, key: u16, kind: NoteExpressionTypeID, value: f64) -> Event {
    let mut event = Event { sampleOffset: frame, ..unsafe { zeroed() } };
    event.r#type = kNoteExpressionValueEvent as _;
    event.__field0.noteExpressionValue =
        NoteExpressionValueEvent { typeId: kind, noteId: key.into(), value };
    event
}

impl Drop for Processor {
    fn drop(&mut self) {
        unsafe { self.plugin.setProcessing(0) };
    }
}

fn to_buffers(bus: Bus) -> Option<AudioBusBuffers> {
    let (channels, count) = bus.to_raw()?;
    Some(AudioBusBuffers {
        numChannels: count as i32,
        silenceFlags: 0,
        __field0: AudioBusBuffers__type0 { channelBuffers32: channels },
    })
}

fn to_context(Transport { tempo_bpm, beats, metre }: Transport) -> ProcessContext {
    ProcessContext {
        state: (kPlaying | kTempoValid | kProjectTimeMusicValid | kTimeSigValid) as _,
        timeSigNumerator: metre[0].into(),
        timeSigDenominator: metre[1].into(),
        tempo: tempo_bpm,
        projectTimeMusic: beats,
        ..unsafe { zeroed() }
    }
}

fn pointer_or_null<T>(value: &mut Option<T>) -> *mut T {
    value.as_mut().map_or(null_mut(), std::ptr::from_mut)
}

impl AudioThread for Processor {
    fn reset(&mut self) {
        unsafe { self.plugin.setProcessing(0) };
        unsafe { self.plugin.setProcessing(1) };
    }

    unsafe fn process(&mut self, block: &Block) -> Cost {
        for (id, normalized) in self.host.take_for_processor() {
            self.add_point(id, 0, normalized, false);
        }
        let mut events = Vec::new();
        for &(frame, action) in block.actions {
            if let Some(event) = self.translate(frame as i32, action) {
                events.push(event);
            }
        }
        let events = ComWrapper::new(Events { events });
        let mut input = to_buffers(block.input);
        let mut output = to_buffers(block.output);
        let mut context = block.transport.map(to_context);
        let mut data = ProcessData {
            processMode: process_mode(self.is_offline),
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            numSamples: block.frames as i32,
            numInputs: input.is_some().into(),
            numOutputs: output.is_some().into(),
            inputs: pointer_or_null(&mut input),
            outputs: pointer_or_null(&mut output),
            inputParameterChanges: pointer_to(&self.changes),
            outputParameterChanges: pointer_to(&self.replies),
            inputEvents: pointer_to(&events),
            outputEvents: null_mut(),
            processContext: pointer_or_null(&mut context),
        };
        let cost = measure(|| _ = unsafe { self.plugin.process(&mut data) });
        self.changes.take();
        for (id, normalized) in self.replies.take() {
            self.host.send_to_controller(id, normalized);
        }
        cost
    }
}
