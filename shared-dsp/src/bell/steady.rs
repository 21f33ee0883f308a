//! The kernel for a bell whose poles stand still, which is nearly all of its life.
//!
//! A mode with the phasor s, the pole p and the gain g sounds as y(n) = Re(g·s·pⁿ⁺¹). Stepping s
//! frame by frame would make each frame wait for the one before. So a chunk is cut into spans of 16
//! frames, and frame i of span j is
//!
//! y(16·j + i) = Σ over the modes of Re(s·p¹⁶ʲ · g·pⁱ⁺¹).
//!
//! s is stepped once a chunk in `f64`, so no error builds up. The powers come from tables in `f32`:
//! the first factor's for eight modes to a vector, and the second's for eight frames.

use std::ops::Range;

use fearless_simd::{f32x8, f64x4, prelude::*};
use fearless_simd_macros::simd;

use super::tuned_modes::exp;
use crate::control::CHUNK_FRAMES;
use crate::simd::{Aligned, load};
use crate::wdf::{ComplexX4, MAX_MODES, MODE_LANES, PerMode, Phasors, load_group};

/// The amplitude at which a mode is retired: −140 dBFS, about one step of 24 bits.
pub const SILENCE_AMPLITUDE: f64 = 1e-7;
pub const SILENCE_POWER: f64 = SILENCE_AMPLITUDE * SILENCE_AMPLITUDE;

/// Added to a mode's squared gain when deciding whether to retire it. A mode above Nyquist has no
/// gain, but still moves the wall that the next hammer meets, so it is kept until its phasor is
/// 100 dB down. An empirical choice.
const MIN_SQUARED_GAIN: f64 = 1e-4;

const FRAMES_PER_VECTOR: usize = 8;
const VECTORS_PER_SPAN: usize = 2;
const SPAN_FRAMES: usize = VECTORS_PER_SPAN * FRAMES_PER_VECTOR;
const SPANS_PER_CHUNK: usize = CHUNK_FRAMES / SPAN_FRAMES;
const VECTORS_PER_CHUNK: usize = CHUNK_FRAMES / FRAMES_PER_VECTOR;

/// A chunk of the sum of the even modes, and one of the odd modes: the sides of the stereo image.
pub type Sides = [[f32; CHUNK_FRAMES]; 2];

/// One mode's g·pⁱ⁺¹ for each frame i of a span.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct PolePowers {
    re: [f32; SPAN_FRAMES],
    /// Negated, so that the real part of a product is a sum.
    negated_im: [f32; SPAN_FRAMES],
}

/// The modes in a vector of `f32`: two groups of those in `f64`.
const OCTET_MODES: usize = 2 * MODE_LANES;
const OCTETS: usize = MAX_MODES / OCTET_MODES;

/// A complex number for each of eight modes.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Octet {
    re: [f32; OCTET_MODES],
    im: [f32; OCTET_MODES],
}

impl Octet {
    #[inline(always)]
    fn new<S: Simd>(simd: S, [first, second]: [ComplexX4<S>; 2]) -> Self {
        Self {
            re: simd.narrow_f64x4(first.re, second.re).into(),
            im: simd.narrow_f64x4(first.im, second.im).into(),
        }
    }

    #[inline(always)]
    fn times<S: Simd>(&self, simd: S, other: &Self) -> Self {
        let [re, im] = [load(simd, &self.re, 0), load(simd, &self.im, 0)];
        let [other_re, other_im] = [load(simd, &other.re, 0), load(simd, &other.im, 0)];
        Self {
            re: re.mul_sub(other_re, im * other_im).into(),
            im: re.mul_add(other_im, im * other_re).into(),
        }
    }
}

/// s·p¹⁶ʲ for each eight modes and each span j. All voices use the same one in turn.
#[derive(Default)]
pub struct PhasorScratch {
    span_starts: [[Octet; SPANS_PER_CHUNK]; OCTETS],
    /// For each octet, a bit for each mode that has not died away.
    alive_lanes: [u8; OCTETS],
}

/// Renders a voice a whole chunk ahead, and hands the frames out as they are needed.
#[derive(Clone)]
pub struct SteadyKernel {
    /// p⁶⁴.
    chunk_poles: Phasors,
    /// p¹⁶ʲ, from j = 1.
    span_powers: [[Octet; SPANS_PER_CHUNK - 1]; OCTETS],
    pole_powers: [PolePowers; MAX_MODES],
    rendered: Aligned<Sides>,
    /// How many frames at the end of `rendered` are still to be played. The voice's phasors are
    /// ahead of the present by as many.
    unplayed_frames: usize,
}

