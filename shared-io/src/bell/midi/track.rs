//! The events of one track, read as far as they make sense.
//!
//! Each is a number of ticks, and then one of these. A length, like the ticks, has seven bits to a byte,
//! with the top bit set in all but the last.
//!
//! ```text
//! 80…EF data data       a channel message; if its status is left out, the last one counts
//! F0 or F7 length data  a system-exclusive message, or a part of one
//! FF type length data   a meta event, such as a tempo or the end of the track
//! ```
//!
//! The `midly` crate gives up a whole track at its first flaw, so the events are read here.

use std::collections::BTreeSet;

use super::{PROGRAM_CHANGE, SYSTEM_EXCLUSIVE};

const STATUS_BIT: u8 = 0x80;
const MAX_DATA: u8 = 0x7f;
const MAX_NUMBER_BYTES: usize = 4;

// The high four bits of a status.
const NOTE_OFF: u8 = 0x8;
pub(super) const NOTE_ON: u8 = 0x9;
const CHANNEL_PRESSURE: u8 = 0xd;

const ESCAPE: u8 = 0xf7;
const META: u8 = 0xff;

// The types of meta event.
const END_OF_TRACK: u8 = 0x2f;
const TEMPO: u8 = 0x51;
const SMPTE_OFFSET: u8 = 0x54;

/// What is wrong with a file that can still be played.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flaw {
    CutShort,
    Unreadable,
    DataOver127,
    BadTempo,
    BadSmpteOffset,
    RunningStatusAfterMeta,
    LiveMessage,
    NoEndOfTrack,
}

impl Flaw {
    /// What a track with it has or is, and what was done.
    pub fn description(self) -> &'static str {
        match self {
            Self::CutShort => "is cut short; it plays as far as it goes",
            Self::Unreadable => "is damaged; it plays as far as the damage",
            Self::DataOver127 => {
                "has a value over 127; a note's velocity counts as 127, and any other such message is left out"
            }
            Self::BadTempo => "has an impossible tempo, which is left out",
            Self::BadSmpteOffset => "has a bad SMPTE offset, which is not used",
            Self::RunningStatusAfterMeta => {
                "leaves out a status after a meta event; the last one counts"
            }
            Self::LiveMessage => {
                "has a clock or another message for cables only, which is left out"
            }
            Self::NoEndOfTrack => "has no end-of-track event",
        }
    }
}

pub(super) enum Event {
    /// Its status and data.
    Message(Vec<u8>),
    /// The microseconds in a beat.
    Tempo(u32),
}

#[derive(Default)]
pub(super) struct Track {
    /// Each after its tick, from the start of the track.
    pub events: Vec<(u64, Event)>,
    pub end_tick: u64,
    /// How many of its bytes were read.
    pub length_bytes: usize,
    pub flaws: BTreeSet<Flaw>,
}

struct Reader<'a> {
    unread: &'a [u8],
    track: Track,
    running_status: Option<u8>,
    /// Whether an event that should have ended the running status has come since.
    is_status_stale: bool,
}

impl Track {
    pub fn read(bytes: &[u8]) -> Self {
        let mut reader = Reader {
            unread: bytes,
            track: Self::default(),
            running_status: None,
            is_status_stale: false,
        };
        if let Err(flaw) = reader.read_events() {
            reader.track.flaws.insert(flaw);
        }
        Self { length_bytes: bytes.len() - reader.unread.len(), ..reader.track }
    }
}

impl<'a> Reader<'a> {
    fn read_events(&mut self) -> Result<(), Flaw> {
        loop {
            if self.unread.is_empty() {
                return Err(Flaw::NoEndOfTrack);
            }
            self.track.end_tick += u64::from(self.number()?);
            let status = self.status()?;
            self.is_status_stale = matches!(status, META | SYSTEM_EXCLUSIVE | ESCAPE);
            match status {
                META => match self.bytes(1)? {
                    [END_OF_TRACK] => return Ok(()),
                    kind => self.read_meta(kind[0])?,
                },
                SYSTEM_EXCLUSIVE => {
                    let data = self.counted_bytes()?;
                    self.push(Event::Message([&[status], data].concat()));
                }
                ESCAPE => _ = self.counted_bytes()?,
                ..SYSTEM_EXCLUSIVE => self.read_channel_message(status)?,
                _ => self.skip_live_message(status)?,
            }
        }
    }

    fn status(&mut self) -> Result<u8, Flaw> {
        if self.unread.first().ok_or(Flaw::CutShort)? & STATUS_BIT != 0 {
            return Ok(self.bytes(1)?[0]);
        }
        if self.is_status_stale && self.running_status.is_some() {
            self.track.flaws.insert(Flaw::RunningStatusAfterMeta);
        }
        self.running_status.ok_or(Flaw::Unreadable)
    }

    fn read_meta(&mut self, kind: u8) -> Result<(), Flaw> {
        match (kind, self.counted_bytes()?) {
            (TEMPO, &[high, middle, low]) if [high, middle, low] != [0; 3] => {
                self.push(Event::Tempo(u32::from_be_bytes([0, high, middle, low])));
            }
            (TEMPO, _) => _ = self.track.flaws.insert(Flaw::BadTempo),
            // Hours, minutes, seconds, frames, and hundredths of a frame.
            (SMPTE_OFFSET, [_, ..60, ..60, ..30, ..100]) => {}
            (SMPTE_OFFSET, _) => _ = self.track.flaws.insert(Flaw::BadSmpteOffset),
            _ => {}
        }
        Ok(())
    }

    fn read_channel_message(&mut self, status: u8) -> Result<(), Flaw> {
        self.running_status = Some(status);
        let kind = status >> 4;
        let data =
            self.bytes(if matches!(kind, PROGRAM_CHANGE | CHANNEL_PRESSURE) { 1 } else { 2 })?;
        if data.iter().all(|&byte| byte <= MAX_DATA) {
            self.push(Event::Message([&[status], data].concat()));
            return Ok(());
        }
        self.track.flaws.insert(Flaw::DataOver127);
        if let (NOTE_ON | NOTE_OFF, &[key @ ..=MAX_DATA, _]) = (kind, data) {
            self.push(Event::Message(vec![status, key, MAX_DATA]));
        }
        Ok(())
    }

    /// A time code or a song's number has one byte of data, and a song's position two.
    fn skip_live_message(&mut self, status: u8) -> Result<(), Flaw> {
        self.track.flaws.insert(Flaw::LiveMessage);
        let data_bytes = match status {
            0xf1 | 0xf3 => 1,
            0xf2 => 2,
            _ => 0,
        };
        self.bytes(data_bytes).map(drop)
    }

    fn push(&mut self, event: Event) {
        self.track.events.push((self.track.end_tick, event));
    }

    fn bytes(&mut self, count: usize) -> Result<&'a [u8], Flaw> {
        self.unread.split_off(..count).ok_or(Flaw::CutShort)
    }

    fn counted_bytes(&mut self) -> Result<&'a [u8], Flaw> {
        let count = self.number()?;
        self.bytes(count as usize)
    }

    fn number(&mut self) -> Result<u32, Flaw> {
        let mut number = 0;
        for _ in 0..MAX_NUMBER_BYTES {
            let byte = self.bytes(1)?[0];
            number = number << 7 | u32::from(byte & MAX_DATA);
            if byte & STATUS_BIT == 0 {
                return Ok(number);
            }
        }
        Err(Flaw::Unreadable)
    }
}
