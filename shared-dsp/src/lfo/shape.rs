//! The waves.

use std::sync::LazyLock;

use crate::delay::{Phase, Wavetable};

/// The shape of an oscillator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LfoShape {
    /// A sine.
    Sine,
    /// A triangle, which holds each detuning steady.
    Triangle,
    /// A smooth random wave, different for each voice.
    Random,
    /// A triangle with only its first five harmonics, so that the pitch turns without a jump.
    SoftTriangle,
}

impl LfoShape {
    /// The wave, within ±1. Each `stream` is another random wave; the other shapes have only one.
    #[inline(always)]
    pub(crate) fn at(self, phase: Phase, stream: u64) -> f64 {
        match self {
            Self::Sine => phase.sine(),
            Self::Triangle => phase.triangle(),
            Self::SoftTriangle => SOFT_TRIANGLE.at(phase),
            Self::Random => phase.smooth_noise(stream),
        }
    }
}

/// An empirical choice: more harmonics hold the detuning steadier, and turn the pitch more abruptly.
const SOFT_TRIANGLE_HARMONICS: u32 = 5;

static SOFT_TRIANGLE: LazyLock<Wavetable> =
    LazyLock::new(|| Wavetable::triangle(SOFT_TRIANGLE_HARMONICS));

/// Builds the shared wavetable, so that the audio thread never does.
pub fn build_tables() {
    LazyLock::force(&SOFT_TRIANGLE);
}
