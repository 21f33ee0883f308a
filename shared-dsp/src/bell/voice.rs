//! One ringing bell.
//!
//! Its state is a phasor s for each mode, and its sound is Σ gain·Re(s). The phasors move in one of
//! three ways, between which [`Voice::add_to`] chooses:
//!
//! | State | While | Each frame |
//! |---|---|---|
//! | Contact | the hammer is in flight or touches | several steps of s ← p·s + drive·force |
//! | Ramp | the modulation is smoothing | p ← p·q and s ← p·s, with a new q in each control tick, in [`RampKernel`] |
//! | Steady | otherwise | s ← p·s, a chunk at a time in [`SteadyKernel`] |

use std::f64::consts::{LN_2, TAU};
use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{f64x4, prelude::*};
use fearless_simd_macros::simd;

use super::blow::Blow;
use super::hammer::Hammer;
use super::mode_table::ModeTable;
use super::modulation::{Modulation, SmoothedModulation};
use super::ramp::{PASS_FRAMES, RampKernel};
use super::steady::{SILENCE_POWER, Sides, SteadyKernel, SteadyScratch};
use super::tuned_modes::{TunedModes, clamp_log_pole, exp, nyquist_fade};
use crate::Complex;
use crate::control::ControlRateClock;
use crate::simd::Aligned;
use crate::wdf::{MAX_MODES, MODE_LANES, ModalPort, PerMode, Phasors, dot_even_odd, load_group};

/// The control tick: 32 frames at 48 kHz. A shorter one follows the smoothers more closely, and
/// computes every pole more often.
pub const TICK_S: f64 = 1.0 / 1500.0;

/// The most oversampling during contact, which bounds the cost of a hard blow on a high key.
const MAX_STEPS_PER_FRAME: f64 = 256.0;

/// Keeps the tail of an all but lossless mode a number that can be added to: a month at 384 kHz.
const MAX_TAIL_FRAMES: f64 = 1e12;

/// One mode of a ringing bell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ModeState {
    /// Its frequency relative to the prime.
    pub ratio: f64,
    /// Its amplitude and phase at the output.
    pub phasor: Complex,
}

#[derive(Clone)]
struct Contact {
    hammer: Hammer,
    steps_per_frame: usize,
}

#[derive(Clone)]
pub struct Voice {
    sample_rate_hz: f64,
    table: Arc<ModeTable>,
    key_hz: f64,
    loudness_gain: f64,
    /// The modulation that `loudness_gain` is for.
    first_modulation: Option<Modulation>,
    modulation: SmoothedModulation,
    clock: ControlRateClock,
    /// Holds the phasors and the poles, in all three states.
    port: ModalPort,
    /// The logarithm of each pole at the sample rate: −nepers + j·radians per frame.
    log_poles: Phasors,
    /// From each phasor to the output.
    gains: Aligned<PerMode>,
    contact: Option<Contact>,
    ramp: RampKernel,
    steady: SteadyKernel,
    /// The frames until it is silent; 0 once it is.
    tail_frames: usize,
}

impl Voice {
    pub fn new(sample_rate_hz: f64, table: Arc<ModeTable>) -> Self {
        Self {
            sample_rate_hz,
            table,
            key_hz: 0.0,
            loudness_gain: 0.0,
            first_modulation: None,
            modulation: SmoothedModulation::new(sample_rate_hz),
            clock: ControlRateClock::new(sample_rate_hz, TICK_S),
            port: ModalPort::default(),
            log_poles: Phasors::ZERO,
            gains: Aligned([0.0; MAX_MODES]),
            contact: None,
            ramp: RampKernel::STILL,
            steady: SteadyKernel::new(),
            tail_frames: 0,
        }
    }

    /// Whether it still rings as the bell of `table` at `key_hz`.
    pub fn is_playing(&self, table: &ModeTable, key_hz: f64) -> bool {
        self.table.id == table.id && self.key_hz == key_hz && self.tail_frames > 0
    }

    /// Its key's pitch at the strike.
    pub fn key_hz(&self) -> f64 {
        self.key_hz
    }

    /// What [`Self::power`] is after the reference blow. `table` is the one that it plays.
    pub fn reference_power(&self, table: &ModeTable) -> f64 {
        let power: f64 = table.amplitudes.iter().map(|amplitude| amplitude * amplitude).sum();
        power * self.loudness_gain * self.loudness_gain
    }

