//! A feedback delay network (section 5.2.3).
//!
//! Hadamard's matrix is orthogonal, so all loss is in the lines. Each loses in proportion to its
//! length, and so every mode decays at the same rate and none outlasts the others.

use std::f64::consts::{LN_10, PI};

use super::FdnSettings;
use super::diffuser::{self, Diffuser, Loop};
use crate::control::{CHUNK, Switch};
use crate::delay::DelayLine;
use crate::math::is_silent;
use crate::wfs::SPEED_OF_SOUND;

const LINES: usize = 16;
pub const OUTPUTS: usize = 8;

/// The lines as parts of the room's size, in no simple ratio. Lines eight apart have the same sign
/// in every output, so a short one is paired with a long one, and the outputs stay orthogonal.
const LENGTHS: [f64; LINES] = [
    0.431, 0.937, 0.653, 0.523, 0.827, 0.479, 0.587, 0.739, 2.111, 1.051, 1.423, 1.733, 1.163,
    1.913, 1.567, 1.289,
];

/// The signs with which the input enters. Hadamard's matrix spreads these evenly over its rows.
const SIGNS: [f32; LINES] =
    [1.0, 1.0, 1.0, -1.0, 1.0, 1.0, 1.0, -1.0, 1.0, 1.0, 1.0, -1.0, -1.0, -1.0, -1.0, 1.0];

/// The input enters each line at its own time, up to this part of the size apart. Otherwise a way
/// through two lines would take as long in either order, and such twins correlate the outputs.
const STAGGER: f64 = 0.3;

const LARGEST_M: f64 = 50.0;

/// In a room that is larger for its decay time, the few echoes would be heard one by one.
const METRES_PER_DECAY_S: f64 = 20.0;

/// The damping has half its effect here, and the decay time holds exactly at the second frequency.
const TREBLE_HZ: f64 = 8000.0;
const MIDDLE_HZ: f64 = 700.0;

/// At full damping the input is already dulled above this, as by a first reflection.
const DULLEST_HZ: f64 = 1200.0;

/// 120 dB, in decay times.
const AUDIBLE_DECAYS: f64 = 2.0;

#[derive(Clone, Copy, Default)]
struct Design {
    frames: [usize; LINES],
    /// Each line's shelf: its gain in the treble, what the bass has more, and its low-pass's rate.
    shelves: [[f32; LINES]; 3],
    loops: [[Loop; 2]; 3],
    /// The pole of the low-pass at the input.
    dullness: f32,
    /// How late the input enters each line, and with what gain.
    entries: [Loop; LINES],
    decay_frames: f64,
}

impl Design {
    fn new(sample_rate_hz: f64, hall: FdnSettings) -> Self {
        let size_m = hall.size_m.min(METRES_PER_DECAY_S * hall.decay_s).min(LARGEST_M);
        let size_frames = size_m / SPEED_OF_SOUND * sample_rate_hz;
        let (decay_frames, excess) = (hall.decay_s * sample_rate_hz, 8.0 * hall.damping.powi(2));
        let middle = 1.0 + excess / (1.0 + (TREBLE_HZ / MIDDLE_HZ).powi(2));
        let nepers = |frames: f64| 3.0 * LN_10 * frames / decay_frames;
        let frames = LENGTHS.map(|length| ((length * size_frames) as usize | 1).max(CHUNK));
        let shelves = frames.map(|frames| {
            let bass = nepers(frames as f64) / middle;
            let drop = (excess * bass).max(1e-6);
            // This pole gives every line the same loss for its length in the middle of the spectrum.
            let pole_hz = TREBLE_HZ * (-(-2.0 * drop).exp_m1() / (2.0 * drop)).sqrt();
            let (g, treble) = (PI * pole_hz / sample_rate_hz, (-bass - drop).exp());
            [treble, (-bass).exp() - treble, g / (1.0 + g)]
        });
        let kept = frames.iter().map(|&frames| (-2.0 * nepers(frames as f64)).exp()).sum::<f64>()
            / LINES as f64;
        let diffusion = nepers(diffuser::DELAYS.as_flattened().iter().sum::<f64>() * size_frames);
        let gain = diffusion.exp() * ((1.0 - kept) / kept / OUTPUTS as f64).sqrt();
        Self {
            frames,
            shelves: [0, 1, 2].map(|part| shelves.map(|shelf| shelf[part] as f32)),
            loops: diffuser::DELAYS.map(|delays| {
                delays
                    .map(|delay| (delay * size_frames) as usize | 1)
                    .map(|frames| (frames, (-nepers(frames as f64)).exp() as f32))
            }),
            entries: std::array::from_fn(|line| {
                let frames = (STAGGER * size_frames * (0.618 * line as f64).fract()) as usize;
                (frames, SIGNS[line] * gain as f32)
            }),
            dullness: (-2.0 * PI * DULLEST_HZ / (hall.damping * sample_rate_hz)).exp() as f32,
            decay_frames,
        }
    }
}

pub struct Network {
    sample_rate_hz: f64,
    switch: Switch<FdnSettings>,
    designs: [Design; 2],
    dulled: f32,
    diffuser: Diffuser,
    diffuse: DelayLine,
    lines: [DelayLine; LINES],
    low_passes: [f32; LINES],
    /// How many decay times ago the input stopped.
    decays: f64,
}

