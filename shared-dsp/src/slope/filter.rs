//! The running filter: when its coefficients are designed, and which kernel runs them.
//!
//! While order, cutoff or resonance is being smoothed, time is cut into control-rate *ticks*. The
//! coefficients are designed for the middle and the end of each tick, and the moving kernel follows
//! a parabola through them. Once the smoothers have settled, the faster static kernel takes over.

use std::ops::Range;

use fearless_simd::{Level, Simd};
use fearless_simd_macros::simd;

use super::coefficients::{
    Coefficients, DesignContext, corner_of, relative_time_constants, sections_of,
};
use super::kernel::{
    ChannelState, CoefficientRamp, MovingCoefficients, MovingKernel, StaticKernel, StaticScratch,
};
use super::noise::Noise;
use super::prototype::{PEAKS, Prototype, RESONANCE_PEAK};
use super::settings::{Settings, Shape, Source, Topology};
use super::smoothers::{Ahead, Smoothers};
use crate::control::ControlRateClock;
use crate::filters::{MatchedPole, SvfState};
use crate::simd::dispatch;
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
    /// The exact coefficients in the middle and at the end of the tick, which the ramp reaches only
    /// up to rounding.
    tick_middle: Coefficients,
    tick_end: Coefficients,
    moving_kernel: MovingKernel,
    static_kernel: StaticKernel,
    static_scratch: StaticScratch,
    /// The peaks that are designed and run. The others would be flat.
    active_peaks: Range<usize>,
    tail_s: f64,
}

impl Filter {
    /// A filter that must be restarted before it is used.
    pub fn new(sample_rate_hz: f64) -> Self {
        let settings = Settings::default();
        let timing = INPUT_TIMING;
        let clock = ControlRateClock::new(sample_rate_hz, timing.tick_s);
        Self {
            simd_level: simd::level(),
            sample_rate_hz,
            topology: settings.topology(),
            smoothers: Smoothers::new(
                sample_rate_hz,
                timing.smoothing_time_constant_s,
                clock.period_frames(),
                &settings,
            ),
            clock,
            ramp: CoefficientRamp::default(),
            tick_middle: Coefficients::default(),
            tick_end: Coefficients::default(),
            moving_kernel: MovingKernel::default(),
            static_kernel: StaticKernel::default(),
            static_scratch: StaticScratch::ZERO,
            active_peaks: 0..0,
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
        self.smoothers = Smoothers::new(
            self.sample_rate_hz,
            timing.smoothing_time_constant_s,
            self.clock.period_frames(),
            settings,
        );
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
                self.start_tick_or_settle(simd, channels, noise);
            }
            if !self.clock.is_running() {
                self.run_settled(simd, block, channels);
                return;
            }
            let frames = self.clock.limit(block.frames());
            self.clock.advance(frames);
            self.run_moving_kernel(simd, block.take(frames), channels, true);

            if self.clock.is_running() {
                self.ramp.advance(frames, self.active_sections());
            } else {
                self.ramp.jump_to(&self.tick_end, self.active_sections());
                // If an event waits, the next frame starts the tick, so that the tick also sees
                // whatever is set on that very frame.
                if !self.clock.event_pending() {
                    self.start_tick_or_settle(simd, channels, noise);
                }
            }
        }
    }

    /// Runs the static kernel on groups of eight frames, and the moving one on what is left over.
    #[inline(always)]
    fn run_settled<S: Simd>(&mut self, simd: S, mut block: Block, channels: &mut [ChannelState]) {
        let sections = self.active_sections();
        let mut groups = block.take(block.frames() / StaticKernel::FRAMES * StaticKernel::FRAMES);
        for (index, (channel, samples)) in channels.iter_mut().zip(groups.iter_mut()).enumerate() {
            if self.sides.includes(index) {
                self.static_kernel.run(
                    simd,
                    sections.clone(),
                    channel,
                    samples,
                    &mut self.static_scratch,
                );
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
            relative_time_constants: relative_time_constants(self.topology.shape.rises()),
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
    #[simd]
    #[inline(never)]
    fn start_tick_or_settle<S: Simd>(
        &mut self,
        simd: S,
        channels: &mut [ChannelState],
        noise: &Noise,
    ) {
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
        let context = self.context(noise);
        let middle_prototype = self.prototype(Ahead::HalfTick);
        let end_prototype = self.prototype(Ahead::Tick);
        let [middle_corner, end_corner] =
            corners_of(simd, [&middle_prototype, &end_prototype], self.sample_rate_hz);
        self.tick_middle.design(&middle_prototype, &middle_corner, &context);
        self.tick_end.design(&end_prototype, &end_corner, &context);
        self.tail_s = end_prototype.tail_s();
        self.ramp.fit(&self.tick_middle, &self.tick_end, frames, self.active_sections());
        self.clock.start();
    }

    /// Designs the coefficients that stay until the next event, and stops the clock.
    fn settle(&mut self, noise: &Noise) {
        let prototype = self.prototype(Ahead::Now);
        let coefficients = Coefficients::new(&prototype, &self.context(noise));
        self.tail_s = prototype.tail_s();
        self.ramp.jump_to(&coefficients, self.active_sections());
        self.static_kernel = StaticKernel::new(&coefficients);
        self.active_peaks = self.needed_peaks();
        self.clock.stop();
    }

    /// Starts the resonance's sections, from their present coefficients and from cleared states.
    fn activate_resonance(&mut self, channels: &mut [ChannelState], noise: &Noise) {
        self.active_peaks.end = PEAKS;
        let present = Coefficients::new(&self.prototype(Ahead::Now), &self.context(noise));
        self.ramp.jump_peaks_to(&present, self.active_sections());
        for (_, channel) in
            channels.iter_mut().enumerate().filter(|(index, _)| self.sides.includes(*index))
        {
            channel.peak_sections[sections_of(&(RESONANCE_PEAK..PEAKS))].fill(SvfState::AT_REST);
        }
    }

    /// The peaks that may be other than flat.
    #[inline(always)]
    fn needed_peaks(&self) -> Range<usize> {
        let has_knee = match self.topology.shape {
            Shape::LowPass => self.topology.noise_band.is_some(),
            Shape::HighPass => false,
            Shape::TiltDown | Shape::TiltUp => true,
        };
        let start = if has_knee { 0 } else { RESONANCE_PEAK };
        let end = if self.smoothers.has_resonance() { PEAKS } else { RESONANCE_PEAK };
        start..end
    }

    #[inline(always)]
    fn active_sections(&self) -> Range<usize> {
        sections_of(&self.active_peaks)
    }

    #[inline(always)]
    fn prototype(&self, ahead: Ahead) -> Prototype {
        self.smoothers.prototype(self.topology, ahead)
    }

    #[inline(always)]
    fn context<'a>(&self, noise: &'a Noise) -> DesignContext<'a> {
        DesignContext {
            sample_rate_hz: self.sample_rate_hz,
            active_peaks: self.active_peaks.clone(),
            noise: self.topology.noise_band.map(|_| noise),
        }
    }
}

/// Inlined, each would be computed where it is used. Side by side, their roots and quotients overlap.
#[simd]
#[inline(never)]
fn corners_of<S: Simd>(
    _: S,
    [first, second]: [&Prototype; 2],
    sample_rate_hz: f64,
) -> [MatchedPole; 2] {
    [corner_of(first, sample_rate_hz), corner_of(second, sample_rate_hz)]
}
