//! What a driver runs on its audio thread. Nothing here waits or allocates, once it is made.

use std::sync::Arc;
use std::time::Instant;

use arrayvec::ArrayVec;
use nice_plug::midi::NoteEvent;
use tierce_dsp::Block;
use tierce_dsp::wfs::{Ceiling, MAX_SPEAKERS};

use super::feed::Feed;
use super::status::Status;
use crate::render::{BLOCK_FRAMES, Ending, Ensemble, Keyboard, Piece, Player, SoundEnd};

/// The most frames that are played at once. Any number gives the same sound.
const CHUNK_FRAMES: usize = 256;

/// The fade after Ctrl+C, and the short one that follows `--seconds`.
const STOP_FADE_S: f64 = 0.3;
const END_FADE_S: f64 = 0.02;

/// More in one chunk than any keyboard sends. The rest are dropped.
const MAX_LIVE_EVENTS: usize = 1024;

/// A driver's buffers. `first_frame` counts from the start of one call of [`Performance::play`].
pub trait Ports {
    fn read(&mut self, input: usize, first_frame: usize, samples: &mut [f32]);
    fn write(&mut self, output: usize, first_frame: usize, samples: &[f32]);
}

/// One player and its input.
struct Part {
    player: Player,
    feed: Option<Feed>,
    /// The frame after its input and its notes, once that is known.
    input_end: Option<usize>,
    channels: Vec<[f32; CHUNK_FRAMES]>,
}

impl Part {
    fn is_ready(&self) -> bool {
        self.input_end.is_some() || self.feed.as_ref().is_none_or(|feed| feed.block().is_some())
    }

    /// Puts `frames` of its feed, from the piece's `frame` on, into its channels.
    fn take_input(&mut self, frame: usize, frames: usize) {
        self.channels.iter_mut().for_each(|channel| channel[..frames].fill(0.0));
        let Some(feed) = &mut self.feed else { return };
        let Some(block) = feed.block() else { return };
        let start = frame % BLOCK_FRAMES;
        for (channel, samples) in self.channels.iter_mut().zip(&block.channels) {
            channel[..frames].copy_from_slice(&samples[start..start + frames]);
        }
        if block.frames < BLOCK_FRAMES {
            self.input_end = Some(frame - start + block.frames);
        }
        if start + frames == BLOCK_FRAMES {
            feed.go_to_next_block();
        }
    }

    fn play(&mut self, frame: usize, frames: usize, live_events: &mut Vec<NoteEvent<()>>) {
        let mut slices = starts_of(&mut self.channels, frames);
        self.player.process(Block::new(&mut slices), frame, live_events);
    }

    /// How it ends, if its input was over by `frame`.
    fn ending(&self, frame: usize) -> Option<Ending> {
        let input_end = self.input_end.filter(|&end| end <= frame)?;
        Some(Ending { input_end, tail_frames: self.player.plugin.tail_frames().unwrap_or(0) })
    }
}

pub struct Performance {
    parts: Vec<Part>,
    channels: usize,
    ceiling: Option<Ceiling>,
    live_inputs: usize,
    live_events: Vec<NoteEvent<()>>,
    sample_rate_hz: u32,
    latency_frames: usize,
    max_tail_s: f64,
    /// How many frames of the piece have been played.
    frame: usize,
    /// The piece's own end, and that after an interrupt.
    end: Option<SoundEnd>,
    stop: Option<SoundEnd>,
    pub status: Arc<Status>,
}

