//! A seeded walk over the calls that each format allows, with real main and audio threads.
//!
//! Each seed has a process of its own, so an abort is a failure that names its seed. To repeat one,
//! set `TIERCE_WALK_SEED` and `DISPLAY`. `TIERCE_WALKS` sets how many are tried.

use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use tierce_tests::host::{
    Action, Api, Audio, Block, Bus, ChannelCounts, MainThread, Parameter, Plugin, Transport,
};
use tierce_tests::midi::{CONTROL_CHANGE, NOTE_OFF, NOTE_ON, PITCH_BEND};
use tierce_tests::signal::{RATE_HZ, Rng, noise, peak};
use tierce_tests::{PLUGINS, VirtualScreen, run_test_again, test_in_both_formats};
use x11rb::connection::Connection;

use crate::support::actions::{NOTE, sort_by_frame};
use crate::support::bounds::RUNAWAY_PEAK;

const SEED: &str = "TIERCE_WALK_SEED";
const USUAL_WALKS: u64 = 12;

/// A walk takes seconds, so one that has gone on this long has deadlocked.
const DEADLOCK: Duration = Duration::from_secs(600);

// What the walk picks from. Some are invalid, and an entry that stands twice is twice as likely.
const RATES_HZ: [f64; 8] = [0.0, f64::NAN, 8000.0, 44_100.0, 48_000.0, 48_000.0, 96_000.0, 1e9];
const WIDTHS: [usize; 9] = [0, 1, 2, 2, 6, 16, 24, 63, 200];
const BLOCK_FRAMES: [usize; 7] = [0, 1, 17, 64, 512, 512, 4096];

fn any_walk_leaves_the_host_alive_and_the_plugin_playing(api: Api) {
    if let Ok(seed) = std::env::var(SEED) {
        return walk_beside_other_instances(api, seed.parse().unwrap());
    }
    let Some(screen) = VirtualScreen::start() else { return };
    let walks = std::env::var("TIERCE_WALKS").map_or(USUAL_WALKS, |count| count.parse().unwrap());
    for seed in 0..walks {
        run_test_again(&[(SEED, &seed.to_string()), ("DISPLAY", &screen.display)]);
    }
}

fn walk_beside_other_instances(api: Api, seed: u64) {
    std::thread::spawn(|| {
        std::thread::sleep(DEADLOCK);
        std::process::abort();
    });
    let (display, screen) = x11rb::connect(None).unwrap();
    let parent = display.setup().roots[screen].root;
    let key = PLUGINS[seed as usize % PLUGINS.len()];
    with_background_thread(
        |is_done| come_and_go(api, Rng::new(seed), is_done),
        || walk(api, key, Walker { rng: Rng::new(seed), parent, has_editor: false }),
    );
}

/// Runs `background` on a thread until `main` has ended, even if that fails.
fn with_background_thread(background: impl FnOnce(&AtomicBool) + Send, main: impl FnOnce()) {
    let is_done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| background(&is_done));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(main));
        is_done.store(true, Relaxed);
        outcome.unwrap();
    });
}

/// Makes, plays and removes instances, as a host that scans or renders in the background does.
fn come_and_go(api: Api, mut rng: Rng, is_done: &AtomicBool) {
    while !is_done.load(Relaxed) {
        let mut plugin = api.playing(rng.pick::<&str>(&PLUGINS), "", RATE_HZ);
        assert!(peak(&plugin.render(&noise(2000, 1), &[NOTE]).concat()) > 0.0);
        drop(plugin);
        std::thread::sleep(Duration::from_millis(30));
    }
}

fn walk(api: Api, key: &str, mut walker: Walker) {
    let mut plugin = api.plugin(key, "");
    let first_state = plugin.save();
    let first_channels = plugin.channels;
    let parameters = plugin.parameters.clone();
    for _ in 0..8 {
        let rng = &mut walker.rng;
        plugin.request_channels(ChannelCounts::new(*rng.pick(&WIDTHS), *rng.pick(&WIDTHS)));
        plugin.main.set_offline(rng.below(4) == 0);
        let mut audio_rng = Rng::new(rng.below(usize::MAX) as u64);
        let rate_hz = *rng.pick(&RATES_HZ);
        walker.make_calls(&mut *plugin.main, &first_state);
        if plugin.try_activate(rate_hz) {
            let channels = plugin.channels;
            let (main, mut audio) = plugin.split();
            let play = |is_done: &AtomicBool| {
                while !is_done.load(Relaxed) {
                    play_any_block(&mut audio, channels, &parameters, &mut audio_rng);
                    std::thread::sleep(Duration::from_micros(500));
                }
            };
            with_background_thread(play, || walker.make_calls(main, &first_state));
            plugin.deactivate();
        }
    }

    // Whatever has happened, its first state brings back its first sound.
    plugin.main.forget_odd_calls();
    assert!(plugin.request_channels(first_channels));
    assert!(plugin.load(&first_state));
    let sound = |plugin: Plugin| plugin.activate(RATE_HZ).render(&noise(4000, 1), &[NOTE]);
    assert!(sound(plugin) == sound(api.plugin(key, "")));
}

