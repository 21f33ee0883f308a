//! How a continuous parameter's range lies along a knob's travel.

use tierce_dsp::bell::key_hz;
use tierce_io::text::{key_of_note, leading_number};

use crate::unit::{Unit, to_decimals, to_digits};

/// A fader's amplitude is the cube of its travel: 3 × 20 dB for each factor of ten.
const FADER_DB_PER_DECADE: f64 = 60.0;

/// How a range lies along a knob's travel. Hosts store the travel, so a curve never changes.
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

    /// The value at a `normalized` one from 0 to 1.
    ///
    /// A host's normalized value has only seven digits. Rounding to just fewer gives back exactly
    /// the value that was typed: a delay of 10 ms is 480 samples, not 480.0003.
    pub(crate) fn denormalize(self, normalized: f64) -> f64 {
        let normalized = if normalized.is_nan() { 0.0 } else { normalized.clamp(0.0, 1.0) };
        let span = self.max - self.min;
        let rounded = match self.curve {
            Curve::Linear => {
                to_decimals(self.min + span * normalized, 6 - span.log10().ceil() as i32)
            }
            Curve::Logarithmic => to_digits(self.min * (self.max / self.min).powf(normalized), 5),
            Curve::Cubic => to_digits(self.min + span * normalized.powi(3), 5),
            Curve::Split(middle) if normalized < 0.5 => {
                to_decimals(self.min + (middle - self.min) * 2.0 * normalized, 5)
            }
            Curve::Split(middle) => {
                to_decimals(middle + (self.max - middle) * (2.0 * normalized - 1.0), 5)
            }
            Curve::Fader => to_decimals(self.max + FADER_DB_PER_DECADE * normalized.log10(), 4),
        };
        rounded.clamp(self.min, self.max)
    }

    /// The normalized value from 0 to 1 of the nearest value in range.
    pub(crate) fn normalize(self, value: f64) -> f64 {
        let value = value.clamp(self.min, self.max);
        match self.curve {
            Curve::Linear => (value - self.min) / (self.max - self.min),
            Curve::Logarithmic => (value / self.min).ln() / (self.max / self.min).ln(),
            Curve::Cubic => ((value - self.min) / (self.max - self.min)).cbrt(),
            Curve::Split(middle) if value < middle => {
                0.5 * (value - self.min) / (middle - self.min)
            }
            Curve::Split(middle) => 0.5 + 0.5 * (value - middle) / (self.max - middle),
            Curve::Fader => 10_f64.powf((value - self.max) / FADER_DB_PER_DECADE),
        }
    }

    /// The value of `text`, which may be out of range.
    pub(crate) fn parse(self, text: &str) -> Option<f64> {
        let is_silence =
            ["silence", "off"].iter().any(|name| text.trim().eq_ignore_ascii_case(name));
        if self.curve == Curve::Fader && is_silence {
            return Some(self.min);
        }
        if self.unit == Unit::Hertz
            && let Some(key) = key_of_note(text)
        {
            return u8::try_from(key).ok().map(key_hz);
        }
        // An order is shown with its slope in brackets.
        let text = text.split('(').next()?;
        // So "1,000" is a thousand hertz, but "1,250 kHz" is 1.25 kHz.
        let may_group_thousands = self.max >= 1e3 && !text.contains(['k', 'K']);
        let (number, suffix) = leading_number(text, may_group_thousands)?;
        self.unit.convert(number, suffix)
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
            (cutoff, "a3", 220.0),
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
        for (range, text, value) in cases {
            let in_host = range.normalize(range.parse(text).unwrap()) as f32;
            assert_eq!(range.denormalize(in_host.into()), value, "{text}");
        }
        assert_eq!(cutoff.parse("3 ms"), None);
        assert_eq!(Unit::Hertz.format(999.99), "1 kHz");
    }
}
