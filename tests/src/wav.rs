//! 32-bit float WAV files, read and written by `hound` and so independently of Tierce's own code.

use std::path::Path;

/// A file's channels.
pub fn read_wav(path: &Path) -> Vec<Vec<f32>> {
    let wav = hound::WavReader::open(path).unwrap();
    let width = usize::from(wav.spec().channels);
    let samples: Vec<f32> = wav.into_samples().map(Result::unwrap).collect();
    let channel = |index| samples.iter().skip(index).step_by(width).copied().collect();
    (0..width).map(channel).collect()
}

/// Writes `channels`, which are of one length.
pub fn write_wav(path: &Path, sample_rate_hz: u32, channels: &[Vec<f32>]) {
    let format = hound::WavSpec {
        channels: channels.len() as u16,
        sample_rate: sample_rate_hz,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut wav = hound::WavWriter::create(path, format).unwrap();
    for frame in 0..channels[0].len() {
        for channel in channels {
            wav.write_sample(channel[frame]).unwrap();
        }
    }
    wav.finalize().unwrap();
}
