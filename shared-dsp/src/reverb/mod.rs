//! Reverberation for several directions: a feedback delay network (FDN), or a measured room.
//!
//! ```text
//! The built-in room (network.rs; its coefficients come from design.rs):
//!
//! input ─► low-pass ─► diffuser ─► 16 staggered ─►(+)─► 16 delay ─► shelves ─► Hadamard ─┬─► 8 outputs
//!                     diffuser.rs   entries        ▲     lines                  matrix   │
//!                                                  └─────────────────────────────────────┘
//! A measured room (convolution.rs):
//!
//! input ─► a partitioned convolution for each channel of the response ─► up to 16 outputs
//! ```

mod convolution;
mod design;
mod diffuser;
mod network;
#[cfg(test)]
mod tests;

use crate::control::CHUNK_FRAMES;
use convolution::Convolution;
use network::Network;

pub use crate::deprecated::reverb::*;
pub use convolution::{ImpulseResponse, MAX_DIRECTIONS};
pub use design::FdnSettings;

/// The network's directions are scattered over the angle between two speakers of a circle of so
/// many, which is Field's default.
const SCATTER_SPEAKERS: f64 = 24.0;

/// One input, and an output for each direction. Undamped, the outputs together have the energy of
/// the input.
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
            Self::Network(_) => design::OUTPUTS,
            Self::Convolution(convolution) => convolution.directions(),
        }
    }

    /// Where an output comes from, in turns counter-clockwise from the front.
    pub fn azimuth_turns(&self, output: usize) -> f64 {
        let offset_turns = match self {
            Self::Network(_) => scatter_turns(output),
            // Two channels are left and right, not front and back.
            Self::Convolution(_) if self.directions() == 2 => 0.25,
            Self::Convolution(_) => 0.0,
        };
        output as f64 / self.directions() as f64 + offset_turns
    }

    pub fn reset(&mut self, settings: FdnSettings) {
        match self {
            Self::Network(network) => network.reset(settings),
            Self::Convolution(convolution) => convolution.reset(),
        }
    }

    pub fn set(&mut self, settings: FdnSettings) {
        if let Self::Network(network) = self {
            network.set(settings);
        }
    }

    /// Whether past input still sounds.
    pub fn has_tail(&self) -> bool {
        match self {
            Self::Network(network) => network.has_tail(),
            Self::Convolution(convolution) => convolution.has_tail(),
        }
    }

    /// Whether silence at its input would change nothing in it.
    pub fn is_idle(&self) -> bool {
        match self {
            Self::Network(network) => !network.has_tail() && !network.is_changing(),
            Self::Convolution(convolution) => !convolution.has_tail(),
        }
    }

    pub fn tail_frames(&self) -> usize {
        match self {
            Self::Network(network) => network.tail_frames(),
            Self::Convolution(convolution) => convolution.tail_frames(),
        }
    }

    /// Writes the response to up to a chunk of `input` into `outputs`, which must start silent.
    #[inline(always)]
    pub fn process(&mut self, input: &[f32], outputs: &mut [[f32; CHUNK_FRAMES]; MAX_DIRECTIONS]) {
        match self {
            Self::Network(network) => network.process(input, outputs),
            Self::Convolution(convolution) => convolution.process(input, outputs),
        }
    }
}

/// Moves each of the network's directions by its own fraction of the speakers' spacing. Waves that
/// all met the speakers at the same angle would alias alike, and add up to one audible comb.
fn scatter_turns(output: usize) -> f64 {
    let outputs = design::OUTPUTS as f64;
    // 3 is coprime to 8, so each step is used once, and neighbours get very different ones.
    let step = 3 * output % design::OUTPUTS;
    let centred_step = step as f64 - 0.5 * (outputs - 1.0);
    centred_step / outputs / SCATTER_SPEAKERS
}
