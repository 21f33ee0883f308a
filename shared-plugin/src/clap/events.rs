//! CLAP's events, to and from the host.

use std::cell::Cell;

use clack_plugin::events::EventFlags;
use clack_plugin::events::event_types::{
    NoteExpressionType, ParamGestureBeginEvent, ParamGestureEndEvent, ParamValueEvent,
    TransportEvent, TransportFlags,
};
use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::prelude::*;
use nice_plug::midi::{MidiConfig, NoteEvent};

use super::thinning::Thinning;
use super::values::{to_normalized, to_value};
use crate::hosted::{
    Automation, Edit, Expression, Gesture, HostParam, HostParams, NoteAddress, NoteQueue,
};
use crate::{SongTime, Transport, read_midi};

#[derive(Clone, Copy)]
enum Change<'a> {
    Value(&'a HostParam, f64),
    Modulation(&'a HostParam, f64),
    Transport(&'a TransportEvent),
}

impl Change<'_> {
    /// Whether it may be thinned out.
    fn can_wait(self) -> bool {
        match self {
            Self::Value(host_param, _) | Self::Modulation(host_param, _) => {
                host_param.param.is_continuous()
            }
            Self::Transport(_) => false,
        }
    }
}

/// Reads a block's changes of parameters and of the transport, in their order.
pub struct EventCursor<'a> {
    host_params: &'a HostParams,
    events: &'a InputEvents<'a>,
    thinning: &'a mut Thinning,
    /// The one that was last looked up, which a dense stream asks for again and again.
    latest_param: Cell<Option<&'a HostParam>>,
    next_index: u32,
    event_count: u32,
    /// An event beyond the block acts here.
    last_frame: usize,
    song: SongTime,
    /// The frame at which `song` holds.
    song_frame: usize,
}

impl<'a> EventCursor<'a> {
    pub fn new(
        host_params: &'a HostParams,
        events: &'a InputEvents<'a>,
        thinning: &'a mut Thinning,
        transport: Option<&TransportEvent>,
        last_frame: usize,
    ) -> Self {
        let song = transport.map(song_time_of).unwrap_or_default();
        Self {
            host_params,
            events,
            thinning,
            latest_param: Cell::new(None),
            next_index: 0,
            event_count: events.len(),
            last_frame,
            song,
            song_frame: 0,
        }
    }

    /// Applies the changes that still wait at the end of a block of so many `frames`.
    pub fn end_block(mut self, frames: usize) {
        self.apply_up_to(self.last_frame);
        self.thinning.end_block(frames);
    }

    fn host_param(&self, id: u32) -> Option<&'a HostParam> {
        let known = self.latest_param.get().filter(|host_param| host_param.id == id);
        self.latest_param.set(known.or_else(|| self.host_params.with_id(id)));
        self.latest_param.get()
    }

    /// The event at `index` if it is a change, and its frame.
    fn change_at(&self, index: u32) -> Option<(Change<'a>, usize)> {
        let event = self.events.get(index)?;
        let host_param = |id: Option<ClapId>| self.host_param(id?.get());
        let change = match event.as_core_event()? {
            CoreEventSpace::ParamValue(it) => Change::Value(host_param(it.param_id())?, it.value()),
            CoreEventSpace::ParamMod(it) => {
                Change::Modulation(host_param(it.param_id())?, it.amount())
            }
            CoreEventSpace::Transport(transport) => Change::Transport(transport),
            _ => return None,
        };
        Some((change, self.last_frame.min(event.header().time() as usize)))
    }

    fn apply_up_to(&mut self, frame: usize) {
        while self.next_index < self.event_count {
            if let Some((change, due)) = self.change_at(self.next_index) {
                if due > frame {
                    return;
                }
                self.apply(change, due);
            }
            self.next_index += 1;
        }
    }

    fn apply(&mut self, change: Change, frame: usize) {
        match change {
            Change::Value(host_param, value) => {
                let normalized = to_normalized(host_param, value);
                self.alter(host_param, frame, || host_param.set_normalized(normalized));
            }
            Change::Modulation(host_param, amount) => {
                let offset = to_normalized(host_param, amount);
                self.alter(host_param, frame, || host_param.set_modulation(offset));
            }
            Change::Transport(transport) => {
                self.song = song_time_of(transport);
                self.song_frame = frame;
            }
        }
    }

    /// Runs `set`. A value that a host only repeats is no change.
    fn alter(&mut self, host_param: &HostParam, frame: usize, set: impl FnOnce()) {
        let param = &host_param.param;
        let before = param.value();
        set();
        if param.value() != before {
            self.thinning.note(frame, !param.is_continuous());
        }
    }

    /// The first after `frame` at which the engine has something to take.
    fn next_cut(&self, frame: usize) -> usize {
        let earliest = self.thinning.earliest_frame();
        let mut cut = if self.thinning.is_holding() { earliest } else { usize::MAX };
        for (change, due) in
            (self.next_index..self.event_count).filter_map(|index| self.change_at(index))
        {
            if due >= earliest || !change.can_wait() {
                return cut.min(due.max(frame + 1));
            }
            cut = earliest;
        }
        cut
    }
}

