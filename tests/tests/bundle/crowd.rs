//! Many instances at once, as in a large project.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tierce_tests::host::{Action, Api, Audio, MainThread, Parameter, Plugin};
use tierce_tests::signal::noise;
use tierce_tests::{PLUGINS, is_on_screen, test_in_both_formats};
use x11rb::connection::Connection;

use crate::support::actions::random_actions;
use crate::support::state::repeatable;

const ROUND_FRAMES: usize = 2048;
const INSTANCES_PER_PLUGIN: usize = 4;
const TRACKS_PER_THREAD: usize = 4;

/// An audio thread ends by itself after so many, in case the main thread has failed.
const MAX_ROUNDS: usize = 1000;

fn new_crowd(api: Api) -> Vec<Plugin> {
    let keys = PLUGINS.repeat(INSTANCES_PER_PLUGIN);
    keys.iter().map(|key| repeatable(api, key, "")).collect()
}

/// What one instance plays, in the crowd and then alone.
struct Score {
    index: usize,
    parameters: Vec<Parameter>,
}

impl Score {
    /// The input and the actions of a round.
    fn round(&self, round: usize) -> (Vec<f32>, Vec<(usize, Action)>) {
        let seed = (100 * round + self.index) as u64;
        let actions = random_actions(&self.parameters, ROUND_FRAMES, seed);
        (noise(ROUND_FRAMES, seed), actions.into_iter().step_by(10).collect())
    }
}

/// A hash of every bit of the output.
fn digest(output: &[Vec<f32>]) -> u64 {
    let mut hash = 0_u64;
    for sample in output.iter().flatten() {
        hash = hash.wrapping_mul(31).wrapping_add(sample.to_bits().into());
    }
    hash
}

/// One audio thread's work. It returns the digest of each round, for each track.
fn play_tracks(tracks: &mut [Audio], scores: &[Score], is_done: &AtomicBool) -> Vec<Vec<u64>> {
    let mut digests = vec![Vec::new(); tracks.len()];
    for round in 0..MAX_ROUNDS {
        if is_done.load(Relaxed) {
            break;
        }
        for (index, track) in tracks.iter_mut().enumerate() {
            let (input, actions) = scores[index].round(round);
            digests[index].push(digest(&track.render(&input, &actions, || {})));
        }
        // About as long as a round's sound lasts.
        std::thread::sleep(Duration::from_millis(40));
    }
    digests
}

/// The main thread's work: it shows three editors at a time, and adds and removes an instance.
fn show_editors(api: Api, instances: &mut [&mut dyn MainThread]) {
    let (display, screen) = x11rb::connect(None).unwrap();
    let root = display.setup().roots[screen].root;
    for first in [0, 3, 6, 1] {
        let shown = &mut instances[first..first + 3];
        for instance in &mut *shown {
            instance.open_editor(root, None).unwrap();
        }
        for _ in 0..25 {
            for instance in &mut *shown {
                instance.idle();
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        for instance in shown {
            instance.close_editor();
        }
        drop(api.playing(PLUGINS[first % PLUGINS.len()], "", 96_000.0));
    }
}

fn instances_on_several_threads_sound_as_they_do_alone_while_editors_open_and_close(api: Api) {
    if !is_on_screen() {
        return;
    }
    let mut crowd = new_crowd(api);
    let mut scores = Vec::new();
    for (index, plugin) in crowd.iter().enumerate() {
        scores.push(Score { index, parameters: plugin.parameters.clone() });
    }
    let (mut instances, mut tracks): (Vec<_>, Vec<_>) = crowd.iter_mut().map(Plugin::split).unzip();
    let is_done = &AtomicBool::new(false);
    let digests: Vec<Vec<u64>> = std::thread::scope(|scope| {
        let mut threads = Vec::new();
        let groups = tracks.chunks_mut(TRACKS_PER_THREAD).zip(scores.chunks(TRACKS_PER_THREAD));
        for (tracks, scores) in groups {
            threads.push(scope.spawn(move || play_tracks(tracks, scores, is_done)));
        }
        show_editors(api, &mut instances);
        is_done.store(true, Relaxed);
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });

    for (index, mut alone) in new_crowd(api).into_iter().enumerate() {
        assert!(digests[index].len() > 2);
        for (round, &in_crowd) in digests[index].iter().enumerate() {
            let (input, actions) = scores[index].round(round);
            let output = alone.render(&input, &actions);
            assert_eq!(digest(&output), in_crowd, "instance {index}, round {round}");
        }
    }
}

test_in_both_formats!(
    instances_on_several_threads_sound_as_they_do_alone_while_editors_open_and_close,
);
