//! From the cells of one row to a speaker.

use tierce_dsp::wfs::{Point, Speaker, direction};

use super::columns::{
    AZIMUTH, CHANNEL, DELAY, DISTANCE, ELEVATION, FACING, FACING_X, FACING_Y, GAIN, KIND, Key,
    LENGTH, X, Y, Z,
};
use super::header::Header;
use super::rows::Row;
use crate::layout::heights::Height;
use crate::layout::speakers::channel_of;
use crate::text::units::quantity_with_default;
use crate::text::{DecimalSeparators, THOUSANDS_FACTOR, same_name};

/// The largest number that is to be expected in any column, in its base unit: a delay of 100 ms.
/// Angles and channels go higher, but nobody groups their digits.
const MAX_PLAUSIBLE_VALUE: f64 = 100.0;

const SUBWOOFER_KINDS: [&str; 3] = ["subwoofer", "sub", "lfe"];
const FULL_RANGE_KINDS: [&str; 3] = ["speaker", "loudspeaker", "main"];

/// A row, with what is needed to read it.
pub(super) struct SpeakerCells<'a> {
    pub header: &'a Header,
    pub row: &'a Row,
    /// Those of the whole table.
    pub separators: DecimalSeparators,
}

impl SpeakerCells<'_> {
    /// The row's speaker, which is on `default_channel` unless the row names one. It faces the
    /// front if it has no [`Self::facing`].
    pub fn speaker(&self, default_channel: usize) -> Result<Speaker, String> {
        if self.text(FACING_X).is_some() != self.text(FACING_Y).is_some() {
            return Err("facing_x and facing_y go together".into());
        }
        let position_m = self.position_m()?;
        let facing = self.facing()?.unwrap_or(Point::y());
        let channel = self.channel()?.unwrap_or(default_channel);
        let subwoofer = self.is_subwoofer()?;
        let gain_db = self.number(GAIN)?.unwrap_or(0.0);
        let delay_ms = self.number(DELAY)?.unwrap_or(0.0);
        let length_m = self.number(LENGTH)?;
        Ok(Speaker {
            channel,
            position_m,
            facing,
            subwoofer,
            gain_db,
            delay_s: delay_ms / 1e3,
            // A subwoofer stands for no length of the array.
            length_m: if subwoofer { None } else { length_m },
        })
    }

    /// The cell in a column, unless it is empty or the table has no such column.
    pub fn text(&self, key: Key) -> Option<&str> {
        let cell = self.row.cell(self.header.column(key)?.index);
        if cell.is_empty() { None } else { Some(cell) }
    }

    /// The number in that cell, in the column's base unit.
    fn number(&self, key: Key) -> Result<Option<f64>, String> {
        let Some(column) = self.header.column(key) else { return Ok(None) };
        let Some(text) = self.text(key) else { return Ok(None) };
        let number = quantity_with_default(text, column.units, column.unit_scale.unwrap_or(1.0))
            .ok_or_else(|| format!("{key} is {text:?}, which is not a number in a known unit"))?;
        // `1,250` is in doubt only if 1250 is plausible too, as it is in millimetres.
        if f64::abs(THOUSANDS_FACTOR * number) <= MAX_PLAUSIBLE_VALUE {
            self.separators.refuse_ambiguous(key, text)?;
        }
        Ok(Some(number))
    }

    /// The vector in two columns, if both are filled.
    fn vector(&self, x_key: Key, y_key: Key) -> Result<Option<Point>, String> {
        match (self.number(x_key)?, self.number(y_key)?) {
            (Some(x), Some(y)) => Ok(Some(Point::new(x, y))),
            _ => Ok(None),
        }
    }

    /// Where a row has both forms, x and y count, but every cell must be valid.
    fn position_m(&self) -> Result<Point, String> {
        let distance_m =
            self.number(DISTANCE)?.or(self.header.has_only_directions().then_some(1.0));
        if distance_m.is_some_and(|distance_m| distance_m < 0.0) {
            return Err("a distance cannot be negative".into());
        }
        let cartesian_m = self.vector(X, Y)?;
        let azimuth_degrees = self.number(AZIMUTH)?;
        if let Some(position_m) = cartesian_m {
            return Ok(position_m);
        }
        match (azimuth_degrees, distance_m) {
            (Some(degrees), Some(distance_m)) => Ok(distance_m * direction(degrees.to_radians())),
            _ => Err("the speaker needs x and y, or azimuth and distance".into()),
        }
    }

    /// Where a row has both forms, the vector counts.
    pub fn facing(&self) -> Result<Option<Point>, String> {
        let vector = self.vector(FACING_X, FACING_Y)?;
        let from_azimuth = self.number(FACING)?.map(|degrees| direction(degrees.to_radians()));
        // A speaker overhead points straight down.
        let has_height = self.text(Z).is_some() || self.text(ELEVATION).is_some();
        Ok(vector.filter(|&vector| vector != Point::zeros() || !has_height).or(from_azimuth))
    }

    /// The channel, counted from 0.
    fn channel(&self) -> Result<Option<usize>, String> {
        self.number(CHANNEL)?.map(channel_of).transpose()
    }

    /// Where a row has both forms, z counts.
    pub fn height(&self) -> Result<Option<Height>, String> {
        let [height_m, elevation_degrees] = [self.number(Z)?, self.number(ELEVATION)?];
        if height_m.is_some_and(|metres| !metres.is_finite()) {
            return Err("z must be a finite number".into());
        }
        if elevation_degrees.is_some_and(|degrees| !(-90.0..=90.0).contains(&degrees)) {
            return Err("an elevation must be from -90 to 90 degrees, with 0 at the horizon".into());
        }
        Ok(height_m.map(Height::Metres).or(elevation_degrees.map(Height::ElevationDegrees)))
    }

    fn is_subwoofer(&self) -> Result<bool, String> {
        let Some(kind) = self.text(KIND) else { return Ok(false) };
        let is_typed = |name: &&str| same_name(kind, name);
        if SUBWOOFER_KINDS.iter().any(is_typed) {
            Ok(true)
        } else if FULL_RANGE_KINDS.iter().any(is_typed) {
            Ok(false)
        } else {
            Err(format!("kind is {kind:?}, but must be speaker or subwoofer"))
        }
    }
}
