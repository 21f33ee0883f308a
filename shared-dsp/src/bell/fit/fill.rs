//! Making the model's spectrum that of the recording, from the strike to the ring.
//!
//! The search finds the modes that stand out. A real strike also has hundreds that do not, and the
//! knock of the mallet. So the free slots go, one at a time, to the band and the decay that make up
//! most of what the model lacks. The onset is chosen too, since a mode that starts at once has
//! a thump that the recording has not.

use std::f64::consts::{PI, TAU};

use realfft::RealFftPlanner;

use super::cancel::{Cancel, Cancelled};
use super::cells::{Grid, HALF_BAND_RATIO, Powers, STAGES};
use super::fft;
use super::sinusoid::DampedSinusoid;
use crate::Complex;
use crate::math::{log_spaced, smooth_step};

/// The onsets that are tried. The shortest is none to speak of. A longer one would hide more of any
/// excess, but would be heard as a soft attack.
const ONSETS_S: [f64; 6] = [5e-5, 3e-4, 6e-4, 1.2e-3, 2e-3, 3.5e-3];

/// Power that is 60 dB below the greatest is not heard beside it.
const AUDIBLE_FRACTION: f64 = 1e-6;

/// A lack can be filled and an excess cannot, so in choosing the onset a lack counts this much.
const LACK_WEIGHT: f64 = 0.25;

/// The losses that are tried: from 60 dB in 7 s to 60 dB in 30 ms.
const LOSSES: [f64; 2] = [1.0, 230.0];
const LOSS_COUNT: usize = 18;

/// A wider mode would spill into other bands more than it fills its own.
const MIN_FILL_Q: f64 = 5.0;

/// A mode is added if it lowers the sum of its band's errors by so many decibels.
const MIN_IMPROVEMENT_DB: f64 = 1.5;

/// In each round a band gains at most one mode, and all levels are corrected by what was measured.
const ROUNDS: usize = 7;

/// The factors on a mode's power that a correction tries. Small steps keep bands that overlap from
/// swinging against each other.
const CORRECTIONS: [f64; 5] = [1.0, 0.4, 0.7, 1.4, 2.0];

/// A mode lies within this ratio of its band's centre, where the band passes all of it.
const CENTRAL_RATIO: f64 = 1.09;

#[derive(Clone, Copy)]
pub struct Recording<'a> {
    pub lead_in: &'a [f64],
    pub from_onset: &'a [f64],
}

pub struct Completion {
    pub added: Vec<DampedSinusoid>,
    pub onset_s: f64,
}

/// A mode that fills a band.
struct Filler {
    band: usize,
    sinusoid: DampedSinusoid,
}

/// A mode that could.
struct Proposal {
    band: usize,
    loss: f64,
    /// The square of its amplitude.
    power: f64,
    improvement_db: f64,
}

struct Target {
    grid: Grid,
    powers: Vec<Powers>,
    floor: f64,
}

/// Adds up to `free_slots` modes to those `found` in a `recording`, which start at its onset.
pub fn complete(
    recording: Recording,
    found: &[DampedSinusoid],
    free_slots: usize,
    sample_rate_hz: f64,
    cancel: Cancel,
) -> Result<Completion, Cancelled> {
    let target = Target::new(recording, sample_rate_hz, cancel)?;
    let grid = &target.grid;
    let silence = vec![0.0; grid.frames()];
    let found_sound = add_modes(&silence, found.iter().copied(), grid, cancel)?;
    let onset_s = target.best_onset_s(&found_sound, cancel)?;
    let residual: Vec<f64> =
        recording.from_onset.iter().zip(&found_sound).map(|(a, b)| a - b).collect();
    let spectra = ResidualSpectra::new(&residual, grid);

    let mut fillers: Vec<Filler> = Vec::new();
    for round in 1..=ROUNDS {
        let sinusoids = fillers.iter().map(|filler| filler.sinusoid);
        let sound = add_modes(&found_sound, sinusoids, grid, cancel)?;
        let mut present =
            grid.measure(&[], &with_onset(&sound, onset_s, sample_rate_hz), cancel)?;
        for filler in &mut fillers {
            target.correct(filler, &mut present[filler.band]);
        }
        // The last rounds only correct.
        if round + 2 > ROUNDS {
            continue;
        }
        let bands = present.iter().enumerate();
        let mut proposals =
            Vec::from_iter(bands.filter_map(|(band, powers)| target.propose(band, powers)));
        proposals.sort_by(|a, b| b.improvement_db.total_cmp(&a.improvement_db));
        proposals.truncate(free_slots - fillers.len());
        for Proposal { band, loss, power, .. } in proposals {
            let taken_hz =
                Vec::from_iter(fillers.iter().map(|filler| filler.sinusoid.frequency_hz()));
            let frequency_hz = spectra.peak_hz(grid.centres_hz[band], loss, &taken_hz, found);
            // Neighbours start with opposite signs, so that they make no click together.
            let sign = if (band + round).is_multiple_of(2) { 1.0 } else { -1.0 };
            let pole = Complex::new(-loss, TAU * frequency_hz);
            let sinusoid = DampedSinusoid { pole, amplitude: (sign * power.sqrt()).into() };
            fillers.push(Filler { band, sinusoid });
        }
    }
    Ok(Completion { added: fillers.iter().map(|filler| filler.sinusoid).collect(), onset_s })
}

