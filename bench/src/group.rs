//! A group of Field's instances, one on each track of a project.

use std::time::{Duration, Instant};

use anyhow::Result;
use tierce_tests::host::Plugin;
use tierce_tests::signal::noise;

use crate::memory::resident_megabytes;
use crate::table::{print_heading, print_row};
use crate::workload::{BLOCK_FRAMES, NOISE_SEED, RATE_HZ};

const TRACKS: usize = 32;

/// One second.
const BLOCKS: usize = RATE_HZ / BLOCK_FRAMES;

pub fn print_group() -> Result<()> {
    print_heading(&["32 tracks in a group", "Load time", "Nanoseconds a frame", "Memory"]);
    let cases = [
        ("Speakers", ""),
        ("Speakers, each source flying", "Source 1 Motion=Circle;Source 1 Motion Size=1"),
        ("Binaural, each source flying", "Source 1 Motion=Circle;Delivery=Binaural"),
    ];
    // Every track lives to the end, so that none can reuse another's memory.
    let mut groups = Vec::new();
    for (group, (name, settings)) in (1..).zip(cases) {
        let before_megabytes = resident_megabytes()?;
        let start = Instant::now();
        let settings = format!("{settings};Group={group}");
        let mut tracks = Vec::from_iter(
            (0..TRACKS).map(|_| Plugin::playing("field", &settings, RATE_HZ as f64)),
        );
        let load_s = start.elapsed().as_secs_f64();
        let frame_ns = median_frame_ns(&mut tracks);
        let megabytes = resident_megabytes()? - before_megabytes;
        print_row(
            name,
            &[format!("{load_s:.2} s"), format!("{frame_ns:.0}"), format!("{megabytes:.0} MB")],
        );
        groups.push(tracks);
    }
    Ok(())
}

/// The tracks play each block in turn, as in a host, and so push each other out of the cache.
fn median_frame_ns(tracks: &mut [Plugin]) -> f64 {
    let sound = noise(BLOCK_FRAMES, NOISE_SEED);
    let mut times = Vec::new();
    for _ in 0..BLOCKS {
        let mut time = Duration::ZERO;
        for track in tracks.iter_mut() {
            track.block_frames = BLOCK_FRAMES;
            track.busy = Duration::ZERO;
            track.render(&sound, &[]);
            time += track.busy;
        }
        times.push(time);
    }
    times.sort();
    times[BLOCKS / 2].as_nanos() as f64 / BLOCK_FRAMES as f64
}
