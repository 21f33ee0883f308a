//! The running filter: when its coefficients are designed, and what they do in between.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::design::{Coefficients, PEAKS, POLES, Prototype, RESONANCE, relative_time_constants};
use super::kernel::{Channel, Parabola, Resting};
use super::noise::Noise;
use super::{Band, Settings, Shape, Source};
use crate::control::{Clock, Smoother};
use crate::filters::SvfState;
use crate::{Block, simd};

/// The speed of the cutoff's logarithm at which the resonance is halved: 120 octaves a second.
const LEAP_PER_S: f64 = 83.0;

/// The glides' time constant and the tick, in seconds. Noise moves more slowly, so that its lowest
/// poles can follow, and each of its ticks costs an integral.
const fn pace(source: Source) -> (f64, f64) {
    match source {
        Source::Input => (0.006, 1.0 / 1500.0),
        Source::Noise => (0.04, 1.0 / 375.0),
    }
}

pub struct Filter {
    level: Level,
    sample_rate_hz: f64,
    shape: Shape,
    /// The band of the noise that it filters, if it filters noise.
    band: Option<Band>,
    /// Order, the logarithm of the cutoff, and resonance.
    glides: [Smoother; 3],
    clock: Clock,
    /// What the coefficients follow during a tick, and what they are between ticks.
    path: Parabola,
    resting: Resting,
    end: Coefficients,
    peaks: Range<usize>,
    time_constants: [f64; POLES],
    tail_s: f64,
    channels: Vec<Channel>,
}

impl Filter {
    /// A filter that awaits [`Self::restart`].
    pub fn new(sample_rate_hz: f64, channels: usize) -> Self {
        Self {
            level: simd::level(),
            sample_rate_hz,
            shape: Shape::LowPass,
            band: None,
            glides: [Smoother::for_gain(sample_rate_hz); 3],
            clock: Clock::new(sample_rate_hz, 1.0),
            path: Parabola::new(),
            resting: Resting::default(),
            end: Coefficients::ZERO,
            peaks: 0..0,
            time_constants: [0.0; POLES],
            tail_s: 0.0,
            channels: vec![Channel::AT_REST; channels],
        }
    }

    fn targets(settings: &Settings) -> [f64; 3] {
        [settings.order, settings.cutoff_hz.ln(), settings.resonance]
    }

    pub fn restart(&mut self, settings: &Settings, noise: &Noise) {
        let (time_constant_s, tick_s) = pace(settings.source);
        (self.shape, self.band) = (settings.shape, settings.noise_band());
        self.clock = Clock::new(self.sample_rate_hz, tick_s);
        self.glides = [Smoother::new(self.sample_rate_hz, time_constant_s, 1e-6); 3];
        if matches!(self.shape, Shape::TiltDown | Shape::TiltUp) {
            // A tilt's corner crosses the whole spectrum within a small part of the order's range.
            self.glides[0] = Smoother::new(self.sample_rate_hz, time_constant_s.max(0.012), 1e-6);
        }
        self.glides
            .iter_mut()
            .zip(Self::targets(settings))
            .for_each(|(glide, value)| glide.snap(value));
        self.time_constants = relative_time_constants(self.shape.rises());
        self.peaks = self.peaks_in_use();
        self.come_to_rest(noise);
        self.clear();
    }

    pub fn clear(&mut self) {
        self.channels.fill(Channel::AT_REST);
    }

    pub fn set(&mut self, settings: &Settings) {
        let elapsed = self.clock.take_elapsed();
        for (glide, target) in self.glides.iter_mut().zip(Self::targets(settings)) {
            glide.advance(elapsed);
            if target != glide.target() {
                glide.set(target);
                self.clock.interrupt();
            }
        }
    }

    pub fn is_moving(&self) -> bool {
        self.clock.is_running() || self.clock.event_waits()
    }

    /// The tail of the setting at which it last rested.
    pub fn tail_s(&self) -> f64 {
        self.tail_s
    }

    fn peaks_in_use(&self) -> Range<usize> {
        let knee = match self.shape {
            Shape::LowPass => self.band.is_some(),
            Shape::HighPass => false,
            Shape::TiltDown | Shape::TiltUp => true,
        };
        (if knee { 0 } else { RESONANCE })..(if self.glides[2].is_settled_at(0.0) {
            RESONANCE
        } else {
            PEAKS
        })
    }

    #[inline(always)]
    fn prototype(&self, frames_ahead: usize) -> Prototype {
        let [order, log_cutoff, resonance] = [
            self.glides[0].peek(frames_ahead),
            self.glides[1].peek(frames_ahead),
            self.glides[2].peek(frames_ahead),
        ];
        // A leap of the cutoff would carry the resonance's ringing up the spectrum, as a zap.
        let speed = (self.glides[1].peek(frames_ahead + 1) - log_cutoff) * self.sample_rate_hz;
        let resonance = resonance / (1.0 + (speed / LEAP_PER_S).powi(2));
        Prototype::new(self.shape, self.band, order, log_cutoff.exp(), resonance)
    }

