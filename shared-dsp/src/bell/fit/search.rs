//! Taking modes out of a recording, strongest first, until only noise is left.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

use super::cancel::{Cancel, Cancelled};
use super::peaks::{self, Floor, Peak};
use super::ring::Ring;
use super::zoom::{Fitted, LEAST_Q, LOWEST_HZ, MOST_LOSS, Spectra, quick_length};
use crate::Complex;
use crate::wdf::MAX_MODES;

/// Each round uncovers modes that the skirts of stronger ones hid.
const ROUNDS: usize = 10;

/// A mode must explain this many times the noise in one bin. Noise does so once in 10¹⁰ bins.
const SIGNIFICANCE: f64 = 23.0;

/// No mode is sought below this share of the recording's energy: −75 dB.
const LEAST_SHARE: f64 = 3e-8;

/// The most zooms in a round, which bounds its time.
const MOST_TRIALS: usize = 3 * MAX_MODES;

/// The most modes whose poles move together.
const MOST_INSIDE: usize = 5;

/// The most modes on top of each other. A real partial has two, but a room or a fade bends its decay.
const MOST_IN_PARTIAL: usize = 4;

/// The [`Search::distance`] within which modes lie on top of each other.
const SAME_PARTIAL: f64 = 1.5;

/// The prominence of a peak that is worth a zoom.
const PROMINENCE: f64 = 12.0;

/// The strike also leaves a thicket of short modes, none of which stands out. One with this loss,
/// and with this many times the energy of the steady noise, needs less evidence.
const THICKET_LOSS: f64 = 5.0;
const THICKET_OVER_NOISE: f64 = 60.0;

/// The least share of the energy of such a mode, and the part of the usual prominence and
/// significance that it needs: anywhere, and where it shapes one of the [`LEADERS`] tallest peaks.
const LENIENCE: [[f64; 2]; 2] = [[1e-4, 0.35], [1e-5, 0.1]];
const LEADERS: usize = MAX_MODES / 2;

/// A ring with the noise around it.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    pub ring: Ring,
    /// The energy that steady noise puts into one bin there.
    pub noise: f64,
}

struct Search {
    spectra: Spectra,
    floor: Floor,
    duration_s: f64,
    energy: f64,
    found: Vec<Found>,
    leaders: Vec<Ring>,
}

/// The rings in `signal`, steady ones too.
pub fn run(
    signal: &[f64],
    sample_rate_hz: f64,
    progress: &mut dyn FnMut(f64),
    cancel: Cancel,
) -> Result<Vec<Found>, Cancelled> {
    let energy = signal.iter().map(|x| x * x).sum::<f64>() / sample_rate_hz;
    let mut search = Search::run(
        signal,
        sample_rate_hz,
        energy,
        ROUNDS,
        &mut |done| progress(0.9 * done),
        cancel,
    )?;

    // A weak mode may show only once the click of the strike, or its echoes, have passed.
    for skipped_s in [0.04, 0.25] {
        let skipped = (skipped_s * sample_rate_hz) as usize;
        if skipped > signal.len() / 4 {
            break;
        }
        let rest = super::without(signal, search.rings(), sample_rate_hz, cancel)?;
        let late = &rest[skipped..][..quick_length(signal.len() - skipped)];
        let mut late = Search::run(late, sample_rate_hz, energy, 1, &mut |_| {}, cancel)?.found;
        late.retain(|Found { ring, .. }| {
            ring.loss() * skipped_s < 1.5
                && search.rings().all(|other| search.distance(ring, &other) > 5.0)
        });
        for Found { ring, .. } in &mut late {
            ring.amplitude *= (-ring.pole * skipped as f64 / sample_rate_hz).exp();
        }
        search.found.extend(late);
    }
    Ok(search.found)
}

