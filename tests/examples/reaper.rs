//! Prints `examples/tierce.rpp`, with the states and parameter IDs of the built CLAP bundle.
//!
//! `cargo xtask reaper` runs it.

use base64::prelude::{BASE64_STANDARD, Engine};
use tierce_tests::host::Plugin;

/// Each track has its turn for this long: six bars at 120 beats a minute.
const TURN_S: f64 = 12.0;
/// Of MIDI time, with 960 to a quarter note.
const TICKS_PER_S: f64 = 1920.0;

const NOTES: &str = "Put on headphones and press play. Each track has its turn of twelve seconds.
For a speaker array, set Field's Output to Speakers, and send the master's 24 channels to your interface.";

/// The line that Reaper saves for a CLAP plugin whose window has not been sized.
const CLAP_SETTINGS: &str = "CFG 4 0 0 \"\"";

/// A parameter's automation.
struct Envelope {
    param_name: &'static str,
    /// Each time in seconds, and the value there as it is typed.
    points: Vec<(f64, String)>,
}

struct Track {
    name: &'static str,
    channels: usize,
    /// The text of its plugins.
    effects: String,
    /// The text of the volume envelope or the MIDI item that gives it its turn.
    turn: String,
}

const PINK_NOISE: &str = "Source=Noise;Order=0.5;Cutoff=1";

fn main() {
    let tracks = [
        flight_track(0.0),
        noise_track(TURN_S),
        bell_track(2.0 * TURN_S),
        motion_track(3.0 * TURN_S),
    ];
    let notes: String = NOTES.lines().map(|line| format!("|{line}\n")).collect();
    let mut project = block("NOTES 0 2", &notes);
    project += "TEMPO 120 4 4\nZOOM 25 0 0\nMASTER_NCH 24 2\nMASTERHWOUT 0 0 1 0 0 0 0 -1\n";
    for (index, Track { name, .. }) in tracks.iter().enumerate() {
        project += &format!("MARKER {} {} \"{name}\" 0\n", index + 1, index as f64 * TURN_S);
    }
    for Track { name, channels, effects, turn } in tracks {
        let chain = block("FXCHAIN", &format!("SHOW 0\nLASTSEL 0\nDOCKED 0\n{effects}"));
        let fields =
            format!("NAME \"{name}\"\nVOLPAN 1 0 -1 -1 1\nNCHAN {channels}\nFX 1\nMAINSEND 1 0");
        project += &block("TRACK", &format!("{fields}\n{chain}{turn}"));
    }
    print!("{}", block("REAPER_PROJECT 0.1 \"7.0\" 0", &project));
}

/// One coordinate of two clockwise laps around the listener.
fn orbit(param_name: &'static str, coordinate: fn(f64) -> f64, start_s: f64) -> Envelope {
    const RADIUS_M: f64 = 3.0;
    const POINTS_PER_LAP: u32 = 24;
    let mut points = Vec::new();
    for step in 0..=2 * POINTS_PER_LAP {
        let laps = f64::from(step) / f64::from(POINTS_PER_LAP);
        let metres = RADIUS_M * coordinate(std::f64::consts::TAU * laps);
        points.push((start_s + 0.5 * TURN_S * laps, format!("{metres:.3}")));
    }
    Envelope { param_name, points }
}

fn flight_track(start_s: f64) -> Track {
    let source = effect("slope", &format!("{PINK_NOISE};Link Channels=On"), &[]);
    let path = [orbit("Source 1 X", f64::sin, start_s), orbit("Source 1 Y", f64::cos, start_s)];
    let field = effect("field", "Output=Headphones;Room=15;Gain=3", &path);
    Track {
        name: "Field: noise circles the listener",
        channels: 24,
        effects: source + &field,
        turn: gate(start_s),
    }
}

