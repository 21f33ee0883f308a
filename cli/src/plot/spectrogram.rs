//! A sound's spectrogram.
//!
//! Salvador sorts the sounds of a scene by it: a background sound covers it smoothly, and a
//! foreground sound draws lines on it.

use std::path::Path;

use anyhow::Result;
use tierce_io::audio::Reader;

use super::analyser::Analyser;
use super::heat_map::{HeatMap, PAGE_SIZE};
use super::page::{Page, save_png};
use crate::conversion::Conversion;
use crate::overwrite::protect_input;
use crate::progress::Progress;

/// How far below the peak the colours reach.
const RANGE_DB: f64 = 90.0;

/// The least peak, −120 dB, which gives a silent sound a scale.
const MIN_PEAK_POWER: f64 = 1e-12;

/// The least power, far below any scale, which keeps the logarithm finite.
const MIN_POWER: f64 = 1e-30;

/// Plots the sound file at `input`.
pub fn save(output: &Path, input: &Path) -> Result<()> {
    let header = Reader::open(input)?.header();
    protect_input(input, output)?;
    let progress = Progress::new(header.frames, output)?;
    let sound = Conversion::new(input, header.sample_rate_hz);
    let frames = Conversion::frames_at(input, header.sample_rate_hz, &progress)?;

    let title = input.file_name().unwrap_or_default().to_string_lossy();
    let feed = |analyser: &mut Analyser| {
        sound.stream(&progress, |channels| {
            analyser.push(channels);
            Ok(())
        })?;
        Ok(())
    };
    let rate_hz = header.sample_rate_hz.into();
    save_png(output, PAGE_SIZE, |page| draw(page, &title, rate_hz, frames, feed))
}

/// Draws the spectrogram of a sound of so many `frames`, which `feed` pushes into the analyser.
pub fn draw(
    page: &Page,
    title: &str,
    rate_hz: f64,
    frames: usize,
    feed: impl FnOnce(&mut Analyser) -> Result<()>,
) -> Result<()> {
    let heat_map = HeatMap::new(page, title, frames as f64 / rate_hz, rate_hz)?;
    let mut analyser = Analyser::new(rate_hz, frames, heat_map.columns());
    feed(&mut analyser)?;
    analyser.finish();

    let peak_db = 10.0 * analyser.peak_power().max(MIN_PEAK_POWER).log10();
    heat_map.draw("dBFS", peak_db - RANGE_DB..peak_db, |column, band_hz| {
        10.0 * analyser.band_power(column, band_hz).max(MIN_POWER).log10()
    })
}
