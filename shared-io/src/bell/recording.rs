//! A bell from a sound file.
//!
//! The start of the file, in any format of [`crate::audio`], is mixed to one channel. The DSP crate
//! then finds a strike in it and fits the modes.

use std::path::Path;

use tierce_dsp::bell::{Fit, RecordedFit};

use crate::audio::Reader;
use crate::error::FileError;

// The strike is sought in no more than these. The frames bound the memory at rates above 100 kHz.
const MAX_SEARCHED_S: usize = 120;
const MAX_SEARCHED_FRAMES: usize = 12_000_000;

/// How much is read between two checks for cancellation.
const BLOCK_FRAMES: usize = 4096;

// How the reported progress is divided: a rough guess at the time that each step takes.
const READING_PROGRESS: f64 = 0.05;
const FITTING_PROGRESS: f64 = 0.95;

/// The channels cancel if their mean has less than this of the louder one's power. It is an
/// empirical choice, a little below the 0.25 of a pair in which one channel is silent.
const CANCELLATION_POWER_RATIO: f64 = 0.2;

/// Fits a bell, named after the file, to the sound at `path`, and reports `progress` from 0 to 1.
/// With it come sentences on what was found.
pub fn fit(path: &Path, progress: impl FnMut(f64)) -> Result<(Fit, Vec<String>), FileError> {
    fit_unless(path, progress, || false)
}

/// The same as [`fit`], but it fails soon after it `is_cancelled`.
pub fn fit_unless(
    path: &Path,
    progress: impl FnMut(f64),
    is_cancelled: impl Fn() -> bool,
) -> Result<(Fit, Vec<String>), FileError> {
    let (recorded, notes) = fit_recorded(path, progress, is_cancelled)?;
    Ok((recorded.fit, notes))
}

/// The same as [`fit_unless`], with what it takes to play the bell as it was recorded.
pub fn fit_recorded(
    path: &Path,
    mut progress: impl FnMut(f64),
    is_cancelled: impl Fn() -> bool,
) -> Result<(RecordedFit, Vec<String>), FileError> {
    let mut reader = Reader::open(path)?;
    let sample_rate_hz = reader.header().sample_rate_hz;
    let frames_per_s = sample_rate_hz as usize;
    let max_frames = MAX_SEARCHED_FRAMES.min(MAX_SEARCHED_S * frames_per_s);
    let samples = read_mono(&mut reader, max_frames, &is_cancelled)?;
    progress(READING_PROGRESS);
    let truncation_note = if samples.len() >= max_frames {
        Some(format!("Only the first {} s were searched.", max_frames / frames_per_s))
    } else {
        None
    };

    let fit_progress = |done| progress(READING_PROGRESS + FITTING_PROGRESS * done);
    let outcome =
        tierce_dsp::bell::fit_recorded(&samples, sample_rate_hz.into(), fit_progress, is_cancelled);
    let Some(outcome) = outcome else {
        return Err(FileError::new(path, "the fit was cancelled"));
    };
    let mut recorded = outcome.map_err(|cause| match &truncation_note {
        Some(note) => FileError::new(path, format!("{cause}. {note}")),
        None => FileError::new(path, cause),
    })?;
    recorded.fit.model.name = path.file_stem().unwrap_or_default().to_string_lossy().into();

    let mut notes = vec![summary(&recorded.fit)];
    if let Some(note) = truncation_note {
        notes.push(note);
    }
    if let Some(warning) = reader.warning() {
        notes.push(warning);
    }
    Ok((recorded, notes))
}

fn summary(fit: &Fit) -> String {
    format!(
        "The strike at {:.2} s has {} modes, which leave {:.0} dB unexplained.",
        fit.strike_s,
        fit.model.modes.len(),
        fit.residual_db
    )
}

/// Reads whole blocks until it has `max_frames`. Returns the mean of the channels, or the louder of
/// the first two if they cancel in it; or nothing, if reading `is_cancelled`.
fn read_mono(
    reader: &mut Reader,
    max_frames: usize,
    is_cancelled: impl Fn() -> bool,
) -> Result<Vec<f32>, FileError> {
    let channel_count = reader.header().channels;
    let mut block = vec![vec![0.0; BLOCK_FRAMES]; channel_count];
    let mut mean = Vec::new();
    let mut left = Vec::new();
    let mut right = Vec::new();
    while mean.len() < max_frames {
        if is_cancelled() {
            return Ok(Vec::new());
        }
        let frames = reader.read(&mut block, BLOCK_FRAMES)?;
        let frame_sum = |frame: usize| block.iter().map(|channel| channel[frame]).sum::<f32>();
        mean.extend((0..frames).map(|frame| frame_sum(frame) / channel_count as f32));
        if let [left_block, right_block, ..] = block.as_slice() {
            left.extend(&left_block[..frames]);
            right.extend(&right_block[..frames]);
        }
        if frames < BLOCK_FRAMES {
            break;
        }
    }
    if channel_count == 1 {
        return Ok(mean);
    }
    let louder = if difference_power(&left) > difference_power(&right) { left } else { right };
    let cancels = difference_power(&mean) < CANCELLATION_POWER_RATIO * difference_power(&louder);
    Ok(if cancels { louder } else { mean })
}

/// `Σ (x[n] − x[n − 1])²`, over the finite terms. The differences leave out any DC offset.
fn difference_power(samples: &[f32]) -> f64 {
    let differences =
        samples.array_windows().map(|[previous, sample]| f64::from(sample - previous));
    differences.map(|difference| difference.powi(2)).filter(|power| power.is_finite()).sum()
}