fn motion_track(start_s: f64) -> Track {
    const FIGURE_EIGHT: &str = "Source 1 Y=2.5;Source 1 Motion=Figure Eight;\
                                Source 1 Motion Size=4;Source 1 Motion Aspect=40;Source 1 Motion Sync=2 Bars";
    let source = effect("slope", &format!("{PINK_NOISE};Link Channels=On"), &[]);
    let field = effect("field", &format!("{FIGURE_EIGHT};Output=Headphones;Room=15;Gain=3"), &[]);
    Track {
        name: "Field: a figure eight in time with the song",
        channels: 24,
        effects: source + &field,
        turn: gate(start_s),
    }
}

fn noise_track(start_s: f64) -> Track {
    // A value for each bar of two seconds.
    let sweep = |param_name, values: [&str; 7]| {
        let times_s = (0..).map(|bar| start_s + 2.0 * f64::from(bar));
        Envelope { param_name, points: times_s.zip(values.map(String::from)).collect() }
    };
    let sweeps = [
        sweep("Order", ["0.5", "0.5", "0.1", "1", "2", "2", "0.5"]),
        sweep("Cutoff", ["1", "1", "20", "20", "3 kHz", "150", "1"]),
    ];
    Track {
        name: "Slope: pink noise changes colour",
        channels: 2,
        effects: effect("slope", PINK_NOISE, &sweeps),
        turn: gate(start_s),
    }
}

fn bell_track(start_s: f64) -> Track {
    let bell = effect("bell", "Model=Church Bell;Damper=0;Gain=6", &[]);
    let chorus = effect("chorus", "Voices=4;Depth=3;Mix=45", &[]);
    Track { name: "Bell through Chorus", channels: 2, effects: bell + &chorus, turn: peal(start_s) }
}

/// Reaper's nesting: `<HEAD`, the indented body, and `>`.
fn block(head: &str, body: &str) -> String {
    format!("<{head}\n{}>\n", body.lines().map(|line| format!("  {line}\n")).collect::<String>())
}

/// A plugin in a chain, with its envelopes.
fn effect(key: &str, settings: &str, envelopes: &[Envelope]) -> String {
    let mut plugin = Plugin::new(key, settings);
    // 96 bytes make a line of 128 letters.
    let state: String =
        plugin.save().chunks(96).map(|line| BASE64_STANDARD.encode(line) + "\n").collect();
    let kind = if plugin.channels.inputs == 0 { "CLAPi" } else { "CLAP" };
    let name = format!("Tierce {}{}", key[..1].to_uppercase(), &key[1..]);
    let head = format!("CLAP \"{kind}: {name} (Tierce)\" org.tierce.{key} \"\"");
    let body = format!("{CLAP_SETTINGS}\n{}", block("STATE", &state));
    let mut text = format!("BYPASS 0 0 0\n{}", block(&head, &body));
    for Envelope { param_name, points } in envelopes {
        let id = plugin.id(param_name);
        let index = plugin.parameters.iter().position(|param| param.id == id).unwrap();
        let normalized =
            points.iter().map(|(time_s, typed)| (*time_s, plugin.parse(param_name, typed)));
        text += &lane(&format!("PARMENV {index}:{id} 0 1 0.5"), normalized);
    }
    text + "WAK 0 0\n"
}

/// An envelope's block, from each time in seconds and the value there.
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
    // Each event has the ticks since the one before, and a MIDI message in hexadecimal.
    const HELD_TICKS: usize = 480;
    const GAP_TICKS: usize = 160;
    let mut events = String::from("HASDATA 1 960 QN\n");
    for key in rows.as_flattened().iter().map(|&bell: &usize| KEYS[bell]) {
        events += &format!("E {GAP_TICKS} 90 {key:02x} 66\nE {HELD_TICKS} 80 {key:02x} 00\n");
    }
    let played_ticks = (HELD_TICKS + GAP_TICKS) * rows.as_flattened().len();
    let remaining_ticks = TURN_S * TICKS_PER_S - played_ticks as f64;
    // All Notes Off ends the item.
    let source = block("SOURCE MIDI", &format!("{events}E {remaining_ticks} b0 7b 00\n"));
    block("ITEM", &format!("POSITION {start_s}\nLENGTH {TURN_S}\nLOOP 0\nNAME Peal\n{source}"))
}
