//! One source: a delay line with its past, and the two voices that read it.
//!
//! One voice plays at a time, and follows the source as it moves. A change that cannot be smoothed
//! (a jump, another wavefront, course or delivery, Doppler on or off) starts the other voice. Once that has
//! caught up with the past, the two crossfade.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Simd;

use super::array::Array;
use super::bus::{PaddedChunk, SpeakerBus};
use super::catch_up::CatchUp;
use super::course::{Course, FlightClock};
use super::delivery::{Delivery, DeliveryStage};
use super::drive::{Timing, VirtualSource, Wavefront};
use super::input::add_with_gain;
use super::motion::{LONGEST_GAZE_STEP, LONGEST_STEP_M, StepTracker};
use super::settings::MAX_DISTANCE_M;
use super::target::SourceTarget;
use super::voice::{Input, Piece, Tables, Voice};
use crate::control::{CHUNK_FRAMES, Crossfader, SilenceCounter, Smoother};
use crate::delay::DelayLine;
use crate::lfo::SongPosition;
use crate::math::is_silent;
use crate::simd::Aligned;

/// A wider turn about the reference in one step is a jump: a source that swung round so fast would
/// switch speakers on and off audibly. Empirical; the default speakers are 0.26 radians apart.
const WIDEST_TURN_RADIANS: f64 = 0.15;

/// A point's turn counts only in a step longer than this, because near the reference the smallest
/// steps turn widely. Empirical.
const SHORTEST_SWING_M: f64 = 0.4 * LONGEST_STEP_M;

/// What a voice keeps for its whole life. When it changes, the other voice takes over.
#[derive(Clone, Copy, PartialEq)]
struct VoiceKey {
    jump_count: u32,
    wavefront: Wavefront,
    doppler: bool,
    delivery: Option<Delivery>,
    /// With the source whose path it flies.
    course: Option<(Course, usize)>,
    lap: f64,
}

impl VoiceKey {
    fn new(jump_count: u32, target: &SourceTarget, lap: f64) -> Self {
        let course = target.course.map(|course| (course, target.owner));
        Self {
            jump_count,
            wavefront: target.source.wavefront,
            doppler: target.doppler,
            delivery: target.delivery,
            course,
            lap,
        }
    }
}

pub struct SourceRenderer {
    frames_per_m: f64,
    target: SourceTarget,
    steps: StepTracker,
    flight_clock: FlightClock,
    /// Whether it has played since the last reset. Until then it needs no crossfade.
    has_started: bool,
    jump_count: u32,
    crossfade: Crossfader<VoiceKey>,
    /// While it runs, the crossfade stays at its start.
    catch_up: CatchUp,
    voices: [Voice; 2],
    gain: Smoother,
    send_gain: Smoother,
    line: DelayLine,
    /// The longest that a sample can take to leave any voice.
    memory_frames: usize,
    silence: SilenceCounter,
}

impl SourceRenderer {
    /// A renderer that awaits [`Self::reset`].
    pub fn new(
        sample_rate_hz: f64,
        array: &Array,
        timing: Timing,
        tables: &Arc<Tables>,
        target: SourceTarget,
    ) -> Self {
        let frames_per_m = sample_rate_hz / array.speed_m_per_s;
        let voices = [(); 2].map(|()| Voice::new(sample_rate_hz, array, timing, tables));
        let memory_frames = (MAX_DISTANCE_M * frames_per_m) as usize + voices[0].tail_frames();
        Self {
            frames_per_m,
            target,
            steps: StepTracker::new(sample_rate_hz),
            flight_clock: FlightClock::new(sample_rate_hz),
            has_started: false,
            jump_count: 0,
            crossfade: Crossfader::new(sample_rate_hz, VoiceKey::new(0, &target, 0.0)),
            catch_up: CatchUp::new(sample_rate_hz),
            voices,
            gain: Smoother::for_gain(sample_rate_hz),
            send_gain: Smoother::for_gain(sample_rate_hz),
            line: DelayLine::new(memory_frames),
            memory_frames,
            silence: SilenceCounter::FOREVER,
        }
    }

