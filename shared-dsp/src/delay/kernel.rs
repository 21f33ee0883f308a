//! An FIR interpolator whose taps are looked up in a table.
//!
//! The span of one sample is cut into segments, in each of which every tap is a parabola. At x,
//! from 0 to 1, through a segment:
//!
//! ```text
//! y = Σₖ (constant[k] + linear[k]·x + quadratic[k]·x²)·window[k]
//! ```

use fearless_simd::{f32x8, f64x8, prelude::*, u32x8};
use nalgebra::DMatrix;

use crate::simd::load;

/// Every kernel is padded to this many taps, so that one routine reads them all.
pub const KERNEL_TAPS: usize = 32;

/// The segments in one sample. A parabola in each is within −113 dB of the taps at 16 kHz.
const SEGMENTS: usize = 32;

/// Delays are shorter than 2²⁰ samples. An `f64` between this and its double has 32 bits of fraction.
const DELAY_LIMIT_SAMPLES: u32 = 1 << 20;

const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;

/// A delay, split for the look-up.
#[derive(Clone, Copy)]
pub struct TableIndex {
    /// The delay in whole segments.
    pub segments: u32,
    /// The remainder, x: from 0 to 1 of a segment.
    pub segment_fraction: f32,
}

impl TableIndex {
    /// It reads the bits of floats, which vectorises where a conversion to integers would not.
    #[inline(always)]
    pub fn new(delay_samples: f64) -> Self {
        const SEGMENT_BITS: u32 = SEGMENTS.ilog2();
        const SEGMENTS_MASK: u32 = DELAY_LIMIT_SAMPLES * SEGMENTS as u32 - 1;

        let fixed_point = to_fixed_point(delay_samples);
        let segments = (fixed_point >> (32 - SEGMENT_BITS)) as u32 & SEGMENTS_MASK;
        Self { segments, segment_fraction: to_fraction((fixed_point as u32) << SEGMENT_BITS) }
    }
}

/// The whole samples and the fraction of a delay, in the way of [`TableIndex::new`].
#[inline(always)]
pub fn split_in_bits(delay_samples: f64) -> (u32, f32) {
    let fixed_point = to_fixed_point(delay_samples);
    ((fixed_point >> 32) as u32 % DELAY_LIMIT_SAMPLES, to_fraction(fixed_point as u32))
}

/// The same for eight delays.
#[inline(always)]
pub fn split_each_in_bits<S: Simd>(simd: S, delays: &[f64; 8]) -> (u32x8<S>, f32x8<S>) {
    let (first, last) = (f64x8::from_slice(simd, delays) + f64::from(DELAY_LIMIT_SAMPLES)).split();
    // Every supported processor stores the low half first.
    let (fractions, wholes) = first.bitcast::<u32x8<S>>().deinterleave(last.bitcast::<u32x8<S>>());
    let one_to_two = fractions >> (32 - MANTISSA_BITS) | 1_f32.to_bits();
    (wholes & (DELAY_LIMIT_SAMPLES - 1), one_to_two.bitcast::<f32x8<S>>() - 1.0)
}

/// The sum's mantissa is the delay in fixed point: 20 whole bits, then 32 of fraction.
#[inline(always)]
fn to_fixed_point(delay_samples: f64) -> u64 {
    (delay_samples + f64::from(DELAY_LIMIT_SAMPLES)).to_bits()
}

/// `bits`/2³². They become the mantissa of a number between 1 and 2.
#[inline(always)]
fn to_fraction(bits: u32) -> f32 {
    f32::from_bits(bits >> (32 - MANTISSA_BITS) | 1_f32.to_bits()) - 1.0
}

/// The whole samples in a delay of so many [`TableIndex::segments`].
#[inline(always)]
pub fn whole_samples(segments: u32) -> usize {
    segments as usize / SEGMENTS
}

