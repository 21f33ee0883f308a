//! A VST3 plugin's blocks.

use std::collections::HashMap;
use std::mem::zeroed;
use std::ptr::null_mut;
use std::sync::Arc;

use vst3::Steinberg::Vst::Event_::EventTypes_::{
    kNoteExpressionValueEvent, kNoteOffEvent, kNoteOnEvent,
};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::{
    kPlaying, kProjectTimeMusicValid, kTempoValid,
};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;
use vst3::{ComPtr, ComWrapper};

use super::callbacks::HostState;
use super::lists::{Changes, Events};
use super::{Instance, pointer_to};
use crate::host::audio::{Cost, measure};
use crate::host::{Action, AudioThread, Block, Bus, Transport};

const PITCH_BEND: i16 = ControllerNumbers_::kPitchBend as _;

pub fn process_mode(is_offline: bool) -> i32 {
    (if is_offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime }) as _
}

pub struct Processor {
    plugin: ComPtr<IAudioProcessor>,
    host: Arc<HostState>,
    maxima: Arc<HashMap<u32, f64>>,
    /// The parameter for each MIDI channel and controller.
    controllers: HashMap<[i16; 2], ParamID>,
    is_offline: bool,
    changes: ComWrapper<Changes>,
    replies: ComWrapper<Changes>,
}

// SAFETY: the lists are its own, and the plugin sees them only during its calls.
unsafe impl Send for Processor {}

impl Processor {
    pub fn start(instance: &Instance) -> Self {
        let mapping: ComPtr<IMidiMapping> = instance.controller.cast().unwrap();
        let mut controllers = HashMap::new();
        for channel in 0..16 {
            for number in 0..=PITCH_BEND {
                let mut id = 0;
                if unsafe { mapping.getMidiControllerAssignment(0, channel, number, &mut id) }
                    == kResultOk
                {
                    controllers.insert([channel, number], id);
                }
            }
        }
        unsafe { instance.processor.setProcessing(1) };
        Self {
            plugin: instance.processor.clone(),
            host: instance.host.clone(),
            maxima: instance.maxima.clone(),
            controllers,
            is_offline: instance.is_offline,
            changes: ComWrapper::new(Changes::new()),
            replies: ComWrapper::new(Changes::new()),
        }
    }

    /// Adds a point. A jump takes two: the old position, and the new one a frame later.
    fn add_point(&self, id: ParamID, frame: i32, position: f64, is_jump: bool) {
        let queue = self.changes.queue(id);
        let before = self.host.positions.lock().unwrap().insert(id, position);
        if let Some(before) = before
            && is_jump
            && frame - 1 > queue.last_frame().unwrap_or(-1)
        {
            queue.push(frame - 1, before);
        }
        queue.push(frame, position);
    }

    /// Queues an action as points, or gives its event.
    fn translate(&self, frame: i32, action: Action) -> Option<Event> {
        let control = |channel: u8, number: i16, position: f64| {
            self.changes
                .queue(*self.controllers.get(&[channel.into(), number])?)
                .push(frame, position);
            None
        };
        let mut event = Event { sampleOffset: frame, ..unsafe { zeroed() } };
        match action {
            Action::Set(id, value) | Action::Reach(id, value) => {
                self.add_point(
                    id,
                    frame,
                    value / self.maxima[&id],
                    matches!(action, Action::Set(..)),
                );
                return None;
            }
            Action::Modulate(..) => return None,
            Action::Tune(key, semitones) => {
                event.r#type = kNoteExpressionValueEvent as _;
                event.__field0.noteExpressionValue = NoteExpressionValueEvent {
                    typeId: NoteExpressionTypeIDs_::kTuningTypeID as _,
                    noteId: key.into(),
                    value: 0.5 + semitones / 240.0,
                };
            }
            Action::Midi([status, first, second]) => {
                let channel = status & 0x0f;
                let note_id = 128 * i32::from(channel) + i32::from(first);
                let velocity = f32::from(second) / 127.0;
                match status & 0xf0 {
                    0x90 if second > 0 => {
                        event.r#type = kNoteOnEvent as _;
                        event.__field0.noteOn = NoteOnEvent {
                            channel: channel.into(),
                            pitch: first.into(),
                            tuning: 0.0,
                            velocity,
                            length: 0,
                            noteId: note_id,
                        };
                    }
                    0x80 | 0x90 => {
                        event.r#type = kNoteOffEvent as _;
                        event.__field0.noteOff = NoteOffEvent {
                            channel: channel.into(),
                            pitch: first.into(),
                            tuning: 0.0,
                            velocity,
                            noteId: note_id,
                        };
                    }
                    0xb0 => return control(channel, first.into(), velocity.into()),
                    0xe0 => {
                        return control(
                            channel,
                            PITCH_BEND,
                            (f64::from(first) + 128.0 * f64::from(second)) / 16_383.0,
                        );
                    }
                    _ => return None,
                }
            }
        }
        Some(event)
    }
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

fn to_context(Transport { tempo_bpm, beats }: Transport) -> ProcessContext {
    ProcessContext {
        state: (kPlaying | kTempoValid | kProjectTimeMusicValid) as _,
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
        for (id, position) in self.host.take_for_processor() {
            self.add_point(id, 0, position, false);
        }
        let events = block
            .actions
            .iter()
            .filter_map(|&(frame, action)| self.translate(frame as i32, action));
        let events = ComWrapper::new(Events(events.collect()));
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
        for (id, position) in self.replies.take() {
            self.host.send_to_controller(id, position);
        }
        cost
    }
}
