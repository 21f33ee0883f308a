//! Every voice's delay in each frame of a chunk.
//!
//! This is the equation of `voice_delay.rs`, in frames and with smoothed parameters:
//!
//! ```text
//! delay = centre + spread·oᵥ + depth·lfo(φ + ψᵥ) + shimmer·sin 2π(θ + ψᵥ)
//! ```

use fearless_simd::{f64x8, prelude::*};
use fearless_simd_macros::simd;

use super::lfo::Lfos;
use super::settings::{LfoShape, MAX_VOICES};
use super::smoothed_params::SmoothedParams;
use super::voice_delay::VoiceConfig;
use crate::Complex;
use crate::control::CHUNK_FRAMES;
use crate::delay::Phase;
use crate::simd::Aligned;

/// The steady sine is computed in vectors of this many frames.
const GROUP_FRAMES: usize = 8;

/// A set of voices, and the phases of their oscillators.
pub struct Ensemble {
    pub config: VoiceConfig,
    /// φ and θ at the start of the chunk.
    phases: [Phase; 2],
    /// exp(2πj·φ). It is computed when the chunk before ends, so that this one need not wait for it.
    main_phasor: Complex,
    /// Each voice's delay in each frame, for the channel that was computed last.
    delays_frames: Box<Aligned<[[f64; CHUNK_FRAMES]; MAX_VOICES]>>,
    /// On the left and on the right, and the stereo phase that those are for.
    offsets: [[VoiceOffsets; MAX_VOICES]; 2],
    offsets_stereo_phase: Option<f64>,
}

/// How one voice differs from the others.
#[derive(Clone, Copy, Default)]
struct VoiceOffsets {
    /// oᵥ.
    spread: f64,
    /// ψᵥ, and exp(2πj·ψᵥ).
    phase: Phase,
    phasor: Complex,
}

/// The ensembles that sound in a chunk.
pub struct ActiveEnsembles<'a> {
    /// The one that plays, or fades in.
    pub current: &'a Ensemble,
    /// Its slot in the crossfader, 0 or 1.
    pub current_slot: usize,
    /// The one that fades out, during a crossfade.
    pub outgoing: Option<&'a Ensemble>,
    /// The gain of `current` in each frame of a crossfade. `outgoing` has one minus that.
    pub fade_in_gains: &'a [f32; CHUNK_FRAMES],
}

impl ActiveEnsembles<'_> {
    /// Those that sound.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = &Ensemble> {
        std::iter::once(self.current).chain(self.outgoing)
    }
}

impl Ensemble {
    pub fn new(config: VoiceConfig) -> Self {
        Self {
            config,
            phases: [Phase::default(); 2],
            main_phasor: Complex::ONE,
            delays_frames: Box::new(Aligned([[0.0; CHUNK_FRAMES]; MAX_VOICES])),
            offsets: Default::default(),
            offsets_stereo_phase: None,
        }
    }

    pub fn restart(&mut self, config: VoiceConfig, phases: [Phase; 2]) {
        self.config = config;
        self.offsets_stereo_phase = None;
        self.set_phases(phases);
    }

    #[inline(always)]
    pub fn set_phases(&mut self, phases: [Phase; 2]) {
        self.phases = phases;
        self.main_phasor = phasor_of(phases[0]);
    }

    /// Moves both oscillators on, at the end of a chunk.
    #[inline(always)]
    pub fn advance(&mut self, [main_advance, shimmer_advance]: [Phase; 2]) {
        let [main_phase, shimmer_phase] = self.phases;
        self.set_phases([main_phase + main_advance, shimmer_phase + shimmer_advance]);
    }

    fn update_offsets(&mut self, stereo_phase: f64) {
        self.offsets_stereo_phase = Some(stereo_phase);
        for (side, offsets) in self.offsets.iter_mut().enumerate() {
            for (voice, offsets) in offsets[..self.config.voices].iter_mut().enumerate() {
                let phase = self.config.phase_offset(voice, side as f64 * stereo_phase);
                let spread = self.config.spread_offset(voice);
                *offsets = VoiceOffsets { spread, phase, phasor: phasor_of(phase) };
            }
        }
    }

    /// What [`Self::compute_delays`] wrote: for each voice, its delay in each frame.
    #[inline(always)]
    pub fn delays_frames(&self) -> &[[f64; CHUNK_FRAMES]] {
        &self.delays_frames[..self.config.voices]
    }

    /// Computes the delays of the left (0) or right (1) `side` for a chunk of `frames`.
    #[inline(always)]
    pub fn compute_delays<S: Simd>(
        &mut self,
        simd: S,
        side: usize,
        params: &SmoothedParams,
        lfos: &Lfos,
        frames: usize,
    ) {
        let frames = frames.min(CHUNK_FRAMES);
        let config = self.config;
        let [main_phase, shimmer_phase] = self.phases;
        let stereo_phases = params.stereo_phase.values();
        let phase_offsets_move = side > 0 && params.stereo_phase.is_moving();
        let lengths_move = params.centre_frames.is_moving()
            || params.depth_frames.is_moving()
            || params.spread_frames.is_moving();
        let is_steady_sine =
            config.lfo_shape == LfoShape::Sine && !phase_offsets_move && !lengths_move;

        if self.offsets_stereo_phase != Some(stereo_phases[0]) {
            self.update_offsets(stereo_phases[0]);
        }
        for (index, delays) in self.delays_frames[..config.voices].iter_mut().enumerate() {
            let voice = Voice {
                config,
                index,
                main_phase,
                shimmer_phase,
                offsets: &self.offsets[side][index],
                moving_stereo_phases: phase_offsets_move.then_some(stereo_phases),
            };
            if is_steady_sine {
                voice.write_steady_sine_sweep(simd, self.main_phasor, params, lfos, frames, delays);
            } else {
                voice.write_sweep(simd, params, lfos, &mut delays[..frames]);
            }
            if !params.shimmer_frames.is_settled_at(0.0) {
                voice.add_shimmer(simd, params, lfos, &mut delays[..frames]);
            }
        }
    }
}

