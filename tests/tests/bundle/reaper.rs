//! `examples/tierce.rpp`, read by PyPI's `rpp` and played in the test host.

use std::process::Command;

use serde::Deserialize;
use tierce_tests::host::{Action, Plugin};
use tierce_tests::signal::{db, peak};
use tierce_tests::{in_source, provided};

use crate::other_programs::{script, succeed};

const RATE_HZ: f64 = 48_000.0;
const FRAMES_PER_TICK: usize = 25;

#[derive(Deserialize)]
struct Track {
    channels: usize,
    effects: Vec<Effect>,
    midi: Vec<(usize, u8, u8, u8)>,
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
    points: Vec<[f64; 2]>,
}

impl Effect {
    fn load(&self) -> Plugin {
        let mut plugin = Plugin::new(self.id.strip_prefix("org.tierce.").unwrap(), "");
        assert!(plugin.load(&self.state));
        plugin.activate(RATE_HZ)
    }

    /// The names of its envelopes, and their points as actions from `start_s` on.
    fn automation(&self, plugin: &Plugin, start_s: f64) -> (Vec<String>, Vec<(usize, Action)>) {
        let (mut names, mut actions) = (Vec::new(), Vec::new());
        for envelope in &self.envelopes {
            let parameter = &plugin.parameters[envelope.index];
            assert!(parameter.id == envelope.id && parameter.automatable);
            names.push(parameter.name.clone());
            for &[time_s, value] in &envelope.points {
                assert!((0.0..=parameter.max).contains(&value) && time_s >= start_s);
                let frame = ((time_s - start_s) * RATE_HZ) as usize;
                actions.push((frame, Action::Set(parameter.id, value)));
            }
        }
        actions.sort_by_key(|action| action.0);
        (names, actions)
    }
}

/// The level of half a second around a time.
fn level_db(signal: &[f32], time_s: f64) -> f64 {
    let piece = &signal[((time_s - 0.25) * RATE_HZ) as usize..][..RATE_HZ as usize / 2];
    db((piece.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / piece.len() as f64).sqrt())
}

#[test]
fn the_example_projects_states_and_envelopes_load_and_its_tracks_sound() {
    let Some(python) = provided("TIERCE_PYTHON") else { return };
    let mut reader = Command::new(python);
    reader.arg(script("read_reaper_project.py")).arg(in_source("examples/tierce.rpp"));
    let [flight, noise, bells]: [Track; 3] = serde_json::from_str(&succeed(&mut reader)).unwrap();
    let silence = vec![0.0; 12 * RATE_HZ as usize];

    let (source, mut field) =
        (flight.effects[0].load().render(&silence, &[]), flight.effects[1].load());
    let (names, actions) = flight.effects[1].automation(&field, 0.0);
    assert!(flight.channels == 24 && names == ["Source 1 X", "Source 1 Y"]);
    let ears = field.render(&source[0], &actions);
    assert!(ears[2..].iter().all(|channel| peak(channel) == 0.0), "it opens on headphones");
    let leaning_db = |time_s| level_db(&ears[1], time_s) - level_db(&ears[0], time_s);
    assert!(leaning_db(1.6) > 2.0 && leaning_db(4.6) < -2.0, "it passes right, and then left");

    let mut slope = noise.effects[0].load();
    assert_eq!([slope.shown("Source"), slope.shown("Order")], ["Noise", "0.5 (3.0 dB/oct)"]);
    let (names, actions) = noise.effects[0].automation(&slope, 12.0);
    assert_eq!(names, ["Order", "Cutoff"]);
    let colours = slope.render(&silence, &actions);

    assert_eq!(
        [&bells.effects[0].id, &bells.effects[1].id],
        ["org.tierce.bell", "org.tierce.chorus"]
    );
    let notes = bells.midi.iter().scan(0, |frame, &(ticks, status, key, velocity)| {
        *frame += FRAMES_PER_TICK * ticks;
        Some((*frame, Action::Midi([status, key, velocity])))
    });
    let peal = bells.effects[0].load().render(&silence, &Vec::from_iter(notes));
    let peal = bells.effects[1].load().render(&peal[0], &[]);

    for track in [ears, colours, peal] {
        assert!(peak(&track[0]) < 1.0, "no track clips");
        let levels_db = [1.0, 4.0, 7.0].map(|time_s| level_db(&track[0], time_s));
        assert!(levels_db.iter().all(|db| (-32.0..-14.0).contains(db)), "{levels_db:?}");
    }
}
