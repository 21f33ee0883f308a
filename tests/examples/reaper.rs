//! Prints `examples/tierce.rpp`, with the states and parameter IDs of the built CLAP bundle.
//!
//! `cargo xtask reaper` runs it.

use base64::prelude::{BASE64_STANDARD, Engine};
use tierce_tests::host::{Action, Plugin};

/// Each track has its turn for this long: six bars at 120 beats a minute.
const TURN_S: f64 = 12.0;
/// Of MIDI time, with 960 to a quarter note.
const TICKS_PER_S: f64 = 1920.0;

const NOTES: &str = "Put on headphones and press play. Each track has its turn of twelve seconds.
For a speaker array, set Field's Output to Speakers, and send the master's 24 channels to your interface.";

/// The line that Reaper saves for a CLAP plugin whose window has not been sized.
const CLAP_SETTINGS: &str = "CFG 4 0 0 \"\"";

/// A parameter's name, and its values as they are typed, each at its time in seconds.
type Envelope<'a> = (&'a str, Vec<(f64, String)>);

fn main() {
    let orbit = |name, along: fn(f64) -> f64| {
        let point = |step| {
            let turns = f64::from(step) / 24.0;
            (0.5 * TURN_S * turns, format!("{:.3}", 3.0 * along(std::f64::consts::TAU * turns)))
        };
        (name, (0..=48).map(point).collect())
    };
    let noise = "Source=Noise;Order=0.5;Cutoff=1";
    let flight = [
        effect("slope", &format!("{noise};Link Channels=On"), &[]),
        effect(
            "field",
            "Output=Headphones;Room=15;Gain=3",
            &[orbit("Source 1 X", f64::sin), orbit("Source 1 Y", f64::cos)],
        ),
    ];
    let sweep = |name, values: [&str; 7]| {
        let times_s = (0..).map(|step| TURN_S + 2.0 * f64::from(step));
        (name, times_s.zip(values.map(String::from)).collect())
    };
    let sweeps = [
        sweep("Order", ["0.5", "0.5", "0.1", "1", "2", "2", "0.5"]),
        sweep("Cutoff", ["1", "1", "20", "20", "3 kHz", "150", "1"]),
    ];
    let bells = [
        effect("bell", "Model=Church Bell;Damper=0;Gain=6", &[]),
        effect("chorus", "Voices=4;Depth=3;Mix=45", &[]),
    ];
    let turns = [
        ("Field: noise circles the listener", 24, flight.concat(), gate(0.0)),
        ("Slope: pink noise changes colour", 2, effect("slope", noise, &sweeps), gate(TURN_S)),
        ("Bell through Chorus", 2, bells.concat(), peal(2.0 * TURN_S)),
    ];

    let mut project =
        block("NOTES 0 2", &NOTES.lines().map(|line| format!("|{line}\n")).collect::<String>());
    project += "TEMPO 120 4 4\nZOOM 25 0 0\nMASTER_NCH 24 2\nMASTERHWOUT 0 0 1 0 0 0 0 -1\n";
    for (number, (name, ..)) in (0..).zip(&turns) {
        project += &format!("MARKER {} {} \"{name}\" 0\n", number + 1, f64::from(number) * TURN_S);
    }
    for (name, channels, effects, rest) in turns {
        let chain = block("FXCHAIN", &format!("SHOW 0\nLASTSEL 0\nDOCKED 0\n{effects}"));
        let fields =
            format!("NAME \"{name}\"\nVOLPAN 1 0 -1 -1 1\nNCHAN {channels}\nFX 1\nMAINSEND 1 0");
        project += &block("TRACK", &format!("{fields}\n{chain}{rest}"));
    }
    print!("{}", block("REAPER_PROJECT 0.1 \"7.0\" 0", &project));
}

fn block(head: &str, body: &str) -> String {
    format!("<{head}\n{}>\n", body.lines().map(|line| format!("  {line}\n")).collect::<String>())
}

/// A plugin in a chain, with its envelopes.
fn effect(key: &str, settings: &str, envelopes: &[Envelope]) -> String {
    let mut plugin = Plugin::new(key, settings);
    let state: String =
        plugin.save().chunks(96).map(|line| BASE64_STANDARD.encode(line) + "\n").collect();
    let kind = if plugin.channels[0] == 0 { "CLAPi" } else { "CLAP" };
    let name = format!("Tierce {}{}", key[..1].to_uppercase(), &key[1..]);
    let head = format!("CLAP \"{kind}: {name} (Tierce)\" org.tierce.{key} \"\"");
    let mut text = format!(
        "BYPASS 0 0 0\n{}",
        block(&head, &format!("{CLAP_SETTINGS}\n{}", block("STATE", &state)))
    );
    for (name, points) in envelopes {
        let index = plugin.parameters.iter().position(|own| own.name == *name).unwrap();
        let head = format!("PARMENV {index}:{} 0 1 0.5", plugin.id(name));
        let position = |(time_s, typed): &(f64, String)| match plugin.typed(name, typed) {
            Action::Set(_, position) => (*time_s, position),
            _ => unreachable!("typing sets a parameter"),
        };
        text += &lane(&head, points.iter().map(position));
    }
    text + "WAK 0 0\n"
}

fn lane(head: &str, points: impl Iterator<Item = (f64, f64)>) -> String {
    let points: String =
        points.map(|(time_s, value)| format!("PT {time_s} {value:.6} 0\n")).collect();
    block(head, &format!("ACT 1 -1\nVIS 1 1 1\nARM 0\nDEFSHAPE 0 -1 -1\n{points}"))
}

/// Noise never stops, so the track's volume gives it its turn.
fn gate(start_s: f64) -> String {
    let points = [(0.0, 0.0), (0.25, 1.0), (TURN_S - 0.5, 1.0), (TURN_S, 0.0)];
    lane("VOLENV2", points.into_iter().map(|(time_s, gain)| (start_s + time_s, gain)))
}

/// Rounds on six bells, and two changes.
fn peal(start_s: f64) -> String {
    const KEYS: [u8; 6] = [76, 74, 72, 71, 69, 67];
    let rows = [[0, 1, 2, 3, 4, 5], [0, 1, 2, 3, 4, 5], [1, 0, 3, 2, 5, 4], [1, 3, 0, 5, 2, 4]];
    // Each event has the ticks since the one before.
    let (held, gap) = (480, 160);
    let mut events = String::from("HASDATA 1 960 QN\n");
    for key in rows.as_flattened().iter().map(|&bell: &usize| KEYS[bell]) {
        events += &format!("E {gap} 90 {key:02x} 66\nE {held} 80 {key:02x} 00\n");
    }
    let rest = TURN_S * TICKS_PER_S - ((held + gap) * rows.as_flattened().len()) as f64;
    let source = block("SOURCE MIDI", &format!("{events}E {rest} b0 7b 00\n"));
    block("ITEM", &format!("POSITION {start_s}\nLENGTH {TURN_S}\nLOOP 0\nNAME Peal\n{source}"))
}
