//! A model made ready to play.

use std::f64::consts::{PI, TAU};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::hammer::{Blow, Hammer, ORDINARY_VELOCITY};
use super::{Mode, Model};
use crate::wdf::{MAX_MODES, ModalPort, PerMode};
use crate::{Complex, db_to_gain};

/// Modes nearer to each other than this ratio are one beating partial.
const PAIR_WIDTH: f64 = 1.005;

/// A [`Model`] in the form that the audio thread uses: of fixed size, and in units of its prime.
#[derive(Clone, Debug)]
pub struct Casting {
    /// Tells castings apart, so that only the same bell is struck again.
    pub(super) id: u64,
    pub(super) count: usize,
    pub(super) prime_hz: f64,
    /// The frequency of the strongest mode of each mode's partial, and the mode's distance from it.
    pub(super) partials: PerMode,
    pub(super) detunings: PerMode,
    /// Nepers per second at the model's own pitch.
    pub(super) losses: PerMode,
    /// 1 for the modes of the tierce, and otherwise 0.
    pub(super) tierce: PerMode,
    /// The reciprocals of the modes' masses, which add up to 1.
    pub(super) mobilities: PerMode,
    /// From a mode's velocity to its amplitude at the output.
    pub(super) radiation: PerMode,
    /// The highest partial that matters, which sets the hammer's scale.
    pub(super) top: f64,
}

impl Casting {
    /// Casts `model`. Modes that are not positive and finite are left out.
    pub fn new(model: &Model) -> Self {
        let sound = |mode: &&Mode| {
            mode.frequency_hz > 0.0
                && mode.q > 0.0
                && (mode.frequency_hz + mode.q + mode.level_db).is_finite()
        };
        let mut modes: Vec<Mode> =
            model.modes.iter().filter(sound).take(MAX_MODES).copied().collect();
        modes.sort_by(|a, b| a.frequency_hz.total_cmp(&b.frequency_hz));
        let loudest_db = modes.iter().map(|mode| mode.level_db).fold(f64::MIN, f64::max);
        let amplitude = |mode: &Mode| db_to_gain((mode.level_db - loudest_db).max(-120.0));
        let total: f64 = modes.iter().map(amplitude).sum();

        let zeros = [0.0; MAX_MODES];
        let mut casting = Self {
            id: 0,
            count: 0,
            prime_hz: model.prime_hz,
            partials: zeros,
            detunings: zeros,
            losses: zeros,
            tierce: zeros,
            mobilities: zeros,
            radiation: zeros,
            top: 2.0,
        };
        let mut hasher = DefaultHasher::new();
        for partial in modes.chunk_by(|a, b| b.frequency_hz < PAIR_WIDTH * a.frequency_hz) {
            // The prime stays in tune whatever the beating, even if it is the weaker of its pair.
            let rank = |mode: &Mode| {
                if mode.frequency_hz == model.prime_hz { f64::MAX } else { mode.level_db }
            };
            let anchor = partial
                .iter()
                .fold(partial[0], |best, mode| if rank(mode) > rank(&best) { *mode } else { best });
            let ratio = anchor.frequency_hz / model.prime_hz;
            for mode in partial {
                let n = casting.count;
                casting.partials[n] = ratio;
                casting.detunings[n] = mode.frequency_hz / model.prime_hz - ratio;
                casting.losses[n] = PI * mode.frequency_hz / mode.q;
                casting.tierce[n] = f64::from((1.15..1.3).contains(&ratio));
                casting.mobilities[n] = amplitude(mode) / total;
                casting.count += 1;
                if mode.level_db > loudest_db - 30.0 {
                    casting.top = casting.top.max(ratio);
                }
                [ratio + casting.detunings[n], mode.q, mode.level_db]
                    .map(f64::to_bits)
                    .hash(&mut hasher);
            }
        }
        casting.id = hasher.finish();
        // A few weak, high partials must not make the hammer so quick that every blow sounds alike.
        let moment = |power| {
            (0..casting.count)
                .map(|n| casting.mobilities[n].powi(2) * casting.partials[n].powi(power))
                .sum::<f64>()
        };
        casting.top = casting.top.min(2.7 * moment(1) / moment(0));
        casting.balance();
        casting
    }

    /// A model's levels are those after an ordinary blow, as in a recording. So strike the bell
    /// once, and let each mode's radiation make up what the hammer's pulse lacks at its frequency.
    fn balance(&mut self) {
        let mut port = ModalPort::default();
        self.strike(&mut port, Blow::default(), ORDINARY_VELOCITY, |_| {});
        let responses = (0..self.count).map(|n| port.phasors.get(n).norm() / self.mobilities[n]);
        let floor = 0.2 * responses.clone().fold(0.0, f64::max);
        let radiation: Vec<f64> = responses.map(|response| 1.0 / response.max(floor)).collect();
        self.radiation[..self.count].copy_from_slice(&radiation);
    }

    /// Strikes the lossless bell at rest, with its prime at 1 Hz, and returns the steps per second.
    fn strike(
        &self,
        port: &mut ModalPort,
        blow: Blow,
        velocity: f64,
        mut report: impl FnMut(f64),
    ) -> f64 {
        let step_rate_hz =
            blow.step_rate_hz(velocity, self.top, self.partials[self.count.max(1) - 1]);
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

    /// The hammer's force on the bell at rest: pairs of a time, in periods of the prime, and a
    /// force, in arbitrary units that are the same for every blow.
    pub fn force_pulse(&self, blow: Blow, velocity: f64) -> Vec<[f64; 2]> {
        let mut forces = vec![0.0];
        let step_rate_hz =
            self.strike(&mut ModalPort::default(), blow, velocity, |force| forces.push(force));
        forces
            .iter()
            .enumerate()
            .map(|(step, &force)| [step as f64 / step_rate_hz, force])
            .collect()
    }

    /// Copies only what `other` uses, and clears what this had beyond that.
    #[inline]
    pub(super) fn copy_from(&mut self, other: &Self) {
        let count = self.count.max(other.count);
        for (to, from) in [
            (&mut self.partials, &other.partials),
            (&mut self.detunings, &other.detunings),
            (&mut self.losses, &other.losses),
            (&mut self.tierce, &other.tierce),
            (&mut self.mobilities, &other.mobilities),
            (&mut self.radiation, &other.radiation),
        ] {
            to[..count].copy_from_slice(&from[..count]);
        }
        (self.id, self.count, self.prime_hz, self.top) =
            (other.id, other.count, other.prime_hz, other.top);
    }
}
