//! `tierce render field --scene`.

use tempfile::TempDir;
use tierce_tests::in_source;
use tierce_tests::signal::{
    RATE_HZ, db, difference_db, excerpt, peak, sine, transform, treble_peak, windowed,
};
use tierce_tests::wav::write_wav;

use crate::support::bounds::CLICK_DB;
use crate::support::command::{folder_with_input, render, tierce, write_in};
use crate::support::process::stderr_of;

fn play(folder: &TempDir, scene: &str) -> Vec<Vec<f32>> {
    write_in(folder, "scene.toml", scene);
    render(folder, "field|--scene|scene.toml")
}

#[test]
fn a_scene_is_the_sum_of_what_the_plugin_plays_for_each_sound() {
    let folder = folder_with_input();
    let alone = |options: &str| {
        render(&folder, &format!("field|in.wav|--seconds|1|--set|Room=40|{options}"))
    };
    let moving =
        alone("--automate|Source 1 X=0:-2,0.2:-1|--set|Source 1 Y=2|--set|Source 1 Send=50");
    let plane = alone("--set|Source 1 Type=Plane|--set|Source 1 Y=-3|--set|Source 1 Gain=-6");
    // With 33 more, no instance could hold them all.
    let later =
        "[[sound]]\nfile = 'in.wav'\nstart = 0.25\ntype = 'plane'\ngain = -6\nposition = [0, -3]\n";
    let first = "[[sound]]\nfile = 'in.wav'\nsend = 50\npath = [[0, -2, 2], [0.2, -1, 2]]\n";
    let scene = play(&folder, &format!("[set]\nRoom = 40\n{first}{}", later.repeat(33)));
    // A single render loses what comes before its first frame, and a later sound does not.
    let mut expected = Vec::new();
    for (moving, plane) in moving.iter().zip(&plane) {
        let sum = (12_000..48_000).map(|n| moving[n] + 33.0 * plane[n - 12_000]);
        expected.push(Vec::from_iter(sum));
    }
    assert!(difference_db(&expected, &excerpt(&scene, 12_000..48_000)) < -90.0);
    assert!(scene[0].len() > 3 * 48_000, "the room rings out");
}

#[test]
fn a_sound_flies_as_the_plugins_source_does() {
    let folder = folder_with_input();
    let scene = play(
        &folder,
        "[[sound]]\nfile = 'in.wav'\nposition = [0, 4]\n\
        [sound.set]\nMotion = 'Figure Eight'\n'Motion Period' = 0.3\nSpread = 30",
    );
    let plugin = render(
        &folder,
        "field|in.wav|--set|Source 1 Y=4|--set|Source 1 Motion=Figure Eight|\
         --set|Source 1 Motion Period=0.3|--set|Source 1 Spread=30",
    );
    assert!(difference_db(&excerpt(&plugin, ..9000), &excerpt(&scene, ..9000)) < -90.0);
}

#[test]
fn the_limiter_holds_the_sum_of_all_sounds() {
    let folder = folder_with_input();
    let sounds = "[[sound]]\nfile = 'in.wav'\ngain = 12\nposition = [0, 2]\n".repeat(20);
    let output = play(&folder, &format!("[set]\nLimiter = 'On'\nCeiling = -10\n{sounds}"));
    assert!((-10.5..=-10.0).contains(&db(peak(&output.concat()))));
}

#[test]
fn a_sound_is_converted_prepared_and_looped_without_a_seam() {
    let folder = folder_with_input();
    let tone: Vec<f32> = sine(4410, 200.0 / 44_100.0).iter().map(|x| 0.2 * x + 0.3).collect();
    write_wav(&folder.path().join("tone.wav"), 44_100, &[tone.clone(), tone]);
    let output = play(
        &folder,
        "length = 1\n[set]\nSpeakers = 1\nRolloff = 0\n[[sound]]\nfile = 'tone.wav'\n\
        loop = true\nnormalize = true\nremove_dc = true\nposition = [0, 3]",
    );
    let steady = &output[0][4800..43_200];
    assert!((db(peak(steady)) + 3.0).abs() < 0.1);
    assert!(db(treble_peak(&output[0][4800..])) < CLICK_DB);
    let level = |hz: f64| transform(&windowed(steady), hz / RATE_HZ).norm();
    // Neither the offset is left, nor the pitch that the tone would have without conversion.
    assert!(db(level(0.0).max(level(200.0 * 48.0 / 44.1)) / level(200.0)) < -80.0);
    assert!(peak(&output[0][49_500..]) < 1e-3);
}

#[test]
fn a_mistake_is_reported_with_its_line_and_nothing_is_written() {
    let folder = folder_with_input();
    let sound = "[[sound]]\nfile = 'in.wav'\nposition = [0, 3]\n";
    let cases = [
        (format!("{sound}\n[[sound]]\nposition = [1, 1]\nfile = 'gone.wav'"), "line 7: gone.wav: "),
        (format!("\nlayout = 'in.wav'\n{sound}"), "line 2: in.wav: "),
        (format!("[set]\nRooom = 3\n{sound}"), "line 2: there is no parameter named \"Rooom\""),
        (format!("[set]\nRoom = 300\n{sound}"), "line 2: Room cannot be \"300\""),
        (format!("{sound}loop = true"), "line 1: every sound loops"),
        (format!("{sound}set = {{ Motion = 'Zigzag' }}"), "line 4: Source 1 Motion cannot be"),
        (format!("{sound}set = {{ X = 1 }}"), "line 4: a sound's place is its position"),
        (format!("{sound}gain = [1"), "line 4: "),
        (
            "[[sound]]\nrender = ['bell', '--nose=A4']\nposition = [0, 3]".into(),
            "line 2: unexpected argument '--nose'",
        ),
    ];
    for (scene, cause) in cases {
        write_in(&folder, "scene.toml", scene);
        let outcome = tierce(folder.path(), "render|field|--scene|scene.toml|-o|out.wav");
        let message = stderr_of(&outcome);
        assert!(!outcome.status.success(), "{message}");
        assert!(message.contains(&format!("scene.toml: {cause}")), "{message}");
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }
}

#[test]
fn the_example_plays_on_headphones_without_clipping() {
    let folder = folder_with_input();
    let scene = in_source("examples/shore.toml").display().to_string();
    let ears = render(&folder, &format!("field|--scene|{scene}|--set|Output=Headphones"));
    assert!(ears.len() == 2);
    assert!(ears[0].len() > 30 * 48_000);
    assert!((-12.0..-1.0).contains(&db(peak(&ears.concat()))));
}

#[test]
fn a_spectrogram_draws_a_tone_as_one_line_at_its_frequency() {
    let folder = folder_with_input();
    let row_of = |hz: f64| {
        write_wav(&folder.path().join("tone.wav"), 48_000, &[sine(30_000, hz / RATE_HZ)]);
        assert!(tierce(folder.path(), "plot|tone.wav|-o|tone.png").status.success());
        let picture = image::open(folder.path().join("tone.png")).unwrap().into_rgb8();
        let is_yellow =
            |y: &u32| matches!(picture[(600, *y)], image::Rgb([235..=255, 200..=255, 0..80]));
        let rows: Vec<u32> = (0..picture.height()).filter(is_yellow).collect();
        assert!(rows[rows.len() - 1] - rows[0] < 8);
        f64::from(rows[0] + rows[rows.len() - 1]) / 2.0
    };
    let [low, middle, high] = [500.0, 1000.0, 8000.0].map(row_of);
    // Three octaves against one, and rows count from the top.
    assert!(((middle - high) / (low - middle) - 3.0).abs() < 0.1);
    assert!(low > high);
}
