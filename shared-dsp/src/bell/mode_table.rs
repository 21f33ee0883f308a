//! A model made ready to play.

use std::cmp::Ordering;
use std::f64::consts::TAU;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::Model;
use super::hammer::{Hammer, ORDINARY_VELOCITY, StrikeSettings};
use super::seating::{self, Partial, Seat};
use crate::wdf::{MAX_MODES, ModalPort, PerMode, Phasors};
use crate::{Complex, db_to_gain};

/// How far above a casting's `top` an ordinary blow is still well short of its first null.
const HAMMER_REACH: f64 = 1.3;

/// A [`Model`] in the form that the audio thread uses: of fixed size, and in units of its prime.
#[derive(Clone, Debug)]
pub struct ModeTable {
    /// Tells castings apart, so that only the same bell is struck again.
    pub(super) id: u64,
    pub(super) count: usize,
    /// The modes from the lowest up, and the last of those.
    pub(super) order: [u8; MAX_MODES],
    pub(super) highest: usize,
    pub(super) prime_hz: f64,
    /// The frequency of the strongest mode of each mode's partial, and the mode's distance from it.
    pub(super) partials: PerMode,
    pub(super) detunings: PerMode,
    /// Nepers per second at the model's own pitch.
    pub(super) losses: PerMode,
    /// 1 for the modes of the tierce, and otherwise 0.
    pub(super) tierce: PerMode,
    /// Each mode's size and phase at the output after an ordinary blow.
    pub(super) amplitudes: PerMode,
    pub(super) phases: Phasors,
    /// The reciprocals of the modes' masses, which add up to 1.
    pub(super) mobilities: PerMode,
    /// From a mode's velocity to its amplitude at the output.
    pub(super) radiation: PerMode,
    /// The highest partial that matters, which sets the hammer's scale.
    pub(super) top: f64,
}

/// A partial as it is heard: the modes that beat as one tone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PartialInfo {
    /// Its frequency relative to the prime, as [`super::ModeState`] gives it.
    pub ratio: f64,
    /// The same, once the third has been moved.
    pub tuned_ratio: f64,
    /// The sum of its modes' amplitudes after an ordinary blow, on a scale of the casting's own.
    pub amplitude: f64,
}

impl ModeTable {
    /// Casts a measured bell: an ordinary blow gives its levels, in each channel of the output.
    /// Modes that are not positive and finite are left out.
    pub fn from_measured(model: &Model) -> Self {
        let partials = seating::partials(model);
        let mut casting = Self::seated(model.prime_hz, &seating::centred(&partials));
        let loudest = partials.iter().map(Partial::amplitude).fold(0.0, f64::max);
        let mut by_height: Vec<&Partial> = partials.iter().collect();
        by_height.sort_by(|a, b| b.height_db().total_cmp(&a.height_db()));
        for (rank, partial) in by_height.iter().enumerate() {
            if rank < 16 && partial.height_db() > by_height[0].height_db() - 55.0
                || partial.amplitude() > db_to_gain(-35.0) * loudest
            {
                casting.top = casting.top.max(partial.frequency_hz / model.prime_hz / HAMMER_REACH);
            }
        }
        casting.balance(0.08)
    }

    /// Casts a designed bell, whose modes come in pairs: one for the left and one for the right.
    /// Its hammer suits its strong partials, so that only a hard blow brings out the highest.
    pub fn from_designed(model: &Model) -> Self {
        Self::seated(model.prime_hz, &seating::alternating(&seating::partials(model))).balance(0.2)
    }

    fn seated(prime_hz: f64, seats: &[Seat]) -> Self {
        let each =
            |value: &dyn Fn(&Seat) -> f64| std::array::from_fn(|n| seats.get(n).map_or(0.0, value));
        let total: f64 = seats.iter().map(|seat| seat.amplitude.norm()).sum();
        let mut hasher = DefaultHasher::new();
        for Seat { frequency_hz, loss, amplitude, .. } in seats {
            [prime_hz, *frequency_hz, *loss, amplitude.re, amplitude.im]
                .map(f64::to_bits)
                .hash(&mut hasher);
        }
        let mut order: [u8; MAX_MODES] = std::array::from_fn(|n| n as u8);
        let place =
            |&n: &u8| (seats[usize::from(n)].partial_hz, seats[usize::from(n)].frequency_hz);
        order[..seats.len()]
            .sort_by(|a, b| place(a).partial_cmp(&place(b)).unwrap_or(Ordering::Equal));

        let loudest = seats.iter().map(|seat| seat.amplitude.norm()).fold(0.0, f64::max);
        let strong =
            seats.iter().filter(|seat| seat.amplitude.norm() > db_to_gain(-30.0) * loudest);
        let top = strong.map(|seat| seat.partial_hz / prime_hz).fold(2.0, f64::max);
        // A few weak, high partials must not make the hammer so quick that every blow sounds alike.
        let moment = |power| {
            seats
                .iter()
                .map(|seat| seat.amplitude.norm_sqr() * (seat.partial_hz / prime_hz).powi(power))
                .sum::<f64>()
        };
        Self {
            id: hasher.finish(),
            count: seats.len(),
            highest: order[seats.len().max(1) - 1].into(),
            order,
            prime_hz,
            partials: each(&|seat| seat.partial_hz / prime_hz),
            detunings: each(&|seat| (seat.frequency_hz - seat.partial_hz) / prime_hz),
            losses: each(&|seat| seat.loss),
            tierce: each(&|seat| f64::from((1.15..1.3).contains(&(seat.partial_hz / prime_hz)))),
            amplitudes: each(&|seat| seat.amplitude.norm()),
            phases: Phasors {
                re: each(&|seat| seat.amplitude.arg().cos()),
                im: each(&|seat| seat.amplitude.arg().sin()),
            },
            mobilities: each(&|seat| seat.amplitude.norm() / total),
            radiation: [0.0; MAX_MODES],
            top: top.min(2.7 * moment(1) / moment(0)),
        }
    }

