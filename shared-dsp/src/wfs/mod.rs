//! Field: wave field synthesis on any array of speakers.
//!
//! After C. Salvador, "A discretization of the wave field synthesis method for auralization of
//! natural sounds". Each speaker plays each source through one prefilter, a gain and a delay.
//! Unlike the paper's, the delays are fractional, and the level is normalised at the origin.
//!
//! Space is in metres, seen from above: +x is right, +y is front, and the listener is at the origin.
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

mod array;
mod check;
mod drive;
mod headphones;
mod outlet;
mod path;
mod prefilter;
mod pressure_field;
mod room;
mod shanks;
mod source;
mod streams;
#[cfg(test)]
mod tests;
mod voice;

use std::collections::BTreeMap;
use std::ops::Range;

use fearless_simd::{Level, dispatch};
use nalgebra::Rotation2;

use crate::control::{CHUNK, Smoother};
use crate::hrtf::Hrtf;
use crate::reverb::{FdnSettings, ImpulseResponse};
use crate::{Block, db_to_gain, simd, warped};
pub use array::{Array, ArrayShape, MAX_SPEAKERS, SPEED_OF_SOUND, Speaker, direction};
pub use check::{SpeakerTest, TestSignal};
pub use drive::{Drive, Feed, Wavefront};
use outlet::Outlet;
pub use pressure_field::PressureField;
use room::Room;
pub use shanks::ShanksFilter;
use source::{Place, Renderer};

pub use crate::deprecated::wfs::*;

/// A position or a direction, in metres.
pub type Point = nalgebra::Vector2<f64>;

/// The most sources.
pub const MAX_SOURCES: usize = 16;

/// Farther sources are drawn in to this distance.
pub const MAX_DISTANCE_M: f64 = 150.0;

/// A listener who is farther away is drawn in to this distance.
const MAX_LISTENER_DISTANCE_M: f64 = 15.0;

/// Who wears the headphones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Listener {
    /// Where the head is.
    pub position_m: Point,
    /// Where it looks, counter-clockwise from the front.
    pub facing_degrees: f64,
}

/// How the inputs feed the sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routing {
    /// The mean of inputs 1 and 2 is source 1.
    MonoSum,
    /// Inputs 1 and 2 ride on source 1, a width apart.
    StereoPair,
    /// Input n is source n.
    Separate,
}

/// One virtual source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    /// Where it is, before rotation and scale.
    pub position_m: Point,
    /// The shape of its wave.
    pub wavefront: Wavefront,
    /// Its level; minus infinity is silence.
    pub gain_db: f64,
    /// For a point: from 0, the same in all directions, to 1, a cardioid.
    pub directivity: f64,
    /// Where the cardioid points, counter-clockwise from towards the origin.
    pub facing_degrees: f64,
    /// How much of it goes into the room, from 0 to 1.
    pub send: f64,
}

impl Source {
    /// The directivity, times the cosine and the sine of the facing.
    fn beam(&self) -> Point {
        if self.directivity == 0.0 {
            return Point::zeros();
        }
        let (sine, cosine) = self.facing_degrees.to_radians().sin_cos();
        self.directivity * Point::new(cosine, sine)
    }
}

/// Everything that can be set while it plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// How the inputs feed the sources.
    pub routing: Routing,
    /// How many sources play with [`Routing::Separate`].
    pub count: usize,
    /// The sources.
    pub sources: [Source; MAX_SOURCES],
    /// The distance between the two of a [`Routing::StereoPair`].
    pub width_m: f64,
    /// Turns all sources about the origin, counter-clockwise.
    pub rotation_degrees: f64,
    /// Stretches all positions from the origin.
    pub scale: f64,
    /// The fall in level for each doubling of a point source's distance, beyond the array.
    pub rolloff_db: f64,
    /// Delays a point source by its distance, so that its pitch shifts as it moves.
    pub doppler: bool,
    /// From 0 to 1, at which the room has the energy of a source on the array.
    pub room: f64,
    /// The built-in room.
    pub hall: FdnSettings,
    /// Plays what the listener would hear on the first two outputs, in place of the speakers.
    pub headphones: bool,
    /// Who wears them.
    pub listener: Listener,
}

