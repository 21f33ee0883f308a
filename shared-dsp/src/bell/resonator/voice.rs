//! One bell that a force drives.
//!
//! The input is a force source with an inner resistance, as an exciter on the wall would be. So it
//! meets the bell's consolidated port through a series adaptor, in every frame.

use super::super::keyboard::CHOKE_LOSS;
use super::super::mode_table::ModeTable;
use super::super::modulation::{Modulation, SmoothedModulation};
use super::super::settings::Settings;
use super::super::steady::Sides;
use super::super::tuned_modes::{TunedModes, clamp_log_pole, exp, nyquist_fade};
use super::super::voice::ModeState;
use super::Pitch;
use crate::control::Smoother;
use crate::wdf::{MAX_MODES, ModalPort, PerMode, Port, Resistor, Series, dot_even_odd};

/// The most that the exciter's resistance adds to a mode's loss: 60 dB in over two minutes.
/// That is not heard, and yet no mode can move faster than the force over the resistance.
const EXCITER_LOSS: f64 = 0.05;

/// Pink noise from 20 Hz to 20 kHz with the power P has the density P/(f·ln 1000).
const PINK_SPAN_NEPERS: f64 = 6.9;

/// The drive makes up for modes above Nyquist by 20 dB at most.
const MIN_AUDIBLE_FRACTION: f64 = 0.01;

/// A pitch with no key that leaps by more than 2.5 semitones gets a new bell. The old one would chirp.
const MAX_GLIDE_OCTAVES: f64 = 2.5 / 12.0;

/// A voice's modulation holds its whole pitch, in octaves from this.
const BASE_HZ: f64 = 440.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Free,
    Driven,
    RingingOut,
    Choked,
}

#[derive(Clone)]
pub struct ResonatorVoice {
    pub role: Role,
    /// That of its slowest mode.
    pub least_loss: f64,
    /// The mean of its modes' losses, weighted by their energies.
    pub mean_loss: f64,
    sample_rate_hz: f64,
    table: ModeTable,
    pitch: Pitch,
    modulation: SmoothedModulation,
    /// Whether it has yet to be tuned for the first time.
    is_new: bool,
    /// Whether the poles are those of a modulation that has arrived.
    is_in_tune: bool,
    circuit: Series<Resistor, ModalPort>,
    /// From each phasor to the output.
    gains: PerMode,
    /// A phasor holds all of this frame's force, and the mode's velocity only half. This is the
    /// other half at each side's output, for a unit force.
    surplus_gains: [f64; 2],
    /// The force for a unit input with which pink noise keeps its power.
    matched_drive: f64,
    drive: Smoother,
}

