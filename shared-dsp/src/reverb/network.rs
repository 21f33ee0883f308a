//! A feedback delay network (Special Filters, section 5.2.3).
//!
//! With u the low-passed and diffused input, H the orthonormal Hadamard matrix, and sᵢ what is
//! written to line i:
//!
//! ```text
//! rows[n] = H · (shelfᵢ(sᵢ[n − lengthᵢ]))ᵢ
//! sᵢ[n]   = rows[n][(5i + 3) mod 16] + entry gainᵢ · u[n − entry delayᵢ]
//! ```
//!
//! The first eight rows are the outputs, and are uncorrelated.

use super::design::{
    Design, FdnSettings, LINES, MAX_RELATIVE_ENTRY_DELAY, MAX_SIZE_M, OUTPUTS, RELATIVE_LENGTHS,
};
use super::diffuser::Diffuser;
use crate::control::{CHUNK_FRAMES, Crossfader};
use crate::delay::DelayLine;
use crate::geometry::SPEED_OF_SOUND;
use crate::math::is_silent;

/// The tail ends 120 dB down, after so many decay times.
const AUDIBLE_DECAYS: f64 = 2.0;

/// 1/√[`LINES`], which makes Hadamard's matrix orthonormal.
const HADAMARD_SCALE: f32 = 0.25;

/// A chunk for each line.
type Rows = [[f32; CHUNK_FRAMES]; LINES];

/// The two designs that sound, and in each frame how far the crossfade between them is.
#[derive(Clone, Copy)]
struct Blend<'a> {
    old: &'a Design,
    new: &'a Design,
    fade: &'a [f32; CHUNK_FRAMES],
}

pub struct Network {
    sample_rate_hz: f64,
    crossfade: Crossfader<FdnSettings>,
    /// One for each slot of the crossfade.
    designs: [Design; 2],
    state: State,
    /// How many decay times ago the input stopped.
    silent_decays: f64,
}

impl Network {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            crossfade: Crossfader::new(sample_rate_hz, FdnSettings::default()),
            designs: [Design::default(); 2],
            state: State::new(MAX_SIZE_M / SPEED_OF_SOUND * sample_rate_hz),
            silent_decays: AUDIBLE_DECAYS,
        }
    }

    pub fn reset(&mut self, settings: FdnSettings) {
        self.crossfade.snap(settings);
        self.designs = [Design::new(self.sample_rate_hz, settings); 2];
        self.state.clear();
        self.silent_decays = AUDIBLE_DECAYS;
    }

    /// Crossfades to `settings`, because lines whose lengths moved would bend the tail's pitch.
    pub fn set(&mut self, settings: FdnSettings) {
        self.crossfade.request(settings);
    }

    pub fn has_tail(&self) -> bool {
        self.silent_decays < AUDIBLE_DECAYS
    }

    pub fn is_changing(&self) -> bool {
        self.crossfade.is_fading() || self.crossfade.is_pending()
    }

    pub fn tail_frames(&self) -> usize {
        (AUDIBLE_DECAYS * self.designs[self.crossfade.slot()].decay_frames) as usize
    }

    #[inline(always)]
    pub fn process(&mut self, input: &[f32], outputs: &mut [[f32; CHUNK_FRAMES]]) {
        let mut start = 0;
        // Each pass ends with the input or with a crossfade, after which the next may be due.
        while start < input.len() {
            if let Some(settings) = self.crossfade.start_due() {
                self.designs[self.crossfade.slot()] = Design::new(self.sample_rate_hz, settings);
            }
            let frames = self.crossfade.limit(input.len() - start);
            let input = &input[start..start + frames];
            let new = &self.designs[self.crossfade.slot()];
            let mut old = new;
            let mut fade = [1.0; CHUNK_FRAMES];
            if self.crossfade.is_fading() {
                old = &self.designs[1 - self.crossfade.slot()];
                self.crossfade.fill(&mut fade[..frames]);
            }
            if !is_silent(input) {
                self.silent_decays = 0.0;
            }
            if self.has_tail() {
                self.silent_decays += frames as f64 / new.decay_frames;
                let rows = self.state.process(input, Blend { old, new, fade: &fade });
                for (output, row) in outputs.iter_mut().zip(&rows[..OUTPUTS]) {
                    output[start..start + frames].copy_from_slice(&row[..frames]);
                }
            }
            start += frames;
        }
    }
}

/// The sound that is in the network.
struct State {
    input_low_pass: f32,
    diffuser: Diffuser,
    /// The past of the diffuser's output.
    entry_line: DelayLine,
    lines: [DelayLine; LINES],
    shelf_low_passes: [f32; LINES],
}

impl State {
    fn new(max_size_frames: f64) -> Self {
        let line = |relative_length: f64| {
            DelayLine::new((relative_length * max_size_frames) as usize + CHUNK_FRAMES)
        };
        Self {
            input_low_pass: 0.0,
            diffuser: Diffuser::new(max_size_frames),
            entry_line: line(MAX_RELATIVE_ENTRY_DELAY),
            lines: RELATIVE_LENGTHS.map(line),
            shelf_low_passes: [0.0; LINES],
        }
    }