fn add_modes(
    sound: &[f64],
    sinusoids: impl Iterator<Item = DampedSinusoid>,
    grid: &Grid,
    cancel: Cancel,
) -> Result<Vec<f64>, Cancelled> {
    let mut sum = sound.to_vec();
    for sinusoid in sinusoids {
        cancel.check()?;
        sinusoid.negated().subtract_from(&mut sum, grid.sample_rate_hz);
    }
    Ok(sum)
}

/// `sound` as a voice plays it.
fn with_onset(sound: &[f64], onset_s: f64, sample_rate_hz: f64) -> Vec<f64> {
    let gain = |frame: usize| smooth_step(frame as f64 / (onset_s * sample_rate_hz));
    sound.iter().enumerate().map(|(frame, sample)| gain(frame) * sample).collect()
}

impl Target {
    fn new(recording: Recording, sample_rate_hz: f64, cancel: Cancel) -> Result<Self, Cancelled> {
        let grid = Grid::new(recording.from_onset.len(), sample_rate_hz);
        let powers = grid.measure(recording.lead_in, recording.from_onset, cancel)?;
        let greatest = powers.iter().flatten().copied().fold(f64::MIN_POSITIVE, f64::max);
        Ok(Self { grid, powers, floor: AUDIBLE_FRACTION * greatest })
    }

    /// By how much a band's `powers` exceed the recording's at each stage.
    fn excesses_db(&self, band: usize, powers: &Powers) -> [f64; STAGES] {
        let audible = |power: f64| power.max(self.floor);
        std::array::from_fn(|stage| {
            10.0 * (audible(powers[stage]) / audible(self.powers[band][stage])).log10()
        })
    }

    fn error_db(&self, band: usize, powers: &Powers) -> f64 {
        self.excesses_db(band, powers).iter().map(|excess_db| excess_db.abs()).sum()
    }

    fn best_onset_s(&self, sound: &[f64], cancel: Cancel) -> Result<f64, Cancelled> {
        // The onset changes only the first two stages.
        let grid = Grid::new(self.grid.edges[2], self.grid.sample_rate_hz);
        let mut best_s = ONSETS_S[0];
        let mut least_cost_db = f64::INFINITY;
        for onset_s in ONSETS_S {
            let start = with_onset(&sound[..grid.frames()], onset_s, grid.sample_rate_hz);
            let mut cost_db = 0.0;
            for (band, powers) in grid.measure(&[], &start, cancel)?.iter().enumerate() {
                for excess_db in &self.excesses_db(band, powers)[..2] {
                    cost_db += excess_db.max(-LACK_WEIGHT * excess_db);
                }
            }
            if cost_db < least_cost_db {
                least_cost_db = cost_db;
                best_s = onset_s;
            }
        }
        Ok(best_s)
    }

