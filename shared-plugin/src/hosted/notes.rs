//! The note events of one block.

use nice_plug::midi::{Channel, Key, MidiConfig, NoteEvent, VoiceID};

/// The most note and controller events in a block. A MIDI cable needs eight seconds for as many.
pub const MAX_NOTE_EVENTS: usize = 8192;

/// Which notes an event is for.
#[derive(Clone, Copy)]
pub struct NoteAddress {
    pub voice_id: VoiceID,
    pub channel: Channel,
    pub key: Key,
}

impl NoteAddress {
    /// Both formats write "any" as a number out of range.
    pub fn new(note_id: i32, channel: i16, key: i16) -> Self {
        Self {
            voice_id: if note_id >= 0 { VoiceID::ID(note_id) } else { VoiceID::Wildcard },
            channel: match channel {
                0..=15 => Channel::Number(channel as u8),
                _ => Channel::Wildcard,
            },
            key: match key {
                0..=127 => Key::Number(key as u8),
                _ => Key::Wildcard,
            },
        }
    }

    pub fn on(self, timing: u32, velocity: f32) -> NoteEvent<()> {
        let Self { voice_id, channel, key } = self;
        NoteEvent::NoteOn { timing, voice_id, channel, key, velocity }
    }

    pub fn off(self, timing: u32, velocity: f32) -> NoteEvent<()> {
        let Self { voice_id, channel, key } = self;
        NoteEvent::NoteOff { timing, voice_id, channel, key, velocity }
    }

    pub fn choke(self, timing: u32) -> NoteEvent<()> {
        let Self { voice_id, channel, key } = self;
        NoteEvent::Choke { timing, voice_id, channel, key }
    }

    /// `value` is in the unit that [`Expression`] gives.
    pub fn express(self, timing: u32, expression: Expression, value: f32) -> NoteEvent<()> {
        let Self { voice_id, channel, key } = self;
        match expression {
            Expression::Tuning => {
                NoteEvent::PolyTuning { timing, voice_id, channel, key, tuning: value }
            }
            Expression::Volume => {
                NoteEvent::PolyVolume { timing, voice_id, channel, key, gain: value }
            }
            Expression::Pan => NoteEvent::PolyPan { timing, voice_id, channel, key, pan: value },
            Expression::Swell => {
                NoteEvent::PolyExpression { timing, voice_id, channel, key, expression: value }
            }
            Expression::Vibrato => {
                NoteEvent::PolyVibrato { timing, voice_id, channel, key, vibrato: value }
            }
            Expression::Pressure => {
                NoteEvent::PolyPressure { timing, voice_id, channel, key, pressure: value }
            }
        }
    }
}

/// What a host can do to one note while it sounds.
#[derive(Clone, Copy)]
pub enum Expression {
    /// In semitones.
    Tuning,
    /// A gain from 0 to 4.
    Volume,
    /// From −1 to 1.
    Pan,
    /// What both formats call expression. This and the others are from 0 to 1.
    Swell,
    Vibrato,
    Pressure,
}

/// Events in order of time, in memory that is set aside beforehand. Those of a call with no audio
/// wait for the next block.
pub struct NoteQueue {
    events: Vec<NoteEvent<()>>,
    played: usize,
}

impl NoteQueue {
    pub fn new(midi: MidiConfig) -> Self {
        let capacity = if midi == MidiConfig::None { 0 } else { MAX_NOTE_EVENTS };
        Self { events: Vec::with_capacity(capacity), played: 0 }
    }

    /// Adds an event after the others of its frame, if there is room.
    pub fn push(&mut self, event: NoteEvent<()>) {
        if self.events.len() < self.events.capacity() {
            let place = self.events.partition_point(|other| other.timing() <= event.timing());
            self.events.insert(place, event);
        }
    }

    /// Takes the events before frame `end`, timed from frame `start`.
    pub fn take(&mut self, start: usize, end: usize) -> impl Iterator<Item = NoteEvent<()>> {
        let waiting = &self.events[self.played..];
        let due = waiting.iter().take_while(|event| (event.timing() as usize) < end).count();
        self.played += due;
        waiting[..due].iter().map(move |event| {
            let mut event = *event;
            event.subtract_timing(start as u32);
            event
        })
    }

    pub fn clear(&mut self) {
        self.events.clear();
        self.played = 0;
    }
}
