//! The factory presets, and the user's own on the command line.

use tierce_tests::PLUGINS;
use tierce_tests::signal::{RATE_HZ, power_db, spectrum};
use tierce_tests::wav::write_wav;

use crate::support::command::{folder_with_input, printed, render};
use crate::support::plugins::is_instrument;

const FIRST_MEASURED_PRESET: &str = "Westerkerk";

/// About the power response of ITU-R BS.1770's K-weighting: a high-pass, and a shelf of 4 dB.
fn k_weight(hz: f64) -> f64 {
    const HIGH_PASS_HZ: f64 = 38.0;
    const SHELF_HZ: f64 = 1682.0;
    const SHELF_POWER: f64 = 2.51;
    let high_pass = (hz / HIGH_PASS_HZ).powi(2);
    let shelf = (hz / SHELF_HZ).powi(4);
    (high_pass / (1.0 + high_pass)).powi(2) * (1.0 + SHELF_POWER * shelf) / (1.0 + shelf)
}

/// The K-weighted level of the loudest second, in the mean of the channels.
fn loudness_db(channels: &[Vec<f32>]) -> f64 {
    const SECOND: usize = RATE_HZ as usize;
    let mut loudest = 0.0_f64;
    for start in (0..=channels[0].len() - SECOND).step_by(SECOND / 2) {
        let mut power = 0.0;
        for channel in channels {
            // Over one second, a bin's index is its frequency.
            for (hz, bin) in spectrum(&channel[start..], SECOND).iter().enumerate() {
                power += 2.0 * k_weight(hz as f64) * bin.norm_sqr() / RATE_HZ.powi(2);
            }
        }
        loudest = loudest.max(power);
    }
    power_db(loudest / channels.len() as f64)
}

#[test]
fn each_plugin_has_ten_presets_or_more_at_one_loudness() {
    /// How far the loudest and the softest preset of a plugin may be from their middle.
    const SPREAD_DB: f64 = 1.75;
    let folder = folder_with_input();
    // Pink noise whose sides are as alike as those of music.
    let pink = render(&folder, "slope|--preset|Pink Noise|--seconds|4");
    let side = |near: usize| {
        pink[near].iter().zip(&pink[1 - near]).map(|(a, b)| 0.92 * a + 0.39 * b).collect()
    };
    write_wav(&folder.path().join("pink.wav"), 48_000, &[side(0), side(1)]);
    let mut strays = Vec::new();
    for key in PLUGINS {
        let listed = printed(&format!("presets|{key}"));
        assert!(listed.lines().count() >= 10, "{key}");
        let source = match key {
            "field" => "pink.wav|--set|Output=Headphones",
            _ if is_instrument(key) => "--note|A4",
            _ => "pink.wav",
        };
        let mut levels_db = Vec::new();
        // The colours of noise are references, and share one RMS level instead.
        // Bell's measured instruments come after its designed ones, and have a level of their own.
        let names = listed.lines().take_while(|name| *name != FIRST_MEASURED_PRESET);
        for name in names.filter(|name| !name.ends_with(" Noise")) {
            let sound = render(&folder, &format!("{key}|{source}|--seconds|4|--preset|{name}"));
            levels_db.push((loudness_db(&sound), name.to_owned()));
        }
        levels_db.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let (softest_db, _) = levels_db[0];
        let (loudest_db, _) = levels_db[levels_db.len() - 1];
        if 0.5 * (loudest_db - softest_db) > SPREAD_DB {
            strays.push((key, levels_db));
        }
    }
    assert!(strays.is_empty(), "{strays:.1?}");
}

#[test]
fn a_note_on_each_measured_preset_has_minus_22_lufs() {
    /// BS.1770 adds the two channels, and takes 0.69 dB off.
    const LUFS_OVER_MEAN_DB: f64 = 3.01 - 0.69;
    let folder = folder_with_input();
    let listed = printed("presets|bell");
    let mut levels_lufs = Vec::new();
    for name in listed.lines().skip_while(|name| *name != FIRST_MEASURED_PRESET) {
        let sound = render(&folder, &format!("bell|--note|A4|--seconds|2|--preset|{name}"));
        levels_lufs.push((name, loudness_db(&sound) + LUFS_OVER_MEAN_DB));
    }
    assert!(levels_lufs.len() >= 12);
    assert!(levels_lufs.iter().all(|(_, lufs)| (lufs + 22.0).abs() < 2.0), "{levels_lufs:.1?}");
}

#[test]
#[cfg(target_os = "linux")]
fn the_users_presets_are_saved_listed_and_played_by_the_command() {
    use crate::support::command::tierce;
    use crate::support::process::{stderr_of, stdout_of};

    let folder = folder_with_input();
    let name = "Été 1/f";
    let file = folder.path().join("Tierce/Presets/chorus/Été 1_f.toml");
    let save = |more: &str| {
        tierce(folder.path(), &format!("presets|chorus|--save|{name}|{more}")).status.success()
    };
    assert!(save("--set|Delay=3.14159"));
    assert!(!save("--set|Delay=9"));
    assert!(save("--preset|Choir|--set|Delay=7.001|--replace"));
    let listed = stdout_of(&tierce(folder.path(), "presets|chorus"));
    assert_eq!(listed.lines().last(), Some(name));
    let expected = render(&folder, "chorus|in.wav|--preset|Choir|--set|Delay=7.001");
    for preset in [name, "été 1/F", file.to_str().unwrap()] {
        assert!(render(&folder, &format!("chorus|in.wav|--preset|{preset}")) == expected);
    }
    let arguments = format!("render|slope|in.wav|--preset|{}|-o|out.wav", file.display());
    let outcome = tierce(folder.path(), &arguments);
    assert!(stderr_of(&outcome).contains("line 2: it is a preset for chorus"));
}