    /// The best mode to add to a band that has the powers `present`: for each loss, those that fill
    /// one stage exactly are tried.
    fn propose(&self, band: usize, present: &Powers) -> Option<Proposal> {
        let max_loss = LOSSES[1].min(PI * self.grid.centres_hz[band] / MIN_FILL_Q);
        let present_error_db = self.error_db(band, present);
        let mut proposals = Vec::new();
        for loss in log_spaced(LOSSES[0], max_loss, LOSS_COUNT) {
            let unit_powers = self.grid.powers_of_mode(loss);
            for stage in (0..STAGES).filter(|&stage| unit_powers[stage] > 0.0) {
                let power = (self.powers[band][stage] - present[stage]) / unit_powers[stage];
                if power > 0.0 {
                    let error_db = self.error_db(band, &plus(present, power, &unit_powers));
                    proposals.push(Proposal {
                        band,
                        loss,
                        power,
                        improvement_db: present_error_db - error_db,
                    });
                }
            }
        }
        let best =
            proposals.into_iter().max_by(|a, b| a.improvement_db.total_cmp(&b.improvement_db));
        best.filter(|proposal| proposal.improvement_db > MIN_IMPROVEMENT_DB)
    }

    /// Changes a filler's level for the better, and `present` with it.
    fn correct(&self, filler: &mut Filler, present: &mut Powers) {
        let unit_powers = self.grid.powers_of_mode(filler.sinusoid.loss());
        let power = filler.sinusoid.amplitude.norm_sqr();
        let after = |factor: f64| plus(present, (factor - 1.0) * power, &unit_powers);
        let error_db = |factor: &f64| self.error_db(filler.band, &after(*factor));
        let best = CORRECTIONS.into_iter().min_by(|a, b| error_db(a).total_cmp(&error_db(b)));
        let factor = best.unwrap_or(1.0);
        *present = after(factor);
        filler.sinusoid.amplitude *= factor.sqrt();
    }
}

fn plus(powers: &Powers, factor: f64, more: &Powers) -> Powers {
    std::array::from_fn(|stage| powers[stage] + factor * more[stage])
}

/// The spectrum of what the found modes leave, up to the end of each stage.
struct ResidualSpectra {
    powers: [Vec<f64>; STAGES],
    durations_s: [f64; STAGES],
    bin_hz: f64,
}

impl ResidualSpectra {
    fn new(residual: &[f64], grid: &Grid) -> Self {
        let length = grid.frames().next_power_of_two();
        let planner = &mut RealFftPlanner::new();
        let powers = std::array::from_fn(|stage| {
            let frames = grid.edges[stage + 1];
            let fade = |frame: usize| 1.0 - smooth_step(frame as f64 / frames as f64);
            let faded = residual[..frames].iter().enumerate().map(|(frame, x)| fade(frame) * x);
            fft::scaled_powers(faded, length, 1.0, planner)
        });
        let durations_s =
            std::array::from_fn(|stage| grid.edges[stage + 1] as f64 / grid.sample_rate_hz);
        Self { powers, durations_s, bin_hz: grid.sample_rate_hz / length as f64 }
    }

    /// Where in a band the residual is strongest, for as long as a mode of that `loss` lasts. It
    /// keeps away from `taken_hz`, so that fillers do not interfere, and from the modes `found`.
    fn peak_hz(
        &self,
        centre_hz: f64,
        loss: f64,
        taken_hz: &[f64],
        found: &[DampedSinusoid],
    ) -> f64 {
        /// The residual this near to a mode is that mode's error, and a filler would detune it.
        const MIN_MODE_DISTANCE: f64 = 0.008;
        /// A fifth of a band.
        const MIN_DISTANCE: f64 = 0.2 * (HALF_BAND_RATIO - 1.0 / HALF_BAND_RATIO);
        let outlasts_mode = |duration_s: &f64| duration_s * loss > 1.0;
        let powers =
            &self.powers[self.durations_s.iter().position(outlasts_mode).unwrap_or(STAGES - 1)];
        let hz = |bin: usize| bin as f64 * self.bin_hz;
        let is_free = |&bin: &usize| {
            let distance = |other_hz: f64| (hz(bin) / other_hz - 1.0).abs();
            taken_hz.iter().all(|&taken_hz| distance(taken_hz) > MIN_DISTANCE)
                && found.iter().all(|mode| distance(mode.frequency_hz()) > MIN_MODE_DISTANCE)
        };
        let [first, last] = [1.0 / CENTRAL_RATIO, CENTRAL_RATIO]
            .map(|ratio| (ratio * centre_hz / self.bin_hz) as usize);
        (first + 1..=last)
            .filter(is_free)
            .max_by(|&a, &b| powers[a].total_cmp(&powers[b]))
            .map_or(centre_hz, hz)
    }
}
