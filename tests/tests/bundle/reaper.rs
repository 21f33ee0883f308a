//! `examples/tierce.rpp`, read by PyPI's `rpp` and played in the test host.

use std::process::Command;

use serde::Deserialize;
use tierce_tests::host::{Action, Plugin, Transport};
use tierce_tests::signal::{RATE_HZ, energy, peak, power_db};
use tierce_tests::{in_source, provided};

use crate::support::actions::sort_by_frame;
use crate::support::process::{script, succeed};

/// With 960 ticks to a beat, at 120 beats a minute.
const FRAMES_PER_TICK: usize = 25;
/// Each track has its turn for this long.
const TURN_S: f64 = 12.0;

#[derive(Deserialize)]
struct Track {
    channels: usize,
    effects: Vec<Effect>,
    midi: Vec<MidiEvent>,
}

#[derive(Deserialize)]
struct MidiEvent {
    /// Since the event before.
    ticks: usize,
    message: [u8; 3],
}

#[derive(Deserialize)]
struct Effect {
    id: String,
    state: Vec<u8>,
    envelopes: Vec<Envelope>,
}

#[derive(Deserialize)]
struct Envelope {
    index: usize,
    id: u32,
    points: Vec<Point>,
}

#[derive(Deserialize)]
struct Point {
    time_s: f64,
    value: f64,
}

impl Effect {
    fn load(&self) -> Plugin {
        let mut plugin = Plugin::new(self.id.strip_prefix("org.tierce.").unwrap(), "");
        assert!(plugin.load(&self.state));
        plugin.activate(RATE_HZ)
    }

    /// The names of its envelopes, and their points as actions from `start_s` on.
    fn automation(&self, plugin: &Plugin, start_s: f64) -> (Vec<String>, Vec<(usize, Action)>) {
        let mut names = Vec::new();
        let mut actions = Vec::new();
        for envelope in &self.envelopes {
            let parameter = &plugin.parameters[envelope.index];
            assert!(parameter.id == envelope.id);
            assert!(parameter.automatable);
            names.push(parameter.name.clone());
            for &Point { time_s, value } in &envelope.points {
                assert!((0.0..=parameter.max).contains(&value));
                assert!(time_s >= start_s);
                let frame = ((time_s - start_s) * RATE_HZ) as usize;
                actions.push((frame, Action::Set(parameter.id, value)));
            }
        }
        sort_by_frame(&mut actions);
        (names, actions)
    }
}

/// The level of half a second around a time.
fn level_db(signal: &[f32], time_s: f64) -> f64 {
    let span = &signal[((time_s - 0.25) * RATE_HZ) as usize..][..RATE_HZ as usize / 2];
    power_db(energy(span) / span.len() as f64)
}

#[test]
fn the_example_projects_states_and_envelopes_load_and_its_tracks_sound() {
    let Some(python) = provided("TIERCE_PYTHON") else { return };
    let mut reader = Command::new(python);
    reader.arg(script("read_reaper_project.py")).arg(in_source("examples/tierce.rpp"));
    let [flight, noise, bells, motion]: [Track; 4] =
        serde_json::from_str(&succeed(&mut reader)).unwrap();
    let silence = vec![0.0; (TURN_S * RATE_HZ) as usize];

    let source = flight.effects[0].load().render(&silence, &[]);
    let mut field = flight.effects[1].load();
    let (names, actions) = flight.effects[1].automation(&field, 0.0);
    assert!(flight.channels == 24);
    assert!(names == ["Source 1 X", "Source 1 Y"]);
    let ears = field.render(&source[0], &actions);
    assert!(ears[2..].iter().all(|channel| peak(channel) == 0.0), "it opens on headphones");
    let leaning_db = |time_s| level_db(&ears[1], time_s) - level_db(&ears[0], time_s);
    assert!(leaning_db(1.6) > 2.0, "it passes right, and then left");
    assert!(leaning_db(4.6) < -2.0, "it passes right, and then left");

    let mut slope = noise.effects[0].load();
    assert_eq!([slope.shown("Source"), slope.shown("Order")], ["Noise", "0.5 (3.0 dB/oct)"]);
    let (names, actions) = noise.effects[0].automation(&slope, TURN_S);
    assert_eq!(names, ["Order", "Cutoff"]);
    let colours = slope.render(&silence, &actions);

    assert_eq!(
        [&bells.effects[0].id, &bells.effects[1].id],
        ["org.tierce.bell", "org.tierce.chorus"]
    );
    let mut notes = Vec::new();
    let mut frame = 0;
    for event in &bells.midi {
        frame += FRAMES_PER_TICK * event.ticks;
        notes.push((frame, Action::Midi(event.message)));
    }
    let peal = bells.effects[0].load().render(&silence, &notes);
    let peal = bells.effects[1].load().render(&peal[0], &[]);

    let mut field = motion.effects[1].load();
    field.transport = Some(Transport::new(120.0, 72.0));
    let eight = field.render(&motion.effects[0].load().render(&silence, &[])[0], &[]);
    let leaning_db = |time_s| level_db(&eight[1], time_s) - level_db(&eight[0], time_s);
    assert!(motion.effects[1].envelopes.is_empty());
    assert!(leaning_db(1.0) < -2.0 && leaning_db(3.0) > 2.0, "it swings left, and then right");

    for track in [ears, colours, peal, eight] {
        assert!(peak(&track[0]) < 1.0, "no track clips");
        let levels_db = [1.0, 4.0, 7.0].map(|time_s| level_db(&track[0], time_s));
        assert!(levels_db.iter().all(|db| (-32.0..-14.0).contains(db)), "{levels_db:?}");
    }
}