/// One voice of one side, during one chunk.
struct Voice<'a> {
    config: VoiceConfig,
    index: usize,
    /// φ and θ in the first frame.
    main_phase: Phase,
    shimmer_phase: Phase,
    /// In the first frame.
    offsets: &'a VoiceOffsets,
    /// The stereo phase in each frame, if it makes ψᵥ change within the chunk.
    moving_stereo_phases: Option<&'a [f64; CHUNK_FRAMES]>,
}

impl Voice<'_> {
    /// ψᵥ in frame `n`.
    #[inline(always)]
    fn phase_offset(&self, n: usize) -> Phase {
        match self.moving_stereo_phases {
            Some(stereo_phases) => self.config.phase_offset(self.index, stereo_phases[n]),
            None => self.offsets.phase,
        }
    }

    /// delay = centre + spread·oᵥ + depth·lfo(φ + ψᵥ)
    #[simd]
    #[inline(never)]
    fn write_sweep<S: Simd>(&self, _: S, params: &SmoothedParams, lfos: &Lfos, delays: &mut [f64]) {
        // The first pass leaves the oscillator's values in `delays`.
        let lfo_values = delays.iter_mut().zip(lfos.main_advances());
        if self.config.lfo_shape == LfoShape::Sine && self.moving_stereo_phases.is_none() {
            // The commonest case has a loop without branches, which vectorises.
            for (value, &advance) in lfo_values {
                *value = (self.main_phase + advance + self.offsets.phase).sine();
            }
        } else {
            for (n, (value, &advance)) in lfo_values.enumerate() {
                let phase = self.main_phase + advance + self.phase_offset(n);
                *value = self.config.lfo(self.index, phase);
            }
        }

        let centre = params.centre_frames.values();
        let spread = params.spread_frames.values();
        let depth = params.depth_frames.values();
        for (n, delay) in delays.iter_mut().enumerate() {
            let lfo = *delay;
            *delay = not_negative(centre[n] + spread[n] * self.offsets.spread + depth[n] * lfo);
        }
    }

    /// The same for a sine while only its phase changes, by sin(a + b) = sin a·cos b + cos a·sin b.
    ///
    /// a is the voice's phase in the first frame, and b the advance since, whose sines and cosines
    /// all voices share.
    #[inline(always)]
    fn write_steady_sine_sweep<S: Simd>(
        &self,
        simd: S,
        main_phasor: Complex,
        params: &SmoothedParams,
        lfos: &Lfos,
        frames: usize,
        delays: &mut [f64; CHUNK_FRAMES],
    ) {
        let centre = params.centre_frames.values()[0];
        let spread = params.spread_frames.values()[0];
        let depth = params.depth_frames.values()[0];
        let voice_centre = centre + spread * self.offsets.spread;
        let swing = main_phasor * (depth * self.offsets.phasor);
        write_sinusoid(simd, voice_centre, swing, lfos, frames, delays);
    }

    /// delay += shimmer·sin 2π(θ + ψᵥ)
    #[simd]
    #[inline(never)]
    fn add_shimmer<S: Simd>(&self, _: S, params: &SmoothedParams, lfos: &Lfos, delays: &mut [f64]) {
        let shimmer = params.shimmer_frames.values();
        for (n, (delay, &advance)) in delays.iter_mut().zip(lfos.shimmer_advances()).enumerate() {
            let phase = self.shimmer_phase + advance + self.phase_offset(n);
            *delay = not_negative(*delay + shimmer[n] * phase.sine());
        }
    }
}

/// delay = `centre` + Im(`swing`·exp(2πj·advance)), on past `frames` to the end of a group.
#[simd]
#[inline(never)]
fn write_sinusoid<S: Simd>(
    simd: S,
    centre: f64,
    swing: Complex,
    lfos: &Lfos,
    frames: usize,
    delays: &mut [f64; CHUNK_FRAMES],
) {
    let (delay_groups, _) = delays.as_chunks_mut::<GROUP_FRAMES>();
    let (sine_groups, _) = lfos.main_advance_sines.as_chunks::<GROUP_FRAMES>();
    let (cosine_groups, _) = lfos.main_advance_cosines.as_chunks::<GROUP_FRAMES>();
    let groups = delay_groups.iter_mut().zip(sine_groups).zip(cosine_groups);
    for ((delays, sines), cosines) in groups.take(frames.div_ceil(GROUP_FRAMES)) {
        let with_cosine = f64x8::from_slice(simd, cosines).mul_add(swing.im, centre);
        let sum = f64x8::from_slice(simd, sines).mul_add(swing.re, with_cosine);
        sum.max(0.0).store_slice(delays);
    }
}

#[inline(always)]
fn phasor_of(phase: Phase) -> Complex {
    Complex::new(phase.cosine(), phase.sine())
}

/// `delay.max(0.0)` in one instruction; `max` takes three, for the sake of NaN.
#[inline(always)]
fn not_negative(delay: f64) -> f64 {
    if delay > 0.0 { delay } else { 0.0 }
}
