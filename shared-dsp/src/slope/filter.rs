//! The running filter.
//!
//! # Why it is stable under modulation
//!
//! Each section is x ← x + g·(v − x), where v = (u + b·u₋₁)/(1 + b) never exceeds the input's peak,
//! and g = (1 + b)/(1 + τ) lies between 0 and 1 + b for every τ > 0, with b = 0.093. So
//! |x| ≤ |1 − g|·|x| + g·|v| keeps |x| under (1 + b)/(1 − b) = 1.21 times the input's peak, for any
//! sequence of cutoffs. The order sets only the output weights, and leaves no trace in the states.
//! Above order 1 those weights are large and cancel, and they go on cancelling while the cutoff
//! moves, because every g is computed from the same τ on every sample: the sections remain
//! functions of one time-varying operator, for which partial fractions still hold.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f64x4, prelude::*};

use super::design::{
    BANK, Coefficients, DIRECT, INPUT_GAIN, PEAKS, POLES, Prototype, REMAINDER, RESONANCE,
    TIME_CONSTANT, relative_time_constants,
};
use super::noise::Noise;
use super::{Band, Settings, Shape, Source};
use crate::control::{Clock, Glide};
use crate::filters::{Svf, SvfState, ZERO};
use crate::{Block, simd};

const VECTORS: usize = POLES / 4;

/// The glides' time constant and the tick, in seconds. Noise moves more slowly, so that its lowest
/// poles can follow, and each of its ticks costs an integral.
const fn pace(source: Source) -> (f64, f64) {
    match source {
        Source::Input => (0.006, 1.0 / 1500.0),
        Source::Noise => (0.04, 1.0 / 375.0),
    }
}

#[derive(Clone, Copy)]
struct Channel {
    sections: [f64; POLES],
    last_input: f64,
    /// The remainder's last two inputs and outputs.
    remainder: [f64; 4],
    peaks: [SvfState; 2 * PEAKS],
}

impl Channel {
    const AT_REST: Self = Self {
        sections: [0.0; POLES],
        last_input: 0.0,
        remainder: [0.0; 4],
        peaks: [SvfState::AT_REST; 2 * PEAKS],
    };
}

pub struct Filter {
    level: Level,
    sample_rate_hz: f64,
    shape: Shape,
    /// The band of the noise that it filters, if it filters noise.
    band: Option<Band>,
    /// Order, the logarithm of the cutoff, and resonance.
    glides: [Glide; 3],
    clock: Clock,
    now: Coefficients,
    /// First and second differences of the parabola that `now` follows during a tick.
    slope: Coefficients,
    curve: Coefficients,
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
            glides: [Glide::for_gain(sample_rate_hz); 3],
            clock: Clock::new(sample_rate_hz, 1.0),
            now: Coefficients::ZERO,
            slope: Coefficients::ZERO,
            curve: Coefficients::ZERO,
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
        self.glides = [Glide::new(self.sample_rate_hz, time_constant_s, 1e-6); 3];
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
        (if knee { 0 } else { RESONANCE })..(if self.glides[2].rests_at(0.0) {
            RESONANCE
        } else {
            PEAKS
        })
    }

    #[inline(always)]
    fn prototype(&self, frames_ahead: usize) -> Prototype {
        let [order, log_cutoff, resonance] = self.glides.map(|glide| glide.peek(frames_ahead));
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
        (self.now, self.tail_s) = (self.design(&prototype, noise), prototype.tail_s());
        self.peaks = self.peaks_in_use();
        self.clock.stop();
    }

    /// Fits a parabola through the coefficients now, in the middle of the next tick and at its end.
    #[inline(always)]
    fn plan_tick(&mut self, noise: &Noise) {
        let elapsed = self.clock.take_elapsed();
        self.glides.iter_mut().for_each(|glide| glide.advance(elapsed));
        if !self.glides.iter().any(Glide::is_moving) {
            return self.come_to_rest(noise);
        }
        if self.peaks_in_use().end > self.peaks.end {
            self.peaks.end = PEAKS;
            self.now.peaks = self.design(&self.prototype(0), noise).peaks;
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
            &self.now.bank,
            &middle.bank,
            &self.end.bank,
            &mut self.slope.bank,
            &mut self.curve.bank,
        );
        for n in 2 * self.peaks.start..2 * self.peaks.end {
            fit(
                &self.now.peaks[n],
                &middle.peaks[n],
                &self.end.peaks[n],
                &mut self.slope.peaks[n],
                &mut self.curve.peaks[n],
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
            let piece = block.take(self.clock.limit(usize::MAX));
            self.clock.advance(piece.frames());
            self.run_moving(simd, piece);
            if !self.clock.is_running() {
                self.now = self.end;
                // An event on this very sample has yet to be set, and then starts the tick anew.
                if !self.clock.event_waits() {
                    self.plan_tick(noise);
                }
            }
        }
    }

    #[inline(always)]
    fn run_at_rest<S: Simd>(&mut self, simd: S, mut block: Block) {
        let rates = section_rates(simd, self.now.bank[TIME_CONSTANT], &self.time_constants);
        let peaks = 2 * self.peaks.start..2 * self.peaks.end;
        for (channel, samples) in self.channels.iter_mut().zip(block.iter_mut()) {
            let mut bank = Bank::load(simd, channel);
            for sample in samples {
                let input = run_peaks(&self.now, peaks.clone(), &mut channel.peaks, *sample);
                *sample = bank.step(simd, &self.now.bank, &rates, input);
            }
            bank.store(channel);
        }
    }

    #[inline(always)]
    fn run_moving<S: Simd>(&mut self, simd: S, mut block: Block) {
        let peaks = 2 * self.peaks.start..2 * self.peaks.end;
        while block.frames() > 0 {
            follow(&mut self.now.bank, &mut self.slope.bank, &self.curve.bank);
            for n in peaks.clone() {
                follow(&mut self.now.peaks[n], &mut self.slope.peaks[n], &self.curve.peaks[n]);
            }
            let rates = section_rates(simd, self.now.bank[TIME_CONSTANT], &self.time_constants);
            for (channel, frame) in self.channels.iter_mut().zip(block.take(1).iter_mut()) {
                let mut bank = Bank::load(simd, channel);
                let input = run_peaks(&self.now, peaks.clone(), &mut channel.peaks, frame[0]);
                frame[0] = bank.step(simd, &self.now.bank, &rates, input);
                bank.store(channel);
            }
        }
    }
}

