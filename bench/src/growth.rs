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

/// Field on speakers, as a simulated hall and binaurally.
pub fn print_field_extras() {
    print_heading(&[
        "Field, nanoseconds a frame",
        "Speakers",
        "Simulated hall",
        "Binaural",
        "Of the hall's time",
    ]);
    let cases: [(&str, usize, &str, &'static [&str]); 5] = [
        ("One source", 1, "", &[]),
        ("With the room", 1, "Room=50", &[]),
        ("With the room and a turning head", 1, "Room=50", &["Listener Facing"]),
        ("16 sources", 16, "", &[]),
        ("16 moving sources", 16, "", &["Rotation"]),
    ];
    for (name, sources, settings, swept) in cases {
        let times_ns = ["", "Output=Headphones", "Delivery=Binaural"].map(|output| {
            let workload = Workload::field(sources, &format!("{settings};{output}"));
            workload.swept(swept, BLOCK_FRAMES).frame_ns()
        });
        let [_, hall_ns, binaural_ns] = times_ns;
        let mut cells = times_ns.map(|time_ns| format!("{time_ns:.0}")).to_vec();
        cells.push(format!("{:.0} %", 100.0 * binaural_ns / hall_ns));
        print_row(name, &cells);
    }
}
