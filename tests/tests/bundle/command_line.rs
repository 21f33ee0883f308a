//! The `tierce` command.

use tempfile::tempdir;
use tierce_tests::host::Plugin;
use tierce_tests::signal::{RATE_HZ, db, difference_db, excerpt, peak, power_db, spectrum};
use tierce_tests::{PLUGINS, provided};

use crate::support::bounds::ROUNDING_DB;
use crate::support::command::{
    folder_with_input, input_samples, printed, read_in, render, tierce, write_in, written,
};
use crate::support::plugins::is_instrument;
use crate::support::process::stderr_of;

#[test]
fn a_render_is_what_the_plugin_plays_less_its_latency_and_with_its_tail() {
    let folder = folder_with_input();
    let mut input = input_samples();
    input.resize(200_000, 0.0);
    for (key, setting) in
        [("slope", "Cutoff=30"), ("field", "Source 1 X=-9"), ("chorus", "Feedback=60")]
    {
        let rendered = render(&folder, &format!("{key}|in.wav|--set|{setting}"));
        let mut plugin = Plugin::playing(key, setting, RATE_HZ);
        let span = plugin.latency()..plugin.latency() + rendered[0].len();
        let played = plugin.render(&input, &[]);
        let expected = excerpt(&played[..rendered.len()], span.clone());
        assert!(difference_db(&expected, &rendered) < ROUNDING_DB, "{key}");
        assert!(peak(&excerpt(&played, span.end..).concat()) < 1e-6, "{key}: the tail is cut");
    }
}

#[test]
fn slope_filters_a_guitar_as_theory_says() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    let folder = tempdir().unwrap();
    let guitar = data.join("audio/guit_em9.flac");
    let [dry, wet] = ["Bypass=On", "Order=0.7"].map(|setting| {
        render(&folder, &format!("slope|{}|--set|{setting}|--set|Cutoff=2 kHz", guitar.display()))
    });
    assert_eq!(wet.len(), 2);
    for (dry, wet) in dry.iter().zip(&wet) {
        const LENGTH: usize = 1 << 19;
        let dry_bins = spectrum(dry, LENGTH);
        let wet_bins = spectrum(wet, LENGTH);
        for (bin, (dry, wet)) in dry_bins.iter().zip(wet_bins).enumerate() {
            let hz = bin as f64 * 44_100.0 / LENGTH as f64;
            // In a bin that the guitar leaves nearly empty, the ratio is one of rounding errors.
            if hz > 20_000.0 || dry.norm() < 0.01 {
                continue;
            }
            let expected_db = -0.7 * power_db(1.0 + (hz / 2000.0).powi(2));
            assert!((db((wet / dry).norm()) - expected_db).abs() < 0.05, "{hz} Hz");
        }
    }
}

#[test]
fn automation_follows_its_points() {
    let folder = folder_with_input();
    let input = input_samples();
    let output =
        render(&folder, "slope|in.wav|--set|Order=0|--automate|Gain=0s:0,20ms:0,60ms:-20 dB")
            .remove(0);
    assert!((output[900] / input[900] - 1.0).abs() < 1e-6);
    assert!((output[9000] / input[9000] - 0.1).abs() < 1e-6);
}

#[test]
fn generators_have_their_length_and_a_long_tail_is_faded() {
    let folder = tempdir().unwrap();
    let pink = render(&folder, "slope|--preset|pink noise|--seconds|2|--rate|44100");
    assert_eq!(pink.len(), 2);
    assert_eq!(pink[0].len(), 88_200);
    let bell = render(&folder, "bell|--note|A3@0.5s|--tail|2").remove(0);
    assert_eq!(bell.iter().position(|&sample| sample != 0.0), Some(24_000));
    assert_eq!(bell.len(), 120_001, "the frame of the note, and the tail after it");
    assert!(peak(&bell[90_000..96_000]) > 0.005);
    assert!(peak(&bell[119_900..]) < 1e-5);
}

