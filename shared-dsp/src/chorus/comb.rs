//! One channel's delay line, the voices that read it, and the feedback around it.
//!
//! ```text
//! v[n] = x[n] + limit(loop gain · mean over the voices of v[n − delay])
//! ```
//!
//! With `fixed_feedback`, one tap at the centre delay takes the place of that mean.

use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::brigade::{self, Brigades};
use super::ensemble::{ActiveEnsembles, Ensemble};
use super::smoothed_params::SmoothedParams;
use super::voice_delay::MAX_VOICE_DELAY_S;
use crate::control::CHUNK_FRAMES;
use crate::delay::{BranchCache, DelayLine, FractionalReader, Interpolator};
use crate::math::{crossfade, saturate};

/// The feedback is linear up to +12 dBFS and never passes +18, wherever the comb's peaks fall.
/// An empirical choice between headroom for a clean resonance and the level of the loudest one.
const LIMITER_KNEE: f64 = 4.0;
const LIMITER_CEILING: f64 = 8.0;

/// Voices within 20 ms of each other, at 48 kHz, share the filtering of the line.
const CACHED_BLOCKS: usize = 16;

/// The sum of each active ensemble's voices, in each frame of a chunk.
#[repr(C, align(64))]
pub struct VoiceSums {
    pub current: [f32; CHUNK_FRAMES],
    pub outgoing: [f32; CHUNK_FRAMES],
}

impl VoiceSums {
    pub const ZERO: Self = Self { current: [0.0; CHUNK_FRAMES], outgoing: [0.0; CHUNK_FRAMES] };
}

/// A feedback comb with a moving tap for each voice.
pub struct MultiTapComb {
    /// Holds v.
    line: DelayLine,
    /// All clean voices of the Transparent kind read the line through it.
    branches: BranchCache<CACHED_BLOCKS>,
    /// The feedback that was added to the newest sample.
    last_feedback: f32,
    pub brigades: Brigades,
}

impl MultiTapComb {
    pub fn new(side: usize, sample_rate_hz: f64) -> Self {
        let max_delay_frames = (MAX_VOICE_DELAY_S * sample_rate_hz) as usize;
        let reach_frames = max_delay_frames + brigade::reach_frames(sample_rate_hz);
        Self {
            line: DelayLine::new(reach_frames + CHUNK_FRAMES),
            branches: BranchCache::new(),
            last_feedback: 0.0,
            brigades: Brigades::new(side, sample_rate_hz),
        }
    }

    pub fn clear(&mut self) {
        self.line.clear();
        self.branches.clear();
        self.last_feedback = 0.0;
        self.brigades.clear();
    }

    /// The input plus the feedback, up to the end of the last chunk.
    #[inline(always)]
    pub fn line(&self) -> &DelayLine {
        &self.line
    }

