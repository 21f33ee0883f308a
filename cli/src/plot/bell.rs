//! The spectrogram of one of Bell's notes, or of a click through Resonator.

use std::path::Path;

use anyhow::Result;
use tierce_dsp::Block;
use tierce_plugin::{AudioConfig, Processor};

use super::heat_map::PAGE_SIZE;
use super::page::save_png;
use super::spectrogram;
use crate::notes::strike_a4;
use crate::plugin_options::PluginOptions;
use crate::store::ensure_playable;

/// How much of the ring is shown.
const LENGTH_S: usize = 6;

pub fn save<P: Processor>(output: &Path, options: &PluginOptions) -> Result<()> {
    let mut wrapper = options.instantiate::<P>()?;
    let sample_rate_hz = f64::from(options.sample_rate_hz());
    let config = AudioConfig::of(&P::LAYOUTS[0], sample_rate_hz);
    wrapper.start(config);
    ensure_playable(wrapper.store())?;

    let is_struck = config.inputs == 0;
    let frames = LENGTH_S * sample_rate_hz as usize;
    let mut input = vec![0.0; frames];
    input[0] = f32::from(!is_struck);
    let mut channels = [input.clone(), input];
    let mut slices = channels.each_mut().map(Vec::as_mut_slice);
    wrapper.run(Block::new(&mut slices), is_struck.then(strike_a4).into_iter());

    let title = format!("{}: {}", P::NAME, if is_struck { "A4" } else { "a click" });
    save_png(output, PAGE_SIZE, |page| {
        spectrogram::draw(page, &title, sample_rate_hz, frames, |analyser| {
            analyser.push(&channels);
            Ok(())
        })
    })
}