impl Search {
    fn run(
        signal: &[f64],
        sample_rate_hz: f64,
        energy: f64,
        rounds: usize,
        progress: &mut dyn FnMut(f64),
        cancel: Cancel,
    ) -> Result<Self, Cancelled> {
        let mut planner = RealFftPlanner::new();
        let mut search = Self {
            spectra: Spectra::new(signal, sample_rate_hz, &mut planner, cancel)?,
            floor: Floor::new(signal, sample_rate_hz, &mut planner),
            duration_s: signal.len() as f64 / sample_rate_hz,
            energy,
            found: Vec::new(),
            leaders: Vec::new(),
        };
        let mut refused: Vec<Ring> = Vec::new();
        for round in 0..rounds {
            let rest = super::without(signal, search.rings(), sample_rate_hz, cancel)?;
            search.floor = Floor::new(&rest, sample_rate_hz, &mut planner);
            search.leaders = search.rings().take(LEADERS).collect();
            let counts = |peak: &Peak| {
                peak.prominence > PROMINENCE * search.evidence(peak.pole, peak.energy)
            };
            let mut added = Vec::new();
            for peak in peaks::find(
                &rest,
                sample_rate_hz,
                LEAST_SHARE * energy,
                counts,
                &mut planner,
                cancel,
            )? {
                cancel.check()?;
                let ring = Ring { pole: peak.pole, amplitude: 0.0.into() };
                let is_near = |other: &Ring, distance| search.distance(&ring, other) < distance;
                // Beside a new mode the peaks are stale, and wait for the next round.
                let is_known = added.iter().any(|other| is_near(other, 2.0))
                    || refused
                        .iter()
                        .any(|other| other.loss() == ring.loss() && is_near(other, 0.5));
                if is_known || added.len() + refused.len() > MOST_TRIALS {
                    continue;
                }
                if search.add(ring) { added.push(ring) } else { refused.push(ring) }
            }
            refused.retain(|ring| added.iter().all(|other| search.distance(ring, other) > 2.0));
            let is_complete = added.is_empty() || round + 1 == rounds;
            search.review(if is_complete { None } else { Some(&added) }, cancel)?;
            progress((round + 1) as f64 / rounds as f64);
            if is_complete {
                break;
            }
        }
        Ok(search)
    }

    fn rings(&self) -> impl Iterator<Item = Ring> {
        self.found.iter().map(|found| found.ring)
    }

    /// The part of the usual evidence that a mode needs, if it has `pole` and explains `energy`.
    fn evidence(&self, pole: Complex, energy: f64) -> f64 {
        if -pole.re < THICKET_LOSS
            || energy < LENIENCE[1][0] * self.energy
            || energy < THICKET_OVER_NOISE * self.floor.at(pole.im / TAU)
        {
            return 1.0;
        }
        let ring = Ring { pole, amplitude: 0.0.into() };
        let shapes = self
            .leaders
            .iter()
            .any(|leader| self.distance(&ring, leader) < 1.0 && ring.loss() < 2.0 * leader.loss());
        let [share, part] = LENIENCE[usize::from(shapes)];
        if energy < share * self.energy { 1.0 } else { part }
    }

    /// What the last ring of `with` explains beyond `without`, over what it must.
    fn worth(&self, with: &Fitted, without: &Fitted) -> f64 {
        let gain = without.misfit - with.misfit;
        let Some((ring, others)) = with.rings.split_last() else { return 0.0 };
        // A partial's first mode must not be held back by those of its own that are yet to come.
        let is_first = others.iter().all(|other| self.distance(ring, other) > SAME_PARTIAL);
        let noise = if is_first { with.noise.min(1.5 * with.background) } else { with.noise };
        gain / (self.evidence(ring.pole, gain) * SIGNIFICANCE * noise)
            .max(LEAST_SHARE * self.energy)
    }

    /// Puts the rings of `fitted` at `indices`, and any more at the end, if all are modes.
    fn take(&mut self, indices: &[usize], fitted: Fitted) {
        if fitted.rings.iter().all(is_mode) {
            let noise = |ring: &Ring| self.floor.at(ring.frequency_hz()).min(fitted.noise);
            let mut found =
                fitted.rings.iter().map(|ring| Found { ring: *ring, noise: noise(ring) });
            indices.iter().zip(&mut found).for_each(|(&n, better)| self.found[n] = better);
            self.found.extend(found);
        }
    }