impl Default for Settings {
    fn default() -> Self {
        let source = Source {
            position_m: Point::new(0.0, 3.0),
            wavefront: Wavefront::Point,
            gain_db: 0.0,
            directivity: 0.0,
            facing_degrees: 0.0,
            send: 1.0,
        };
        Self {
            routing: Routing::MonoSum,
            count: 1,
            sources: [source; MAX_SOURCES],
            width_m: 2.0,
            rotation_degrees: 0.0,
            scale: 1.0,
            rolloff_db: 6.0,
            doppler: true,
            room: 0.0,
            hall: FdnSettings::default(),
            headphones: false,
            listener: Listener::default(),
        }
    }
}

impl Settings {
    /// How many sources play.
    pub fn active_sources(&self) -> usize {
        match self.routing {
            Routing::MonoSum => 1,
            Routing::StereoPair => 2,
            Routing::Separate => self.count.min(MAX_SOURCES),
        }
    }

    /// The source that plays in place `index`, with pairing, rotation and scale applied.
    pub fn transformed_source(&self, index: usize) -> Source {
        self.turned(index, self.turn())
    }

    fn turn(&self) -> Rotation2<f64> {
        Rotation2::new(self.rotation_degrees.to_radians())
    }

    fn turned(&self, index: usize, turn: Rotation2<f64>) -> Source {
        let paired = self.routing == Routing::StereoPair && index < 2;
        let mut source = self.sources[if paired { 0 } else { index }];
        if paired {
            // The pair faces the listener; near the origin it narrows, so that it never flips.
            let right = Point::new(source.position_m.y, -source.position_m.x)
                / source.position_m.norm().max(0.5);
            source.position_m += right * self.width_m * (index as f64 - 0.5);
        }
        let turned = turn * source.position_m;
        Source { position_m: (turned * self.scale).cap_magnitude(MAX_DISTANCE_M), ..source }
    }

    fn place(&self, index: usize, turn: Rotation2<f64>) -> Place {
        let source = self.turned(index, turn);
        let Source { position_m, wavefront, gain_db, send, .. } = source;
        Place {
            position_m,
            wavefront,
            beam: source.beam(),
            gain: db_to_gain(gain_db),
            send: send * self.room,
            rolloff_db: self.rolloff_db,
            doppler: self.doppler,
        }
    }

    /// The gain of each source's own input, and last that of input 2 in source 1.
    fn input_gains(&self) -> [f64; MAX_SOURCES + 1] {
        std::array::from_fn(|index| match (self.routing, index) {
            (Routing::MonoSum, 0 | MAX_SOURCES) => 0.5,
            _ => f64::from(index < self.active_sources()),
        })
    }
}

/// What an engine is built for.
#[derive(Clone, Debug)]
pub struct Setup {
    /// The speakers.
    pub array: Array,
    /// The channels of the array that go to the first outputs. Only headphones render the rest.
    pub channels: Range<usize>,
    /// Where subwoofers take over, if the array has any.
    pub crossover_hz: f64,
    /// The equalisers of the channels that have one.
    pub corrections: BTreeMap<usize, warped::Filter>,
    /// The head that wears the headphones.
    pub head: Hrtf,
    /// A measured room, in place of the built-in one.
    pub room: Option<ImpulseResponse>,
}

impl Setup {
    /// All of `array`, with the built-in head and room.
    pub fn new(array: Array) -> Self {
        Self {
            channels: 0..array.channels(),
            array,
            crossover_hz: 80.0,
            corrections: BTreeMap::new(),
            head: Hrtf::default(),
            room: None,
        }
    }
}

/// The engine.
pub struct Field {
    level: Level,
    array: Array,
    renderers: Vec<Renderer>,
    input_gains: [Smoother; MAX_SOURCES + 1],
    room: Room,
    outlet: Outlet,
}

impl Field {
    /// An engine at rest at `settings`.
    pub fn new(sample_rate_hz: f64, setup: Setup, settings: &Settings) -> Self {
        let mut field = Self {
            level: simd::level(),
            renderers: (0..MAX_SOURCES)
                .map(|index| {
                    Renderer::new(
                        sample_rate_hz,
                        &setup.array,
                        settings.place(index, settings.turn()),
                    )
                })
                .collect(),
            input_gains: [Smoother::for_gain(sample_rate_hz); MAX_SOURCES + 1],
            room: Room::new(sample_rate_hz, &setup),
            outlet: Outlet::new(sample_rate_hz, &setup),
            array: setup.array,
        };
        field.reset(settings);
        field
    }