/// The host's main thread.
struct Walker {
    rng: Rng,
    parent: u32,
    has_editor: bool,
}

impl Walker {
    fn make_calls(&mut self, main: &mut dyn MainThread, first_state: &[u8]) {
        for _ in 0..self.rng.below(24) {
            self.make_call(main, first_state);
            std::thread::sleep(Duration::from_millis(self.rng.below(8) as u64));
        }
    }

    fn make_call(&mut self, main: &mut dyn MainThread, first_state: &[u8]) {
        let rng = &mut self.rng;
        match rng.below(14) {
            0 if self.has_editor => {
                main.close_editor();
                self.has_editor = false;
            }
            0 | 1 if !self.has_editor => {
                main.open_editor(self.parent, None).unwrap();
                self.has_editor = true;
            }
            1 | 2 if self.has_editor => {
                main.resize_editor([rng.below(1500), rng.below(900)].map(|side| side as u32));
            }
            3 => {
                let state = main.save().unwrap();
                assert!(main.load(&state));
            }
            4 => assert!(main.load(first_state)),
            5 => assert!(!main.load(&first_state[..rng.below(first_state.len())])),
            6 => {
                let names = main.preset_names();
                main.load_preset(rng.pick::<String>(&names));
            }
            7 => {
                main.latency();
                main.tail();
                let id = rng.pick(&main.parameters()).id;
                let value = main.value(id);
                let text = main.text(id, value);
                assert!(main.parse(id, &text).is_some(), "{text}");
            }
            8..=10 => main.make_odd_call(rng, self.parent),
            _ => main.idle(),
        }
    }
}

fn any_action(parameters: &[Parameter], rng: &mut Rng) -> Action {
    let Parameter { id, max, .. } = *rng.pick(parameters);
    let value = if rng.below(30) == 0 {
        *rng.pick(&[f64::NAN, -1.0, 1e30])
    } else {
        rng.normalized() * max
    };
    let kind = *rng.pick(&[NOTE_OFF, NOTE_ON, NOTE_ON, CONTROL_CHANGE, PITCH_BEND]);
    let status = kind + rng.below(16) as u8;
    match rng.below(6) {
        0 | 1 => Action::Set(id, value),
        2 => Action::Reach(id, value),
        3 => Action::Tune(rng.below(128) as u16, 24.0 * rng.normalized() - 12.0),
        _ => Action::Midi([status, rng.below(128) as u8, rng.below(128) as u8]),
    }
}

/// Buffers for a bus of that `width`. Now and then they are more or fewer, or one is null.
fn any_buffers(width: usize, frames: usize, rng: &mut Rng) -> Vec<Option<Vec<f32>>> {
    let count = if rng.below(6) == 0 { *rng.pick(&WIDTHS) } else { width };
    let samples = noise(frames, 1);
    (0..count).map(|_| (rng.below(40) > 0).then(|| samples.clone())).collect()
}

fn pointers_to(buffers: &mut [Option<Vec<f32>>]) -> Vec<*mut f32> {
    buffers.iter_mut().map(|buffer| buffer.as_mut().map_or(null_mut(), Vec::as_mut_ptr)).collect()
}

fn any_bus<'a>(channels: &'a [*mut f32], rng: &mut Rng) -> Bus<'a> {
    match rng.below(12) {
        0 => Bus::Absent,
        1 => Bus::Inactive(channels.len()),
        _ => Bus::Channels(channels),
    }
}

fn play_any_block(
    audio: &mut Audio,
    channels: ChannelCounts,
    parameters: &[Parameter],
    rng: &mut Rng,
) {
    if rng.below(40) == 0 {
        audio.thread.reset();
    }
    let frames = *rng.pick(&BLOCK_FRAMES);
    let mut actions = Vec::new();
    for _ in 0..rng.below(6) {
        actions.push((rng.below(frames.max(1)), any_action(parameters, rng)));
    }
    sort_by_frame(&mut actions);
    let mut input_buffers = any_buffers(channels.inputs, frames, rng);
    let mut output_buffers = any_buffers(channels.outputs, frames, rng);
    let inputs = pointers_to(&mut input_buffers);
    let outputs = pointers_to(&mut output_buffers);
    let transport = Transport::new(*rng.pick(&[0.0, 120.0, f64::NAN]), rng.normalized());
    let block = Block {
        input: any_bus(&inputs, rng),
        output: any_bus(&outputs, rng),
        frames,
        actions: &actions,
        transport: (rng.below(2) == 0).then_some(transport),
    };
    // SAFETY: each channel is null, or has that many frames.
    let cost = unsafe { audio.thread.process(&block) };
    assert_eq!(cost.allocations, 0, "process() used the allocator");
    for samples in output_buffers.iter().flatten() {
        assert!(peak(samples) < RUNAWAY_PEAK);
    }
}

test_in_both_formats!(any_walk_leaves_the_host_alive_and_the_plugin_playing);
