//! Bucket brigades: voices that hold a fixed number of samples, at a moving clock.
//!
//! ```text
//! v ─► analog low-pass ─► sample ─► N/2 buckets ─► saturation, hiss ─► hold ─► analog low-pass ─►
//!                           ▲            ▲
//!                           └── clock ───┘   at N/(2·delay), for N stages
//! ```
//!
//! A sample leaves N/2 ticks after it came in. So the delay is the mean of the wanted delay on its
//! way, and the pitch is the ratio of the clock now to the clock then. The treble folds about half
//! the clock, and the hold makes images above that, as far as the filters let it.
//!
//! The buckets here hold only the times of their ticks. When one leaves, its sample is taken from
//! the comb's delay line at that time, which is the same thing, and lets a new voice start full.
//! Ticks fall between frames, so both filters are kernels of continuous time (`filters.rs`).

mod filters;
mod hiss;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::settings::MAX_VOICES;
use crate::Complex;
use crate::control::CHUNK_FRAMES;
use crate::delay::DelayLine;
use filters::{GROUP_TAPS, INPUT_POLES, KERNEL_DELAY_FRAMES, Kernel, OUTPUT_POLES, RING_S};
pub use hiss::HISS_TAIL_S;
use hiss::{HissGate, WhiteNoise};

/// The most stages of a bucket brigade, as in the MN3005.
pub const MAX_STAGES: usize = 4096;

/// Two stages hold one sample.
const MAX_BUCKETS: usize = MAX_STAGES / 2;

/// The fastest clock, which bounds the cost. It is twice what the chips are rated for.
const MAX_CLOCK_HZ: f64 = 400_000.0;

/// The buckets' signal x becomes x/√(1 + (x/this)²): a third harmonic of 1.3 % at full scale, and
/// of 0.1 % at −12 dBFS.
const SATURATION_CEILING: f32 = 3.0;

/// How far ahead of a voice's delay the two kernels read.
const LOOKAHEAD_FRAMES: usize = 2 * KERNEL_DELAY_FRAMES;

/// The delay at the fastest clock. Nothing shorter can be had.
fn min_delay_s(stages: usize, sample_rate_hz: f64) -> f64 {
    let clock_limit_s = buckets(stages) as f64 / MAX_CLOCK_HZ;
    clock_limit_s.max((LOOKAHEAD_FRAMES + 1) as f64 / sample_rate_hz)
}

/// How much farther back than its delay a voice reads.
pub fn reach_frames(sample_rate_hz: f64) -> usize {
    filters::tap_count(sample_rate_hz)
}

/// How much longer than a clean voice's its echo may last.
pub fn added_delay_s(stages: usize, sample_rate_hz: f64) -> f64 {
    let kernels_s = 2.0 * RING_S + LOOKAHEAD_FRAMES as f64 / sample_rate_hz;
    min_delay_s(stages, sample_rate_hz) + kernels_s
}

/// A voice's gain for a soft tone at a steady clock, without its images: both filters, the delay,
/// and the hold's (1 − e^(−jωT))/(jωT) for a tick of T.
pub fn response(stages: usize, delay_s: f64, radians_per_s: f64, sample_rate_hz: f64) -> Complex {
    let delay_s = delay_s.max(min_delay_s(stages, sample_rate_hz));
    let half_tick_radians = 0.5 * radians_per_s * delay_s / buckets(stages) as f64;
    let hold_gain =
        if half_tick_radians > 0.0 { half_tick_radians.sin() / half_tick_radians } else { 1.0 };
    filters::response(&INPUT_POLES, radians_per_s)
        * Complex::from_polar(hold_gain, -radians_per_s * delay_s - half_tick_radians)
        * filters::response(&OUTPUT_POLES, radians_per_s)
}

fn buckets(stages: usize) -> usize {
    (stages / 2).clamp(1, MAX_BUCKETS)
}

/// One channel's bucket brigades, for the ensembles in both of the crossfader's slots.
pub struct Brigades {
    sample_rate_hz: f64,
    input_kernel: Kernel,
    output_kernel: Kernel,
    banks: [Bank; 2],
    hiss_gate: HissGate,
}

/// Those of one ensemble. They share their output filter, since it is linear.
struct Bank {
    clocks: Vec<Clock>,
    noise: WhiteNoise,
    /// The frames since the restart.
    now: u64,
    /// The sum of the samples that the voices hold.
    held: f64,
    /// For the coming frames, how far the output filter lags behind the steps in `held`.
    shortfalls: Vec<f32>,
}

/// One voice.
#[derive(Clone)]
struct Clock {
    /// How much of the present tick has passed, from 0 to 1.
    progress: f64,
    ticks: usize,
    /// When the sample in each bucket was taken, in frames since the restart.
    tick_times: Vec<f64>,
    /// The delay at the first tick. The clock counts as having been steady before that.
    first_delay_frames: f64,
    held: f32,
}

impl Brigades {
    /// Those of the left (0) or right (1) `side`.
    pub fn new(side: usize, sample_rate_hz: f64) -> Self {
        let output_kernel = Kernel::for_output(sample_rate_hz);
        let clock = Clock {
            progress: 0.0,
            ticks: 0,
            tick_times: vec![0.0; MAX_BUCKETS],
            first_delay_frames: 0.0,
            held: 0.0,
        };
        let banks = std::array::from_fn(|_| Bank {
            clocks: vec![clock.clone(); MAX_VOICES],
            noise: WhiteNoise::new(side as u64),
            now: 0,
            held: 0.0,
            shortfalls: vec![0.0; CHUNK_FRAMES + output_kernel.taps()],
        });
        Self {
            sample_rate_hz,
            input_kernel: Kernel::for_input(sample_rate_hz),
            output_kernel,
            banks,
            hiss_gate: HissGate::new(sample_rate_hz),
        }
    }

