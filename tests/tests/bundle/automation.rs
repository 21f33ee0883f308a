//! Automation comes out as it was drawn.

use tierce_plugin::ParamStore;
use tierce_tests::PLUGINS;
use tierce_tests::host::{Action, Api, Parameter, Plugin};
use tierce_tests::signal::{RATE_HZ, Rng, db, difference_db, noise};

use crate::support::actions::{NOTE, sort_by_frame};
use crate::support::bounds::SAME_SOUND_DB;

/// A normalized value on a frame.
#[derive(Clone, Copy)]
struct Point {
    frame: usize,
    value: f64,
}

/// A line from one point to another, as a VST3 host sends it: a point at each end, and one on the
/// last frame of each block between.
fn line(id: u32, start: Point, end: Point, block_frames: usize) -> Vec<(usize, Action)> {
    let slope = (end.value - start.value) / (end.frame - start.frame) as f64;
    let mut actions = Vec::new();
    for frame in start.frame..=end.frame {
        let ends_block = (frame + 1).is_multiple_of(block_frames);
        if frame == start.frame || frame == end.frame || ends_block {
            let value = start.value + slope * (frame - start.frame) as f64;
            actions.push((frame, Action::Reach(id, value)));
        }
    }
    actions
}

#[test]
fn a_fade_of_20_db_has_no_stairs_in_blocks_of_any_size() {
    const START: usize = 5000;
    const END: usize = START + 48_000;
    const MILLISECOND: usize = 48;
    /// The lag behind a ramp: the smoother's three poles at 3 ms, and half a tick of the control rate.
    const LAG_FRAMES: usize = 9 * MILLISECOND + 32;
    let gain = ParamStore::<tierce_slope::Params>::default().gain;
    let [top, bottom] = [0.0, -20.0].map(|db| f64::from(gain.normalize(db)));
    let drawn_db = |frame: usize| {
        let progress = (frame.clamp(START, END) - START) as f64 / (END - START) as f64;
        gain.denormalize((top + progress * (bottom - top)) as f32)
    };
    for block_frames in [64, 1000, 4096, 8192] {
        let mut plugin = Api::Vst3.playing("slope", "Order=0", RATE_HZ);
        plugin.block_frames = block_frames;
        let start = Point { frame: START, value: top };
        let end = Point { frame: END, value: bottom };
        let fade = line(plugin.id("Gain"), start, end, block_frames);
        let output = plugin.render(&vec![1.0; 60_000], &fade).remove(0);
        let played_db = |frame: usize| db(output[frame + LAG_FRAMES].into());
        // The smoother rounds the corners. A stair of 4096 frames would be 1.7 dB.
        for frame in (0..59_000).step_by(7) {
            let error_db = played_db(frame) - drawn_db(frame);
            assert!(error_db.abs() < 0.1, "{block_frames}: {error_db} dB at {frame}");
        }
        // Away from the corners, each millisecond falls by a tenth of what is drawn for the ten around it.
        for frame in (START + 50 * MILLISECOND..END - 50 * MILLISECOND).step_by(7) {
            let fall_db = played_db(frame) - played_db(frame + MILLISECOND);
            let middle = frame + MILLISECOND / 2;
            let expected_db =
                0.1 * (drawn_db(middle - 5 * MILLISECOND) - drawn_db(middle + 5 * MILLISECOND));
            let error = (fall_db / expected_db - 1.0).abs();
            assert!(error < 0.03, "{block_frames}: {fall_db} dB at {frame}");
        }
    }
}

#[test]
fn lines_in_every_parameter_sound_the_same_in_any_blocks() {
    for key in PLUGINS {
        let render = |block_frames| {
            let mut plugin = Api::Vst3.playing(key, "", RATE_HZ);
            plugin.block_frames = block_frames;
            let mut rng = Rng::new(5);
            let mut actions = vec![NOTE];
            for Parameter { id, automatable, is_stepped, .. } in plugin.parameters.clone() {
                if automatable && !is_stepped {
                    let start = Point { frame: rng.below(10_000), value: plugin.main.value(id) };
                    let end = Point {
                        frame: start.frame + 2000 + rng.below(8000),
                        value: 0.25 + 0.5 * rng.normalized(),
                    };
                    actions.extend(line(id, start, end, block_frames));
                }
            }
            sort_by_frame(&mut actions);
            plugin.render(&noise(24_000, 1), &actions)
        };
        let reference = render(4096);
        for block_frames in [37, 512] {
            let difference = difference_db(&reference, &render(block_frames));
            assert!(difference < -90.0, "{key}, blocks of {block_frames}: {difference} dB");
        }
    }
}

#[test]
fn modulation_is_heard_and_leaves_the_value_and_the_state() {
    let mut plugin = Plugin::playing("slope", "", RATE_HZ);
    let state = plugin.save();
    let offset = plugin.parse("Order", "1") - plugin.parse("Order", "0.5");
    let input = noise(4000, 1);
    let heard = plugin.render(&input, &[(0, Action::Modulate(plugin.id("Order"), offset))]);
    let expected = Plugin::playing("slope", "Order=1", RATE_HZ).render(&input, &[]);
    assert!(difference_db(&expected, &heard) < SAME_SOUND_DB);
    assert!(plugin.shown("Order").starts_with("0.5 "));
    assert!(plugin.save() == state);
}

#[test]
fn a_clap_event_on_every_sample_follows_its_curve_in_any_blocks_and_is_not_lost() {
    const START: usize = 1001;
    const END: usize = START + 9000;
    /// The smoother's three poles at 3 ms, and half of the time for which dense events wait.
    const LAG_FRAMES: usize = 9 * 48 + 16;
    let gain = ParamStore::<tierce_slope::Params>::default().gain;
    let [top, bottom] = [0.0, -6.0].map(|db| f64::from(gain.normalize(db)));
    let drawn = |frame: usize| top + (bottom - top) * (frame - START) as f64 / (END - START) as f64;
    let render = |block_frames: usize, frames: usize| {
        let mut plugin = Plugin::playing("slope", "Order=0", RATE_HZ);
        plugin.block_frames = block_frames;
        let id = plugin.id("Gain");
        let events =
            Vec::from_iter((START..=END).map(|frame| (frame, Action::Set(id, drawn(frame)))));
        let output = plugin.render(&vec![1.0; frames], &events);
        assert!((plugin.main.value(id) - bottom).abs() < 1e-7);
        output
    };
    let output = render(512, END + 5000);
    for frame in START + 2000..END - 2000 {
        let error_db =
            db(output[0][frame + LAG_FRAMES].into()) - gain.denormalize(drawn(frame) as f32);
        assert!(error_db.abs() < 0.003, "{error_db} dB at {frame}");
    }
    assert!((db(output[0][END + 4999].into()) + 6.0).abs() < 1e-3);
    for block_frames in [1, 37, 4096] {
        assert!(difference_db(&output, &render(block_frames, END + 5000)) < SAME_SOUND_DB);
    }
    // Here the host stops while the last events still wait.
    render(512, END + 1);
}
