//! A bell's model from a recording.
//!
//! ```text
//! samples ─► strike ─► search ─────────► select ─► kautz ─► classify ─► prime ─► fill ─► Model
//!                      │          ▲
//!                      ▼          │  in rounds, on the residual
//!                    peaks ─► zoom, band
//! ```
//!
//! | Step | What it does |
//! |---|---|
//! | [`strike`] | Finds the stretch in which the bell rings freely. |
//! | [`search`] | Fits poles in a narrow band around each peak, as Karjalainen did for Table III. |
//! | [`select`] | Sets steady tones aside, and keeps as many modes as a voice can use. |
//! | [`kautz`] | Solves all the amplitudes at once. |
//! | [`classify`] | Refuses a sound that is no bell. |
//! | [`prime`] | Names the bell's pitch. |
//! | [`fill`] | Adds modes where the model's spectrum falls short of the recording's, and finds the onset. |
//!
//! The *residual* is the signal less the sinusoids found so far. An *energy* is an integral over
//! time of a square. A threshold in these modules is empirical unless its comment derives it: it
//! suits the recorded bells and synthetic sounds of the tests, and its comment says what it trades.

mod band;
mod cancel;
mod cells;
mod classify;
mod fft;
mod fill;
mod kautz;
mod limits;
mod noise;
mod peaks;
mod prime;
mod residual;
mod search;
mod select;
mod sinusoid;
mod strike;
#[cfg(test)]
mod tests;
mod zoom;

use std::fmt;

use super::instrument::{Instrument, InstrumentBell, Voicing};
use super::model::{Mode, Model};
use crate::{Complex, gain_to_db};
use cancel::{Cancel, Cancelled};
use residual::{subtract, sum_of_squares};
use sinusoid::DampedSinusoid;

/// A sample beyond this counts as damage, like one that is not finite. Its square still fits in
/// `f32`.
const MAX_SAMPLE: f32 = 1e12;

/// A strike whose peak is below this, −140 dBFS, is silence.
const MIN_PEAK: f64 = 1e-7;

/// The fraction of the reported progress that the search takes.
const SEARCH_PROGRESS: f64 = 0.8;

/// The most, in nepers (4 dB), that a mode is raised when it is traced back to the strike. More
/// would be truer for short modes, but would make loud ones out of errors in their decay.
const MAX_BACKTRACK_NEPERS: f64 = 0.5;

/// So much before the onset passes through the band filters first, since a cut would click.
const LEAD_IN_S: f64 = 0.05;

/// A fitted bell.
#[derive(Clone, Debug)]
pub struct Fit {
    /// The bell, with no name. Its levels are the recording's, in dBFS, and its modes rise.
    pub model: Model,
    /// When in the recording the bell is struck.
    pub strike_s: f64,
    /// What the model leaves unexplained, noise included, relative to the recording.
    pub residual_db: f64,
}

/// A fit, with what it takes to play it as it was recorded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RecordedFit {
    /// The modes.
    pub fit: Fit,
    /// The time in which their sound rises.
    pub onset_s: f64,
}

impl RecordedFit {
    /// The instrument that has this one bell.
    pub fn to_instrument(&self) -> Instrument {
        let bell =
            InstrumentBell { onset_s: self.onset_s, ..InstrumentBell::new(self.fit.model.clone()) };
        Instrument::new(bell, Voicing::Recorded)
    }
}

/// Why a recording gives no bell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoBell {
    /// It is silent, or too short.
    Silent,
    /// It has no decaying tones.
    NothingRings,
    /// It has some, but is mostly something else.
    OtherSound,
}

impl fmt::Display for NoBell {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let cause = match self {
            Self::Silent => "the recording is silent or too short",
            Self::NothingRings => "nothing in the recording rings and dies away",
            Self::OtherSound => "the sound is not one strike followed by ringing",
        };
        write!(formatter, "no bell was found: {cause}")
    }
}

impl std::error::Error for NoBell {}