impl SteadyKernel {
    pub fn new() -> Self {
        let zero = PolePowers { re: [0.0; SPAN_FRAMES], negated_im: [0.0; SPAN_FRAMES] };
        Self {
            chunk_poles: Phasors::ZERO,
            span_powers: Default::default(),
            pole_powers: [zero; MAX_MODES],
            rendered: Aligned([[0.0; CHUNK_FRAMES]; 2]),
            unplayed_frames: 0,
        }
    }

    #[inline(always)]
    pub fn unplayed_frames(&self) -> usize {
        self.unplayed_frames
    }

    #[inline(always)]
    pub fn discard_unplayed(&mut self) {
        self.unplayed_frames = 0;
    }

    /// Tabulates g·pⁱ⁺¹. The first four powers are found for all modes at once, and each mode's
    /// later ones four at a time, as p⁴ times the four before.
    #[simd]
    #[inline(never)]
    pub fn build_power_table<S: Simd>(
        &mut self,
        simd: S,
        poles: &Phasors,
        gains: &PerMode,
        mode_count: usize,
    ) {
        let [squares, cubes, fourths] = &mut [const { Phasors::ZERO }; 3];
        squares.map_in_place(mode_count, |mode, _| poles.get(mode) * poles.get(mode));
        cubes.map_in_place(mode_count, |mode, _| squares.get(mode) * poles.get(mode));
        fourths.map_in_place(mode_count, |mode, _| squares.get(mode) * squares.get(mode));
        for (octet, span_powers) in
            self.span_powers[..mode_count.div_ceil(OCTET_MODES)].iter_mut().enumerate()
        {
            let mut steps = [fourths.group(simd, 2 * octet), fourths.group(simd, 2 * octet + 1)];
            for step in &mut steps {
                let eighth = *step * *step;
                *step = eighth * eighth;
            }
            let mut powers = steps;
            for span_power in span_powers {
                *span_power = Octet::new(simd, powers);
                powers = [powers[0] * steps[0], powers[1] * steps[1]];
            }
            self.chunk_poles.set_group(2 * octet, powers[0]);
            self.chunk_poles.set_group(2 * octet + 1, powers[1]);
        }

        for (mode, powers) in self.pole_powers[..mode_count].iter_mut().enumerate() {
            let re = [poles.re[mode], squares.re[mode], cubes.re[mode], fourths.re[mode]];
            let im = [poles.im[mode], squares.im[mode], cubes.im[mode], fourths.im[mode]];
            let mut power = ComplexX4::from_slices(simd, &re, &im).scaled(gains[mode]);
            let step = ComplexX4::splat(simd, fourths.get(mode));
            for first in (0..SPAN_FRAMES).step_by(FRAMES_PER_VECTOR) {
                let later = power * step;
                let frames = first..first + FRAMES_PER_VECTOR;
                simd.narrow_f64x4(power.re, later.re).store_slice(&mut powers.re[frames.clone()]);
                simd.narrow_f64x4(-power.im, -later.im).store_slice(&mut powers.negated_im[frames]);
                power = later * step;
            }
        }
    }

    /// Renders the next chunk, and moves `phasors` to its end.
    #[inline(always)]
    pub fn render_chunk<S: Simd>(
        &mut self,
        simd: S,
        phasors: &mut Phasors,
        gains: &PerMode,
        mode_count: usize,
        scratch: &mut PhasorScratch,
    ) {
        self.step_spans(simd, phasors, gains, mode_count, scratch);
        for side in 0..2 {
            self.sum_side(simd, side, mode_count, scratch);
        }
        self.unplayed_frames = CHUNK_FRAMES;
    }