    /// A model's levels are those after an ordinary blow, as in a recording. So strike the bell
    /// once, and let each mode's radiation make up what the hammer's pulse lacks at its frequency,
    /// as long as the pulse has `least` of its strength there.
    fn balance(mut self, least: f64) -> Self {
        let mut port = ModalPort::default();
        self.strike(&mut port, StrikeSettings::default(), ORDINARY_VELOCITY, |_| {});
        let sounding = (0..self.count).filter(|&n| self.mobilities[n] > 0.0);
        let response = |n: usize| port.phasors.get(n).norm() / self.mobilities[n];
        let floor = least * sounding.clone().map(response).fold(0.0, f64::max);
        for n in sounding {
            self.radiation[n] = self.amplitudes[n] / self.mobilities[n] / response(n).max(floor);
        }
        self
    }

    /// Strikes the lossless bell at rest, with its prime at 1 Hz, and returns the steps per second.
    fn strike(
        &self,
        port: &mut ModalPort,
        blow: StrikeSettings,
        velocity: f64,
        mut report: impl FnMut(f64),
    ) -> f64 {
        let step_rate_hz = blow.step_rate_hz(velocity, self.top, self.partials[self.highest]);
        port.set_modes((0..self.count).map(|n| {
            let pole = Complex::cis(TAU * (self.partials[n] + self.detunings[n]) / step_rate_hz);
            (pole, self.mobilities[n] / step_rate_hz, blow.shape(self.partials[n]))
        }));
        let mut hammer = Hammer::new(blow, velocity, self.top, step_rate_hz);
        while self.count > 0 && !hammer.has_left() {
            report(hammer.step(port));
        }
        step_rate_hz
    }

    /// Its partials from the lowest up, with the tierce moved by `third_cents`.
    pub fn partials(&self, third_cents: f64) -> Vec<PartialInfo> {
        let seats: Vec<usize> = self.order[..self.count].iter().map(|&seat| seat.into()).collect();
        let partial = |seats: &[usize]| PartialInfo {
            ratio: self.partials[seats[0]],
            tuned_ratio: self.partials[seats[0]]
                * (self.tierce[seats[0]] * third_cents / 1200.0).exp2(),
            amplitude: seats.iter().map(|&seat| self.amplitudes[seat].abs()).sum(),
        };
        seats.chunk_by(|&a, &b| self.partials[a] == self.partials[b]).map(partial).collect()
    }

    /// The hammer's force on the bell at rest: pairs of a time, in periods of the prime, and a
    /// force, in arbitrary units that are the same for every blow.
    pub fn force_pulse(&self, blow: StrikeSettings, velocity: f64) -> Vec<[f64; 2]> {
        let mut forces = vec![0.0];
        let step_rate_hz =
            self.strike(&mut ModalPort::default(), blow, velocity, |force| forces.push(force));
        forces
            .iter()
            .enumerate()
            .map(|(step, &force)| [step as f64 / step_rate_hz, force])
            .collect()
    }

    /// Copies only what a voice needs of `other`, and clears what this had beyond that.
    #[inline]
    pub(super) fn copy_from(&mut self, other: &Self) {
        let count = self.count.max(other.count);
        for (to, from) in [
            (&mut self.partials, &other.partials),
            (&mut self.detunings, &other.detunings),
            (&mut self.losses, &other.losses),
            (&mut self.tierce, &other.tierce),
            (&mut self.phases.re, &other.phases.re),
            (&mut self.phases.im, &other.phases.im),
            (&mut self.mobilities, &other.mobilities),
            (&mut self.radiation, &other.radiation),
        ] {
            to[..count].copy_from_slice(&from[..count]);
        }
        (self.id, self.count, self.highest, self.prime_hz, self.top) =
            (other.id, other.count, other.highest, other.prime_hz, other.top);
    }
}