    /// Its phasors at the present frame, at the level that they are played at.
    #[inline(always)]
    pub fn present_ring<S: Simd>(&mut self, simd: S) -> Phasors {
        self.rewind(simd);
        let mut ring = self.port.phasors.clone();
        ring.map_in_place(self.table.mode_count, |_, phasor| phasor * self.loudness_gain);
        ring
    }

    pub fn tail_frames(&self) -> usize {
        self.tail_frames
    }

    /// The sum of its modes' squared amplitudes. A bell that is being struck counts as the loudest.
    pub fn power(&self) -> f64 {
        if self.contact.is_some() {
            f64::MAX
        } else {
            self.mode_states().map(|mode| mode.phasor.norm_sqr()).sum()
        }
    }

    pub fn mode_states(&self) -> impl Iterator<Item = ModeState> {
        (0..self.table.mode_count).map(|mode| ModeState {
            ratio: self.table.partial_ratios[mode],
            phasor: self.port.phasors.get(mode) * self.gains[mode],
        })
    }

    /// Its loudness gain, if that is also the gain of the same bell struck with `modulation`.
    pub fn loudness_gain_at(&self, modulation: &Modulation) -> Option<f64> {
        (self.first_modulation == Some(*modulation)).then_some(self.loudness_gain)
    }

    /// Becomes a new, motionless bell.
    #[inline(always)]
    pub fn init(
        &mut self,
        table: Arc<ModeTable>,
        key_hz: f64,
        modulation: &Modulation,
        loudness_gain: f64,
    ) {
        self.port.clear();
        // A recorded bell moves phasors that the port does not know of.
        self.port.phasors = Phasors::ZERO;
        self.key_hz = key_hz;
        self.steady.discard_unplayed();
        self.loudness_gain = loudness_gain;
        self.first_modulation = Some(*modulation);
        self.table = table;
    }

    /// Launches a hammer at the bell. The phasors are kept, so a ringing bell is met in motion.
    #[simd]
    #[inline(never)]
    pub fn strike<S: Simd>(&mut self, simd: S, modulation: &Modulation, blow: &Blow) {
        self.rewind(simd);
        self.snap_to(simd, modulation);
        let modes = TunedModes::new(&self.table, self.key_hz, *modulation);
        self.contact =
            Self::begin_contact(&mut self.port, &self.table, &modes, blow, self.sample_rate_hz);
        // The amplitudes are not known until the hammer has left, so assume full scale.
        self.update_tail(1.0);
    }

    /// Sets a new, recorded bell in motion, on top of the `ring` of the voice that it follows.
    #[simd]
    #[inline(never)]
    pub fn strike_recorded<S: Simd>(
        &mut self,
        simd: S,
        modulation: &Modulation,
        blow: &Blow,
        ring: Option<&Phasors>,
    ) {
        self.snap_to(simd, modulation);
        let table = &self.table;
        let gains = blow.recorded_gains(table);
        let ring = ring.unwrap_or(&Phasors::ZERO);
        let ring_gain = 1.0 / self.loudness_gain;
        self.port.phasors.map_in_place(table.mode_count, |mode, _| {
            table.phases.get(mode) * (table.mobilities[mode] * gains[mode])
                + ring.get(mode) * ring_gain
        });
        self.contact = None;
        self.enter_steady_state(simd);
    }

    /// The modulation jumps to its target, and the strike hides that step.
    #[simd]
    #[inline(never)]
    fn snap_to<S: Simd>(&mut self, _: S, modulation: &Modulation) {
        self.clock.stop();
        self.modulation.snap(modulation);
        let modes = TunedModes::new(&self.table, self.key_hz, *modulation);
        let mode_count = self.table.mode_count;
        let period_s = 1.0 / self.sample_rate_hz;
        self.log_poles
            .map_in_place(mode_count, |mode, _| clamp_log_pole(modes.pole(mode) * period_s));
        for mode in 0..mode_count.next_multiple_of(MODE_LANES).min(MAX_MODES) {
            self.gains[mode] = self.gain(mode, self.log_poles.im[mode]);
        }
    }

