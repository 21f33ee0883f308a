//! How the mean cost grows: with voices, sources and speakers, and with Field's features.

use crate::table::{print_heading, print_row};
use crate::workload::{BLOCK_FRAMES, Workload};

/// The outputs of Field's first bus layout. A larger array takes several instances.
const SPEAKERS_PER_INSTANCE: usize = 24;

pub fn print_growth() {
    print_heading(&["Nanoseconds a frame", "Count: cost"]);
    print_costs("Bell's voices", &[8, 16, 32, 64], |voices| Workload::bell(voices).frame_ns());
    print_costs("Chorus's voices", &[2, 4, 8, 16], |voices| {
        Workload::new("chorus", &format!("Voices={voices}")).frame_ns()
    });
    print_costs("Field's sources", &[2, 4, 8, 16], |sources| {
        Workload::field(sources, "").frame_ns()
    });
    let speaker_counts = [24, 48, 120, 240];
    print_costs("Field's speakers, in instances of 24", &speaker_counts, |speakers| {
        array_frame_ns(speakers, &[])
    });
    print_costs("The same, moving", &speaker_counts, |speakers| {
        array_frame_ns(speakers, &["Rotation"])
    });
}

/// Prints a row with the time of a frame at each of the `counts`.
fn print_costs(name: &str, counts: &[usize], frame_ns: impl Fn(usize) -> f64) {
    let costs: Vec<String> =
        counts.iter().map(|&count| format!("{count}: {:.0}", frame_ns(count))).collect();
    print_row(name, &[costs.join(", ")]);
}

/// The time of a frame over all the instances of Field that feed so many `speakers`.
fn array_frame_ns(speakers: usize, swept: &'static [&str]) -> f64 {
    let mut total_ns = 0.0;
    for first_speaker in (1..speakers).step_by(SPEAKERS_PER_INSTANCE) {
        let settings = format!("Speakers={speakers};First Speaker={first_speaker}");
        total_ns += Workload::field(16, &settings).swept(swept, BLOCK_FRAMES).frame_ns();
    }
    total_ns
}

pub fn print_field_extras() {
    print_heading(&["Field with one source", "Nanoseconds a frame"]);
    let turning_head =
        Workload::field(1, "Room=50;Output=Headphones").swept(&["Listener Facing"], BLOCK_FRAMES);
    for (name, workload) in [
        ("On speakers", Workload::field(1, "")),
        ("With the room", Workload::field(1, "Room=50")),
        ("On headphones", Workload::field(1, "Output=Headphones")),
        ("On headphones, with the room and a turning head", turning_head),
    ] {
        print_row(name, &[format!("{:.0}", workload.frame_ns())]);
    }
}
