//! A soundscape: sounds on paths, for `tierce render field --scene`.

use std::path::{Path, PathBuf};

use tierce_dsp::wfs::Wavefront;

use crate::fields::{Fields, Value};
use crate::text::{DECIBELS, HERTZ, LENGTH, SECONDS, find};
use crate::{FileError, TextError, WithLine};

const FORMAT: u32 = 1;
const MAX_SOUNDS: usize = 256;
const MAX_TIME_S: f64 = 86_400.0;

/// The range of a source's X and Y.
const REACH_M: f64 = 10.0;

/// The keys that name a file for the plugin.
const FILE_KEYS: [&str; 4] = ["layout", "head", "reverb", "correction"];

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
    /// How much of it goes into the room.
    pub send_percent: f64,
    /// The shape of its wave.
    pub wavefront: Wavefront,
    /// The scene's time in seconds, with x and y in metres; at least one, in order.
    pub path: Vec<[f64; 3]>,
}

impl Scene {
    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Self::parse(&crate::text::read(path)?, path.parent().unwrap_or(Path::new("")))
            .map_err(|error| FileError::new(path, error))
    }

    pub(crate) fn parse(text: &str, folder: &Path) -> Result<Self, TextError> {
        let mut fields = Fields::parse(text)?;
        fields.check_format(FORMAT)?;
        fields.allow(&[&FILE_KEYS[..], &["rate", "length", "set", "sound"]].concat())?;
        let mut files = Vec::new();
        for (key, value) in FILE_KEYS.into_iter().filter_map(|key| Some((key, fields.take(key)?))) {
            files.push((value.line, (key, crate::beside(folder, value.text()?))));
        }
        let sounds = fields.take("sound").map(Value::list).transpose()?.unwrap_or_default();
        if let Some(extra) = sounds.get(MAX_SOUNDS) {
            return Err(extra.error(format!("a scene has at most {MAX_SOUNDS} sounds")));
        }
        let scene = Self {
            files,
            settings: fields.texts("set")?,
            sample_rate_hz: fields
                .number("rate", HERTZ, 8000.0..=768_000.0)?
                .map(|hz| hz.round() as u32),
            length_s: fields.number("length", SECONDS, 0.0..=MAX_TIME_S)?,
            sounds: sounds
                .into_iter()
                .map(|value| sound(value, folder))
                .collect::<Result<_, _>>()?,
        };
        let is_late =
            |sound: &&Sound| scene.length_s.is_some_and(|length_s| sound.start_s >= length_s);
        match scene.sounds.iter().find(is_late) {
            Some(late) => Err((late.origin.0, "the scene ends before this sound starts").into()),
            None if scene.sounds.is_empty() => Err((1, "it has no [[sound]]").into()),
            None => Ok(scene),
        }
    }
}

fn sound(value: Value, folder: &Path) -> Result<Sound, TextError> {
    let (line, mut fields) = (value.line, value.table()?);
    fields.allow(&[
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
    ])?;
    let origin = match (fields.take("file"), fields.take("render")) {
        (Some(file), None) => (file.line, Origin::File(crate::beside(folder, file.text()?))),
        (None, Some(render)) => {
            let (line, words) = (render.line, render.list()?);
            let words = words.iter().map(|word| word.text().map(String::from));
            (line, Origin::Render(words.collect::<Result<_, _>>()?))
        }
        _ => return Err((line, "a sound needs either file or render").into()),
    };
    let start_s = fields.number("start", SECONDS, 0.0..=MAX_TIME_S)?.unwrap_or(0.0);
    let metres = |value: &Value| value.number(LENGTH, -REACH_M..=REACH_M);
    let mut path: Vec<[f64; 3]> = Vec::new();
    match (fields.take("position"), fields.take("path")) {
        (Some(position), None) => {
            let [x, y] = position.row(["x", "y"])?;
            path.push([0.0, metres(&x)?, metres(&y)?]);
        }
        (None, Some(rows)) => {
            for row in rows.list()? {
                let [time, x, y] = row.row(["time", "x", "y"])?;
                let earliest_s = path.last().map_or(0.0, |point| point[0]);
                path.push([
                    time.number(SECONDS, earliest_s..=MAX_TIME_S)?,
                    metres(&x)?,
                    metres(&y)?,
                ]);
            }
        }
        _ => {}
    }
    if path.is_empty() {
        return Err((line, "a sound needs either a position or a path").into());
    }
    let wavefront = |value: Value| {
        let types = [("point", Wavefront::Point), ("plane", Wavefront::Plane)];
        let found = find("type", value.text()?, &types, |known| known.0);
        found.map(|known| known.1).map_err(|cause| value.error(cause))
    };
    Ok(Sound {
        origin,
        start_s,
        end_s: fields.number("end", SECONDS, start_s..=MAX_TIME_S)?,
        fade_s: fields.number("fade", SECONDS, 0.0..=MAX_TIME_S)?.unwrap_or(0.0),
        looped: fields.switch("loop")?,
        normalize: fields.switch("normalize")?,
        remove_dc: fields.switch("remove_dc")?,
        gain_db: fields.number("gain", DECIBELS, f64::NEG_INFINITY..=12.0)?.unwrap_or(0.0),
        send_percent: fields.number("send", &[("%", 1.0)], 0.0..=100.0)?.unwrap_or(100.0),
        wavefront: fields.take("type").map_or(Ok(Wavefront::Point), wavefront)?,
        path,
    })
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
        let [clean, typed] = [clean, typed].map(|text| Scene::parse(text, Path::new("s")).unwrap());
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
            ("gain = 0", "line 1: a sound needs either a position or a path"),
        ];
        for (rest, message) in cases {
            let error = Scene::parse(&format!("[[sound]]\nfile = a.wav\n{rest}"), Path::new(""));
            let error = error.unwrap_err().to_string();
            assert!(error.starts_with(message), "{error}");
        }
    }
}
