//! From the speakers' buses to the output channels.
//!
//! ```text
//! buses ─► crossover ─► mutes ─► meters ─┬─► corrections ─► × (1 − mix) ─┬─► outputs
//!                                        └─► × mix ─► headphones ────────┘
//! ```

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::array::{Array, Speaker};
use super::bus::SpeakerBus;
use super::headphones::BinauralRenderer;
use super::settings::Listener;
use super::setup::Setup;
use crate::Block;
use crate::control::{CHUNK_FRAMES, SilenceCounter, Smoother};
use crate::filters::{Svf, SvfState};
use crate::hrtf::Basis;
use crate::math::is_silent;
use crate::warped::{Bank, LANES};

/// A generous bound on how long a speaker's correction rings.
const CORRECTION_TAIL_S: f64 = 1.0;

/// A Butterworth section decays by 38.6 dB in a period of its corner frequency, so after this
/// many two in series are well below −120 dB.
const CROSSOVER_TAIL_PERIODS: f64 = 5.0;

/// Peaks are measured for this long after they were last read, so a closed editor costs nothing.
const METER_TIMEOUT_S: f64 = 1.0;

/// One side of a fourth-order Linkwitz-Riley crossover: a Butterworth section, run twice.
struct Crossover {
    section: Svf,
    states: [SvfState; 2],
}

impl Crossover {
    fn new(sample_rate_hz: f64, crossover_hz: f64, speaker: &Speaker) -> Self {
        let g = Svf::prewarp(crossover_hz, sample_rate_hz);
        let section = if speaker.subwoofer { Svf::low_pass(g) } else { Svf::high_pass(g) };
        Self { section, states: [SvfState::AT_REST; 2] }
    }

    fn clear(&mut self) {
        self.states = [SvfState::AT_REST; 2];
    }

    #[inline(always)]
    fn process(&mut self, samples: &mut [f32]) {
        let [first, second] = &mut self.states;
        for sample in samples {
            let once = self.section.process(first, f64::from(*sample));
            *sample = self.section.process(second, once) as f32;
        }
    }
}

pub struct OutputStage {
    /// One for every speaker. The *wired* speakers, which have an output channel, come first.
    buses: Vec<SpeakerBus>,
    /// One for each bus, or none if the array has no subwoofer.
    crossovers: Vec<Crossover>,
    /// For each bus, 1, or 0 while its speaker is muted.
    mute_gains: Vec<Smoother>,
    /// Whether any of those may be other than 1.
    has_mutes: bool,
    /// The output channel of each wired speaker.
    wired_outputs: Vec<usize>,
    /// The wired speakers' corrections, [`LANES`] to a bank, or none if no speaker has one.
    corrections: Vec<Bank>,
    headphones: BinauralRenderer,
    /// From 0, speakers, to 1, headphones.
    headphone_mix: Smoother,
    silence: SilenceCounter,
    /// How long the crossovers and the corrections ring.
    filter_tail_frames: usize,
    frames_since_peaks_read: usize,
    meter_timeout_frames: usize,
}

impl OutputStage {
    /// A stage that awaits [`Self::reset`].
    pub fn new(sample_rate_hz: f64, setup: &Setup, ears: [Basis; 2]) -> Self {
        let speakers = setup.array.speakers();
        let is_wired = |index: &usize| setup.channels.contains(&speakers[*index].channel);
        let indices = 0..speakers.len();
        let (wired, unwired): (Vec<usize>, Vec<usize>) = indices.partition(is_wired);
        let wired_channels: Vec<usize> =
            wired.iter().map(|&index| speakers[index].channel).collect();

        let has_subwoofer = !setup.array.subwoofers.is_empty();
        let mut buses = Vec::new();
        let mut crossovers = Vec::new();
        for index in wired.into_iter().chain(unwired) {
            let speaker = &speakers[index];
            buses.push(SpeakerBus::new(sample_rate_hz, index, speaker));
            if has_subwoofer {
                crossovers.push(Crossover::new(sample_rate_hz, setup.crossover_hz, speaker));
            }
        }
        let corrections = correction_banks(sample_rate_hz, setup, &wired_channels);

        let mut filter_tail_s = 0.0;
        if has_subwoofer {
            filter_tail_s += CROSSOVER_TAIL_PERIODS / setup.crossover_hz;
        }
        if !corrections.is_empty() {
            filter_tail_s += CORRECTION_TAIL_S;
        }
        let mut unmuted = Smoother::for_gain(sample_rate_hz);
        unmuted.snap(1.0);
        Self {
            mute_gains: vec![unmuted; buses.len()],
            has_mutes: false,
            buses,
            crossovers,
            wired_outputs: wired_channels
                .iter()
                .map(|channel| channel - setup.channels.start)
                .collect(),
            corrections,
            headphones: BinauralRenderer::new(sample_rate_hz, &setup.array, ears),
            headphone_mix: Smoother::for_gain(sample_rate_hz),
            silence: SilenceCounter::FOREVER,
            filter_tail_frames: (filter_tail_s * sample_rate_hz) as usize,
            frames_since_peaks_read: usize::MAX,
            meter_timeout_frames: (METER_TIMEOUT_S * sample_rate_hz) as usize,
        }
    }

