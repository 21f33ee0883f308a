//! The speaker test, with which a user checks the wiring.

use crate::control::{CHUNK_FRAMES, Smoother};
use crate::delay::Phase;
use crate::math::smooth_step;
use crate::{Block, slope};

/// The RMS level of both signals: low, because the amplifiers' gain is not yet known.
const LEVEL_DB: f64 = -30.0;

/// The amplitude of a sine at that level: √2·10^(−30/20).
const TONE_AMPLITUDE: f32 = 0.0447;
const TONE_HZ: f64 = 440.0;

/// Slope's default order of ½ makes noise pink above this, and so over all of the audio band.
const PINK_CUTOFF_HZ: f64 = 1.0;

/// A burst lasts this long, and the pause in the rest of its second sets it off from the next.
const BURST_S: f64 = 0.75;

/// It fades in and out in 20 ms, as the engines' crossfades do, so that it does not click.
const FADE_RATE_PER_S: f64 = 50.0;

/// What the speaker test plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TestSignal {
    /// Pink noise at −30 dBFS.
    Noise,
    /// A 440 Hz tone at −30 dBFS.
    Tone,
}

/// Plays a burst on each output in turn, one a second, in place of whatever else plays.
pub struct SpeakerTest {
    frames_per_second: usize,
    elapsed_frames: usize,
    /// The output on which it is to stay, and that which it stays on in the present second.
    wanted_output: Option<usize>,
    held_output: Option<usize>,
    /// The last one asked for, which goes on while the test fades out.
    signal: TestSignal,
    /// From 0, what the block holds, to 1, the test.
    mix: Smoother,
    noise: slope::Slope,
    tone_phase_per_frame: Phase,
}

impl SpeakerTest {
    /// A test that is off.
    pub fn new(sample_rate_hz: f64) -> Self {
        let pink = slope::Settings {
            source: slope::Source::Noise,
            cutoff_hz: PINK_CUTOFF_HZ,
            noise_level_db: LEVEL_DB,
            ..Default::default()
        };
        Self {
            frames_per_second: sample_rate_hz as usize,
            elapsed_frames: 0,
            wanted_output: None,
            held_output: None,
            signal: TestSignal::Noise,
            mix: Smoother::for_gain(sample_rate_hz),
            noise: slope::Slope::new(sample_rate_hz, 1, &pink),
            tone_phase_per_frame: Phase::from_cycles(TONE_HZ / sample_rate_hz),
        }
    }

    /// Has the bursts stay on one `output`, from the next one on. With none they go round.
    pub fn hold(&mut self, output: Option<usize>) {
        self.wanted_output = output;
    }

    /// Plays `signal` through the first `outputs` channels of `block`, and returns the one that is
    /// sounding. With no signal it fades back to what `block` holds.
    pub fn process(
        &mut self,
        mut block: Block,
        signal: Option<TestSignal>,
        outputs: usize,
    ) -> Option<usize> {
        self.signal = signal.unwrap_or(self.signal);
        self.mix.set(signal.is_some().into());
        if self.mix.is_settled_at(0.0) {
            self.elapsed_frames = 0;
            return None;
        }
        while block.frames() > 0 {
            if self.frames_into_second() == 0 {
                self.held_output = self.wanted_output;
            }
            let frames_to_next_second = self.frames_per_second - self.frames_into_second();
            let chunk = block.take(CHUNK_FRAMES.min(frames_to_next_second));
            self.process_chunk(chunk, self.sounding_output(outputs));
        }
        Some(self.sounding_output(outputs))
    }

    fn frames_into_second(&self) -> usize {
        self.elapsed_frames % self.frames_per_second
    }

    fn sounding_output(&self, outputs: usize) -> usize {
        let elapsed_seconds = self.elapsed_frames / self.frames_per_second;
        self.held_output.unwrap_or(elapsed_seconds % outputs.max(1))
    }

    /// Crossfades `sounding_output` to the burst, and the other channels to silence.
    fn process_chunk(&mut self, mut chunk: Block, sounding_output: usize) {
        let frames = chunk.frames();
        let signal = self.generate(frames);
        let first_frame = self.frames_into_second();
        let mut mix = [0.0; CHUNK_FRAMES];
        self.mix.fill(&mut mix[..frames]);
        for (output, samples) in chunk.iter_mut().enumerate() {
            for (n, sample) in samples.iter_mut().enumerate() {
                let time_s = (first_frame + n) as f64 / self.frames_per_second as f64;
                let envelope = if output == sounding_output { burst_envelope(time_s) } else { 0.0 };
                *sample += mix[n] * (envelope * signal[n] - *sample);
            }
        }
        self.elapsed_frames += frames;
    }

    fn generate(&mut self, frames: usize) -> [f32; CHUNK_FRAMES] {
        match self.signal {
            TestSignal::Noise => {
                let mut noise = [0.0; CHUNK_FRAMES];
                self.noise.process(Block::new(&mut [&mut noise[..frames]]));
                noise
            }
            TestSignal::Tone => std::array::from_fn(|n| {
                let phase = self.tone_phase_per_frame.times(self.elapsed_frames + n);
                TONE_AMPLITUDE * phase.sine() as f32
            }),
        }
    }
}

fn burst_envelope(time_s: f64) -> f32 {
    let inside_by_s = time_s.min(BURST_S - time_s);
    smooth_step(FADE_RATE_PER_S * inside_by_s) as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gain_to_db;
    use crate::testing::{peak, rms, with_block};

    #[test]
    fn each_output_sounds_alone_in_its_own_second() {
        for signal in [TestSignal::Noise, TestSignal::Tone] {
            let mut channels = vec![vec![0.5; 4 * 48_000]; 4];
            with_block(&mut channels, |block| {
                assert_eq!(SpeakerTest::new(48_000.0).process(block, Some(signal), 3), Some(1))
            });
            for (second, sounding) in [0, 1, 2, 0].into_iter().enumerate() {
                let middles: Vec<&[f32]> = channels
                    .iter()
                    .map(|channel| &channel[48_000 * second..][6000..34_000])
                    .collect();
                assert!((gain_to_db(rms(middles[sounding])) + 30.0).abs() < 1.0);
                assert_eq!(middles.iter().filter(|middle| peak(middle) > 0.0).count(), 1);
            }
        }
    }
}
