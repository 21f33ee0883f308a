//! The same sources for other ears than those in the hall.
//!
//! ```text
//!                       ┌─► one path: a weight for each channel ──────────────► outputs
//! a voice, or the room ─┤     surround.rs, ambisonics.rs
//!                       └─► a path to each ear: a delay, and ─► that ear's ───► output 1 or 2
//!                             a weight for each basis filter    basis filters
//! ```
//!
//! A source is as loud and as late as it would be at the array's reference.

mod ambisonics;
mod surround;

use std::f64::consts::PI;

use fearless_simd::Simd;

use super::array::Array;
use super::drive::{VirtualSource, Wavefront, rolloff_gain};
use crate::Block;
use crate::control::{CHUNK_FRAMES, SilenceCounter};
use crate::geometry::Point;
use crate::hrtf::{Basis, DelayAndWeights, FILTERS};
use crate::math::smooth_step;

pub use ambisonics::BFormat;

/// Nearer than this a source opens out to all sides, so that it does not flip as it passes through.
const NEAR_M: f64 = 0.3;

/// A path's weights feed the basis filters, or as many channels.
type Weights = [f32; FILTERS];
type Buses = [[f32; CHUNK_FRAMES]; FILTERS];
const _: () = assert!(ambisonics::MAX_CHANNELS <= FILTERS);

/// What the outputs carry in place of the array's speakers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delivery {
    /// The listener's left and right ear.
    Binaural,
    /// Left and right.
    Stereo,
    /// Left, right, centre, LFE, and the left and right surround.
    FivePointOne,
    /// Left, right, centre, LFE, the left and right rear, and the left and right side.
    SevenPointOne,
    /// Ambisonics in ACN order with SN3D weights.
    Ambix {
        /// From 0 to 3.
        order: u8,
    },
}

impl Delivery {
    /// The highest order.
    pub const AMBIX: Self = Self::Ambix { order: ambisonics::MAX_ORDER };

    /// How many outputs it fills.
    pub fn channels(self) -> usize {
        match self {
            Self::Binaural | Self::Stereo => 2,
            Self::FivePointOne => 6,
            Self::SevenPointOne => 8,
            Self::Ambix { order } => (usize::from(order.min(ambisonics::MAX_ORDER)) + 1).pow(2),
        }
    }

    /// Itself, or the nearest kind that so many `channels` can carry. One carries a mono mix.
    pub fn within(self, channels: usize) -> Self {
        let narrower = match self {
            _ if self.channels() <= channels.max(1) => return self,
            Self::Binaural | Self::Stereo => Self::Ambix { order: 0 },
            Self::FivePointOne => Self::Stereo,
            Self::SevenPointOne => Self::FivePointOne,
            Self::Ambix { order } => Self::Ambix { order: order - 1 },
        };
        narrower.within(channels)
    }

    /// How many differently delayed copies of a source it takes.
    pub(super) fn paths(self) -> usize {
        if self == Self::Binaural { 2 } else { 1 }
    }
}

/// One path's signal in a part of a chunk.
pub(super) struct PathSignal<'a> {
    pub delivery: Delivery,
    pub path: usize,
    pub first_frame: usize,
    pub samples: &'a [f32],
}

/// Designs the paths, sums them, and filters those to the ears.
pub(super) struct DeliveryStage {
    ears: [Basis; 2],
    /// Each ear's weights, averaged over all directions.
    diffuse_weights: [Weights; 2],
    /// How much sooner than the head's centre a wave can reach an ear.
    ear_lead_frames: f64,
    array_radius_m: f64,
    ear_buses: Box<[Buses; 2]>,
    channel_buses: Box<Buses>,
    /// Whether anything has been added to them in this chunk.
    ears_are_fed: bool,
    channels_are_fed: bool,
    ear_silence: SilenceCounter,
}

impl DeliveryStage {
    pub fn new(array: &Array, ears: [Basis; 2]) -> Self {
        Self {
            diffuse_weights: ears.each_ref().map(Basis::mean_weights),
            ear_lead_frames: ears[0].longest_lead_frames().max(ears[1].longest_lead_frames()),
            ears,
            array_radius_m: array.mean_radius_m,
            ear_buses: Box::new([[[0.0; CHUNK_FRAMES]; FILTERS]; 2]),
            channel_buses: Box::new([[0.0; CHUNK_FRAMES]; FILTERS]),
            ears_are_fed: false,
            channels_are_fed: false,
            ear_silence: SilenceCounter::FOREVER,
        }
    }

    pub fn reset(&mut self) {
        self.ear_silence = SilenceCounter::FOREVER;
        for ear in &mut self.ears {
            ear.clear();
        }
    }

