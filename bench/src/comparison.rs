//! The mean cost: beside the peers, and as the work grows.

use std::path::Path;

use anyhow::Result;

use crate::work::{RATE_HZ, Work};
use crate::{command, heading, peers};

/// Table III's, and those of Faust's English bell.
const MODES: [f64; 2] = [20.0, 50.0];

pub fn against_peers(folder: &Path) -> Result<()> {
    let vector_ns = peers::vector_ns(folder)?;
    println!("\nA multiply-add of eight floats takes {vector_ns:.3} ns at best.");
    heading(&[
        "Work",
        "Peer",
        "Peer's ns",
        "Tierce's ns",
        "Faster by",
        "Multiply-adds",
        "Of the limit",
    ]);
    let row = |work: &str, peer: &str, [peer_ns, own_ns]: [f64; 2], vectors: f64| {
        let digits = |ns: f64| if ns < 1.0 { 3 } else { usize::from(ns < 100.0) };
        let [peer_text, own_text] = [peer_ns, own_ns].map(|ns| format!("{ns:.*}", digits(ns)));
        let (ratio, percent) = (peer_ns / own_ns, 100.0 * vectors * vector_ns / own_ns);
        println!(
            "| {work} | {peer} | {peer_text} | {own_text} | {ratio:.1}× | {vectors} | {percent:.0} % |"
        );
    };
    let tilt = |order: &str| {
        peers::faust(folder, &format!("par(side, 2, fi.spectral_tilt(13, 20, 20000, {order}))"))
    };
    row(
        "Slope, stereo, α = 0.5",
        "Faust's spectral tilt",
        [tilt("-0.5")?, Work::new("slope", "").frame_ns()],
        20.0,
    );
    let (smoothed, swept) = (
        "(hslider(\"order\", -0.5, -1, 1, 0.001) : si.smoo)",
        Work::new("slope", "").swept(&["Order", "Cutoff"], 128),
    );
    row(
        "Slope, order and cutoff automated",
        "The same, α smoothed",
        [tilt(smoothed)?, swept.frame_ns()],
        45.0,
    );
    let bell_ns = [
        peers::faust(folder, "pm.englishBellModel(50, 0, 30, 1, 3)")? / MODES[1],
        Work::bell(32).frame_ns() / (32.0 * MODES[0]),
    ];
    row("Bell, 32 voices restruck each second, per mode", "Faust's bell", bell_ns, 0.25);
    row(
        "Chorus, stereo, one voice, Transparent",
        "JUCE's chorus",
        [peers::juce_chorus()?, Work::new("chorus", "Voices=1").frame_ns()],
        24.0,
    );
    let renderer_ns = peers::soundscape_renderer(folder)?;
    row(
        "Field, 16 sources at rest, 24 speakers",
        "SoundScape Renderer",
        [renderer_ns, Work::field(16, "").frame_ns()],
        400.0,
    );
    row(
        "Field, all 16 moving",
        "The same, at rest",
        [renderer_ns, Work::field(16, "").swept(&["Rotation"], 512).frame_ns()],
        600.0,
    );
    let (seconds, convert) = (240, || Ok(command::run(folder, "convert in.wav --rate 44100")?[0]));
    let rubato_ns = peers::rubato(&command::write_input(folder, seconds)?)?;
    let convert_ns = (0..3)
        .try_fold(f64::MAX, |best_ns, _| convert().map(|ns: f64| best_ns.min(ns)) as Result<f64>)?;
    row(
        "`tierce convert`, stereo, with its files",
        "rubato's sinc, in memory",
        [rubato_ns, convert_ns / (seconds * RATE_HZ) as f64],
        51.0,
    );
    Ok(())
}

pub fn growth() -> Result<()> {
    heading(&["Nanoseconds a frame", "Count: cost"]);
    let row = |name: &str, counts: &[usize], work: &dyn Fn(usize) -> Work| {
        let costs: Vec<String> =
            counts.iter().map(|&count| format!("{count}: {:.0}", work(count).frame_ns())).collect();
        println!("| {name} | {} |", costs.join(", "));
    };
    row("Bell's voices", &[8, 16, 32, 64], &Work::bell);
    row("Chorus's voices", &[2, 4, 8, 16], &|voices| {
        Work::new("chorus", &format!("Voices={voices}"))
    });
    row("Field's sources", &[2, 4, 8, 16], &|sources| Work::field(sources, ""));
    for (name, names) in
        [("Field's speakers, in instances of 24", &[][..]), ("The same, moving", &["Rotation"])]
    {
        let costs = [24, 48, 120, 240].map(|speakers| {
            let slice = |first| {
                Work::field(16, &format!("Speakers={speakers};First Speaker={first}"))
                    .swept(names, 512)
            };
            format!(
                "{speakers}: {:.0}",
                (1..speakers).step_by(24).map(|first| slice(first).frame_ns()).sum::<f64>()
            )
        });
        println!("| {name} | {} |", costs.join(", "));
    }
    Ok(())
}

pub fn extras() -> Result<()> {
    heading(&["Field with one source", "Nanoseconds a frame"]);
    let works = [
        ("On speakers", Work::field(1, "")),
        ("With the room", Work::field(1, "Room=50")),
        ("On headphones", Work::field(1, "Output=Headphones")),
        (
            "On headphones, with the room and a turning head",
            Work::field(1, "Room=50;Output=Headphones").swept(&["Listener Facing"], 512),
        ),
    ];
    works.iter().for_each(|(name, work)| println!("| {name} | {:.0} |", work.frame_ns()));
    Ok(())
}
