//! The running filter: when its coefficients are designed, and which kernel runs them.
//!
//! While order, cutoff or resonance is being smoothed, time is cut into control-rate *ticks*. The
//! coefficients are designed for the middle and the end of each tick, and the moving kernel follows
//! a parabola through them. Once the smoothers have settled, the faster static kernel takes over.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::coefficients::{Coefficients, Gains, POLES, relative_time_constants, sections_of};
use super::kernel::{
    ChannelState, CoefficientRamp, MovingCoefficients, MovingKernel, StaticKernel,
};
use super::noise::Noise;
use super::prototype::{PEAKS, Prototype, RESONANCE_PEAK};
use super::settings::{Settings, Shape, Source, Topology};
use crate::control::{ControlRateClock, Smoother};
use crate::filters::SvfState;
use crate::{Block, simd};

/// How fast the settings move, and how often the coefficients are designed meanwhile.
struct Timing {
    smoothing_time_constant_s: f64,
    tick_s: f64,
}

/// Empirical choices. Smoothing covers 99 % of a step in 50 ms, which trades clicks against lag. A
/// tick is 32 frames at 48 kHz, which trades the parabola's error against the cost of design.
const INPUT_TIMING: Timing = Timing { smoothing_time_constant_s: 0.006, tick_s: 1.0 / 1500.0 };

/// Noise moves more slowly, in about 0.3 s, so that its lowest poles can follow. Its ticks are four
/// times as long, because each design costs an integral over the spectrum.
const NOISE_TIMING: Timing = Timing { smoothing_time_constant_s: 0.04, tick_s: 1.0 / 375.0 };

/// A tilt's corner crosses the whole spectrum within a small part of the order's range, so its
/// order is smoothed for longer. Twice the usual time is an empirical choice.
const MIN_TILT_ORDER_TIME_CONSTANT_S: f64 = 0.012;

/// How near its target a smoother settles: a millionth of an order or of the cutoff, or −120 dB.
const SMOOTHING_TOLERANCE: f64 = 1e-6;

/// The speed of the cutoff's natural logarithm at which the resonance is halved: 120 octaves a
/// second. An empirical choice, which a jump across the range exceeds and a musical sweep does not.
const RESONANCE_DUCK_SLEW_PER_S: f64 = 83.0;

/// How late the cutoff follows a slow wave: a time constant for each of a smoother's three poles.
pub fn smoothing_lag_s(source: Source) -> f64 {
    3.0 * timing(source).smoothing_time_constant_s
}

fn timing(source: Source) -> Timing {
    match source {
        Source::Input => INPUT_TIMING,
        Source::Noise => NOISE_TIMING,
    }
}

/// The channels that a filter runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sides {
    All,
    Even,
    Odd,
}

impl Sides {
    #[inline(always)]
    fn includes(self, channel: usize) -> bool {
        self == Self::All || (self == Self::Even) == channel.is_multiple_of(2)
    }
}

/// The continuous settings.
#[derive(Clone)]
struct Smoothers {
    order: Smoother,
    /// The natural logarithm of the cutoff in hertz.
    log_cutoff: Smoother,
    resonance: Smoother,
}

impl Smoothers {
    /// Smoothers that have settled at `settings`.
    fn new(sample_rate_hz: f64, time_constant_s: f64, settings: &Settings) -> Self {
        let settled_at = |value: f64, time_constant_s: f64| {
            let mut smoother = Smoother::new(sample_rate_hz, time_constant_s, SMOOTHING_TOLERANCE);
            smoother.snap(value);
            smoother
        };
        let order_time_constant_s = if settings.shape.is_tilt() {
            time_constant_s.max(MIN_TILT_ORDER_TIME_CONSTANT_S)
        } else {
            time_constant_s
        };
        Self {
            order: settled_at(settings.order, order_time_constant_s),
            log_cutoff: settled_at(settings.cutoff_hz.ln(), time_constant_s),
            resonance: settled_at(settings.resonance, time_constant_s),
        }
    }

    /// Heads for `settings`, and tells whether that changes any target.
    fn set(&mut self, settings: &Settings) -> bool {
        let log_cutoff = settings.cutoff_hz.ln();
        let has_changed = settings.order != self.order.target()
            || log_cutoff != self.log_cutoff.target()
            || settings.resonance != self.resonance.target();
        self.order.set(settings.order);
        self.log_cutoff.set(log_cutoff);
        self.resonance.set(settings.resonance);
        has_changed
    }

    #[inline(always)]
    fn advance(&mut self, frames: usize) {
        self.order.advance(frames);
        self.log_cutoff.advance(frames);
        self.resonance.advance(frames);
    }

    #[inline(always)]
    fn is_smoothing(&self) -> bool {
        self.order.is_smoothing() || self.log_cutoff.is_smoothing() || self.resonance.is_smoothing()
    }
}

