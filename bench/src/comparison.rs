//! Tierce's mean cost beside that of its peers, and beside the processor's limit.

use std::path::Path;

use anyhow::Result;

use crate::measure::{PASSES, best_of_rounds};
use crate::table::print_heading;
use crate::workload::{BLOCK_FRAMES, RATE_HZ, Workload};
use crate::{command, peers, soundscape_renderer};

/// The modes of Bell's default model, which is Karjalainen's Table III, and of Faust's English bell.
const BELFORT_MODES: f64 = 20.0;
const FAUST_BELL_MODES: f64 = 50.0;

/// How often automation moves Slope.
const SLOPE_AUTOMATION_FRAMES: usize = 128;

/// The length of the converted file: long enough for GNU time, which counts hundredths of a second.
const CONVERTED_LENGTH_S: usize = 240;

/// One row of the table. Times and counts are for one frame.
struct Comparison {
    work: &'static str,
    peer: &'static str,
    peer_ns: f64,
    tierce_ns: f64,
    /// The multiply-adds of eight floats in Tierce's kernel. It is counted, not measured.
    multiply_adds: f64,
}

pub fn print_against_peers(folder: &Path) -> Result<()> {
    let mut multiply_add_ns = peers::multiply_add_ns(folder)?;
    let mut best = compare_all(folder)?;
    for _ in 1..PASSES {
        multiply_add_ns = multiply_add_ns.min(peers::multiply_add_ns(folder)?);
        for (best, again) in best.iter_mut().zip(compare_all(folder)?) {
            best.peer_ns = best.peer_ns.min(again.peer_ns);
            best.tierce_ns = best.tierce_ns.min(again.tierce_ns);
        }
    }
    println!("\nA multiply-add of eight floats takes {multiply_add_ns:.3} ns at best.");
    print_heading(&[
        "Work",
        "Peer",
        "Peer's ns",
        "Tierce's ns",
        "Faster by",
        "Multiply-adds",
        "Of the limit",
    ]);
    for comparison in best {
        comparison.print(multiply_add_ns);
    }
    Ok(())
}

fn compare_all(folder: &Path) -> Result<[Comparison; 7]> {
    let renderer_ns = soundscape_renderer::frame_ns(folder)?;
    Ok([
        field_at_rest(renderer_ns),
        field_moving(renderer_ns),
        slope_at_rest(folder)?,
        slope_automated(folder)?,
        bell(folder)?,
        chorus()?,
        convert(folder)?,
    ])
}

impl Comparison {
    fn print(self, multiply_add_ns: f64) {
        let Self { work, peer, peer_ns, tierce_ns, multiply_adds } = self;
        let speed_ratio = peer_ns / tierce_ns;
        let percent_of_limit = 100.0 * multiply_adds * multiply_add_ns / tierce_ns;
        println!(
            "| {work} | {peer} | {} | {} | {speed_ratio:.1}× | {multiply_adds} | {percent_of_limit:.0} % |",
            format_ns(peer_ns),
            format_ns(tierce_ns)
        );
    }
}

/// A time with about three digits.
fn format_ns(time_ns: f64) -> String {
    if time_ns < 1.0 {
        format!("{time_ns:.3}")
    } else if time_ns < 100.0 {
        format!("{time_ns:.1}")
    } else {
        format!("{time_ns:.0}")
    }
}

/// Faust's tilt in stereo, with 13 sections from 20 Hz up, and a `slope` in Faust's language.
fn faust_tilt_ns(folder: &Path, slope: &str) -> Result<f64> {
    let process = format!("par(side, 2, fi.spectral_tilt(13, 20, 20000, {slope}))");
    peers::faust_frame_ns(folder, &process)
}

fn slope_at_rest(folder: &Path) -> Result<Comparison> {
    Ok(Comparison {
        work: "Slope, stereo, α = 0.5",
        peer: "Faust's spectral tilt",
        peer_ns: faust_tilt_ns(folder, "-0.5")?,
        tierce_ns: Workload::new("slope", "").frame_ns(),
        multiply_adds: 25.0,
    })
}

fn slope_automated(folder: &Path) -> Result<Comparison> {
    let workload = Workload::new("slope", "").swept(&["Order", "Cutoff"], SLOPE_AUTOMATION_FRAMES);
    Ok(Comparison {
        work: "Slope, order and cutoff automated",
        peer: "The same, α smoothed",
        peer_ns: faust_tilt_ns(folder, "(hslider(\"order\", -0.5, -1, 1, 0.001) : si.smoo)")?,
        tierce_ns: workload.frame_ns(),
        multiply_adds: 26.0,
    })
}

/// Its figures are for one mode.
fn bell(folder: &Path) -> Result<Comparison> {
    const VOICES: usize = 32;
    let faust_bell = format!("pm.englishBellModel({FAUST_BELL_MODES}, 0, 30, 1, 3)");
    Ok(Comparison {
        work: "Bell, 32 voices restruck each second, per mode",
        peer: "Faust's bell",
        peer_ns: peers::faust_frame_ns(folder, &faust_bell)? / FAUST_BELL_MODES,
        tierce_ns: Workload::bell(VOICES).frame_ns() / (VOICES as f64 * BELFORT_MODES),
        multiply_adds: 0.25,
    })
}

fn chorus() -> Result<Comparison> {
    Ok(Comparison {
        work: "Chorus, stereo, one voice, Transparent",
        peer: "JUCE's chorus",
        peer_ns: peers::juce_chorus_frame_ns()?,
        tierce_ns: Workload::new("chorus", "Voices=1").frame_ns(),
        multiply_adds: 17.0,
    })
}

fn field_at_rest(renderer_ns: f64) -> Comparison {
    Comparison {
        work: "Field, 16 sources at rest, 24 speakers",
        peer: "SoundScape Renderer",
        peer_ns: renderer_ns,
        tierce_ns: Workload::field(16, "").frame_ns(),
        multiply_adds: 370.0,
    }
}

fn field_moving(renderer_ns: f64) -> Comparison {
    Comparison {
        work: "Field, all 16 moving",
        peer: "The same, at rest",
        peer_ns: renderer_ns,
        tierce_ns: Workload::field(16, "").swept(&["Rotation"], BLOCK_FRAMES).frame_ns(),
        multiply_adds: 460.0,
    }
}

fn convert(folder: &Path) -> Result<Comparison> {
    let samples = command::write_input(folder, CONVERTED_LENGTH_S)?;
    let peer_ns = peers::rubato_frame_ns(&samples)?;
    let file_ns =
        best_of_rounds(|| Ok(command::run(folder, "convert in.wav --rate 44100")?.processor_ns))?;
    Ok(Comparison {
        work: "`tierce convert`, stereo, with its files",
        peer: "rubato's sinc, in memory",
        peer_ns,
        tierce_ns: file_ns / (CONVERTED_LENGTH_S * RATE_HZ) as f64,
        multiply_adds: 51.0,
    })
}
