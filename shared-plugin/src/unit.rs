//! The units of numbers, as they are shown and typed.

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A plain number.
    None,
    /// A filter's order, also shown and read in decibels per octave.
    Order,
    /// Hertz.
    Hertz,
    /// Decibels.
    Decibels,
    /// Per cent.
    Percent,
    /// Milliseconds.
    Milliseconds,
    /// Seconds.
    Seconds,
    /// Metres.
    Metres,
    /// The speed of sound in metres per second, also read as an air temperature.
    Speed,
    /// Degrees.
    Degrees,
    /// Hundredths of a semitone.
    Cents,
}

/// The slope of a filter of order 1: 20·log₁₀ 2.
const DB_PER_OCTAVE: f64 = 6.020_599_913;

/// The speed of sound in dry air at 0 °C.
const SPEED_AT_FREEZING_M_PER_S: f64 = 331.3;
const FREEZING_KELVIN: f64 = 273.15;

/// The significant digits that are shown.
const SHOWN_DIGITS: i32 = 4;

impl Unit {
    /// What may follow a number, and the factor that it stands for. The first is what is shown.
    fn suffixes(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::None => &[("", 1.0), ("x", 1.0), ("×", 1.0)],
            Self::Order => {
                &[("", 1.0), ("dB/oct", 1.0 / DB_PER_OCTAVE), ("dB/octave", 1.0 / DB_PER_OCTAVE)]
            }
            Self::Hertz => &[("Hz", 1.0), ("kHz", 1e3), ("k", 1e3)],
            Self::Decibels => &[("dB", 1.0), ("dBFS", 1.0)],
            Self::Percent => &[("%", 1.0)],
            Self::Milliseconds => &[("ms", 1.0), ("s", 1e3), ("us", 1e-3), ("µs", 1e-3)],
            Self::Seconds => &[("s", 1.0), ("ms", 1e-3)],
            Self::Metres => &[("m", 1.0), ("cm", 1e-2), ("mm", 1e-3)],
            Self::Speed => &[("m/s", 1.0)],
            Self::Degrees => &[("°", 1.0), ("deg", 1.0), ("degrees", 1.0)],
            Self::Cents => &[("cents", 1.0), ("cent", 1.0), ("ct", 1.0), ("st", 100.0)],
        }
    }

    fn symbol(self) -> &'static str {
        let (symbol, _factor) = self.suffixes()[0];
        symbol
    }

    /// The most decimals that are shown. Nobody hears a hundredth of a decibel, a degree or a cent.
    fn shown_decimals(self) -> i32 {
        match self {
            Self::Decibels | Self::Percent | Self::Degrees | Self::Cents | Self::Speed => 1,
            _ => 3,
        }
    }

    /// A value as text, rounded for reading.
    pub(crate) fn format(self, value: f64) -> String {
        let shown = to_decimals(to_digits(value, SHOWN_DIGITS), self.shown_decimals());
        match self {
            Self::Order => format!("{shown} ({:.1} dB/oct)", shown * DB_PER_OCTAVE),
            Self::Hertz if shown >= 1e3 => format!("{} kHz", shown / 1e3),
            Self::None | Self::Degrees => format!("{shown}{}", self.symbol()),
            _ => format!("{shown} {}", self.symbol()),
        }
    }

    /// A value as text that reads back as that very value.
    pub(crate) fn format_exactly(self, value: f64) -> String {
        format!("{value} {}", self.symbol()).trim_end().to_owned()
    }

    /// The value of a `number` that was typed with a `suffix`, which may be empty.
    pub(crate) fn convert(self, number: f64, suffix: &str) -> Option<f64> {
        if suffix.is_empty() {
            return Some(number);
        }
        if self == Self::Speed && suffix.trim_start_matches('°').eq_ignore_ascii_case("C") {
            // In an ideal gas, it goes with the root of the absolute temperature.
            let relative_temperature = (1.0 + number / FREEZING_KELVIN).max(0.0);
            return Some(SPEED_AT_FREEZING_M_PER_S * relative_temperature.sqrt());
        }
        let (_, factor) =
            self.suffixes().iter().find(|(name, _)| name.eq_ignore_ascii_case(suffix))?;
        // An order's suffix makes it a slope, which is the same with either sign.
        let number = if self == Self::Order { number.abs() } else { number };
        Some(number * factor)
    }
}

/// Rounds to so many places after the point, or before it if they are negative.
pub(crate) fn to_decimals(value: f64, decimals: i32) -> f64 {
    let factor = 10_f64.powi(decimals.abs());
    let rounded = if decimals < 0 {
        (value / factor).round() * factor
    } else {
        (value * factor).round() / factor
    };
    // Adding 0 turns −0 into 0.
    rounded + 0.0
}

/// Rounds to so many significant digits.
pub(crate) fn to_digits(value: f64, digits: i32) -> f64 {
    if !value.is_normal() {
        return value;
    }
    let exponent = value.abs().log10().floor() as i32;
    to_decimals(value, digits - 1 - exponent)
}
