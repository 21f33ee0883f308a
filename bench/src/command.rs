//! The `tierce` command, measured as a whole process.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail};
use tierce_tests::built;
use tierce_tests::signal::noise;

use crate::measure::stdout_of;
use crate::workload::{NOISE_SEED, RATE_HZ};

/// What one run of the command cost.
pub struct Usage {
    /// In user and system mode, over all threads.
    pub processor_ns: f64,
    pub peak_megabytes: f64,
}

/// Writes stereo noise to `in.wav`, and returns its interleaved samples.
pub fn write_input(folder: &Path, length_s: usize) -> Result<Vec<f32>> {
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: RATE_HZ as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut writer = hound::WavWriter::create(folder.join("in.wav"), spec)?;
    let samples = noise(2 * length_s * RATE_HZ, NOISE_SEED);
    for &sample in &samples {
        writer.write_sample(sample)?;
    }
    writer.finalize()?;
    Ok(samples)
}

/// Runs `tierce ARGUMENTS -o out.wav` in `folder`, under GNU time.
pub fn run(folder: &Path, arguments: &str) -> Result<Usage> {
    let mut time = Command::new("time");
    time.current_dir(folder).args(["-f", "%U %S %M", "-o", "time.txt"]);
    time.arg(built("release/tierce")).args(arguments.split(' ')).args(["-o", "out.wav"]);
    stdout_of(&mut time)?;

    let report = std::fs::read_to_string(folder.join("time.txt"))?;
    let figures: Vec<f64> =
        report.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let [user_s, system_s, peak_kilobytes] = figures[..] else {
        bail!("GNU time is needed");
    };
    Ok(Usage { processor_ns: 1e9 * (user_s + system_s), peak_megabytes: peak_kilobytes / 1024.0 })
}