    /// Tunes `port` to a multiple of the sample rate that resolves the blow, and makes the hammer.
    #[inline(always)]
    fn begin_contact(
        port: &mut ModalPort,
        table: &ModeTable,
        modes: &TunedModes,
        blow: &Blow,
        sample_rate_hz: f64,
    ) -> Option<Contact> {
        let bandwidth_hz = table.hammer_bandwidth_ratio * modes.prime_hz;
        let highest_mode_hz = modes.pole(table.highest_mode).im / TAU;
        let min_step_rate_hz =
            blow.hammer.min_step_rate_hz(blow.velocity, bandwidth_hz, highest_mode_hz);
        let steps_per_frame =
            (min_step_rate_hz / sample_rate_hz).ceil().clamp(1.0, MAX_STEPS_PER_FRAME);
        let step_rate_hz = steps_per_frame * sample_rate_hz;

        let mut poles = Phasors::ZERO;
        poles.map_in_place(table.mode_count, |mode, _| {
            exp(clamp_log_pole(modes.pole(mode) / step_rate_hz))
        });
        let shapes = blow.mode_shapes(table);
        port.set_modes((0..table.mode_count).map(|mode| {
            let period_per_mass = table.mobilities[mode] / step_rate_hz;
            let shape = table.phases.get(mode) * shapes[mode];
            (poles.get(mode), period_per_mass, shape)
        }));

        if table.mode_count == 0 {
            return None;
        }
        Some(Contact {
            hammer: Hammer::new(blow.hammer, blow.velocity, bandwidth_hz, step_rate_hz),
            steps_per_frame: steps_per_frame as usize,
        })
    }

    /// Moves smoothly to `modulation`.
    #[inline]
    pub fn set(&mut self, modulation: &Modulation) {
        self.modulation.advance(self.clock.take_elapsed());
        let has_changed = self.modulation.set(modulation);
        if has_changed {
            self.clock.interrupt();
        }
    }

    /// Adds the next `frames`, at most a chunk, to `sides`.
    #[inline(always)]
    pub fn add_to<S: Simd>(
        &mut self,
        simd: S,
        sides: &mut Sides,
        frames: usize,
        scratch: &mut SteadyScratch,
    ) {
        let mut frame = 0;
        while frame < frames && self.tail_frames > 0 {
            if self.contact.is_some() {
                frame += self.run_contact(simd, sides, frame..frames);
                continue;
            }
            if self.clock.event_pending() && !self.clock.is_running() {
                self.rewind(simd);
                self.plan_tick(simd);
            }
            // The clock runs only during a ramp.
            if self.clock.is_running() {
                let count = self.clock.limit(frames - frame).min(PASS_FRAMES);
                self.run_ramp(simd, sides, frame..frame + count);
                frame += count;
                continue;
            }
            if self.steady.unplayed_frames() == 0 {
                self.steady.render_chunk(
                    simd,
                    &mut self.port,
                    &self.gains,
                    self.table.mode_count,
                    scratch,
                );
            }
            let count = self.steady.unplayed_frames().min(frames - frame).min(self.tail_frames);
            self.steady.play(sides, frame..frame + count);
            self.tail_frames -= count;
            frame += count;
        }
    }

    #[inline(always)]
    fn gain(&self, mode: usize, radians_per_frame: f64) -> f64 {
        self.loudness_gain * self.table.output_gains[mode] * nyquist_fade(radians_per_frame)
    }

    /// Runs hammer and bell for `frames`, or until they part, and returns how many it played.
    #[simd]
    #[inline(never)]
    fn run_contact<S: Simd>(&mut self, simd: S, sides: &mut Sides, frames: Range<usize>) -> usize {
        let mut played_frames = 0;
        while let Some(contact) = &mut self.contact
            && played_frames < frames.len()
        {
            for _ in 0..contact.steps_per_frame {
                contact.hammer.step(&mut self.port);
            }
            if contact.hammer.contact_ended() {
                self.contact = None;
                self.enter_steady_state(simd);
            }
            let sums = dot_even_odd(&self.port.phasors.re, &self.gains, self.table.mode_count);
            for (side, sum) in sides.iter_mut().zip(sums) {
                side[frames.start + played_frames] += sum as f32;
            }
            played_frames += 1;
        }
        played_frames
    }

