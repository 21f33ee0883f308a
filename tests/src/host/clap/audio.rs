//! A CLAP plugin's blocks.

use std::sync::Arc;

use clack_host::events::event_types::{
    MidiEvent, MidiSysExEvent, NoteExpressionEvent, NoteExpressionType, ParamModEvent,
    ParamValueEvent, TransportEvent, TransportFlags,
};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, EventHeader, Match};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};
use clap_sys::audio_buffer::clap_audio_buffer;

use super::callbacks::Host;
use crate::host::audio::{Action, AudioThread, Block, Bus, Cost, Transport, measure};
use crate::host::log::Log;

/// Room for a block's output events, so that the plugin adds them without allocating.
const REPLY_CAPACITY: usize = 8192;

pub struct Processor {
    plugin: StartedPluginAudioProcessor<Host>,
    replies: EventBuffer,
    log: Arc<Log>,
}

impl Processor {
    pub fn new(plugin: StoppedPluginAudioProcessor<Host>, log: Arc<Log>) -> Self {
        Self {
            plugin: plugin.start_processing().unwrap(),
            replies: EventBuffer::with_capacity(REPLY_CAPACITY),
            log,
        }
    }
}

impl AudioThread for Processor {
    fn reset(&mut self) {
        self.plugin.reset();
    }

    unsafe fn process(&mut self, block: &Block) -> Cost {
        let input = to_port(block.input);
        let mut output = to_port(block.output);
        let frames = block.frames as u32;
        // SAFETY: the caller's promise.
        let input = unsafe { InputAudioBuffers::from_raw_buffers(input.as_slice(), frames) };
        // SAFETY: the caller's promise.
        let mut output =
            unsafe { OutputAudioBuffers::from_raw_buffers(output.as_mut_slice(), frames) };
        let events = to_events(block.actions);
        let transport = block.transport.map(to_transport);
        self.replies.clear();
        let cost = measure(|| {
            let replies = &mut self.replies.as_output();
            _ = self.plugin.process(
                &input,
                &mut output,
                &events.as_input(),
                replies,
                None,
                transport.as_ref(),
            );
        });
        for reply in &self.replies {
            let (step, id) = match reply.as_core_event() {
                Some(CoreEventSpace::ParamGestureBegin(event)) => ('b', event.param_id()),
                Some(CoreEventSpace::ParamValue(event)) => ('v', event.param_id()),
                Some(CoreEventSpace::ParamGestureEnd(event)) => ('e', event.param_id()),
                _ => continue,
            };
            self.log.add_gesture(step, id.unwrap().get());
        }
        cost
    }
}

fn to_port(bus: Bus) -> Option<clap_audio_buffer> {
    let (data32, count) = bus.to_raw()?;
    let data64 = std::ptr::null_mut();
    Some(clap_audio_buffer {
        data32,
        data64,
        channel_count: count as u32,
        latency: 0,
        constant_mask: 0,
    })
}

fn to_transport(Transport { tempo_bpm, beats, metre }: Transport) -> TransportEvent {
    let no_beats = BeatTime::from_int(0);
    let no_seconds = SecondsTime::from_int(0);
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags: TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE
            | TransportFlags::IS_PLAYING,
        song_pos_beats: BeatTime::from_float(beats),
        song_pos_seconds: no_seconds,
        tempo: tempo_bpm,
        tempo_inc: 0.0,
        loop_start_beats: no_beats,
        loop_end_beats: no_beats,
        loop_start_seconds: no_seconds,
        loop_end_seconds: no_seconds,
        bar_start: no_beats,
        bar_number: 0,
        time_signature_numerator: metre[0],
        time_signature_denominator: metre[1],
    }
}

pub fn to_events(actions: &[(usize, Action)]) -> EventBuffer {
    let mut events = EventBuffer::new();
    for &(frame, action) in actions {
        let frame = frame as u32;
        match action {
            Action::Set(id, value) | Action::Reach(id, value) => {
                events.push(&ParamValueEvent::new(
                    frame,
                    ClapId::new(id),
                    Pckn::match_all(),
                    value,
                ));
            }
            Action::Modulate(id, amount) => {
                events.push(&ParamModEvent::new(frame, ClapId::new(id), Pckn::match_all(), amount));
            }
            Action::Tune(key, value) => {
                events.push(&expression(frame, key, NoteExpressionType::Tuning, value))
            }
            Action::Volume(key, value) => {
                events.push(&expression(frame, key, NoteExpressionType::Volume, value))
            }
            Action::Pan(key, value) => {
                events.push(&expression(frame, key, NoteExpressionType::Pan, value))
            }
            Action::SysEx(bytes) => {
                // SAFETY: the bytes last for ever.
                events.push(&unsafe { MidiSysExEvent::new(frame, 0, bytes) });
            }
            Action::Midi(bytes) => events.push(&MidiEvent::new(frame, 0, bytes)),
        }
    }
    events
}

fn expression(frame: u32, key: u16, kind: NoteExpressionType, value: f64) -> NoteExpressionEvent {
    NoteExpressionEvent::new(frame, Pckn::new(0_u16, 0_u16, key, Match::All), kind, value)
}