#[inline(always)]
fn follow<const N: usize>(value: &mut [f64; N], slope: &mut [f64; N], curve: &[f64; N]) {
    for n in 0..N {
        value[n] += slope[n];
        slope[n] += curve[n];
    }
}

#[inline(always)]
fn vectors<S: Simd>(simd: S, values: &[f64]) -> [f64x4<S>; VECTORS] {
    let mut vectors = [f64x4::splat(simd, 0.0); VECTORS];
    for (n, vector) in vectors.iter_mut().enumerate() {
        *vector = f64x4::from_slice(simd, &values[4 * n..4 * n + 4]);
    }
    vectors
}

/// Each section's g.
#[inline(always)]
fn section_rates<S: Simd>(
    simd: S,
    time_constant: f64,
    relative: &[f64; POLES],
) -> [f64x4<S>; VECTORS] {
    let mut rates = vectors(simd, relative);
    for rate in &mut rates {
        *rate = f64x4::splat(simd, 1.0 + ZERO) / rate.mul_add(time_constant, 1.0);
    }
    rates
}

#[inline(always)]
fn run_peaks(
    now: &Coefficients,
    sections: Range<usize>,
    states: &mut [SvfState; 2 * PEAKS],
    input: f32,
) -> f64 {
    let mut signal = f64::from(input) * now.bank[INPUT_GAIN];
    for n in sections {
        signal = Svf(now.peaks[n]).process(&mut states[n], signal);
    }
    signal
}

/// One channel's bank and remainder, held in registers.
struct Bank<S: Simd> {
    sections: [f64x4<S>; VECTORS],
    last_input: f64,
    remainder: [f64; 4],
}

impl<S: Simd> Bank<S> {
    #[inline(always)]
    fn load(simd: S, channel: &Channel) -> Self {
        Self {
            sections: vectors(simd, &channel.sections),
            last_input: channel.last_input,
            remainder: channel.remainder,
        }
    }

    #[inline(always)]
    fn store(&self, channel: &mut Channel) {
        for (n, section) in self.sections.iter().enumerate() {
            section.store_slice(&mut channel.sections[4 * n..4 * n + 4]);
        }
        (channel.last_input, channel.remainder) = (self.last_input, self.remainder);
    }

    #[inline(always)]
    fn step(
        &mut self,
        simd: S,
        bank: &[f64; BANK],
        rates: &[f64x4<S>; VECTORS],
        input: f64,
    ) -> f32 {
        let drive = f64x4::splat(
            simd,
            input * (1.0 / (1.0 + ZERO)) + self.last_input * (ZERO / (1.0 + ZERO)),
        );
        self.last_input = input;
        let weights = vectors(simd, bank);
        let mut sum = f64x4::splat(simd, 0.0);
        for n in 0..VECTORS {
            self.sections[n] = (drive - self.sections[n]).mul_add(rates[n], self.sections[n]);
            sum = self.sections[n].mul_add(weights[n], sum);
        }
        let x = sum.reduce_sum() + bank[DIRECT] * input;
        let ([x1, x2, y1, y2], c) = (self.remainder, &bank[REMAINDER..]);
        let y = (c[0] * x + (c[1] * x1 + c[2] * x2) - c[4] * y2) - c[3] * y1;
        self.remainder = [x, x1, y, y1];
        y as f32
    }
}
