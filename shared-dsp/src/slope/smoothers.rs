//! The continuous settings, as they move, and the analog filter that they stand for.

use super::prototype::Prototype;
use super::settings::{Settings, Topology};
use crate::control::{Smoother, Stride};

/// A tilt's corner crosses the whole spectrum within a small part of the order's range, so its
/// order is smoothed for longer. Twice the usual time is an empirical choice.
const MIN_TILT_ORDER_TIME_CONSTANT_S: f64 = 0.012;

/// How near its target a smoother settles: a millionth of an order or of the cutoff, or −120 dB.
const SMOOTHING_TOLERANCE: f64 = 1e-6;

/// The speed of the cutoff's natural logarithm at which the resonance is halved: 120 octaves a
/// second. An empirical choice, which a jump across the range exceeds and a musical sweep does not.
const RESONANCE_DUCK_SLEW_PER_S: f64 = 83.0;

/// A time from now at which the filter is designed.
#[derive(Clone, Copy)]
pub enum Ahead {
    Now,
    HalfTick,
    Tick,
}

/// One setting.
#[derive(Clone, Copy)]
struct Smoothed {
    smoother: Smoother,
    half_tick: Stride,
    tick: Stride,
}

impl Smoothed {
    /// The smoother as it will be, if its target stays.
    #[inline(always)]
    fn at(&self, ahead: Ahead) -> Smoother {
        let mut smoother = self.smoother;
        match ahead {
            Ahead::Now => {}
            Ahead::HalfTick => smoother.advance_by(self.half_tick),
            Ahead::Tick => smoother.advance_by(self.tick),
        }
        smoother
    }
}

#[derive(Clone)]
pub struct Smoothers {
    sample_rate_hz: f64,
    tick_frames: usize,
    order: Smoothed,
    /// The natural logarithm of the cutoff in hertz.
    log_cutoff: Smoothed,
    resonance: Smoothed,
}

impl Smoothers {
    /// Smoothers that have settled at `settings`.
    pub fn new(
        sample_rate_hz: f64,
        time_constant_s: f64,
        tick_frames: usize,
        settings: &Settings,
    ) -> Self {
        let settled_at = |value: f64, time_constant_s: f64| {
            let mut smoother = Smoother::new(sample_rate_hz, time_constant_s, SMOOTHING_TOLERANCE);
            smoother.snap(value);
            let half_tick = smoother.stride(tick_frames / 2);
            Smoothed { smoother, half_tick, tick: smoother.stride(tick_frames) }
        };
        let order_time_constant_s = if settings.shape.is_tilt() {
            time_constant_s.max(MIN_TILT_ORDER_TIME_CONSTANT_S)
        } else {
            time_constant_s
        };
        Self {
            sample_rate_hz,
            tick_frames,
            order: settled_at(settings.order, order_time_constant_s),
            log_cutoff: settled_at(settings.cutoff_hz.ln(), time_constant_s),
            resonance: settled_at(settings.resonance, time_constant_s),
        }
    }

    /// Heads for `settings`, and tells whether that changes any target.
    pub fn set(&mut self, settings: &Settings) -> bool {
        let targets = [settings.order, settings.cutoff_hz.ln(), settings.resonance];
        let mut has_changed = false;
        for (setting, target) in self.each_mut().into_iter().zip(targets) {
            has_changed |= setting.smoother.target() != target;
            setting.smoother.set(target);
        }
        has_changed
    }

    #[inline(always)]
    fn each_mut(&mut self) -> [&mut Smoothed; 3] {
        [&mut self.order, &mut self.log_cutoff, &mut self.resonance]
    }

    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        let is_whole_tick = frames == self.tick_frames;
        for setting in self.each_mut() {
            if is_whole_tick {
                setting.smoother.advance_by(setting.tick);
            } else {
                setting.smoother.advance(frames);
            }
        }
    }

    #[inline(always)]
    pub fn is_smoothing(&self) -> bool {
        self.order.smoother.is_smoothing()
            || self.log_cutoff.smoother.is_smoothing()
            || self.resonance.smoother.is_smoothing()
    }

    #[inline(always)]
    pub fn has_resonance(&self) -> bool {
        !self.resonance.smoother.is_settled_at(0.0)
    }

    /// The analog filter at the values that they will have.
    #[inline(always)]
    pub fn prototype(&self, topology: Topology, ahead: Ahead) -> Prototype {
        let order = self.order.at(ahead).value();
        let mut cutoff_smoother = self.log_cutoff.at(ahead);
        let log_cutoff = cutoff_smoother.value();
        let mut resonance = 0.0;
        if self.has_resonance() {
            // A jump of the cutoff would sweep the resonance's ringing up the spectrum, as a chirp.
            let slew_per_s = (cutoff_smoother.step() - log_cutoff) * self.sample_rate_hz;
            let ducking = 1.0 + (slew_per_s / RESONANCE_DUCK_SLEW_PER_S).powi(2);
            resonance = self.resonance.at(ahead).value() / ducking;
        }
        Prototype::new(topology, order, log_cutoff.exp(), resonance)
    }
}
