//! Ways to show and read a number that its unit alone does not give.

use tierce_io::text::same_name;

use crate::param_kind::Kind;

const OFF: &str = "Off";

/// What may follow a number of octaves. The last is what is shown.
const OCTAVE_SUFFIXES: [&str; 3] = ["octaves", "octave", "oct"];

#[derive(Clone, Copy, Debug, Default)]
pub enum Wording {
    #[default]
    Plain,
    /// The range's lowest part, below this value, turns something off.
    OffBelow(f64),
    /// A number with no unit counts octaves.
    Octaves,
}

impl Wording {
    pub fn format(self, kind: &Kind, value: f64) -> String {
        match self {
            Self::OffBelow(least) if value < least => OFF.to_owned(),
            Self::Octaves => format!("{} {}", kind.format(value), OCTAVE_SUFFIXES[2]),
            _ => kind.format(value),
        }
    }

    pub fn parse(self, kind: &Kind, text: &str) -> Option<f64> {
        match self {
            Self::OffBelow(_) if same_name(text, OFF) || kind.parse(text) == Some(0.0) => {
                Some(kind.bounds()[0])
            }
            Self::Octaves => {
                let text = text.trim().to_lowercase();
                let number = OCTAVE_SUFFIXES.iter().find_map(|suffix| text.strip_suffix(suffix));
                kind.parse(number.unwrap_or(&text))
            }
            _ => kind.parse(text),
        }
    }
}