    /// Writes a chunk to the line, and adds the voices to `sums`.
    #[simd]
    #[inline(never)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        input: &[f32],
        reader: FractionalReader,
        params: &SmoothedParams,
        ensembles: &ActiveEnsembles,
        sums: &mut VoiceSums,
    ) {
        let frames = input.len();
        let brigade_stages =
            ensembles.iter().filter_map(|ensemble| ensemble.config.brigade_stages).min();
        if brigade_stages.is_some() {
            self.brigades.begin_chunk(input, params.hiss.values_unless_settled_at(0.0));
        }
        let Some(loop_gains) = params.loop_gain.values_unless_settled_at(0.0) else {
            self.line.write(input);
            self.last_feedback = 0.0;
            self.read_voices(simd, reader, ensembles, 0..frames, sums);
            return;
        };

        // The chunk is cut into spans so short that no tap reaches a sample of its own span, whose
        // feedback is still unknown.
        let centre_frames = params.centre_frames.values();
        let mut shortest_frames = shortest_delay_frames(ensembles, centre_frames, frames);
        if let Some(stages) = brigade_stages {
            // A bucket brigade's delay lags behind its clock, so only its least is known.
            shortest_frames = shortest_frames.min(self.brigades.min_delay_frames(stages) as usize);
        }
        let span_frames =
            shortest_frames.saturating_sub(FractionalReader::LOOKAHEAD_SAMPLES).max(1);
        let mut feedback = [0.0; CHUNK_FRAMES];
        let mut centre_tap = [0.0; CHUNK_FRAMES];
        for start in (0..frames).step_by(span_frames) {
            let span = start..(start + span_frames).min(frames);

            // The span is written provisionally, since reads count back from the newest sample.
            // A delay below one frame does read that sample, so it is given the previous frame's
            // feedback as an estimate.
            self.line.push(input[start] + self.last_feedback);
            self.line.write(&input[start + 1..span.end]);
            self.read_voices(simd, reader, ensembles, span.clone(), sums);

            let feedback = &mut feedback[span.clone()];
            write_mean_of_voices(ensembles, sums, span.clone(), feedback);
            if let Some(fixed_gains) = params.fixed_feedback_on.values_unless_settled_at(0.0) {
                let centre_tap = &mut centre_tap[span.clone()];
                let delays = &centre_frames[span.clone()];
                reader.add(Interpolator::LeastSquares, &self.line, 0, delays, centre_tap);
                crossfade(feedback, centre_tap, &fixed_gains[start..]);
            }
            apply_loop_gain(feedback, &loop_gains[span.clone()]);
            self.close_loop(&input[span], feedback);
        }
    }

    /// Adds each ensemble's voices to its sum over `span`, which ends at the line's newest sample.
    #[inline(always)]
    fn read_voices<S: Simd>(
        &mut self,
        simd: S,
        reader: FractionalReader,
        ensembles: &ActiveEnsembles,
        span: Range<usize>,
        sums: &mut VoiceSums,
    ) {
        let slot = ensembles.current_slot;
        self.read_ensemble(simd, reader, ensembles.current, slot, span.clone(), &mut sums.current);
        if let Some(outgoing) = ensembles.outgoing {
            self.read_ensemble(simd, reader, outgoing, 1 - slot, span, &mut sums.outgoing);
        }
    }

    #[inline(always)]
    fn read_ensemble<S: Simd>(
        &mut self,
        simd: S,
        reader: FractionalReader,
        ensemble: &Ensemble,
        slot: usize,
        span: Range<usize>,
        sum: &mut [f32; CHUNK_FRAMES],
    ) {
        if let Some(stages) = ensemble.config.brigade_stages {
            return self.read_brigades(simd, ensemble, slot, stages, span, sum);
        }
        let interpolator = ensemble.config.interpolator;
        for delays in ensemble.delays_frames() {
            let delays = &delays[span.clone()];
            let sum = &mut sum[span.clone()];
            if interpolator == Interpolator::LeastSquares {
                self.branches.add(simd, &self.line, 0, delays, sum);
            } else {
                reader.add(interpolator, &self.line, 0, delays, sum);
            }
        }
    }

    #[simd]
    #[inline(never)]
    fn read_brigades<S: Simd>(
        &mut self,
        _: S,
        ensemble: &Ensemble,
        slot: usize,
        stages: usize,
        span: Range<usize>,
        sum: &mut [f32; CHUNK_FRAMES],
    ) {
        self.brigades.add(slot, stages, &self.line, ensemble.delays_frames(), span, sum);
    }

    /// Replaces the provisional span by `input` + `feedback`, which it sums in `feedback`.
    #[inline(always)]
    fn close_loop(&mut self, input: &[f32], feedback: &mut [f32]) {
        self.last_feedback = feedback[feedback.len() - 1];
        for (sample, input) in feedback.iter_mut().zip(input) {
            *sample += input;
        }
        self.line.rewrite(feedback);
    }
}

/// The shortest delay of any voice or of the centre tap during the chunk, in whole frames.
#[inline(always)]
fn shortest_delay_frames(
    ensembles: &ActiveEnsembles,
    centre_frames: &[f64; CHUNK_FRAMES],
    frames: usize,
) -> usize {
    let mut shortest_bits = lowest_upper_bits(&centre_frames[..frames]);
    for delays in ensembles.current.delays_frames() {
        shortest_bits = shortest_bits.min(lowest_upper_bits(&delays[..frames]));
    }
    if let Some(outgoing) = ensembles.outgoing {
        for delays in outgoing.delays_frames() {
            shortest_bits = shortest_bits.min(lowest_upper_bits(&delays[..frames]));
        }
    }
    f64::from_bits(u64::from(shortest_bits) << 32) as usize
}

/// The upper 32 bits of the shortest of `delays`, which hold all of its whole frames.
///
/// Floats that are not negative sort as their bits do, and a minimum of integers vectorises.
#[inline(always)]
fn lowest_upper_bits(delays: &[f64]) -> u32 {
    let mut lowest = u32::MAX;
    for delay in delays {
        lowest = lowest.min((delay.abs().to_bits() >> 32) as u32);
    }
    lowest
}

/// Writes the mean of the voices over `span` to `means`, crossfaded between the ensembles. Unlike
/// their sum, it keeps the loop stable for any number of voices.
#[inline(always)]
fn write_mean_of_voices(
    ensembles: &ActiveEnsembles,
    sums: &VoiceSums,
    span: Range<usize>,
    means: &mut [f32],
) {
    let voice_gain = (ensembles.current.config.voices as f32).recip();
    for (mean, sum) in means.iter_mut().zip(&sums.current[span.clone()]) {
        *mean = voice_gain * sum;
    }
    if let Some(outgoing) = ensembles.outgoing {
        let voice_gain = (outgoing.config.voices as f32).recip();
        for (mean, n) in means.iter_mut().zip(span) {
            let outgoing_mean = voice_gain * sums.outgoing[n];
            *mean = outgoing_mean + ensembles.fade_in_gains[n] * (*mean - outgoing_mean);
        }
    }
}

/// Scales `feedback` by `gains`, and limits it. The limiter runs only if a sample needs it.
#[inline(always)]
fn apply_loop_gain(feedback: &mut [f32], gains: &[f32]) {
    let mut passes_knee = false;
    for (sample, gain) in feedback.iter_mut().zip(gains) {
        *sample *= gain;
        passes_knee |= sample.abs() > LIMITER_KNEE as f32;
    }
    if passes_knee {
        for sample in feedback {
            *sample = saturate(f64::from(*sample), [LIMITER_KNEE, LIMITER_CEILING]) as f32;
        }
    }
}
