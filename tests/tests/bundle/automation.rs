//! Automation comes out as it was drawn.

use tierce_plugin::ParamStore;
use tierce_tests::PLUGINS;
use tierce_tests::host::{Action, Api, Parameter, Plugin};
use tierce_tests::signal::{Dice, db, difference_db, noise};

use crate::audio_thread::NOTE;

const RATE_HZ: f64 = 48_000.0;

/// A line from one value to another, as a VST3 host sends it: a point at each end, and one on the
/// last frame of each block between.
fn line(id: u32, [start, end]: [(usize, f64); 2], block_frames: usize) -> Vec<(usize, Action)> {
    let slope = (end.1 - start.1) / (end.0 - start.0) as f64;
    let is_point = |frame: &usize| {
        [start.0, end.0].contains(frame) || (frame + 1).is_multiple_of(block_frames)
    };
    let point = |frame| (frame, Action::Reach(id, start.1 + slope * (frame - start.0) as f64));
    (start.0..=end.0).filter(is_point).map(point).collect()
}

#[test]
fn a_fade_of_20_db_has_no_stairs_in_blocks_of_any_size() {
    const START: usize = 5000;
    const END: usize = START + 48_000;
    const MILLISECOND: usize = 48;
    /// Three poles at 3 ms, and half a tick.
    const LAG_FRAMES: usize = 9 * MILLISECOND + 32;
    let knob = ParamStore::<tierce_slope::Params>::default().gain;
    let [top, bottom] = [0.0, -20.0].map(|db| f64::from(knob.normalize(db)));
    let drawn_db = |frame: usize| {
        let progress = (frame.clamp(START, END) - START) as f64 / (END - START) as f64;
        knob.denormalize((top + progress * (bottom - top)) as f32)
    };
    for block_frames in [64, 1000, 4096, 8192] {
        let mut plugin = Api::Vst3.playing("slope", "Order=0", RATE_HZ);
        plugin.block_frames = block_frames;
        let fade = line(plugin.id("Gain"), [(START, top), (END, bottom)], block_frames);
        let output = plugin.render(&vec![1.0; 60_000], &fade).remove(0);
        let played_db = |frame: usize| db(output[frame + LAG_FRAMES].into());
        // The smoother rounds the corners. A stair of 4096 frames would be 1.7 dB.
        for frame in (0..59_000).step_by(7) {
            let error_db = played_db(frame) - drawn_db(frame);
            assert!(error_db.abs() < 0.1, "{block_frames}: {error_db} dB at {frame}");
        }
        // Away from the corners, each millisecond takes its own share of the fade.
        for frame in (START + 2400..END - 2400).step_by(7) {
            let fall_db = played_db(frame) - played_db(frame + MILLISECOND);
            let share_db = 0.1 * (drawn_db(frame - 216) - drawn_db(frame + 264));
            assert!(
                (fall_db / share_db - 1.0).abs() < 0.03,
                "{block_frames}: {fall_db} dB at {frame}"
            );
        }
    }
}

#[test]
fn lines_in_every_parameter_sound_the_same_in_any_blocks() {
    for key in PLUGINS {
        let render = |block_frames| {
            let mut plugin = Api::Vst3.playing(key, "", RATE_HZ);
            plugin.block_frames = block_frames;
            let mut dice = Dice::new(5);
            let mut actions = vec![NOTE];
            for Parameter { id, automatable, is_stepped, .. } in plugin.parameters.clone() {
                if automatable && !is_stepped {
                    let start = (dice.below(10_000), plugin.main.value(id));
                    let end = (start.0 + 2000 + dice.below(8000), 0.25 + 0.5 * dice.position());
                    actions.extend(line(id, [start, end], block_frames));
                }
            }
            actions.sort_by_key(|action| action.0);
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
    assert!(difference_db(&expected, &heard) < -100.0);
    assert!(plugin.shown("Order").starts_with("0.5 ") && plugin.save() == state);
}
