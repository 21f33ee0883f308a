//! The kernel for a bell whose poles stand still, which is nearly all of its life.
//!
//! A mode with the phasor s, the pole p and the gain g sounds as y(n) = Re(g·s·pⁿ⁺¹). Stepping s
//! frame by frame would make each frame wait for the one before. So a chunk is cut into spans of 16
//! frames, and frame i of span j is
//!
//! y(16·j + i) = Σ over the modes of Re(s·p¹⁶ʲ · g·pⁱ⁺¹).
//!
//! The first factor is stepped once a span in `f64`, so no error builds up. The second comes from a
//! table in `f32`, eight frames to a vector.

use std::ops::Range;

use fearless_simd::{f32x8, f64x4, prelude::*};

use super::tuned_modes::exp;
use crate::control::CHUNK_FRAMES;
use crate::simd::load;
use crate::wdf::{MAX_MODES, MODE_LANES, PerMode, Phasors};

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

/// The phasors of four modes at the start of one span: their real parts, then their imaginary
/// ones, as one vector stores them.
type SpanStart = [f32; 2 * MODE_LANES];

/// s·p¹⁶ʲ for each group of four modes and each span j. All voices use the same one in turn.
#[derive(Default)]
#[repr(align(64))]
pub struct PhasorScratch {
    groups: [[SpanStart; SPANS_PER_CHUNK]; MAX_MODES / MODE_LANES],
}

/// Renders a voice a whole chunk ahead, and hands the frames out as they are needed.
#[derive(Clone)]
pub struct SteadyKernel {
    /// p¹⁶.
    span_poles: Phasors,
    pole_powers: [PolePowers; MAX_MODES],
    rendered: Sides,
    /// How many frames at the end of `rendered` are still to be played. The voice's phasors are
    /// ahead of the present by as many.
    unplayed_frames: usize,
}

impl SteadyKernel {
    pub fn new() -> Self {
        let zero = PolePowers { re: [0.0; SPAN_FRAMES], negated_im: [0.0; SPAN_FRAMES] };
        Self {
            span_poles: Phasors::ZERO,
            pole_powers: [zero; MAX_MODES],
            rendered: [[0.0; CHUNK_FRAMES]; 2],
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

    #[inline(always)]
    pub fn build_power_table(&mut self, poles: &Phasors, gains: &PerMode, mode_count: usize) {
        // The running power ends as p¹⁶.
        let running_power = &mut self.span_poles;
        running_power.map_in_place(mode_count, |_, _| 1.0.into());
        for frame in 0..SPAN_FRAMES {
            running_power.map_in_place(mode_count, |mode, power| power * poles.get(mode));
            for (mode, powers) in self.pole_powers[..mode_count].iter_mut().enumerate() {
                powers.re[frame] = (gains[mode] * running_power.re[mode]) as f32;
                powers.negated_im[frame] = (-gains[mode] * running_power.im[mode]) as f32;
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

    /// Writes s·p¹⁶ʲ to `scratch`, four modes at a time. A mode that has died away is set to zero,
    /// so that it is skipped and never becomes denormal.
    #[inline(always)]
    fn step_spans<S: Simd>(
        &self,
        simd: S,
        phasors: &mut Phasors,
        gains: &PerMode,
        mode_count: usize,
        scratch: &mut PhasorScratch,
    ) {
        let group_count = mode_count.div_ceil(MODE_LANES);
        for (group, span_starts) in scratch.groups[..group_count].iter_mut().enumerate() {
            let lanes = MODE_LANES * group..MODE_LANES * (group + 1);
            let load_lanes = |values: &PerMode| f64x4::from_slice(simd, &values[lanes.clone()]);
            let mut re = load_lanes(&phasors.re);
            let mut im = load_lanes(&phasors.im);
            let pole_re = load_lanes(&self.span_poles.re);
            let pole_im = load_lanes(&self.span_poles.im);
            let gain = load_lanes(gains);

            let power = (re * re + im * im) * gain.mul_add(gain, MIN_SQUARED_GAIN);
            let is_alive = power.simd_gt(SILENCE_POWER);
            let zero = f64x4::splat(simd, 0.0);
            re = is_alive.select(re, zero);
            im = is_alive.select(im, zero);

            for span_start in span_starts {
                simd.narrow_f64x4(re, im).store_slice(span_start);
                let next_re = re.mul_sub(pole_re, im * pole_im);
                im = re.mul_add(pole_im, im * pole_re);
                re = next_re;
            }
            re.store_slice(&mut phasors.re[lanes.clone()]);
            im.store_slice(&mut phasors.im[lanes]);
        }
    }

    /// Sums the even modes (`side` 0) or the odd ones (`side` 1) over the chunk.
    #[inline(always)]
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
            let span_starts = &scratch.groups[mode / MODE_LANES];
            let re_lane = mode % MODE_LANES;
            let im_lane = re_lane + MODE_LANES;
            let first = &span_starts[0];
            let is_retired = first[re_lane].to_bits() | first[im_lane].to_bits() == 0;
            if is_retired {
                continue;
            }
            let PolePowers { re, negated_im } = &self.pole_powers[mode];
            let powers_re = [load(simd, re, 0), load(simd, re, FRAMES_PER_VECTOR)];
            let powers_im = [load(simd, negated_im, 0), load(simd, negated_im, FRAMES_PER_VECTOR)];
            for (vector, sum) in sums.iter_mut().enumerate() {
                let span_start = &span_starts[vector / VECTORS_PER_SPAN];
                let half = vector % VECTORS_PER_SPAN;
                let with_im = powers_im[half].mul_add(span_start[im_lane], *sum);
                *sum = powers_re[half].mul_add(span_start[re_lane], with_im);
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
        for (side, rendered) in sides.iter_mut().zip(&self.rendered) {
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
    #[inline(always)]
    pub fn rewind(&mut self, phasors: &mut Phasors, log_poles: &Phasors, mode_count: usize) {
        let mut frames = std::mem::take(&mut self.unplayed_frames);
        if frames == 0 {
            return;
        }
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
