//! The speakers as a listener in the room hears them.
//!
//! ```text
//! each bus ─► delay line ─► for each ear: a delay, and a weight ─► that ear's ─► output 1 or 2
//!                           for each basis filter                  basis filters
//! ```
//!
//! The delays and weights are computed at the ends of each tick of the listener's motion, and
//! interpolated linearly between. A listener who jumps is crossfaded between two slots.

use std::ops::Range;

use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use super::array::{Array, Speaker};
use super::bus::SpeakerBus;
use super::motion::{
    GAZE_WINDOW_S, LONGEST_GAZE_STEP, LONGEST_STEP_M, POSITION_WINDOW_S, StepTracker, TickClock,
    Trajectory,
};
use super::settings::Listener;
use crate::Block;
use crate::control::{CHUNK_FRAMES, Crossfader, SilenceCounter};
use crate::delay::{DelayLine, FractionalReader};
use crate::geometry::{Point, direction};
use crate::hrtf::{Basis, DelayAndWeights, FILTERS, MAX_DELAY_S};
use crate::math::{is_silent, smooth_max, smooth_step};
use crate::simd::load;

/// The plugin's ±10 m in x and y reach 14.1 m from the origin. A listener who is farther from the
/// reference than that allows is drawn in, which sets the length of the delay lines.
const MAX_LISTENER_DISTANCE_M: f64 = 15.0;

/// Nearer than this a speaker gets no louder and loses its direction, so that the listener can
/// walk through it smoothly. Empirical: a few times the radius of a head.
const NEAR_M: f64 = 0.3;

/// The listener's position, and the unit vector in which it looks.
#[derive(Clone, Copy)]
struct Head {
    position_m: Point,
    gaze: Point,
}

impl Head {
    const AT_ORIGIN: Self = Self { position_m: Point::new(0.0, 0.0), gaze: Point::new(0.0, 1.0) };

    /// The direction of a point, counter-clockwise from the gaze.
    fn azimuth_radians(&self, point_m: Point) -> f64 {
        let offset_m = point_m - self.position_m;
        let ahead_m = self.gaze.x * offset_m.x + self.gaze.y * offset_m.y;
        let left_m = self.gaze.x * offset_m.y - self.gaze.y * offset_m.x;
        left_m.atan2(ahead_m)
    }
}

/// Where the listener is at one end of a tick.
struct ControlPoint {
    head: Head,
    /// From each speaker to the left ear and the right. Empty until it is heard.
    ear_paths: Vec<[DelayAndWeights; 2]>,
}

/// One of the two listeners between which a jump crossfades.
struct ListenerSlot {
    clock: TickClock,
    position_m: Trajectory<2>,
    gaze: Trajectory<2>,
    /// The previous and the latest.
    control_points: [ControlPoint; 2],
}

impl ListenerSlot {
    fn new(sample_rate_hz: f64, speakers: usize) -> Self {
        let control_point =
            || ControlPoint { head: Head::AT_ORIGIN, ear_paths: Vec::with_capacity(speakers) };
        Self {
            clock: TickClock::new(sample_rate_hz),
            position_m: Trajectory::new(POSITION_WINDOW_S),
            gaze: Trajectory::new(GAZE_WINDOW_S),
            control_points: [control_point(), control_point()],
        }
    }

    fn start(&mut self, head: Head) {
        self.clock.stop();
        self.position_m.rest_at(head.position_m.into());
        self.gaze.rest_at(head.gaze.into());
        self.push_control_point(head);
    }

    fn move_to(&mut self, head: Head, position_ramp_frames: usize) {
        self.position_m.move_to(head.position_m.into(), position_ramp_frames, &self.clock);
        self.gaze.move_to(head.gaze.into(), 0, &self.clock);
    }

    #[inline(always)]
    fn is_moving(&self) -> bool {
        self.clock.is_running() || self.position_m.is_moving() || self.gaze.is_moving()
    }

