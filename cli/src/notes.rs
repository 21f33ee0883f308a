//! What to play: `--note` and `--midi`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use tierce_io::bell::midi;
use tierce_plugin::read_midi;

use crate::parse;
use crate::pitch::{A4_KEY, parse_key};

/// 80 % of MIDI's 127: an ordinary strike.
const DEFAULT_VELOCITY: u8 = 102;

/// The timing of an event whose block is not yet known. The framework can only lower an event's
/// timing, so it starts at the largest.
const UNPLACED_TIMING: u32 = u32::MAX;

#[derive(clap::Args)]
pub struct NoteOptions {
    /// Strikes and holds a note, such as A4, or C#5@1.5s for a later one. May be repeated.
    #[arg(long, value_name = "NOTE[@TIME]", value_parser = Strike::parse)]
    note: Vec<Strike>,
    /// Plays every track of a standard MIDI file, with its tempo changes, pedal and wheels.
    #[arg(long, value_name = "FILE")]
    pub midi: Option<PathBuf>,
    /// The MIDI velocity of each --note.
    #[arg(long, default_value_t = DEFAULT_VELOCITY, value_parser = clap::value_parser!(u8).range(1..=127))]
    velocity: u8,
}

impl NoteOptions {
    /// Every event, in order.
    pub fn events(&self, sample_rate_hz: f64) -> Result<Vec<ScheduledEvent>> {
        let schedule = |time_s: f64, event| ScheduledEvent {
            frame: (time_s * sample_rate_hz).round() as usize,
            event,
        };
        let mut events = Vec::new();
        if let Some(path) = &self.midi {
            let song = midi::read_song(path)?;
            for warning in &song.warnings {
                eprintln!("tierce: warning: {warning}");
            }
            for message in song.messages {
                read_midi(UNPLACED_TIMING, &message.bytes, |event| {
                    events.push(schedule(message.time_s, event));
                });
            }
        }
        for strike in &self.note {
            let event = note_on(UNPLACED_TIMING, strike.key, self.velocity);
            events.push(schedule(strike.time_s, event));
        }
        events.sort_by_key(|event| event.frame);
        Ok(events)
    }
}

/// An event at a frame of the whole render.
#[derive(Clone, Copy)]
pub struct ScheduledEvent {
    pub frame: usize,
    event: NoteEvent<()>,
}

impl ScheduledEvent {
    /// The event, timed within the block that begins at frame `block_start`.
    pub fn in_block(mut self, block_start: usize) -> NoteEvent<()> {
        let timing = (self.frame - block_start) as u32;
        self.event.subtract_timing(UNPLACED_TIMING - timing);
        self.event
    }
}

/// One `--note`: a key that goes down and stays down.
#[derive(Clone, Copy, Debug)]
struct Strike {
    key: u8,
    time_s: f64,
}

impl Strike {
    /// Reads a name such as `C#4` or a MIDI number, with an optional `@TIME`.
    fn parse(text: &str) -> Result<Self> {
        let (name, time) = text.split_once('@').unwrap_or((text, "0"));
        let key = parse_key(name.trim()).with_context(|| {
            format!("\"{name}\" is not a note from C-1 to G9, such as A4, F#3, Bb2 or 69")
        })?;
        Ok(Self { key, time_s: parse::seconds(time)? })
    }
}

/// The events of a piece, which are handed out in turn.
#[derive(Default)]
pub struct Score {
    /// In order.
    events: Vec<ScheduledEvent>,
    /// How many have been handed out, over all passes of a loop.
    played: usize,
}

impl Score {
    pub fn new(events: Vec<ScheduledEvent>) -> Self {
        Self { events, played: 0 }
    }

    /// The frame after the last event; 0 if there is none.
    pub fn end_frame(&self) -> usize {
        self.events.last().map_or(0, |event| event.frame + 1)
    }

    /// The next event, if it lies before the frame `end`. They repeat after `loop_frames`.
    pub fn next_before(
        &mut self,
        end: usize,
        loop_frames: Option<usize>,
    ) -> Option<ScheduledEvent> {
        let pass = self.played.checked_div(self.events.len())?;
        let mut event = self.events[self.played % self.events.len()];
        if pass > 0 {
            event.frame += pass * loop_frames?;
        }
        if event.frame >= end {
            return None;
        }
        self.played += 1;
        Some(event)
    }
}

/// An ordinary strike of A4, at the start of a block.
pub fn strike_a4() -> NoteEvent<()> {
    note_on(0, A4_KEY, DEFAULT_VELOCITY)
}

fn note_on(timing: u32, key: u8, velocity: u8) -> NoteEvent<()> {
    NoteEvent::NoteOn {
        timing,
        voice_id: VoiceID::Wildcard,
        channel: Channel::Number(0),
        key: Key::Number(key),
        velocity: f32::from(velocity) / 127.0,
    }
}
