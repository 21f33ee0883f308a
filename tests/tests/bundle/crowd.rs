//! Many instances at once, as in a large project.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tierce_tests::host::{Api, Plugin};
use tierce_tests::signal::noise;
use tierce_tests::{PLUGINS, is_on_screen, test_in_both_formats};
use x11rb::connection::Connection;

use crate::audio_thread::random_actions;

const FRAMES: usize = 2048;

fn instances_on_several_threads_sound_as_they_do_alone_while_editors_open_and_close(api: Api) {
    if !is_on_screen() {
        return;
    }
    let (display, screen) = x11rb::connect(None).unwrap();
    let root = display.setup().roots[screen].root;
    let new = || Vec::from_iter(PLUGINS.repeat(4).iter().map(|key| api.playing(key, "", 48_000.0)));
    let (mut crowd, done) = (new(), AtomicBool::new(false));
    let parameters = Vec::from_iter(crowd.iter().map(|plugin| plugin.parameters.clone()));
    let part = |index: usize, round: usize| {
        let seed = (100 * round + index) as u64;
        let actions = random_actions(&parameters[index], FRAMES, seed);
        (noise(FRAMES, seed), Vec::from_iter(actions.into_iter().step_by(10)))
    };
    let digest = |output: Vec<Vec<f32>>| {
        output
            .iter()
            .flatten()
            .fold(0_u64, |sum, x| sum.wrapping_mul(31).wrapping_add(x.to_bits().into()))
    };
    let (mut instances, mut audio): (Vec<_>, Vec<_>) = crowd.iter_mut().map(Plugin::split).unzip();
    let heard: Vec<Vec<u64>> = std::thread::scope(|scope| {
        let threads = Vec::from_iter(audio.chunks_mut(4).enumerate().map(|(thread, tracks)| {
            let (part, done) = (&part, &done);
            scope.spawn(move || {
                let mut heard = vec![Vec::new(); tracks.len()];
                // It ends by itself if the main thread fails.
                for round in (0..1000).take_while(|_| !done.load(Relaxed)) {
                    for (n, track) in tracks.iter_mut().enumerate() {
                        let (input, actions) = part(4 * thread + n, round);
                        heard[n].push(digest(track.render(&input, &actions, || {})));
                    }
                    std::thread::sleep(Duration::from_millis(40));
                }
                heard
            })
        }));
        for first in [0, 3, 6, 1] {
            let shown = &mut instances[first..first + 3];
            for instance in &mut *shown {
                instance.open_editor(root).unwrap();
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
            drop(api.playing(PLUGINS[first % 4], "", 96_000.0));
        }
        done.store(true, Relaxed);
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    for (index, (mut alone, heard)) in new().into_iter().zip(heard).enumerate() {
        assert!(heard.len() > 2);
        for (round, heard) in heard.into_iter().enumerate() {
            let (input, actions) = part(index, round);
            assert_eq!(
                digest(alone.render(&input, &actions)),
                heard,
                "instance {index}, round {round}"
            );
        }
    }
}

test_in_both_formats!(
    instances_on_several_threads_sound_as_they_do_alone_while_editors_open_and_close,
);
