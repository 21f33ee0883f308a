//! Field in real halls: measured from anywhere, in several rows, and with live voices.

use std::path::Path;

use tierce_tests::host::Plugin;
use tierce_tests::provided;
use tierce_tests::signal::{Complex, RATE_HZ, difference_db, energy, impulse, peak, power_db};

use crate::support::bounds::{SAME_SOUND_DB, SOUND_M_PER_S};
use crate::support::command::{folder_with_input, printed, render, tierce, write_in};
use crate::support::hall::{
    MIDDLE_HZ, TREBLE_HZ, in_hall, median, positions_table, room_m, seat_levels_db, source_at,
};
use crate::support::process::stderr_of;

const ROOM_MIDDLE_M: Complex = Complex::new(4.0, 3.0);
const MILLISECOND_FRAMES: f64 = RATE_HZ / 1000.0;

fn responses(plugin: Plugin) -> Vec<Vec<f32>> {
    plugin.activate(RATE_HZ).render(&impulse(12_000), &[])
}

fn measured_from(speakers_m: &[Complex], origin_m: Complex) -> Vec<Complex> {
    speakers_m.iter().map(|speaker_m| speaker_m - origin_m).collect()
}

/// The first frame that reaches half of a response's peak.
fn onset_frame(response: &[f32]) -> usize {
    let threshold = 0.5 * peak(response) as f32;
    response.iter().position(|sample| sample.abs() >= threshold).unwrap()
}

#[test]
fn a_room_plays_the_same_from_a_corner_the_stages_edge_or_its_middle() {
    let sources_m = [(4.0, 7.0), (4.0, -1.0), (-1.0, 3.0), (9.0, 3.0), (3.0, 4.0)];
    let others = [
        "",
        "Source 1 Type=Plane",
        "Rotation=40;Scale=1.5;Input=Stereo Pair",
        "Output=Headphones;Room=30",
    ];
    for (source_m, other) in sources_m.into_iter().flat_map(|at| others.map(|other| (at, other))) {
        let play = |origin_m: Complex, reference: &str| {
            let layout = positions_table(&measured_from(&room_m(), origin_m));
            let source = source_at(Complex::new(source_m.0, source_m.1) - origin_m);
            responses(in_hall(&layout, &format!("{source};{other};{reference}")))
        };
        let from_middle = play(ROOM_MIDDLE_M, "");
        for (origin_m, reference) in [
            (Complex::ZERO, ""),
            (Complex::new(4.0, 6.0), ""),
            (Complex::ZERO, "Reference X=4;Reference Y=3"),
        ] {
            // A position is an f32, which leaves a few micrometres.
            let error_db = difference_db(&from_middle, &play(origin_m, reference));
            assert!(error_db < -50.0, "{source_m:?} {other}, from {origin_m}: {error_db} dB");
        }
    }
}

#[test]
fn a_reference_that_is_set_has_the_inputs_level_even_15_m_from_a_line() {
    let line_m = Vec::from_iter((0..24).map(|n| Complex::new(0.5 * f64::from(n) - 5.75, 0.0)));
    let seen_from_audience_m = measured_from(&line_m, Complex::new(0.0, -15.0));
    for source_m in [(0.0, 3.0), (-4.0, 1.0), (5.0, 8.0)].map(|(x_m, y_m)| Complex::new(x_m, y_m)) {
        let settings = format!("Reference Y=-15;Rolloff=0;Doppler=Off;{}", source_at(source_m));
        let outputs = responses(in_hall(&positions_table(&line_m), &settings));
        let [middle_db, treble_db] = [MIDDLE_HZ, TREBLE_HZ]
            .map(|band_hz| median(seat_levels_db(&outputs, &seen_from_audience_m, band_hz)));
        assert!(
            middle_db.abs() < 1.0 && treble_db.abs() < 3.0,
            "{source_m}: {middle_db}, {treble_db}"
        );
    }
}