impl Network {
    pub fn new(sample_rate_hz: f64) -> Self {
        let largest_frames = LARGEST_M / SPEED_OF_SOUND * sample_rate_hz;
        Self {
            sample_rate_hz,
            switch: Switch::new(sample_rate_hz, FdnSettings::default()),
            designs: [Design::default(); 2],
            dulled: 0.0,
            diffuser: Diffuser::new(largest_frames),
            diffuse: DelayLine::new((STAGGER * largest_frames) as usize + CHUNK),
            lines: LENGTHS.map(|length| DelayLine::new((length * largest_frames) as usize + CHUNK)),
            low_passes: [0.0; LINES],
            decays: AUDIBLE_DECAYS,
        }
    }

    pub fn reset(&mut self, hall: FdnSettings) {
        self.switch.snap(hall);
        self.designs = [Design::new(self.sample_rate_hz, hall); 2];
        self.diffuser.clear();
        self.diffuse.clear();
        self.lines.iter_mut().for_each(DelayLine::clear);
        (self.dulled, self.low_passes, self.decays) = (0.0, [0.0; LINES], AUDIBLE_DECAYS);
    }

    /// Crossfades to `hall`, because lines that glided would bend the pitch of the tail.
    pub fn set(&mut self, hall: FdnSettings) {
        self.switch.request(hall);
    }

    pub fn rings(&self) -> bool {
        self.decays < AUDIBLE_DECAYS
    }

    pub fn is_changing(&self) -> bool {
        self.switch.is_fading() || self.switch.is_pending()
    }

    pub fn tail_frames(&self) -> usize {
        (AUDIBLE_DECAYS * self.designs[self.switch.slot()].decay_frames) as usize
    }

    #[inline(always)]
    pub fn process(&mut self, input: &[f32], outputs: &mut [[f32; CHUNK]]) {
        let mut done = 0;
        while done < input.len() {
            if let Some(hall) = self.switch.start_due() {
                self.designs[self.switch.slot()] = Design::new(self.sample_rate_hz, hall);
            }
            let (piece, slot) =
                (&input[done..done + self.switch.limit(input.len() - done)], self.switch.slot());
            let (old, mut shares) = (slot ^ usize::from(self.switch.is_fading()), [1.0; CHUNK]);
            if old != slot {
                self.switch.fill(&mut shares[..piece.len()]);
            }
            if !is_silent(piece) {
                self.decays = 0.0;
            }
            if self.rings() {
                self.decays += piece.len() as f64 / self.designs[slot].decay_frames;
                let rows = self.circulate(piece, [old, slot], &shares);
                for (output, row) in outputs.iter_mut().zip(&rows[..OUTPUTS]) {
                    output[done..done + piece.len()].copy_from_slice(&row[..piece.len()]);
                }
            }
            done += piece.len();
        }
    }

    /// Runs the network on `input`, and returns the rows of the matrix, which are uncorrelated.
    #[inline(always)]
    fn circulate(
        &mut self,
        input: &[f32],
        slots: [usize; 2],
        shares: &[f32; CHUNK],
    ) -> [[f32; CHUNK]; LINES] {
        let ([old, new], mut rows) = (slots.map(|slot| &self.designs[slot]), [[0.0; CHUNK]; LINES]);
        let between = |old: f32, new: f32, share: f32| old + share * (new - old);
        for (index, (row, line)) in rows.iter_mut().zip(&self.lines).enumerate() {
            let [from, to] = [old, new].map(|design| line.window(design.frames[index] - 1, CHUNK));
            *row = std::array::from_fn(|n| between(from[n], to[n], shares[n]));
        }
        for (n, (&sample, &share)) in input.iter().zip(shares).enumerate() {
            self.dulled = between(sample, self.dulled, between(old.dullness, new.dullness, share));
            self.diffuse.push(self.diffuser.process(self.dulled, [&old.loops, &new.loops], share));
            let mut frame: [f32; LINES] = std::array::from_fn(|line| rows[line][n]);
            for (line, (sample, state)) in frame.iter_mut().zip(&mut self.low_passes).enumerate() {
                let shelf =
                    |part: usize| between(old.shelves[part][line], new.shelves[part][line], share);
                let step = shelf(2) * (*sample - *state);
                // The quarter makes the matrix orthonormal.
                *sample = 0.25 * (shelf(0) * *sample + shelf(1) * (*state + step));
                *state += 2.0 * step;
            }
            rows.iter_mut().zip(frame).for_each(|(row, sample)| row[n] = sample);
        }
        for span in [1, 2, 4, 8] {
            for group in rows.chunks_mut(2 * span) {
                let (sums, differences) = group.split_at_mut(span);
                for (a, b) in sums.as_flattened_mut().iter_mut().zip(differences.as_flattened_mut())
                {
                    (*a, *b) = (*a + *b, *a - *b);
                }
            }
        }
        for (index, line) in self.lines.iter_mut().enumerate() {
            let [from, to] = [old, new].map(|design| {
                let (frames, gain) = design.entries[index];
                (self.diffuse.window(frames + input.len() - 1, CHUNK), gain)
            });
            // Each row returns to another line than its own, which mixes them sooner.
            let row = &rows[(5 * index + 3) % LINES];
            let fed: [f32; CHUNK] = std::array::from_fn(|n| {
                row[n] + between(from.1 * from.0[n], to.1 * to.0[n], shares[n])
            });
            line.write(&fed[..input.len()]);
        }
        rows
    }
}