    /// How far apart two rings are, in units of what it takes to tell them apart.
    fn distance(&self, a: &Ring, b: &Ring) -> f64 {
        (a.frequency_hz() - b.frequency_hz()).abs()
            / (0.5 * (a.bandwidth_hz() + b.bandwidth_hz()) + 1.0 / self.duration_s)
    }

    /// The indices of the rings that must be fitted together with `ring`, nearest first.
    fn neighbours(&self, ring: &Ring) -> Vec<usize> {
        let distance = |n: &usize| self.distance(ring, &self.found[*n].ring);
        let width_hz = |ring: &Ring| ring.bandwidth_hz() + 1.0 / self.duration_s;
        // A narrow mode on the flank of a wide one hardly disturbs it.
        let is_alike =
            |n: &usize| (width_hz(&self.found[*n].ring) / width_hz(ring)).ln().abs() < 3.5;
        let mut near: Vec<usize> =
            (0..self.found.len()).filter(|n| distance(n) < 5.0).filter(is_alike).collect();
        near.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        near.truncate(MOST_INSIDE);
        near
    }

    /// The rings at `indices` followed by `extra`, fitted with the last of them and without it.
    fn compare(&self, indices: &[usize], extra: Option<Ring>) -> Option<(Fitted, Fitted)> {
        let ring = |n: usize| self.found[n].ring;
        let inside: Vec<Ring> = indices.iter().copied().map(ring).chain(extra).collect();
        let outside: Vec<Ring> =
            (0..self.found.len()).filter(|n| !indices.contains(n)).map(ring).collect();
        let (zoom, (last, others)) = (self.spectra.zoom(&inside, &outside), inside.split_last()?);
        let noise = self.floor.at(last.frequency_hz());
        Some((zoom.fit(&inside, noise)?, zoom.fit(others, noise)?))
    }

    /// Adds a mode near `ring`, if that explains enough, and tells whether it did.
    fn add(&mut self, ring: Ring) -> bool {
        let count = self.found.len();
        let near = self.neighbours(&ring);
        let in_partial =
            near.iter().filter(|&&n| self.distance(&ring, &self.found[n].ring) < SAME_PARTIAL);
        if in_partial.count() >= MOST_IN_PARTIAL {
            return false;
        }
        if let Some((with, without)) = self.compare(&near, Some(ring))
            && self.worth(&with, &without) > 1.0
        {
            self.take(&near, with);
        }
        self.found.len() > count
    }

    /// Fits each mode again, or just those `around` some rings, now that the others are known
    /// better. It is dropped if they can do its work.
    fn review(&mut self, around: Option<&[Ring]>, cancel: Cancel) -> Result<(), Cancelled> {
        let height = |found: &Found| found.ring.height(self.duration_s);
        self.found.sort_by(|a, b| height(b).total_cmp(&height(a)));
        self.found.truncate(MAX_MODES * 5 / 4);
        for index in (0..self.found.len()).rev() {
            cancel.check()?;
            let ring = self.found[index].ring;
            if around
                .is_some_and(|rings| rings.iter().all(|other| self.distance(&ring, other) > 10.0))
            {
                continue;
            }
            let mut near = self.neighbours(&ring);
            near.retain(|&n| n != index);
            near.push(index);
            let Some((with, without)) = self.compare(&near, None) else { continue };
            if self.worth(&with, &without) < 0.8 {
                self.take(&near[..near.len() - 1], without);
                self.found.remove(index);
            } else {
                self.take(&near, with);
            }
        }
        Ok(())
    }
}

fn is_mode(ring: &Ring) -> bool {
    ring.frequency_hz() > LOWEST_HZ && ring.loss() < MOST_LOSS && ring.q() > LEAST_Q
}