    fn push_control_point(&mut self, head: Head) {
        self.control_points.swap(0, 1);
        let [_, latest] = &mut self.control_points;
        latest.head = head;
        latest.ear_paths.clear();
    }

    #[inline(always)]
    fn start_tick_if_due<S: Simd>(&mut self, simd: S) {
        if !self.clock.is_running() && self.is_moving() {
            self.clock.start_tick();
            let position_m = self.position_m.tick(simd, &self.clock).into();
            let gaze = self.gaze.tick(simd, &self.clock).into();
            self.push_control_point(Head { position_m, gaze });
        }
    }
}

/// What one speaker has played.
struct SpeakerHistory {
    line: DelayLine,
    silence: SilenceCounter,
}

pub struct BinauralRenderer {
    frames_per_m: f64,
    reference_m: Point,
    /// How far from there the listener may be.
    reach_m: f64,
    /// Left and right.
    ears: [Basis; 2],
    /// One for each bus.
    histories: Vec<SpeakerHistory>,
    reader: FractionalReader,
    slots: [ListenerSlot; 2],
    target: Head,
    steps: StepTracker,
    jump_count: u32,
    /// Changes slot whenever `jump_count` changes.
    crossfade: Crossfader<u32>,
    silence: SilenceCounter,
    /// How long a sample can take to reach an ear and to die away there.
    memory_frames: usize,
}

impl BinauralRenderer {
    /// A renderer that awaits [`Self::reset`].
    pub fn new(sample_rate_hz: f64, array: &Array, ears: [Basis; 2]) -> Self {
        let frames_per_m = sample_rate_hz / array.speed_m_per_s;
        let speakers = array.speakers().len();
        let reach_m = array.reference_m().norm() + MAX_LISTENER_DISTANCE_M;
        let longest_path_m = array.max_radius_m + reach_m;
        let longest_delay_frames = longest_path_m * frames_per_m + MAX_DELAY_S * sample_rate_hz;
        let line_frames = longest_delay_frames as usize
            + 2 * (CHUNK_FRAMES + FractionalReader::LOOKAHEAD_SAMPLES);
        let history = |_| SpeakerHistory {
            line: DelayLine::new(line_frames),
            silence: SilenceCounter::FOREVER,
        };
        Self {
            frames_per_m,
            reference_m: array.reference_m(),
            reach_m,
            memory_frames: line_frames + ears[0].length_frames(),
            ears,
            histories: (0..speakers).map(history).collect(),
            reader: FractionalReader::new(),
            slots: std::array::from_fn(|_| ListenerSlot::new(sample_rate_hz, speakers)),
            target: Head::AT_ORIGIN,
            steps: StepTracker::new(sample_rate_hz),
            jump_count: 0,
            crossfade: Crossfader::new(sample_rate_hz, 0),
            silence: SilenceCounter::FOREVER,
        }
    }

    fn head_of(&self, listener: Listener) -> Head {
        let offset_m = (listener.position_m - self.reference_m).cap_magnitude(self.reach_m);
        let gaze = direction(listener.facing_degrees.to_radians());
        Head { position_m: self.reference_m + offset_m, gaze }
    }

    pub fn reset(&mut self, listener: Listener) {
        self.target = self.head_of(listener);
        self.steps.reset();
        self.jump_count = 0;
        self.silence = SilenceCounter::FOREVER;
        self.crossfade.snap(0);
        self.slots[0].start(self.target);
        for ear in &mut self.ears {
            ear.clear();
        }
        for history in &mut self.histories {
            history.line.clear();
            history.silence = SilenceCounter::FOREVER;
        }
    }

    pub fn set(&mut self, listener: Listener) {
        let target = self.head_of(listener);
        let step_m = target.position_m - self.target.position_m;
        self.steps.step(step_m);
        let leaps = step_m.norm() > LONGEST_STEP_M && !self.steps.continues_flight();
        if leaps || (target.gaze - self.target.gaze).norm() > LONGEST_GAZE_STEP {
            self.jump_count = self.jump_count.wrapping_add(1);
        }
        self.target = target;
        self.crossfade.request(self.jump_count);
        // A slot that is about to fade out must not follow the listener.
        if !self.crossfade.is_pending() {
            self.slots[self.crossfade.slot()].move_to(target, self.steps.ramp_frames());
        }
    }

