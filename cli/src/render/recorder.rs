//! From players to a file, with the latency removed and the tail included.

use std::f32::consts::FRAC_PI_2;
use std::sync::mpsc::{Receiver, sync_channel};

use anyhow::{Context, Result};
use tierce_plugin::Processor;

use super::arguments::Arguments;
use super::player::{BLOCK_FRAMES, Ending, OutputBlock, Player};
use crate::progress::Progress;

/// The fade of a tail that `--tail` cuts short. An empirical choice: long enough not to sound cut.
const TAIL_FADE_S: f64 = 0.5;

/// How many blocks a player may run ahead of the file. It bounds the memory.
const QUEUED_BLOCKS: usize = 2;

/// The blocks from one player's thread.
type BlockQueue = Receiver<Result<OutputBlock>>;

pub struct Recorder<'a> {
    pub arguments: &'a Arguments,
    pub sample_rate_hz: f64,
    /// How many of the players' outputs go into the file.
    pub file_channels: usize,
    pub latency_frames: usize,
    pub progress: Progress,
}

/// How the file ends.
#[derive(Clone, Copy)]
struct FileEnd {
    length_frames: usize,
    /// The length of its fade out, or 0 for none.
    fade_frames: usize,
}

impl Recorder<'_> {
    /// Writes the sum of `players`, which each play on a thread of their own.
    pub fn record<P: Processor>(self, players: Vec<Player<P>>) -> Result<()> {
        std::thread::scope(|scope| {
            let mut queues = Vec::new();
            for player in players {
                let (sender, receiver) = sync_channel(QUEUED_BLOCKS);
                let progress = self.progress.clone();
                scope.spawn(move || {
                    for block in player.into_blocks(progress) {
                        // The queue is dropped when the file is complete, or has failed.
                        if sender.send(block).is_err() {
                            break;
                        }
                    }
                });
                queues.push(receiver);
            }
            self.write_file(&queues)
        })
    }

    fn write_file(self, queues: &[BlockQueue]) -> Result<()> {
        let rate_hz = self.sample_rate_hz as u32;
        let mut writer = self.arguments.wav.create_writer(rate_hz, self.file_channels)?;
        // Without `--seconds`, the end is unknown until the input is over.
        let mut file_end = self
            .arguments
            .seconds
            .map(|length_s| FileEnd { length_frames: self.to_frames(length_s), fade_frames: 0 });
        let mut block_start = 0;
        while self.frames_left(file_end, block_start) > 0 {
            self.progress.update(block_start, file_end.map(|end| end.length_frames))?;
            let mut block = receive_sum(queues)?;
            if file_end.is_none() {
                file_end = block.ending.map(|ending| self.end_after_tail(ending));
            }

            let frames_left = self.frames_left(file_end, block_start);
            let channels = &mut block.channels[..self.file_channels];
            if let Some(end) = file_end {
                fade_out(channels, frames_left, end.fade_frames);
            }
            let latency_left = self.latency_frames.saturating_sub(block_start);
            writer
                .write(channels, latency_left.min(BLOCK_FRAMES)..frames_left.min(BLOCK_FRAMES))?;
            block_start += BLOCK_FRAMES;
        }
        self.progress.warn(writer.finish()?);
        Ok(())
    }

    /// How many frames the players have yet to play from `block_start`, their latency included.
    fn frames_left(&self, file_end: Option<FileEnd>, block_start: usize) -> usize {
        match file_end {
            Some(end) => (end.length_frames + self.latency_frames).saturating_sub(block_start),
            None => usize::MAX,
        }
    }

    /// The end of the plugin's tail; or, if that is longer than `--tail`, an earlier one with a fade.
    fn end_after_tail(&self, Ending { input_end, tail_frames }: Ending) -> FileEnd {
        let max_tail_frames = self.to_frames(self.arguments.tail);
        if tail_frames <= max_tail_frames {
            return FileEnd { length_frames: input_end + tail_frames, fade_frames: 0 };
        }
        FileEnd {
            length_frames: input_end + max_tail_frames,
            fade_frames: max_tail_frames.min(self.to_frames(TAIL_FADE_S)),
        }
    }

    fn to_frames(&self, time_s: f64) -> usize {
        (time_s * self.sample_rate_hz).round() as usize
    }
}

/// Fades what lies within the file's last `fade_frames`, of a block that starts `frames_left`
/// before the file's end.
///
/// gain = sin²(π/2 · n / `fade_frames`), where n counts the frames that follow in the file.
fn fade_out(channels: &mut [Vec<f32>], frames_left: usize, fade_frames: usize) {
    let fading = frames_left.saturating_sub(fade_frames)..frames_left.min(BLOCK_FRAMES);
    for frame in fading {
        let fraction_left = (frames_left - frame - 1) as f32 / fade_frames as f32;
        let gain = (FRAC_PI_2 * fraction_left).sin().powi(2);
        for channel in channels.iter_mut() {
            channel[frame] *= gain;
        }
    }
}

/// The next block of all the players together. It has an ending once each of them has.
fn receive_sum(queues: &[BlockQueue]) -> Result<OutputBlock> {
    let mut sum = receive(&queues[0])?;
    for queue in &queues[1..] {
        let block = receive(queue)?;
        for (sum_channel, channel) in sum.channels.iter_mut().zip(block.channels) {
            for (sum_sample, sample) in sum_channel.iter_mut().zip(channel) {
                *sum_sample += sample;
            }
        }
        sum.ending = sum.ending.zip(block.ending).map(|(a, b)| Ending {
            input_end: a.input_end.max(b.input_end),
            tail_frames: a.tail_frames.max(b.tail_frames),
        });
    }
    Ok(sum)
}

fn receive(queue: &BlockQueue) -> Result<OutputBlock> {
    queue.recv().context("the plugin has failed")?
}