#[derive(Clone)]
pub struct Filter {
    pub sides: Sides,
    simd_level: Level,
    sample_rate_hz: f64,
    topology: Topology,
    /// They lag by the frames that `clock` has counted since they were last advanced.
    smoothers: Smoothers,
    clock: ControlRateClock,
    /// The present coefficients, and their course through the tick.
    ramp: CoefficientRamp,
    /// The exact coefficients at the end of the tick, which the ramp reaches only up to rounding.
    tick_end: Coefficients,
    moving_kernel: MovingKernel,
    static_kernel: StaticKernel,
    /// The peaks that are designed and run. The others would be flat.
    active_peaks: Range<usize>,
    relative_time_constants: [f64; POLES],
    tail_s: f64,
}

impl Filter {
    /// A filter that must be restarted before it is used.
    pub fn new(sample_rate_hz: f64) -> Self {
        let settings = Settings::default();
        let timing = INPUT_TIMING;
        Self {
            simd_level: simd::level(),
            sample_rate_hz,
            topology: settings.topology(),
            smoothers: Smoothers::new(sample_rate_hz, timing.smoothing_time_constant_s, &settings),
            clock: ControlRateClock::new(sample_rate_hz, timing.tick_s),
            ramp: CoefficientRamp::default(),
            tick_end: Coefficients::default(),
            moving_kernel: MovingKernel::default(),
            static_kernel: StaticKernel::default(),
            active_peaks: 0..0,
            relative_time_constants: [0.0; POLES],
            tail_s: 0.0,
            sides: Sides::All,
        }
    }

    /// Takes all of `settings` without smoothing.
    pub fn restart(&mut self, settings: &Settings, noise: &Noise) {
        let timing = timing(settings.source);
        self.sides = Sides::All;
        self.topology = settings.topology();
        self.clock = ControlRateClock::new(self.sample_rate_hz, timing.tick_s);
        self.smoothers =
            Smoothers::new(self.sample_rate_hz, timing.smoothing_time_constant_s, settings);
        self.relative_time_constants = relative_time_constants(settings.shape.rises());
        self.active_peaks = self.needed_peaks();
        self.settle(noise);
    }

    /// Moves smoothly to the order, cutoff and resonance of `settings`.
    pub fn set(&mut self, settings: &Settings) {
        self.smoothers.advance(self.clock.take_elapsed());
        let has_changed = self.smoothers.set(settings);
        if has_changed {
            self.clock.interrupt();
        }
    }

    pub fn is_smoothing(&self) -> bool {
        self.clock.is_running() || self.clock.event_pending()
    }

    /// The tail of the coefficients that were designed last.
    pub fn tail_s(&self) -> f64 {
        self.tail_s
    }

    pub fn process(&mut self, block: Block, channels: &mut [ChannelState], noise: &Noise) {
        dispatch!(self.simd_level, simd => self.run(simd, block, channels, noise));
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        mut block: Block,
        channels: &mut [ChannelState],
        noise: &Noise,
    ) {
        while block.frames() > 0 {
            if self.clock.event_pending() && !self.clock.is_running() {
                self.start_tick_or_settle(channels, noise);
            }
            if !self.clock.is_running() {
                self.run_settled(simd, block, channels);
                return;
            }
            let frames = self.clock.limit(block.frames());
            self.clock.advance(frames);
            self.run_moving_kernel(simd, block.take(frames), channels, true);
            self.ramp.advance(frames, self.active_sections());

            let tick_has_ended = !self.clock.is_running();
            if tick_has_ended {
                self.ramp.jump_to(&self.tick_end);
                // If an event waits, the next frame starts the tick, so that the tick also sees
                // whatever is set on that very frame.
                if !self.clock.event_pending() {
                    self.start_tick_or_settle(channels, noise);
                }
            }
        }
    }

    /// Runs the static kernel on groups of four frames, and the moving one on what is left over.
    #[inline(always)]
    fn run_settled<S: Simd>(&mut self, simd: S, mut block: Block, channels: &mut [ChannelState]) {
        let sections = self.active_sections();
        let mut groups = block.take(block.frames() / StaticKernel::FRAMES * StaticKernel::FRAMES);
        for (index, (channel, samples)) in channels.iter_mut().zip(groups.iter_mut()).enumerate() {
            if self.sides.includes(index) {
                self.static_kernel.run(simd, sections.clone(), channel, samples);
            }
        }
        if block.frames() > 0 {
            self.run_moving_kernel(simd, block, channels, false);
        }
    }