    /// Writes s·p¹⁶ʲ to `scratch`, eight modes at a time. A mode that has died away is set to zero,
    /// so that it is skipped and never becomes denormal.
    #[simd]
    #[inline(never)]
    fn step_spans<S: Simd>(
        &self,
        simd: S,
        phasors: &mut Phasors,
        gains: &PerMode,
        mode_count: usize,
        scratch: &mut PhasorScratch,
    ) {
        let zero = f64x4::splat(simd, 0.0);
        for octet in 0..mode_count.min(MAX_MODES).div_ceil(OCTET_MODES) {
            let mut present = [phasors.group(simd, 2 * octet), phasors.group(simd, 2 * octet + 1)];
            let mut alive_lanes = 0;
            for (half, phasor) in present.iter_mut().enumerate() {
                let group = 2 * octet + half;
                let gain = load_group(simd, gains, group);
                let power = phasor.norm_sqr() * gain.mul_add(gain, MIN_SQUARED_GAIN);
                let is_alive = power.simd_gt(SILENCE_POWER);
                phasor.re = is_alive.select(phasor.re, zero);
                phasor.im = is_alive.select(phasor.im, zero);
                alive_lanes |= is_alive.to_bitmask() << (MODE_LANES * half);
                phasors.set_group(group, *phasor * self.chunk_poles.group(simd, group));
            }
            scratch.alive_lanes[octet] = alive_lanes as u8;

            let [first, later @ ..] = &mut scratch.span_starts[octet];
            *first = Octet::new(simd, present);
            for (span_start, power) in later.iter_mut().zip(&self.span_powers[octet]) {
                *span_start = first.times(simd, power);
            }
        }
    }

    /// Sums the even modes (`side` 0) or the odd ones (`side` 1) over the chunk.
    #[simd]
    #[inline(never)]
    fn sum_side<S: Simd>(
        &mut self,
        simd: S,
        side: usize,
        mode_count: usize,
        scratch: &PhasorScratch,
    ) {
        let mut sums = [f32x8::splat(simd, 0.0); VECTORS_PER_CHUNK];
        // The `min` lets the compiler drop the bounds checks.
        for mode in (side..mode_count.min(MAX_MODES)).step_by(2) {
            let lane = mode % OCTET_MODES;
            if scratch.alive_lanes[mode / OCTET_MODES] >> lane & 1 == 0 {
                continue;
            }
            let span_starts = &scratch.span_starts[mode / OCTET_MODES];
            let PolePowers { re, negated_im } = &self.pole_powers[mode];
            let powers_re = [load(simd, re, 0), load(simd, re, FRAMES_PER_VECTOR)];
            let powers_im = [load(simd, negated_im, 0), load(simd, negated_im, FRAMES_PER_VECTOR)];
            for (vector, sum) in sums.iter_mut().enumerate() {
                let span_start = &span_starts[vector / VECTORS_PER_SPAN];
                let half = vector % VECTORS_PER_SPAN;
                let with_im = powers_im[half].mul_add(span_start.im[lane], *sum);
                *sum = powers_re[half].mul_add(span_start.re[lane], with_im);
            }
        }
        for (vector, sum) in sums.iter().enumerate() {
            let start = FRAMES_PER_VECTOR * vector;
            sum.store_slice(&mut self.rendered[side][start..start + FRAMES_PER_VECTOR]);
        }
    }

    /// Adds the next unplayed frames to `sides`, at `frames`.
    #[inline(always)]
    pub fn play(&mut self, sides: &mut Sides, frames: Range<usize>) {
        for (side, rendered) in sides.iter_mut().zip(&self.rendered.0) {
            if frames.len() == CHUNK_FRAMES {
                // The usual case, whose fixed length the compiler unrolls.
                *side = std::array::from_fn(|frame| side[frame] + rendered[frame]);
            } else {
                let unplayed = &rendered[CHUNK_FRAMES - self.unplayed_frames..];
                for (sum, sample) in side[frames.clone()].iter_mut().zip(unplayed) {
                    *sum += sample;
                }
            }
        }
        self.unplayed_frames -= frames.len();
    }

    /// Drops the k unplayed frames, and turns `phasors` back to the present: s ← s·p⁻ᵏ, by
    /// repeated squaring.
    #[simd]
    #[inline(never)]
    pub fn rewind<S: Simd>(
        &mut self,
        _: S,
        phasors: &mut Phasors,
        log_poles: &Phasors,
        mode_count: usize,
    ) {
        let mut frames = std::mem::take(&mut self.unplayed_frames);
        let mut inverse_powers = Phasors::ZERO;
        inverse_powers.map_in_place(mode_count, |mode, _| exp(-log_poles.get(mode)));
        while frames > 0 {
            if frames % 2 == 1 {
                phasors.map_in_place(mode_count, |mode, phasor| phasor * inverse_powers.get(mode));
            }
            inverse_powers.map_in_place(mode_count, |_, power| power * power);
            frames /= 2;
        }
    }
}