    /// Whether all that it was given has died away.
    pub fn is_silent(&self) -> bool {
        self.silence.has_lasted(self.memory_frames)
    }

    pub fn tail_frames(&self) -> usize {
        self.memory_frames
    }

    /// Adds to the first two channels of `block` what is heard of `buses`, each played at `gains`.
    /// With no gains the speakers are silent.
    #[simd]
    #[inline(never)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        buses: &[SpeakerBus],
        gains: Option<&[f32; CHUNK_FRAMES]>,
        mut block: Block,
    ) {
        self.steps.advance(block.frames());
        // When it is idle no sound is left in it, but the listener still moves.
        let is_idle =
            self.silence.update_and_is_idle(gains.is_none(), block.frames(), self.memory_frames);
        if is_idle && !self.listener_is_moving() {
            return;
        }
        if !is_idle {
            self.record(buses, gains.unwrap_or(&[0.0; CHUNK_FRAMES]), block.frames());
        }
        // Each pass ends with the block, a crossfade or a tick, whichever comes first.
        while block.frames() > 0 {
            if self.crossfade.start_due().is_some() {
                self.slots[self.crossfade.slot()].start(self.target);
            }
            let new_and_old = [self.crossfade.slot(), 1 - self.crossfade.slot()];
            let sounding_slots =
                if self.crossfade.is_fading() { &new_and_old[..] } else { &new_and_old[..1] };
            let mut frames = self.crossfade.limit(block.frames());
            for &slot in sounding_slots {
                self.slots[slot].start_tick_if_due(simd);
                frames = self.slots[slot].clock.limit(frames);
            }
            let mut fade_in = [1.0; CHUNK_FRAMES];
            if self.crossfade.is_fading() {
                self.crossfade.fill(&mut fade_in[..frames]);
            }
            let ages = block.frames() - frames..block.frames();
            let output = block.take(frames);
            if !is_idle {
                for &slot in sounding_slots {
                    self.update_ear_paths(slot, array, buses);
                }
                self.render(simd, sounding_slots, ages, fade_in, output);
            }
            for &slot in sounding_slots {
                self.slots[slot].clock.advance(frames);
            }
        }
    }

    #[inline(always)]
    fn listener_is_moving(&self) -> bool {
        self.crossfade.is_fading()
            || self.crossfade.is_pending()
            || self.slots[self.crossfade.slot()].is_moving()
    }

    /// Appends `frames` of each bus to its delay line, unless both are silent.
    #[inline(always)]
    fn record(&mut self, buses: &[SpeakerBus], gains: &[f32; CHUNK_FRAMES], frames: usize) {
        for (bus, history) in buses.iter().zip(&mut self.histories) {
            let played: [f32; CHUNK_FRAMES] = std::array::from_fn(|n| gains[n] * bus.signal[n]);
            let is_idle =
                history.silence.update_and_is_idle(is_silent(&played), frames, self.memory_frames);
            if !is_idle {
                history.line.write(&played[..frames]);
            }
        }
    }

    /// Computes the paths that a slot's control points still lack.
    #[inline]
    fn update_ear_paths(&mut self, slot: usize, array: &Array, buses: &[SpeakerBus]) {
        for point in &mut self.slots[slot].control_points {
            for bus in &buses[point.ear_paths.len()..] {
                let speaker = &array.speakers()[bus.speaker];
                let paths = ear_paths(&self.ears, array, speaker, &point.head, self.frames_per_m);
                point.ear_paths.push(paths);
            }
        }
    }

    /// Adds to `output` what both ears hear in `slots`: the one that fades in, and then any that
    /// fades out. `ages` says how long before the newest recorded frame the output lies.
    #[inline(always)]
    fn render<S: Simd>(
        &mut self,
        simd: S,
        slots: &[usize],
        ages: Range<usize>,
        fade_in: [f32; CHUNK_FRAMES],
        mut output: Block,
    ) {
        let fades = [fade_in, fade_in.map(|gain| 1.0 - gain)];
        for ear in 0..2 {
            let mut filter_inputs = [[0.0; CHUNK_FRAMES]; FILTERS];
            for (&slot, fade) in slots.iter().zip(&fades) {
                let slot = &self.slots[slot];
                self.mix_speakers(simd, slot, ear, ages.clone(), fade, &mut filter_inputs);
            }
            self.ears[ear].add_filtered(simd, &filter_inputs, output.channel(ear));
        }
    }

    /// Adds every speaker to the input of each of one ear's basis filters:
    ///
    /// `filter_inputs[k][n] += fade[n] · Σ weight[k][n] · speaker(n − delay[n])`
    #[inline(always)]
    fn mix_speakers<S: Simd>(
        &self,
        simd: S,
        slot: &ListenerSlot,
        ear: usize,
        ages: Range<usize>,
        fade: &[f32; CHUNK_FRAMES],
        filter_inputs: &mut [[f32; CHUNK_FRAMES]; FILTERS],
    ) {
        let [from, to] = slot.clock.ends(&slot.control_points);
        let progress = slot.clock.progress();
        let frames = ages.len();
        let paths = from.ear_paths.iter().zip(&to.ear_paths);
        for (history, (from, to)) in self.histories.iter().zip(paths) {
            if history.silence.has_lasted(self.memory_frames + CHUNK_FRAMES) {
                continue;
            }
            let from = &from[ear];
            let to = &to[ear];
            let mut delayed = [0.0; CHUNK_FRAMES];
            self.reader.read_ramp(
                simd,
                &history.line,
                ages.start,
                [from.delay_frames, to.delay_frames],
                &progress[..frames],
                &mut delayed,
            );
            for first in (0..frames).step_by(8) {
                let progress = load(simd, &progress[..], first);
                let faded = load(simd, &delayed, first) * load(simd, fade, first);
                for ((input, &from), to) in
                    filter_inputs.iter_mut().zip(&from.weights).zip(&to.weights)
                {
                    let weight: f32x8<S> = progress.mul_add(to - from, from);
                    let sum = weight.mul_add(faded, load(simd, input, first));
                    sum.store_slice(&mut input[first..first + 8]);
                }
            }
        }
    }
}

