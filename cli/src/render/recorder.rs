//! From players to a file, with the latency removed and the tail included.

use std::f32::consts::FRAC_PI_2;
use std::sync::mpsc::{Receiver, sync_channel};

use anyhow::{Context, Result};
use tierce_plugin::Processor;

use super::Arguments;
use super::player::{Piece, Player};
use crate::stream::{BLOCK_FRAMES, Progress};

const FADE_S: f64 = 0.5;

pub struct Recorder<'a> {
    pub arguments: &'a Arguments,
    pub sample_rate_hz: f64,
    /// How many of the outputs go into the file.
    pub channels: usize,
    pub latency_frames: usize,
    pub progress: Progress,
}

impl Recorder<'_> {
    /// Writes the sum of `players`, which all play at once.
    pub fn record<P: Processor>(self, players: Vec<Player<P>>) -> Result<()> {
        std::thread::scope(|scope| {
            let start = |player: Player<P>| {
                let ((sender, receiver), progress) = (sync_channel(2), self.progress.clone());
                scope.spawn(move || {
                    player.pieces(progress).try_for_each(|piece| sender.send(piece))
                });
                receiver
            };
            let receivers: Vec<_> = players.into_iter().map(start).collect();
            self.write(&receivers)
        })
    }

    fn frames(&self, time_s: f64) -> usize {
        (time_s * self.sample_rate_hz).round() as usize
    }

    fn write(mut self, players: &[Receiver<Result<Piece>>]) -> Result<()> {
        let Arguments { target, seconds, tail, .. } = self.arguments;
        let mut writer = target.create(self.sample_rate_hz as u32, self.channels)?;
        let (mut start, mut end) = (0, seconds.map(|time_s| self.frames(time_s)));
        let mut fade_frames = 0;
        while end.is_none_or(|end| start < end + self.latency_frames) {
            self.progress.reach(start, end)?;
            let Piece { mut channels, ending } = sum(players)?;
            if let (None, Some([input_end, ringing])) = (end, ending) {
                let longest = self.frames(*tail);
                fade_frames = if ringing > longest { longest.min(self.frames(FADE_S)) } else { 0 };
                end = Some(input_end + ringing.min(longest));
            }
            let left =
                end.map_or(usize::MAX, |end| (end + self.latency_frames).saturating_sub(start));
            let kept =
                self.latency_frames.saturating_sub(start).min(BLOCK_FRAMES)..left.min(BLOCK_FRAMES);
            for channel in &mut channels[..self.channels] {
                for (frame, sample) in channel[..kept.end]
                    .iter_mut()
                    .enumerate()
                    .skip(left.saturating_sub(fade_frames))
                {
                    let part = (left - frame - 1) as f32 / fade_frames as f32;
                    *sample *= (FRAC_PI_2 * part).sin().powi(2);
                }
            }
            writer.write(&channels[..self.channels], kept)?;
            start += BLOCK_FRAMES;
        }
        self.progress.warn(writer.finish()?);
        Ok(())
    }
}

/// The next piece of all the players together.
fn sum(players: &[Receiver<Result<Piece>>]) -> Result<Piece> {
    let next = |player: &Receiver<Result<Piece>>| player.recv().context("the plugin has failed")?;
    let mut sum = next(&players[0])?;
    for player in &players[1..] {
        let Piece { channels, ending } = next(player)?;
        for (sums, samples) in sum.channels.iter_mut().zip(channels) {
            sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
        }
        sum.ending = sum.ending.zip(ending).map(|(a, b)| [a[0].max(b[0]), a[1].max(b[1])]);
    }
    Ok(sum)
}
