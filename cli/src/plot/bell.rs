//! The spectrogram of one of Bell's notes.

use anyhow::Result;
use tierce_bell::Bell;
use tierce_dsp::Block;
use tierce_plugin::AudioConfig;

use super::{Page, spectrogram};
use crate::notes::strike_a4;
use crate::setup::{Setup, check};

const LENGTH_S: usize = 6;

pub fn plot(page: Page, setup: &Setup) -> Result<()> {
    let (mut shell, rate_hz) = (setup.plugin::<Bell>()?, setup.sample_rate_hz());
    shell.start(AudioConfig { sample_rate_hz: rate_hz.into(), inputs: 0, outputs: 2 });
    check(shell.store())?;
    let frames = LENGTH_S * rate_hz as usize;
    let mut sides = [vec![0.0; frames], vec![0.0; frames]];
    shell.run(Block::new(&mut sides.each_mut().map(Vec::as_mut_slice)), [strike_a4()].into_iter());
    spectrogram::draw(page, "Tierce Bell: A4", rate_hz.into(), frames, |analyser| {
        analyser.push(&sides);
        Ok(())
    })
}
