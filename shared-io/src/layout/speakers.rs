//! The list of speakers that each format's reader builds, and the limits that all are held to.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use tierce_dsp::wfs::{MAX_SPEAKERS, Point, Speaker};

use super::facing;
use super::heights::Height;
use crate::error::printable;

const MAX_DISTANCE_M: f64 = 50.0;
const MAX_GAIN_DB: f64 = 24.0;
const MAX_DELAY_MS: f64 = 100.0;

/// The stored table has six decimals, so a shorter length would be stored as 0.
const LENGTH_RANGE_M: Range<f64> = 1e-6..1e3;

/// A facing this near to unit length is not normalized again. Six decimals change the length by
/// less, so a facing that was stored is stored again with the same digits.
const UNIT_LENGTH_TOLERANCE: f64 = 1e-5;

/// More notes than anyone would read.
const MAX_NOTES: usize = 20;

/// Speakers as a file describes them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    pub(super) speakers: Vec<Speaker>,
    /// The correction file of each channel that names one.
    pub(super) corrections: BTreeMap<usize, String>,
    /// Whether the distances are in units of the array's radius, and not in metres.
    pub(super) relative: bool,
    /// The channels for which the file gives no facing.
    pub(super) unfaced_channels: BTreeSet<usize>,
    /// The height of each channel that has one, until the ring has been found.
    pub(super) heights: BTreeMap<usize, Height>,
    pub(super) notes: Vec<String>,
}

impl Layout {
    /// The layout of `speakers`, with the correction file of each channel that has one. It fails, with
    /// the cause, where a file with those speakers would.
    pub fn from_speakers(
        speakers: &[Speaker],
        corrections: BTreeMap<usize, String>,
    ) -> Result<Self, String> {
        let mut layout = Self { corrections, ..Self::default() };
        for &speaker in speakers {
            layout.add_speaker(speaker)?;
        }
        layout.finish()
    }

    /// The speakers in channel order. `radius_m` scales a layout that has no real distances.
    pub fn speakers(&self, radius_m: f64) -> Vec<Speaker> {
        let scale = if self.relative { radius_m } else { 1.0 };
        let scaled = |speaker: &Speaker| Speaker {
            position_m: scale * speaker.position_m,
            length_m: speaker.length_m.map(|length_m| scale * length_m),
            ..*speaker
        };
        self.speakers.iter().map(scaled).collect()
    }

    /// The correction file of each channel that names one.
    pub fn corrections(&self) -> &BTreeMap<usize, String> {
        &self.corrections
    }

    /// What the user should know about how the file was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Adds a note, unless it repeats one or there are too many.
    pub(super) fn add_note(&mut self, note: &str) {
        let note = printable(note);
        if self.notes.len() < MAX_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Adds a speaker that is within the limits, and normalizes its facing.
    pub(super) fn add_speaker(&mut self, mut speaker: Speaker) -> Result<(), String> {
        if speaker.channel >= MAX_SPEAKERS || self.speakers.len() >= MAX_SPEAKERS {
            return Err(format!("a layout has at most {MAX_SPEAKERS} channels"));
        }
        check_limits(&speaker)?;
        let facing_length = speaker.facing.norm();
        if (facing_length - 1.0).abs() >= UNIT_LENGTH_TOLERANCE {
            speaker.facing /= facing_length;
        }
        self.speakers.push(speaker);
        Ok(())
    }

    /// Adds one that the listener at the origin sees in a direction, and that faces there. It keeps its
    /// whole distance, however high it is, since that sets its delay and its level.
    pub(super) fn add_facing_origin(
        &mut self,
        speaker: Speaker,
        elevation_degrees: f64,
    ) -> Result<(), String> {
        let facing = (-speaker.position_m).try_normalize(0.0).unwrap_or(Point::y());
        self.heights.insert(speaker.channel, Height::ElevationDegrees(elevation_degrees));
        self.add_speaker(Speaker { facing, ..speaker })
    }

    /// Says that its distances are in units of the array's radius.
    pub(super) fn make_relative(&mut self) {
        self.relative = true;
        self.add_note("It gives no true distances, so Radius sets the array's size.");
    }

    /// Puts the speakers in channel order, checks them as a whole, keeps the ring, and infers missing facings.
    pub(super) fn finish(mut self) -> Result<Self, String> {
        if self.speakers.is_empty() {
            return Err("it lists no speaker".into());
        }
        self.speakers.sort_by_key(|speaker| speaker.channel);
        for [previous, speaker] in self.speakers.array_windows() {
            if previous.channel == speaker.channel {
                return Err(duplicate_channel_error(speaker.channel));
            }
        }
        if self.speakers.iter().all(|speaker| speaker.subwoofer) {
            return Err("it has no full-range speaker".into());
        }
        self.keep_ring();
        if !self.unfaced_channels.is_empty() {
            facing::infer(&mut self.speakers, &self.unfaced_channels);
        }
        self.add_geometry_notes();
        Ok(self)
    }
}

/// The channel, counted from 0, that a file gives as a `number` counted from 1.
pub(super) fn channel_of(number: f64) -> Result<usize, String> {
    if number < 1.0 || number.fract() != 0.0 {
        return Err(format!("channel is {number}, but must be a whole number from 1"));
    }
    Ok(number as usize - 1)
}

pub(super) fn duplicate_channel_error(channel: usize) -> String {
    format!("channel {} has two speakers", channel + 1)
}

/// NaN fails each of these checks.
fn check_limits(speaker: &Speaker) -> Result<(), String> {
    if !(..=MAX_DISTANCE_M).contains(&speaker.position_m.norm()) {
        return Err(format!(
            "a speaker must be within {MAX_DISTANCE_M} m of the origin; \
             are the distances in metres?"
        ));
    }
    if !speaker.facing.norm().is_normal() {
        return Err("a speaker must face some direction".into());
    }
    if !(..=MAX_GAIN_DB).contains(&speaker.gain_db) {
        return Err(format!("a gain may be at most +{MAX_GAIN_DB} dB"));
    }
    if !(0.0..=MAX_DELAY_MS).contains(&(1e3 * speaker.delay_s)) {
        return Err(format!("a delay must be from 0 to {MAX_DELAY_MS} ms"));
    }
    if speaker.length_m.is_some_and(|length_m| !LENGTH_RANGE_M.contains(&length_m)) {
        return Err("a length must be from 0.001 mm to 1 km".into());
    }
    Ok(())
}
