//! Chorus: voices that read one delay line at moving, fractional delays, inside a universal comb.
//!
//! The line holds v = x + `feedback`·(mean of the voices), and the wet signal is
//! `blend`·v + `feedforward`·(sum of the voices, at the loudness of one).
//!
//! ```
//! use tierce_dsp::Block;
//! use tierce_dsp::chorus::{Chorus, Settings};
//!
//! let still = Settings { delay_s: 0.01, depth_s: 0.0, ..Settings::default() };
//! let mut signal = vec![0.0_f32; 1000];
//! signal[0] = 1.0;
//! Chorus::new(48_000.0, &still).process(Block::new(&mut [&mut signal]));
//! assert!((signal[480] - 1.0).abs() < 1e-5, "one voice that does not sweep is a delay");
//! ```

mod channel;
mod controls;
mod ensemble;
mod settings;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch};

use crate::control::{CHUNK, Silence, Switch};
use crate::delay::{Phase, Reader};
use crate::math::is_silent;
use crate::{Block, simd};
use channel::Channel;
use controls::{Control, Controls};
use ensemble::{Cast, Delays, Ensemble};
pub use settings::{LfoShape, MAX_DELAY_S, MAX_VOICES, Settings};

pub use crate::deprecated::chorus::*;

/// How far a synced oscillator may stray from the host before it fades over to the right phase.
const SYNC_TOLERANCE_CYCLES: f64 = 0.002;

/// The engine.
pub struct Chorus {
    level: Level,
    sample_rate_hz: f64,
    settings: Settings,
    controls: Controls,
    switch: Switch<Cast>,
    ensembles: [Ensemble; 2],
    /// The phase that the next ensemble starts from.
    phase: Phase,
    /// Counts the jumps of `phase`, each of which needs a new ensemble.
    jumps: u32,
    delays: Box<[Delays; 2]>,
    channels: [Channel; 2],
    reader: Reader,
    silence: Silence,
    tail_frames: usize,
    fresh: bool,
}

impl Chorus {
    /// An engine for one or two channels.
    pub fn new(sample_rate_hz: f64, settings: &Settings) -> Self {
        std::sync::LazyLock::force(&ensemble::SOFT_TRIANGLE);
        let cast = Cast::new(settings, 0);
        let mut chorus = Self {
            level: simd::level(),
            sample_rate_hz,
            settings: *settings,
            controls: Controls::new(sample_rate_hz),
            switch: Switch::new(sample_rate_hz, cast),
            ensembles: [Ensemble::new(cast, Phase::default()); 2],
            phase: Phase::default(),
            jumps: 0,
            delays: Box::new([[[0.0; CHUNK]; MAX_VOICES]; 2]),
            channels: [0, 1].map(|_| Channel::new(sample_rate_hz)),
            reader: Reader::new(),
            silence: Silence::FOREVER,
            tail_frames: 0,
            fresh: true,
        };
        chorus.reset(settings);
        chorus
    }

    /// Forgets the past, restarts the oscillators, and takes `settings` at once.
    pub fn reset(&mut self, settings: &Settings) {
        (self.phase, self.jumps, self.silence, self.fresh) =
            (Phase::default(), 0, Silence::FOREVER, true);
        self.set(settings);
        self.switch.snap(Cast::new(settings, 0));
        self.ensembles[0] = Ensemble::new(Cast::new(settings, 0), self.phase);
        self.channels.iter_mut().for_each(Channel::clear);
    }

    /// Glides to `settings`.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.controls.set(settings);
        if self.fresh {
            self.controls.snap();
        }
        self.switch.request(Cast::new(settings, self.jumps));
        self.tail_frames = (settings.tail_s() * self.sample_rate_hz) as usize + Reader::REACH;
    }

    /// Tells the oscillator where the host says that it should be now. If it is elsewhere, as after
    /// a loop or a change of tempo, the voices crossfade to that phase.
    pub fn sync_phase(&mut self, cycles: f64) {
        let offset = cycles - self.phase.fraction();
        if self.fresh {
            self.phase = Phase::from_cycles(cycles);
            self.ensembles[0].phase = self.phase;
        } else if (offset - offset.round()).abs() > SYNC_TOLERANCE_CYCLES {
            (self.phase, self.jumps) = (Phase::from_cycles(cycles), self.jumps.wrapping_add(1));
            self.switch.request(Cast::new(&self.settings, self.jumps));
        }
    }

    /// Where the main oscillator and the shimmer are, as [`Settings::voice_delay_s`] takes them.
    pub fn phases(&self) -> [Phase; 2] {
        [self.phase, self.controls.shimmer_phase]
    }

    /// How long the output lasts after the input stops.
    pub fn tail_frames(&self) -> usize {
        self.tail_frames
    }

    /// Processes the first two channels of `block` in place.
    pub fn process(&mut self, mut block: Block) {
        self.fresh = false;
        dispatch!(self.level, _ => while block.frames() > 0 {
            if let Some(cast) = self.switch.start_due() {
                self.ensembles[self.switch.slot()] = Ensemble::new(cast, self.phase);
            }
            self.process_chunk(block.take(self.switch.limit(CHUNK)));
        });
    }

    #[inline(always)]
    fn process_chunk(&mut self, mut block: Block) {
        let frames = block.frames();
        let (slot, count) = (self.switch.slot(), 1 + usize::from(self.switch.is_fading()));
        self.controls.advance(frames, &mut self.switch);
        // Lines are read back as far as the longest delay, so all of that must have emptied.
        let memory_frames = self.tail_frames + (2.0 * MAX_DELAY_S * self.sample_rate_hz) as usize;
        let silent = block.iter_mut().all(|samples| is_silent(samples));
        if !self.silence.outlasts(silent, frames, memory_frames) {
            let playing = [self.ensembles[slot], self.ensembles[1 - slot]];
            for (side, (channel, samples)) in
                self.channels.iter_mut().zip(block.iter_mut()).enumerate()
            {
                for (ensemble, delays) in playing[..count].iter().zip(self.delays.iter_mut()) {
                    ensemble.write_delays(side, &self.controls, frames, delays);
                }
                channel.process(
                    samples,
                    self.reader,
                    &self.controls,
                    slot,
                    &playing[..count],
                    &self.delays,
                );
            }
            self.mix(block);
        }
        let turned = self.controls.turned(frames);
        self.ensembles.iter_mut().for_each(|ensemble| ensemble.phase = ensemble.phase + turned);
        self.phase = self.phase + turned;
    }

    #[inline(always)]
    fn mix(&mut self, mut block: Block) {
        let frames = block.frames().min(CHUNK);
        if let (Some(width), 2..) = (self.controls.unless(Control::Width, 1.0), block.channels()) {
            let [left, right] = &mut self.channels;
            for ((left, right), width) in
                left.wet[..frames].iter_mut().zip(&mut right.wet).zip(width)
            {
                let extra = 0.5 * (width - 1.0) * (*left - *right);
                (*left, *right) = (*left + extra, *right - extra);
            }
        }
        let mix = self.controls.values(Control::Mix);
        for (channel, samples) in self.channels.iter().zip(block.iter_mut()) {
            for ((sample, wet), mix) in samples.iter_mut().zip(&channel.wet).zip(mix) {
                *sample = (1.0 - mix) * *sample + mix * wet;
            }
        }
    }
}
