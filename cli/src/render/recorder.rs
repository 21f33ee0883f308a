//! From players to a file, with the latency removed and the tail included.

use std::sync::mpsc::{Receiver, sync_channel};

use anyhow::{Context, Result};
use tierce_dsp::Block;

use super::arguments::Arguments;
use super::ending::{Ending, SoundEnd};
use super::ensemble::Ensemble;
use super::player::{BLOCK_FRAMES, Player};
use crate::progress::Progress;

/// How many blocks a player may run ahead of the file. It bounds the memory.
const QUEUED_BLOCKS: usize = 2;

/// The blocks from one player's thread.
type BlockQueue = Receiver<Result<OutputBlock>>;

/// [`BLOCK_FRAMES`] of a player's output.
struct OutputBlock {
    channels: Vec<Vec<f32>>,
    /// Known once the input and the notes are over.
    ending: Option<Ending>,
}

/// Writes the sum of the players, which each play on a thread of their own.
pub fn record(arguments: &Arguments, mut ensemble: Ensemble) -> Result<()> {
    std::thread::scope(|scope| {
        let mut queues = Vec::new();
        for player in std::mem::take(&mut ensemble.players) {
            let (sender, receiver) = sync_channel(QUEUED_BLOCKS);
            let progress = ensemble.progress.clone();
            scope.spawn(move || {
                for block in blocks_of(player, progress) {
                    // The queue is dropped when the file is complete, or has failed.
                    if sender.send(block).is_err() {
                        break;
                    }
                }
            });
            queues.push(receiver);
        }
        write_file(arguments, &mut ensemble, &queues)
    })
}

/// A `player`'s output, which never ends.
fn blocks_of(mut player: Player, progress: Progress) -> impl Iterator<Item = Result<OutputBlock>> {
    let mut input_end = player.score.end_frame();
    (0..).step_by(BLOCK_FRAMES).map(move |block_start| {
        let mut channels = vec![vec![0.0; BLOCK_FRAMES]; player.config.outputs];
        if let Some(input) = &mut player.input {
            let frames = input.read(&mut channels, &progress)?;
            input_end = block_start + frames;
            if frames < BLOCK_FRAMES {
                player.input = None;
            }
        }
        let mut slices: Vec<&mut [f32]> = channels.iter_mut().map(Vec::as_mut_slice).collect();
        player.process(Block::new(&mut slices), block_start, &mut Vec::new());

        let is_over = player.input.is_none() && block_start + BLOCK_FRAMES >= input_end;
        let ending = is_over
            .then(|| Ending { input_end, tail_frames: player.plugin.tail_frames().unwrap_or(0) });
        Ok(OutputBlock { channels, ending })
    })
}

fn write_file(
    Arguments { piece, file }: &Arguments,
    ensemble: &mut Ensemble,
    queues: &[BlockQueue],
) -> Result<()> {
    let Ensemble { sample_rate_hz, latency_frames, ref progress, .. } = *ensemble;
    let mut writer = file.create_writer(sample_rate_hz, ensemble.channels, ensemble.kind)?;
    // Without `--seconds`, the end is unknown until the input is over.
    let mut end = piece.seconds.map(|length_s| {
        let frame = (length_s * f64::from(sample_rate_hz)).round() as usize;
        SoundEnd { frame, fade_frames: 0 }
    });
    let frames_left = |end: Option<SoundEnd>, block_start: usize| {
        end.map_or(usize::MAX, |end| (end.frame + latency_frames).saturating_sub(block_start))
    };
    let mut block_start = 0;
    while frames_left(end, block_start) > 0 {
        progress.update(block_start, end.map(|end| end.frame))?;
        let mut block = receive_sum(queues)?;
        end = end.or(block.ending.map(|ending| ending.within(piece.tail, sample_rate_hz)));

        let channels = &mut block.channels[..ensemble.channels];
        if let Some(ceiling) = &mut ensemble.ceiling {
            ceiling.process(Block::new(&mut Vec::from_iter(
                channels.iter_mut().map(Vec::as_mut_slice),
            )));
        }
        if let Some(end) = end {
            for channel in channels.iter_mut() {
                end.later_by(latency_frames).fade(block_start, channel);
            }
        }
        let first = latency_frames.saturating_sub(block_start).min(BLOCK_FRAMES);
        writer.write(channels, first..frames_left(end, block_start).min(BLOCK_FRAMES))?;
        block_start += BLOCK_FRAMES;
    }
    progress.warn(writer.finish()?);
    Ok(())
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
        sum.ending = sum.ending.zip(block.ending).map(|(a, b)| a.with(b));
    }
    Ok(sum)
}

fn receive(queue: &BlockQueue) -> Result<OutputBlock> {
    queue.recv().context("the plugin has failed")?
}
