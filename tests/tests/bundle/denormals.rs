//! Numbers below 10⁻³⁸, which many processors take a hundred times as long over.

use std::hint::black_box;

use tierce_tests::host::Api;
use tierce_tests::signal::{RATE_HZ, noise};
use tierce_tests::test_in_both_formats;
use tierce_tests::wav::write_wav;

use crate::support::command::{folder_with_input, render};
use crate::support::plugins::effects;

/// Normal numbers, of which any filter or gain below 1 makes denormal ones.
fn faint_noise() -> Vec<f32> {
    noise(10_000, 1).iter().map(|sample| 1.5 * f32::MIN_POSITIVE.copysign(*sample)).collect()
}

fn count_denormals(channels: &[Vec<f32>]) -> usize {
    channels.iter().flatten().filter(|sample| sample.is_subnormal()).count()
}

fn a_plugin_flushes_them_and_leaves_the_hosts_thread_as_it_was(api: Api) {
    for key in effects() {
        let output = api.playing(key, "Gain=-12", RATE_HZ).render(&faint_noise(), &[]);
        assert_eq!(count_denormals(&output), 0, "{key}");
        assert!((black_box(f32::MIN_POSITIVE) * black_box(0.5)).is_subnormal(), "{key}");
    }
}

#[test]
fn the_command_flushes_them_too() {
    let folder = folder_with_input();
    write_wav(&folder.path().join("in.wav"), 48_000, &[faint_noise()]);
    for key in effects() {
        let output = render(&folder, &format!("{key}|in.wav|--set|Gain=-12|--seconds|0.2"));
        assert_eq!(count_denormals(&output), 0, "{key}");
    }
}

test_in_both_formats!(a_plugin_flushes_them_and_leaves_the_hosts_thread_as_it_was);
