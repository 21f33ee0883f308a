//! Reverberation for several directions: a feedback delay network, or a measured room.

mod convolution;
mod diffuser;
mod network;
#[cfg(test)]
mod tests;

use crate::control::CHUNK;
use convolution::Convolution;
pub use convolution::ImpulseResponse;
use network::Network;

pub use crate::deprecated::reverb::*;

/// The most channels of a measured room.
pub const MAX_DIRECTIONS: usize = 16;

/// The built-in room.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FdnSettings {
    /// The mean way between two reflections, up to 50 m. A short decay makes it less.
    pub size_m: f64,
    /// The time in which the middle of the spectrum falls by 60 dB.
    pub decay_s: f64,
    /// From 0 to 1, at which the room is dull and 8 kHz dies five times as fast.
    pub damping: f64,
}

impl Default for FdnSettings {
    fn default() -> Self {
        Self { size_m: 20.0, decay_s: 1.5, damping: 0.3 }
    }
}

/// Undamped, its outputs together have the energy of its input.
pub(crate) enum Reverb {
    Network(Box<Network>),
    Convolution(Convolution),
}

impl Reverb {
    /// A reverberator that awaits [`Self::reset`].
    pub fn new(sample_rate_hz: f64, measured: Option<&ImpulseResponse>) -> Self {
        match measured {
            Some(response) => Self::Convolution(Convolution::new(sample_rate_hz, response)),
            None => Self::Network(Box::new(Network::new(sample_rate_hz))),
        }
    }

    pub fn directions(&self) -> usize {
        match self {
            Self::Network(_) => network::OUTPUTS,
            Self::Convolution(convolution) => convolution.directions(),
        }
    }

    /// Where an output comes from, in turns counter-clockwise from the front.
    pub fn turns(&self, output: usize) -> f64 {
        let offset = match self {
            // Directions that all lay alike among the speakers would all alias alike, as one comb.
            Self::Network(_) => ((3 * output % 8) as f64 - 3.5) / 8.0 / 24.0,
            Self::Convolution(_) if self.directions() == 2 => 0.25,
            Self::Convolution(_) => 0.0,
        };
        output as f64 / self.directions() as f64 + offset
    }

    pub fn reset(&mut self, hall: FdnSettings) {
        match self {
            Self::Network(network) => network.reset(hall),
            Self::Convolution(convolution) => convolution.reset(),
        }
    }

    pub fn set(&mut self, hall: FdnSettings) {
        if let Self::Network(network) = self {
            network.set(hall);
        }
    }

    pub fn rings(&self) -> bool {
        match self {
            Self::Network(network) => network.rings(),
            Self::Convolution(convolution) => convolution.rings(),
        }
    }

    /// Whether silence at its input would change nothing in it.
    pub fn rests(&self) -> bool {
        !self.rings() && !matches!(self, Self::Network(network) if network.is_changing())
    }

    pub fn tail_frames(&self) -> usize {
        match self {
            Self::Network(network) => network.tail_frames(),
            Self::Convolution(convolution) => convolution.length_frames,
        }
    }

    /// Writes the answer to up to a chunk of `input` into silent `outputs`.
    #[inline(always)]
    pub fn process(&mut self, input: &[f32], outputs: &mut [[f32; CHUNK]; MAX_DIRECTIONS]) {
        match self {
            Self::Network(network) => network.process(input, outputs),
            Self::Convolution(convolution) => convolution.process(input, outputs),
        }
    }
}
