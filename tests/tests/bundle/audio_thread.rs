//! The rules of the audio thread, for every plugin and every parameter.

use tierce_tests::host::{Action, Api, Parameter};
use tierce_tests::signal::{Dice, difference_db, noise, peak};
use tierce_tests::{PLUGINS, allocations, skip, test_in_both_formats};

pub const NOTE: (usize, Action) = (0, Action::Midi([0x90, 55, 100]));

/// Notes, and jumps of every automatable parameter to random values, on random frames.
pub fn random_actions(parameters: &[Parameter], frames: usize, seed: u64) -> Vec<(usize, Action)> {
    const NOTES: usize = 14;
    const LEAST_CHANGES: usize = 46;
    let mut dice = Dice::new(seed);
    let mut actions = vec![NOTE];
    for _ in 0..NOTES {
        let status = *dice.pick(&[0x90, 0x90, 0x80]);
        let key = 40 + 12 * dice.below(6) as u8;
        actions.push((dice.below(frames), Action::Midi([status, key, 100])));
    }
    let automatable = parameters.iter().filter(|parameter| parameter.automatable);
    for parameter in automatable.cycle().take(parameters.len().max(LEAST_CHANGES)) {
        // Those that can silence the plugin change late, so that the others are heard.
        let can_silence = ["Bypass", "Gain"].contains(&parameter.name.as_str());
        let earliest = if can_silence { frames * 9 / 10 } else { 0 };
        let frame = earliest + dice.below(frames - earliest);
        actions.push((frame, Action::Set(parameter.id, dice.position() * parameter.max)));
    }
    actions.sort_by_key(|action| action.0);
    actions
}

fn the_allocation_check_sees_inside_the_bundle(api: Api) {
    if !allocations::COUNTED {
        return skip("allocations are counted with glibc only");
    }
    let (plugin, before) = (api.plugin("field", ""), allocations::calls());
    let _active = plugin.activate(48_000.0);
    assert!(allocations::calls() > before + 16 * 12, "every source has twelve delay lines");
}

fn the_output_does_not_depend_on_the_blocks(api: Api) {
    for (key, seed) in PLUGINS.into_iter().flat_map(|key| (0..4).map(move |seed| (key, seed))) {
        let render = |block_frames| {
            let mut plugin = api.playing(key, "", 48_000.0);
            plugin.block_frames = block_frames;
            plugin.render(
                &noise(30_000, 1),
                &random_actions(&plugin.parameters.clone(), 20_000, seed),
            )
        };
        let reference = render(512);
        for block_frames in [1, 37, 4096] {
            let difference = difference_db(&reference, &render(block_frames));
            assert!(
                difference < -100.0,
                "{key}, seed {seed}, blocks of {block_frames}: {difference} dB"
            );
        }
    }
}

fn an_event_acts_from_its_own_sample(api: Api) {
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
    ];
    for (key, name, text) in changes {
        for frame in [3001, 3333] {
            let (mut plugin, input) = (api.playing(key, "", 48_000.0), noise(4000, 2));
            let (plain, action) = (plugin.render(&input, &[NOTE]), plugin.typed(name, text));
            plugin.reset();
            let changed = plugin.render(&input, &[NOTE, (frame, action)]);
            let first = (0..input.len())
                .find(|&n| plain.iter().zip(&changed).any(|(a, b)| a[n] != b[n]))
                .unwrap();
            assert!((frame..frame + 8).contains(&first), "{key} {name} at {frame} acts at {first}");
        }
    }
    let struck = api.playing("bell", "", 48_000.0).render(&[0.0; 2000], &[(777, NOTE.1)]);
    assert_eq!(struck[0].iter().position(|&sample| sample != 0.0), Some(777));
}

fn random_use_stays_finite_and_bounded_at_every_rate_and_a_reset_repeats_it(api: Api) {
    for key in PLUGINS {
        for (seed, rate_hz) in (10..).zip([22_050.0, 44_100.0, 96_000.0, 384_000.0]) {
            let (mut plugin, frames) = (api.playing(key, "", rate_hz), rate_hz as usize);
            let (state, actions) =
                (plugin.save(), random_actions(&plugin.parameters, frames, seed));
            let first = plugin.render(&noise(frames, 3), &actions);
            assert!(peak(&first.concat()) < 300.0, "{key} at {rate_hz} Hz");
            plugin.load(&state);
            plugin.reset();
            assert!(
                difference_db(&first, &plugin.render(&noise(frames, 3), &actions)) < -120.0,
                "{key} at {rate_hz} Hz"
            );
        }
    }
}

