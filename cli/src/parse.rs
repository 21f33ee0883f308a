//! Parsers for the values of options, as people type them.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use tierce_io::text::leading_number;

/// The longest time that an option takes: a day.
const MAX_TIME_S: f64 = 86_400.0;

/// How far from whole a frequency may be. It allows for rounding, as in 44.1 × 1000.
const WHOLE_TOLERANCE_HZ: f64 = 1e-6;

/// Reads a time, in seconds unless it says `ms` or `min`.
pub fn seconds(text: &str) -> Result<f64> {
    let time_s = match leading_number(text, false) {
        Some((number, "" | "s")) => number,
        Some((number, "ms")) => number / 1e3,
        Some((number, "min")) => number * 60.0,
        _ => f64::NAN,
    };
    ensure!(
        (0.0..=MAX_TIME_S).contains(&time_s),
        "\"{text}\" is not a time from 0 to {MAX_TIME_S} s, such as 2.5s or 300ms"
    );
    Ok(time_s)
}

/// Reads a number within `range` that stands alone or is followed by `unit`.
pub fn quantity(text: &str, unit: &str, range: RangeInclusive<f64>) -> Option<f64> {
    let (number, typed_unit) = leading_number(text, false)?;
    let unit_fits = typed_unit.is_empty() || typed_unit == unit;
    (unit_fits && range.contains(&number)).then_some(number)
}

/// Reads a tempo, such as `97.5` or `120 bpm`.
pub fn tempo_bpm(text: &str) -> Result<f64> {
    quantity(&text.to_lowercase(), "bpm", 1.0..=1000.0).context("it is not a tempo from 1 to 1000")
}

/// Reads a time signature, such as `6/8`.
pub fn metre(text: &str) -> Result<[i32; 2]> {
    let number = |part: &str| part.trim().parse().ok().filter(|number| (1..=128).contains(number));
    let signature =
        text.split_once('/').and_then(|(beats, note)| Some([number(beats)?, number(note)?]));
    signature.context("it is not a time signature, such as 3/4 or 6/8")
}

/// Reads a frequency in hertz or kilohertz.
pub fn frequency_hz(text: &str) -> Option<f64> {
    // The comma in "44,100 Hz" groups thousands, and that in "44,100 kHz" is a decimal comma.
    let comma_groups_thousands = !text.contains(['k', 'K']);
    let (number, unit) = leading_number(text, comma_groups_thousands)?;
    match unit.to_lowercase().as_str() {
        "" | "hz" => Some(number),
        "k" | "khz" => Some(1e3 * number),
        _ => None,
    }
}

/// A parser of whole hertz within `range`, such as `48000`, `48k` or `44.1 kHz`.
pub fn whole_hertz(range: RangeInclusive<u32>) -> impl Fn(&str) -> Result<u32> + Clone {
    move |text| {
        let typed_hz = frequency_hz(text).unwrap_or(f64::NAN);
        let whole_hz = typed_hz.round();
        ensure!(
            (typed_hz - whole_hz).abs() < WHOLE_TOLERANCE_HZ && range.contains(&(whole_hz as u32)),
            "it is not a whole number of hertz from {} to {}; 44.1k means 44100",
            range.start(),
            range.end()
        );
        Ok(whole_hz as u32)
    }
}

/// A parser of the path of a sound file to write.
pub fn sound_path() -> impl TypedValueParser<Value = PathBuf> {
    output_path("wav", &["aac", "aif", "aifc", "aiff", "caf", "m4a", "mp3", "ogg", "opus", "w64"])
}

/// A parser of the path of a PNG file to write.
pub fn png_path() -> impl TypedValueParser<Value = PathBuf> {
    output_path("png", &["bmp", "eps", "gif", "jpeg", "jpg", "pdf", "svg", "tif", "tiff", "webp"])
}

/// A parser that refuses a path whose extension promises one of the `other_formats`.
fn output_path(
    format: &'static str,
    other_formats: &'static [&str],
) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        ensure!(
            !other_formats.contains(&extension.as_str()),
            "Tierce writes no .{extension} files; name it .{format}"
        );
        Ok(path)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn rates_are_read_with_any_unit() {
        let read = |text| super::whole_hertz(8000..=768_000)(text).ok();
        for text in ["44100", "44.1k", "44,1 kHz", "44,100 Hz"] {
            assert_eq!(read(text), Some(44_100), "{text}");
        }
        for text in ["44.1", "44100.5", "-44100", "fast"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
