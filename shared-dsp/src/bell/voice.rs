//! One ringing bell.
//!
//! A voice is in one of three states. In contact, it runs as a wave port. While a setting glides,
//! it steps its phasors sample by sample and their poles chirp. At rest, it computes 64 frames at
//! once from a table of its poles' powers, and turns its phasors back if an event cuts those short.

use std::f64::consts::{PI, TAU};

use fearless_simd::{f32x8, prelude::*};

use super::hammer::{Hammer, StrikeSettings};
use super::modes::{Modes, Shape, audibility, exp};
use super::{ModeState, ModeTable, Model};
use crate::Complex;
use crate::control::{CHUNK, Clock, Smoother};
use crate::simd::load;
use crate::wdf::{MAX_MODES, ModalPort, PerMode, Phasors};

/// The amplitude at which a mode is retired: −140 dBFS.
pub const FLOOR: f64 = 1e-7;

/// The frames that the table of powers spans.
const SPAN: usize = 16;

/// A mode's gain times its pole to the powers 1 to [`SPAN`]: real parts, then negated imaginary ones.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Powers([[f32; SPAN]; 2]);

const SEEDS: usize = CHUNK / SPAN;

/// Room for the phasors of one voice at the start of each span of a chunk, four modes to a row.
#[derive(Default)]
#[repr(align(64))]
pub struct Seeds([[[f32; 4]; 2 * SEEDS]; MAX_MODES / 4]);

#[derive(Clone)]
pub struct Voice {
    sample_rate_hz: f64,
    casting: ModeTable,
    key_hz: f64,
    leveller: f64,
    glides: [Smoother; 7],
    clock: Clock,
    port: ModalPort,
    /// The hammer, and its steps in each frame.
    contact: Option<(Hammer, usize)>,
    /// The logarithms of the poles.
    exponents: Phasors,
    gains: PerMode,
    /// While gliding, what each frame adds to the exponents and gains, and does to the poles.
    exponent_steps: Phasors,
    gain_steps: PerMode,
    /// While gliding, each frame's factor on the poles. At rest, the poles to the power [`SPAN`].
    turns: Phasors,
    powers: [Powers; MAX_MODES],
    /// The sound of the even and of the odd modes, of which the last `ahead_frames` are unplayed.
    rendered: [[f32; CHUNK]; 2],
    ahead_frames: usize,
    remaining_frames: usize,
}

