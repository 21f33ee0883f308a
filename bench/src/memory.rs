//! The memory of the plugins and of the command, and the time that a plugin takes to start.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use tierce_tests::PLUGINS;
use tierce_tests::host::Plugin;
use tierce_tests::signal::noise;

use crate::command;
use crate::table::{print_heading, print_row};
use crate::workload::{ALL_INPUTS, BLOCK_FRAMES, NOISE_SEED, RATE_HZ, note_on};

/// So many instances of each plugin are made. Their memory is averaged.
const INSTANCES: usize = 8;

pub fn print_instances() -> Result<()> {
    print_heading(&["Create and activate", "The first", "Later ones", "Memory of each, playing"]);
    let sound = noise(BLOCK_FRAMES, NOISE_SEED);
    // Every instance lives to the end, so that none can reuse another's memory.
    let mut instances = Vec::new();
    for key in PLUGINS {
        let settings = if key == "field" { "Input=Separate;Sources=16;Room=50" } else { "" };
        let before_megabytes = resident_megabytes()?;
        let mut times_ms = Vec::new();
        for _ in 0..INSTANCES {
            let start = Instant::now();
            let mut plugin = Plugin::playing(key, settings, RATE_HZ as f64);
            times_ms.push(1e3 * start.elapsed().as_secs_f64());
            // Memory counts only once it is touched, so every input and every MIDI key is played.
            plugin.fed_inputs = ALL_INPUTS;
            for midi_key in 0..128 {
                plugin.render(&sound, &[(0, note_on(midi_key))]);
            }
            instances.push(plugin);
        }
        let first_ms = times_ms[0];
        let later_ms = times_ms[1..].iter().copied().fold(f64::MAX, f64::min);
        let megabytes = (resident_megabytes()? - before_megabytes) / INSTANCES as f64;
        println!("| {key} | {first_ms:.1} ms | {later_ms:.1} ms | {megabytes:.1} MB |");
    }
    Ok(())
}

/// This process's resident memory, without the files that it maps.
pub fn resident_megabytes() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find(|line| line.starts_with("RssAnon")).context("no RssAnon")?;
    let kilobytes: f64 = line.split_whitespace().nth(1).unwrap_or_default().parse()?;
    Ok(kilobytes / 1024.0)
}

/// The command's peak memory for a short and a long sound, which is the same if it streams.
pub fn print_command_peaks(folder: &Path) -> Result<()> {
    const SHORT_S: usize = 10;
    const LONG_S: usize = 100;
    const COMMANDS: [&str; 4] = [
        "render slope in.wav",
        "render chorus in.wav",
        "render field in.wav",
        "render field --scene scene.toml",
    ];
    let sound = format!("[[sound]]\nfile = 'in.wav'\npath = [[0, -3, 2], [{LONG_S}, 3, 2]]\n");
    let scene = format!("[set]\nOutput = 'Headphones'\n{sound}{sound}");
    std::fs::write(folder.join("scene.toml"), scene)?;

    let mut rows = COMMANDS.map(|_| Vec::new());
    for length_s in [SHORT_S, LONG_S] {
        command::write_input(folder, length_s)?;
        for (arguments, cells) in COMMANDS.iter().zip(&mut rows) {
            cells.push(format!("{:.1} MB", command::run(folder, arguments)?.peak_megabytes));
        }
    }
    let short_heading = format!("{SHORT_S} s of sound");
    let long_heading = format!("{LONG_S} s");
    print_heading(&["Peak memory of `tierce`", &short_heading, &long_heading]);
    for (arguments, cells) in COMMANDS.iter().zip(&rows) {
        print_row(&format!("`{arguments}`"), cells);
    }
    Ok(())
}
