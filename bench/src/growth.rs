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

/// The costlier settings of each plugin.
pub fn print_features() {
    print_heading(&["Feature", "Nanoseconds a frame"]);
    let flights: String =
        (1..=16).map(|n| format!("Source {n} Motion=Circle;Source {n} Motion Size=1;")).collect();
    let chord = Workload { key: "resonator", settings: String::new(), ..Workload::bell(8) };
    let features = [
        ("Chorus, three clean voices", Workload::new("chorus", "")),
        ("Chorus, three bucket brigades", Workload::new("chorus", "Character=Bucket Brigade")),
        ("Slope, an LFO on the cutoff", Workload::new("slope", "LFO to Cutoff=2")),
        (
            "Slope, a stereo LFO, the envelope and resonance",
            Workload::new(
                "slope",
                "LFO to Cutoff=2;Stereo Phase=90;Envelope to Order=1;Resonance=50",
            ),
        ),
        ("Resonator, one pitch", Workload::new("resonator", "")),
        ("Resonator, eight notes", chord),
        ("Field, 16 sources flying circles", Workload::field(16, &flights)),
    ];
    for (name, workload) in features {
        print_row(name, &[format!("{:.0}", workload.frame_ns())]);
    }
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
