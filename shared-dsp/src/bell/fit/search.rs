//! Taking modes out of a recording, strongest first, until only noise is left.
//!
//! Each round finds the peaks of the residual. At each peak it fits the band with a new pole and
//! without it, and keeps the pole if it explains clearly more than noise would. Then it puts the
//! older poles to the same test, since a new one may have made them needless.

use realfft::RealFftPlanner;

use super::band::BandFit;
use super::cancel::{Cancel, Cancelled};
use super::fft;
use super::limits::is_mode;
use super::noise::NoiseFloor;
use super::peaks::{self, Peak};
use super::residual::{subtract, sum_of_squares};
use super::sinusoid::DampedSinusoid;
use super::zoom::Spectra;
use crate::Complex;
use crate::wdf::MAX_MODES;

// Bounds on the work. Higher ones find more weak modes in a dense bell, and take longer.

/// Each round uncovers modes that the skirts of stronger ones hid.
const ROUNDS: usize = 10;

/// The most peaks that are tried in a round, counting those that stay rejected from earlier ones.
const MAX_TRIALS: usize = 3 * MAX_MODES;

/// The most sinusoids that a round keeps: more than a model holds, since some are steady tones.
const MAX_DETECTIONS: usize = MAX_MODES * 5 / 4;

/// The most neighbours whose poles move together.
const MAX_NEIGHBOURS: usize = 5;

/// The fraction of the search's progress that its rounds take, before the late searches.
const ROUNDS_PROGRESS: f64 = 0.9;

// The evidence for a mode. Lower thresholds find weaker modes, and make more out of noise.

/// A peak is tried if it has this many times the median power around it.
const MIN_PROMINENCE: f64 = 12.0;

/// A mode must explain this many times the noise in one bin. Noise does so once in e²³ = 10¹⁰ bins.
const MIN_SIGNIFICANCE: f64 = 23.0;

/// No mode is sought below this fraction of the recording's energy: −75 dB.
const MIN_ENERGY_FRACTION: f64 = 3e-8;

/// A mode stays while it has this fraction of the evidence that a new one needs, so that one on the
/// threshold does not come and go with each round.
const KEEP_HYSTERESIS: f64 = 0.8;

/// A partial's first mode is judged against at most this many times the median noise. The mean
/// would hold it back, since that includes the partial's other modes, which are yet to come.
const MAX_NOISE_OVER_MEDIAN: f64 = 1.5;

/// The most modes on top of each other. A real partial has two, but a room or a fade bends its
/// decay. More would follow that better, and leave fewer modes for other partials.
const MAX_MODES_IN_PARTIAL: usize = 4;

// A strike also leaves many short modes, so close together that none stands out. Such a mode needs
// less evidence. More lenience gives a fuller attack, and spends modes on the strike's noise.

/// A short mode has at least this loss, and this many times the energy of the steady noise.
const SHORT_MODE_MIN_LOSS: f64 = 5.0;
const SHORT_MODE_MIN_OVER_NOISE: f64 = 60.0;

struct Lenience {
    /// The fraction of the recording's energy that the mode must have.
    min_energy_fraction: f64,
    /// The factor on the prominence and the significance that it needs.
    threshold_factor: f64,
}

/// For a short mode anywhere.
const SHORT_MODE_LENIENCE: Lenience =
    Lenience { min_energy_fraction: 1e-4, threshold_factor: 0.35 };

/// For one that shapes a tall peak, where an error is heard most.
const TALL_PEAK_LENIENCE: Lenience = Lenience { min_energy_fraction: 1e-5, threshold_factor: 0.1 };

/// How many peaks count as tall.
const TALL_PEAK_COUNT: usize = MAX_MODES / 2;

/// A mode with more than this many times a peak's loss is too wide to shape it.
const MAX_SHAPING_LOSS_RATIO: f64 = 2.0;

// Distances, in the units of `Search::distance`: at 1, two peaks can just be told apart.

/// A peak this near a rejected one of the same loss is that peak again. More saves time, and may
/// miss a mode.
const SAME_PEAK_DISTANCE: f64 = 0.5;

/// A mode this near a tall peak shapes it.
const SHAPING_DISTANCE: f64 = 1.0;

/// Modes this near lie on top of each other.
const SAME_PARTIAL_DISTANCE: f64 = 1.5;

/// A new mode changes the spectrum this far. Peaks there wait for the next round, and rejected ones
/// get another trial. More needs more rounds; less tries peaks that have gone.
const STALE_DISTANCE: f64 = 2.0;

/// Modes this near are fitted together. More is more exact, and slower.
const NEIGHBOUR_DISTANCE: f64 = 5.0;

/// Modes this near a new one are fitted again at the end of its round. More is slower.
const REFIT_DISTANCE: f64 = 10.0;