fn any_settings_bus_blocks_rates_and_resets_stay_finite_and_bounded(api: Api) {
    const RATES_HZ: [f64; 8] =
        [22_050.0, 32_000.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0, 384_000.0];
    const BLOCKS: [usize; 9] = [0, 1, 2, 31, 64, 129, 1000, 4096, 8192];
    for (key, seed) in PLUGINS.into_iter().flat_map(|key| (0..12).map(move |seed| (key, seed))) {
        let (mut plugin, mut dice) = (api.plugin(key, ""), Dice::new(seed));
        let parameters = plugin.parameters.clone();
        let set = |dice: &mut Dice, parameter: &Parameter| {
            // Most instances should be heard.
            let hides = ["Bypass", "First Speaker"].contains(&parameter.name.as_str());
            let reach = if hides && dice.below(4) > 0 { 0.0 } else { parameter.max };
            Action::Set(parameter.id, dice.position() * reach)
        };
        let mut listing = Api::Clap.plugin(key, "");
        let bus = dice.below(listing.buses() as usize);
        let channels = listing.select_bus(bus as u32);
        assert!(plugin.request_channels(channels) || api == Api::Vst3 && channels[1] > 64);
        plugin.fed_inputs = usize::MAX;
        parameters.iter().for_each(|parameter| plugin.flush(set(&mut dice, parameter)));
        let automatable: Vec<_> = parameters.iter().filter(|own| own.automatable).collect();
        for step in 0..36 {
            if step % 12 == 0 {
                plugin = plugin.activate(*dice.pick(&RATES_HZ));
            } else if dice.below(10) == 0 {
                plugin.reset();
            }
            let frames = *dice.pick(&BLOCKS);
            let action = |_| {
                let (status, parameter) =
                    (*dice.pick(&[0x80, 0x90, 0x90, 0xb0, 0xe0]), *dice.pick(&automatable));
                let message = [status + dice.below(16), dice.below(128), dice.below(128)];
                let is_midi = dice.below(2) == 0;
                let action = if is_midi {
                    Action::Midi(message.map(|byte| byte as u8))
                } else {
                    set(&mut dice, parameter)
                };
                (dice.below(frames.max(1)), action)
            };
            let mut actions: Vec<_> = (0..12).map(action).collect();
            actions.sort_by_key(|action| action.0);
            plugin.block_frames = frames.max(1);
            // Sixteen sources in phase, each 12 dB up, and 12 dB more at the output, reach 128.
            let level = peak(&plugin.render(&noise(frames, step), &actions).concat());
            assert!(level < 1000.0, "{key}, seed {seed}, step {step}: {level}");
        }
    }
}

fn channels_that_the_host_leaves_out_are_silent_inputs_and_unheard_outputs(api: Api) {
    for key in PLUGINS {
        let [inputs, outputs] = api.plugin(key, "").channels;
        for given in [[1, outputs], [0, outputs], [inputs, 1], [1, 1], [inputs, outputs / 2]] {
            let (input, given) = (noise(3000, 1), [given[0].min(inputs), given[1]]);
            let [mut whole, mut short] = [0, 1].map(|_| api.playing(key, "", 48_000.0));
            (whole.fed_inputs, short.channels) = (given[0].min(2), given);
            let expected = whole.render(&input, &[NOTE]);
            assert!(short.render(&input, &[NOTE]) == expected[..given[1]], "{key} {given:?}");
        }
    }
}

fn the_sound_recovers_within_a_second_from_the_loudest_sample_that_is_let_in(api: Api) {
    for key in ["slope", "field", "chorus"] {
        let (clean, mut dirty) = (noise(60_000, 4), noise(60_000, 4));
        dirty[100] = 65_000.0;
        let [clean, dirty] = [clean, dirty].map(|input| {
            let output = api.playing(key, "", 48_000.0).render(&input, &[]);
            Vec::from_iter(output.iter().map(|channel| channel[48_100..].to_vec()))
        });
        assert!(difference_db(&clean, &dirty) < -70.0, "{key}");
    }
}

fn garbage_at_the_input_counts_as_silence(api: Api) {
    for (key, settings) in
        [("slope", ""), ("field", ""), ("chorus", "Feedback=80"), ("chorus", "Bypass=On")]
    {
        let (mut clean, mut dirty) = (noise(5000, 4), noise(5000, 4));
        clean[100..104].fill(0.0);
        dirty[100..104].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30]);
        let [clean, dirty] =
            [clean, dirty].map(|input| api.playing(key, settings, 48_000.0).render(&input, &[]));
        assert!(clean == dirty, "{key}");
    }
}

fn bypass_is_the_input_delayed_by_the_latency(api: Api) {
    for key in ["slope", "field", "chorus"] {
        let (mut plugin, input) = (api.playing(key, "Bypass=On;Gain=-9", 48_000.0), noise(4000, 5));
        let (output, latency) = (plugin.render(&input, &[]), plugin.latency());
        assert!(
            output[..2].iter().all(|channel| channel[latency..] == input[..input.len() - latency]),
            "{key}"
        );
        assert_eq!(peak(&output[2..].concat()), 0.0);
    }
}

test_in_both_formats!(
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