    #[inline(always)]
    fn design(&self, prototype: &Prototype, noise: &Noise) -> Coefficients {
        let gains = match self.band {
            None => [1.0, prototype.gain],
            Some(_) => noise.gains(prototype),
        };
        Coefficients::new(prototype, self.sample_rate_hz, self.peaks.clone(), gains)
    }

    fn come_to_rest(&mut self, noise: &Noise) {
        let prototype = self.prototype(0);
        (self.path.now, self.tail_s) = (self.design(&prototype, noise), prototype.tail_s());
        self.resting = Resting::new(&self.path.now.bank, &self.time_constants);
        self.peaks = self.peaks_in_use();
        self.clock.stop();
    }

    /// Fits a parabola through the coefficients now, in the middle of the next tick and at its end.
    #[inline(always)]
    fn plan_tick(&mut self, noise: &Noise) {
        let elapsed = self.clock.take_elapsed();
        self.glides.iter_mut().for_each(|glide| glide.advance(elapsed));
        if !self.glides.iter().any(Smoother::is_smoothing) {
            return self.come_to_rest(noise);
        }
        if self.peaks_in_use().end > self.peaks.end {
            self.peaks.end = PEAKS;
            self.path.now.peaks = self.design(&self.prototype(0), noise).peaks;
            self.channels
                .iter_mut()
                .for_each(|channel| channel.peaks[2 * RESONANCE..].fill(SvfState::AT_REST));
        }
        let frames = self.clock.period_frames();
        let middle = self.design(&self.prototype(frames / 2), noise);
        let last = self.prototype(frames);
        (self.end, self.tail_s) = (self.design(&last, noise), last.tail_s());
        let step = 1.0 / frames as f64;
        let fit =
            |now: &[f64], middle: &[f64], end: &[f64], slope: &mut [f64], curve: &mut [f64]| {
                for n in 0..now.len() {
                    let bend = 2.0 * (end[n] - 2.0 * middle[n] + now[n]);
                    slope[n] = (end[n] - now[n] - bend + bend * step) * step;
                    curve[n] = 2.0 * bend * step * step;
                }
            };
        fit(
            &self.path.now.bank,
            &middle.bank,
            &self.end.bank,
            &mut self.path.slope.bank,
            &mut self.path.curve.bank,
        );
        for n in self.sections() {
            fit(
                &self.path.now.peaks[n],
                &middle.peaks[n],
                &self.end.peaks[n],
                &mut self.path.slope.peaks[n],
                &mut self.path.curve.peaks[n],
            );
        }
        self.clock.start();
    }

    pub fn process(&mut self, block: Block, noise: &Noise) {
        dispatch!(self.level, simd => self.run(simd, block, noise));
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, mut block: Block, noise: &Noise) {
        while block.frames() > 0 {
            if self.clock.event_waits() && !self.clock.is_running() {
                self.plan_tick(noise);
            }
            if !self.clock.is_running() {
                return self.run_at_rest(simd, block);
            }
            let mut piece = block.take(self.clock.limit(usize::MAX));
            self.clock.advance(piece.frames());
            self.run_by_frames(simd, piece.reborrow(), 1.0);
            self.path.advance(piece.frames(), self.sections());
            if !self.clock.is_running() {
                self.path.now = self.end;
                // An event on this very sample has yet to be set, and then starts the tick anew.
                if !self.clock.event_waits() {
                    self.plan_tick(noise);
                }
            }
        }
    }

    #[inline(always)]
    fn sections(&self) -> Range<usize> {
        2 * self.peaks.start..2 * self.peaks.end
    }

    #[inline(always)]
    fn run_at_rest<S: Simd>(&mut self, simd: S, mut block: Block) {
        let (sections, mut fours) = (self.sections(), block.take(block.frames() / 4 * 4));
        for (channel, samples) in self.channels.iter_mut().zip(fours.iter_mut()) {
            self.resting.run(simd, &self.path.now, sections.clone(), channel, samples);
        }
        if block.frames() > 0 {
            self.run_by_frames(simd, block, 0.0);
        }
    }

    #[inline(always)]
    fn run_by_frames<S: Simd>(&mut self, simd: S, mut block: Block, pace: f64) {
        let (sections, mut signals) = (self.sections(), block.iter_mut());
        for channels in self.channels.chunks_mut(2) {
            let Some(left) = signals.next() else { return };
            let right = signals.next().filter(|_| channels.len() > 1).unwrap_or_default();
            self.path.run(
                simd,
                (&self.time_constants, sections.clone(), pace),
                channels,
                [left, right],
            );
        }
    }
}