/// Fits a model to the best strike in `samples`, and reports its `progress` from 0 to 1.
///
/// Samples that are not finite count as silence.
pub fn fit(samples: &[f32], sample_rate_hz: f64, progress: impl FnMut(f64)) -> Result<Fit, NoBell> {
    fit_unless(samples, sample_rate_hz, progress, || false).expect("nothing cancels it")
}

/// The same as [`fit`], but it gives `None` soon after it `is_cancelled`.
pub fn fit_unless(
    samples: &[f32],
    sample_rate_hz: f64,
    progress: impl FnMut(f64),
    is_cancelled: impl Fn() -> bool,
) -> Option<Result<Fit, NoBell>> {
    let outcome = fit_recorded(samples, sample_rate_hz, progress, is_cancelled)?;
    Some(outcome.map(|recorded| recorded.fit))
}

/// The same as [`fit_unless`], with the onset.
pub fn fit_recorded(
    samples: &[f32],
    sample_rate_hz: f64,
    mut progress: impl FnMut(f64),
    is_cancelled: impl Fn() -> bool,
) -> Option<Result<RecordedFit, NoBell>> {
    match try_fit(samples, sample_rate_hz, &mut progress, Cancel::new(&is_cancelled)) {
        Ok(fit) => Some(Ok(fit)),
        Err(Failure::NoBell(cause)) => Some(Err(cause)),
        Err(Failure::Cancelled) => None,
    }
}

enum Failure {
    NoBell(NoBell),
    Cancelled,
}

