//! The rules of the audio thread, for every plugin and every parameter.

use tierce_tests::host::{Action, Api, ChannelCounts, Parameter, Plugin};
use tierce_tests::midi::{CONTROL_CHANGE, NOTE_OFF, NOTE_ON, PITCH_BEND};
use tierce_tests::signal::{RATE_HZ, Rng, difference_db, excerpt, noise, peak};
use tierce_tests::{PLUGINS, allocations, skip, test_in_both_formats};

use crate::support::actions::{NOTE, NOTE_KEY, random_actions, sort_by_frame};
use crate::support::bounds::{ROUNDING_DB, RUNAWAY_PEAK, SAME_SOUND_DB};
use crate::support::plugins::{effects, is_its_own};
use crate::support::state::{load_json, repeatable, stored_state};

fn the_allocation_check_sees_inside_the_bundle(api: Api) {
    if !allocations::COUNTED {
        return skip("allocations are counted with glibc only");
    }
    let plugin = api.playing("field", "", RATE_HZ);
    let before = allocations::calls();
    drop(plugin);
    // Each of the 16 sources has delay lines of its own to free.
    assert!(allocations::calls() > before + 16 * 12);
}

fn the_output_does_not_depend_on_the_blocks(api: Api) {
    for key in PLUGINS {
        for seed in 0..4 {
            let render = |block_frames| {
                let mut plugin = repeatable(api, key, "");
                plugin.block_frames = block_frames;
                let actions = random_actions(&plugin.parameters, 20_000, seed);
                plugin.render(&noise(30_000, 1), &actions)
            };
            let reference = render(512);
            for block_frames in [1, 37, 4096] {
                let error_db = difference_db(&reference, &render(block_frames));
                assert!(
                    error_db < SAME_SOUND_DB,
                    "{key}, seed {seed}, blocks of {block_frames}: {error_db} dB"
                );
            }
        }
    }
}

fn an_event_acts_from_its_own_sample(api: Api) {
    /// How long a smoothed change, which starts very gently, may take to alter a sample.
    const ONSET_FRAMES: usize = 8;
    let changes = [
        ("slope", "Order", "2"),
        ("slope", "Cutoff", "50"),
        ("slope", "Shape", "High-pass"),
        ("slope", "Bypass", "On"),
        ("field", "Source 1 X", "0.9"),
        ("field", "Source 1 X", "-5"),
        ("field", "Source 1 Gain", "-20"),
        ("bell", "Tune", "80"),
        ("bell", "Gain", "-20"),
        ("chorus", "Delay", "40"),
        ("chorus", "Mix", "0"),
        ("resonator", "Mix", "0"),
        ("resonator", "Tune", "80"),
    ];
    for (key, name, text) in changes {
        for frame in [3001, 3333] {
            let mut plugin = api.playing(key, "", RATE_HZ);
            let input = noise(4000, 2);
            let plain = plugin.render(&input, &[NOTE]);
            let action = plugin.typed(name, text);
            plugin.reset();
            let changed = plugin.render(&input, &[NOTE, (frame, action)]);
            let differs_at = |n: usize| plain.iter().zip(&changed).any(|(a, b)| a[n] != b[n]);
            let first = (0..input.len()).find(|&n| differs_at(n)).unwrap();
            assert!(
                (frame..frame + ONSET_FRAMES).contains(&first),
                "{key} {name} at {frame} acts at {first}"
            );
        }
    }
    let strike = (777, Action::note_on(NOTE_KEY, 100));
    let struck = api.playing("bell", "", RATE_HZ).render(&[0.0; 2000], &[strike]);
    assert_eq!(struck[0].iter().position(|&sample| sample != 0.0), Some(777));
}

fn random_use_stays_finite_and_bounded_at_every_rate_and_a_reset_repeats_it(api: Api) {
    for key in PLUGINS {
        for (seed, rate_hz) in (10..).zip([22_050.0, 44_100.0, 96_000.0, 384_000.0]) {
            let mut plugin = api.playing(key, "", rate_hz);
            let frames = rate_hz as usize;
            let state = plugin.save();
            let actions = random_actions(&plugin.parameters, frames, seed);
            let first = plugin.render(&noise(frames, 3), &actions);
            assert!(peak(&first.concat()) < 300.0, "{key} at {rate_hz} Hz");
            plugin.load(&state);
            plugin.reset();
            let second = plugin.render(&noise(frames, 3), &actions);
            assert!(difference_db(&first, &second) < ROUNDING_DB, "{key} at {rate_hz} Hz");
            plugin.load(&state);
            plugin.reset();
            assert!(
                difference_db(&first, &plugin.render(&noise(frames, 3), &actions)) < ROUNDING_DB,
                "{key} at {rate_hz} Hz"
            );
        }
    }
}