    pub fn reset(&mut self, on_headphones: bool, listener: Listener) {
        self.silence = SilenceCounter::FOREVER;
        self.headphone_mix.snap(on_headphones.into());
        self.headphones.reset(listener);
        self.clear_corrections();
        for crossover in &mut self.crossovers {
            crossover.clear();
        }
    }

    pub fn set(&mut self, on_headphones: bool, listener: Listener) {
        self.headphone_mix.set(on_headphones.into());
        self.headphones.set(listener);
    }

    /// Fades out each speaker for whose index `is_muted` holds, and the others in.
    pub fn mute_speakers(&mut self, is_muted: impl Fn(usize) -> bool) {
        for (bus, gain) in self.buses.iter().zip(&mut self.mute_gains) {
            gain.set((!is_muted(bus.speaker)).into());
        }
        self.has_mutes = !self.mute_gains.iter().all(|gain| gain.is_settled_at(1.0));
    }

    /// The buses that must be rendered now: the wired ones, or on headphones all of them.
    #[inline(always)]
    pub fn active_buses(&mut self) -> &mut [SpeakerBus] {
        let count =
            if self.uses_headphones() { self.buses.len() } else { self.wired_outputs.len() };
        &mut self.buses[..count]
    }

    /// How long its filters and delays last.
    pub fn tail_frames(&self) -> usize {
        if self.uses_headphones() {
            self.filter_tail_frames + self.headphones.tail_frames()
        } else {
            self.filter_tail_frames
        }
    }

    /// The index and the peak of each active speaker since the last call.
    pub fn take_peaks(&mut self) -> impl Iterator<Item = (usize, f32)> {
        self.frames_since_peaks_read = 0;
        self.active_buses().iter_mut().map(|bus| (bus.speaker, std::mem::take(&mut bus.peak)))
    }

    /// Overwrites `block`, which is at most a chunk long, and empties the buses.
    #[simd]
    #[inline(never)]
    pub fn process<S: Simd>(&mut self, simd: S, array: &Array, mut block: Block) {
        // All this is decided before the mix advances, which may end its fade within the chunk.
        let frames = block.frames();
        let bus_count = self.active_buses().len();
        let buses_are_silent =
            self.buses[..bus_count].iter().all(|bus| is_silent(&bus.signal[..frames]));
        let has_signal =
            !self.silence.update_and_is_idle(buses_are_silent, frames, self.filter_tail_frames);
        let plays_speakers = has_signal && !self.headphone_mix.is_settled_at(1.0);
        let plays_headphones = has_signal && self.uses_headphones();
        let mut headphone_gains = [0.0; CHUNK_FRAMES];
        self.headphone_mix.fill(&mut headphone_gains[..frames]);

        // In the usual case each output is just a copy of one bus, and need not be cleared first.
        let copies_buses = plays_speakers
            && !plays_headphones
            && self.is_wired_to_all(block.channels())
            && self.headphones.is_silent();
        if !copies_buses {
            block.clear();
        }
        if has_signal {
            self.apply_crossovers(bus_count, frames);
            self.apply_mutes(bus_count, frames);
            self.measure_peaks(bus_count, frames);
        }
        self.frames_since_peaks_read = self.frames_since_peaks_read.saturating_add(frames);

        // The simulated speakers are perfect, so they take their signals before the corrections.
        let gains = plays_headphones.then_some(&headphone_gains);
        self.headphones.process(simd, array, &self.buses, gains, block.reborrow());

        if plays_speakers {
            self.apply_corrections(simd, frames);
            if copies_buses {
                self.copy_to_outputs(block);
            } else {
                self.add_to_outputs(block, &headphone_gains);
            }
        } else {
            self.clear_corrections();
        }
        if has_signal {
            for bus in &mut self.buses[..bus_count] {
                bus.signal[..CHUNK_FRAMES].fill(0.0);
            }
        }
    }