    pub fn reset(&mut self, target: SourceTarget) {
        self.target = target;
        self.steps.reset();
        self.jump_count = 0;
        self.catch_up.cancel();
        self.silence = SilenceCounter::FOREVER;
        self.flight_clock.reset();
        self.has_started = false;
        self.gain.snap(target.gain);
        self.send_gain.snap(target.send_gain);
        self.line.clear();
        self.voices[0].clear();
        self.restart_first_voice();
    }

    pub fn set(&mut self, target: SourceTarget) {
        self.steps.step(target.source.position_m - self.target.source.position_m);
        let is_long = is_long_step(&self.target.source, &target.source)
            || (target.course.is_some()
                && self.target.frame.distance_m(&target.frame) > LONGEST_STEP_M);
        let head_whips = (target.gaze - self.target.gaze).norm() > LONGEST_GAZE_STEP;
        if head_whips || (is_long && !self.steps.continues_flight()) {
            self.jump_count = self.jump_count.wrapping_add(1);
        }
        self.target = target;
        self.gain.set(target.gain);
        self.send_gain.set(target.send_gain);
        self.request_voice();
        self.follow_target();
    }

    /// Has its course go to `position`, at the song's `time_s`.
    pub fn follow_song(&mut self, position: SongPosition, time_s: f64) {
        if self.target.course.is_none() {
            return;
        }
        let has_jumped = self.flight_clock.follow(position, time_s);
        if !self.has_started {
            self.restart_first_voice();
        } else if has_jumped {
            self.jump_count = self.jump_count.wrapping_add(1);
            self.request_voice();
        }
    }

    /// The source whose settings it plays by.
    pub fn owner(&self) -> usize {
        self.target.owner
    }

    /// How many periods of its course have passed.
    pub fn motion_cycles(&self) -> f64 {
        self.flight_clock.cycles()
    }

    fn wanted_key(&mut self) -> VoiceKey {
        let lap = self.flight_clock.set(self.target.course, &self.target.frame);
        VoiceKey::new(self.jump_count, &self.target, lap)
    }

    fn request_voice(&mut self) {
        let key = self.wanted_key();
        self.crossfade.request(key);
    }

    fn restart_first_voice(&mut self) {
        let key = self.wanted_key();
        self.crossfade.snap(key);
        self.start_voice(key);
    }

    fn start_voice(&mut self, key: VoiceKey) {
        let latency_frames = self.latency_frames();
        let flight = key
            .course
            .map(|(course, owner)| self.flight_clock.start(course, key.lap, owner, latency_frames));
        self.voices[self.crossfade.slot()].start(self.target, flight);
    }

    /// A voice that is about to fade out must not follow the source, and one that is catching up cannot.
    fn follow_target(&mut self) {
        if !self.crossfade.is_pending() && !self.catch_up.is_running() {
            self.voices[self.crossfade.slot()].move_to(&self.target, self.steps.ramp_frames());
        }
    }

    pub fn latency_frames(&self) -> usize {
        self.voices[0].latency_frames()
    }

    pub fn tail_frames(&self) -> usize {
        // A drawn path may reach anywhere.
        let farthest_m = if self.target.course.is_some() {
            MAX_DISTANCE_M
        } else {
            self.target.source.position_m.norm()
        };
        let travel_frames = (farthest_m * self.frames_per_m) as usize;
        travel_frames + self.voices[0].tail_frames()
    }

    pub fn feeds_room(&self) -> bool {
        !self.send_gain.is_settled_at(0.0)
    }

