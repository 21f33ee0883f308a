//! Field: wave field synthesis on any array of speakers.
//!
//! ```text
//! inputs
//!   │ routing: mono sum, stereo pair or separate                input.rs
//!   ▼
//! up to 16 sources: a delay line and two voices each,           source.rs
//!   │ which crossfade when the source jumps
//!   ▼
//! delay that all speakers share (Doppler)                       voice/, motion/, course/
//!   ▼
//! what the air absorbs                                          air.rs
//!   ├─────────────────────────┐ send
//!   │                         ▼
//!   │                       room: a reverberator, each of       room.rs
//!   │                         │ whose outputs is a plane wave
//!   ▼                         ▼
//! prefilter, one for each voice                                 drive/shelf.rs, voice/
//!   ▼
//! a delay and a gain for each speaker: computed in              drive/
//!   │ and applied in                                            voice/
//!   ▼
//! a bus for each speaker, which sums all voices                 bus.rs
//!   ▼
//! crossover between speakers and subwoofers                     output.rs
//!   ├─────────────────────────┐
//!   ▼                         ▼
//! corrections                 │                                 output.rs
//!   │                       headphones: every speaker,          headphones.rs
//!   ▼                         │ as a listener hears it
//! crossfade ◄─────────────────┘                                 output.rs
//!   ▼
//! outputs
//! ```
//!
//! For a [`Delivery`], the sources and the room pass the array by, after the air (`delivery/`).
//!
//! [`Settings`] and [`Staging`] can change while it plays. A new [`Setup`] (`setup.rs`), which
//! holds the [`Array`] (`array/`), takes a new engine.
//!
//! After C. Salvador, "A discretization of the wave field synthesis method for auralization of
//! natural sounds". Each speaker plays each source through one prefilter, a gain and a delay.
//! Unlike the paper's, the delays are fractional, and the level is normalised for the seats
//! around the array's reference. `drive/functions.rs` has the paper's equations.
//!
//! Space is in metres, seen from above: +x is right, and +y is front.
//!
//! ```
//! use tierce_dsp::Block;
//! use tierce_dsp::wfs::{Array, ArrayShape, Field, Point, SPEED_OF_SOUND, Settings, Setup};
//!
//! let circle = Array::new(ArrayShape::Circle.speakers(24, 1.5, 1.0), SPEED_OF_SOUND);
//! let mut settings = Settings::default();
//! settings.sources[0].position_m = Point::new(-3.0, 0.0);
//! let mut field = Field::new(48_000.0, Setup::new(circle), &settings);
//!
//! let mut channels = vec![vec![0.0_f32; 4800]; 24];
//! channels[0][0] = 1.0;
//! let mut slices: Vec<&mut [f32]> = channels.iter_mut().map(Vec::as_mut_slice).collect();
//! field.process(Block::new(&mut slices));
//! let plays = |speaker: usize| channels[speaker - 1].iter().any(|sample| *sample != 0.0);
//! assert!(plays(7) && !plays(19), "the speaker on the left plays, and that on the right does not");
//! ```

mod air;
mod array;
mod bus;
mod catch_up;
mod ceiling;
mod course;
mod delivery;
mod drive;
#[cfg(test)]
mod hall_tests;
mod headphones;
mod input;
mod motion;
mod output;
mod pressure_field;
mod room;
mod settings;
mod setup;
mod shanks;
#[cfg(test)]
mod simulation;
mod source;
mod speaker_test;
mod staging;
mod target;
#[cfg(test)]
mod tests;
mod voice;

use std::sync::Arc;

use fearless_simd::{Level, Simd};

use crate::control::CHUNK_FRAMES;
use crate::hrtf::Basis;
use crate::lfo::SongPosition;
use crate::simd::{Aligned, dispatch};
use crate::{Block, simd};
use delivery::DeliveryStage;
use input::InputMixer;
use output::OutputStage;
use room::Room;
use source::SourceRenderer;
use target::SourceTarget;
use voice::Tables;

pub use crate::deprecated::wfs::*;
pub use crate::geometry::{Point, SPEED_OF_SOUND, direction};
pub use array::{Array, ArrayShape, MAX_SPEAKERS, Speaker, default_reference_m};
pub use ceiling::Ceiling;
pub use course::{DrawnPath, Motion, MotionShape, Repeat};
pub use delivery::{BFormat, Delivery};
pub use drive::{Drive, Feed, Timing, Wavefront};
pub use pressure_field::PressureField;
pub use settings::{Listener, MAX_DISTANCE_M, MAX_SOURCES, Routing, Settings, Source};
pub use setup::Setup;
pub use shanks::ShanksFilter;
pub use speaker_test::{SpeakerTest, TestSignal};
pub use staging::Staging;

/// The engine.
pub struct Field {
    simd_level: Level,
    array: Array,
    staging: Staging,
    input: InputMixer,
    sources: Vec<SourceRenderer>,
    room: Room,
    output: OutputStage,
    delivery: DeliveryStage,
}

impl Field {
    /// An engine at rest at `settings`, with [`Timing::Aligned`].
    pub fn new(sample_rate_hz: f64, setup: Setup, settings: &Settings) -> Self {
        Self::with_timing(sample_rate_hz, setup, Timing::Aligned, settings)
    }

    /// An engine at rest at `settings`.
    pub fn with_timing(
        sample_rate_hz: f64,
        setup: Setup,
        timing: Timing,
        settings: &Settings,
    ) -> Self {
        Self::with_paths(sample_rate_hz, setup, timing, Vec::new(), settings)
    }