    pub fn clear(&mut self) {
        self.restart(0);
        self.restart(1);
        self.hiss_gate = HissGate::new(self.sample_rate_hz);
    }

    /// Starts the clocks of the ensemble in `slot` anew.
    pub fn restart(&mut self, slot: usize) {
        let bank = &mut self.banks[slot];
        if bank.now == 0 {
            return;
        }
        for clock in &mut bank.clocks {
            clock.progress = 0.0;
            clock.ticks = 0;
            clock.held = 0.0;
        }
        bank.noise.restart();
        bank.now = 0;
        bank.held = 0.0;
        bank.shortfalls.fill(0.0);
    }

    /// The shortest delay of a voice of so many `stages`.
    #[inline(always)]
    pub fn min_delay_frames(&self, stages: usize) -> f64 {
        min_delay_s(stages, self.sample_rate_hz) * self.sample_rate_hz
    }

    /// Begins a chunk, with the channel's `input` and the setting `hiss`, if that is not at 0.
    #[inline(always)]
    pub fn begin_chunk(&mut self, input: &[f32], hiss: Option<&[f32; CHUNK_FRAMES]>) {
        self.hiss_gate.advance(input, hiss);
    }

    /// Adds to `sum` the voices of `slot` over `span`, which ends at the newest sample of `line`.
    /// Each voice has the clock that would give it its `delays_frames`.
    #[inline(always)]
    pub fn add(
        &mut self,
        slot: usize,
        stages: usize,
        line: &DelayLine,
        delays_frames: &[[f64; CHUNK_FRAMES]],
        span: Range<usize>,
        sum: &mut [f32; CHUNK_FRAMES],
    ) {
        let min_delay_frames = self.min_delay_frames(stages);
        let buckets = buckets(stages);
        let bank = &mut self.banks[slot];
        for (offset, frame) in span.clone().enumerate() {
            let age_frames = (span.end - 1 - frame) as f64;
            for (clock, delays) in bank.clocks.iter_mut().zip(delays_frames) {
                let delay_frames = delays[frame].max(min_delay_frames);
                let ticks_per_frame = buckets as f64 / delay_frames;
                clock.progress += ticks_per_frame;
                while clock.progress >= 1.0 {
                    clock.progress -= 1.0;
                    let since_tick = clock.progress / ticks_per_frame;
                    let transit_frames =
                        clock.tick(bank.now as f64 - since_tick, buckets, delay_frames);
                    let back_frames =
                        age_frames + since_tick + transit_frames - LOOKAHEAD_FRAMES as f64;
                    let mut sample = saturate(sample_at(line, back_frames, &self.input_kernel));
                    sample += bank.noise.scaled(self.hiss_gate.levels[frame]);

                    let step = sample - clock.held;
                    bank.held += f64::from(sample) - f64::from(clock.held);
                    clock.held = sample;
                    add_step(&mut bank.shortfalls[offset..], step, since_tick, &self.output_kernel);
                }
            }
            sum[frame] += bank.held as f32 + bank.shortfalls[offset];
            bank.now += 1;
        }
        let taps = self.output_kernel.taps();
        bank.shortfalls.copy_within(span.len()..span.len() + taps, 0);
        bank.shortfalls[taps..taps + span.len()].fill(0.0);
    }
}

impl Clock {
    /// Takes a sample at `time`, and returns how long the one that leaves has been on its way.
    #[inline(always)]
    fn tick(&mut self, time: f64, buckets: usize, delay_frames: f64) -> f64 {
        if self.ticks == 0 {
            self.first_delay_frames = delay_frames;
        }
        let taken = match self.ticks.checked_sub(buckets) {
            Some(tick) => self.tick_times[tick % MAX_BUCKETS],
            None => {
                let first_time = if self.ticks == 0 { time } else { self.tick_times[0] };
                first_time - self.first_delay_frames * (1.0 - self.ticks as f64 / buckets as f64)
            }
        };
        self.tick_times[self.ticks % MAX_BUCKETS] = time;
        self.ticks += 1;
        time - taken
    }
}

/// Σ v[n]·h(t − n): the input filter's output at `back_frames` before the newest sample of `line`.
#[inline(always)]
fn sample_at(line: &DelayLine, back_frames: f64, kernel: &Kernel) -> f32 {
    let newest_tap_back = back_frames as usize + 1;
    let oldest_tap_back = newest_tap_back + kernel.taps() - 1;
    let mut sums = [0.0; GROUP_TAPS];
    for (group, taps) in kernel.groups(newest_tap_back as f64 - back_frames).enumerate() {
        let samples = line.window(oldest_tap_back - group * GROUP_TAPS, GROUP_TAPS);
        sums = std::array::from_fn(|tap| sums[tap] + taps[tap] * samples[tap]);
    }
    sums.iter().sum()
}

#[inline(always)]
fn saturate(x: f32) -> f32 {
    x / (1.0 + (x / SATURATION_CEILING).powi(2)).sqrt()
}

/// Adds the output filter's shortfall for a `step` that came `since_tick` before the first frame.
#[inline(always)]
fn add_step(shortfalls: &mut [f32], step: f32, since_tick: f64, kernel: &Kernel) {
    let (groups, _) = shortfalls.as_chunks_mut::<GROUP_TAPS>();
    for (shortfalls, taps) in groups.iter_mut().zip(kernel.groups(since_tick)) {
        *shortfalls = std::array::from_fn(|tap| shortfalls[tap] + step * taps[tap]);
    }
}
