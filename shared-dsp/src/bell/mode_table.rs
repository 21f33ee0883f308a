//! A model made ready to play.
//!
//! ```text
//! Model ─► partials ─► stereo slots ─► table, with the hammer's bandwidth ─► output gains
//! ```

use std::cmp::Ordering;
use std::f64::consts::TAU;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use arrayvec::ArrayVec;

use super::hammer::{Hammer, REFERENCE_VELOCITY, StrikeSettings};
use super::loudness::{Tone, mean_power, tones_of};
use super::model::Model;
use super::modulation::{CENTS_PER_OCTAVE, Modulation};
use super::partials::{self, Partial, PartialMode};
use super::settings::Settings;
use super::stereo_slots;
use crate::wdf::{MAX_MODES, ModalPort, PerMode, Phasors};
use crate::{Complex, db_to_gain};

/// The partials that count as the tierce: a minor third is 1.19 and a major one 1.25.
const TIERCE_RATIOS: Range<f64> = 1.15..1.3;

// The hammer's bandwidth is set by empirical limits. With a wider one it reaches more partials,
// but soft and hard blows sound more alike.

/// The bandwidth covers every mode within this of the loudest, and at least the nominal.
const STRONG_MODE_DB: f64 = -30.0;
const NOMINAL_RATIO: f64 = 2.0;

/// But it is at most this many times the spectral centroid, so that a few weak, high partials do
/// not decide it.
const MAX_BANDWIDTH_OVER_CENTROID: f64 = 2.7;

/// A measured bell must play at its recorded levels. So its hammer also reaches this many of the
/// tallest peaks, down to this far below the first.
const REACHED_PEAK_COUNT: usize = 16;
const REACHED_PEAK_DB: f64 = -55.0;

/// And it reaches every partial whose amplitude is within this of the loudest.
const REACHED_AMPLITUDE_DB: f64 = -35.0;

/// How far above its bandwidth the reference blow's spectrum is still well short of its first null.
const HAMMER_REACH: f64 = 1.3;

/// The weakest response to the reference blow, relative to the strongest, that an output gain makes
/// up for: 22 dB for a measured bell, and 14 dB for a designed one. Lower is truer to the model's
/// levels, but makes a hard blow shriller. Both are empirical.
const MEASURED_MIN_RESPONSE: f64 = 0.08;
const DESIGNED_MIN_RESPONSE: f64 = 0.2;

/// A recorded bell's amplitudes are scaled to this power, which is about that of a designed one. A
/// wood block would otherwise have too little for its loudness to be made up.
const RECORDED_POWER: f64 = 0.02;

/// A [`Model`] in the form that the audio thread uses: of fixed size, and in units of its prime.
#[derive(Clone, Debug)]
pub struct ModeTable {
    /// A hash of all that it is made from, so that only the same bell is struck again.
    pub(super) id: u64,
    pub(super) mode_count: usize,
    /// The indices of the modes from the lowest up. The arrays below are in the order of the slots.
    pub(super) ascending_modes: [u8; MAX_MODES],
    pub(super) highest_mode: usize,
    /// The model's own pitch.
    pub(super) prime_hz: f64,
    /// The frequency of each mode's partial, over the prime.
    pub(super) partial_ratios: PerMode,
    /// Each mode's distance from its partial, over the prime.
    pub(super) detunings: PerMode,
    /// At the model's own pitch.
    pub(super) losses: PerMode,
    /// 1 for the modes of the tierce, and otherwise 0.
    pub(super) tierce_mask: PerMode,
    /// Each mode's amplitude at the output after the reference blow.
    pub(super) amplitudes: PerMode,
    /// Its phase there, as a phasor of length 1.
    pub(super) phases: Phasors,
    /// What those add up to, for the loudness.
    pub(super) tones: ArrayVec<Tone, MAX_MODES>,
    /// The reciprocals of the modes' masses, which add up to 1.
    pub(super) mobilities: PerMode,
    /// From a mode's velocity to its amplitude at the output.
    pub(super) output_gains: PerMode,
    /// The highest partial that the hammer must excite, over the prime.
    pub(super) hammer_bandwidth_ratio: f64,
    /// Only a recorded bell has one: the time in which its sound rises at its own pitch.
    pub(super) onset_s: Option<f64>,
}

/// A partial as it is heard: the modes that beat as one tone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PartialInfo {
    /// Its frequency relative to the prime, as [`super::ModeState`] gives it.
    pub ratio: f64,
    /// The same, once the third has been moved.
    pub tuned_ratio: f64,
    /// The sum of its modes' amplitudes after the reference blow. Only ratios within a table
    /// matter.
    pub amplitude: f64,
}

impl ModeTable {
    /// The table of a measured bell: the reference blow gives its levels, in each channel of the
    /// output. Modes that are not positive and finite are left out.
    pub fn from_measured(model: &Model) -> Self {
        let partials = partials::group(model);
        let mut table = Self::from_slots(model.prime_hz, &stereo_slots::centred(&partials));
        table.widen_hammer_to_reach(&partials);
        table.calibrate_output_gains(MEASURED_MIN_RESPONSE);
        table
    }