    /// Runs the channels in pairs. Unless it `follows_ramp`, the coefficients stay as they are.
    #[inline(always)]
    fn run_moving_kernel<S: Simd>(
        &mut self,
        simd: S,
        mut block: Block,
        channels: &mut [ChannelState],
        follows_ramp: bool,
    ) {
        let coefficients = MovingCoefficients {
            ramp: &self.ramp,
            follows_ramp,
            relative_time_constants: &self.relative_time_constants,
            active_sections: self.active_sections(),
        };
        let mut signals = block.iter_mut();
        for pair in channels.chunks_mut(2) {
            let Some(left) = signals.next() else { return };
            let right = signals.next().filter(|_| pair.len() == 2);
            let (states, first, second): (_, _, &mut [f32]) = match (self.sides, right) {
                (Sides::All, right) => (pair, left, right.unwrap_or_default()),
                (Sides::Even, _) => (&mut pair[..1], left, &mut []),
                (Sides::Odd, Some(right)) => (&mut pair[1..], right, &mut []),
                (Sides::Odd, None) => return,
            };
            self.moving_kernel.run(simd, &coefficients, states, first, second);
        }
    }

    /// Designs the next tick, or hands over to the static kernel if the smoothers have settled.
    #[inline(always)]
    fn start_tick_or_settle(&mut self, channels: &mut [ChannelState], noise: &Noise) {
        self.smoothers.advance(self.clock.take_elapsed());
        // This comes first, because the faintest resonance has settled as soon as it is set.
        if self.needed_peaks().end > self.active_peaks.end {
            self.activate_resonance(channels, noise);
        }
        if !self.smoothers.is_smoothing() {
            self.settle(noise);
            return;
        }
        let frames = self.clock.period_frames();
        let tick_middle = self.design(&self.prototype(frames / 2), noise);
        let end_prototype = self.prototype(frames);
        self.tick_end = self.design(&end_prototype, noise);
        self.tail_s = end_prototype.tail_s();
        self.ramp.fit(&tick_middle, &self.tick_end, frames, self.active_sections());
        self.clock.start();
    }

    /// Designs the coefficients that stay until the next event, and stops the clock.
    fn settle(&mut self, noise: &Noise) {
        let prototype = self.prototype(0);
        let coefficients = self.design(&prototype, noise);
        self.tail_s = prototype.tail_s();
        self.ramp.jump_to(&coefficients);
        self.static_kernel = StaticKernel::new(&coefficients, &self.relative_time_constants);
        self.active_peaks = self.needed_peaks();
        self.clock.stop();
    }

    /// Starts the resonance's sections, from their present coefficients and from cleared states.
    #[inline(always)]
    fn activate_resonance(&mut self, channels: &mut [ChannelState], noise: &Noise) {
        self.active_peaks.end = PEAKS;
        let present = self.design(&self.prototype(0), noise);
        self.ramp.jump_peaks_to(&present);
        for (_, channel) in
            channels.iter_mut().enumerate().filter(|(index, _)| self.sides.includes(*index))
        {
            channel.peak_sections[sections_of(&(RESONANCE_PEAK..PEAKS))].fill(SvfState::AT_REST);
        }
    }

    /// The peaks that may be other than flat.
    fn needed_peaks(&self) -> Range<usize> {
        let has_knee = match self.topology.shape {
            Shape::LowPass => self.topology.noise_band.is_some(),
            Shape::HighPass => false,
            Shape::TiltDown | Shape::TiltUp => true,
        };
        let has_resonance = !self.smoothers.resonance.is_settled_at(0.0);
        let start = if has_knee { 0 } else { RESONANCE_PEAK };
        let end = if has_resonance { PEAKS } else { RESONANCE_PEAK };
        start..end
    }

    #[inline(always)]
    fn active_sections(&self) -> Range<usize> {
        sections_of(&self.active_peaks)
    }

    /// The analog filter at the values that the smoothers will have in `frames_ahead`.
    #[inline(always)]
    fn prototype(&self, frames_ahead: usize) -> Prototype {
        let order = self.smoothers.order.peek(frames_ahead);
        let log_cutoff = self.smoothers.log_cutoff.peek(frames_ahead);
        let resonance = self.smoothers.resonance.peek(frames_ahead);

        // A jump of the cutoff would sweep the resonance's ringing up the spectrum, as a chirp.
        let next_log_cutoff = self.smoothers.log_cutoff.peek(frames_ahead + 1);
        let slew_per_s = (next_log_cutoff - log_cutoff) * self.sample_rate_hz;
        let ducked_resonance = resonance / (1.0 + (slew_per_s / RESONANCE_DUCK_SLEW_PER_S).powi(2));
        Prototype::new(self.topology, order, log_cutoff.exp(), ducked_resonance)
    }

    #[inline(always)]
    fn design(&self, prototype: &Prototype, noise: &Noise) -> Coefficients {
        let gains = match self.topology.noise_band {
            None => Gains::of(prototype),
            Some(_) => noise.normalizing_gains(prototype),
        };
        Coefficients::new(prototype, self.sample_rate_hz, self.active_peaks.clone(), gains)
    }
}