    fn clear(&mut self) {
        self.input_low_pass = 0.0;
        self.diffuser.clear();
        self.entry_line.clear();
        for line in &mut self.lines {
            line.clear();
        }
        self.shelf_low_passes = [0.0; LINES];
    }

    /// Runs the network on up to a chunk of `input`, and returns the rows of the matrix.
    #[inline(always)]
    fn process(&mut self, input: &[f32], blend: Blend) -> Rows {
        let Blend { old, new, fade } = blend;
        let mut rows = [[0.0; CHUNK_FRAMES]; LINES];
        self.read_lines(blend, &mut rows);
        for (n, (&sample, &fade)) in input.iter().zip(fade).enumerate() {
            self.diffuse_input(sample, old, new, fade);
            let mut frame: [f32; LINES] = std::array::from_fn(|line| rows[line][n]);
            self.apply_shelves(&mut frame, old, new, fade);
            for (row, sample) in rows.iter_mut().zip(frame) {
                row[n] = sample;
            }
        }
        hadamard_transform(&mut rows);
        self.write_lines(blend, &rows, input.len());
        rows
    }

    #[inline(always)]
    fn read_lines(&self, Blend { old, new, fade }: Blend, rows: &mut Rows) {
        for (index, (row, line)) in rows.iter_mut().zip(&self.lines).enumerate() {
            let from = line.window(old.line_frames[index] - 1, CHUNK_FRAMES);
            let to = line.window(new.line_frames[index] - 1, CHUNK_FRAMES);
            *row = std::array::from_fn(|n| lerp(from[n], to[n], fade[n]));
        }
    }

    /// Low-passes and diffuses one input sample, and appends it to the entry line.
    #[inline(always)]
    fn diffuse_input(&mut self, sample: f32, old: &Design, new: &Design, fade: f32) {
        let pole = lerp(old.input_pole, new.input_pole, fade);
        self.input_low_pass = lerp(sample, self.input_low_pass, pole);
        let diffused =
            self.diffuser.process(self.input_low_pass, &old.diffuser, &new.diffuser, fade);
        self.entry_line.push(diffused);
    }

    /// Applies each line's loss to one frame, and the matrix's scale along with it.
    #[inline(always)]
    fn apply_shelves(&mut self, frame: &mut [f32; LINES], old: &Design, new: &Design, fade: f32) {
        let old = &old.shelves;
        let new = &new.shelves;
        for (line, (sample, state)) in frame.iter_mut().zip(&mut self.shelf_low_passes).enumerate()
        {
            let treble_gain = lerp(old.treble_gain[line], new.treble_gain[line], fade);
            let bass_boost = lerp(old.bass_boost[line], new.bass_boost[line], fade);
            let low_pass_gain = lerp(old.low_pass_gain[line], new.low_pass_gain[line], fade);
            let step = low_pass_gain * (*sample - *state);
            let low_passed = *state + step;
            *state += 2.0 * step;
            *sample = HADAMARD_SCALE * (treble_gain * *sample + bass_boost * low_passed);
        }
    }

    /// Appends to each line `frames` of a row of the matrix, plus its entry of the diffused input.
    #[inline(always)]
    fn write_lines(&mut self, Blend { old, new, fade }: Blend, rows: &Rows, frames: usize) {
        for (index, line) in self.lines.iter_mut().enumerate() {
            let old = old.entries[index];
            let new = new.entries[index];
            let from = self.entry_line.window(old.delay_frames + frames - 1, CHUNK_FRAMES);
            let to = self.entry_line.window(new.delay_frames + frames - 1, CHUNK_FRAMES);
            let feedback = &rows[feedback_row(index)];
            let sum: [f32; CHUNK_FRAMES] = std::array::from_fn(|n| {
                feedback[n] + lerp(old.gain * from[n], new.gain * to[n], fade[n])
            });
            line.write(&sum[..frames]);
        }
    }
}

/// The row that returns to a line. This permutation gives no line its own row, so they mix sooner.
#[inline(always)]
fn feedback_row(line: usize) -> usize {
    (5 * line + 3) % LINES
}

/// Multiplies each frame by Hadamard's matrix of ±1, in four passes of butterflies.
#[inline(always)]
fn hadamard_transform(rows: &mut Rows) {
    for span in [1, 2, 4, 8] {
        for group in rows.chunks_mut(2 * span) {
            let (firsts, seconds) = group.split_at_mut(span);
            for (a, b) in firsts.as_flattened_mut().iter_mut().zip(seconds.as_flattened_mut()) {
                let sum = *a + *b;
                let difference = *a - *b;
                *a = sum;
                *b = difference;
            }
        }
    }
}

#[inline(always)]
fn lerp(from: f32, to: f32, fraction: f32) -> f32 {
    from + fraction * (to - from)
}