#[test]
fn every_preset_plays() {
    let folder = folder_with_input();
    for key in PLUGINS {
        let presets = printed(&format!("presets|{key}"));
        assert!(presets.lines().count() > 5);
        for preset in presets.lines() {
            let source = if is_instrument(key) { "--note=C4" } else { "in.wav" };
            let arguments = format!("{key}|{source}|--preset|{preset}|--seconds|0.2");
            let level = peak(&render(&folder, &arguments).concat());
            assert!((0.01..2.0).contains(&level), "{key} {preset}: {level}");
        }
    }
}

#[test]
fn params_lists_every_parameter() {
    for key in PLUGINS {
        let listing = printed(&format!("params|{key}"));
        for parameter in &Plugin::new(key, "").parameters {
            assert!(listing.contains(&parameter.name), "{key} {}", parameter.name);
        }
    }
}

#[test]
fn a_mistake_is_named_and_leaves_the_output_alone() {
    let folder = folder_with_input();
    write_in(&folder, "out.wav", "precious");
    write_in(&folder, "text.wav", "not sound");
    let mistakes = [
        ("slop|in.wav", "nearest are: slope"),
        ("slope|--preset|Pnik Noise", "nearest are: Pink Noise"),
        ("slope|in.wav|--set|Cutof=1", "nearest are: Cutoff"),
        ("slope|in.wav|--set|Cutoff=30k", "1 Hz to 20 kHz"),
        ("chorus|in.wav|--set|Shape=Saw", "Sine, Triangle"),
        ("slope|in.wav|--automate|Order=2s:1,1s:0", "in order"),
        ("slope|missing.wav", "missing.wav"),
        ("slope|text.wav", "text.wav: not a sound file"),
        ("chorus", "needs an input file"),
        ("bell", "needs a note"),
        ("resonator|--note|A4", "needs an input file"),
        ("slope|--preset|Pink Noise", "--seconds"),
        ("slope|in.wav|--rate|44100", "48000 Hz"),
        ("field|in.wav|--automate|Radius=0:1,1:3", "Radius is set-up"),
        ("field|shore.toml", "--scene"),
        ("bell|--note|A4|--model|in.wav", "it is a recording"),
    ];
    for (arguments, cause) in mistakes {
        let outcome = tierce(folder.path(), &format!("render|{arguments}|-o|out.wav"));
        let message = stderr_of(&outcome);
        assert!(!outcome.status.success(), "{arguments}: {message}");
        assert!(message.contains(cause), "{arguments}: {message}");
    }
    assert!(!tierce(folder.path(), "render|slope|in.wav|-o|./in.wav").status.success());
    for arguments in ["convert|in.wav|-o|a.mp3", "plot|slope|-o|a.svg"] {
        assert!(stderr_of(&tierce(folder.path(), arguments)).contains("Tierce writes no"));
    }
    assert_eq!(read_in(&folder, "out.wav"), b"precious");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn an_option_either_acts_or_is_warned_of() {
    let folder = folder_with_input();
    let [dry, wet] = ["--set|Room=0", "--set|Gain=0"].map(|setting| {
        render(&folder, &format!("field|in.wav|--reverb|in.wav|--seconds|0.2|{setting}"))
    });
    assert!(difference_db(&dry, &wet) > -40.0, "a reverb is heard unless Room is set to 0");
    let scene = "[[sound]]\nfile = 'in.wav'\nposition = [0, 3]";
    write_in(&folder, "a.toml", scene);
    let arguments = "render|field|--scene|a.toml|--set|Source 1 X=-5|-o|out.wav";
    assert!(stderr_of(&tierce(folder.path(), arguments)).contains("Source 1 X has no effect"));
    // Elsewhere this would write into the user's own presets.
    if cfg!(target_os = "linux") {
        let warning = stderr_of(&tierce(folder.path(), "presets|field|--save|A|--set|Speakers=8"));
        assert!(warning.contains("holds no Speakers"), "{warning}");
    }
}

#[test]
fn plot_writes_a_picture_of_the_settings() {
    let folder = tempdir().unwrap();
    let plot = |key: &str, setting: &str| {
        let arguments = format!("plot|{key}|--set|{setting}|-o|a.png");
        assert!(tierce(folder.path(), &arguments).status.success());
        read_in(&folder, "a.png")
    };
    let half = plot("slope", "Order=0.5");
    let steep = plot("slope", "Order=3");
    assert!(half.starts_with(b"\x89PNG"));
    assert!(half != steep);
    assert!(plot("field", "Array=Line") != steep);
    for (key, setting) in [("bell", "Model=Handbell"), ("chorus", "Feedback=80")] {
        assert!(plot(key, "Gain=0") != plot(key, setting), "{key}");
    }
}

#[test]
fn reproduce_finds_the_papers_figures() {
    let report = printed("reproduce");
    let number_in = |line: &str, words_from_end: usize| -> f64 {
        let word = line.split_whitespace().nth_back(words_from_end).unwrap();
        word.trim_end_matches('°').parse().unwrap()
    };
    let line_with = |label: &str| report.lines().find(|line| line.contains(label)).unwrap();

    // Salvador's arrays: the pressure field's error, in percent.
    let field_lines = report.lines().filter(|line| line.ends_with("% by Field"));
    assert_eq!(field_lines.filter(|line| number_in(line, 3) < 0.01).count(), 10, "{report}");

    assert!(number_in(line_with("tierce convert"), 0) < -120.0);
    assert!(number_in(line_with("Figure 9"), 0) < 1.5e-3);
    assert!(number_in(line_with("Figure 10"), 0) < 2.0);

    // The worst errors of Hélie's bilinear form, in decibels and in degrees.
    let bilinear = line_with("96000 Hz");
    assert!((number_in(bilinear, 2) - 1.4).abs() < 0.1, "{report}");
    assert!((number_in(bilinear, 0) - 5.0).abs() < 1.0, "{report}");
}

#[test]
fn wav_is_read_in_every_ordinary_encoding() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    let folder = tempdir().unwrap();
    let variants = data.join("wav-variants");
    let table = std::fs::read_to_string(variants.join("EXPECTED.csv")).unwrap();
    for row in table.lines().skip(1) {
        // Readers disagree on 24 bits in four bytes, and the invalid files have no one right reading.
        if row.contains(",invalid,") || row.contains("24bit-4byte") {
            continue;
        }
        let cells: Vec<&str> = row.split(',').collect();
        let [channels, frames, expected_peak] =
            [2, 3, 4].map(|column| cells[column].parse::<f64>().unwrap());
        let sound =
            render(&folder, &format!("slope|{}|--set|Order=0", variants.join(cells[0]).display()));
        assert_eq!(sound.len() as f64, channels, "{row}");
        assert_eq!(sound[0].len() as f64, frames, "{row}");
        assert!((peak(&sound.concat()) - expected_peak).abs() <= 1e-6 * expected_peak, "{row}");
    }
}

#[test]
fn convert_copies_at_the_same_rate_keeps_the_duration_and_prepares_a_sound() {
    let folder = folder_with_input();
    let input = input_samples();
    assert!(written(&folder, "convert|in.wav|--rate|48000") == std::slice::from_ref(&input));
    assert_eq!(written(&folder, "convert|in.wav|--rate|44100")[0].len(), 9188);
    let normalized = written(&folder, "convert|in.wav|--rate|96000|--normalize");
    assert!((db(peak(&normalized[0])) + 3.0).abs() < 1e-4, "the peak is −3 dBFS");
    let mean = input.iter().sum::<f32>() / input.len() as f32;
    let centred: Vec<f32> = input.iter().map(|sample| sample - mean).collect();
    assert!(mean.abs() > 1e-4);
    assert!(
        difference_db(&[centred], &written(&folder, "convert|in.wav|--remove-dc")) < ROUNDING_DB
    );
}