    /// The table of a designed bell, whose modes come in pairs: one for the left and one for the
    /// right. Its hammer suits its strong partials, so that only a hard blow brings out the
    /// highest.
    pub fn from_designed(model: &Model) -> Self {
        let partials = partials::group(model);
        let mut table = Self::from_slots(model.prime_hz, &stereo_slots::alternating(&partials));
        table.calibrate_output_gains(DESIGNED_MIN_RESPONSE);
        table
    }

    /// The table of a bell whose modes are a whole recorded strike, with the knock of its mallet.
    /// The reference blow plays them exactly as they are, faded in over `onset_s`.
    pub fn from_recorded(model: &Model, onset_s: f64) -> Self {
        let partials = partials::group(model);
        let mut table = Self::from_slots(model.prime_hz, &stereo_slots::centred(&partials));
        table.onset_s = Some(onset_s);
        table.id ^= (1.0 + onset_s).to_bits();

        let plain = Modulation::of(&Settings::default(), 0.0, 0.0);
        let power = mean_power(&table, table.prime_hz, &plain, f64::INFINITY);
        let scale = (RECORDED_POWER / power.max(f64::MIN_POSITIVE)).sqrt();
        table.amplitudes = table.amplitudes.map(|amplitude| scale * amplitude);
        table.tones = tones_of(&table);
        // A blow gives each phasor its mode's mobility, which is its share of this sum.
        let total_amplitude = table.amplitudes.iter().sum();
        table.output_gains[..table.mode_count].fill(total_amplitude);
        table
    }

    /// A table with no modes.
    pub(super) fn empty() -> Self {
        Self::from_slots(1.0, &[])
    }

    /// A table whose output gains are still 0.
    fn from_slots(prime_hz: f64, slots: &[PartialMode]) -> Self {
        let per_mode = |value: &dyn Fn(&PartialMode) -> f64| -> PerMode {
            std::array::from_fn(|slot| slots.get(slot).map_or(0.0, value))
        };
        let is_tierce = |mode: &PartialMode| TIERCE_RATIOS.contains(&(mode.partial_hz / prime_hz));
        let total_amplitude: f64 = slots.iter().map(|mode| mode.amplitude.norm()).sum();
        let ascending_modes = ascending_order(slots);
        let mut table = Self {
            id: hash_modes(prime_hz, slots),
            mode_count: slots.len(),
            ascending_modes,
            highest_mode: ascending_modes[slots.len().saturating_sub(1)].into(),
            prime_hz,
            partial_ratios: per_mode(&|mode| mode.partial_hz / prime_hz),
            detunings: per_mode(&|mode| (mode.frequency_hz - mode.partial_hz) / prime_hz),
            losses: per_mode(&|mode| mode.loss),
            tierce_mask: per_mode(&|mode| if is_tierce(mode) { 1.0 } else { 0.0 }),
            amplitudes: per_mode(&|mode| mode.amplitude.norm()),
            phases: Phasors {
                re: per_mode(&|mode| mode.amplitude.arg().cos()),
                im: per_mode(&|mode| mode.amplitude.arg().sin()),
            },
            mobilities: per_mode(&|mode| mode.amplitude.norm() / total_amplitude),
            output_gains: [0.0; MAX_MODES],
            hammer_bandwidth_ratio: hammer_bandwidth_ratio(prime_hz, slots),
            onset_s: None,
            tones: ArrayVec::new(),
        };
        table.tones = tones_of(&table);
        table
    }

    /// Raises the hammer's bandwidth until it reaches every prominent one of `partials`.
    fn widen_hammer_to_reach(&mut self, partials: &[Partial]) {
        let loudest = partials.iter().map(Partial::amplitude).fold(0.0, f64::max);
        let by_peak = partials::tallest_first(partials);
        for (rank, partial) in by_peak.iter().enumerate() {
            let is_tall = rank < REACHED_PEAK_COUNT
                && partial.peak_db() > by_peak[0].peak_db() + REACHED_PEAK_DB;
            let is_loud = partial.amplitude() > db_to_gain(REACHED_AMPLITUDE_DB) * loudest;
            if is_tall || is_loud {
                let needed_ratio = partial.frequency_hz / self.prime_hz / HAMMER_REACH;
                self.hammer_bandwidth_ratio = self.hammer_bandwidth_ratio.max(needed_ratio);
            }
        }
    }

    /// A model's levels are those after the reference blow, as in a recording. So this strikes the
    /// bell once, and lets each mode's gain make up what the hammer's pulse lacks at its frequency,
    /// as long as the pulse has `min_response` of its strength there.
    fn calibrate_output_gains(&mut self, min_response: f64) {
        self.id ^= min_response.to_bits();
        let mut port = ModalPort::default();
        self.simulate_blow(&mut port, StrikeSettings::default(), REFERENCE_VELOCITY, |_| {});
        // A slot that only pads a side has no mobility.
        let sounding_modes = (0..self.mode_count).filter(|&mode| self.mobilities[mode] > 0.0);
        let response = |mode: usize| port.phasors.get(mode).norm() / self.mobilities[mode];
        let strongest_response = sounding_modes.clone().map(response).fold(0.0, f64::max);
        for mode in sounding_modes {
            let limited_response = response(mode).max(min_response * strongest_response);
            self.output_gains[mode] =
                self.amplitudes[mode] / self.mobilities[mode] / limited_response;
        }
    }