    /// The same with each source's path, which it flies if its motion is [`MotionShape::Drawn`].
    pub fn with_paths(
        sample_rate_hz: f64,
        setup: Setup,
        timing: Timing,
        paths: Vec<DrawnPath>,
        settings: &Settings,
    ) -> Self {
        let tables = Arc::new(Tables::new(sample_rate_hz, paths));
        let staging = Staging::default();
        let sources = SourceTarget::all(settings, &staging, &setup.array)
            .map(|target| {
                SourceRenderer::new(sample_rate_hz, &setup.array, timing, &tables, target)
            })
            .collect();
        let ears = Basis::of_both_ears(&setup.head, sample_rate_hz);
        let mut field = Self {
            simd_level: simd::level(),
            staging,
            input: InputMixer::new(sample_rate_hz),
            sources,
            room: Room::new(sample_rate_hz, &setup, timing, &tables),
            output: OutputStage::new(sample_rate_hz, &setup, ears.clone()),
            delivery: DeliveryStage::new(&setup.array, ears),
            array: setup.array,
        };
        field.reset(settings);
        field
    }

    /// Forgets the past and takes `settings` at once.
    pub fn reset(&mut self, settings: &Settings) {
        self.input.reset(settings);
        let targets = SourceTarget::all(settings, &self.staging, &self.array);
        for (source, target) in self.sources.iter_mut().zip(targets) {
            source.reset(target);
        }
        self.delivery.reset();
        self.room.reset(settings.hall, self.staging.delivery_with(settings), &self.delivery);
        self.output.reset(self.simulates_speakers(settings), settings.listener);
    }

    /// Moves smoothly to `settings`. A source that jumps crossfades instead.
    pub fn set(&mut self, settings: &Settings) {
        self.input.set(settings);
        let targets = SourceTarget::all(settings, &self.staging, &self.array);
        for (source, target) in self.sources.iter_mut().zip(targets) {
            source.set(target);
        }
        self.room.set(settings.hall, self.staging.delivery_with(settings), &self.delivery);
        self.output.set(self.simulates_speakers(settings), settings.listener);
    }

    /// Beside a delivery, the speakers must never reach the outputs, even while they fade.
    fn simulates_speakers(&self, settings: &Settings) -> bool {
        settings.headphones || self.staging.delivery.is_some()
    }

    /// What the next [`Self::set`] or [`Self::reset`] takes beside its settings.
    pub fn staging_mut(&mut self) -> &mut Staging {
        &mut self.staging
    }

    /// Takes the song's `time_s`, and from `position_of` where each source's motion should be. One
    /// that is elsewhere crossfades.
    pub fn follow_song(
        &mut self,
        time_s: f64,
        position_of: impl Fn(usize) -> Option<SongPosition>,
    ) {
        for source in &mut self.sources {
            let owner = source.owner();
            if self.staging.motions[owner].shape != MotionShape::Still
                && let Some(position) = position_of(owner)
            {
                source.follow_song(position, time_s);
            }
        }
    }

    /// How many periods of each source's motion have passed.
    pub fn motion_cycles(&self) -> impl Iterator<Item = f64> {
        self.sources.iter().map(SourceRenderer::motion_cycles)
    }

    /// Fades out the speakers on the channels for which `is_muted` holds, and the others in.
    pub fn mute_channels(&mut self, is_muted: impl Fn(usize) -> bool) {
        self.output.mute_speakers(|index| is_muted(self.array.speakers()[index].channel));
    }

    /// When a source with no Doppler delay reaches the reference. Speakers must start this early to
    /// focus a wave anywhere inside the array. With [`Timing::Live`], when its earliest speaker plays.
    pub fn latency_frames(&self) -> usize {
        self.sources[0].latency_frames()
    }

    /// How long the output lasts after the input stops, beyond the latency.
    pub fn tail_frames(&self) -> usize {
        let mut direct_frames = 0;
        let mut room_is_fed = false;
        for (index, source) in self.sources.iter().enumerate() {
            if self.input.feeds_source(index) {
                direct_frames = direct_frames.max(source.tail_frames());
                room_is_fed |= source.feeds_room();
            }
        }
        direct_frames + self.room.tail_frames(room_is_fed) + self.output.tail_frames()
    }

    /// The index and the peak of each rendered speaker since the last call. The engine stops
    /// measuring them a second after that.
    pub fn take_peaks(&mut self) -> impl Iterator<Item = (usize, f32)> {
        self.output.take_peaks()
    }

    /// Reads the sources from the first channels of `block`, and overwrites it with the outputs.
    pub fn process(&mut self, mut block: Block) {
        dispatch!(self.simd_level, simd => while block.frames() > 0 {
            self.process_chunk(simd, block.take(CHUNK_FRAMES));
        });
    }

    #[inline(always)]
    fn process_chunk<S: Simd>(&mut self, simd: S, mut chunk: Block) {
        let buses = self.output.active_buses();
        let room_input = &mut Aligned([0.0; CHUNK_FRAMES]).0[..chunk.frames()];
        let mut scratch = Aligned([0.0; CHUNK_FRAMES]);
        for (index, source) in self.sources.iter_mut().enumerate() {
            let input = self.input.source_signal(index, &mut chunk, &mut scratch);
            source.process(simd, &self.array, input, buses, &mut self.delivery, room_input);
        }
        self.room.process(simd, &self.array, room_input, buses, &mut self.delivery);
        self.output.process(simd, &self.array, chunk.reborrow());
        self.delivery.process(simd, chunk);
    }
}
