//! The speakers as a listener in the room hears them.

use std::ops::Range;

use fearless_simd::{f32x8, prelude::*};

use super::outlet::Tap;
use super::path::{LONGEST_STEP_M, Path, Pose};
use super::{Array, Listener, MAX_LISTENER_DISTANCE_M, direction};
use crate::Block;
use crate::control::{CHUNK, Silence, Switch};
use crate::delay::{DelayLine, Reader};
use crate::hrtf::{Basis, FILTERS, Hrtf, MAX_DELAY_S, Weights};
use crate::math::{is_silent, smooth_step, soft_max};
use crate::simd::load;

/// Nearer than this a speaker gets no louder, and loses its direction.
const NEAR_M: f64 = 0.3;

/// Where the listener is at one end of a tick.
#[derive(Clone)]
struct Knot {
    pose: Pose,
    /// For each tap and ear, the delay in samples and the weights. Empty until needed.
    ways: Vec<[(f64, Weights); 2]>,
}

/// One of the two places between which a jump crossfades.
struct Seat {
    path: Path,
    knots: [Knot; 2],
}

pub struct Headphones {
    frames_per_m: f64,
    ears: [Basis; 2],
    /// What each tap has played.
    lines: Vec<(DelayLine, Silence)>,
    reader: Reader,
    seats: [Seat; 2],
    pose: Pose,
    jumps: u32,
    switch: Switch<u32>,
    silence: Silence,
    /// How long a sample can take to reach an ear and to die away there.
    memory_frames: usize,
}

impl Headphones {
    /// Headphones that await [`Self::reset`].
    pub fn new(sample_rate_hz: f64, array: &Array, head: &Hrtf) -> Self {
        let (frames_per_m, count) = (sample_rate_hz / array.speed_m_per_s, array.speakers().len());
        let ears = [0, 1].map(|ear| Basis::new(head, ear, sample_rate_hz));
        let flight_frames = ((array.reach_m + MAX_LISTENER_DISTANCE_M) * frames_per_m
            + MAX_DELAY_S * sample_rate_hz) as usize
            + 2 * (CHUNK + Reader::REACH);
        let knot = |_| Knot { pose: Pose::zeros(), ways: Vec::with_capacity(count) };
        Self {
            frames_per_m,
            memory_frames: flight_frames + ears[0].length_frames(),
            ears,
            lines: (0..count).map(|_| (DelayLine::new(flight_frames), Silence::FOREVER)).collect(),
            reader: Reader::new(),
            seats: [0, 1]
                .map(|_| Seat { path: Path::new(sample_rate_hz), knots: [0, 1].map(knot) }),
            pose: Pose::zeros(),
            jumps: 0,
            switch: Switch::new(sample_rate_hz, 0),
            silence: Silence::FOREVER,
        }
    }

    pub fn reset(&mut self, listener: Listener) {
        (self.pose, self.jumps, self.silence) = (pose(listener), 0, Silence::FOREVER);
        self.switch.snap(0);
        self.seats[0].start(self.pose);
        self.ears.iter_mut().for_each(Basis::clear);
        for (line, silence) in &mut self.lines {
            line.clear();
            *silence = Silence::FOREVER;
        }
    }

    pub fn set(&mut self, listener: Listener) {
        // The gaze is a unit vector, so a turn of over 60° counts as a jump too.
        if (pose(listener) - self.pose).norm() > LONGEST_STEP_M {
            self.jumps = self.jumps.wrapping_add(1);
        }
        self.pose = pose(listener);
        self.switch.request(self.jumps);
        if !self.switch.is_pending() {
            self.seats[self.switch.slot()].path.fly_to(self.pose);
        }
    }

    /// Whether all that they were given has died away.
    pub fn is_silent(&self) -> bool {
        self.silence.has_lasted(self.memory_frames)
    }

    pub fn tail_frames(&self) -> usize {
        self.memory_frames
    }

