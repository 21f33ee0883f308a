//! Slope: a filter of any order from 0 to 4, and noise of any colour.
//!
//! It is Hélie's bank of one-pole filters ([`crate::fractional`]) with 20 poles, on an integrator
//! that keeps the analog magnitude up to 20 kHz at 44.1 kHz. One bank serves every order and shape.

mod design;
mod filter;
mod kernel;
mod noise;
mod response;
#[cfg(test)]
mod tests;

use crate::Block;
use crate::control::{CHUNK, Silence, Smoother, Switch};
use crate::math::is_silent;
use filter::Filter;
use noise::Noise;
pub use response::Response;

/// The highest order.
pub const MAX_ORDER: f64 = 4.0;

/// The level at which the tilts flatten.
pub const TILT_CEILING_DB: f64 = 24.0;

/// Which way the slope runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// (1 + s/ωc)^−α.
    LowPass,
    /// (1 + ωc/s)^−α.
    HighPass,
    /// A straight −6.02·α dB per octave through 0 dB at the cutoff, up to [`TILT_CEILING_DB`].
    TiltDown,
    /// A straight +6.02·α dB per octave through 0 dB at the cutoff, up to [`TILT_CEILING_DB`].
    TiltUp,
}

impl Shape {
    /// Whether the response rises with frequency.
    pub fn rises(self) -> bool {
        matches!(self, Self::HighPass | Self::TiltUp)
    }
}

/// What is filtered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The input.
    Input,
    /// White noise, held to a set level after the filter.
    Noise,
}

/// The frequencies that noise fills.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Band {
    /// 20 Hz to 20 kHz.
    Full,
    /// 500 Hz to 2 kHz, for matching the levels of speakers: above the room's modes, and below the
    /// treble that depends on where a speaker points.
    Calibration,
}

impl Band {
    fn edges_hz(self) -> [f64; 2] {
        match self {
            Self::Full => [20.0, 20_000.0],
            Self::Calibration => [500.0, 2000.0],
        }
    }
}

/// Everything that can be set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// α, from 0 to [`MAX_ORDER`].
    pub order: f64,
    /// From 1 Hz to 20 kHz.
    pub cutoff_hz: f64,
    /// Which way the slope runs.
    pub shape: Shape,
    /// From 0 to 1: a peak of up to 30 dB at the cutoff.
    pub resonance: f64,
    /// What is filtered.
    pub source: Source,
    /// The RMS level of the noise between 20 Hz and 20 kHz, in dBFS.
    pub noise_level_db: f64,
    /// The frequencies that the noise fills.
    pub band: Band,
    /// Chooses the noise's sequence.
    pub seed: u64,
    /// Gives every channel the same noise.
    pub linked: bool,
    /// From 0, the input, to 1, the filter's output.
    pub mix: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            order: 0.5,
            cutoff_hz: 1000.0,
            shape: Shape::LowPass,
            resonance: 0.0,
            source: Source::Input,
            noise_level_db: -20.0,
            band: Band::Full,
            seed: 0,
            linked: false,
            mix: 1.0,
        }
    }
}

impl Settings {
    fn noise_band(&self) -> Option<Band> {
        (self.source == Source::Noise).then_some(self.band)
    }
}

/// One side of the crossfade between shapes and sources.
struct Branch {
    filter: Filter,
    noise: Noise,
    source: Source,
}

impl Branch {
    fn restart(&mut self, settings: &Settings) {
        self.source = settings.source;
        self.noise.restart(settings);
        self.filter.restart(settings, &self.noise);
    }

    fn process(&mut self, mut block: Block) {
        if self.source == Source::Noise {
            self.noise.generate(block.reborrow());
        }
        self.filter.process(block.reborrow(), &self.noise);
        if self.source == Source::Noise {
            self.noise.finish(block);
        }
    }
}

/// The engine.
pub struct Slope {
    sample_rate_hz: f64,
    settings: Settings,
    branches: [Branch; 2],
    switch: Switch<(Shape, Option<Band>)>,
    mix: Smoother,
    dry: Vec<[f32; CHUNK]>,
    fading: Vec<[f32; CHUNK]>,
    silence: Silence,
    /// Whether the filter holds nothing that could be heard.
    empty: bool,
}