/// A narrow mode on the flank of a wide one hardly disturbs it, so they are no neighbours if their
/// widths differ by more than e^3.5, 33 times.
const MAX_LOG_WIDTH_RATIO: f64 = 3.5;

// The late searches.

/// A weak mode may show only once the click of the strike, and then its echoes, have passed.
const LATE_STARTS_S: [f64; 2] = [0.04, 0.25];

/// A late mode is traced back to the start by at most this many nepers, 13 dB. More would find
/// shorter modes, and magnify their errors.
const MAX_LATE_DECAY_NEPERS: f64 = 1.5;

/// A sinusoid with the noise around it.
#[derive(Clone, Copy, Debug)]
pub struct Detection {
    pub sinusoid: DampedSinusoid,
    /// The energy that steady noise puts into one bin there.
    pub noise: f64,
}

/// The sinusoids in `signal`, steady ones too.
pub fn run(
    signal: &[f64],
    sample_rate_hz: f64,
    progress: &mut dyn FnMut(f64),
    cancel: Cancel,
) -> Result<Vec<Detection>, Cancelled> {
    let recording_energy = sum_of_squares(signal) / sample_rate_hz;
    let planner = &mut RealFftPlanner::new();
    let mut search = Search::new(signal, sample_rate_hz, recording_energy, planner, cancel)?;
    search.run_rounds(ROUNDS, planner, &mut |done| progress(ROUNDS_PROGRESS * done))?;
    for start_s in LATE_STARTS_S {
        search.add_late_modes(start_s)?;
    }
    Ok(search.detections)
}

/// One band, fitted with a candidate as its last sinusoid, and without it.
struct Comparison {
    with: BandFit,
    without: BandFit,
}

struct Search<'a> {
    signal: &'a [f64],
    sample_rate_hz: f64,
    duration_s: f64,
    /// That of the whole strike, in a late search too.
    recording_energy: f64,
    cancel: Cancel<'a>,
    spectra: Spectra,
    noise_floor: NoiseFloor,
    detections: Vec<Detection>,
    /// The tallest detections at the start of the round.
    tall_peaks: Vec<DampedSinusoid>,
    /// Peaks that were tried in vain, and near which nothing has changed since.
    rejected: Vec<DampedSinusoid>,
}

impl<'a> Search<'a> {
    fn new(
        signal: &'a [f64],
        sample_rate_hz: f64,
        recording_energy: f64,
        planner: &mut RealFftPlanner<f64>,
        cancel: Cancel<'a>,
    ) -> Result<Self, Cancelled> {
        Ok(Self {
            signal,
            sample_rate_hz,
            duration_s: signal.len() as f64 / sample_rate_hz,
            recording_energy,
            cancel,
            spectra: Spectra::new(signal, sample_rate_hz, planner, cancel)?,
            noise_floor: NoiseFloor::new(signal, sample_rate_hz, planner),
            detections: Vec::new(),
            tall_peaks: Vec::new(),
            rejected: Vec::new(),
        })
    }

