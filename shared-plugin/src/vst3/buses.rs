//! The buses. VST3 gives a bus's channels as a mask, with one bit for each kind of speaker.

use nice_plug::midi::MidiConfig;
use vst3::Steinberg::Vst::{
    BusDirection, BusDirections_, BusInfo, BusInfo_::BusFlags_, BusTypes_, MediaType, MediaTypes_,
    SpeakerArr, SpeakerArrangement,
};

use super::strings::to_utf16;
use crate::Processor;
use crate::hosted::Bus;

pub const AUDIO: MediaType = MediaTypes_::kAudio as _;
const EVENTS: MediaType = MediaTypes_::kEvent as _;
const INPUT: BusDirection = BusDirections_::kInput as _;
const OUTPUT: BusDirection = BusDirections_::kOutput as _;

const MIDI_CHANNELS: u32 = 16;

/// The first 24 bits. One of them means "mono", and JUCE moves that channel to the end.
const FIRST_24_SPEAKERS: SpeakerArrangement = 0xFF_FFFF;

/// The masks of the main input and output.
#[derive(Clone, Copy)]
pub struct Arrangement {
    pub input: SpeakerArrangement,
    pub output: SpeakerArrangement,
}

impl Arrangement {
    /// The one that a plugin starts with.
    pub fn first<P: Processor>() -> Self {
        let Bus { inputs, outputs } = Bus::first::<P>();
        Self { input: mask_in_order(inputs), output: mask_in_order(outputs) }
    }

    pub fn bus(self) -> Bus {
        Bus { inputs: self.input.count_ones() as usize, outputs: self.output.count_ones() as usize }
    }

    /// The bus as Ardour means it: a bit for each pin that is connected, but a buffer for every pin.
    pub fn bus_with_gaps(self) -> Bus {
        let width = |mask: SpeakerArrangement| match mask {
            SpeakerArr::kMono => 1,
            _ => (SpeakerArrangement::BITS - mask.leading_zeros()) as usize,
        };
        Bus { inputs: width(self.input), outputs: width(self.output) }
    }

    /// Whether a host built on JUCE would deliver the outputs in another order.
    pub fn is_reordered_by_juce(self) -> bool {
        self.output == FIRST_24_SPEAKERS
    }

    /// The mask of the audio bus in a direction, if the plugin has one there.
    pub fn mask<P: Processor>(
        self,
        direction: BusDirection,
        index: i32,
    ) -> Option<SpeakerArrangement> {
        match (direction, index) {
            (INPUT, 0) if Bus::first::<P>().inputs > 0 => Some(self.input),
            (OUTPUT, 0) => Some(self.output),
            _ => None,
        }
    }

    pub fn describe<P: Processor>(
        self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
    ) -> Option<BusInfo> {
        let (name, channels) = match (media, direction, index) {
            (AUDIO, INPUT, _) => ("Input", self.mask::<P>(direction, index)?.count_ones()),
            (AUDIO, OUTPUT, _) => ("Output", self.mask::<P>(direction, index)?.count_ones()),
            (EVENTS, INPUT, 0) if P::MIDI_INPUT != MidiConfig::None => {
                ("Note Input", MIDI_CHANNELS)
            }
            _ => return None,
        };
        Some(BusInfo {
            mediaType: media,
            direction,
            channelCount: channels as i32,
            name: to_utf16(name),
            busType: BusTypes_::kMain as _,
            flags: BusFlags_::kDefaultActive as _,
        })
    }
}

/// A mask of so many `channels` that every host takes in order: the lowest bits, but for "mono".
fn mask_in_order(channels: usize) -> SpeakerArrangement {
    if channels == 1 {
        return SpeakerArr::kMono;
    }
    let speakers = (0..SpeakerArrangement::BITS).map(|bit| 1 << bit);
    speakers.filter(|&speaker| speaker != SpeakerArr::kMono).take(channels).sum()
}