    /// Strikes the motionless, lossless bell with its prime at 1 Hz, and calls `on_force` in each
    /// step. Returns the steps per second.
    fn simulate_blow(
        &self,
        port: &mut ModalPort,
        blow: StrikeSettings,
        velocity: f64,
        mut on_force: impl FnMut(f64),
    ) -> f64 {
        let bandwidth_hz = self.hammer_bandwidth_ratio;
        let highest_mode_hz = self.partial_ratios[self.highest_mode];
        let step_rate_hz = blow.min_step_rate_hz(velocity, bandwidth_hz, highest_mode_hz);
        port.set_modes((0..self.mode_count).map(|mode| {
            let frequency_hz = self.partial_ratios[mode] + self.detunings[mode];
            let pole = Complex::cis(TAU * frequency_hz / step_rate_hz);
            let period_per_mass = self.mobilities[mode] / step_rate_hz;
            (pole, period_per_mass, blow.mode_shape(self.partial_ratios[mode]))
        }));
        let mut hammer = Hammer::new(blow, velocity, bandwidth_hz, step_rate_hz);
        while self.mode_count > 0 && !hammer.contact_ended() {
            on_force(hammer.step(port));
        }
        step_rate_hz
    }

    /// Its partials from the lowest up, with the tierce moved by `third_cents`.
    pub fn partials(&self, third_cents: f64) -> Vec<PartialInfo> {
        let ascending: Vec<usize> =
            self.ascending_modes[..self.mode_count].iter().map(|&mode| mode.into()).collect();
        let groups = ascending.chunk_by(|&a, &b| self.partial_ratios[a] == self.partial_ratios[b]);
        let describe = |modes: &[usize]| {
            let ratio = self.partial_ratios[modes[0]];
            let shift_octaves = self.tierce_mask[modes[0]] * third_cents / CENTS_PER_OCTAVE;
            PartialInfo {
                ratio,
                tuned_ratio: ratio * shift_octaves.exp2(),
                amplitude: modes.iter().map(|&mode| self.amplitudes[mode]).sum(),
            }
        };
        groups.map(describe).collect()
    }

    /// The hammer's force on the motionless bell: pairs of a time, in periods of the prime, and a
    /// force, in arbitrary units that are the same for every blow.
    pub fn force_pulse(&self, blow: StrikeSettings, velocity: f64) -> Vec<[f64; 2]> {
        let mut forces = vec![0.0];
        let mut port = ModalPort::default();
        let step_rate_hz =
            self.simulate_blow(&mut port, blow, velocity, |force| forces.push(force));
        let steps = forces.into_iter().enumerate();
        steps.map(|(step, force)| [step as f64 / step_rate_hz, force]).collect()
    }
}

fn hash_modes(prime_hz: f64, slots: &[PartialMode]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for mode in slots {
        let values = [prime_hz, mode.frequency_hz, mode.loss, mode.amplitude.re, mode.amplitude.im];
        values.map(f64::to_bits).hash(&mut hasher);
    }
    hasher.finish()
}

/// The indices of `slots`, by partial and then by frequency.
fn ascending_order(slots: &[PartialMode]) -> [u8; MAX_MODES] {
    let sort_key = |slot: u8| {
        let mode = &slots[usize::from(slot)];
        (mode.partial_hz, mode.frequency_hz)
    };
    let mut order: [u8; MAX_MODES] = std::array::from_fn(|slot| slot as u8);
    order[..slots.len()]
        .sort_by(|&a, &b| sort_key(a).partial_cmp(&sort_key(b)).unwrap_or(Ordering::Equal));
    order
}

/// The ratio of the highest strong partial, limited to a multiple of the spectral centroid.
fn hammer_bandwidth_ratio(prime_hz: f64, slots: &[PartialMode]) -> f64 {
    let loudest = slots.iter().map(|mode| mode.amplitude.norm()).fold(0.0, f64::max);
    let mut highest_strong_ratio = NOMINAL_RATIO;
    let mut total_power = 0.0;
    let mut ratio_moment = 0.0;
    for mode in slots {
        let ratio = mode.partial_hz / prime_hz;
        if mode.amplitude.norm() > db_to_gain(STRONG_MODE_DB) * loudest {
            highest_strong_ratio = highest_strong_ratio.max(ratio);
        }
        total_power += mode.amplitude.norm_sqr();
        ratio_moment += mode.amplitude.norm_sqr() * ratio;
    }
    highest_strong_ratio.min(MAX_BANDWIDTH_OVER_CENTROID * ratio_moment / total_power)
}
