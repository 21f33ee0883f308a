//! Tracks of any width, and buses that a host leaves out.

use std::ptr::null_mut;

use tierce_tests::host::{Api, Block, Bus, ChannelCounts, Plugin, clap, vst3};
use tierce_tests::signal::{RATE_HZ, difference_db, noise, peak};
use tierce_tests::{PLUGINS, test_in_both_formats};

use crate::support::actions::NOTE;
use crate::support::bounds::ROUNDING_DB;
use crate::support::plugins::effects;

/// Speakers 1 and 2 of the default ring do not play a source that is there.
const AT_THE_SIDE: &str = "Source 1 X=6;Source 1 Y=-1";

/// The first 24 bits, with which projects were saved. JUCE moves the twentieth channel to the end.
const FIRST_24_BITS: u64 = 0xFF_FFFF;
/// The bit that means "mono".
const MONO_BIT: u64 = 1 << 19;

fn widths(api: Api) -> Vec<usize> {
    match api {
        Api::Clap => (1..=65).chain([128]).collect(),
        Api::Vst3 => (1..=63).collect(),
    }
}

fn on_track(api: Api, key: &str, settings: &str, inputs: usize, outputs: usize) -> Plugin {
    let channels = ChannelCounts { inputs, outputs };
    let mut plugin = api.plugin(key, settings);
    assert!(plugin.request_channels(channels), "{key} {channels:?}");
    assert!(plugin.channels == channels, "{key} {channels:?}");
    plugin.activate(RATE_HZ)
}

fn play(mut plugin: Plugin) -> Vec<Vec<f32>> {
    plugin.render(&noise(3000, 1), &[])
}

fn slope_filters_each_channel_of_any_width(api: Api) {
    let expected = play(api.playing("slope", "", RATE_HZ)).remove(0);
    for width in widths(api) {
        let mut plugin = on_track(api, "slope", "", width, width);
        plugin.fed_inputs = width;
        assert!(
            difference_db(&vec![expected.clone(); width], &play(plugin)) < ROUNDING_DB,
            "{width}"
        );
    }
}

fn field_plays_its_first_speakers_on_any_width_but_two(api: Api) {
    // A source behind a line plays on every speaker.
    let settings = "Array=Line;Speakers=48;Source 1 Y=6";
    let all = play(on_track(api, "field", settings, 48, 48));
    assert!(all.iter().all(|channel| peak(channel) > 0.0));
    for width in widths(api).into_iter().filter(|&width| width != 2) {
        let mut expected = all.clone();
        expected.resize(width, vec![0.0; all[0].len()]);
        for inputs in [1, 2, width] {
            let played = play(on_track(api, "field", settings, inputs, width));
            assert!(difference_db(&expected, &played) < ROUNDING_DB, "{inputs} in, {width} out");
        }
    }
}

fn headphones() -> Vec<Vec<f32>> {
    let mut ears =
        play(Plugin::playing("field", &format!("{AT_THE_SIDE};Delivery=Binaural"), RATE_HZ));
    ears.truncate(2);
    ears
}

fn field_plays_for_headphones_on_a_bus_or_in_buffers_of_two_channels(api: Api) {
    assert_eq!(peak(&play(api.playing("field", AT_THE_SIDE, RATE_HZ))[..2].concat()), 0.0);
    for inputs in [1, 2, 16] {
        assert!(play(on_track(api, "field", AT_THE_SIDE, inputs, 2)) == headphones());
    }
    let mut plugin = api.playing("field", AT_THE_SIDE, RATE_HZ);
    plugin.channels = ChannelCounts::new(2, 2);
    assert!(play(plugin) == headphones());
}

#[test]
fn field_follows_the_width_that_claps_track_info_tells() {
    let mut plugin = Plugin::playing("field", AT_THE_SIDE, RATE_HZ);
    let speakers = play(Plugin::playing("field", AT_THE_SIDE, RATE_HZ));
    for (channels, expected) in [(2, headphones()), (24, speakers), (2, headphones())] {
        plugin.native::<clap::Instance>().set_track_channels(channels);
        plugin.reset();
        assert!(plugin.render(&noise(3000, 1), &[])[..expected.len()] == expected, "{channels}");
    }
}

fn a_width_that_is_refused_leaves_the_bus_as_it_was(api: Api) {
    for (key, inputs, outputs) in [("chorus", 6, 6), ("bell", 0, 6), ("field", 2, 129)] {
        let channels = ChannelCounts { inputs, outputs };
        let mut plugin = api.plugin(key, "");
        let before = plugin.channels;
        assert!(!plugin.request_channels(channels), "{key}");
        assert!(plugin.channels == before, "{key}");
    }
}