/// Sets a parameter at random. One that can hide the sound mostly gets 0, so that most instances
/// are heard.
fn random_setting(rng: &mut Rng, parameter: &Parameter) -> Action {
    let can_hide = ["Bypass", "First Speaker"].contains(&parameter.name.as_str());
    let max = if can_hide && rng.below(4) > 0 { 0.0 } else { parameter.max };
    Action::Set(parameter.id, rng.normalized() * max)
}

/// An inactive instance with a random bus and random settings.
fn random_instance(api: Api, key: &str, rng: &mut Rng) -> Plugin {
    /// A speaker arrangement has one bit for each channel.
    const MOST_VST3_CHANNELS: usize = 64;
    // Only CLAP lists the buses.
    let mut clap_plugin = Api::Clap.plugin(key, "");
    let bus = rng.below(clap_plugin.buses() as usize);
    let channels = clap_plugin.select_bus(bus as u32);

    let mut plugin = api.plugin(key, "");
    let is_too_wide = api == Api::Vst3 && channels.outputs > MOST_VST3_CHANNELS;
    assert!(plugin.request_channels(channels) || is_too_wide);
    plugin.fed_inputs = usize::MAX;
    for parameter in plugin.parameters.clone().iter().filter(|parameter| is_its_own(parameter)) {
        plugin.flush(random_setting(rng, parameter));
    }
    plugin
}

/// A dozen MIDI messages and settings, for a block of so many `frames`.
fn random_block_actions(
    rng: &mut Rng,
    automatable: &[Parameter],
    frames: usize,
) -> Vec<(usize, Action)> {
    let mut actions = Vec::new();
    for _ in 0..12 {
        let kind = *rng.pick(&[NOTE_OFF, NOTE_ON, NOTE_ON, CONTROL_CHANGE, PITCH_BEND]);
        let parameter = rng.pick(automatable);
        let status = kind + rng.below(16) as u8;
        let message = [status, rng.below(128) as u8, rng.below(128) as u8];
        let is_midi = rng.below(2) == 0;
        let action = if is_midi { Action::Midi(message) } else { random_setting(rng, parameter) };
        actions.push((rng.below(frames.max(1)), action));
    }
    sort_by_frame(&mut actions);
    actions
}

fn any_settings_bus_blocks_rates_and_resets_stay_finite_and_bounded(api: Api) {
    const RATES_HZ: [f64; 8] =
        [22_050.0, 32_000.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0, 384_000.0];
    const BLOCK_FRAMES: [usize; 9] = [0, 1, 2, 31, 64, 129, 1000, 4096, 8192];
    const BLOCKS_PER_RATE: u64 = 12;
    for key in PLUGINS {
        for seed in 0..12 {
            let mut rng = Rng::new(seed);
            let mut plugin = random_instance(api, key, &mut rng);
            let mut automatable = plugin.parameters.clone();
            automatable.retain(|parameter| parameter.automatable);
            for block in 0..3 * BLOCKS_PER_RATE {
                if block % BLOCKS_PER_RATE == 0 {
                    plugin = plugin.activate(*rng.pick(&RATES_HZ));
                } else if rng.below(10) == 0 {
                    plugin.reset();
                }
                let frames = *rng.pick(&BLOCK_FRAMES);
                let actions = random_block_actions(&mut rng, &automatable, frames);
                plugin.block_frames = frames.max(1);
                let level = peak(&plugin.render(&noise(frames, block), &actions).concat());
                assert!(level < RUNAWAY_PEAK, "{key}, seed {seed}, block {block}: {level}");
            }
        }
    }
}

