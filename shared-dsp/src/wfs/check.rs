//! The speaker test.

use crate::control::{CHUNK, Smoother};
use crate::delay::Phase;
use crate::math::smooth_step;
use crate::{Block, slope};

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
    step_frames: usize,
    frame: usize,
    signal: TestSignal,
    share: Smoother,
    noise: slope::Slope,
    tone_step: Phase,
}

impl SpeakerTest {
    /// A test that is off.
    pub fn new(sample_rate_hz: f64) -> Self {
        let pink = slope::Settings {
            source: slope::Source::Noise,
            cutoff_hz: 1.0,
            noise_level_db: -30.0,
            ..Default::default()
        };
        Self {
            step_frames: sample_rate_hz as usize,
            frame: 0,
            signal: TestSignal::Noise,
            share: Smoother::for_gain(sample_rate_hz),
            noise: slope::Slope::new(sample_rate_hz, 1, &pink),
            tone_step: Phase::from_cycles(440.0 / sample_rate_hz),
        }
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
        self.share.set(signal.is_some().into());
        if self.share.is_settled_at(0.0) {
            self.frame = 0;
            return None;
        }
        while block.frames() > 0 {
            let (output, into_step) =
                (self.frame / self.step_frames % outputs.max(1), self.frame % self.step_frames);
            let mut piece = block.take(CHUNK.min(self.step_frames - into_step));
            let (frames, mut burst, mut shares) = (piece.frames(), [0.0; CHUNK], [0.0; CHUNK]);
            match self.signal {
                TestSignal::Noise => self.noise.process(Block::new(&mut [&mut burst[..frames]])),
                TestSignal::Tone => {
                    burst = std::array::from_fn(|n| {
                        0.0447 * self.tone_step.times(self.frame + n).sine() as f32
                    })
                }
            }
            self.share.fill(&mut shares[..frames]);
            for (channel, samples) in piece.iter_mut().enumerate() {
                for (n, sample) in samples.iter_mut().enumerate() {
                    let part = (into_step + n) as f64 / self.step_frames as f64;
                    let envelope = if channel == output {
                        smooth_step(50.0 * part.min(0.75 - part)) as f32
                    } else {
                        0.0
                    };
                    *sample += shares[n] * (envelope * burst[n] - *sample);
                }
            }
            self.frame += frames;
        }
        Some(self.frame / self.step_frames % outputs.max(1))
    }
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
