//! The libraries that Tierce is compared with, each at its best.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{
    Async, FixedAsync, Resampler, SincInterpolationParameters, SincInterpolationType,
    WindowFunction,
};

use crate::measure::{best_of_rounds, stdout_of};

fn source_path(name: &str) -> PathBuf {
    Path::new("bench/peers").join(name)
}

/// Compiles a C++ program, which may include headers from `folder`, and returns the time it prints.
fn compile_and_run(folder: &Path, source_name: &str) -> Result<f64> {
    let program = folder.join("peer");
    let mut compiler = Command::new("g++");
    compiler.args(["-O3", "-march=native", "-ffast-math"]).arg("-I").arg(folder);
    compiler.arg(source_path(source_name)).arg("-o").arg(&program);
    stdout_of(&mut compiler)?;
    Ok(stdout_of(&mut Command::new(program))?.parse()?)
}

/// The time of one multiply-add of eight floats, at best.
pub fn multiply_add_ns(folder: &Path) -> Result<f64> {
    compile_and_run(folder, "peak.cpp")
}

/// The time of a frame of a Faust `process`, in the better of its scalar and its vector form.
pub fn faust_frame_ns(folder: &Path, process: &str) -> Result<f64> {
    let program = format!("import(\"stdfaust.lib\"); process = {process};");
    std::fs::write(folder.join("program.dsp"), program)?;
    let mut best_ns = f64::MAX;
    for form in ["-scal", "-vec"] {
        let arguments = [form, "program.dsp", "-o", "program.h"];
        stdout_of(Command::new("faust").current_dir(folder).args(arguments))?;
        best_ns = best_ns.min(compile_and_run(folder, "faust.cpp")?);
    }
    Ok(best_ns)
}

/// The time of a stereo frame of JUCE's chorus.
pub fn juce_chorus_frame_ns() -> Result<f64> {
    let python = std::env::var_os("TIERCE_PYTHON").context("run this as `cargo xtask bench`")?;
    Ok(stdout_of(Command::new(python).arg(source_path("juce_chorus.py")))?.parse()?)
}

/// The time of an input frame when rubato converts stereo from 48 to 44.1 kHz, in memory.
pub fn rubato_frame_ns(interleaved: &[f32]) -> Result<f64> {
    const CHANNELS: usize = 2;
    const CHUNK_FRAMES: usize = 4096;
    /// 44.1 over 48 kHz in lowest terms. So with 147 phases, the nearest one is exact.
    const RATIO: f64 = 147.0 / 160.0;
    /// The ratio is never changed.
    const MAX_RATIO_CHANGE: f64 = 1.0;
    let parameters = SincInterpolationParameters {
        sinc_len: 256,
        f_cutoff: None,
        oversampling_factor: 147,
        interpolation: SincInterpolationType::Nearest,
        window: WindowFunction::BlackmanHarris2,
    };
    let frames = interleaved.len() / CHANNELS;
    let mut converted = vec![0.0; interleaved.len()];
    best_of_rounds(|| {
        let mut resampler = Async::<f32>::new_sinc(
            RATIO,
            MAX_RATIO_CHANGE,
            &parameters,
            CHUNK_FRAMES,
            CHANNELS,
            FixedAsync::Input,
        )?;
        let input = InterleavedSlice::new(interleaved, CHANNELS, frames)?;
        let mut output = InterleavedSlice::new_mut(&mut converted, CHANNELS, frames)?;
        let start = Instant::now();
        resampler.process_all_into_buffer(&input, &mut output, frames, None)?;
        Ok(start.elapsed().as_nanos() as f64 / frames as f64)
    })
}
