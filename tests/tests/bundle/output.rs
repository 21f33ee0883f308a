//! What the command writes, and what it must never destroy.

use std::path::Path;

use tierce_tests::fixture;
use tierce_tests::signal::{sine, transform};
use tierce_tests::wav::write_wav;

use crate::support::command::{folder_with_input, read_in, tierce, write_in};
use crate::support::process::stderr_of;

fn read_integer_wav(path: &Path) -> (hound::WavSpec, Vec<f64>) {
    let wav = hound::WavReader::open(path).unwrap();
    (wav.spec(), wav.into_samples::<i32>().map(|sample| sample.unwrap().into()).collect())
}

#[test]
fn integer_output_has_triangular_dither_that_keeps_a_tone_below_one_step() {
    let folder = folder_with_input();
    for (bits, command) in [(16, "convert"), (24, "render|slope|--set|Order=0"), (32, "convert")] {
        // A quarter of a step, which rounding alone would make silence of.
        let step = 2_f32.powi(1 - bits);
        let frames = 48_001;
        let tone = Vec::from_iter(sine(frames, 0.01).iter().map(|sample| 0.5 * step * sample));
        write_wav(&folder.path().join("in.wav"), 48_000, &[tone.clone(), vec![0.0; frames]]);
        let outcome = tierce(folder.path(), &format!("{command}|in.wav|--bits|{bits}|-o|out.wav"));
        let (format, steps) = read_integer_wav(&folder.path().join("out.wav"));
        assert_eq!(stderr_of(&outcome).as_str(), "");
        assert_eq!(format.bits_per_sample, bits as u16);
        let [left, right] =
            [0, 1].map(|side| Vec::from_iter(steps[side..].iter().step_by(2).map(|&x| x as f32)));
        let mean_product =
            |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>() / frames as f32;
        let tone_steps = transform(&left, 0.01).norm() * 2.0 / frames as f64;
        assert!((tone_steps - 0.25).abs() < 0.01);
        // The dither has a sixth of a step squared, and rounding a twelfth.
        assert!((mean_product(&right, &right) - 0.25).abs() < 0.01);
        assert!(mean_product(&left, &right).abs() < 0.01, "the channels share their dither");
    }
}

#[test]
fn integer_output_clips_with_a_warning_and_may_go_without_dither() {
    let folder = folder_with_input();
    write_wav(&folder.path().join("in.wav"), 48_000, &[vec![2.0, -1.5, 0.25, -1.0, 0.0]]);
    let outcome = tierce(folder.path(), "convert|in.wav|--bits|24|--no-dither|-o|out.wav");
    assert!(outcome.status.success());
    assert!(stderr_of(&outcome).contains("+6.0 dBFS, and 2 samples are clipped"));
    let path = folder.path().join("out.wav");
    let full_scale = 2_f64.powi(23);
    let (_, steps) = read_integer_wav(&path);
    assert_eq!(steps, [full_scale - 1.0, -full_scale, full_scale / 4.0, -full_scale, 0.0]);
    assert_eq!(path.metadata().unwrap().len() % 2, 0, "RIFF pads an odd chunk");
}

#[test]
fn no_command_replaces_a_file_that_it_reads() {
    let folder = folder_with_input();
    for name in [
        "scene.toml",
        "layout.csv",
        "correction.toml",
        "model.toml",
        "tuning.scl",
        "slope.preset.toml",
    ] {
        std::fs::copy(fixture(name), folder.path().join(name)).unwrap();
    }
    let recipe = "[[sound]]\nposition = [0, 3]\nrender = [bell, --note, A4, --model, model.toml]";
    write_in(&folder, "recipe.toml", recipe);
    let song = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x08\0\x90\x3c\x64\0\xff\x2f\0";
    write_in(&folder, "song.mid", song);
    // Each command, and the files that it reads.
    let cases = [
        ("render|field|--scene|scene.toml", "scene.toml layout.csv correction.toml in.wav"),
        ("render|field|--scene|recipe.toml", "model.toml"),
        ("render|field|in.wav|--layout|layout.csv", "layout.csv correction.toml in.wav"),
        (
            "render|bell|--midi|song.mid|--model|model.toml|--tuning|tuning.scl",
            "song.mid model.toml tuning.scl",
        ),
        ("render|slope|in.wav|--preset|slope.preset.toml", "slope.preset.toml"),
        ("plot|field|--layout|layout.csv", "layout.csv"),
        ("plot|in.wav", "in.wav"),
        ("convert|in.wav", "in.wav"),
        ("fit|in.wav", "in.wav"),
        ("correct|in.wav|--plot|model.toml", "in.wav model.toml"),
    ];
    for (command, names) in cases {
        for name in names.split(' ') {
            let before = read_in(&folder, name);
            let outcome = tierce(folder.path(), &format!("{command}|-o|./{name}"));
            assert!(stderr_of(&outcome).contains("would replace"), "{command} {name}: {outcome:?}");
            assert!(read_in(&folder, name) == before);
        }
    }
}

#[test]
fn a_name_from_a_file_stays_text_in_a_table_and_in_a_message() {
    let folder = folder_with_input();
    let table = "x;y;correction;\u{1b}[2J\n0;2;\"=1+1,\"\"a\"\"\"\n";
    write_in(&folder, "hall.csv", table);
    let outcome = tierce(folder.path(), "layout|hall.csv");
    let printed = String::from_utf8_lossy(&outcome.stdout);
    // As a whole path, it cannot start as a formula does.
    assert!(printed.ends_with("=1+1,\"\"a\"\"\"\n"), "{printed}");
    assert!(!printed.contains(",\"="), "{printed}");
    write_in(&folder, "bad.scl", "A\n1\n\u{1b}[2J\n");
    let refusal = tierce(folder.path(), "render|bell|--note|A4|--tuning|bad.scl|-o|out.wav");
    for message in [stderr_of(&outcome), stderr_of(&refusal)] {
        assert!(message.contains("[2J"), "{message}");
        assert!(!message.contains('\u{1b}'), "{message}");
    }
}

#[cfg(unix)]
#[test]
fn an_output_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder_with_input();
    let [real, link] = ["real.wav", "link.wav"].map(|name| folder.path().join(name));
    std::fs::write(&real, "old").unwrap();
    symlink(&real, &link).unwrap();
    for (mode, is_replaced) in [(0o400, false), (0o600, true)] {
        std::fs::set_permissions(&real, PermissionsExt::from_mode(mode)).unwrap();
        let outcome = tierce(folder.path(), "convert|in.wav|-o|link.wav");
        let now = real.metadata().unwrap();
        assert_eq!([outcome.status.success(), now.len() > 3], [is_replaced; 2]);
        assert!(link.is_symlink());
        assert!(now.permissions().mode() & 0o777 == mode);
    }
    assert!(
        stderr_of(&tierce(folder.path(), "convert|real.wav|-o|link.wav")).contains("would replace")
    );
}
