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
//! A flaw costs only what it touches: the rest is played, with a warning.

mod track;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use crate::error::FileError;
use crate::files::{MEGABYTE, read_bytes};
use track::{Event, Flaw, NOTE_ON, Track};

const MAX_BYTES: u64 = 16 * MEGABYTE;

/// 24 hours.
const MAX_DURATION_S: f64 = 86_400.0;

const HEADER_MAGIC: &[u8] = b"MThd";
const TRACK_MAGIC: &[u8] = b"MTrk";

// The fields of a chunk, from the start of its magic. All but the first are the header's.
const LENGTH: Range<usize> = 4..8;
const FORMAT: Range<usize> = 8..10;
const TRACK_COUNT: Range<usize> = 10..12;
const DIVISION: Range<usize> = 12..14;

/// In this format the tracks play one after another, and in the others together.
const SEQUENTIAL_FORMAT: usize = 2;

/// The frames in a second of the SMPTE time that a file calls 29.
const DROP_FRAME_RATE_HZ: f64 = 30.0 / 1.001;

/// The standard's tempo until a file sets one: 120 beats a minute.
const DEFAULT_BEAT_US: u32 = 500_000;

/// The high four bits of its status.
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

/// All that a file has for an instrument.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Song {
    /// In order of time.
    pub messages: Vec<LongMessage>,
    /// A sentence for each kind of flaw that it has.
    pub warnings: Vec<String>,
}

/// The events of all tracks.
#[derive(Default)]
struct MergedTracks {
    division: u16,
    /// Each after its tick from the start of the file, in order of time.
    events: Vec<(u64, Event)>,
    warnings: Vec<String>,
}

/// The notes, controllers and wheels of every track of a file, in order of time.
pub fn read(path: &Path) -> Result<Vec<Message>, FileError> {
    Ok(notes_and_controllers(&read_song(path)?.messages))
}

/// The same, with its program changes, its system-exclusive messages and its warnings.
pub fn read_song(path: &Path) -> Result<Song, FileError> {
    let bytes = read_bytes(path, MAX_BYTES, "a MIDI file")?;
    let mut song = parse(&bytes).map_err(|cause| FileError::new(path, cause))?;
    for warning in &mut song.warnings {
        *warning = format!("{}: {warning}.", path.display());
    }
    Ok(song)
}

pub(super) fn notes_and_controllers(messages: &[LongMessage]) -> Vec<Message> {
    let shorten = |&LongMessage { time_s, ref bytes }: &LongMessage| {
        let is_wanted = bytes[0] != SYSTEM_EXCLUSIVE && bytes[0] >> 4 != PROGRAM_CHANGE;
        let bytes = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
        is_wanted.then_some(Message { time_s, bytes })
    };
    messages.iter().filter_map(shorten).collect()
}

pub(super) fn parse(file: &[u8]) -> Result<Song, String> {
    let MergedTracks { division, events, warnings } = merge_tracks(file)?;
    let messages = timed_messages(division, events)?;
    if !messages.iter().any(starts_note) {
        return Err(warnings
            .first()
            .map_or("it has no notes".into(), |flaw| format!("it has no notes, and {flaw}")));
    }
    if messages.last().is_some_and(|message| message.time_s > MAX_DURATION_S) {
        return Err("it lasts longer than the limit of 24 hours".into());
    }
    Ok(Song { messages, warnings })
}

/// A note-on with a velocity of 0 is a note-off.
fn starts_note(message: &LongMessage) -> bool {
    matches!(message.bytes[..], [status, _key, velocity] if status >> 4 == NOTE_ON && velocity > 0)
}

/// Follows the tempo, and gives a time to each message.
fn timed_messages(division: u16, events: Vec<(u64, Event)>) -> Result<Vec<LongMessage>, String> {
    let mut tick_s = tick_duration_s(division, DEFAULT_BEAT_US);
    if !tick_s.is_finite() {
        return Err("its header gives a beat no ticks".into());
    }
    let mut messages = Vec::new();
    let mut previous_tick = 0;
    let mut time_s = 0.0;
    for (tick, event) in events {
        time_s += (tick - previous_tick) as f64 * tick_s;
        previous_tick = tick;
        match event {
            Event::Tempo(beat_us) => tick_s = tick_duration_s(division, beat_us),
            Event::Message(bytes) => messages.push(LongMessage { time_s, bytes }),
        }
    }
    Ok(messages)
}

/// For SMPTE time, the division's high byte is minus the frames in a second, and its low byte the ticks
/// in a frame.
fn tick_duration_s(division: u16, beat_us: u32) -> f64 {
    let [high, ticks_per_frame] = division.to_be_bytes();
    let frames_per_s = match high.cast_signed() {
        0.. => return 1e-6 * f64::from(beat_us) / f64::from(division),
        -29 => DROP_FRAME_RATE_HZ,
        negated => -f64::from(negated),
    };
    1.0 / (frames_per_s * f64::from(ticks_per_frame))
}

/// The bytes from the first `magic` on.
fn from_magic<'a>(bytes: &'a [u8], magic: &[u8]) -> Option<&'a [u8]> {
    bytes.windows(magic.len()).position(|window| window == magic).map(|offset| &bytes[offset..])
}

fn merge_tracks(file: &[u8]) -> Result<MergedTracks, String> {
    // Another header, such as RIFF's, may come first.
    let header = from_magic(file, HEADER_MAGIC).ok_or(NOT_MIDI)?;
    let mut unread = header.get(DIVISION.end..).ok_or(NOT_MIDI)?;
    let is_sequential = unsigned_field(header, FORMAT) == SEQUENTIAL_FORMAT;
    let declared_tracks = unsigned_field(header, TRACK_COUNT);

    let mut merged =
        MergedTracks { division: unsigned_field(header, DIVISION) as u16, ..Default::default() };
    let mut first_track_with: BTreeMap<Flaw, usize> = BTreeMap::new();
    let mut start_tick = 0;
    for number in 1..=declared_tracks {
        // A track is looked for by its magic, since the length of the one before may be wrong.
        let Some(chunk) = from_magic(unread, TRACK_MAGIC).filter(|chunk| chunk.len() >= LENGTH.end)
        else {
            merged.warnings.push(format!(
                "it is cut short after {} of its {declared_tracks} tracks",
                number - 1
            ));
            break;
        };
        let body = &chunk[LENGTH.end..];
        let mut track = Track::read(body.get(..unsigned_field(chunk, LENGTH)).unwrap_or(body));
        if unsigned_field(chunk, LENGTH) > body.len() && track.flaws.remove(&Flaw::NoEndOfTrack) {
            track.flaws.insert(Flaw::CutShort);
        }
        unread = &body[track.length_bytes..];
        for flaw in track.flaws {
            first_track_with.entry(flaw).or_insert(number);
        }
        merged
            .events
            .extend(track.events.into_iter().map(|(tick, event)| (start_tick + tick, event)));
        if is_sequential {
            start_tick += track.end_tick;
        }
    }
    for (flaw, number) in first_track_with {
        merged.warnings.push(format!("track {number} {}", flaw.description()));
    }
    merged.events.sort_by_key(|(tick, _)| *tick);
    Ok(merged)
}

/// The big-endian number in as much of `field` as `bytes` has.
fn unsigned_field(bytes: &[u8], field: Range<usize>) -> usize {
    let field_bytes = bytes.iter().skip(field.start).take(field.len());
    field_bytes.fold(0, |high_bytes, &byte| high_bytes << 8 | usize::from(byte))
}
