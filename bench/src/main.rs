//! `cargo xtask bench`: benchmarks of the built bundle and command, as Markdown tables.
//!
//! It runs on Linux. An argument picks the tables whose names contain it.

// The tables.
mod comparison;
mod editors;
mod group;
mod growth;
mod memory;
mod real_time;

// What they measure, and with what.
mod command;
mod measure;
mod peers;
mod soundscape_renderer;
mod table;
mod workload;

use anyhow::Result;

fn main() -> Result<()> {
    let filter = std::env::args().nth(1).unwrap_or_default();
    if filter == editors::ON_SCREEN {
        return editors::print_on_screen(&std::env::args().nth(2).unwrap_or_default());
    }
    let is_wanted = |table: &str| table.contains(&filter);
    let folder = tempfile::tempdir()?;
    print_processor()?;

    // First, while the process has built none of the plugins' shared tables and freed no memory.
    if is_wanted("instances") {
        memory::print_instances()?;
    }
    if is_wanted("group") {
        group::print_group()?;
    }
    if is_wanted("peers") {
        comparison::print_against_peers(folder.path())?;
    }
    if is_wanted("blocks") {
        real_time::print_small_blocks_and_silence();
    }
    if is_wanted("spikes") {
        real_time::print_worst_blocks();
    }
    if is_wanted("growth") {
        growth::print_growth();
    }
    if is_wanted("features") {
        growth::print_features();
    }
    if is_wanted("extras") {
        growth::print_field_extras();
    }
    if is_wanted("editors") {
        editors::print_editors()?;
    }
    if is_wanted("memory") {
        memory::print_command_peaks(folder.path())?;
    }
    Ok(())
}

fn print_processor() -> Result<()> {
    let cpu_info = std::fs::read_to_string("/proc/cpuinfo")?;
    let model_line = cpu_info.lines().find(|line| line.starts_with("model name"));
    let model = model_line.and_then(|line| line.split(':').nth(1));
    println!("Processor:{}", model.unwrap_or(" unknown"));
    Ok(())
}