impl Voice {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            casting: ModeTable::from_measured(&Model {
                name: String::new(),
                prime_hz: 1.0,
                modes: Vec::new(),
            }),
            key_hz: 0.0,
            leveller: 0.0,
            glides: Shape::TOLERANCES
                .map(|tolerance| Smoother::new(sample_rate_hz, 0.003, tolerance)),
            clock: Clock::new(sample_rate_hz, 1.0 / 1500.0),
            port: ModalPort::default(),
            contact: None,
            exponents: Phasors::ZERO,
            gains: [0.0; MAX_MODES],
            exponent_steps: Phasors::ZERO,
            gain_steps: [0.0; MAX_MODES],
            turns: Phasors::ZERO,
            powers: [Powers([[0.0; SPAN]; 2]); MAX_MODES],
            rendered: [[0.0; CHUNK]; 2],
            ahead_frames: 0,
            remaining_frames: 0,
        }
    }

    /// Whether it still rings as that bell.
    pub fn is(&self, casting: &ModeTable, key_hz: f64) -> bool {
        (self.casting.id, self.key_hz) == (casting.id, key_hz) && self.remaining_frames > 0
    }

    pub fn remaining_frames(&self) -> usize {
        self.remaining_frames
    }

    /// Its power; a bell that is being struck counts as the loudest.
    pub fn loudness(&self) -> f64 {
        if self.contact.is_some() {
            f64::MAX
        } else {
            self.ringing().map(|mode| mode.phasor.norm_sqr()).sum()
        }
    }

    pub fn ringing(&self) -> impl Iterator<Item = ModeState> {
        (0..self.casting.count).map(|n| ModeState {
            ratio: self.casting.partials[n],
            phasor: self.port.phasors.get(n) * self.gains[n],
        })
    }

    /// Becomes a new bell at rest.
    #[inline(always)]
    pub fn cast(&mut self, casting: &ModeTable, key_hz: f64, shape: &Shape) {
        self.casting.copy_from(casting);
        self.port.clear();
        (self.key_hz, self.ahead_frames) = (key_hz, 0);
        // A shorter decay should sound shorter, not louder.
        let plain = Shape { decay: shape.decay.max(1.0), treble_damping: 0.0, ..*shape };
        self.leveller = Modes::new(casting, key_hz, plain).leveller(self.sample_rate_hz);
    }

    /// Launches the hammer. The blow hides the jump of any glide to its target.
    #[inline(always)]
    pub fn strike(&mut self, shape: &Shape, blow: StrikeSettings, velocity: f64) {
        self.rewind();
        self.clock.stop();
        self.glides.iter_mut().zip(shape.to_array()).for_each(|(glide, value)| glide.snap(value));
        let (casting, modes) = (&self.casting, Modes::new(&self.casting, self.key_hz, *shape));
        let (top_hz, highest_hz) =
            (casting.top * modes.prime_hz, modes.pole(casting.highest).im / TAU);
        let steps = (blow.step_rate_hz(velocity, top_hz, highest_hz) / self.sample_rate_hz)
            .ceil()
            .clamp(1.0, 256.0);
        let step_rate_hz = steps * self.sample_rate_hz;
        self.turns.fill(casting.count, |n, _| exp(bounded(modes.pole(n) / step_rate_hz)));
        let port_mode = |n| {
            (
                self.turns.get(n),
                casting.mobilities[n] / step_rate_hz,
                casting.phases.get(n) * blow.shape(casting.partials[n]),
            )
        };
        self.port.set_modes((0..casting.count).map(port_mode));
        self.contact = (casting.count > 0)
            .then(|| (Hammer::new(blow, velocity, top_hz, step_rate_hz), steps as usize));
        self.exponents.fill(casting.count, |n, _| bounded(modes.pole(n) / self.sample_rate_hz));
        for n in 0..casting.count.next_multiple_of(4) {
            self.gains[n] = self.gain(n, self.exponents.im[n]);
        }
        self.estimate_life(1.0);
    }

    /// Glides to `shape`.
    #[inline]
    pub fn set(&mut self, shape: &Shape) {
        let elapsed = self.clock.take_elapsed();
        for (glide, target) in self.glides.iter_mut().zip(shape.to_array()) {
            glide.advance(elapsed);
            if target != glide.target() {
                glide.set(target);
                self.clock.interrupt();
            }
        }
    }

    #[inline(always)]
    fn gain(&self, mode: usize, radians_per_sample: f64) -> f64 {
        self.leveller * self.casting.radiation[mode] * audibility(radians_per_sample)
    }

    /// Adds the next `frames` of the even and odd modes to `sides`.
    #[inline(always)]
    pub fn add_to<S: Simd>(
        &mut self,
        simd: S,
        sides: &mut [[f32; CHUNK]; 2],
        frames: usize,
        seeds: &mut Seeds,
    ) {
        let mut done = 0;
        while done < frames && self.remaining_frames > 0 {
            if self.contact.is_some() {
                self.step_contact();
                self.emit(sides, done);
                done += 1;
                continue;
            }
            if self.clock.event_waits() && !self.clock.is_running() {
                self.rewind();
                self.plan_tick();
            }
            if self.clock.is_running() {
                let count = self.clock.limit(frames - done);
                self.glide(sides, done..done + count);
                done += count;
                continue;
            }
            if self.ahead_frames == 0 {
                self.ring(simd, seeds);
            }
            let count = self.ahead_frames.min(frames - done).min(self.remaining_frames);
            for (side, rendered) in sides.iter_mut().zip(&self.rendered) {
                if count == CHUNK {
                    *side = std::array::from_fn(|n| side[n] + rendered[n]);
                    continue;
                }
                side[done..done + count]
                    .iter_mut()
                    .zip(&rendered[CHUNK - self.ahead_frames..])
                    .for_each(|(sum, sample)| *sum += sample);
            }
            self.ahead_frames -= count;
            self.remaining_frames -= count;
            done += count;
        }
    }

    #[inline(always)]
    fn emit(&self, sides: &mut [[f32; CHUNK]; 2], frame: usize) {
        let sums = Phasors::weigh(&self.port.phasors.re, &self.gains, self.casting.count);
        sides.iter_mut().zip(sums).for_each(|(side, sum)| side[frame] += sum as f32);
    }

    #[inline(always)]
    fn step_contact(&mut self) {
        let Some((hammer, steps)) = &mut self.contact else { return };
        for _ in 0..*steps {
            hammer.step(&mut self.port);
        }
        if hammer.has_left() {
            self.contact = None;
            self.come_to_rest();
        }
    }

    #[inline(always)]
    fn plan_tick(&mut self) {
        let (elapsed, frames) = (self.clock.take_elapsed(), self.clock.period_frames());
        self.glides.iter_mut().for_each(|glide| glide.advance(elapsed));
        let moving = self.glides.iter().any(Smoother::is_smoothing);
        let modes = Modes::new(
            &self.casting,
            self.key_hz,
            Shape::from_array(self.glides.map(|glide| glide.peek(frames))),
        );
        let (count, period_s, per_frame) =
            (self.casting.count, 1.0 / self.sample_rate_hz, 1.0 / frames as f64);
        if !moving {
            self.exponents.fill(count, |n, _| bounded(modes.pole(n) * period_s));
            self.clock.stop();
            return self.come_to_rest();
        }
        self.exponent_steps.fill(count, |n, _| {
            (bounded(modes.pole(n) * period_s) - self.exponents.get(n)) * per_frame
        });
        self.turns.fill(count, |n, _| exp(self.exponent_steps.get(n)));
        for n in 0..count.next_multiple_of(4) {
            let end = self.exponents.im[n] + self.exponent_steps.im[n] * frames as f64;
            self.gain_steps[n] = (self.gain(n, end) - self.gains[n]) * per_frame;
        }
        if self.loudness() < FLOOR * FLOOR {
            self.remaining_frames = 0;
        }
        self.clock.start();
    }

    #[inline(always)]
    fn glide(&mut self, sides: &mut [[f32; CHUNK]; 2], frames: std::ops::Range<usize>) {
        let count = self.casting.count;
        for frame in frames.clone() {
            self.port.poles.fill(count, |n, pole| pole * self.turns.get(n));
            self.port.phasors.fill(count, |n, phasor| phasor * self.port.poles.get(n));
            self.gains[..count.next_multiple_of(4)]
                .iter_mut()
                .zip(&self.gain_steps)
                .for_each(|(gain, step)| *gain += step);
            self.emit(sides, frame);
        }
        self.exponents
            .fill(count, |n, exponent| exponent + self.exponent_steps.get(n) * frames.len() as f64);
        self.clock.advance(frames.len());
        if !self.clock.is_running() && !self.clock.event_waits() {
            self.plan_tick();
        }
    }

    #[inline(always)]
    fn come_to_rest(&mut self) {
        let count = self.casting.count;
        self.port.poles.fill(count, |n, _| exp(self.exponents.get(n)));
        self.turns.fill(count, |_, _| 1.0.into());
        for frame in 0..SPAN {
            self.turns.fill(count, |n, power| power * self.port.poles.get(n));
            for (n, Powers([re, im])) in self.powers[..count].iter_mut().enumerate() {
                (re[frame], im[frame]) = (
                    (self.gains[n] * self.turns.re[n]) as f32,
                    (-self.gains[n] * self.turns.im[n]) as f32,
                );
            }
        }
        self.estimate_life(0.0);
    }

    /// Finds when the last mode will reach the floor, if each has at least `least_power` now.
    #[inline(always)]
    fn estimate_life(&mut self, least_power: f64) {
        let life = |(n, mode): (usize, ModeState)| {
            (mode.phasor.norm_sqr().max(least_power) / (FLOOR * FLOOR)).ln()
                / (-2.0 * self.exponents.re[n])
        };
        let frames = self.ringing().enumerate().map(life).fold(0.0, f64::max);
        self.remaining_frames = frames.min(1e12).ceil() as usize;
    }

    /// Renders the next chunk: y[16j + i] = Σ Re(s·p^(16j) · gain·p^(i + 1)).
    #[inline(always)]
    fn ring<S: Simd>(&mut self, simd: S, Seeds(seeds): &mut Seeds) {
        let mut sums = [[f32x8::splat(simd, 0.0); 2 * SEEDS]; 2];
        let groups = self.casting.count.div_ceil(4);
        for (group, seeds) in seeds[..groups].iter_mut().enumerate() {
            let lanes = 4 * group..4 * group + 4;
            let vector =
                |parts: &PerMode| fearless_simd::f64x4::from_slice(simd, &parts[lanes.clone()]);
            let (mut re, mut im) = (vector(&self.port.phasors.re), vector(&self.port.phasors.im));
            let (turn_re, turn_im, gain) =
                (vector(&self.turns.re), vector(&self.turns.im), vector(&self.gains));
            // Modes above Nyquist are silent, but still have their say if the hammer comes back.
            let alive = ((re * re + im * im) * gain.mul_add(gain, 1e-4)).simd_gt(FLOOR * FLOOR);
            let zero = fearless_simd::f64x4::splat(simd, 0.0);
            (re, im) = (alive.select(re, zero), alive.select(im, zero));
            for pair in seeds.as_chunks_mut::<2>().0 {
                simd.narrow_f64x4(re, im).store_slice(pair.as_flattened_mut());
                (re, im) = (re.mul_sub(turn_re, im * turn_im), re.mul_add(turn_im, im * turn_re));
            }
            re.store_slice(&mut self.port.phasors.re[lanes.clone()]);
            im.store_slice(&mut self.port.phasors.im[lanes]);
        }
        for (side, sums) in sums.iter_mut().enumerate() {
            let mut local = *sums;
            for mode in (side..self.casting.count.min(MAX_MODES)).step_by(2) {
                let (seeds, lane, Powers([re, im])) =
                    (&seeds[mode / 4], mode % 4, &self.powers[mode]);
                if seeds[0][lane].to_bits() | seeds[1][lane].to_bits() == 0 {
                    continue;
                }
                let table =
                    [load(simd, re, 0), load(simd, re, 8), load(simd, im, 0), load(simd, im, 8)];
                for n in 0..2 * SEEDS {
                    let (seed_re, seed_im) = (seeds[n & !1][lane], seeds[n | 1][lane]);
                    local[n] =
                        table[n % 2].mul_add(seed_re, table[2 + n % 2].mul_add(seed_im, local[n]));
                }
            }
            for (n, sum) in local.iter().enumerate() {
                sum.store_slice(&mut self.rendered[side][8 * n..8 * n + 8]);
            }
        }
        self.ahead_frames = CHUNK;
    }

    /// Turns the phasors back over the frames that were rendered and will not be played.
    #[inline(always)]
    fn rewind(&mut self) {
        let (count, mut frames) = (self.casting.count, std::mem::take(&mut self.ahead_frames));
        if frames > 0 {
            self.turns.fill(count, |n, _| exp(-self.exponents.get(n)));
        }
        while frames > 0 {
            if frames % 2 == 1 {
                self.port.phasors.fill(count, |n, phasor| phasor * self.turns.get(n));
            }
            self.turns.fill(count, |_, turn| turn * turn);
            frames /= 2;
        }
    }
}

/// The logarithm of a pole, kept below Nyquist and within the reach of [`exp`].
#[inline(always)]
fn bounded(exponent: Complex) -> Complex {
    Complex::new(exponent.re.clamp(-0.5, -1e-12), exponent.im.clamp(1e-9, 0.995 * PI))
}