    fn run_rounds(
        &mut self,
        rounds: usize,
        planner: &mut RealFftPlanner<f64>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<(), Cancelled> {
        for round in 1..=rounds {
            let peaks = self.find_peaks(planner)?;
            let added = self.try_peaks(&peaks)?;
            let is_last = added.is_empty() || round == rounds;
            self.prune(if is_last { None } else { Some(&added) })?;
            progress(round as f64 / rounds as f64);
            if is_last {
                break;
            }
        }
        Ok(())
    }

    /// Searches the residual from `start_s` on, for one round, and adds what is new there.
    fn add_late_modes(&mut self, start_s: f64) -> Result<(), Cancelled> {
        let start = (start_s * self.sample_rate_hz) as usize;
        let leaves_too_little = start > self.signal.len() / 4;
        if leaves_too_little {
            return Ok(());
        }
        let residual = self.residual()?;
        let frames = fft::fast_length(residual.len() - start);
        let late_signal = &residual[start..start + frames];
        let planner = &mut RealFftPlanner::new();
        let mut late = Search::new(
            late_signal,
            self.sample_rate_hz,
            self.recording_energy,
            planner,
            self.cancel,
        )?;
        late.run_rounds(1, planner, &mut |_| {})?;

        late.detections.retain(|Detection { sinusoid, .. }| {
            sinusoid.loss() * start_s < MAX_LATE_DECAY_NEPERS
                && self
                    .sinusoids()
                    .all(|known| self.distance(sinusoid, &known) > NEIGHBOUR_DISTANCE)
        });
        for Detection { sinusoid, .. } in &mut late.detections {
            sinusoid.amplitude *= (-sinusoid.pole * start as f64 / self.sample_rate_hz).exp();
        }
        self.detections.extend(late.detections);
        Ok(())
    }

    fn sinusoids(&self) -> impl Iterator<Item = DampedSinusoid> {
        self.detections.iter().map(|detection| detection.sinusoid)
    }

    fn residual(&self) -> Result<Vec<f64>, Cancelled> {
        subtract(self.signal, self.sinusoids(), self.sample_rate_hz, self.cancel)
    }

    /// Measures the noise in the residual, and returns the residual's peaks.
    fn find_peaks(&mut self, planner: &mut RealFftPlanner<f64>) -> Result<Vec<Peak>, Cancelled> {
        let residual = self.residual()?;
        self.noise_floor = NoiseFloor::new(&residual, self.sample_rate_hz, planner);
        self.tall_peaks = self.sinusoids().take(TALL_PEAK_COUNT).collect();

        let is_prominent = |peak: &Peak| {
            peak.prominence > MIN_PROMINENCE * self.threshold_factor(peak.pole, peak.energy)
        };
        peaks::find(
            &residual,
            self.sample_rate_hz,
            self.min_mode_energy(),
            is_prominent,
            planner,
            self.cancel,
        )
    }

    /// Tries a new mode at each of `peaks`, and returns the peaks at which one was added.
    fn try_peaks(&mut self, peaks: &[Peak]) -> Result<Vec<DampedSinusoid>, Cancelled> {
        let mut added = Vec::new();
        let mut rejected = std::mem::take(&mut self.rejected);
        for peak in peaks {
            self.cancel.check()?;
            let candidate = DampedSinusoid::silent(peak.pole);
            let is_stale = added.iter().any(|new| self.distance(&candidate, new) < STALE_DISTANCE);
            let was_rejected = rejected.iter().any(|old| {
                old.loss() == candidate.loss()
                    && self.distance(&candidate, old) < SAME_PEAK_DISTANCE
            });
            if is_stale || was_rejected || added.len() + rejected.len() > MAX_TRIALS {
                continue;
            }
            if self.try_add(candidate) {
                added.push(candidate);
            } else {
                rejected.push(candidate);
            }
        }
        rejected.retain(|old| added.iter().all(|new| self.distance(old, new) > STALE_DISTANCE));
        self.rejected = rejected;
        Ok(added)
    }

    /// Adds a mode near `candidate`, if that explains enough, and returns whether it did.
    fn try_add(&mut self, candidate: DampedSinusoid) -> bool {
        let neighbours = self.neighbours(&candidate);
        let in_partial = neighbours.iter().filter(|&&index| {
            self.distance(&candidate, &self.detections[index].sinusoid) < SAME_PARTIAL_DISTANCE
        });
        if in_partial.count() >= MAX_MODES_IN_PARTIAL {
            return false;
        }
        let Some(comparison) = self.compare(&neighbours, Some(candidate)) else { return false };
        if self.gain_over_threshold(&comparison) > 1.0 {
            self.commit(&neighbours, &comparison.with)
        } else {
            false
        }
    }

    /// Fits each mode again, weakest first, now that the others are known better; or only the modes
    /// `around` some new ones. A mode is dropped if its neighbours can do its work.
    fn prune(&mut self, around: Option<&[DampedSinusoid]>) -> Result<(), Cancelled> {
        let peak_power = |detection: &Detection| detection.sinusoid.peak_power(self.duration_s);
        self.detections.sort_by(|a, b| peak_power(b).total_cmp(&peak_power(a)));
        self.detections.truncate(MAX_DETECTIONS);

        for index in (0..self.detections.len()).rev() {
            self.cancel.check()?;
            let sinusoid = self.detections[index].sinusoid;
            if let Some(added) = around
                && added.iter().all(|new| self.distance(&sinusoid, new) > REFIT_DISTANCE)
            {
                continue;
            }
            let mut others = self.neighbours(&sinusoid);
            others.retain(|&neighbour| neighbour != index);
            let mut group = others.clone();
            group.push(index);

            let Some(comparison) = self.compare(&group, None) else { continue };
            if self.gain_over_threshold(&comparison) < KEEP_HYSTERESIS {
                self.commit(&others, &comparison.without);
                self.detections.remove(index);
            } else {
                self.commit(&group, &comparison.with);
            }
        }
        Ok(())
    }

    /// Fits the detections at `indices`, followed by `new`, with the last of them all and without
    /// it.
    fn compare(&self, indices: &[usize], new: Option<DampedSinusoid>) -> Option<Comparison> {
        let mut inside: Vec<DampedSinusoid> =
            indices.iter().map(|&index| self.detections[index].sinusoid).collect();
        if let Some(new) = new {
            inside.push(new);
        }
        let mut outside = Vec::new();
        for (index, sinusoid) in self.sinusoids().enumerate() {
            if !indices.contains(&index) {
                outside.push(sinusoid);
            }
        }
        let band = self.spectra.zoom(&inside, &outside);
        let (candidate, others) = inside.split_last()?;
        let noise = self.noise_floor.at(candidate.frequency_hz());
        Some(Comparison { with: band.fit(&inside, noise)?, without: band.fit(others, noise)? })
    }

    /// The energy that the candidate explains, over what a mode must explain.
    fn gain_over_threshold(&self, comparison: &Comparison) -> f64 {
        let Comparison { with, without } = comparison;
        let Some((candidate, others)) = with.sinusoids.split_last() else { return 0.0 };
        let explained = without.residual_energy - with.residual_energy;

        let is_first_in_partial =
            others.iter().all(|other| self.distance(candidate, other) > SAME_PARTIAL_DISTANCE);
        let noise = if is_first_in_partial {
            with.mean_noise.min(MAX_NOISE_OVER_MEDIAN * with.median_noise)
        } else {
            with.mean_noise
        };
        let significant =
            self.threshold_factor(candidate.pole, explained) * MIN_SIGNIFICANCE * noise;
        explained / significant.max(self.min_mode_energy())
    }

    fn min_mode_energy(&self) -> f64 {
        MIN_ENERGY_FRACTION * self.recording_energy
    }

    /// The factor on the evidence that a mode needs, if it has `pole` and explains `energy`: 1, or
    /// less for a short mode.
    fn threshold_factor(&self, pole: Complex, energy: f64) -> f64 {
        let candidate = DampedSinusoid::silent(pole);
        // The second test only saves time: no lenience applies below it.
        if candidate.loss() < SHORT_MODE_MIN_LOSS
            || energy < TALL_PEAK_LENIENCE.min_energy_fraction * self.recording_energy
            || energy < SHORT_MODE_MIN_OVER_NOISE * self.noise_floor.at(candidate.frequency_hz())
        {
            return 1.0;
        }
        let shapes_tall_peak = self.tall_peaks.iter().any(|tall| {
            self.distance(&candidate, tall) < SHAPING_DISTANCE
                && candidate.loss() < MAX_SHAPING_LOSS_RATIO * tall.loss()
        });
        let lenience = if shapes_tall_peak { TALL_PEAK_LENIENCE } else { SHORT_MODE_LENIENCE };
        if energy < lenience.min_energy_fraction * self.recording_energy {
            1.0
        } else {
            lenience.threshold_factor
        }
    }

    /// Replaces the detections at `indices` by the sinusoids of `fit`, and appends any further one.
    /// If one of them is no mode, it changes nothing and returns false.
    fn commit(&mut self, indices: &[usize], fit: &BandFit) -> bool {
        if !fit.sinusoids.iter().all(is_mode) {
            return false;
        }
        for (position, &sinusoid) in fit.sinusoids.iter().enumerate() {
            let noise = self.noise_floor.at(sinusoid.frequency_hz()).min(fit.mean_noise);
            let detection = Detection { sinusoid, noise };
            match indices.get(position) {
                Some(&index) => self.detections[index] = detection,
                None => self.detections.push(detection),
            }
        }
        true
    }

    /// How far apart two sinusoids are, in units of what it takes to tell them apart: their mean
    /// bandwidth plus the resolution of the recording.
    fn distance(&self, a: &DampedSinusoid, b: &DampedSinusoid) -> f64 {
        let resolution_hz = 0.5 * (a.bandwidth_hz() + b.bandwidth_hz()) + 1.0 / self.duration_s;
        (a.frequency_hz() - b.frequency_hz()).abs() / resolution_hz
    }

    /// The indices of the detections that must be fitted together with `sinusoid`, nearest first.
    fn neighbours(&self, sinusoid: &DampedSinusoid) -> Vec<usize> {
        let distance_to = |index: usize| self.distance(sinusoid, &self.detections[index].sinusoid);
        let width_hz = |sinusoid: &DampedSinusoid| sinusoid.bandwidth_hz() + 1.0 / self.duration_s;
        let is_similar_in_width = |index: usize| {
            let ratio = width_hz(&self.detections[index].sinusoid) / width_hz(sinusoid);
            ratio.ln().abs() < MAX_LOG_WIDTH_RATIO
        };
        let mut neighbours: Vec<usize> = (0..self.detections.len())
            .filter(|&index| distance_to(index) < NEIGHBOUR_DISTANCE && is_similar_in_width(index))
            .collect();
        neighbours.sort_by(|&a, &b| distance_to(a).total_cmp(&distance_to(b)));
        neighbours.truncate(MAX_NEIGHBOURS);
        neighbours
    }
}
