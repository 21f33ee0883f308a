//! One channel, from its input to its dry and wet signals, and from those to its output.
//!
//! ```text
//! dry = x
//! wet = high cut(low cut(feedforward·shelf(voices) + blend·v))
//! y   = keep bass(mix gain·((1 − mix)·dry + mix·wet))
//! ```
//!
//! v is the comb's input plus its feedback. `through_zero` delays x and v here by the centre delay.

use fearless_simd::Simd;

use super::comb::{MultiTapComb, VoiceSums};
use super::ensemble::ActiveEnsembles;
use super::keep_bass::Crossover;
use super::loudness::LoudnessShelf;
use super::settings::MAX_DELAY_S;
use super::smoothed::Smoothed;
use super::smoothed_params::SmoothedParams;
use crate::control::CHUNK_FRAMES;
use crate::delay::{DelayLine, FractionalReader, Interpolator};
use crate::filters::{Svf, SvfState};
use crate::math::crossfade;
use crate::simd::Aligned;

pub struct Channel {
    pub comb: MultiTapComb,
    /// The input alone, for `through_zero` and the kept bass.
    dry_line: DelayLine,
    /// One for the ensemble in each of the crossfader's slots.
    shelves: [LoudnessShelf; 2],
    low_cut: SvfState,
    high_cut: SvfState,
    crossover: Crossover,
    /// The wet signal of the last chunk.
    pub wet: Aligned<[f32; CHUNK_FRAMES]>,
}

impl Channel {
    pub fn new(side: usize, sample_rate_hz: f64) -> Self {
        let max_centre_frames = (MAX_DELAY_S * sample_rate_hz) as usize;
        Self {
            comb: MultiTapComb::new(side, sample_rate_hz),
            dry_line: DelayLine::new(max_centre_frames + CHUNK_FRAMES),
            shelves: Default::default(),
            low_cut: SvfState::AT_REST,
            high_cut: SvfState::AT_REST,
            crossover: Crossover::AT_REST,
            wet: Aligned([0.0; CHUNK_FRAMES]),
        }
    }

    pub fn clear(&mut self) {
        self.comb.clear();
        self.dry_line.clear();
        self.shelves = Default::default();
        self.low_cut = SvfState::AT_REST;
        self.high_cut = SvfState::AT_REST;
        self.crossover = Crossover::AT_REST;
    }

    /// Turns `samples` into the dry signal, and writes [`Self::wet`].
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        samples: &mut [f32],
        reader: FractionalReader,
        params: &SmoothedParams,
        ensembles: &ActiveEnsembles,
    ) {
        let frames = samples.len().min(CHUNK_FRAMES);

        let mut sums = VoiceSums::ZERO;
        self.comb.process(simd, samples, reader, params, ensembles, &mut sums);
        let voices = self.level_and_crossfade(&mut sums, params, ensembles, frames);
        let feedforward = params.feedforward.values();
        for (n, wet) in self.wet.iter_mut().enumerate() {
            *wet = feedforward[n] * voices[n];
        }
        self.add_blend(reader, params, frames);

        let wet = &mut self.wet[..frames];
        cut(wet, Svf::high_pass, &mut self.low_cut, &params.low_cut_log_g, &params.low_cut_on);
        cut(wet, Svf::low_pass, &mut self.high_cut, &params.high_cut_log_g, &params.high_cut_on);

        self.dry_line.write(samples);
        delay_by_centre(samples, &self.dry_line, reader, params, &params.through_zero_on);
    }

    /// Turns the dry signal in `samples` into the output.
    #[inline(always)]
    pub fn mix(&mut self, samples: &mut [f32], reader: FractionalReader, params: &SmoothedParams) {
        let mut bass = None;
        if !params.keep_bass_on.is_settled_at(0.0) {
            let bass = &mut bass.insert([0.0; CHUNK_FRAMES])[..samples.len()];
            bass.copy_from_slice(samples);
            delay_by_centre(bass, &self.dry_line, reader, params, &params.bass_delay_on);
        }
        crossfade(samples, &self.wet[..], params.mix.values());
        if let Some(gains) = params.mix_gain.values_unless_settled_at(1.0) {
            for (sample, gain) in samples.iter_mut().zip(gains) {
                *sample *= gain;
            }
        }
        match &bass {
            Some(bass) => self.crossover.process(samples, bass, params),
            None => self.crossover = Crossover::AT_REST,
        }
    }

    /// Brings each ensemble to the loudness of one voice, and returns their crossfade.
    #[inline(always)]
    fn level_and_crossfade<'a>(
        &mut self,
        sums: &'a mut VoiceSums,
        params: &SmoothedParams,
        ensembles: &ActiveEnsembles,
        frames: usize,
    ) -> &'a [f32; CHUNK_FRAMES] {
        let slot = ensembles.current_slot;
        self.shelves[slot].process(&mut sums.current[..frames], &ensembles.current.config, params);
        let Some(outgoing) = ensembles.outgoing else {
            // The next ensemble's shelf starts in this one's state, so that it has no transient.
            self.shelves[1 - slot] = self.shelves[slot];
            return &sums.current;
        };
        self.shelves[1 - slot].process(&mut sums.outgoing[..frames], &outgoing.config, params);
        crossfade(&mut sums.outgoing[..frames], &sums.current, ensembles.fade_in_gains);
        &sums.outgoing
    }

    /// wet += blend·v
    #[inline(always)]
    fn add_blend(&mut self, reader: FractionalReader, params: &SmoothedParams, frames: usize) {
        let Some(blend) = params.blend.values_unless_settled_at(0.0) else {
            return;
        };
        let line = self.comb.line();
        let direct = &mut [0.0; CHUNK_FRAMES][..frames];
        direct.copy_from_slice(line.window(frames - 1, frames));
        delay_by_centre(direct, line, reader, params, &params.through_zero_on);
        for n in 0..frames {
            self.wet[n] += blend[n] * direct[n];
        }
    }
}

/// Crossfades `signal` to the newest samples of `line` at the centre delay, as far as that is `on`.
#[inline(always)]
fn delay_by_centre(
    signal: &mut [f32],
    line: &DelayLine,
    reader: FractionalReader,
    params: &SmoothedParams,
    on: &Smoothed<f32>,
) {
    let Some(delayed_gains) = on.values_unless_settled_at(0.0) else {
        return;
    };
    let centre_frames = &params.centre_frames.values()[..signal.len()];
    let delayed = &mut [0.0; CHUNK_FRAMES][..signal.len()];
    reader.add(Interpolator::LeastSquares, line, 0, centre_frames, delayed);
    crossfade(signal, delayed, delayed_gains);
}

/// The low cut or the high cut: y = x + on·(filter(x) − x). `design` makes the filter from its g.
#[inline(always)]
fn cut(
    signal: &mut [f32],
    design: impl Fn(f64) -> Svf,
    state: &mut SvfState,
    log_g: &Smoothed<f64>,
    on: &Smoothed<f32>,
) {
    let Some(filtered_gains) = on.values_unless_settled_at(0.0) else {
        *state = SvfState::AT_REST;
        return;
    };
    let corner_moves = log_g.is_moving();
    let mut filter = design(log_g.values()[0].exp());
    for ((sample, gain), log_g) in signal.iter_mut().zip(filtered_gains).zip(log_g.values()) {
        if corner_moves {
            filter = design(log_g.exp());
        }
        let filtered = filter.process(state, f64::from(*sample)) as f32;
        *sample += gain * (filtered - *sample);
    }
}
