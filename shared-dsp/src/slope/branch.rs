//! One side of the crossfade between shapes, sources and noise bands.

use super::filter::Filter;
use super::noise::Noise;
use super::settings::{Settings, Source};
use crate::Block;

/// A filter, and the noise that it may filter in place of the input.
pub struct Branch {
    filter: Filter,
    noise: Noise,
    source: Source,
}

impl Branch {
    /// A branch that must be restarted before it is used.
    pub fn new(sample_rate_hz: f64, channels: usize) -> Self {
        Self {
            filter: Filter::new(sample_rate_hz, channels),
            noise: Noise::new(sample_rate_hz, channels),
            source: Source::Input,
        }
    }

    /// Clears every state, and takes all of `settings` without smoothing.
    pub fn restart(&mut self, settings: &Settings) {
        self.source = settings.source;
        self.noise.restart(settings);
        self.filter.restart(settings, &self.noise);
    }

    /// Moves smoothly to `settings`, which have the topology of the last restart.
    pub fn set(&mut self, settings: &Settings) {
        self.filter.set(settings);
        self.noise.set(settings);
    }

    pub fn tail_s(&self) -> f64 {
        self.filter.tail_s()
    }

    /// Whether it has neither noise to make nor settings to smooth.
    pub fn may_idle(&self) -> bool {
        self.source == Source::Input && !self.filter.is_smoothing()
    }

    pub fn clear_filter(&mut self) {
        self.filter.clear();
    }

    pub fn process(&mut self, mut block: Block) {
        match self.source {
            Source::Input => self.filter.process(block, &self.noise),
            Source::Noise => {
                self.noise.generate(block.reborrow());
                self.filter.process(block.reborrow(), &self.noise);
                self.noise.finish(block);
            }
        }
    }
}
