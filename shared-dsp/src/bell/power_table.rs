//! A chunk of a bell whose poles stand still, from tables of their powers.
//!
//! A mode with the phasor s, the pole p and the gain g sounds as y(n) = Re(g·s·pⁿ⁺¹). Stepping s
//! frame by frame would make each frame wait for the one before. So a chunk is cut into spans of 16
//! frames, and frame i of span j is
//!
//! y(16·j + i) = Σ over the modes of Re(s·p¹⁶ʲ · g·pⁱ⁺¹).
//!
//! s is stepped once a chunk in `f64`, so no error builds up. The powers come from tables in `f32`:
//! the first factor's for eight modes to a vector, and the second's for eight frames.

use fearless_simd::{f32x8, f64x4, prelude::*, u32x8};
use fearless_simd_macros::simd;

use super::steady::SILENCE_POWER;
use crate::control::CHUNK_FRAMES;
use crate::simd::load;
use crate::wdf::{ComplexX4, MAX_MODES, MODE_LANES, PerMode, Phasors, load_group};

/// Added to a mode's squared gain when deciding whether to retire it. A mode above Nyquist has no
/// gain, but still moves the wall that the next hammer meets, so it is kept until its phasor is
/// 100 dB down. An empirical choice.
const MIN_SQUARED_GAIN: f64 = 1e-4;

const FRAMES_PER_VECTOR: usize = 8;
const VECTORS_PER_SPAN: usize = 2;
const SPAN_FRAMES: usize = VECTORS_PER_SPAN * FRAMES_PER_VECTOR;
const SPAN_BITS: usize = SPAN_FRAMES.ilog2() as usize;
const SPANS_PER_CHUNK: usize = CHUNK_FRAMES / SPAN_FRAMES;
const VECTORS_PER_CHUNK: usize = CHUNK_FRAMES / FRAMES_PER_VECTOR;

/// One mode's g·pⁱ⁺¹ for each frame i of a span.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct PolePowers {
    re: [f32; SPAN_FRAMES],
    /// Negated, so that the real part of a product is a sum.
    negated_im: [f32; SPAN_FRAMES],
}

impl PolePowers {
    /// Takes the mode in one `lane` of g·p, and of p, p², p⁴ and p⁸. Frame i gets the factors that
    /// the bits of i name.
    #[inline(always)]
    fn set<S: Simd>(&mut self, simd: S, first: &Octet, binary: &[Octet; SPAN_BITS], lane: usize) {
        let frames = u32x8::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7]);
        let [one, zero] = [f32x8::splat(simd, 1.0), f32x8::splat(simd, 0.0)];
        let [within_vector @ .., vector_step] = binary;
        let mut power = first.splat_lane(simd, lane);
        for (bit, factor) in within_vector.iter().enumerate() {
            let lacks_bit = (frames & (1 << bit)).simd_eq(0);
            let [re, im] = factor.splat_lane(simd, lane);
            power = product(power, [lacks_bit.select(one, re), lacks_bit.select(zero, im)]);
        }
        self.store(0, power);
        self.store(FRAMES_PER_VECTOR, product(power, vector_step.splat_lane(simd, lane)));
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, first_frame: usize, [re, im]: [f32x8<S>; 2]) {
        re.store_slice(&mut self.re[first_frame..][..FRAMES_PER_VECTOR]);
        (-im).store_slice(&mut self.negated_im[first_frame..][..FRAMES_PER_VECTOR]);
    }
}

/// Of complex numbers, each as its real and its imaginary parts.
#[inline(always)]
fn product<S: Simd>([re, im]: [f32x8<S>; 2], [other_re, other_im]: [f32x8<S>; 2]) -> [f32x8<S>; 2] {
    [re.mul_sub(other_re, im * other_im), re.mul_add(other_im, im * other_re)]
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
    fn splat_lane<S: Simd>(&self, simd: S, lane: usize) -> [f32x8<S>; 2] {
        [f32x8::splat(simd, self.re[lane]), f32x8::splat(simd, self.im[lane])]
    }

    #[inline(always)]
    fn times<S: Simd>(&self, simd: S, other: &Self) -> Self {
        let [re, im] = product(
            [load(simd, &self.re, 0), load(simd, &self.im, 0)],
            [load(simd, &other.re, 0), load(simd, &other.im, 0)],
        );
        Self { re: re.into(), im: im.into() }
    }
}