    /// The paths of a `source`, for a head that looks along `gaze`. Their delays are about
    /// `slack_frames`, but never negative.
    pub fn paths(
        &self,
        delivery: Delivery,
        source: &VirtualSource,
        gaze: Point,
        slack_frames: f64,
    ) -> [DelayAndWeights; 2] {
        let azimuth_radians = gaze.perp(&source.position_m).atan2(gaze.dot(&source.position_m));
        let distance_m = source.position_m.norm();
        let spread = 1.0 - (1.0 - source.spread) * smooth_step(distance_m / NEAR_M);
        let panned = |weights| [DelayAndWeights { delay_frames: slack_frames, weights }; 2];
        let mut paths = match delivery {
            Delivery::Binaural => {
                [0, 1].map(|ear| self.ear_path(ear, azimuth_radians, spread, slack_frames))
            }
            Delivery::Stereo => panned(surround::stereo(azimuth_radians, spread)),
            Delivery::FivePointOne => panned(surround::FIVE.gains(azimuth_radians, spread)),
            Delivery::SevenPointOne => panned(surround::SEVEN.gains(azimuth_radians, spread)),
            Delivery::Ambix { .. } => {
                panned(ambisonics::encode(azimuth_radians, spread, delivery.channels()))
            }
        };
        let gain = rolloff_gain(source, self.array_radius_m) * directivity_gain(source);
        for weight in paths.iter_mut().flat_map(|path| &mut path.weights) {
            *weight *= gain as f32;
        }
        paths
    }

    /// As a source spreads, each ear's path fades to the mean of all directions.
    fn ear_path(
        &self,
        ear: usize,
        azimuth_radians: f64,
        spread: f64,
        slack_frames: f64,
    ) -> DelayAndWeights {
        let focus = arc_mean(1, spread);
        let point = self.ears[ear].delay_and_weights(azimuth_radians);
        let diffuse = self.diffuse_weights[ear];
        DelayAndWeights {
            delay_frames: slack_frames.max(self.ear_lead_frames) + focus * point.delay_frames,
            weights: std::array::from_fn(|filter| {
                diffuse[filter] + focus as f32 * (point.weights[filter] - diffuse[filter])
            }),
        }
    }

    /// `bus[k][n] += weight[k][n] · signal[n]`, where `progress` says how far each frame's weights are
    /// from the first to the second.
    #[inline(always)]
    pub fn add(&mut self, signal: PathSignal, [from, to]: [&Weights; 2], progress: &[f32]) {
        let buses = if signal.delivery == Delivery::Binaural {
            self.ears_are_fed = true;
            &mut self.ear_buses[signal.path]
        } else {
            self.channels_are_fed = true;
            &mut *self.channel_buses
        };
        for ((bus, &from), &to) in buses.iter_mut().zip(from).zip(to) {
            if from == 0.0 && to == 0.0 {
                continue;
            }
            let sums = bus[signal.first_frame..].iter_mut();
            for ((sum, sample), progress) in sums.zip(signal.samples).zip(progress) {
                *sum += (from + progress * (to - from)) * sample;
            }
        }
    }

    /// Adds the buses to `block`, which is at most a chunk long, and empties them.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, mut block: Block) {
        if std::mem::take(&mut self.channels_are_fed) {
            for (output, bus) in block.iter_mut().zip(self.channel_buses.iter()) {
                for (sum, sample) in output.iter_mut().zip(bus) {
                    *sum += sample;
                }
            }
            self.channel_buses.as_flattened_mut().fill(0.0);
        }
        let is_silent = !std::mem::take(&mut self.ears_are_fed);
        let length_frames = self.ears[0].length_frames();
        if self.ear_silence.update_and_is_idle(is_silent, block.frames(), length_frames) {
            return;
        }
        for (index, buses) in self.ear_buses.iter_mut().enumerate() {
            self.ears[index].add_filtered(simd, buses, block.channel(index));
            buses.as_flattened_mut().fill(0.0);
        }
    }
}

/// The mean of cos(m·θ) over an arc of `spread` turns about θ = 0: sin(mπσ)/(mπσ).
fn arc_mean(m: u8, spread: f64) -> f64 {
    let radians = f64::from(m) * PI * spread;
    if radians == 0.0 { 1.0 } else { radians.sin() / radians }
}

/// A point's pattern towards the listener: 1 − ½·directivity·(1 − cos facing).
fn directivity_gain(source: &VirtualSource) -> f64 {
    let vector = source.directivity_vector;
    if source.wavefront == Wavefront::Point { 1.0 - 0.5 * (vector.norm() - vector.x) } else { 1.0 }
}
