//! What the outputs carry.

use tierce_dsp::wfs::Delivery;
use tierce_plugin::{Choice, ParamBuilder};

use crate::meters::STEREO_CHANNELS;
use crate::tabs;

const CHOICES: &[(&str, Wanted)] = &[
    ("Automatic", Wanted::Automatic),
    ("Array", Wanted::Array),
    ("Binaural", Wanted::Direct(Delivery::Binaural)),
    ("Stereo", Wanted::Direct(Delivery::Stereo)),
    ("5.1", Wanted::Direct(Delivery::FivePointOne)),
    ("7.1", Wanted::Direct(Delivery::SevenPointOne)),
    ("AmbiX", Wanted::Direct(Delivery::AMBIX)),
];

/// The index of Array in [`CHOICES`].
const ARRAY_CHOICE: f64 = 1.0;

/// The choice of `Delivery`.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Automatic,
    Array,
    Direct(Delivery),
}

impl Wanted {
    pub fn declare(builder: &mut ParamBuilder) -> Choice<Self> {
        builder.set_up(tabs::LISTENER).in_format_1(ARRAY_CHOICE).choice(
            "delivery",
            "Delivery",
            CHOICES,
            "What the outputs carry. Automatic is Binaural on a stereo track, and otherwise Array.",
        )
    }

    /// What a track of so many `channels` then plays, with `Output` at `headphones` or not.
    pub fn on_track(self, channels: usize, headphones: bool) -> Outputs {
        let is_stereo = channels == STEREO_CHANNELS;
        let delivery = match self {
            Self::Automatic if is_stereo => Some(Delivery::Binaural),
            Self::Automatic | Self::Array => None,
            Self::Direct(delivery) => Some(delivery.within(channels)),
        };
        Outputs { delivery, simulates_hall: headphones || (is_stereo && delivery.is_none()) }
    }
}

/// What a track plays. By default it is the speakers.
#[derive(Clone, Copy, Default)]
pub struct Outputs {
    pub delivery: Option<Delivery>,
    /// Whether the array is simulated for headphones, which comes before any delivery.
    pub simulates_hall: bool,
}

impl Outputs {
    /// The delivery that is heard.
    pub fn direct(self) -> Option<Delivery> {
        self.delivery.filter(|_| !self.simulates_hall)
    }

    /// How many channels they fill, unless they are the speakers.
    pub fn channels(self) -> Option<usize> {
        if self.simulates_hall {
            Some(STEREO_CHANNELS)
        } else {
            self.delivery.map(Delivery::channels)
        }
    }

    /// Whether the listener's place is heard.
    pub fn has_listener(self) -> bool {
        self.simulates_hall || self.delivery == Some(Delivery::Binaural)
    }
}

/// What the editor calls a delivery.
pub fn name_of(delivery: Delivery) -> String {
    match delivery {
        Delivery::Ambix { order: 0 } => "Mono".to_owned(),
        Delivery::Ambix { order } => format!("AmbiX of order {order}"),
        _ => {
            let choice = CHOICES.iter().find(|(_, wanted)| *wanted == Wanted::Direct(delivery));
            choice.map_or("", |(name, _)| name).to_owned()
        }
    }
}
