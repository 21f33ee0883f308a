//! The spectrogram of one of Bell's notes.

use std::path::Path;

use anyhow::Result;
use tierce_bell::Bell;
use tierce_dsp::Block;
use tierce_plugin::AudioConfig;

use super::heat_map::PAGE_SIZE;
use super::page::save_png;
use super::spectrogram;
use crate::notes::strike_a4;
use crate::plugin_options::PluginOptions;
use crate::store::ensure_playable;

/// How much of the note is shown.
const LENGTH_S: usize = 6;

pub fn save(output: &Path, options: &PluginOptions) -> Result<()> {
    let mut wrapper = options.instantiate::<Bell>()?;
    let sample_rate_hz = f64::from(options.sample_rate_hz());
    wrapper.start(AudioConfig { sample_rate_hz, inputs: 0, outputs: 2 });
    ensure_playable(wrapper.store())?;

    let frames = LENGTH_S * sample_rate_hz as usize;
    let mut channels = [vec![0.0; frames], vec![0.0; frames]];
    let mut slices = channels.each_mut().map(Vec::as_mut_slice);
    wrapper.run(Block::new(&mut slices), std::iter::once(strike_a4()));

    save_png(output, PAGE_SIZE, |page| {
        spectrogram::draw(page, "Tierce Bell: A4", sample_rate_hz, frames, |analyser| {
            analyser.push(&channels);
            Ok(())
        })
    })
}