/// The whole path from a speaker to each ear: r/c and r₀/r through the air, and then the head's
/// own delay and filter. Within [`NEAR_M`] the head's part fades to that of the front.
#[inline]
fn ear_paths(
    ears: &[Basis; 2],
    array: &Array,
    speaker: &Speaker,
    head: &Head,
    frames_per_m: f64,
) -> [DelayAndWeights; 2] {
    let (distance_m, attenuation) = array.distance_and_attenuation(speaker, head.position_m);
    let gain = attenuation.min(array.mean_radius_m / smooth_max(distance_m, NEAR_M)) as f32;
    let azimuth_radians = head.azimuth_radians(speaker.position_m);
    let direction_fade = smooth_step(distance_m / NEAR_M);
    ears.each_ref().map(|ear| {
        let directional = ear.delay_and_weights(azimuth_radians);
        let frontal = ear.delay_and_weights(0.0);
        let delay_frames = distance_m * frames_per_m + direction_fade * directional.delay_frames;
        let weights = std::array::from_fn(|filter| {
            let difference = directional.weights[filter] - frontal.weights[filter];
            gain * (frontal.weights[filter] + direction_fade as f32 * difference)
        });
        // The interpolator looks ahead, so it cannot read a shorter delay than its reach.
        let delay_frames =
            smooth_max(delay_frames.max(0.0), FractionalReader::LOOKAHEAD_SAMPLES as f64);
        DelayAndWeights { delay_frames, weights }
    })
}
