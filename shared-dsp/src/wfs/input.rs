//! From the input channels to each source's signal.

use super::settings::{MAX_SOURCES, Routing, Settings};
use crate::Block;
use crate::control::{CHUNK_FRAMES, Smoother};

/// The gain of each input in the mean of two.
const MONO_SUM_GAIN: f64 = 0.5;

/// The routing as smoothed gains, so that a change of it is a crossfade.
pub struct InputMixer {
    /// The gain of input n in source n.
    direct_gains: [Smoother; MAX_SOURCES],
    /// The gain of input 2 in source 1.
    cross_gain: Smoother,
}

impl InputMixer {
    /// A mixer that awaits [`Self::reset`].
    pub fn new(sample_rate_hz: f64) -> Self {
        let gain = Smoother::for_gain(sample_rate_hz);
        Self { direct_gains: [gain; MAX_SOURCES], cross_gain: gain }
    }

    pub fn reset(&mut self, settings: &Settings) {
        for (source, gain) in self.direct_gains.iter_mut().enumerate() {
            gain.snap(direct_gain(settings, source));
        }
        self.cross_gain.snap(cross_gain(settings));
    }

    pub fn set(&mut self, settings: &Settings) {
        for (source, gain) in self.direct_gains.iter_mut().enumerate() {
            gain.set(direct_gain(settings, source));
        }
        self.cross_gain.set(cross_gain(settings));
    }

    pub fn feeds_source(&self, source: usize) -> bool {
        !self.direct_gains[source].is_settled_at(0.0)
    }

    /// The signal of one source in `chunk`, or `None` if no input feeds it. It advances that
    /// source's gains, so call it once for each source and chunk.
    #[inline(always)]
    pub fn source_signal<'a>(
        &mut self,
        source: usize,
        chunk: &'a mut Block,
        scratch: &'a mut [f32; CHUNK_FRAMES],
    ) -> Option<&'a [f32]> {
        let gain = &mut self.direct_gains[source];
        let has_two_inputs = source == 0 && !self.cross_gain.is_settled_at(0.0);
        if !has_two_inputs && gain.is_settled_at(0.0) {
            return None;
        }
        if !has_two_inputs && gain.is_settled_at(1.0) {
            let input = chunk.channel(source);
            return if input.is_empty() { None } else { Some(input) };
        }
        let sum = &mut scratch[..chunk.frames()];
        sum.fill(0.0);
        add_with_gain(gain, chunk.channel(source), sum);
        if has_two_inputs {
            add_with_gain(&mut self.cross_gain, chunk.channel(1), sum);
        }
        Some(sum)
    }
}

fn direct_gain(settings: &Settings, source: usize) -> f64 {
    if source >= settings.active_sources() {
        0.0
    } else if settings.routing == Routing::MonoSum {
        MONO_SUM_GAIN
    } else {
        1.0
    }
}

fn cross_gain(settings: &Settings) -> f64 {
    if settings.routing == Routing::MonoSum { MONO_SUM_GAIN } else { 0.0 }
}

/// `sum[n] += gain[n] · samples[n]`, which advances `gain` by the length of `sum`.
#[inline(always)]
pub fn add_with_gain(gain: &mut Smoother, samples: &[f32], sum: &mut [f32]) {
    if gain.is_settled_at(0.0) {
        return;
    }
    let mut gains = [0.0; CHUNK_FRAMES];
    gain.fill(&mut gains[..sum.len()]);
    for ((sum, sample), gain) in sum.iter_mut().zip(samples).zip(gains) {
        *sum += gain * sample;
    }
}