    /// Forgets the past and takes `settings` at once.
    pub fn reset(&mut self, settings: &Settings) {
        self.outlet.reset(settings);
        self.room.reset(settings.hall);
        self.input_gains
            .iter_mut()
            .zip(settings.input_gains())
            .for_each(|(glide, gain)| glide.snap(gain));
        for (index, renderer) in self.renderers.iter_mut().enumerate() {
            renderer.reset(settings.place(index, settings.turn()));
        }
    }

    /// Glides to `settings`. A source that jumps by over a metre crossfades instead of flying.
    pub fn set(&mut self, settings: &Settings) {
        self.outlet.set(settings);
        self.room.set(settings.hall);
        self.input_gains
            .iter_mut()
            .zip(settings.input_gains())
            .for_each(|(glide, gain)| glide.set(gain));
        let turn = settings.turn();
        for (index, renderer) in self.renderers.iter_mut().enumerate() {
            renderer.set(settings.place(index, turn));
        }
    }

    /// When a source with no Doppler delay reaches the origin. Speakers must start this early to
    /// focus a wave anywhere inside the array.
    pub fn latency_frames(&self) -> usize {
        self.renderers[0].latency_frames()
    }

    /// How long the output lasts after the input stops, beyond the latency.
    pub fn tail_frames(&self) -> usize {
        let fed = self
            .renderers
            .iter()
            .zip(&self.input_gains)
            .filter(|(_, gain)| !gain.is_settled_at(0.0));
        let direct = fed.clone().map(|(renderer, _)| renderer.tail_frames()).max().unwrap_or(0);
        let room = self.room.tail_frames(fed.clone().any(|(renderer, _)| renderer.feeds_room()));
        direct + room + self.outlet.tail_frames()
    }

    /// The index and the peak of each rendered speaker since the last call. The engine stops
    /// measuring them a second after that.
    pub fn take_peaks(&mut self) -> impl Iterator<Item = (usize, f32)> {
        self.outlet.unread_frames = 0;
        self.outlet.taps().iter_mut().map(|tap| (tap.speaker, std::mem::take(&mut tap.peak)))
    }

    /// Reads the sources from the first channels of `block`, and overwrites it with the outputs.
    pub fn process(&mut self, mut block: Block) {
        dispatch!(self.level, simd => while block.frames() > 0 {
            let (mut piece, taps) = (block.take(CHUNK), self.outlet.taps());
            let room = &mut [0.0; CHUNK][..piece.frames()];
            for (index, renderer) in self.renderers.iter_mut().enumerate() {
                let mixed = index == 0 && !self.input_gains[MAX_SOURCES].is_settled_at(0.0);
                let (gain, mut sum) = (&mut self.input_gains[index], None);
                if mixed || !(gain.is_settled_at(0.0) || gain.is_settled_at(1.0)) {
                    let sum = &mut sum.insert([0.0; CHUNK])[..room.len()];
                    add_input(gain, piece.channel(index), sum);
                    if mixed {
                        add_input(&mut self.input_gains[MAX_SOURCES], piece.channel(1), sum);
                    }
                }
                let plain = Some(&*piece.channel(index)).filter(|input| !input.is_empty() && self.input_gains[index].is_settled_at(1.0));
                renderer.process(simd, &self.array, sum.as_ref().map(|sum| &sum[..room.len()]).or(plain), taps, room);
            }
            self.room.process(simd, &self.array, room, taps);
            self.outlet.deliver(simd, &self.array, piece);
        });
    }
}

#[inline(always)]
fn add_input(gain: &mut Smoother, samples: &[f32], sum: &mut [f32]) {
    if !gain.is_settled_at(0.0) {
        let mut gains = [0.0; CHUNK];
        gain.fill(&mut gains[..sum.len()]);
        sum.iter_mut()
            .zip(samples)
            .zip(gains)
            .for_each(|((sum, sample), gain)| *sum += gain * sample);
    }
}
