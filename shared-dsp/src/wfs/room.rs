//! Reverberation, played as plane waves from all around (the paper's section 4).

use std::f64::consts::TAU;
use std::sync::Arc;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::array::Array;
use super::bus::SpeakerBus;
use super::delivery::{Delivery, DeliveryStage, PathSignal};
use super::drive::Timing;
use super::setup::Setup;
use super::target::SourceTarget;
use super::voice::{Tables, Voice};
use crate::control::{CHUNK_FRAMES, SilenceCounter, Smoother};
use crate::delay::{DelayLine, FractionalReader};
use crate::geometry::direction;
use crate::hrtf::{DelayAndWeights, MAX_DELAY_S};
use crate::math::is_silent;
use crate::reverb::{FdnSettings, MAX_DIRECTIONS, Reverb};

/// Plays one output of the reverberator, on the array or for a delivery.
struct PlaneWave {
    target: SourceTarget,
    voice: Voice,
    /// The delivery's paths, and the line that delays them for the ears.
    paths: [DelayAndWeights; 2],
    line: DelayLine,
    reader: FractionalReader,
    silence: SilenceCounter,
    array_silence: SilenceCounter,
}

impl PlaneWave {
    #[inline(always)]
    fn deliver<S: Simd>(
        &mut self,
        simd: S,
        delivery: Delivery,
        stage: &mut DeliveryStage,
        signal: &[f32],
    ) {
        let at_rest = &[0.0; CHUNK_FRAMES][..signal.len()];
        self.line.write(signal);
        for (path, DelayAndWeights { delay_frames, weights }) in
            self.paths.iter().enumerate().take(delivery.paths())
        {
            let mut delayed = [0.0; CHUNK_FRAMES];
            let samples = if delivery == Delivery::Binaural {
                let delays = [FractionalReader::LOOKAHEAD_SAMPLES as f64 + delay_frames; 2];
                self.reader.read_ramp(simd, &self.line, 0, delays, at_rest, &mut delayed);
                &delayed[..signal.len()]
            } else {
                signal
            };
            stage.add(
                PathSignal { delivery, path, first_frame: 0, samples },
                [weights; 2],
                at_rest,
            );
        }
    }
}

pub struct Room {
    reverb: Reverb,
    waves: Vec<PlaneWave>,
    /// How long a wave's filters and delays last.
    wave_tail_frames: usize,
    /// The last that was asked for.
    delivery: Option<Delivery>,
    /// From 0, on the array, to 1, for that delivery.
    delivery_mix: Smoother,
}

impl Room {
    /// A room that awaits [`Self::reset`].
    pub fn new(sample_rate_hz: f64, setup: &Setup, timing: Timing, tables: &Arc<Tables>) -> Self {
        let reverb = Reverb::new(sample_rate_hz, setup.room.as_ref());
        let ear_frames = (2.0 * MAX_DELAY_S * sample_rate_hz) as usize;
        let line_frames = ear_frames + 2 * (CHUNK_FRAMES + FractionalReader::LOOKAHEAD_SAMPLES);
        let waves: Vec<PlaneWave> = (0..reverb.directions())
            .map(|output| PlaneWave {
                target: SourceTarget::plane_wave(direction(TAU * reverb.azimuth_turns(output))),
                voice: Voice::new(sample_rate_hz, &setup.array, timing, tables),
                paths: [DelayAndWeights { delay_frames: 0.0, weights: Default::default() }; 2],
                line: DelayLine::new(line_frames),
                reader: FractionalReader::new(),
                silence: SilenceCounter::FOREVER,
                array_silence: SilenceCounter::FOREVER,
            })
            .collect();
        let wave_tail_frames = waves.first().map_or(0, |wave| wave.voice.tail_frames());
        let delivery_mix = Smoother::for_gain(sample_rate_hz);
        Self { reverb, waves, wave_tail_frames, delivery: None, delivery_mix }
    }

    pub fn reset(
        &mut self,
        settings: FdnSettings,
        delivery: Option<Delivery>,
        stage: &DeliveryStage,
    ) {
        self.reverb.reset(settings);
        self.delivery_mix.snap(delivery.is_some().into());
        self.aim(delivery, stage);
        for wave in &mut self.waves {
            wave.voice.clear();
            wave.voice.start(wave.target, None);
            wave.line.clear();
            wave.silence = SilenceCounter::FOREVER;
            wave.array_silence = SilenceCounter::FOREVER;
        }
    }

    pub fn set(
        &mut self,
        settings: FdnSettings,
        delivery: Option<Delivery>,
        stage: &DeliveryStage,
    ) {
        self.reverb.set(settings);
        if delivery.is_some() && self.delivery_mix.is_settled_at(0.0) {
            self.waves.iter_mut().for_each(|wave| wave.line.clear());
        }
        self.delivery_mix.set(delivery.is_some().into());
        self.aim(delivery, stage);
    }

    /// Designs the waves' paths, if the `delivery` is a new one. They turn with a listener's head.
    fn aim(&mut self, delivery: Option<Delivery>, stage: &DeliveryStage) {
        let Some(delivery) = delivery.filter(|&new| Some(new) != self.delivery) else { return };
        self.delivery = Some(delivery);
        for wave in &mut self.waves {
            wave.paths = stage.paths(delivery, &wave.target.source, wave.target.gaze, 0.0);
        }
    }

    /// How long it lasts once its input stops: not at all, unless it `is_fed` or still sounds.
    pub fn tail_frames(&self, is_fed: bool) -> usize {
        if is_fed || self.reverb.has_tail() {
            self.reverb.tail_frames() + self.wave_tail_frames
        } else {
            0
        }
    }

    /// Adds the reverberation of up to a chunk of `input` to each bus, or to the `stage`.
    #[simd]
    #[inline(never)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        input: &[f32],
        buses: &mut [SpeakerBus],
        stage: &mut DeliveryStage,
    ) {
        let frames = input.len();
        let delivery = self.delivery.filter(|_| !self.delivery_mix.is_settled_at(0.0));
        let mut mixes = [0.0; CHUNK_FRAMES];
        if delivery.is_some() {
            self.delivery_mix.fill(&mut mixes[..frames]);
        }
        let tail_frames = self.wave_tail_frames;
        let has_ended = |wave: &PlaneWave| wave.silence.has_lasted(tail_frames);
        if is_silent(input) && self.reverb.is_idle() && self.waves.iter().all(has_ended) {
            return;
        }
        let mut outputs = [[0.0; CHUNK_FRAMES]; MAX_DIRECTIONS];
        self.reverb.process(input, &mut outputs);
        for (wave, output) in self.waves.iter_mut().zip(&mut outputs) {
            if wave.silence.update_and_is_idle(is_silent(output), frames, tail_frames) {
                continue;
            }
            if let Some(delivery) = delivery {
                let delivered: [f32; CHUNK_FRAMES] = std::array::from_fn(|n| mixes[n] * output[n]);
                wave.deliver(simd, delivery, stage, &delivered[..frames]);
                *output = std::array::from_fn(|n| output[n] - delivered[n]);
            }
            if !wave.array_silence.update_and_is_idle(is_silent(output), frames, tail_frames) {
                wave.voice.play(simd, array, output, frames, buses);
            }
        }
    }
}
