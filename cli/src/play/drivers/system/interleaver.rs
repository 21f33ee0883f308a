//! A performance for a device that takes interleaved frames, with inputs that come from other threads.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use nice_plug::midi::NoteEvent;
use rtrb::{Consumer, Producer, RingBuffer};
use tierce_plugin::read_midi;

use crate::play::drivers::Wiring;
use crate::play::performance::{Performance, Ports};

/// So much input is kept in hand, since the two devices call at their own times.
const CUSHION_S: f64 = 0.02;

/// Their clocks drift too. Input that has piled up to so many cushions is cut back to one.
const MAX_CUSHIONS: usize = 5;

/// Longer than any device's buffer.
const INPUT_RING_S: usize = 2;

const MAX_QUEUED_EVENTS: usize = 1024;

/// An input thread's end.
pub struct Capture(Producer<f32>);

impl Capture {
    /// Takes whole, interleaved frames. They are dropped if nobody is playing them.
    pub fn push(&mut self, samples: &[f32]) {
        _ = self.0.push_entire_slice(samples);
    }
}

/// A keyboard thread's end.
#[derive(Clone)]
pub struct MidiSender(SyncSender<NoteEvent<()>>);

impl MidiSender {
    pub fn send(&self, message: &[u8]) {
        read_midi(0, message, |event| _ = self.0.try_send(event));
    }
}

pub struct Interleaver {
    performance: Performance,
    output_channels: usize,
    doubles_mono: bool,
    /// 0 if there is no input.
    input_channels: usize,
    input: Consumer<f32>,
    cushion_frames: usize,
    /// Whether the cushion has built up.
    is_primed: bool,
    events: Receiver<NoteEvent<()>>,
}

impl Interleaver {
    /// For an output that is opened with so many channels. The input is opened with all that it has.
    pub fn new(
        wiring: &Wiring,
        output_channels: usize,
        performance: Performance,
    ) -> (Self, Capture, MidiSender) {
        let rate_hz = wiring.output.sample_rate_hz;
        let input_channels = wiring.input.as_ref().map_or(0, |input| input.channels);
        let (producer, input) = RingBuffer::new(INPUT_RING_S * rate_hz as usize * input_channels);
        let (sender, events) = sync_channel(MAX_QUEUED_EVENTS);
        let interleaver = Self {
            performance,
            output_channels,
            doubles_mono: wiring.doubles_mono(),
            input_channels,
            input,
            cushion_frames: (CUSHION_S * f64::from(rate_hz)) as usize,
            is_primed: false,
            events,
        };
        (interleaver, Capture(producer), MidiSender(sender))
    }

    /// Overwrites `output`, which holds whole frames.
    pub fn fill(&mut self, output: &mut [f32]) {
        output.fill(0.0);
        let frames = output.len() / self.output_channels;
        for event in self.events.try_iter() {
            self.performance.take_event(event);
        }
        self.keep_cushion(frames);
        let input_samples = if self.is_primed { frames * self.input_channels } else { 0 };
        let input = self.input.read_chunk(input_samples).expect("it is primed only with enough");
        let mut buffers = Buffers {
            input: input.as_slices(),
            input_channels: self.input_channels,
            output,
            output_channels: self.output_channels,
            doubles_mono: self.doubles_mono,
        };
        self.performance.play(frames, &mut buffers);
        input.commit_all();
    }

    /// Decides whether there is input for so many `frames`, and drops any that has piled up.
    fn keep_cushion(&mut self, frames: usize) {
        let Some(queued_frames) = self.input.slots().checked_div(self.input_channels) else {
            return;
        };
        let wanted_frames = frames + self.cushion_frames;
        let is_in_step =
            (frames..frames + MAX_CUSHIONS * self.cushion_frames).contains(&queued_frames);
        if self.is_primed && is_in_step {
            return;
        }
        if self.is_primed {
            self.performance.status.count_dropout();
        }
        self.is_primed = queued_frames >= wanted_frames;
        let excess_samples = queued_frames.saturating_sub(wanted_frames) * self.input_channels;
        if let Ok(excess) = self.input.read_chunk(excess_samples) {
            excess.commit_all();
        }
    }
}

struct Buffers<'a> {
    /// The two parts of a ring. Both are empty if there is no input yet.
    input: (&'a [f32], &'a [f32]),
    input_channels: usize,
    output: &'a mut [f32],
    output_channels: usize,
    doubles_mono: bool,
}

impl Ports for Buffers<'_> {
    fn read(&mut self, input: usize, first_frame: usize, samples: &mut [f32]) {
        let first = first_frame * self.input_channels + input % self.input_channels;
        let interleaved = self.input.0.iter().chain(self.input.1);
        for (sample, captured) in
            samples.iter_mut().zip(interleaved.skip(first).step_by(self.input_channels))
        {
            *sample = *captured;
        }
    }

    fn write(&mut self, output: usize, first_frame: usize, samples: &[f32]) {
        let channels = output..=output + usize::from(self.doubles_mono);
        let frames = self.output.chunks_exact_mut(self.output_channels).skip(first_frame);
        for (frame, &sample) in frames.zip(samples) {
            frame[channels.clone()].fill(sample);
        }
    }
}
