//! From the speakers' signals to the output channels.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use super::{Array, Point};
use crate::control::{CHUNK, Silence};
use crate::delay::{DelayLine, Reader};
use crate::filters::{Svf, SvfState};
use crate::math::is_silent;
use crate::{Block, db_to_gain};

const HEAD_RADIUS_M: f64 = 0.0875;

/// Who listens to an engine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    /// These channels of the array, on the first outputs. The rest are not rendered.
    Speakers(Range<usize>),
    /// The two ears of a listener at the origin, who faces the front.
    Headphones,
}

/// The way from one speaker to one ear of a spherical head, after Brown and Duda (1998).
struct Ear {
    delay_samples: f64,
    /// The head's shadow, a first-order shelf: b₀, b₁ and a₁, with the spreading loss in the b's.
    shadow: [f64; 3],
    state: f64,
}

impl Ear {
    fn new(sample_rate_hz: f64, array: &Array, speaker: usize, side: f64) -> Self {
        let speaker = &array.speakers()[speaker];
        let (distance_m, spreading) = array.travel(speaker, Point::zeros());
        let angle = (side * speaker.position_m.x / distance_m.max(1e-9)).clamp(-1.0, 1.0).acos();
        let detour_m =
            HEAD_RADIUS_M * if angle < FRAC_PI_2 { -angle.cos() } else { angle - FRAC_PI_2 };
        let treble = 1.05 + 0.95 * (1.2 * angle).cos();
        let time = sample_rate_hz * HEAD_RADIUS_M / array.speed_m_per_s;
        Self {
            delay_samples: ((distance_m + detour_m) * sample_rate_hz / array.speed_m_per_s)
                .max(Reader::REACH as f64),
            shadow: [
                spreading * (1.0 + treble * time),
                spreading * (1.0 - treble * time),
                1.0 - time,
            ]
            .map(|c| c / (1.0 + time)),
            state: 0.0,
        }
    }
}

/// One speaker that is rendered.
pub struct Tap {
    /// Its index in the array.
    pub speaker: usize,
    /// Its trims.
    pub gain: f64,
    pub delay_samples: f64,
    /// The sum of the sources in this chunk.
    pub signal: [f32; CHUNK],
    output: usize,
    /// A Butterworth section, run twice: a Linkwitz-Riley crossover.
    crossover: Option<(Svf, [SvfState; 2])>,
    head: Option<(DelayLine, [Ear; 2])>,
}

pub struct Outlet {
    pub taps: Vec<Tap>,
    reader: Reader,
    silence: Silence,
    /// How long its filters and delays last.
    pub tail_frames: usize,
}

impl Outlet {
    pub fn new(
        sample_rate_hz: f64,
        array: &Array,
        crossover_hz: f64,
        destination: &Destination,
    ) -> Self {
        let (has_subwoofer, g) = (
            array.speakers().iter().any(|speaker| speaker.subwoofer),
            Svf::prewarp(crossover_hz, sample_rate_hz),
        );
        let (channels, on_head) = match destination {
            Destination::Speakers(channels) => (channels.clone(), false),
            Destination::Headphones => (0..usize::MAX, true),
        };
        let flight_frames = ((array.reach_m + 2.0 * HEAD_RADIUS_M) * sample_rate_hz
            / array.speed_m_per_s) as usize
            + 2 * CHUNK;
        let rendered = array
            .speakers()
            .iter()
            .enumerate()
            .filter(|(_, speaker)| channels.contains(&speaker.channel));
        let taps = rendered.map(|(index, speaker)| Tap {
            speaker: index,
            // Trims mend real speakers, and the simulated ones need none.
            gain: if on_head { 1.0 } else { db_to_gain(speaker.gain_db) },
            delay_samples: if on_head { 0.0 } else { speaker.delay_s * sample_rate_hz },
            signal: [0.0; CHUNK],
            output: speaker.channel - channels.start,
            crossover: has_subwoofer.then(|| {
                (
                    if speaker.subwoofer { Svf::low_pass(g) } else { Svf::high_pass(g) },
                    [SvfState::AT_REST; 2],
                )
            }),
            head: on_head.then(|| {
                (
                    DelayLine::new(flight_frames),
                    [-1.0, 1.0].map(|side| Ear::new(sample_rate_hz, array, index, side)),
                )
            }),
        });
        let ringing_frames =
            if has_subwoofer { (5.0 * sample_rate_hz / crossover_hz) as usize } else { 0 };
        Self {
            taps: taps.collect(),
            reader: Reader::new(),
            silence: Silence::FOREVER,
            tail_frames: ringing_frames + if on_head { 2 * flight_frames } else { 0 },
        }
    }

    pub fn clear(&mut self) {
        self.silence = Silence::FOREVER;
        for tap in &mut self.taps {
            tap.crossover.iter_mut().for_each(|(_, states)| *states = [SvfState::AT_REST; 2]);
            if let Some((line, ears)) = &mut tap.head {
                line.clear();
                ears.iter_mut().for_each(|ear| ear.state = 0.0);
            }
        }
    }

    /// Overwrites `block`, which is at most a chunk long, and empties the taps.
    #[inline(always)]
    pub fn deliver(&mut self, mut block: Block) {
        let frames = block.frames();
        block.clear();
        if self.silence.outlasts(
            self.taps.iter().all(|tap| is_silent(&tap.signal)),
            frames,
            self.tail_frames,
        ) {
            return;
        }
        for tap in &mut self.taps {
            let signal = &mut tap.signal[..frames];
            if let Some((filter, states)) = &mut tap.crossover {
                signal.iter_mut().for_each(|sample| {
                    *sample = states
                        .iter_mut()
                        .fold(f64::from(*sample), |x, state| filter.process(state, x))
                        as f32
                });
            }
            if let Some((line, ears)) = &mut tap.head {
                line.write(signal);
                for (ear, output) in ears.iter_mut().zip(block.iter_mut()) {
                    let mut heard = [0.0; CHUNK];
                    self.reader.add_fixed(
                        line,
                        0,
                        ear.delay_samples,
                        frames,
                        &mut heard[..frames.next_multiple_of(8)],
                    );
                    for (sum, input) in output.iter_mut().zip(heard.map(f64::from)) {
                        let shadowed = ear.shadow[0] * input + ear.state;
                        ear.state = ear.shadow[1] * input - ear.shadow[2] * shadowed;
                        *sum += shadowed as f32;
                    }
                }
            } else {
                block
                    .channel(tap.output)
                    .iter_mut()
                    .zip(signal)
                    .for_each(|(output, sample)| *output = *sample);
            }
            tap.signal = [0.0; CHUNK];
        }
    }
}