impl From<NoBell> for Failure {
    fn from(cause: NoBell) -> Self {
        Self::NoBell(cause)
    }
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

fn try_fit(
    samples: &[f32],
    sample_rate_hz: f64,
    progress: &mut dyn FnMut(f64),
    cancel: Cancel,
) -> Result<RecordedFit, Failure> {
    let samples: Vec<f32> = samples
        .iter()
        .map(|&sample| if sample.abs() < MAX_SAMPLE { sample } else { 0.0 })
        .collect();
    cancel.check()?;
    let strike = strike::find(&samples, sample_rate_hz).ok_or(NoBell::Silent)?;
    cancel.check()?;
    let (signal, peak) = normalize(&samples[strike.ringing.clone()]).ok_or(NoBell::Silent)?;
    let duration_s = signal.len() as f64 / sample_rate_hz;

    let mut search_progress = |done: f64| progress(SEARCH_PROGRESS * done);
    let detections = search::run(&signal, sample_rate_hz, &mut search_progress, cancel)?;
    let select::Split { steady, decaying } = select::split_steady_tones(&detections, duration_s);
    if decaying.is_empty() {
        return Err(NoBell::NothingRings.into());
    }

    let signal = subtract(&signal, steady.iter().copied(), sample_rate_hz, cancel)?;
    let mut sinusoids = refine(decaying, &signal, sample_rate_hz, cancel)?;
    let residual = subtract(&signal, sinusoids.iter().copied(), sample_rate_hz, cancel)?;
    let residual_db = 0.5 * gain_to_db(sum_of_squares(&residual) / sum_of_squares(&signal));

    sinusoid::sort_by_frequency(&mut sinusoids);
    let partials = prime::partials(&sinusoids, duration_s);
    if !classify::is_bell(&signal, &residual, &sinusoids, &partials, sample_rate_hz) {
        return Err(NoBell::OtherSound.into());
    }
    let prime_hz = prime::find(&partials);
    select::drop_rumble(&mut sinusoids, &partials, prime_hz, duration_s);

    let traced_to = |frame: usize| {
        let earlier_s = (strike.ringing.start - frame) as f64 / sample_rate_hz;
        move |sinusoid: &DampedSinusoid| traced_back(sinusoid, earlier_s)
    };
    let mut sinusoids: Vec<DampedSinusoid> =
        sinusoids.iter().map(traced_to(strike.onset)).collect();
    let first = strike.onset.saturating_sub((LEAD_IN_S * sample_rate_hz) as usize);
    let whole = samples[first..strike.ringing.end].iter().map(|&sample| f64::from(sample) / peak);
    let whole = subtract(
        &Vec::from_iter(whole),
        steady.iter().map(traced_to(first)),
        sample_rate_hz,
        cancel,
    )?;
    let (lead_in, from_onset) = whole.split_at(strike.onset - first);
    let onset_s =
        complete(&mut sinusoids, fill::Recording { lead_in, from_onset }, sample_rate_hz, cancel)?;
    progress(1.0);

    let modes = sinusoids.iter().map(|sinusoid| to_mode(sinusoid, peak)).collect();
    let model = Model { name: String::new(), prime_hz, modes };
    let fit = Fit { model, strike_s: strike.onset as f64 / sample_rate_hz, residual_db };
    Ok(RecordedFit { fit, onset_s })
}

/// Adds to `sinusoids` what they lack of the `recording`, and returns the onset.
fn complete(
    sinusoids: &mut Vec<DampedSinusoid>,
    recording: fill::Recording,
    sample_rate_hz: f64,
    cancel: Cancel,
) -> Result<f64, Cancelled> {
    let whole = recording.from_onset;
    let residual = subtract(whole, sinusoids.iter().copied(), sample_rate_hz, cancel)?;
    // Whatever else such a recording has is not the bell's.
    let is_complete = classify::is_exact_from_the_strike(whole, &residual, sample_rate_hz);
    let mut free_slots = 0;
    if !is_complete {
        // A tone that swells, as over a resonator tube, was found from after its rise.
        let mut from_onset = sinusoids.clone();
        kautz::refit_amplitudes(&mut from_onset, &residual, sample_rate_hz, cancel)?;
        select::adopt_strongest(sinusoids, &from_onset, whole.len() as f64 / sample_rate_hz);
        free_slots = select::free_slots(sinusoids.len());
    }
    let fill::Completion { added, onset_s } =
        fill::complete(recording, sinusoids, free_slots, sample_rate_hz, cancel)?;
    sinusoids.extend(added);
    sinusoid::sort_by_frequency(sinusoids);
    Ok(onset_s)
}

/// `ringing` at a length that transforms fast, with no offset and a peak of 1; and the peak that
/// it had. None if it is silent.
fn normalize(ringing: &[f32]) -> Option<(Vec<f64>, f64)> {
    let frames = fft::fast_length(ringing.len());
    let mut signal: Vec<f64> = ringing[..frames].iter().map(|&sample| sample.into()).collect();
    residual::remove_offset(&mut signal);
    let peak = signal.iter().map(|sample| sample.abs()).fold(0.0, f64::max);
    if peak < MIN_PEAK {
        return None;
    }
    for sample in &mut signal {
        *sample /= peak;
    }
    Some((signal, peak))
}

/// Drops the least important of `sinusoids`, and solves the amplitudes of the others together.
/// They must come tallest first.
fn refine(
    mut sinusoids: Vec<DampedSinusoid>,
    signal: &[f64],
    sample_rate_hz: f64,
    cancel: Cancel,
) -> Result<Vec<DampedSinusoid>, Cancelled> {
    select::keep_most_important(&mut sinusoids, signal.len() as f64 / sample_rate_hz);
    let residual = subtract(signal, sinusoids.iter().copied(), sample_rate_hz, cancel)?;
    kautz::refit_amplitudes(&mut sinusoids, &residual, sample_rate_hz, cancel)?;
    Ok(sinusoids)
}

/// The sinusoid as it was `since_onset_s` earlier.
fn traced_back(sinusoid: &DampedSinusoid, since_onset_s: f64) -> DampedSinusoid {
    let lost_nepers = (sinusoid.loss() * since_onset_s).min(MAX_BACKTRACK_NEPERS);
    let change = Complex::new(lost_nepers, -sinusoid.pole.im * since_onset_s).exp();
    DampedSinusoid { amplitude: sinusoid.amplitude * change, ..*sinusoid }
}

/// The mode at the recording's level.
fn to_mode(sinusoid: &DampedSinusoid, peak: f64) -> Mode {
    Mode {
        frequency_hz: sinusoid.frequency_hz(),
        q: sinusoid.q(),
        level_db: gain_to_db(peak * sinusoid.amplitude.norm()),
        phase_degrees: sinusoid.amplitude.arg().to_degrees(),
    }
}