impl Performance {
    /// Takes over the players of an `ensemble`, each with one of the `feeds`.
    pub fn new(
        ensemble: &mut Ensemble,
        feeds: Vec<Option<Feed>>,
        piece: &Piece,
        status: Arc<Status>,
    ) -> Self {
        let Ensemble { sample_rate_hz, latency_frames, live_inputs, keyboard, .. } = *ensemble;
        let is_live = live_inputs > 0 || keyboard == Keyboard::Needed;
        let part = |(player, feed): (Player, Option<Feed>)| {
            let ends_with_notes = !is_live && feed.is_none() && player.loop_frames.is_none();
            let input_end =
                Some(player.score.end_frame()).filter(|&end| ends_with_notes && end > 0);
            let channels = vec![[0.0; CHUNK_FRAMES]; player.config.outputs];
            Part { player, feed, input_end, channels }
        };
        let end = piece.seconds.map(|length_s| {
            let frame = (length_s * f64::from(sample_rate_hz)).round() as usize + latency_frames;
            fade_from(frame, END_FADE_S, sample_rate_hz)
        });
        Self {
            parts: ensemble.players.drain(..).zip(feeds).map(part).collect(),
            channels: ensemble.channels,
            ceiling: ensemble.ceiling.take(),
            live_inputs,
            live_events: Vec::with_capacity(MAX_LIVE_EVENTS),
            sample_rate_hz,
            latency_frames,
            max_tail_s: piece.tail,
            frame: 0,
            end,
            stop: None,
            status,
        }
    }

    /// Has the next frame play an `event`.
    pub fn take_event(&mut self, event: NoteEvent<()>) {
        if self.live_events.len() < MAX_LIVE_EVENTS {
            self.live_events.push(event);
        }
    }

    /// Plays so many `frames` into silent outputs. If a file is late, the piece waits for it.
    pub fn play(&mut self, frames: usize, ports: &mut impl Ports) {
        let started_at = Instant::now();
        if self.status.is_asked_to_stop() && self.stop.is_none() {
            self.stop = Some(fade_from(self.frame, STOP_FADE_S, self.sample_rate_hz));
        }
        let mut done = 0;
        while done < frames && !self.status.is_over() {
            if !self.parts.iter().all(Part::is_ready) {
                self.status.count_dropout();
                break;
            }
            let chunk_frames = (frames - done).min(CHUNK_FRAMES - self.frame % CHUNK_FRAMES);
            self.play_chunk(done, chunk_frames, ports);
            done += chunk_frames;
        }
        self.status.note_block(done, started_at.elapsed());
    }

    fn play_chunk(&mut self, first_frame: usize, frames: usize, ports: &mut impl Ports) {
        for part in &mut self.parts {
            part.take_input(self.frame, frames);
            for (input, channel) in part.channels[..self.live_inputs].iter_mut().enumerate() {
                ports.read(input, first_frame, &mut channel[..frames]);
            }
            part.play(self.frame, frames, &mut self.live_events);
        }
        self.end = self.end.or_else(|| self.own_end(self.frame + frames));

        let (first, others) = self.parts.split_first_mut().expect("a piece has a player");
        let mut outputs = starts_of(&mut first.channels[..self.channels], frames);
        for other in others {
            for (sums, samples) in outputs.iter_mut().zip(&other.channels) {
                sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
            }
        }
        if let Some(ceiling) = &mut self.ceiling {
            ceiling.process(Block::new(&mut outputs));
        }
        for (output, sums) in outputs.into_iter().enumerate() {
            for end in self.end.into_iter().chain(self.stop) {
                end.fade(self.frame, sums);
            }
            self.status.meter(output, sums);
            ports.write(output, first_frame, sums);
        }
        self.frame += frames;
        if self.end.into_iter().chain(self.stop).any(|end| self.frame >= end.frame) {
            self.status.mark_over();
        }
    }

    /// The end of the tail, if every input was over by `frame`.
    fn own_end(&self, frame: usize) -> Option<SoundEnd> {
        let mut ending = Ending::default();
        for part in &self.parts {
            ending = ending.with(part.ending(frame)?);
        }
        Some(ending.within(self.max_tail_s, self.sample_rate_hz).later_by(self.latency_frames))
    }
}

const _: () = assert!(BLOCK_FRAMES.is_multiple_of(CHUNK_FRAMES));

/// The first `frames` of each channel.
fn starts_of(
    channels: &mut [[f32; CHUNK_FRAMES]],
    frames: usize,
) -> ArrayVec<&mut [f32], MAX_SPEAKERS> {
    channels.iter_mut().map(|channel| &mut channel[..frames]).collect()
}

fn fade_from(frame: usize, fade_s: f64, sample_rate_hz: u32) -> SoundEnd {
    let fade_frames = (fade_s * f64::from(sample_rate_hz)) as usize;
    SoundEnd { frame: frame + fade_frames, fade_frames }
}