impl Automation for EventCursor<'_> {
    fn advance_to(&mut self, frame: usize) -> usize {
        self.apply_up_to(frame);
        self.thinning.advance_to(frame);
        self.next_cut(frame)
    }

    fn holds_settings(&self) -> bool {
        self.thinning.is_holding()
    }

    fn finish(&mut self) {
        self.apply_up_to(self.last_frame);
        self.thinning.reset();
    }

    fn song_time_at(&self, frame: usize, sample_rate_hz: f64) -> SongTime {
        self.song.after((frame - self.song_frame) as f64 / sample_rate_hz)
    }
}

fn song_time_of(transport: &TransportEvent) -> SongTime {
    let has = |flags| transport.flags.contains(flags);
    let has_beats = has(TransportFlags::HAS_BEATS_TIMELINE | TransportFlags::IS_PLAYING);
    let signature = [transport.time_signature_numerator, transport.time_signature_denominator];
    let signature = has(TransportFlags::HAS_TIME_SIGNATURE).then_some(signature.map(i32::from));
    SongTime::from(Transport::new(
        has(TransportFlags::HAS_TEMPO).then_some(transport.tempo),
        has_beats.then(|| transport.song_pos_beats.to_float()),
    ))
    .with_metre(signature.unwrap_or_default())
    .with_bar_start(signature.map(|_| transport.bar_start.to_float()))
    .with_time(
        has(TransportFlags::HAS_SECONDS_TIMELINE).then(|| transport.song_pos_seconds.to_float()),
    )
}

/// Queues the notes of a block, in CLAP's own form or as MIDI.
pub fn read_notes(
    midi: MidiConfig,
    events: &InputEvents,
    last_frame: usize,
    notes: &mut NoteQueue,
) {
    if midi == MidiConfig::None {
        return;
    }
    for event in events {
        let timing = event.header().time().min(last_frame as u32);
        match event.as_core_event() {
            Some(CoreEventSpace::Midi(message)) => {
                read_midi(timing, &message.data(), |note| notes.push(note));
            }
            Some(CoreEventSpace::MidiSysEx(message)) => {
                // SAFETY: the host keeps the message's bytes for this call.
                read_midi(timing, unsafe { message.data() }, |note| notes.push(note));
            }
            event => {
                if let Some(note) = event.and_then(|event| to_note(event, timing)) {
                    notes.push(note);
                }
            }
        }
    }
}

fn to_note(event: CoreEventSpace, timing: u32) -> Option<NoteEvent<()>> {
    let address =
        |pckn: Pckn| NoteAddress::new(pckn.raw_note_id(), pckn.raw_channel(), pckn.raw_key());
    match event {
        CoreEventSpace::NoteOn(note) => {
            Some(address(note.pckn()).on(timing, note.velocity() as f32))
        }
        CoreEventSpace::NoteOff(note) => {
            Some(address(note.pckn()).off(timing, note.velocity() as f32))
        }
        CoreEventSpace::NoteChoke(note) => Some(address(note.pckn()).choke(timing)),
        CoreEventSpace::NoteExpression(note) => {
            let value = note.value() as f32;
            let (expression, value) = match note.expression_type()? {
                NoteExpressionType::Tuning => (Expression::Tuning, value),
                NoteExpressionType::Volume => (Expression::Volume, value),
                NoteExpressionType::Pan => (Expression::Pan, 2.0 * value - 1.0),
                NoteExpressionType::Expression => (Expression::Swell, value),
                NoteExpressionType::Vibrato => (Expression::Vibrato, value),
                NoteExpressionType::Pressure => (Expression::Pressure, value),
                _ => return None,
            };
            Some(address(note.pckn()).express(timing, expression, value))
        }
        _ => None,
    }
}

/// Tells the host of the gestures in the editor, so that it can record and undo them.
pub fn send_edits(host_params: &HostParams, output: &mut OutputEvents) {
    while let Some(Edit { index, gesture }) = host_params.take_edit() {
        let host_param = &host_params.list()[index];
        let id = ClapId::new(host_param.id);
        let live = EventFlags::IS_LIVE;
        // A host with no room for an event still reads the value when it next asks.
        _ = match gesture {
            Gesture::Begin => output.try_push(ParamGestureBeginEvent::new(0, id).with_flags(live)),
            Gesture::MoveTo(normalized) => {
                let value = to_value(host_param, normalized);
                output.try_push(
                    ParamValueEvent::new(0, id, Pckn::match_all(), value).with_flags(live),
                )
            }
            Gesture::End => output.try_push(ParamGestureEndEvent::new(0, id).with_flags(live)),
        };
    }
}
