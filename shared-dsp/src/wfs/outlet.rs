//! From the speakers' signals to the output channels.

use fearless_simd::Simd;

use super::headphones::Headphones;
use super::{Array, Settings, Setup};
use crate::control::{CHUNK, Silence, Smoother};
use crate::filters::{Svf, SvfState};
use crate::math::is_silent;
use crate::warped::{Bank, LANES};
use crate::{Block, db_to_gain};

/// Longer than a speaker's correction rings.
const CORRECTION_TAIL_S: f64 = 1.0;

/// A chunk, and room to add whole vectors from anywhere in it.
pub type Lane = [f32; 2 * CHUNK];

/// One speaker that is rendered.
#[repr(C, align(64))]
pub struct Tap {
    /// The sum of the sources in this chunk. It comes first, to lie on whole cache lines.
    pub signal: Lane,
    /// Its index in the array.
    pub speaker: usize,
    /// Its trims.
    pub gain: f64,
    pub delay_samples: f64,
    pub peak: f32,
    /// A Butterworth section, run twice: a Linkwitz-Riley crossover.
    crossover: Option<(Svf, [SvfState; 2])>,
}

pub struct Outlet {
    /// Every speaker, with those on the outputs first.
    taps: Vec<Tap>,
    /// The output of each of those.
    outputs: Vec<usize>,
    /// Their corrections, if any has one.
    corrections: Vec<Bank>,
    headphones: Headphones,
    /// From 0, speakers, to 1, headphones.
    headphone_share: Smoother,
    silence: Silence,
    ringing_frames: usize,
    /// How long ago the peaks were taken, and how long they are measured after that.
    pub unread_frames: usize,
    metered_frames: usize,
}

impl Outlet {
    /// An outlet that awaits [`Self::reset`].
    pub fn new(sample_rate_hz: f64, setup: &Setup) -> Self {
        let Setup { array, channels, crossover_hz, .. } = setup;
        let (speakers, g) = (array.speakers(), Svf::prewarp(*crossover_hz, sample_rate_hz));
        let has_subwoofer = !array.subwoofers.is_empty();
        let (wired, others): (Vec<usize>, Vec<usize>) =
            (0..speakers.len()).partition(|&index| channels.contains(&speakers[index].channel));
        let tap = |&index: &usize| Tap {
            speaker: index,
            gain: db_to_gain(speakers[index].gain_db),
            delay_samples: speakers[index].delay_s * sample_rate_hz,
            signal: [0.0; 2 * CHUNK],
            peak: 0.0,
            crossover: has_subwoofer.then(|| {
                let filter = if speakers[index].subwoofer { Svf::low_pass } else { Svf::high_pass };
                (filter(g), [SvfState::AT_REST; 2])
            }),
        };
        let filters: Vec<_> =
            wired.iter().map(|&index| setup.corrections.get(&speakers[index].channel)).collect();
        let corrected = filters.iter().any(Option::is_some);
        let ringing_s = f64::from(has_subwoofer) * 5.0 / crossover_hz
            + f64::from(corrected) * CORRECTION_TAIL_S;
        Self {
            taps: wired.iter().chain(&others).map(tap).collect(),
            outputs: wired.iter().map(|&index| speakers[index].channel - channels.start).collect(),
            corrections: (filters.chunks(LANES).filter(|_| corrected))
                .map(|filters| Bank::new(filters, sample_rate_hz))
                .collect(),
            headphones: Headphones::new(sample_rate_hz, array, &setup.head),
            headphone_share: Smoother::for_gain(sample_rate_hz),
            silence: Silence::FOREVER,
            unread_frames: usize::MAX,
            metered_frames: sample_rate_hz as usize,
            ringing_frames: (ringing_s * sample_rate_hz) as usize,
        }
    }

    pub fn reset(&mut self, settings: &Settings) {
        self.silence = Silence::FOREVER;
        self.headphone_share.snap(settings.headphones.into());
        self.headphones.reset(settings.listener);
        self.corrections.iter_mut().for_each(Bank::clear);
        for (_, states) in self.taps.iter_mut().filter_map(|tap| tap.crossover.as_mut()) {
            *states = [SvfState::AT_REST; 2];
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.headphone_share.set(settings.headphones.into());
        self.headphones.set(settings.listener);
    }

    /// The speakers that must be rendered now: on headphones, all of them.
    #[inline(always)]
    pub fn taps(&mut self) -> &mut [Tap] {
        let on_speakers = self.headphone_share.is_settled_at(0.0);
        let count = if on_speakers { self.outputs.len() } else { self.taps.len() };
        &mut self.taps[..count]
    }

    /// How long its filters and delays last.
    pub fn tail_frames(&self) -> usize {
        let on_speakers = self.headphone_share.is_settled_at(0.0);
        self.ringing_frames + if on_speakers { 0 } else { self.headphones.tail_frames() }
    }

    /// Overwrites `block`, which is at most a chunk long, and empties the taps.
    #[inline(always)]
    pub fn deliver<S: Simd>(&mut self, simd: S, array: &Array, mut block: Block) {
        let (frames, count) = (block.frames(), self.taps().len());
        let silent = self.taps().iter().all(|tap| is_silent(&tap.signal[..frames]));
        let sounds = !self.silence.outlasts(silent, frames, self.ringing_frames);
        let [on_speakers, on_headphones] =
            [1.0, 0.0].map(|other| sounds && !self.headphone_share.is_settled_at(other));
        let mut shares = [0.0; CHUNK];
        self.headphone_share.fill(&mut shares[..frames]);
        let is_plain = on_speakers
            && !on_headphones
            && self.outputs.len() == block.channels()
            && self.outputs.iter().all(|&output| output < block.channels())
            && self.headphones.is_silent();
        if !is_plain {
            block.clear();
        }
        for tap in self.taps[..count].iter_mut().filter(|_| sounds) {
            if let Some((filter, states)) = &mut tap.crossover {
                for sample in &mut tap.signal[..frames] {
                    let twice = |x, state: &mut SvfState| filter.process(state, x);
                    *sample = states.iter_mut().fold(f64::from(*sample), twice) as f32;
                }
            }
            if self.unread_frames < self.metered_frames {
                tap.peak = tap.signal[..frames]
                    .iter()
                    .fold(tap.peak, |peak, sample| peak.max(sample.abs()));
            }
        }
        self.unread_frames = self.unread_frames.saturating_add(frames);
        // The simulated speakers are perfect, and take their signals before the corrections.
        let gains = on_headphones.then_some(&shares);
        self.headphones.process(simd, array, &self.taps, gains, block.reborrow());
        if on_speakers {
            let wired = &mut self.taps[..self.outputs.len()];
            for (bank, taps) in self.corrections.iter_mut().zip(wired.chunks_mut(LANES)) {
                bank.process(simd, taps, |tap| &mut tap.signal[..frames]);
            }
            for (tap, &output) in wired.iter().zip(&self.outputs) {
                if is_plain {
                    block
                        .channel(output)
                        .iter_mut()
                        .zip(&tap.signal)
                        .for_each(|(to, from)| *to = *from);
                    continue;
                }
                for ((sum, sample), share) in
                    block.channel(output).iter_mut().zip(&tap.signal).zip(&shares)
                {
                    *sum += (1.0 - share) * sample;
                }
            }
        } else {
            self.corrections.iter_mut().for_each(Bank::clear);
        }
        if sounds {
            self.taps[..count].iter_mut().for_each(|tap| tap.signal[..CHUNK].fill(0.0));
        }
    }
}
