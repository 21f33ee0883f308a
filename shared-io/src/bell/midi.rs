//! Standard MIDI files, after the specification Standard MIDI Files 1.0. Numbers are big-endian.
//!
//! ```text
//! "MThd" length format tracks division
//! "MTrk" length events…                    once for each track
//! ```
//!
//! Each event comes a number of ticks after the one before it. The division gives the ticks in a
//! beat, whose length any track may set, or in a frame of SMPTE time. The tracks are merged by tick,
//! and then the ticks become seconds.
//!
//! The `midly` crate parses the events. It passes over damage in silence, so the number of tracks,
//! their lengths and their ends are checked here.

use std::ops::Range;
use std::path::Path;

use midly::live::LiveEvent;
use midly::{EventIter, Format, MetaMessage, Timing, TrackEventKind};

use crate::error::FileError;
use crate::files::{MEGABYTE, read_bytes};

const MAX_BYTES: u64 = 16 * MEGABYTE;

/// 24 hours.
const MAX_DURATION_S: f64 = 86_400.0;

const HEADER_MAGIC: &[u8] = b"MThd";

// The fields of the header chunk, from the start of its magic.
const TRACK_COUNT: Range<usize> = 10..12;
/// The division's high byte. For SMPTE time, it is minus the frames in a second.
const FRAME_RATE: Range<usize> = 12..13;

/// −128, which no real file has, and which `midly` cannot negate.
const OVERFLOWING_FRAME_RATE: usize = 0x80;

/// A track's length stands just before its events.
const TRACK_LENGTH_BYTES: usize = 4;

/// The standard's tempo until a file sets one: 120 beats a minute.
const DEFAULT_BEAT_US: u32 = 500_000;

// The high four bits of a status.
const NOTE_ON: u8 = 0x9;
const PROGRAM_CHANGE: u8 = 0xc;

const SYSTEM_EXCLUSIVE: u8 = 0xf0;

const NOT_MIDI: &str = "it is not a standard MIDI file";

/// A channel message, and when it is sent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Message {
    /// From the start of the file.
    pub time_s: f64,
    /// Its status and data.
    pub bytes: [u8; 3],
}

/// Any message that is meant for an instrument, and when it is sent.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LongMessage {
    /// From the start of the file.
    pub time_s: f64,
    /// Its status and data.
    pub bytes: Vec<u8>,
}

struct TimedEvent<'a> {
    /// From the start of the file.
    tick: u64,
    kind: TrackEventKind<'a>,
}

/// The events of all tracks, in order of time.
struct MergedTracks<'a> {
    timing: Timing,
    events: Vec<TimedEvent<'a>>,
}

/// The notes, controllers and wheels of every track of a file, in order of time.
pub fn read(path: &Path) -> Result<Vec<Message>, FileError> {
    Ok(notes_and_controllers(&read_all(path)?))
}

/// The same, with its program changes and system-exclusive messages.
pub fn read_all(path: &Path) -> Result<Vec<LongMessage>, FileError> {
    let bytes = read_bytes(path, MAX_BYTES, "a MIDI file")?;
    parse(&bytes).map_err(|cause| FileError::new(path, cause))
}

pub(super) fn notes_and_controllers(messages: &[LongMessage]) -> Vec<Message> {
    let shorten = |&LongMessage { time_s, ref bytes }: &LongMessage| {
        let is_wanted = bytes[0] != SYSTEM_EXCLUSIVE && bytes[0] >> 4 != PROGRAM_CHANGE;
        let bytes = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
        is_wanted.then_some(Message { time_s, bytes })
    };
    messages.iter().filter_map(shorten).collect()
}

pub(super) fn parse(file: &[u8]) -> Result<Vec<LongMessage>, String> {
    let messages = timed_messages(merge_tracks(file)?)?;
    if !messages.iter().any(starts_note) {
        return Err("it has no notes".into());
    }
    if messages.last().is_some_and(|message| message.time_s > MAX_DURATION_S) {
        return Err("it lasts longer than the limit of 24 hours".into());
    }
    Ok(messages)
}

/// A note-on with a velocity of 0 is a note-off.
fn starts_note(message: &LongMessage) -> bool {
    matches!(message.bytes[..], [status, _key, velocity] if status >> 4 == NOTE_ON && velocity > 0)
}