impl ResonatorVoice {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            role: Role::Free,
            least_loss: 0.0,
            mean_loss: 0.0,
            sample_rate_hz,
            table: ModeTable::empty(),
            pitch: Pitch::new(None, BASE_HZ),
            modulation: SmoothedModulation::new(sample_rate_hz),
            is_new: true,
            is_in_tune: false,
            // A resistance R adds R·mobility/2 to a mode's loss, and the mobilities sum to 1.
            circuit: Series(Resistor::new(2.0 * EXCITER_LOSS), ModalPort::default()),
            gains: [0.0; MAX_MODES],
            surplus_gains: [0.0; 2],
            matched_drive: 0.0,
            drive: Smoother::for_gain(sample_rate_hz),
        }
    }

    /// Becomes a motionless bell, whose drive fades in.
    pub fn init(&mut self, table: &ModeTable, pitch: Pitch) {
        self.table.clone_from(table);
        self.gains = [0.0; MAX_MODES];
        let Series(_, port) = &mut self.circuit;
        port.clear();
        self.drive.snap(0.0);
        self.is_new = true;
        self.drive_at(pitch);
    }

    /// How many octaves it would glide to `pitch`, if it is the bell of `table` for that.
    pub fn glide_octaves(&self, pitch: Pitch, table: &ModeTable) -> Option<f64> {
        let octaves = (pitch.frequency_hz / self.pitch.frequency_hz).log2().abs();
        let is_in_reach = pitch.key.is_some() || octaves <= MAX_GLIDE_OCTAVES;
        (self.pitch.key == pitch.key && self.table.id == table.id && is_in_reach).then_some(octaves)
    }

    pub fn drive_at(&mut self, pitch: Pitch) {
        self.role = Role::Driven;
        self.pitch = pitch;
    }

    pub fn snap_drive(&mut self) {
        self.drive.snap(self.drive.target());
    }

    pub fn is_undriven(&self) -> bool {
        self.drive.is_settled_at(0.0)
    }

    pub fn mode_states(&self, gain: f64) -> impl Iterator<Item = ModeState> {
        let Series(_, port) = &self.circuit;
        (0..self.table.mode_count).map(move |mode| ModeState {
            ratio: self.table.partial_ratios[mode],
            phasor: port.phasors.get(mode) * (gain * self.gains[mode]),
        })
    }

    /// The sum of its modes' squared amplitudes.
    pub fn power(&self) -> f64 {
        self.mode_states(1.0).map(|mode| mode.phasor.norm_sqr()).sum()
    }

    pub fn advance(&mut self, frames: usize) {
        self.modulation.advance(frames);
    }

    /// Sets the poles for a tick, and the drive to a `share` of the input if it is driven.
    pub fn retune(
        &mut self,
        settings: &Settings,
        released_loss: f64,
        share: f64,
        tick_frames: usize,
    ) {
        let damper_loss = match self.role {
            Role::Driven => 0.0,
            Role::RingingOut => released_loss,
            Role::Choked | Role::Free => CHOKE_LOSS,
        };
        let octaves = (self.pitch.frequency_hz / BASE_HZ).log2();
        let target = Modulation::of(settings, octaves, damper_loss);
        let is_new = std::mem::take(&mut self.is_new);
        if is_new {
            self.modulation.snap(&target);
        }
        let has_changed = self.modulation.set(&target);
        if is_new || has_changed || !self.is_in_tune {
            self.is_in_tune = !self.modulation.is_smoothing();
            let modulation = self.modulation.peek(tick_frames / 2);
            self.set_poles(modulation);
            self.match_drive(Modulation { damper_loss: 0.0, ..modulation });
        }
        self.drive.set(if self.role == Role::Driven { share * self.matched_drive } else { 0.0 });
    }

    /// A mode's gain rises by 3 dB an octave, so that pink noise, and so most music, sounds the
    /// modes in the balance that a blow gives them.
    fn set_poles(&mut self, modulation: Modulation) {
        let table = &self.table;
        let modes = TunedModes::new(table, BASE_HZ, modulation);
        let period_s = 1.0 / self.sample_rate_hz;
        let log_pole = |mode: usize| clamp_log_pole(modes.pole(mode) * period_s);
        let Series(_, port) = &mut self.circuit;
        port.set_modes((0..table.mode_count).map(|mode| {
            (exp(log_pole(mode)), table.mobilities[mode] * period_s, table.phases.get(mode))
        }));
        self.surplus_gains = [0.0; 2];
        for mode in 0..table.mode_count {
            self.gains[mode] = table.partial_ratios[mode].sqrt() * nyquist_fade(log_pole(mode).im);
            let step = table.mobilities[mode] * period_s * table.phases.re[mode];
            self.surplus_gains[mode % 2] += 0.5 * step * self.gains[mode];
        }
        self.least_loss = modes.least_loss();
    }

    /// A mode's impulse response has the energy (mobility·gain)²/(4·loss). Pink noise of unit power
    /// gives it that times the two-sided density at its frequency, 1/(2·f·ln 1000).
    fn match_drive(&mut self, modulation: Modulation) {
        let table = &self.table;
        let modes = TunedModes::new(table, BASE_HZ, modulation);
        let mut all_energy = f64::MIN_POSITIVE;
        let mut audible_energy = 0.0;
        let mut loss_moment = 0.0;
        for mode in 0..table.mode_count {
            let loss = EXCITER_LOSS - modes.pole(mode).re;
            let energy = table.mobilities[mode].powi(2) / (4.0 * loss);
            all_energy += energy;
            audible_energy += energy * self.gains[mode].powi(2) / table.partial_ratios[mode];
            loss_moment += energy * loss;
        }
        let energy = audible_energy.max(MIN_AUDIBLE_FRACTION * all_energy);
        self.matched_drive = (2.0 * modes.prime_hz * PINK_SPAN_NEPERS / energy).sqrt();
        self.mean_loss = loss_moment / all_energy;
    }

    /// Drives the bell with each of `inputs`, and adds Σ gain·velocity to `sides`. The same sum a
    /// quarter of a cycle late goes to `quadratures`.
    #[inline(always)]
    pub fn add_to(&mut self, sides: &mut Sides, quadratures: &mut Sides, inputs: &[f64]) {
        let mode_count = self.table.mode_count;
        if mode_count == 0 {
            return;
        }
        for (frame, input) in inputs.iter().enumerate() {
            let force = self.drive.step() * input;
            self.circuit.apply_voltage(force);
            let Series(_, port) = &self.circuit;
            let real = dot_even_odd(&port.phasors.re, &self.gains, mode_count);
            let imaginary = dot_even_odd(&port.phasors.im, &self.gains, mode_count);
            for side in 0..2 {
                sides[side][frame] += (real[side] - self.surplus_gains[side] * force) as f32;
                quadratures[side][frame] += imaginary[side] as f32;
            }
        }
    }
}
