//! The oscillators of Chorus and Slope, and Field's motions, follow the song.

use tierce_tests::host::{Api, Transport};
use tierce_tests::signal::{RATE_HZ, difference_db, excerpt, noise};
use tierce_tests::test_in_both_formats;

use crate::support::command::{folder_with_input, input_samples, render, tierce};
use crate::support::process::stderr_of;

const TEMPO_BPM: f64 = 96.0;
const FRAMES_PER_BEAT: usize = 30_000;

/// The crossfades and smoothers have ended after so many frames.
const SETTLED: usize = 15_000;

const LOCKED: [(&str, &str); 9] = [
    ("field", "Delivery=Binaural;Source 1 Motion=Spiral;Source 1 Motion Sync=1 Bar"),
    ("field", "Source 1 Motion=Circle;Source 1 Motion Sync=1/2"),
    ("field", "Source 1 Motion=Wander;Source 1 Motion Period=1.37;Air=100;Source 1 Spread=20"),
    ("field", "Source 1 Motion=Line;Source 1 Motion Period=0.9;Source 1 Y=4"),
    ("chorus", "Sync=1/4;Shape=Random"),
    ("chorus", "Sync=1 Bar;Shimmer Depth=0.5;Shimmer Rate=5.3"),
    ("chorus", "Song Lock=On;Rate=1.37;Shape=Random;Shimmer Depth=0.2"),
    ("slope", "LFO Sync=1/4;LFO Shape=Random;LFO to Cutoff=3;Stereo Phase=90"),
    ("slope", "Song Lock=On;LFO Rate=1.37;LFO to Order=0.4"),
];

fn a_loop_and_a_start_in_the_middle_sound_like_a_bounce(api: Api) {
    let song = noise(4 * FRAMES_PER_BEAT, 1);
    let from_beat_2 = &song[2 * FRAMES_PER_BEAT..];
    for (key, settings) in LOCKED {
        let mut plugin = api.playing(key, settings, RATE_HZ);
        plugin.transport = Some(Transport::new(TEMPO_BPM, 0.0));
        let bounce = excerpt(&plugin.render(&song, &[]), 2 * FRAMES_PER_BEAT + SETTLED..);
        plugin.transport = Some(Transport::new(TEMPO_BPM, 2.0));
        let second_pass = plugin.render(from_beat_2, &[]);
        plugin.reset();
        let from_the_middle = plugin.render(from_beat_2, &[]);
        for played in [second_pass, from_the_middle] {
            let residue_db = difference_db(&bounce, &excerpt(&played, SETTLED..));
            assert!(residue_db < -80.0, "{settings}: {residue_db} dB");
        }
    }
}

fn a_bar_is_as_long_as_the_metre_says(api: Api) {
    let input = noise(FRAMES_PER_BEAT, 2);
    let played = |key: &str, settings: &str, metre: [u16; 2]| {
        let mut plugin = api.playing(key, settings, RATE_HZ);
        plugin.transport = Some(Transport { metre, ..Transport::new(TEMPO_BPM, 5.0) });
        plugin.render(&input, &[])
    };
    for (key, sync) in [("chorus", "Sync"), ("slope", "LFO to Cutoff=2;LFO Sync")] {
        let three_quarters = played(key, &format!("{sync}=1/2 Dotted"), [4, 4]);
        for metre in [[3, 4], [6, 8]] {
            assert!(played(key, &format!("{sync}=1 Bar"), metre) == three_quarters, "{key}");
        }
    }
    let orbit = |sync: &str| format!("Source 1 Motion=Circle;Source 1 Motion Sync={sync}");
    assert!(played("field", &orbit("4 Bars"), [3, 4]) == played("field", &orbit("3 Bars"), [4, 4]));
    assert!(
        played("chorus", "Sync=1 Bar;Follow Metre=Off", [3, 4])
            == played("chorus", "Sync=1 Bar", [4, 4])
    );
}

test_in_both_formats!(
    a_loop_and_a_start_in_the_middle_sound_like_a_bounce,
    a_bar_is_as_long_as_the_metre_says
);

#[test]
fn the_command_takes_a_tempo_and_a_metre() {
    let folder = folder_with_input();
    let synced = render(&folder, "chorus|in.wav|--set|Sync=1 Bar|--tempo|90|--metre|6/8");
    // Three quarter notes at 90 take two seconds.
    assert!(synced == render(&folder, "chorus|in.wav|--set|Rate=0.5"));
    assert!(synced[0].len() >= input_samples().len());
    let outcome = tierce(folder.path(), "render|chorus|in.wav|--metre|waltz|-o|out.wav");
    assert!(stderr_of(&outcome).contains("such as 3/4"));
}
