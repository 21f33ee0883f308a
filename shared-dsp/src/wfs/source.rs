//! One source: its past, and the two voices between which it crossfades.

use fearless_simd::Simd;

use super::outlet::Tap;
use super::path::LONGEST_STEP_M;
use super::voice::{Piece, Voice};
use super::{Array, MAX_DISTANCE_M, Point, Wavefront};
use crate::control::{CHUNK, Silence, Smoother, Switch};
use crate::delay::DelayLine;
use crate::math::is_silent;

/// What a source is asked to be.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub position_m: Point,
    pub wavefront: Wavefront,
    pub beam: Point,
    pub gain: f64,
    /// The gain into the room.
    pub send: f64,
    pub rolloff_db: f64,
    pub doppler: bool,
}

/// The widest turn about the origin that a source makes in one step without a crossfade.
const WIDEST_TURN_RADIANS: f64 = 0.15;

pub struct Renderer {
    frames_per_m: f64,
    place: Place,
    jumps: u32,
    switch: Switch<(u32, Wavefront, bool)>,
    voices: [Voice; 2],
    gain: Smoother,
    send: Smoother,
    line: DelayLine,
    /// How long a sample stays within the reach of any voice.
    memory_frames: usize,
    silence: Silence,
}

impl Renderer {
    /// A renderer that awaits [`Self::reset`].
    pub fn new(sample_rate_hz: f64, array: &Array, place: Place) -> Self {
        let frames_per_m = sample_rate_hz / array.speed_m_per_s;
        let voices = [0, 1].map(|_| Voice::new(sample_rate_hz, array));
        let memory_frames = (MAX_DISTANCE_M * frames_per_m) as usize + voices[0].tail_frames();
        Self {
            frames_per_m,
            place,
            jumps: 0,
            switch: Switch::new(sample_rate_hz, (0, place.wavefront, place.doppler)),
            voices,
            gain: Smoother::for_gain(sample_rate_hz),
            send: Smoother::for_gain(sample_rate_hz),
            line: DelayLine::new(memory_frames),
            memory_frames,
            silence: Silence::FOREVER,
        }
    }

    pub fn reset(&mut self, place: Place) {
        (self.place, self.jumps, self.silence) = (place, 0, Silence::FOREVER);
        self.switch.snap((0, place.wavefront, place.doppler));
        self.gain.snap(place.gain);
        self.send.snap(place.send);
        self.line.clear();
        self.voices[0].start(place);
    }

    pub fn set(&mut self, place: Place) {
        let (from_m, to_m) = (self.place.position_m, place.position_m);
        // A source that swung round this fast would switch speakers on and off audibly.
        let step_m = (to_m - from_m).norm();
        let swings = step_m > 0.0
            && from_m.angle(&to_m) > WIDEST_TURN_RADIANS
            && (place.wavefront == Wavefront::Plane || step_m > 0.4 * LONGEST_STEP_M);
        if swings || step_m > LONGEST_STEP_M {
            self.jumps = self.jumps.wrapping_add(1);
        }
        self.place = place;
        self.gain.set(place.gain);
        self.send.set(place.send);
        self.switch.request((self.jumps, place.wavefront, place.doppler));
        if !self.switch.is_pending() {
            self.voices[self.switch.slot()].fly_to(place);
        }
    }

    pub fn latency_frames(&self) -> usize {
        self.voices[0].latency_frames()
    }

    pub fn tail_frames(&self) -> usize {
        (self.place.position_m.norm() * self.frames_per_m) as usize + self.voices[0].tail_frames()
    }

    pub fn feeds_room(&self) -> bool {
        !self.send.is_settled_at(0.0)
    }

    /// Adds up to a chunk of `input` to each tap, and to what goes into the `room`. With no input
    /// it is silent.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        input: Option<&[f32]>,
        taps: &mut [Tap],
        room: &mut [f32],
    ) {
        let total = room.len();
        let asleep = self.silence.outlasts(input.is_none_or(is_silent), total, self.memory_frames);
        let is_steady = !(self.switch.is_fading()
            || self.switch.is_pending()
            || self.gain.is_smoothing()
            || self.send.is_smoothing());
        if asleep && is_steady && !self.voices[self.switch.slot()].is_moving() {
            return;
        }
        if !asleep {
            self.line.write(input.unwrap_or(&[0.0; CHUNK][..total]));
        }
        let mut passing = if self.feeds_room() { Some([0.0; 2 * CHUNK]) } else { None };
        let (mut done, mut envelope) = (0, [self.gain.target() as f32; 2 * CHUNK]);
        while done < total {
            if self.switch.start_due().is_some() {
                let voice = &mut self.voices[self.switch.slot()];
                voice.start(self.place);
                if !asleep {
                    voice.catch_up(simd, array, taps, &self.line, total - done);
                }
            }
            let (span, slot) = (done..done + self.switch.limit(total - done), self.switch.slot());
            if !is_steady {
                self.gain.fill(&mut envelope[span.clone()]);
            }
            let mut fading = if self.switch.is_fading() { Some([0.0; 2 * CHUNK]) } else { None };
            if let Some(shares) = &mut fading {
                self.switch.fill(&mut shares[span.clone()]);
                for (gain, share) in
                    envelope[span.clone()].iter_mut().zip(&mut shares[span.clone()])
                {
                    (*gain, *share) = (*gain * *share, *gain * (1.0 - *share));
                }
            }
            let line = (!asleep).then_some((&self.line, total - span.end));
            for (index, envelope) in [Some(&envelope), fading.as_ref()].into_iter().enumerate() {
                let Some(envelope) = envelope else { break };
                let piece = Piece { line, envelope, span: span.clone() };
                self.voices[slot ^ index].process(simd, array, piece, taps, passing.as_mut());
            }
            done = span.end;
        }
        if let Some(passing) = &passing {
            super::add_input(&mut self.send, passing, room);
        }
    }
}
