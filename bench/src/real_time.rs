//! What decides whether a plugin drops out: small blocks, dense events, and the worst block.

use std::ops::Range;
use std::time::Duration;

use tierce_io::bell::library;
use tierce_tests::host::{Action, Api, Plugin};

use crate::measure::PASSES;
use crate::table::{print_heading, print_row};
use crate::workload::{BLOCK_FRAMES, MIDDLE_KEY, RATE_HZ, Workload, empty_script, note_on};

/// The block of the first table's second column, and that of the table of worst blocks.
const SMALL_BLOCK_FRAMES: usize = 32;
const SPIKE_BLOCK_FRAMES: usize = 64;

/// A state is loaded twice a second.
const LOAD_INTERVAL_FRAMES: usize = RATE_HZ / 2;

/// The benchmark runs faster than real time, and so would be over before another thread had built
/// a state's new engine. Two blocks after each load, it waits this long.
const REBUILD_WAIT: Duration = Duration::from_millis(100);
const REBUILD_WAIT_FRAME: usize = 2 * SPIKE_BLOCK_FRAMES;

pub fn print_small_blocks_and_silence() {
    print_heading(&[
        "Nanoseconds a frame",
        "Blocks of 512",
        "Blocks of 32",
        "An event on every sample",
        "VST3 steps",
        "VST3 ramps",
        "A long tail",
        "Silence",
    ]);
    let field = || Workload::field(16, "Room=50;Room Decay=20");
    print_block_costs("Field, 16 sources and the room", field, &["Rotation"]);
    print_block_costs("Slope", || Workload::new("slope", "Cutoff=1"), &["Cutoff"]);
    print_block_costs("Bell, 32 voices", || Workload::bell(32), &["Tune"]);
    let chorus = || Workload::new("chorus", "Feedback=95;Delay=50");
    print_block_costs("Chorus, with feedback", chorus, &["Depth"]);
}

/// Prints a row of variants of a `workload`. Those with events move the parameters `swept`.
fn print_block_costs(name: &str, workload: fn() -> Workload, swept: &'static [&str]) {
    let small_blocks = Workload { block_frames: SMALL_BLOCK_FRAMES, ..workload() };
    let dense_events = workload().swept(swept, 1);
    let [steps, ramps] = [Action::Set, Action::Reach].map(|event| Workload {
        api: Api::Vst3,
        ..workload().swept_by(event, swept, BLOCK_FRAMES)
    });
    let silence = Workload { script: empty_script(), noise_frames: 0, ..workload() };
    let variants =
        [workload(), small_blocks, dense_events, steps, ramps, tail_of(workload()), silence];
    print_row(name, &variants.map(|variant| format!("{:.1}", variant.frame_ns())));
}

/// A `workload` whose noise and script stop after one second, and whose third second is timed.
fn tail_of(workload: Workload) -> Workload {
    let full_script = workload.script;
    let script = move |plugin: &Plugin, frames: Range<usize>| {
        if frames.start < RATE_HZ { full_script(plugin, frames) } else { Vec::new() }
    };
    Workload {
        script: Box::new(script),
        noise_frames: RATE_HZ,
        warm_up_frames: 2 * RATE_HZ,
        ..workload
    }
}

pub fn print_worst_blocks() {
    print_heading(&["Blocks of 64, which last 1333 µs", "Median", "99.9th percentile", "Worst"]);
    print_percentiles("Bell, 64 notes struck at once each second", bell_chord(64), |_, _| {});
    for voices in [64, 10] {
        print_costliest_library_chord(voices);
    }
    for radius_m in [1.5, 25.0] {
        let name = format!("Field, 16 sources jump, at a radius of {radius_m} m");
        print_percentiles(&name, field_jumps(radius_m), |_, _| {});
    }
    print_state_loads(
        "Slope, presets loaded",
        Workload::new("slope", ""),
        "Source=Noise;Shape=Tilt Up;Resonance=50",
    );
    print_state_loads(
        "Chorus, presets loaded",
        Workload::new("chorus", ""),
        "Voices=12;Shape=Random;Delay=25;Depth=4",
    );
    print_state_loads(
        "Bell, 32 voices, presets loaded",
        Workload::bell(32),
        "Model=Handbell;Decay=200;Third=100",
    );
    let sources_in_a_row: String =
        (1..=16).map(|n| format!("Source {n} X={};Source {n} Y=-4;", n - 8)).collect();
    print_state_loads(
        "Field, presets that move all 16 sources",
        Workload::field(16, ""),
        &format!("Input=Separate;Sources=16;Room=40;{sources_in_a_row}"),
    );
    print_state_loads(
        "Field, 16 sources, layouts swapped",
        Workload::field(16, ""),
        "Input=Separate;Sources=16;Array=Square",
    );
}