/// Follows the tempo, and gives a time to each message.
fn timed_messages(tracks: MergedTracks) -> Result<Vec<LongMessage>, String> {
    let mut tick_s = tick_duration_s(tracks.timing, DEFAULT_BEAT_US);
    if !tick_s.is_finite() {
        return Err("its header gives a beat no ticks".into());
    }
    let mut messages = Vec::new();
    let mut previous_tick = 0;
    let mut time_s = 0.0;
    for event in tracks.events {
        time_s += (event.tick - previous_tick) as f64 * tick_s;
        previous_tick = event.tick;
        match event.kind {
            TrackEventKind::Meta(MetaMessage::Tempo(beat_us)) => {
                tick_s = tick_duration_s(tracks.timing, beat_us.as_int());
            }
            TrackEventKind::Midi { channel, message } => {
                let live_event = LiveEvent::Midi { channel, message };
                let mut bytes = Vec::new();
                live_event.write_std(&mut bytes).map_err(|error| error.to_string())?;
                messages.push(LongMessage { time_s, bytes });
            }
            TrackEventKind::SysEx(data) => {
                messages.push(LongMessage { time_s, bytes: [&[SYSTEM_EXCLUSIVE], data].concat() });
            }
            _ => {}
        }
    }
    Ok(messages)
}

fn tick_duration_s(timing: Timing, beat_us: u32) -> f64 {
    match timing {
        Timing::Metrical(ticks_per_beat) => {
            1e-6 * f64::from(beat_us) / f64::from(ticks_per_beat.as_int())
        }
        Timing::Timecode(frames_per_s, ticks_per_frame) => {
            1.0 / (f64::from(frames_per_s.as_f32()) * f64::from(ticks_per_frame))
        }
    }
}

fn merge_tracks(file: &[u8]) -> Result<MergedTracks<'_>, String> {
    // Another header, such as RIFF's, may come first.
    let header_offset = file.windows(HEADER_MAGIC.len()).position(|bytes| bytes == HEADER_MAGIC);
    let from_header = &file[header_offset.ok_or(NOT_MIDI)?..];
    if unsigned_field(from_header, FRAME_RATE) == OVERFLOWING_FRAME_RATE {
        return Err(NOT_MIDI.into());
    }
    let (header, tracks) = midly::parse(from_header).map_err(|_| NOT_MIDI)?;
    let declared_tracks = unsigned_field(from_header, TRACK_COUNT);

    let mut events = Vec::new();
    let mut tracks_read = 0;
    let mut previous_end_tick = 0;
    for track in tracks.take(declared_tracks) {
        let number = tracks_read + 1;
        let track = track.map_err(|_| format!("track {number} is damaged"))?;
        // In format 2 the tracks play one after another, and otherwise together.
        let start_tick = if header.format == Format::Sequential { previous_end_tick } else { 0 };
        previous_end_tick = read_track(file, track, start_tick, &mut events)
            .map_err(|fault| format!("track {number} {fault}"))?;
        tracks_read += 1;
    }
    if tracks_read < declared_tracks {
        return Err(format!("it is cut short after {tracks_read} of its {declared_tracks} tracks"));
    }
    events.sort_by_key(|event| event.tick);
    Ok(MergedTracks { timing: header.timing, events })
}

/// Appends the events of one of the tracks in `file`, and returns the tick at which it ends.
fn read_track<'a>(
    file: &[u8],
    mut track: EventIter<'a>,
    start_tick: u64,
    events: &mut Vec<TimedEvent<'a>>,
) -> Result<u64, String> {
    // `midly` gives the track as a slice of `file`, but not its offset or its declared length.
    let start_offset = track.unread().as_ptr().addr() - file.as_ptr().addr();
    let track_bytes = track.unread().len();
    let declared_bytes = unsigned_field(file, start_offset - TRACK_LENGTH_BYTES..start_offset);
    if declared_bytes > track_bytes {
        return Err("is cut short".into());
    }
    let mut tick = start_tick;
    while !track.unread().is_empty() {
        let event_offset = start_offset + track_bytes - track.unread().len();
        let Some(Ok(event)) = track.next() else {
            return Err(format!("is damaged at byte {event_offset}"));
        };
        tick += u64::from(event.delta.as_int());
        if event.kind == TrackEventKind::Meta(MetaMessage::EndOfTrack) {
            break;
        }
        events.push(TimedEvent { tick, kind: event.kind });
    }
    Ok(tick)
}

/// The big-endian number in as much of `field` as `bytes` has.
fn unsigned_field(bytes: &[u8], field: Range<usize>) -> usize {
    let field_bytes = bytes.iter().skip(field.start).take(field.len());
    field_bytes.fold(0, |high_bytes, &byte| high_bytes << 8 | usize::from(byte))
}