    /// Adds to the first two channels of `block` what is heard of `taps`, each played at `gains`.
    /// With no gains the speakers are silent.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        taps: &[Tap],
        gains: Option<&[f32; CHUNK]>,
        mut block: Block,
    ) {
        let frames = block.frames();
        let asleep = self.silence.outlasts(gains.is_none(), frames, self.memory_frames);
        let is_steady = !(self.switch.is_fading()
            || self.switch.is_pending()
            || self.seats[self.switch.slot()].path.is_moving());
        if asleep && is_steady {
            return;
        }
        if !asleep {
            let gains = gains.unwrap_or(&[0.0; CHUNK]);
            for (tap, (line, silence)) in taps.iter().zip(&mut self.lines) {
                let played: [f32; CHUNK] = std::array::from_fn(|n| gains[n] * tap.signal[n]);
                if !silence.outlasts(is_silent(&played), frames, self.memory_frames) {
                    line.write(&played[..frames]);
                }
            }
        }
        while block.frames() > 0 {
            if self.switch.start_due().is_some() {
                self.seats[self.switch.slot()].start(self.pose);
            }
            let slots = [self.switch.slot(), 1 - self.switch.slot()];
            let (slots, mut frames) = (
                &slots[..=usize::from(self.switch.is_fading())],
                self.switch.limit(block.frames()),
            );
            for &slot in slots {
                frames = self.seats[slot].begin(simd, frames);
            }
            let mut shares = [1.0; CHUNK];
            if self.switch.is_fading() {
                self.switch.fill(&mut shares[..frames]);
            }
            let age = block.frames() - frames;
            let mut piece = block.take(frames);
            for ear in (0..2).filter(|_| !asleep) {
                let mut mixes = [[0.0; CHUNK]; FILTERS];
                for (&slot, shares) in slots.iter().zip([shares, shares.map(|share| 1.0 - share)]) {
                    self.find_ways(slot, array, taps);
                    self.mix(simd, (slot, ear), age..age + frames, &shares, &mut mixes);
                }
                self.ears[ear].add(simd, &mixes, piece.channel(ear));
            }
            slots.iter().for_each(|&slot| self.seats[slot].path.advance(frames));
        }
    }

    #[inline]
    fn find_ways(&mut self, slot: usize, array: &Array, taps: &[Tap]) {
        for Knot { pose, ways } in &mut self.seats[slot].knots {
            for tap in &taps[ways.len()..] {
                let speaker = &array.speakers()[tap.speaker];
                let (distance_m, spreading) = array.distance_and_attenuation(speaker, pose.xy());
                let offset_m = speaker.position_m - pose.xy();
                let (ahead_m, left_m) = (
                    pose.w * offset_m.x + pose.a * offset_m.y,
                    pose.w * offset_m.y - pose.a * offset_m.x,
                );
                let gain = spreading.min(array.mean_radius_m / soft_max(distance_m, NEAR_M)) as f32;
                let (azimuth, certainty) =
                    (left_m.atan2(ahead_m), smooth_step(distance_m / NEAR_M));
                ways.push(self.ears.each_ref().map(|ear| {
                    let ((delay, weights), (_, frontal)) = (ear.way(azimuth), ear.way(0.0));
                    let delay = distance_m * self.frames_per_m + certainty * delay;
                    let blend =
                        |n: usize| frontal[n] + certainty as f32 * (weights[n] - frontal[n]);
                    (
                        soft_max(delay.max(0.0), Reader::REACH as f64),
                        std::array::from_fn(|n| gain * blend(n)),
                    )
                }));
            }
        }
    }

    /// Adds to `mixes` the frames of these `ages` that one ear hears from one seat.
    #[inline(always)]
    fn mix<S: Simd>(
        &self,
        simd: S,
        (slot, ear): (usize, usize),
        ages: Range<usize>,
        shares: &[f32; CHUNK],
        mixes: &mut [[f32; CHUNK]; FILTERS],
    ) {
        let Seat { path, knots } = &self.seats[slot];
        let ([from, to], progress, frames) = (path.ends(knots), path.progress(), ages.len());
        for ((line, silence), (from, to)) in self.lines.iter().zip(from.ways.iter().zip(&to.ways)) {
            if silence.has_lasted(self.memory_frames + CHUNK) {
                continue;
            }
            let (from, to, mut heard) = (&from[ear], &to[ear], [0.0; CHUNK]);
            self.reader.read_ramp(
                simd,
                line,
                ages.start,
                [from.0, to.0],
                &progress[..frames],
                &mut heard,
            );
            for group in (0..frames).step_by(8) {
                let (part, heard) = (
                    load(simd, &progress, group),
                    load(simd, &heard, group) * load(simd, shares, group),
                );
                for ((mix, &from), to) in mixes.iter_mut().zip(&from.1).zip(&to.1) {
                    let weight: f32x8<S> = part.mul_add(to - from, from);
                    weight
                        .mul_add(heard, load(simd, mix, group))
                        .store_slice(&mut mix[group..group + 8]);
                }
            }
        }
    }
}

impl Seat {
    fn start(&mut self, pose: Pose) {
        self.path.rest_at(pose);
        self.add_knot(pose);
    }

    fn add_knot(&mut self, pose: Pose) {
        self.knots.swap(0, 1);
        self.knots[1].pose = pose;
        self.knots[1].ways.clear();
    }

    /// Starts a tick if one is due, and shortens `frames` to its end.
    #[inline(always)]
    fn begin<S: Simd>(&mut self, simd: S, frames: usize) -> usize {
        self.path.tick(simd).into_iter().for_each(|pose| self.add_knot(pose));
        self.path.limit(frames)
    }
}

fn pose(listener: Listener) -> Pose {
    let (place_m, gaze) = (
        listener.position_m.cap_magnitude(MAX_LISTENER_DISTANCE_M),
        direction(listener.facing_degrees.to_radians()),
    );
    Pose::new(place_m.x, place_m.y, 0.0, gaze.x, gaze.y)
}