#[test]
fn the_command_says_what_it_made_of_a_line_through_the_origin_and_plays_all_of_it() {
    let folder = folder_with_input();
    let line_m = Vec::from_iter((0..8).map(|n| Complex::new(0.2 * f64::from(n) - 0.7, 0.0)));
    write_in(&folder, "line.csv", positions_table(&line_m));
    let told =
        stderr_of(&tierce(folder.path(), "render|field|in.wav|--layout|line.csv|-o|out.wav"));
    assert!(told.contains("face −y") && told.contains("x = 0 m, y = -1 m"), "{told}");
    let outputs = render(&folder, "field|in.wav|--layout|line.csv");
    assert!(outputs.iter().all(|output| peak(output) > 0.01));
}

#[test]
fn a_theatres_second_row_sounds_as_the_mains_wave_passes_it() {
    let mains_m = [-4.0, 0.0, 4.0].map(|x_m| Complex::new(x_m, 0.0));
    let row_m = [-5.0, -3.0, -1.0, 1.0, 3.0, 5.0].map(|x_m| Complex::new(x_m, -7.0));
    let speakers_m = [&mains_m[..], &row_m].concat();
    for origin_m in [Complex::ZERO, Complex::new(0.0, -9.0)] {
        let layout = positions_table(&measured_from(&speakers_m, origin_m));
        for source_m in [(0.0, 0.3), (1.5, 0.5), (-4.0, 1.0)].map(|(x, y)| Complex::new(x, y)) {
            for timing in ["Aligned", "Live"] {
                let settings = format!("Timing={timing};{}", source_at(source_m - origin_m));
                let outputs = responses(in_hall(&layout, &settings));
                let start_frame = |speaker: usize| {
                    let flight_s = (speakers_m[speaker] - source_m).norm() / SOUND_M_PER_S;
                    onset_frame(&outputs[speaker]) as f64 - flight_s * RATE_HZ
                };
                let nearest_main = if source_m.re < -2.0 { 0 } else { 1 };
                for speaker in mains_m.len()..speakers_m.len() {
                    let error_ms =
                        (start_frame(speaker) - start_frame(nearest_main)) / MILLISECOND_FRAMES;
                    assert!(error_ms.abs() < 0.2, "{settings}, speaker {speaker}: {error_ms} ms");
                }
            }
        }
    }
}

#[test]
fn with_live_timing_any_source_sounds_within_2_ms() {
    let arrays = ["Array=Line;Radius=10;Stretch=0.6", "", "Radius=25", "Array=Square;Radius=6"];
    let sources = [
        "Source 1 Y=10",
        "Source 1 Y=10;Scale=8",
        "Source 1 Y=0.7",
        "Source 1 Y=0",
        "Source 1 X=-9;Source 1 Y=-4",
        "Source 1 Type=Plane",
    ];
    for settings in
        arrays.iter().flat_map(|array| sources.map(|source| format!("{array};{source}")))
    {
        let mut plugin = Plugin::playing("field", &format!("Timing=Live;{settings}"), RATE_HZ);
        let outputs = plugin.render(&impulse(12_000), &[]);
        let loudest = peak(&outputs.concat());
        let audible = outputs.iter().filter(|output| peak(output) > 0.03 * loudest);
        let first_ms =
            audible.map(|output| onset_frame(output)).min().unwrap() as f64 / MILLISECOND_FRAMES;
        assert!(first_ms < 2.0, "{settings}: {first_ms} ms");
        assert!((plugin.latency() as f64) < MILLISECOND_FRAMES);
    }
}