fn channels_that_the_host_leaves_out_are_silent_inputs_and_unheard_outputs(api: Api) {
    let input = noise(3000, 1);
    for key in PLUGINS {
        let ChannelCounts { inputs, outputs } = api.plugin(key, "").channels;
        let one_input = inputs.min(1);
        for given in [
            ChannelCounts::new(one_input, outputs),
            ChannelCounts::new(0, outputs),
            ChannelCounts::new(inputs, 1),
            ChannelCounts::new(one_input, 1),
            ChannelCounts::new(inputs, outputs / 2),
        ] {
            let mut whole = api.playing(key, "", RATE_HZ);
            whole.fed_inputs = given.inputs.min(2);
            let expected = whole.render(&input, &[NOTE]);
            let mut narrow = api.playing(key, "", RATE_HZ);
            narrow.channels = given;
            let played = narrow.render(&input, &[NOTE]);
            assert!(played == expected[..given.outputs], "{key} {given:?}");
        }
    }
}

fn the_sound_recovers_within_a_second_from_the_loudest_sample_that_is_let_in(api: Api) {
    // A bell rings for longer, so Resonator has a test of its own.
    for key in effects().filter(|&key| key != "resonator") {
        let clean = noise(60_000, 4);
        let mut dirty = noise(60_000, 4);
        // Beyond 65 536, a sample counts as garbage.
        dirty[100] = 65_000.0;
        let [clean, dirty] = [clean, dirty].map(|input| {
            let output = api.playing(key, "", RATE_HZ).render(&input, &[]);
            excerpt(&output, 48_100..)
        });
        assert!(difference_db(&clean, &dirty) < -70.0, "{key}");
    }
}

fn garbage_at_the_input_counts_as_silence(api: Api) {
    for (key, settings) in [
        ("slope", ""),
        ("field", ""),
        ("resonator", ""),
        ("chorus", "Feedback=80"),
        ("chorus", "Bypass=On"),
    ] {
        let mut clean = noise(5000, 4);
        let mut dirty = noise(5000, 4);
        clean[100..104].fill(0.0);
        dirty[100..104].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30]);
        let [clean, dirty] =
            [clean, dirty].map(|input| api.playing(key, settings, RATE_HZ).render(&input, &[]));
        assert!(clean == dirty, "{key}");
    }
}

fn bypass_is_the_input_delayed_by_the_latency(api: Api) {
    for key in effects() {
        let mut plugin = api.playing(key, "Bypass=On;Gain=-9", RATE_HZ);
        let input = noise(4000, 5);
        let output = plugin.render(&input, &[]);
        let latency = plugin.latency();
        for channel in &output[..2] {
            assert!(channel[latency..] == input[..input.len() - latency], "{key}");
        }
        assert_eq!(peak(&output[2..].concat()), 0.0);
    }
}

fn a_small_stack_is_enough_to_make_activate_restore_and_play_a_plugin(api: Api) {
    /// That of musl's threads, the smallest that a host is likely to have. Hosts on macOS have 512 KiB.
    const STACK_BYTES: usize = 128 << 10;
    let use_each_plugin = move || {
        for key in PLUGINS {
            let mut plugin = api.playing(key, "", RATE_HZ);
            let actions = random_actions(&plugin.parameters, 4000, 1);
            assert!(peak(&plugin.render(&noise(4000, 1), &actions).concat()) > 0.0, "{key}");
            load_json(&mut plugin, &stored_state(key));
            plugin.reset();
            assert!(peak(&plugin.render(&noise(4000, 1), &actions).concat()) < RUNAWAY_PEAK);
        }
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(use_each_plugin);
    thread.unwrap().join().unwrap();
}

test_in_both_formats!(
    a_small_stack_is_enough_to_make_activate_restore_and_play_a_plugin,
    the_allocation_check_sees_inside_the_bundle,
    the_output_does_not_depend_on_the_blocks,
    an_event_acts_from_its_own_sample,
    random_use_stays_finite_and_bounded_at_every_rate_and_a_reset_repeats_it,
    any_settings_bus_blocks_rates_and_resets_stay_finite_and_bounded,
    channels_that_the_host_leaves_out_are_silent_inputs_and_unheard_outputs,
    the_sound_recovers_within_a_second_from_the_loudest_sample_that_is_let_in,
    garbage_at_the_input_counts_as_silence,
    bypass_is_the_input_delayed_by_the_latency,
);
