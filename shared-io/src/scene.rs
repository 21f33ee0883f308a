//! A soundscape: sounds on paths, for `tierce render field --scene`.
//!
//! ```toml
//! format = 2
//! layout = "hall.csv"
//! length = 60
//!
//! [set]                               # Field's parameters, by name
//! Room = 25
//!
//! [[sound]]                           # one table for each source
//! file = "gull.wav"
//! start = 12
//! path = [[12, -8, 4], [20, 6, 1]]    # [time, x, y]
//! ```
//!
//! Paths in the file are relative to its folder. The files that it names are not opened here, and
//! `[set]` stays text, which only the plugin can check. Both keep their lines for later messages.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use tierce_dsp::wfs::{DrawnPath, Point, Wavefront};

use crate::WithLine;
use crate::error::{FileError, TextError};
use crate::fields::{Fields, Value};
use crate::files::resolve_path;
use crate::text::find;
use crate::text::units::{DECIBELS, HERTZ, METRES, PERCENT, SECONDS};

/// Format 2 adds `set` and `points` to a sound.
const FORMAT: u32 = 2;
const MAX_SOUNDS: usize = 256;
const SAMPLE_RATES_HZ: RangeInclusive<f64> = 8000.0..=768_000.0;

/// 24 hours.
const MAX_TIME_S: f64 = 86_400.0;

/// The range of a source's X and Y in Field.
const COORDINATE_RANGE_M: RangeInclusive<f64> = -10.0..=10.0;

const GAIN_RANGE_DB: RangeInclusive<f64> = f64::NEG_INFINITY..=12.0;

/// The keys that name a file for the plugin.
const FILE_KEYS: [&str; 4] = ["layout", "head", "reverb", "correction"];
const OTHER_SCENE_KEYS: [&str; 4] = ["rate", "length", "set", "sound"];
const SOUND_KEYS: [&str; 15] = [
    "file",
    "render",
    "start",
    "end",
    "fade",
    "loop",
    "normalize",
    "remove_dc",
    "gain",
    "send",
    "type",
    "position",
    "path",
    "set",
    "points",
];

/// What a scene's file says. Its paths are relative to the working folder.
#[derive(Debug, PartialEq)]
pub struct Scene {
    /// The kinds and paths of the files that Field is to load.
    pub files: Vec<WithLine<(&'static str, PathBuf)>>,
    /// Field's parameters, by name and as typed.
    pub settings: Vec<WithLine<(String, String)>>,
    /// The sample rate.
    pub sample_rate_hz: Option<u32>,
    /// When every sound stops.
    pub length_s: Option<f64>,
    /// The sounds; at least one.
    pub sounds: Vec<Sound>,
}

/// Where a sound comes from.
#[derive(Debug, PartialEq)]
pub enum Origin {
    /// A sound file.
    File(PathBuf),
    /// What `tierce render` makes of these arguments.
    Render(Vec<String>),
}

/// One source of a scene.
#[derive(Debug, PartialEq)]
pub struct Sound {
    /// What it plays.
    pub origin: WithLine<Origin>,
    /// When it starts.
    pub start_s: f64,
    /// When it stops, if that is before the scene does.
    pub end_s: Option<f64>,
    /// How long it takes to fade in, and out.
    pub fade_s: f64,
    /// Whether it starts again when it ends.
    pub looped: bool,
    /// Whether its highest sample is brought to −3 dBFS.
    pub normalize: bool,
    /// Whether its mean is subtracted.
    pub remove_dc: bool,
    /// Its level.
    pub gain_db: f64,
    /// Its send to the reverb.
    pub send_percent: f64,
    /// Whether it is a point source or a plane wave.
    pub wavefront: Wavefront,
    /// Points of `[time_s, x_m, y_m]`, in the scene's time; at least one, in order.
    pub path: Vec<[f64; 3]>,
}

/// What else a scene says of a sound's source.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct SourceSettings {
    /// Its parameters, named without "Source n", and as typed.
    pub settings: Vec<WithLine<(String, String)>>,
    /// Those of its drawn path, in units of its motion's size; or none.
    pub points: Vec<Point>,
}