#[test]
fn live_slices_keep_the_whole_arrays_wavefront() {
    let settings = "Speakers=48;Radius=6;Doppler=Off;Source 1 X=-8;Source 1 Y=-2";
    let play = |timing: &str, first_speaker: usize| {
        responses(Plugin::new(
            "field",
            &format!("{settings};Timing={timing};First Speaker={first_speaker}"),
        ))
    };
    let mut whole = Plugin::new("field", &format!("{settings};Timing=Live"));
    whole.select_bus(5);
    let live = responses(whole);
    assert!(difference_db(&live, &[play("Live", 1), play("Live", 25)].concat()) < SAME_SOUND_DB);
    let aligned = play("Aligned", 1);
    let sounding = (0..24).filter(|&speaker| peak(&live[speaker]) > 0.1 * peak(&live.concat()));
    let leads = Vec::from_iter(sounding.map(|n| onset_frame(&aligned[n]) - onset_frame(&live[n])));
    assert!(leads.len() > 5 && leads.iter().all(|lead| lead.abs_diff(leads[0]) <= 1), "{leads:?}");
}

/// A table that `tierce layout` printed, turned and then shifted; perhaps without its facings.
fn moved_table(table: &str, turn: Complex, shift_m: Complex, has_facings: bool) -> String {
    let mut moved = String::from("channel,x,y,facing_x,facing_y,kind\n");
    for row in table.lines().skip(1) {
        let cells: Vec<&str> = row.split(',').collect();
        let vector =
            |at: usize| Complex::new(cells[at].parse().unwrap(), cells[at + 1].parse().unwrap());
        let [at_m, facing] = [turn * vector(1) + shift_m, turn * vector(3)];
        let facing =
            if has_facings { format!("{:.6},{:.6}", facing.re, facing.im) } else { ",".into() };
        moved += &format!("{},{:.6},{:.6},{facing},{}\n", cells[0], at_m.re, at_m.im, cells[5]);
    }
    moved
}

/// The largest change in level among the speakers within 20 dB of the loudest.
fn largest_change_db(before: &[Vec<f32>], after: &[Vec<f32>]) -> f64 {
    let loudest = before.iter().map(|output| energy(output)).fold(0.0, f64::max);
    let pairs = before.iter().zip(after).filter(|(output, _)| energy(output) > 0.01 * loudest);
    pairs.map(|(before, after)| power_db(energy(after) / energy(before)).abs()).fold(0.0, f64::max)
}

fn layouts_in(data: &Path) -> Vec<std::path::PathBuf> {
    let folders = ["asdf", "csv", "iem"].map(|kind| data.join(format!("layouts-{kind}")));
    let files = folders.iter().flat_map(|folder| folder.read_dir().unwrap());
    let mut paths = Vec::from_iter(files.map(|file| file.unwrap().path()));
    paths.retain(|path| {
        let name = path.file_name().unwrap().to_string_lossy();
        !["LICENSE", "ORIGIN", "scene"].iter().any(|start| name.starts_with(start))
    });
    paths
}

#[test]
fn other_peoples_layouts_play_the_same_when_shifted_and_turned() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    let mut changes = Vec::new();
    for path in layouts_in(&data) {
        let table = printed(&format!("layout|{}", path.display()));
        let play = |turn: Complex, shift_m: Complex, has_facings: bool| {
            let source = source_at(turn * Complex::new(1.0, 3.5) + shift_m);
            let mut plugin = in_hall(&moved_table(&table, turn, shift_m, has_facings), &source);
            let widest_bus = plugin.buses() - 1;
            plugin.select_bus(widest_bus);
            responses(plugin)
        };
        // Two positions alone do not say on which side the audience is.
        let is_pair = table.matches(",speaker,").count() == 2;
        // One array's origin is well inside it, but not at its middle.
        let is_off_centre = path.to_string_lossy().contains("nearly_all_features");
        let first_shift_m = if is_off_centre { Complex::new(-8.0, -3.0) } else { Complex::ZERO };
        for has_facings in [true, is_pair] {
            let first = play(Complex::ONE, first_shift_m, has_facings);
            let moved = play(Complex::cis(2.0), Complex::new(6.0, -6.0), has_facings);
            changes.push((largest_change_db(&first, &moved), path.clone(), has_facings));
        }
    }
    assert!(changes.len() > 20);
    changes.retain(|(change_db, ..)| *change_db > 1.0);
    assert!(changes.is_empty(), "{changes:#.1?}");
}
