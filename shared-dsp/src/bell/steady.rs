//! The kernel for a bell whose poles stand still, which is nearly all of its life.

use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::power_table::{PowerTable, SpanStarts};
use super::tuned_modes::exp;
use crate::control::CHUNK_FRAMES;
use crate::simd::Aligned;
use crate::wdf::{MAX_MODES, ModalPort, PerMode, Phasors};

/// The amplitude at which a mode is retired: −140 dBFS, about one step of 24 bits.
pub const SILENCE_AMPLITUDE: f64 = 1e-7;
pub const SILENCE_POWER: f64 = SILENCE_AMPLITUDE * SILENCE_AMPLITUDE;

/// A chunk of the sum of the even modes, and one of the odd modes: the sides of the stereo image.
pub type Sides = [[f32; CHUNK_FRAMES]; 2];

/// What all voices use in turn.
pub struct SteadyScratch {
    span_starts: SpanStarts,
    /// For a voice that has yet to build its own.
    table: PowerTable,
    /// How many more modes may be tabulated in voices' own tables during this chunk.
    budget_modes: usize,
}

impl SteadyScratch {
    /// A voice's own table is out of the cache after a rest, and then takes three times as long to
    /// build as the shared one. So a large chord takes some chunks to get its own. The sound is the same.
    const BUDGET_MODES: usize = 8 * MAX_MODES;

    pub fn new() -> Self {
        Self { span_starts: SpanStarts::default(), table: PowerTable::new(), budget_modes: 0 }
    }

    #[inline(always)]
    pub fn begin_chunk(&mut self) {
        self.budget_modes = Self::BUDGET_MODES;
    }
}

/// Renders a voice a whole chunk ahead, and hands the frames out as they are needed.
#[derive(Clone)]
pub struct SteadyKernel {
    /// How many frames at the end of `rendered` are still to be played. The voice's phasors are
    /// ahead of the present by as many.
    unplayed_frames: usize,
    /// Whether `table` is that of the voice's poles and gains.
    has_table: bool,
    rendered: Aligned<Sides>,
    table: PowerTable,
}

impl SteadyKernel {
    pub fn new() -> Self {
        Self {
            unplayed_frames: 0,
            has_table: false,
            rendered: Aligned([[0.0; CHUNK_FRAMES]; 2]),
            table: PowerTable::new(),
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

    /// To be called when the voice's poles or gains have changed.
    #[inline(always)]
    pub fn discard_table(&mut self) {
        self.has_table = false;
    }

    /// Renders the next chunk, and moves the `port`'s phasors to its end.
    #[inline(always)]
    pub fn render_chunk<S: Simd>(
        &mut self,
        simd: S,
        port: &mut ModalPort,
        gains: &PerMode,
        mode_count: usize,
        scratch: &mut SteadyScratch,
    ) {
        if !self.has_table {
            self.has_table = mode_count <= scratch.budget_modes;
            scratch.budget_modes = scratch.budget_modes.saturating_sub(mode_count);
            let table = if self.has_table { &mut self.table } else { &mut scratch.table };
            table.build(simd, &port.poles, gains, mode_count);
        }
        let table = if self.has_table { &self.table } else { &scratch.table };
        table.step_spans(simd, &mut port.phasors, gains, mode_count, &mut scratch.span_starts);
        for (side, samples) in self.rendered.iter_mut().enumerate() {
            table.sum_side(simd, side, mode_count, &scratch.span_starts, samples);
        }
        self.unplayed_frames = CHUNK_FRAMES;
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
