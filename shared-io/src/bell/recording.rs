//! A bell from a sound file.

use std::path::Path;

use tierce_dsp::bell::Fit;

use crate::FileError;
use crate::audio::Reader;

/// The strike is sought in no more than these seconds and frames.
const MAX_SECONDS: usize = 120;
const MAX_FRAMES: usize = 12_000_000;

const BLOCK_FRAMES: usize = 4096;

/// Fits a bell, named after the file, to the sound at `path`, and reports `progress` from 0 to 1.
/// With it come sentences on what was found.
pub fn fit(path: &Path, progress: impl FnMut(f64)) -> Result<(Fit, Vec<String>), FileError> {
    fit_unless(path, progress, || false)
}

/// The same as [`fit`], but it fails soon after it `is_cancelled`.
pub fn fit_unless(
    path: &Path,
    mut progress: impl FnMut(f64),
    is_cancelled: impl Fn() -> bool,
) -> Result<(Fit, Vec<String>), FileError> {
    let mut reader = Reader::open(path)?;
    let rate_hz = reader.header().sample_rate_hz;
    let limit = MAX_FRAMES.min(MAX_SECONDS * rate_hz as usize);
    let samples = mono(&mut reader, limit, &is_cancelled)?;
    progress(0.05);
    let report = |done| progress(0.05 + 0.95 * done);
    let fitted = tierce_dsp::bell::fit_unless(&samples, rate_hz.into(), report, is_cancelled)
        .ok_or_else(|| FileError::new(path, "the fit was cancelled"))?;
    let unread = (samples.len() >= limit)
        .then(|| format!("Only the first {} s were searched.", limit / rate_hz as usize));
    let mut fit = fitted.map_err(|cause| {
        FileError::new(
            path,
            unread.iter().fold(cause.to_string(), |cause, note| format!("{cause}. {note}")),
        )
    })?;
    fit.model.name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    let found = format!(
        "The strike at {:.2} s has {} modes, which leave {:.0} dB unexplained.",
        fit.strike_s,
        fit.model.modes.len(),
        fit.residual_db
    );
    Ok((fit, [found].into_iter().chain(unread).chain(reader.warning()).collect()))
}

/// The mean of the channels, or the louder of the first two if they cancel in it. It is
/// empty if reading `is_cancelled`.
fn mono(
    reader: &mut Reader,
    limit: usize,
    is_cancelled: impl Fn() -> bool,
) -> Result<Vec<f32>, FileError> {
    let channels = reader.header().channels;
    let mut block = vec![vec![0.0; BLOCK_FRAMES]; channels];
    let (mut mean, mut sides) = (Vec::new(), vec![Vec::new(); if channels > 1 { 2 } else { 0 }]);
    while mean.len() < limit {
        if is_cancelled() {
            return Ok(Vec::new());
        }
        let frames = reader.read(&mut block, BLOCK_FRAMES)?;
        mean.extend(
            (0..frames)
                .map(|n| block.iter().map(|channel| channel[n]).sum::<f32>() / channels as f32),
        );
        sides.iter_mut().zip(&block).for_each(|(side, channel)| side.extend(&channel[..frames]));
        if frames < BLOCK_FRAMES {
            break;
        }
    }
    // Steps leave out any offset.
    let power = |samples: &[f32]| {
        samples
            .windows(2)
            .map(|pair| f64::from(pair[1] - pair[0]).powi(2))
            .filter(|step| step.is_finite())
            .sum::<f64>()
    };
    let louder = sides.into_iter().max_by(|a, b| power(a).total_cmp(&power(b)));
    Ok(louder.filter(|side| power(&mean) < 0.2 * power(side)).unwrap_or(mean))
}
