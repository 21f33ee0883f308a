//! What can be set on Slope.

/// The highest order.
pub const MAX_ORDER: f64 = 4.0;

/// The level at which the tilts flatten.
pub const TILT_CEILING_DB: f64 = 24.0;

/// Which way the slope runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// (1 + s/ωc)^−α.
    LowPass,
    /// (1 + ωc/s)^−α.
    HighPass,
    /// A straight −6.02·α dB per octave through 0 dB at the cutoff, up to [`TILT_CEILING_DB`].
    TiltDown,
    /// A straight +6.02·α dB per octave through 0 dB at the cutoff, up to [`TILT_CEILING_DB`].
    TiltUp,
}

impl Shape {
    /// Whether the response rises with frequency.
    pub fn rises(self) -> bool {
        matches!(self, Self::HighPass | Self::TiltUp)
    }

    pub(super) fn is_tilt(self) -> bool {
        matches!(self, Self::TiltDown | Self::TiltUp)
    }
}

/// What is filtered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The input.
    Input,
    /// White noise, held to a set level after the filter.
    Noise,
}

/// The frequencies that noise fills.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Band {
    /// 20 Hz to 20 kHz.
    Full,
    /// 500 Hz to 2 kHz, for matching the levels of speakers: above the room's modes, and below the
    /// treble that depends on where a speaker points.
    Calibration,
}

impl Band {
    pub(super) fn lower_edge_hz(self) -> f64 {
        match self {
            Self::Full => 20.0,
            Self::Calibration => 500.0,
        }
    }

    pub(super) fn upper_edge_hz(self) -> f64 {
        match self {
            Self::Full => 20_000.0,
            Self::Calibration => 2000.0,
        }
    }
}

/// Everything that can be set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// α, from 0 to [`MAX_ORDER`].
    pub order: f64,
    /// From 1 Hz to 20 kHz.
    pub cutoff_hz: f64,
    /// Which way the slope runs.
    pub shape: Shape,
    /// From 0 to 1: a peak of up to 30 dB at the cutoff.
    pub resonance: f64,
    /// What is filtered.
    pub source: Source,
    /// The RMS level of the noise between 20 Hz and 20 kHz, in dBFS.
    pub noise_level_db: f64,
    /// The frequencies that the noise fills.
    pub band: Band,
    /// Chooses the noise's sequence.
    pub seed: u64,
    /// Gives every channel the same noise.
    pub linked: bool,
    /// From 0, the input, to 1, the filter's output.
    pub mix: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            order: 0.5,
            cutoff_hz: 1000.0,
            shape: Shape::LowPass,
            resonance: 0.0,
            source: Source::Input,
            noise_level_db: -20.0,
            band: Band::Full,
            seed: 0,
            linked: false,
            mix: 1.0,
        }
    }
}

/// The settings that cannot be smoothed. A change of them crossfades to a second filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Topology {
    pub shape: Shape,
    /// The band of the noise that is filtered; `None` if the input is.
    pub noise_band: Option<Band>,
}

impl Settings {
    pub(super) fn topology(&self) -> Topology {
        let noise_band = (self.source == Source::Noise).then_some(self.band);
        Topology { shape: self.shape, noise_band }
    }
}