impl Slope {
    /// An engine for up to `channels` channels.
    pub fn new(sample_rate_hz: f64, channels: usize, settings: &Settings) -> Self {
        let branch = || Branch {
            filter: Filter::new(sample_rate_hz, channels),
            noise: Noise::new(sample_rate_hz, channels),
            source: settings.source,
        };
        let mut slope = Self {
            sample_rate_hz,
            settings: *settings,
            branches: [branch(), branch()],
            switch: Switch::new(sample_rate_hz, (settings.shape, settings.noise_band())),
            mix: Smoother::for_gain(sample_rate_hz),
            dry: vec![[0.0; CHUNK]; channels],
            fading: vec![[0.0; CHUNK]; channels],
            silence: Silence::FOREVER,
            empty: true,
        };
        slope.reset(settings);
        slope
    }

    /// Forgets the past and takes `settings` at once.
    pub fn reset(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.switch.snap((settings.shape, settings.noise_band()));
        self.branches[0].restart(settings);
        self.mix.snap(settings.mix);
        (self.silence, self.empty) = (Silence::FOREVER, true);
    }

    /// Glides to `settings`.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.switch.request((settings.shape, settings.noise_band()));
        self.mix.set(settings.mix);
        // A branch that is about to fade out keeps its tuning, which may not suit the new shape.
        if !self.switch.is_pending() {
            let branch = &mut self.branches[self.switch.slot()];
            branch.filter.set(settings);
            branch.noise.set(settings);
        }
    }

    /// How long the output lasts after the input stops; `None` while it makes noise.
    pub fn tail_frames(&self) -> Option<usize> {
        let tail_s = self.branches[self.switch.slot()].filter.tail_s();
        (self.settings.source == Source::Input).then_some((tail_s * self.sample_rate_hz) as usize)
    }

    /// Filters `block` in place.
    pub fn process(&mut self, mut block: Block) {
        while block.frames() > 0 {
            if self.switch.start_due().is_some() {
                self.branches[self.switch.slot()].restart(&self.settings);
            }
            if self.switch.is_fading() || !self.mix.is_settled_at(1.0) {
                self.blend(block.take(self.switch.limit(CHUNK)));
            } else {
                self.play(block.take(usize::MAX));
            }
        }
    }

    /// Runs the current branch, unless it would only turn silence into silence.
    fn play(&mut self, mut block: Block) {
        let silent = block.iter_mut().all(|channel| is_silent(channel));
        let over = self.silence.outlasts(silent, block.frames(), self.tail_frames().unwrap_or(0));
        let branch = &mut self.branches[self.switch.slot()];
        let may_sleep = over && branch.source == Source::Input && !branch.filter.is_moving();
        if may_sleep && self.empty {
            return;
        }
        branch.process(block.reborrow());
        // A fractional high-pass remembers for hours, so time alone does not show that it is empty.
        self.empty =
            may_sleep && block.iter_mut().all(|samples| samples.iter().all(|x| x.abs() < 1e-8));
        if self.empty {
            branch.filter.clear();
        }
    }

    /// Mixes the current branch with the one that fades out, and with the input.
    fn blend(&mut self, mut block: Block) {
        let frames = block.frames();
        let (mut share, mut mix) = ([1.0; CHUNK], [0.0; CHUNK]);
        for (dry, samples) in self.dry.iter_mut().zip(block.iter_mut()) {
            dry[..frames].copy_from_slice(samples);
        }
        if self.switch.is_fading() {
            self.branches[1 - self.switch.slot()].process(block.reborrow());
            for ((samples, fading), dry) in block.iter_mut().zip(&mut self.fading).zip(&self.dry) {
                fading[..frames].copy_from_slice(samples);
                samples.copy_from_slice(&dry[..frames]);
            }
            self.switch.fill(&mut share[..frames]);
        }
        self.play(block.reborrow());
        self.mix.fill(&mut mix[..frames]);
        for ((samples, fading), dry) in block.iter_mut().zip(&self.fading).zip(&self.dry) {
            for (n, sample) in samples.iter_mut().enumerate().take(CHUNK) {
                let wet = share[n] * *sample + (1.0 - share[n]) * fading[n];
                *sample = mix[n] * wet + (1.0 - mix[n]) * dry[n];
            }
        }
    }
}