/// Field's 16 sources, which all swap sides four times a second. The hall's size must not matter.
fn field_jumps(radius_m: f64) -> Workload {
    const INTERVAL_FRAMES: usize = RATE_HZ / 4;
    let script = |plugin: &Plugin, frames: Range<usize>| {
        let mut actions = Vec::new();
        for frame in frames.filter(|frame| frame.is_multiple_of(INTERVAL_FRAMES)) {
            let normalized = if (frame / INTERVAL_FRAMES).is_multiple_of(2) { 0.1 } else { 0.9 };
            let ids = (1..=16).map(|source| plugin.id(&format!("Source {source} X")));
            actions.extend(ids.map(|id| (frame, Action::Set(id, normalized))));
        }
        actions
    };
    let settings = format!("Radius={radius_m};Scale={}", (radius_m / 1.5).min(10.0));
    Workload { script: Box::new(script), warm_up_frames: RATE_HZ, ..Workload::field(16, &settings) }
}

/// Bell with so many keys struck together at the start of each second.
fn bell_chord(voices: usize) -> Workload {
    let lowest_key = MIDDLE_KEY - voices / 2;
    let script = move |_: &Plugin, frames: Range<usize>| {
        if !frames.start.is_multiple_of(RATE_HZ) {
            return Vec::new();
        }
        (lowest_key..lowest_key + voices).map(|key| (frames.start, note_on(key))).collect()
    };
    Workload { script: Box::new(script), ..Workload::bell(voices) }
}

/// Prints the row of the library's instrument whose chord has the worst block.
fn print_costliest_library_chord(voices: usize) {
    let chord_of = |name: &str| Workload {
        settings: format!("Model=Custom;Instrument={name}"),
        warm_up_frames: 0,
        ..bell_chord(voices)
    };
    let times_of = |name| sorted_times_ns(chord_of(name), |_, _| {});
    let worst_ns = |times_ns: &[f64]| times_ns[times_ns.len() - 1];
    let mut times =
        Vec::from_iter(library::ENTRIES.iter().map(|entry| (entry.name, times_of(entry.name))));
    for _ in 1..PASSES {
        for (name, best_ns) in &mut times {
            let again_ns = times_of(name);
            if worst_ns(&again_ns) < worst_ns(best_ns) {
                *best_ns = again_ns;
            }
        }
    }
    if let Some((name, times_ns)) =
        times.iter().max_by(|(_, a), (_, b)| worst_ns(a).total_cmp(&worst_ns(b)))
    {
        print_quantiles(
            &format!("Bell, {voices} notes of the library's costliest ({name})"),
            times_ns,
        );
    }
}

/// Prints the row of a `workload` that loads its own settings and `other_settings` by turns.
fn print_state_loads(name: &str, workload: Workload, other_settings: &str) {
    let saved_state = |settings: &str| Plugin::new(workload.key, settings).save();
    let states = [saved_state(&workload.settings), saved_state(other_settings)];
    print_percentiles(name, workload, |plugin, frame| {
        let frames_since_load = frame % LOAD_INTERVAL_FRAMES;
        if frames_since_load == 0 {
            plugin.load(&states[frame / LOAD_INTERVAL_FRAMES % states.len()]);
        } else if frames_since_load == REBUILD_WAIT_FRAME {
            std::thread::sleep(REBUILD_WAIT);
        }
    });
}

fn print_percentiles(name: &str, workload: Workload, before_block: impl Fn(&mut Plugin, usize)) {
    print_quantiles(name, &sorted_times_ns(workload, before_block));
}

/// The times of two seconds of short blocks, from the least.
fn sorted_times_ns(workload: Workload, before_block: impl Fn(&mut Plugin, usize)) -> Vec<f64> {
    let workload =
        Workload { block_frames: SPIKE_BLOCK_FRAMES, timed_frames: 2 * RATE_HZ, ..workload };
    let mut times_ns = workload.block_times_ns(before_block);
    times_ns.sort_by(f64::total_cmp);
    times_ns
}

/// Prints the median, the 99.9th percentile and the worst of sorted times.
fn print_quantiles(name: &str, times_ns: &[f64]) {
    let cells = [0.5, 0.999, 1.0].map(|quantile| {
        let index = (quantile * (times_ns.len() - 1) as f64).round() as usize;
        format!("{:.1} µs", times_ns[index] / 1e3)
    });
    print_row(name, &cells);
}