impl Scene {
    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Ok(Self::read_with_sources(path)?.0)
    }

    /// The same, with the settings of each sound's source.
    pub fn read_with_sources(path: &Path) -> Result<(Self, Vec<SourceSettings>), FileError> {
        let text = crate::text::read(path)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::parse(&text, folder).map_err(|error| FileError::new(path, error))
    }

    /// Reads the text of a file that is in `folder`.
    pub(crate) fn parse(
        text: &str,
        folder: &Path,
    ) -> Result<(Self, Vec<SourceSettings>), TextError> {
        let mut fields = Fields::parse(text)?;
        fields.take_format(FORMAT)?;
        fields.allow_only(&[FILE_KEYS, OTHER_SCENE_KEYS].concat())?;
        let mut files = Vec::new();
        for key in FILE_KEYS {
            if let Some(value) = fields.take(key) {
                files.push((value.line, (key, resolve_path(folder, value.path()?))));
            }
        }
        let sound_tables = fields.list("sound")?;
        if let Some(excess) = sound_tables.get(MAX_SOUNDS) {
            return Err(excess.error(format!("a scene has at most {MAX_SOUNDS} sounds")));
        }
        let settings = fields.text_entries("set")?;
        let rate_hz = fields.number("rate", HERTZ, SAMPLE_RATES_HZ)?;
        let sample_rate_hz = rate_hz.map(|rate_hz| rate_hz.round() as u32);
        let length_s = fields.number("length", SECONDS, 0.0..=MAX_TIME_S)?;

        let mut sounds = Vec::new();
        let mut sources = Vec::new();
        for table in sound_tables {
            let line = table.line;
            let mut fields = Fields::from_table(table)?;
            fields.allow_only(&SOUND_KEYS)?;
            sources.push(parse_source(&mut fields)?);
            sounds.push(parse_sound(fields, line, folder)?);
        }
        if sounds.is_empty() {
            return Err(TextError::at_line(1, "it has no [[sound]]"));
        }
        if let Some(length_s) = length_s
            && let Some(late_sound) = sounds.iter().find(|sound| sound.start_s >= length_s)
        {
            let (line, _) = late_sound.origin;
            return Err(TextError::at_line(line, "the scene ends before this sound starts"));
        }
        Ok((Self { files, settings, sample_rate_hz, length_s, sounds }, sources))
    }
}

fn parse_source(fields: &mut Fields) -> Result<SourceSettings, TextError> {
    let mut points = Vec::new();
    if let Some(rows) = fields.take("points") {
        let line = rows.line;
        for row in rows.list()? {
            let [x, y] = row.row(["x", "y"])?;
            points.push(Point::new(coordinate_m(&x)?, coordinate_m(&y)?));
        }
        if !DrawnPath::POINTS.contains(&points.len()) {
            let (least, most) = DrawnPath::POINTS.into_inner();
            return Err(TextError::at_line(
                line,
                format!("it takes from {least} to {most} points"),
            ));
        }
    }
    Ok(SourceSettings { settings: fields.text_entries("set")?, points })
}

fn parse_sound(mut fields: Fields, line: usize, folder: &Path) -> Result<Sound, TextError> {
    let origin = match (fields.take("file"), fields.take("render")) {
        (Some(file), None) => (file.line, Origin::File(resolve_path(folder, file.path()?))),
        (None, Some(arguments)) => (arguments.line, Origin::Render(arguments.text_list()?)),
        _ => return Err(TextError::at_line(line, "a sound needs either file or render")),
    };
    let start_s = fields.number("start", SECONDS, 0.0..=MAX_TIME_S)?.unwrap_or(0.0);
    let path = match (fields.take("position"), fields.take("path")) {
        (Some(position), None) => parse_fixed_position(position)?,
        (None, Some(rows)) => parse_path(rows)?,
        _ => Vec::new(),
    };
    if path.is_empty() {
        return Err(TextError::at_line(line, "a sound needs either a position or a path"));
    }
    Ok(Sound {
        origin,
        start_s,
        end_s: fields.number("end", SECONDS, start_s..=MAX_TIME_S)?,
        fade_s: fields.number("fade", SECONDS, 0.0..=MAX_TIME_S)?.unwrap_or(0.0),
        looped: fields.switch("loop")?,
        normalize: fields.switch("normalize")?,
        remove_dc: fields.switch("remove_dc")?,
        gain_db: fields.number("gain", DECIBELS, GAIN_RANGE_DB)?.unwrap_or(0.0),
        send_percent: fields.number("send", PERCENT, 0.0..=100.0)?.unwrap_or(100.0),
        wavefront: match fields.take("type") {
            Some(value) => parse_wavefront(&value)?,
            None => Wavefront::Point,
        },
        path,
    })
}

