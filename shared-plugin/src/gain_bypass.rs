//! What happens around every engine: a guard against bad samples before it; gain and bypass after it.

use tierce_dsp::control::Smoother;
use tierce_dsp::delay::DelayLine;
use tierce_dsp::{Block, db_to_gain};

use crate::AudioConfig;

/// The most frames that can be bypassed at once: the longest window of a delay line.
const SUB_BLOCK_FRAMES: usize = 128;

/// A sample beyond +96 dBFS is not sound but a fault upstream, like NaN, and counts as silence.
const LARGEST_SAMPLE: f32 = 65_536.0;

/// −100 dB: dropping an engine at this gain makes no click.
const FADED_GAIN: f64 = 1e-5;

pub struct GainBypass {
    pub inputs: usize,
    latency_frames: usize,
    dry: Vec<DelayLine>,
    wet_gain: Smoother,
    dry_gain: Smoother,
    gain_db: f64,
    is_bypassed: bool,
    /// Whether another engine is heard in place of this one.
    is_muted: bool,
    /// Fades in the input of an engine that replaces another.
    input_gain: Smoother,
}

impl GainBypass {
    pub fn new(config: AudioConfig, latency_frames: usize, bypassed_channels: usize) -> Self {
        let channels = if config.inputs == 0 { 0 } else { config.outputs.min(bypassed_channels) };
        let smoother = Smoother::for_gain(config.sample_rate_hz);
        let mut open = smoother;
        open.snap(1.0);
        Self {
            inputs: config.inputs,
            latency_frames,
            dry: vec![DelayLine::new(latency_frames + SUB_BLOCK_FRAMES); channels],
            wet_gain: smoother,
            dry_gain: smoother,
            gain_db: 0.0,
            is_bypassed: false,
            is_muted: false,
            input_gain: open,
        }
    }

    pub fn set(&mut self, gain_db: f64, is_bypassed: bool) {
        self.gain_db = gain_db;
        self.is_bypassed = is_bypassed;
        self.retarget();
    }

    /// Fades the output out, or in again.
    pub fn set_muted(&mut self, is_muted: bool) {
        self.is_muted = is_muted;
        self.retarget();
    }

    fn retarget(&mut self) {
        let is_wet = !self.is_muted && !self.is_bypassed;
        let is_dry = !self.is_muted && self.is_bypassed;
        self.wet_gain.set(if is_wet { db_to_gain(self.gain_db) } else { 0.0 });
        self.dry_gain.set(is_dry.into());
    }

    /// Whether it is muted, and can no longer be heard.
    pub fn has_faded(&self) -> bool {
        self.is_muted && self.wet_gain.value() + self.dry_gain.value() < FADED_GAIN
    }

    /// Fades the input in, because the engine has no past and would start with a step.
    pub fn fade_in_input(&mut self) {
        self.input_gain.snap(0.0);
        self.input_gain.set(1.0);
    }

    /// Ends any fade that was bringing this engine in.
    pub fn open(&mut self) {
        self.input_gain.snap(1.0);
        self.set_muted(false);
    }

    /// Forgets the past, and ends all smoothing.
    pub fn reset(&mut self) {
        for line in &mut self.dry {
            line.clear();
        }
        self.wet_gain.snap(self.wet_gain.target());
        self.dry_gain.snap(self.dry_gain.target());
    }

    /// Cleans the input, runs `engine` on it, and applies gain and bypass.
    #[inline]
    pub fn process(&mut self, mut block: Block, mut engine: impl FnMut(Block)) {
        self.prepare_input(block.reborrow());
        while block.frames() > 0 {
            let is_unity = self.wet_gain.is_settled_at(1.0) && self.dry_gain.is_settled_at(0.0);
            if is_unity && self.latency_frames == 0 {
                return engine(block);
            }
            let mut sub_block = block.take(SUB_BLOCK_FRAMES);
            for (line, samples) in self.dry.iter_mut().zip(sub_block.iter_mut()) {
                line.write(samples);
            }
            engine(sub_block.reborrow());
            if !is_unity {
                self.mix(sub_block);
            }
        }
    }

    #[inline]
    fn prepare_input(&mut self, mut block: Block) {
        for samples in block.iter_mut().take(self.inputs) {
            let is_sound = |sample: f32| sample.abs() <= LARGEST_SAMPLE;
            // With no early exit this vectorises.
            if !samples.iter().fold(true, |are_all, &sample| are_all & is_sound(sample)) {
                for sample in samples.iter_mut().filter(|sample| !is_sound(**sample)) {
                    *sample = 0.0;
                }
            }
        }
        if self.input_gain.is_smoothing() {
            let gain_at_start = self.input_gain;
            for samples in block.iter_mut().take(self.inputs) {
                self.input_gain = gain_at_start;
                for sample in samples {
                    *sample *= self.input_gain.step() as f32;
                }
            }
        }
        // A mono input feeds both sides, as a mono track does.
        if self.inputs == 1 {
            let mut channels = block.iter_mut();
            if let (Some(left), Some(right)) = (channels.next(), channels.next()) {
                right.copy_from_slice(left);
            }
        }
    }

    /// y(n) = wet gain · engine(n) + dry gain · x(n − latency)
    fn mix(&mut self, mut block: Block) {
        let frames = block.frames();
        let mut wet_gains = [0.0; SUB_BLOCK_FRAMES];
        let mut dry_gains = [0.0; SUB_BLOCK_FRAMES];
        self.wet_gain.fill(&mut wet_gains[..frames]);
        self.dry_gain.fill(&mut dry_gains[..frames]);
        for (channel, samples) in block.iter_mut().enumerate() {
            for (sample, gain) in samples.iter_mut().zip(&wet_gains) {
                *sample *= gain;
            }
            let Some(line) = self.dry.get(channel) else { continue };
            let dry = line.window(self.latency_frames + frames - 1, frames);
            for ((sample, dry), gain) in samples.iter_mut().zip(dry).zip(&dry_gains) {
                *sample += gain * dry;
            }
        }
    }
}
