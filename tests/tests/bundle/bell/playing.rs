//! Playing Bell, in the ways that have gone wrong in other synthesizers.

use tierce_tests::host::{Action, Plugin};
use tierce_tests::midi::{CONTROL_CHANGE, NOTE_OFF, NOTE_ON, PITCH_BEND, SUSTAIN_PEDAL};
use tierce_tests::signal::{RATE_HZ, db, noise, peak, treble_peak};

use super::measure::{amplitude, key_hz, strike};
use crate::support::bounds::CLICK_DB;

fn midi(frame: usize, bytes: [u8; 3]) -> (usize, Action) {
    (frame, Action::Midi(bytes))
}

fn play(settings: &str, frames: usize, actions: &[(usize, Action)]) -> Vec<f32> {
    Plugin::playing("bell", settings, RATE_HZ).render(&vec![0.0; frames], actions).remove(0)
}

/// Random keys, pedals and bends on four channels, three to a frame. At `end_frame` all are let go.
fn tangled_performance(seed: u64, end_frame: usize) -> Vec<(usize, Action)> {
    let mut actions = Vec::new();
    let mut pending_releases = Vec::new();
    for (step, draws) in noise(4 * 900, seed).chunks(4).enumerate() {
        // The noise, within ±0.5, as a whole number below `count`.
        let below = |draw: usize, count: f32| ((draws[draw] + 0.5) * count * 0.999) as u8;
        let channel = below(1, 4.0);
        let key = 30 + below(2, 70.0);
        let value = 1 + below(3, 126.0);
        let message = match below(0, 10.0) {
            0 => [CONTROL_CHANGE | channel, SUSTAIN_PEDAL, value],
            1 => [PITCH_BEND | channel, 0, value],
            2..=3 if !pending_releases.is_empty() => {
                pending_releases.swap_remove(usize::from(value) % pending_releases.len())
            }
            _ => {
                // Half of the releases are a note-on with no velocity.
                let release = if value & 0x10 == 0 { NOTE_OFF } else { NOTE_ON };
                pending_releases.push([release | channel, key, 0]);
                [NOTE_ON | channel, key, value]
            }
        };
        actions.push(midi(step / 3 * 50, message));
    }
    for message in pending_releases {
        actions.push(midi(end_frame, message));
    }
    for channel in 0..4 {
        actions.push(midi(end_frame, [CONTROL_CHANGE | channel, SUSTAIN_PEDAL, 0]));
    }
    actions
}

#[test]
fn no_note_sticks_however_keys_and_pedals_overlap() {
    for (seed, settings) in [(1, "Damper=100"), (2, "Damper=100;MPE=On")] {
        let output = play(settings, 48_000, &tangled_performance(seed, 16_000));
        assert!(peak(&output[15_000..16_000]) > 0.05);
        assert!(peak(&output[44_000..]) == 0.0);
    }
}

#[test]
fn the_pedal_holds_notes_under_mpe() {
    // MPE's configuration message: registered parameter 6, set to 15 member channels.
    let configuration = [(101, 0), (100, 6), (6, 15)]
        .map(|(controller, value)| midi(0, [CONTROL_CHANGE, controller, value]));
    for (settings, opening) in [("Damper=100;MPE=On", &[][..]), ("Damper=100", &configuration)] {
        let last_peak = |pedal| {
            // The pedal is on the master channel, and the note on a member channel.
            let performance = [
                midi(0, [CONTROL_CHANGE, SUSTAIN_PEDAL, pedal]),
                midi(0, [NOTE_ON | 5, 60, 100]),
                midi(2000, [NOTE_OFF | 5, 60, 0]),
            ];
            peak(&play(settings, 30_000, &[opening, &performance].concat())[25_000..])
        };
        assert!(last_peak(127) > 0.02);
        assert!(last_peak(0) == 0.0);
    }
}

#[test]
fn a_soft_held_note_outlasts_a_flood_of_loud_released_ones() {
    const HELD_KEY: u8 = 36;
    let alone = [strike(HELD_KEY, 30)];
    let mut flooded = alone.to_vec();
    for n in 0..200 {
        let frame = 2000 + 100 * n;
        let key = 50 + (n % 75) as u8;
        flooded.push((frame, Action::note_on(key, 127)));
        flooded.push((frame + 50, Action::note_off(key)));
    }
    let level = |actions: &[_]| {
        let output = play("Model=Singing Bowl;Damper=0", 48_000, actions);
        amplitude(&output[24_000..], key_hz(HELD_KEY) / RATE_HZ)
    };
    assert!(db(level(&flooded) / level(&alone)).abs() < 0.1);
}

#[test]
fn no_control_pops_when_it_is_modulated() {
    for name in [
        "Decay",
        "Decay Tracking",
        "Damper",
        "Treble Damping",
        "Beating",
        "Third",
        "Tune",
        "Width",
        "Hardness",
        "Strike Position",
    ] {
        let mut plugin = Plugin::playing("bell", "Model=Church Bell", RATE_HZ);
        // A host's LFO arrives as a staircase.
        let id = plugin.id(name);
        let lfo = |frame: usize| 0.5 - 0.5 * (frame as f64 / 1500.0).cos();
        let mut actions = vec![strike(48, 110), (100, Action::note_off(48))];
        for frame in (1..100).map(|block| 256 * block) {
            actions.push((frame, Action::Set(id, lfo(frame))));
        }
        let output = plugin.render(&[0.0; 26_000], &actions).remove(0);
        let pop_db = db(treble_peak(&output[2000..]) / peak(&output));
        assert!(pop_db < CLICK_DB, "{name}: {pop_db} dB");
    }
}

#[test]
fn the_sound_does_not_change_with_the_sample_rate() {
    /// The church bell's hum, prime, tierce, nominal and twelfth.
    const PARTIAL_RATIOS: [f64; 5] = [0.497, 1.0, 1.194, 1.992, 2.986];
    // Before and after the key's release.
    let levels_db = |rate_hz: f64| {
        let frame = |time_s: f64| (time_s * rate_hz) as usize;
        let mut plugin =
            Plugin::playing("bell", "Model=Church Bell;Hardness=40;Treble Damping=30", rate_hz);
        let actions = [strike(69, 70), (frame(0.4), Action::note_off(69))];
        let output = plugin.render(&vec![0.0; frame(0.8)], &actions);
        let spans = [&output[0][..frame(0.4)], &output[0][frame(0.4)..]];
        spans.map(|span| PARTIAL_RATIOS.map(|ratio| db(amplitude(span, 440.0 * ratio / rate_hz))))
    };
    let usual = levels_db(48_000.0);
    for rate_hz in [22_050.0, 44_100.0, 96_000.0, 384_000.0] {
        let other = levels_db(rate_hz);
        for (usual_db, other_db) in usual.as_flattened().iter().zip(other.as_flattened()) {
            assert!((usual_db - other_db).abs() < 0.2, "{rate_hz}: {other:?}");
        }
    }
}

#[test]
fn the_wheel_and_claps_note_tuning_move_the_pitch() {
    // Each is two semitones down.
    for action in [Action::Midi([PITCH_BEND, 0, 0]), Action::Tune(69, -2.0)] {
        let output = play("Model=Handbell;Beating=0", 24_000, &[strike(69, 100), (500, action)]);
        let [moved, old] = [67, 69].map(|key| amplitude(&output[6000..], key_hz(key) / RATE_HZ));
        assert!(moved > 0.02);
        assert!(old < 1e-4);
    }
}
