//! One side of the crossfade between shapes, sources and noise bands.

use super::filter::{Filter, Sides};
use super::kernel::ChannelState;
use super::modulation::Targets;
use super::noise::Noise;
use super::settings::Source;
use crate::Block;

/// A filter, and the noise that it may filter in place of the input.
pub struct Branch {
    filter: Filter,
    /// It takes over the odd channels once they have targets of their own, until the next restart.
    odd_filter: Filter,
    channels: Vec<ChannelState>,
    noise: Noise,
    source: Source,
}

impl Branch {
    /// A branch that must be restarted before it is used.
    pub fn new(sample_rate_hz: f64, channels: usize) -> Self {
        Self {
            filter: Filter::new(sample_rate_hz),
            odd_filter: Filter::new(sample_rate_hz),
            channels: vec![ChannelState::AT_REST; channels],
            noise: Noise::new(sample_rate_hz, channels),
            source: Source::Input,
        }
    }

    /// Clears every state, and takes all of `targets` without smoothing.
    pub fn restart(&mut self, targets: &Targets) {
        self.source = targets.even.source;
        self.noise.restart(&targets.even);
        self.filter.restart(&targets.even, &self.noise);
        if let Some(odd) = &targets.odd {
            self.odd_filter.restart(odd, &self.noise);
            self.split();
        }
        self.clear_filter();
    }

    /// Moves smoothly to `targets`, which have the topology of the last restart.
    pub fn set(&mut self, targets: &Targets) {
        if targets.odd.is_some() && !self.is_split() {
            self.odd_filter.clone_from(&self.filter);
            self.split();
        }
        self.filter.set(&targets.even);
        if self.is_split() {
            self.odd_filter.set(targets.odd.as_ref().unwrap_or(&targets.even));
        }
        self.noise.set(&targets.even);
    }

    fn split(&mut self) {
        self.filter.sides = Sides::Even;
        self.odd_filter.sides = Sides::Odd;
    }

    fn is_split(&self) -> bool {
        self.filter.sides != Sides::All
    }

    pub fn tail_s(&self) -> f64 {
        self.filter.tail_s()
    }

    pub fn makes_noise(&self) -> bool {
        self.source == Source::Noise
    }

    pub fn is_smoothing(&self) -> bool {
        self.filter.is_smoothing() || (self.is_split() && self.odd_filter.is_smoothing())
    }

    pub fn clear_filter(&mut self) {
        self.channels.fill(ChannelState::AT_REST);
    }

    pub fn process(&mut self, mut block: Block) {
        if self.makes_noise() {
            self.noise.generate(block.reborrow());
        }
        self.filter.process(block.reborrow(), &mut self.channels, &self.noise);
        if self.is_split() {
            self.odd_filter.process(block.reborrow(), &mut self.channels, &self.noise);
        }
        if self.makes_noise() {
            self.noise.finish(block);
        }
    }
}