/// Reads `[x, y]` as a path of one point, at time 0.
fn parse_fixed_position(position: Value) -> Result<Vec<[f64; 3]>, TextError> {
    let [x, y] = position.row(["x", "y"])?;
    Ok(vec![[0.0, coordinate_m(&x)?, coordinate_m(&y)?]])
}

/// Reads rows of `[time, x, y]`, whose times must not go back.
fn parse_path(rows: Value) -> Result<Vec<[f64; 3]>, TextError> {
    let mut path = Vec::new();
    let mut previous_time_s = 0.0;
    for row in rows.list()? {
        let [time, x, y] = row.row(["time", "x", "y"])?;
        let time_s = time.number(SECONDS, previous_time_s..=MAX_TIME_S)?;
        path.push([time_s, coordinate_m(&x)?, coordinate_m(&y)?]);
        previous_time_s = time_s;
    }
    Ok(path)
}

fn coordinate_m(value: &Value) -> Result<f64, TextError> {
    value.number(METRES, COORDINATE_RANGE_M)
}

fn parse_wavefront(value: &Value) -> Result<Wavefront, TextError> {
    let types = [("point", Wavefront::Point), ("plane", Wavefront::Plane)];
    match find("type", value.text()?, &types, |(name, _)| name) {
        Ok(&(_, wavefront)) => Ok(wavefront),
        Err(unknown) => Err(value.error(unknown)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scene_as_people_type_it_is_the_clean_one() {
        let clean = "layout = \"a/hall.csv\"\n[set]\n\"Room Decay\" = \"2\"\n[[sound]]\n\
            file = \"wind 1.wav\"\nstart = 90\ngain = -3.5\ntype = \"plane\"\nloop = true\n\
            path = [[0, -1, 0.5], [2, 3, 4]]";
        let typed = "Layout = a\\hall.csv\n[Set]\nRoom Decay = 2\n[[Sound]]\n\
            FILE = “wind 1.wav”\nstart = 1,5 min\ngain = −3,5 dB # soft\ntype = Plane\nloop = Yes\n\
            path = [[0, −1, \"50 cm\"], [\"2000 ms\", 3, 4],]";
        let (clean, _) = Scene::parse(clean, Path::new("s")).unwrap();
        let (typed, _) = Scene::parse(typed, Path::new("s")).unwrap();
        assert_eq!(clean, typed);
        assert_eq!(clean.sounds[0].path, [[0.0, -1.0, 0.5], [2.0, 3.0, 4.0]]);
        assert_eq!(clean.files, [(1, ("layout", PathBuf::from("s/a/hall.csv")))]);
    }

    #[test]
    fn a_mistake_is_told_with_its_line() {
        let cases = [
            (
                "path = [\n[2, 0, 1],\n[1, 0, 1]]",
                "line 5: time is \"1\", but must be a number from 2",
            ),
            ("path = [[0,1,5,2]]", "line 3: path needs the form [time, x, y]"),
            ("position = [0, 30]", "line 3: y is \"30\", but must be a number from -10 to 10 m"),
            ("position = [0, 3]\ntype = plain", "line 4: there is no type named \"plain\""),
            (
                "position = [0, 3]\nlop = true",
                "line 4: there is no key named \"lop\"; the nearest are: loop",
            ),
            ("position = [0, 3]\npoints = [[0, 1]]", "line 4: it takes from 2 to"),
            ("gain = 0", "line 1: a sound needs either a position or a path"),
        ];
        for (last_lines, message) in cases {
            let text = format!("[[sound]]\nfile = a.wav\n{last_lines}");
            let error = Scene::parse(&text, Path::new("")).unwrap_err().to_string();
            assert!(error.starts_with(message), "{error}");
        }
    }
}