    #[inline(always)]
    fn uses_headphones(&self) -> bool {
        !self.headphone_mix.is_settled_at(0.0)
    }

    /// Whether each of so many output `channels` has a speaker, and no speaker lacks one.
    #[inline(always)]
    fn is_wired_to_all(&self, channels: usize) -> bool {
        self.wired_outputs.len() == channels
            && self.wired_outputs.iter().all(|&output| output < channels)
    }

    #[inline(always)]
    fn apply_crossovers(&mut self, bus_count: usize, frames: usize) {
        for (bus, crossover) in self.buses[..bus_count].iter_mut().zip(&mut self.crossovers) {
            crossover.process(&mut bus.signal[..frames]);
        }
    }

    #[inline(always)]
    fn apply_mutes(&mut self, bus_count: usize, frames: usize) {
        if !self.has_mutes {
            return;
        }
        for (bus, gain) in self.buses[..bus_count].iter_mut().zip(&mut self.mute_gains) {
            if !gain.is_settled_at(1.0) {
                for sample in &mut bus.signal[..frames] {
                    *sample *= gain.step() as f32;
                }
            }
        }
    }

    #[inline(always)]
    fn measure_peaks(&mut self, bus_count: usize, frames: usize) {
        if self.frames_since_peaks_read >= self.meter_timeout_frames {
            return;
        }
        for bus in &mut self.buses[..bus_count] {
            let samples = &bus.signal[..frames];
            bus.peak = samples.iter().fold(bus.peak, |peak, sample| peak.max(sample.abs()));
        }
    }

    #[inline(always)]
    fn apply_corrections<S: Simd>(&mut self, simd: S, frames: usize) {
        let wired_buses = &mut self.buses[..self.wired_outputs.len()];
        for (bank, buses) in self.corrections.iter_mut().zip(wired_buses.chunks_mut(LANES)) {
            bank.process(simd, buses, |bus| &mut bus.signal[..frames]);
        }
    }

    #[inline(always)]
    fn clear_corrections(&mut self) {
        for bank in &mut self.corrections {
            bank.clear();
        }
    }

    #[inline(always)]
    fn copy_to_outputs(&self, mut block: Block) {
        for (bus, &output) in self.buses.iter().zip(&self.wired_outputs) {
            for (destination, sample) in block.channel(output).iter_mut().zip(&bus.signal) {
                *destination = *sample;
            }
        }
    }

    #[inline(always)]
    fn add_to_outputs(&self, mut block: Block, headphone_gains: &[f32; CHUNK_FRAMES]) {
        for (bus, &output) in self.buses.iter().zip(&self.wired_outputs) {
            let sums = block.channel(output).iter_mut();
            for ((sum, sample), headphone_gain) in sums.zip(&bus.signal).zip(headphone_gains) {
                *sum += (1.0 - headphone_gain) * sample;
            }
        }
    }
}

/// The corrections of `channels`, or no bank at all if none of them has one.
fn correction_banks(sample_rate_hz: f64, setup: &Setup, channels: &[usize]) -> Vec<Bank> {
    let filters: Vec<_> = channels.iter().map(|channel| setup.corrections.get(channel)).collect();
    if filters.iter().all(Option::is_none) {
        return Vec::new();
    }
    filters.chunks(LANES).map(|filters| Bank::new(filters, sample_rate_hz)).collect()
}