/// The parabola of every tap, oldest sample first, aligned to a cache line.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Segment {
    constant: [f32; KERNEL_TAPS],
    linear: [f32; KERNEL_TAPS],
    quadratic: [f32; KERNEL_TAPS],
}

impl Segment {
    const ZERO: Self = Self {
        constant: [0.0; KERNEL_TAPS],
        linear: [0.0; KERNEL_TAPS],
        quadratic: [0.0; KERNEL_TAPS],
    };

    /// Eight taps from `first_tap` on, at `x`.
    #[inline(always)]
    fn eight_taps<S: Simd>(&self, simd: S, first_tap: usize, x: f32x8<S>) -> f32x8<S> {
        let constant = load(simd, &self.constant, first_tap);
        let linear = load(simd, &self.linear, first_tap);
        let quadratic = load(simd, &self.quadratic, first_tap);
        quadratic.mul_add(x, linear).mul_add(x, constant)
    }
}

/// A table of taps against the fraction of a sample.
pub struct InterpolationKernel {
    segments: Box<[Segment; SEGMENTS]>,
}

impl InterpolationKernel {
    /// The parabolas through the taps at each segment's start, middle and end.
    ///
    /// `design` returns a column of taps, oldest sample first, for each fraction that it is given.
    /// Fewer than [`KERNEL_TAPS`] are padded with zeros at the old end.
    pub fn tabulate(design: impl FnOnce(&[f64]) -> DMatrix<f64>) -> Self {
        let fractions: Vec<f64> =
            (0..=2 * SEGMENTS).map(|n| n as f64 / (2 * SEGMENTS) as f64).collect();
        let taps = design(&fractions);
        let padding = KERNEL_TAPS - taps.nrows();

        let mut segments = Box::new([Segment::ZERO; SEGMENTS]);
        for (index, segment) in segments.iter_mut().enumerate() {
            for (tap, values) in (padding..).zip(taps.row_iter()) {
                let start = values[2 * index];
                let middle = values[2 * index + 1];
                let end = values[2 * index + 2];
                let quadratic = 2.0 * (end - 2.0 * middle + start);
                segment.constant[tap] = start as f32;
                segment.linear[tap] = (end - start - quadratic) as f32;
                segment.quadratic[tap] = quadratic as f32;
            }
        }
        Self { segments }
    }

    /// The taps at `fraction` of a sample, oldest sample first.
    #[inline(always)]
    pub fn taps<S: Simd>(&self, simd: S, fraction: f32) -> [f32; KERNEL_TAPS] {
        // A fraction that was rounded up to 1 would wrap round to the taps of 0.
        const BELOW_ONE: f32 = 1_f32.next_down();
        let index = TableIndex::new(fraction.min(BELOW_ONE).into());
        let segment = self.segment(index);
        let x = f32x8::splat(simd, index.segment_fraction);
        let mut taps = [0.0; KERNEL_TAPS];
        for first_tap in [0, 8, 16, 24] {
            segment.eight_taps(simd, first_tap, x).store_slice(&mut taps[first_tap..first_tap + 8]);
        }
        taps
    }

    /// Eight partial sums, which add up to `window` read at the fractional part of `index`.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, window: &[f32], index: TableIndex) -> f32x8<S> {
        let segment = self.segment(index);
        let x = f32x8::splat(simd, index.segment_fraction);
        let window = &window[..KERNEL_TAPS];
        let mut taps = [x; KERNEL_TAPS / 8];
        for (vector, taps) in taps.iter_mut().enumerate() {
            *taps = segment.eight_taps(simd, 8 * vector, x);
        }
        let older = taps[0].mul_add(load(simd, window, 0), taps[1] * load(simd, window, 8));
        let newer = taps[2].mul_add(load(simd, window, 16), taps[3] * load(simd, window, 24));
        older + newer
    }

    #[inline(always)]
    fn segment(&self, index: TableIndex) -> &Segment {
        &self.segments[index.segments as usize % SEGMENTS]
    }
}