/// s·p¹⁶ʲ for each eight modes and each span j.
#[derive(Default)]
pub struct SpanStarts {
    phasors: [[Octet; SPANS_PER_CHUNK]; OCTETS],
    /// For each octet, a bit for each mode that has not died away.
    alive_lanes: [u8; OCTETS],
}

/// The powers of a voice's poles.
#[derive(Clone)]
pub struct PowerTable {
    /// p⁶⁴.
    chunk_poles: Phasors,
    /// p¹⁶ʲ, from j = 1.
    span_powers: [[Octet; SPANS_PER_CHUNK - 1]; OCTETS],
    pole_powers: [PolePowers; MAX_MODES],
}

impl PowerTable {
    pub fn new() -> Self {
        let zero = PolePowers { re: [0.0; SPAN_FRAMES], negated_im: [0.0; SPAN_FRAMES] };
        Self {
            chunk_poles: Phasors::ZERO,
            span_powers: Default::default(),
            pole_powers: [zero; MAX_MODES],
        }
    }

    /// Tabulates the powers of `poles`. They are squared in `f64`, so that no entry is the product
    /// of more than five roundings to `f32`.
    #[simd]
    #[inline(never)]
    pub fn build<S: Simd>(&mut self, simd: S, poles: &Phasors, gains: &PerMode, mode_count: usize) {
        let octets = mode_count.min(MAX_MODES).div_ceil(OCTET_MODES);
        let mut first_powers = [Octet::default(); OCTETS];
        let mut binary_powers = [[Octet::default(); SPAN_BITS]; OCTETS];
        for octet in 0..octets {
            let groups = [2 * octet, 2 * octet + 1];
            let mut steps = [poles.group(simd, groups[0]), poles.group(simd, groups[1])];
            let mut scaled = steps;
            for (pole, &group) in scaled.iter_mut().zip(&groups) {
                pole.re *= load_group(simd, gains, group);
                pole.im *= load_group(simd, gains, group);
            }
            first_powers[octet] = Octet::new(simd, scaled);
            for binary_power in &mut binary_powers[octet] {
                *binary_power = Octet::new(simd, steps);
                steps = [steps[0] * steps[0], steps[1] * steps[1]];
            }
            let mut powers = steps;
            for span_power in &mut self.span_powers[octet] {
                *span_power = Octet::new(simd, powers);
                powers = [powers[0] * steps[0], powers[1] * steps[1]];
            }
            self.chunk_poles.set_group(groups[0], powers[0]);
            self.chunk_poles.set_group(groups[1], powers[1]);
        }
        for (mode, powers) in self.pole_powers.iter_mut().enumerate().take(mode_count) {
            let octet = mode / OCTET_MODES;
            powers.set(simd, &first_powers[octet], &binary_powers[octet], mode % OCTET_MODES);
        }
    }

    /// Writes s·p¹⁶ʲ to `starts`, eight modes at a time. A mode that has died away is set to zero,
    /// so that it is skipped and never becomes denormal.
    #[simd]
    #[inline(never)]
    pub fn step_spans<S: Simd>(
        &self,
        simd: S,
        phasors: &mut Phasors,
        gains: &PerMode,
        mode_count: usize,
        starts: &mut SpanStarts,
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
            starts.alive_lanes[octet] = alive_lanes as u8;

            let [first, later @ ..] = &mut starts.phasors[octet];
            *first = Octet::new(simd, present);
            for (span_start, power) in later.iter_mut().zip(&self.span_powers[octet]) {
                *span_start = first.times(simd, power);
            }
        }
    }

    /// Sums the even modes (`side` 0) or the odd ones (`side` 1) over the chunk.
    #[simd]
    #[inline(never)]
    pub fn sum_side<S: Simd>(
        &self,
        simd: S,
        side: usize,
        mode_count: usize,
        starts: &SpanStarts,
        samples: &mut [f32; CHUNK_FRAMES],
    ) {
        let mut sums = [f32x8::splat(simd, 0.0); VECTORS_PER_CHUNK];
        // The `min` lets the compiler drop the bounds checks.
        for mode in (side..mode_count.min(MAX_MODES)).step_by(2) {
            let lane = mode % OCTET_MODES;
            if starts.alive_lanes[mode / OCTET_MODES] >> lane & 1 == 0 {
                continue;
            }
            let span_starts = &starts.phasors[mode / OCTET_MODES];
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
            sum.store_slice(&mut samples[start..start + FRAMES_PER_VECTOR]);
        }
    }
}
