//! How a number maps to a control's travel, and to text.

use tierce_io::text::leading_number;

/// How a range lies along a control's travel. Hosts store positions, so a curve never changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curve {
    /// Evenly.
    Linear,
    /// Evenly in ratio.
    Logarithmic,
    /// As the cube of the travel: fine near a minimum of 0.
    Cubic,
    /// Evenly on each side of this value, which is halfway.
    Split(f64),
    /// Decibels from silence up, with the amplitude as the cube of the travel.
    Fader,
}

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

const DB_PER_OCTAVE: f64 = 6.020_599_913;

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
}

/// A continuous range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ParamRange {
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
    /// How the range lies along the travel.
    pub curve: Curve,
    /// What it measures.
    pub unit: Unit,
}

impl ParamRange {
    /// 0 to 100 %.
    pub const PERCENT: Self = Self::new(0.0, 100.0, Curve::Linear, Unit::Percent);
    /// −100 to 100 %.
    pub const SIGNED_PERCENT: Self = Self::new(-100.0, 100.0, Curve::Linear, Unit::Percent);
    /// Silence to +12 dB.
    pub const GAIN: Self = Self::new(f64::NEG_INFINITY, 12.0, Curve::Fader, Unit::Decibels);

    /// A range from `min` to `max`.
    pub const fn new(min: f64, max: f64, curve: Curve, unit: Unit) -> Self {
        Self { min, max, curve, unit }
    }

    /// The value at a `position` from 0 to 1.
    ///
    /// A host's position has only seven digits. Rounding to just fewer gives back exactly the value
    /// that was typed: a delay of 10 ms is 480 samples, not 480.0003.
    pub(crate) fn value(self, position: f64) -> f64 {
        let (position, span) =
            (if position.is_nan() { 0.0 } else { position.clamp(0.0, 1.0) }, self.max - self.min);
        let rounded = match self.curve {
            Curve::Linear => {
                to_decimals(self.min + span * position, 6 - span.log10().ceil() as i32)
            }
            Curve::Logarithmic => to_digits(self.min * (self.max / self.min).powf(position), 5),
            Curve::Cubic => to_digits(self.min + span * position.powi(3), 5),
            Curve::Split(middle) if position < 0.5 => {
                to_decimals(self.min + (middle - self.min) * 2.0 * position, 5)
            }
            Curve::Split(middle) => {
                to_decimals(middle + (self.max - middle) * (2.0 * position - 1.0), 5)
            }
            Curve::Fader => to_decimals(self.max + 60.0 * position.log10(), 4),
        };
        rounded.clamp(self.min, self.max)
    }

    /// The position from 0 to 1 of the nearest value in range.
    pub(crate) fn position(self, value: f64) -> f64 {
        let value = value.clamp(self.min, self.max);
        match self.curve {
            Curve::Linear => (value - self.min) / (self.max - self.min),
            Curve::Logarithmic => (value / self.min).ln() / (self.max / self.min).ln(),
            Curve::Cubic => ((value - self.min) / (self.max - self.min)).cbrt(),
            Curve::Split(middle) if value < middle => {
                0.5 * (value - self.min) / (middle - self.min)
            }
            Curve::Split(middle) => 0.5 + 0.5 * (value - middle) / (self.max - middle),
            Curve::Fader => 10_f64.powf((value - self.max) / 60.0),
        }
    }

    pub(crate) fn format(self, value: f64) -> String {
        let decimals = if matches!(
            self.unit,
            Unit::Decibels | Unit::Percent | Unit::Degrees | Unit::Cents | Unit::Speed
        ) {
            1
        } else {
            3
        };
        let shown = to_decimals(to_digits(value, 4), decimals);
        match (self.unit, self.unit.suffixes()[0].0) {
            (Unit::Order, _) => format!("{shown} ({:.1} dB/oct)", shown * DB_PER_OCTAVE),
            (Unit::Hertz, _) if shown >= 1e3 => format!("{} kHz", shown / 1e3),
            (_, suffix @ ("" | "°")) => format!("{shown}{suffix}"),
            (_, suffix) => format!("{shown} {suffix}"),
        }
    }

    pub(crate) fn format_exactly(self, value: f64) -> String {
        format!("{value} {}", self.unit.suffixes()[0].0).trim_end().to_owned()
    }

    /// The value of `text`, which may be out of range.
    pub(crate) fn parse(self, text: &str) -> Option<f64> {
        if self.curve == Curve::Fader
            && ["silence", "off"].iter().any(|name| text.trim().eq_ignore_ascii_case(name))
        {
            return Some(self.min);
        }
        let text = text.split('(').next()?;
        let (number, suffix) = leading_number(text, self.max >= 1e3 && !text.contains(['k', 'K']))?;
        if self.unit == Unit::Speed && suffix.trim_start_matches('°').eq_ignore_ascii_case("C") {
            return Some(331.3 * (1.0 + number / 273.15).max(0.0).sqrt());
        }
        let known = self.unit.suffixes().iter().find(|(name, _)| name.eq_ignore_ascii_case(suffix));
        match known {
            // A slope is the same slope with either sign.
            Some((name, factor)) if name.starts_with("dB/") => Some(number.abs() * factor),
            Some((_, factor)) => Some(number * factor),
            None => suffix.is_empty().then_some(number),
        }
    }
}

fn to_decimals(value: f64, decimals: i32) -> f64 {
    let factor = 10_f64.powi(decimals.abs());
    // Adding 0 turns −0 into 0.
    0.0 + if decimals < 0 {
        (value / factor).round() * factor
    } else {
        (value * factor).round() / factor
    }
}

fn to_digits(value: f64, digits: i32) -> f64 {
    if value.is_normal() {
        to_decimals(value, digits - 1 - value.abs().log10().floor() as i32)
    } else {
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typed_value_survives_the_hosts_single_precision() {
        let cutoff = ParamRange::new(1.0, 20_000.0, Curve::Logarithmic, Unit::Hertz);
        let delay = ParamRange::new(0.0, 100.0, Curve::Cubic, Unit::Milliseconds);
        let order = ParamRange::new(0.0, 4.0, Curve::Split(1.0), Unit::Order);
        let cases = [
            (cutoff, "1 kHz", 1000.0),
            (cutoff, "1k", 1000.0),
            (cutoff, "1,000", 1000.0),
            (cutoff, "1,250 kHz", 1250.0),
            (cutoff, "997.13hz", 997.13),
            (delay, "10", 10.0),
            (ParamRange::new(300.0, 400.0, Curve::Linear, Unit::Speed), "0 °C", 331.3),
            (delay, "0,01234 s", 12.34),
            (order, "0,5", 0.5),
            (order, "-6.0206 dB/oct", 1.0),
            (order, "3.3 (19.9 dB/oct)", 3.3),
            (ParamRange::GAIN, "−6 dB", -6.0),
            (ParamRange::GAIN, "0", 0.0),
            (ParamRange::GAIN, "-inf dB", f64::NEG_INFINITY),
            (ParamRange::SIGNED_PERCENT, "50%", 50.0),
        ];
        for (scale, text, value) in cases {
            assert_eq!(
                scale.value(f64::from(scale.position(scale.parse(text).unwrap()) as f32)),
                value,
                "{text}"
            );
        }
        assert_eq!((cutoff.parse("3 ms"), cutoff.format(999.99).as_str()), (None, "1 kHz"));
    }
}