    /// Starts a control tick, over which each pole's logarithm and each gain move in a straight
    /// line to where the smoothers will be. If those have arrived, the voice becomes steady.
    #[simd]
    #[inline(never)]
    fn plan_tick<S: Simd>(&mut self, simd: S) {
        self.modulation.advance(self.clock.take_elapsed());
        let tick_frames = self.clock.period_frames();
        let modes = TunedModes::new(&self.table, self.key_hz, self.modulation.peek(tick_frames));
        let mode_count = self.table.mode_count;
        let period_s = 1.0 / self.sample_rate_hz;

        if !self.modulation.is_smoothing() {
            self.log_poles
                .map_in_place(mode_count, |mode, _| clamp_log_pole(modes.pole(mode) * period_s));
            self.clock.stop();
            self.enter_steady_state(simd);
            return;
        }

        let per_frame = 1.0 / tick_frames as f64;
        self.ramp.log_pole_steps.map_in_place(mode_count, |mode, _| {
            let end_log_pole = clamp_log_pole(modes.pole(mode) * period_s);
            (end_log_pole - self.log_poles.get(mode)) * per_frame
        });
        self.ramp.update_factors(simd, mode_count);
        let mut power = f64x4::splat(simd, 0.0);
        for group in 0..mode_count.div_ceil(MODE_LANES) {
            let gains = load_group(simd, &self.gains, group);
            power = self.port.phasors.group(simd, group).norm_sqr().mul_add(gains * gains, power);
        }
        for mode in 0..mode_count.next_multiple_of(MODE_LANES).min(MAX_MODES) {
            let end_radians =
                self.log_poles.im[mode] + self.ramp.log_pole_steps.im[mode] * tick_frames as f64;
            let end_gain = self.gain(mode, end_radians);
            self.ramp.gain_steps[mode] = (end_gain - self.gains[mode]) * per_frame;
        }
        // The tail is not counted down during a ramp, and a wheel may move for ever.
        if power.reduce_sum() < SILENCE_POWER {
            self.tail_frames = 0;
        }
        self.clock.start();
    }

    /// Plays `frames` of the tick.
    #[inline(always)]
    fn run_ramp<S: Simd>(&mut self, simd: S, sides: &mut Sides, frames: Range<usize>) {
        let mode_count = self.table.mode_count;
        self.ramp.play(simd, &mut self.port, &mut self.gains, mode_count, sides, frames.clone());
        self.log_poles.map_in_place(mode_count, |mode, log_pole| {
            log_pole + self.ramp.log_pole_steps.get(mode) * frames.len() as f64
        });
        self.clock.advance(frames.len());
        if !self.clock.is_running() && !self.clock.event_pending() {
            self.plan_tick(simd);
        }
    }

    /// Sets the poles at the sample rate, and prepares the steady kernel for them.
    #[simd]
    #[inline(never)]
    fn enter_steady_state<S: Simd>(&mut self, _: S) {
        let mode_count = self.table.mode_count;
        self.port.poles.map_in_place(mode_count, |mode, _| exp(self.log_poles.get(mode)));
        self.steady.discard_table();
        self.update_tail(0.0);
    }

    /// Brings the phasors back to the present frame, if the steady kernel has run ahead.
    #[inline(always)]
    fn rewind<S: Simd>(&mut self, simd: S) {
        if self.steady.unplayed_frames() > 0 {
            self.steady.rewind(
                simd,
                &mut self.port.phasors,
                &self.log_poles,
                self.table.mode_count,
            );
        }
    }

    /// Finds when the last mode will be silent, taking each to have at least `min_power`:
    /// frames = ln(power / silence) / (2·nepers per frame).
    #[inline(always)]
    fn update_tail(&mut self, min_power: f64) {
        let mode_count = self.table.mode_count.min(MAX_MODES);
        let mut power_ratios = [0.0; MAX_MODES];
        for (mode, ratio) in power_ratios[..mode_count].iter_mut().enumerate() {
            let power = self.port.phasors.get(mode).norm_sqr() * self.gains[mode].powi(2);
            *ratio = power.max(min_power) * (1.0 / SILENCE_POWER);
        }
        let mut longest_frames = 0.0_f64;
        for (&ratio, log_radius) in power_ratios[..mode_count].iter().zip(&self.log_poles.re) {
            let nepers_per_frame = -2.0 * log_radius;
            if ln_ceiling(ratio) > longest_frames * nepers_per_frame {
                longest_frames = longest_frames.max(ratio.ln() / nepers_per_frame);
            }
        }
        self.tail_frames = longest_frames.min(MAX_TAIL_FRAMES).ceil() as usize;
    }
}

/// A bound over ln x, from its binary exponent alone.
#[inline(always)]
fn ln_ceiling(x: f64) -> f64 {
    let biased_exponent = (x.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i32;
    f64::from(biased_exponent + f64::MIN_EXP - 1) * LN_2
}