fn a_bus_that_is_absent_inactive_or_null_is_silence_and_time_goes_on(api: Api) {
    const FRAMES: usize = 300;
    for key in PLUGINS {
        let mut reference = api.playing(key, "", RATE_HZ);
        let mut plugin = api.playing(key, "", RATE_HZ);
        let ChannelCounts { inputs, outputs } = plugin.channels;
        let nulls = vec![null_mut(); inputs.max(outputs)];
        let missing = |count| [Bus::Absent, Bus::Inactive(count), Bus::Channels(&nulls[..count])];
        for plugin in [&mut reference, &mut plugin] {
            plugin.render(&noise(2000, 1), &[NOTE]);
        }
        for (input, output) in missing(inputs).into_iter().zip(missing(outputs)) {
            let block = Block { input, output, frames: FRAMES, actions: &[], transport: None };
            // SAFETY: every channel is null.
            unsafe { plugin.audio_thread().process(&block) };
            reference.render(&[0.0; FRAMES], &[]);
        }
        let [expected, played] = [reference, plugin].map(play);
        assert!(difference_db(&expected, &played) < ROUNDING_DB, "{key}");
    }
}

fn a_host_may_share_its_buffers_between_input_and_output(api: Api) {
    for key in effects() {
        let mut plugin = api.playing(key, "", RATE_HZ);
        let ChannelCounts { inputs, outputs } = plugin.channels;
        let mut buffers = vec![vec![0.0; 3000]; outputs];
        buffers[..2].fill(noise(3000, 1));
        let channels = Vec::from_iter(buffers.iter_mut().map(|samples| samples.as_mut_ptr()));
        let block = Block {
            input: Bus::Channels(&channels[..inputs]),
            output: Bus::Channels(&channels),
            frames: 3000,
            actions: &[],
            transport: None,
        };
        // SAFETY: each channel is that long.
        unsafe { plugin.audio_thread().process(&block) };
        assert!(
            difference_db(&play(api.playing(key, "", RATE_HZ)), &buffers) < ROUNDING_DB,
            "{key}"
        );
    }
}

#[test]
fn a_vst3_reports_the_masks_that_it_accepted() {
    const SURROUND_5_1: u64 = 0x3F;
    const AMBISONIC_FIRST_ORDER: u64 = 0xF0_0000;
    for key in ["field", "slope"] {
        let mut plugin = Api::Vst3.plugin(key, "");
        let instance = plugin.native::<vst3::Instance>();
        for mask in [MONO_BIT, SURROUND_5_1, AMBISONIC_FIRST_ORDER, FIRST_24_BITS, u64::MAX >> 1] {
            let masks = vst3::Masks { input: mask, output: mask };
            assert!(instance.request_masks(masks));
            assert!(instance.masks() == masks);
        }
    }
}

#[test]
fn channel_map_undoes_juces_order_only_with_the_mask_that_juce_reorders() {
    let settings = "Array=Line;Source 1 X=1;Source 1 Y=6";
    let in_order = play(Plugin::playing("field", settings, RATE_HZ));
    let play_in = |name, channel_map: &str, mask: Option<u64>| {
        let profile = vst3::HostProfile { name, ..vst3::HostProfile::default() };
        let instance = vst3::Instance::new(&vst3::BUNDLE, "field", profile);
        let default = instance.masks();
        assert!(default.output & MONO_BIT == 0);
        assert!(default.output.count_ones() == 24);
        let output = mask.unwrap_or(default.output);
        assert!(instance.request_masks(vst3::Masks { output, ..default }));
        let settings = format!("{settings};Channel Map={channel_map}");
        play(Plugin::of(instance).with(&settings).activate(RATE_HZ))
    };
    for channel_map in ["Direct", "JUCE Hosts"] {
        assert!(play_in("JUCE", channel_map, None) == in_order);
        assert!(play_in("Ardour", channel_map, Some(FIRST_24_BITS)) == in_order);
    }
    assert!(play_in("REAPER", "Direct", Some(FIRST_24_BITS)) == in_order);
    let mut through_juce = play_in("JUCE", "JUCE Hosts", Some(FIRST_24_BITS));
    // What JUCE then does to the channels.
    through_juce[19..].rotate_left(1);
    assert!(through_juce == in_order);
}

test_in_both_formats!(
    slope_filters_each_channel_of_any_width,
    field_plays_its_first_speakers_on_any_width_but_two,
    field_plays_for_headphones_on_a_bus_or_in_buffers_of_two_channels,
    a_width_that_is_refused_leaves_the_bus_as_it_was,
    a_bus_that_is_absent_inactive_or_null_is_silence_and_time_goes_on,
    a_host_may_share_its_buffers_between_input_and_output,
);
