//! Decoding files ahead of the audio thread, into a few blocks that go round.

use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::{Result, anyhow};
use rtrb::{Consumer, Producer, RingBuffer};

use crate::progress::Progress;
use crate::render::{BLOCK_FRAMES, Ensemble, Input};

/// So much is decoded ahead, which outlasts a disk that is busy with something else.
const AHEAD_S: usize = 2;

const IDLE_INTERVAL: Duration = Duration::from_millis(10);

pub struct InputBlock {
    pub channels: Vec<Vec<f32>>,
    /// Fewer than [`BLOCK_FRAMES`] in the last.
    pub frames: usize,
}

/// The audio thread's end of one player's input. It neither waits nor allocates.
pub struct Feed {
    filled: Consumer<InputBlock>,
    spent: Producer<InputBlock>,
}

impl Feed {
    /// The present block, unless the decoder is late.
    pub fn block(&self) -> Option<&InputBlock> {
        self.filled.peek().ok()
    }

    pub fn go_to_next_block(&mut self) {
        if let Ok(block) = self.filled.pop() {
            // Each ring has room for all the blocks.
            _ = self.spent.push(block);
        }
    }
}

/// The other end.
struct Supply {
    input: Box<dyn Input>,
    spent: Consumer<InputBlock>,
    filled: Producer<InputBlock>,
    has_ended: bool,
}

impl Supply {
    /// Fills one spent block, and returns whether there was one to fill.
    fn refill(&mut self, progress: &Progress) -> Result<bool> {
        if self.has_ended {
            return Ok(false);
        }
        let Ok(mut block) = self.spent.pop() else { return Ok(false) };
        block.channels.iter_mut().for_each(|channel| channel.fill(0.0));
        block.frames = self.input.read(&mut block.channels, progress)?;
        self.has_ended = block.frames < BLOCK_FRAMES;
        _ = self.filled.push(block);
        Ok(true)
    }
}

/// The thread that decodes. It ends with the last input, or once the feeds are dropped.
pub struct Decoder(Option<JoinHandle<Result<()>>>);

impl Decoder {
    /// Takes over the players' inputs, and returns with a full feed for each player that had one.
    pub fn start(ensemble: &mut Ensemble) -> Result<(Self, Vec<Option<Feed>>)> {
        let blocks = (AHEAD_S * ensemble.sample_rate_hz as usize).div_ceil(BLOCK_FRAMES);
        let progress = ensemble.progress.clone();
        let mut supplies = Vec::new();
        let mut feeds = Vec::new();
        for player in &mut ensemble.players {
            let Some(input) = player.input.take() else {
                feeds.push(None);
                continue;
            };
            let (mut feed, mut supply) = connect(input, blocks);
            for _ in 0..blocks {
                let channels = vec![vec![0.0; BLOCK_FRAMES]; player.config.inputs];
                _ = feed.spent.push(InputBlock { channels, frames: 0 });
                supply.refill(&progress)?;
            }
            feeds.push(Some(feed));
            supplies.push(supply);
        }
        let thread = std::thread::Builder::new().spawn(move || keep_filled(supplies, &progress))?;
        Ok((Self(Some(thread)), feeds))
    }

    /// Fails if a file could not be read.
    pub fn check(&mut self) -> Result<()> {
        match self.0.take_if(|thread| thread.is_finished()) {
            Some(thread) => thread.join().map_err(|_| anyhow!("the decoder has failed"))?,
            None => Ok(()),
        }
    }
}

fn connect(input: Box<dyn Input>, blocks: usize) -> (Feed, Supply) {
    let (filled_producer, filled_consumer) = RingBuffer::new(blocks);
    let (spent_producer, spent_consumer) = RingBuffer::new(blocks);
    let feed = Feed { filled: filled_consumer, spent: spent_producer };
    (feed, Supply { input, spent: spent_consumer, filled: filled_producer, has_ended: false })
}

fn keep_filled(mut supplies: Vec<Supply>, progress: &Progress) -> Result<()> {
    while supplies.iter().any(|supply| !supply.has_ended && !supply.filled.is_abandoned()) {
        let mut has_worked = false;
        for supply in &mut supplies {
            has_worked |= supply.refill(progress)?;
        }
        if !has_worked {
            std::thread::sleep(IDLE_INTERVAL);
        }
    }
    Ok(())
}