    /// Adds up to a chunk of `input` to each bus, and to `room_input`, whose length is the chunk's.
    /// No input stands for silence.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        input: Option<&[f32]>,
        buses: &mut [SpeakerBus],
        stage: &mut DeliveryStage,
        room_input: &mut [f32],
    ) {
        let frames = room_input.len();
        self.has_started = true;
        // An idle source has no sound left in it. Its voices still move, but read nothing.
        let is_idle = self.silence.update_and_is_idle(
            input.is_none_or(is_silent),
            frames,
            self.memory_frames,
        );
        let gains_are_steady = self.gains_are_steady();
        if is_idle && gains_are_steady && !self.voices[self.crossfade.slot()].is_moving() {
            self.steps.advance(frames);
            return;
        }
        if !is_idle {
            self.line.write(input.unwrap_or(&[0.0; CHUNK_FRAMES][..frames]));
            self.line.prefetch_next_chunk();
        }

        let mut send;
        let mut reverb_send = None;
        if self.feeds_room() {
            send = Aligned([0.0; 2 * CHUNK_FRAMES]);
            reverb_send = Some(&mut send.0);
        }
        let gains = &mut Aligned([self.gain.target() as f32; 2 * CHUNK_FRAMES]).0;
        let mut start = 0;
        // Each pass ends with the chunk, a crossfade or a lap, or where a voice catches up some more.
        while start < frames {
            if self.flight_clock.has_ended_lap() {
                self.request_voice();
            }
            if let Some(key) = self.crossfade.start_due() {
                self.start_voice(key);
                self.catch_up.start(self.voices[self.crossfade.slot()].history_frames());
            }
            if let Some(burst) = self.catch_up.take_due() {
                let voice = &mut self.voices[self.crossfade.slot()];
                // Otherwise it would only replace silence with silence.
                if !(is_idle && voice.is_clear()) {
                    let age_frames = frames - start + burst.age_frames;
                    let input = Input { line: &self.line, age_frames };
                    voice.catch_up(simd, array, buses, input, [burst.frames, burst.age_frames]);
                }
                self.follow_target();
            }
            let is_catching_up = self.catch_up.is_running();
            let mut span_frames = self.flight_clock.limit(frames - start);
            if is_catching_up {
                span_frames = self.catch_up.wait(span_frames);
                self.voices[self.crossfade.slot()].wait(span_frames);
            } else {
                span_frames = self.crossfade.limit(span_frames);
            }
            let span = start..start + span_frames;
            if !gains_are_steady {
                self.gain.fill(&mut gains[span.clone()]);
            }
            let mut fade_out_gains = None;
            if self.crossfade.is_fading() && !is_catching_up {
                let fade_out_gains = fade_out_gains.insert([0.0; 2 * CHUNK_FRAMES]);
                self.split_gains(span.clone(), gains, fade_out_gains);
            }

            let input = Input { line: &self.line, age_frames: frames - span.end };
            let input = if is_idle { None } else { Some(input) };
            let slot = self.crossfade.slot();
            let [new_envelope, old_envelope] = if is_catching_up {
                [None, Some(&*gains)]
            } else {
                [Some(&*gains), fade_out_gains.as_ref()]
            };
            for (slot, envelope) in [(slot, new_envelope), (1 - slot, old_envelope)] {
                if let Some(envelope) = envelope {
                    let piece = Piece { input, envelope, span: span.clone() };
                    self.voices[slot].process(
                        simd,
                        array,
                        piece,
                        buses,
                        stage,
                        reverb_send.as_deref_mut(),
                    );
                }
            }
            self.steps.advance(span_frames);
            if self.target.course.is_some() {
                self.flight_clock.advance(span_frames);
            }
            start = span.end;
        }
        if let Some(reverb_send) = reverb_send {
            add_with_gain(&mut self.send_gain, reverb_send, room_input);
        }
    }

    #[inline(always)]
    fn gains_are_steady(&self) -> bool {
        !self.crossfade.is_fading()
            && !self.crossfade.is_pending()
            && !self.gain.is_smoothing()
            && !self.send_gain.is_smoothing()
    }

    /// Advances the crossfade over `span`, and divides `gains` there between the voice that fades
    /// in, which keeps them, and the one that fades out.
    #[inline(always)]
    fn split_gains(
        &mut self,
        span: Range<usize>,
        gains: &mut PaddedChunk,
        fade_out_gains: &mut PaddedChunk,
    ) {
        let fade_in = &mut [0.0; CHUNK_FRAMES][..span.len()];
        self.crossfade.fill(fade_in);
        for (frame, &fade_in) in span.zip(fade_in.iter()) {
            fade_out_gains[frame] = gains[frame] * (1.0 - fade_in);
            gains[frame] *= fade_in;
        }
    }
}

/// Whether a step is too long, or turns too far about the reference, to be flown from rest.
fn is_long_step(from: &VirtualSource, to: &VirtualSource) -> bool {
    let step_m = (to.position_m - from.position_m).norm();
    let turns_far = step_m > 0.0 && from.position_m.angle(&to.position_m) > WIDEST_TURN_RADIANS;
    let turn_matters = to.wavefront == Wavefront::Plane || step_m > SHORTEST_SWING_M;
    step_m > LONGEST_STEP_M || (turns_far && turn_matters)
}
