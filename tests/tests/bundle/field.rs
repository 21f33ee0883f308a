//! Field against the driving functions, and the room that its speakers make.

use std::f64::consts::TAU;

use tierce_tests::host::{Api, ChannelCounts, Plugin};
use tierce_tests::signal::{
    Complex, RATE_HZ, SINE_AMPLITUDE, append, db, difference_db, excerpt, impulse, peak, sine,
    transform, treble_peak, windowed,
};

use crate::support::bounds::{CLICK_DB, SAME_SOUND_DB, SOUND_M_PER_S};
use crate::support::command::{folder_with_input, input_samples, render};
use crate::support::hall::{MIDDLE_HZ, TREBLE_HZ, median, seat_levels_db, source_at};
use crate::support::state::load_json;

const FRAMES_PER_M: f64 = RATE_HZ / SOUND_M_PER_S;

// The default array is a circle around the origin.
const SPEAKERS: usize = 24;
const RADIUS_M: f64 = 1.5;

/// A speaker's position, as x + jy.
///
/// Speaker 1 is straight ahead, and the numbers run counter-clockwise.
fn speaker_m(index: usize) -> Complex {
    Complex::new(0.0, RADIUS_M) * Complex::cis(TAU * index as f64 / SPEAKERS as f64)
}

fn with_source_at(position_m: Complex, settings: &str) -> Plugin {
    Plugin::playing("field", &format!("{};{settings}", source_at(position_m)), RATE_HZ)
}

/// Each speaker's impulse response.
fn responses(position_m: Complex, settings: &str) -> Vec<Vec<f32>> {
    with_source_at(position_m, settings).render(&impulse(8192), &[])
}

/// What a driving function gives one speaker, apart from what is common to all of them.
struct Feed {
    /// Negative for a speaker that faces the source, and so is silent.
    gain: f64,
    delay_m: f64,
}

/// g = cos φ · √(r·s / (r + s)) / s, where s is the distance from the source to the speaker,
/// r that from the speaker to the origin, and φ the angle to the speaker's axis.
fn point_source_feed(source_m: Complex, speaker_m: Complex) -> Feed {
    let path_m = (speaker_m - source_m).norm();
    let cosine = ((source_m - speaker_m) * speaker_m.conj()).re / (RADIUS_M * path_m);
    let gain = cosine * (RADIUS_M * path_m / (RADIUS_M + path_m)).sqrt() / path_m;
    Feed { gain, delay_m: path_m }
}

/// On a circle, both cos φ and the lead go with how far the speaker stands toward the source.
fn plane_wave_feed(source_m: Complex, speaker_m: Complex) -> Feed {
    let toward_m = (speaker_m * source_m.conj()).re / source_m.norm();
    Feed { gain: toward_m, delay_m: -toward_m }
}

/// Asserts that the speakers have the feeds of `theory`, relative to the loudest.
fn assert_driven(outputs: &[Vec<f32>], theory: impl Fn(Complex) -> Feed) {
    let feeds = Vec::from_iter((0..SPEAKERS).map(|index| theory(speaker_m(index))));
    let loudest = (0..SPEAKERS).max_by(|&a, &b| feeds[a].gain.total_cmp(&feeds[b].gain)).unwrap();
    for (index, output) in outputs.iter().enumerate() {
        let gain = feeds[index].gain.max(0.0) / feeds[loudest].gain;
        let delay_frames = (feeds[index].delay_m - feeds[loudest].delay_m) * FRAMES_PER_M;
        for cycles in [100.0, 1000.0, 7000.0, 16_000.0].map(|hz| hz / RATE_HZ) {
            let expected = gain * Complex::cis(-TAU * cycles * delay_frames);
            let measured = transform(output, cycles) / transform(&outputs[loudest], cycles);
            let error = (measured - expected).norm();
            assert!(error < 2e-3, "speaker {}: {measured} for {expected}", index + 1);
        }
    }
}

fn seats_db(outputs: &[Vec<f32>], band_hz: [f64; 2]) -> Vec<f64> {
    seat_levels_db(outputs, &Vec::from_iter((0..SPEAKERS).map(speaker_m)), band_hz)
}

#[test]
fn a_point_and_a_plane_have_the_delays_and_gains_of_theory() {
    for source_m in [Complex::new(0.0, 3.0), Complex::new(-1.7, 1.2), Complex::new(8.0, -6.5)] {
        let point = responses(source_m, "");
        assert_driven(&point, |speaker_m| point_source_feed(source_m, speaker_m));
        let plane = responses(source_m, "Source 1 Type=Plane");
        assert_driven(&plane, |speaker_m| plane_wave_feed(source_m, speaker_m));
    }
}

#[test]
fn waves_meet_at_a_focus_at_the_reported_latency() {
    /// The arrival is read from the phase at a quarter of the sample rate.
    const CYCLES_PER_FRAME: f64 = 0.25;
    let focus_m = Complex::new(0.3, 0.6);
    let mut plugin = with_source_at(focus_m, "");
    let outputs = plugin.render(&impulse(8192), &[]);
    let latency = plugin.latency() as f64;
    let mut late_frames = Vec::new();
    for (index, output) in outputs.iter().enumerate() {
        let is_playing = transform(output, 0.1).norm() > 1e-4;
        if is_playing {
            let flight_frames = (speaker_m(index) - focus_m).norm() * FRAMES_PER_M;
            let shift = Complex::cis(-TAU * CYCLES_PER_FRAME * (flight_frames - latency));
            let at_focus = transform(output, CYCLES_PER_FRAME) * shift;
            late_frames.push(-at_focus.arg() / (TAU * CYCLES_PER_FRAME));
        }
    }
    assert!(latency < 0.02 * RATE_HZ, "the latency is over 20 ms");
    assert!(late_frames.len() > 5, "{late_frames:?}");
    assert!(late_frames.iter().all(|late| late.abs() < 0.1), "{late_frames:?}");
}

#[test]
fn the_median_seat_hears_the_inputs_level_less_the_rolloff_with_even_treble() {
    for distance_m in [0.0, 0.1, 0.2, 0.4, 1.0, 1.4, 1.5, 1.6, 2.0, 3.0, 10.0] {
        // From in line with a speaker to halfway to the next.
        for degrees in [0.0_f64, 3.0, 97.5] {
            let outputs =
                responses(Complex::from_polar(distance_m, degrees.to_radians()), "Rolloff=0");
            let [bass_db, middle_db, treble_db] =
                [[30.0, 60.0], MIDDLE_HZ, TREBLE_HZ].map(|band_hz| seats_db(&outputs, band_hz));
            let tilt_db =
                median(treble_db.iter().zip(&middle_db).map(|(high, low)| high - low).collect());
            let [bass_db, middle_db] = [bass_db, middle_db].map(median);
            let report =
                format!("{distance_m} m, {degrees}°: {bass_db:.1}, {middle_db:.1}, {tilt_db:.1}");
            // The seats around a focus differ by far more than this.
            assert!(middle_db.abs() < if distance_m < 0.5 { 2.5 } else { 1.0 }, "{report}");
            assert!(bass_db.abs() < 2.0, "{report}");
            assert!(tilt_db.abs() < 3.0, "{report}");
            assert!(distance_m < 2.0 || median(treble_db).abs() < 2.5, "{report}");
        }
    }
    // Two doublings of the radius, at the default 6 dB each.
    let far_db = median(seats_db(&responses(Complex::new(0.0, 6.0), ""), MIDDLE_HZ));
    assert!((far_db + 12.0).abs() < 0.5);
}

const FLIGHT_M_PER_S: f64 = 2.0;
const FLIGHT_TONE_HZ: f64 = 1000.0;

/// A tone played at a source that moves along y, in one step for each block.
fn flight(start_m: f64, block_frames: usize) -> Vec<Vec<f32>> {
    const FRAMES: usize = 120_000;
    let mut plugin = Plugin::playing("field", "Rolloff=0", RATE_HZ);
    let mut actions = Vec::new();
    for frame in (0..FRAMES).step_by(block_frames) {
        let y_m = start_m + FLIGHT_M_PER_S * frame as f64 / RATE_HZ;
        actions.push((frame, plugin.typed("Source 1 Y", &format!("{y_m:.5}"))));
    }
    plugin.render(&sine(FRAMES, FLIGHT_TONE_HZ / RATE_HZ), &actions)
}

#[test]
fn a_flight_through_speakers_and_the_origin_does_not_click() {
    let outputs = flight(-2.5, 512);
    let treble = outputs.iter().map(|output| treble_peak(&output[4000..])).fold(0.0, f64::max);
    let click_db = db(treble / SINE_AMPLITUDE);
    assert!(click_db < CLICK_DB, "{click_db} dB");
}

#[test]
fn a_flight_in_steps_has_its_doppler_shift_and_does_not_warble() {
    for block_frames in [512, 2048] {
        let tone = windowed(&flight(4.0, block_frames)[0][24_000..]);
        let shifted = FLIGHT_TONE_HZ * (1.0 - FLIGHT_M_PER_S / SOUND_M_PER_S) / RATE_HZ;
        // A warble would show as sidebands at the rate of the steps.
        let [below, carrier, above] = [-1.0, 0.0, 1.0]
            .map(|side| transform(&tone, shifted + side / block_frames as f64).norm());
        assert!(carrier > 1000.0, "the tone is not at its Doppler shift");
        let sidebands_db = db(below.max(above) / carrier);
        assert!(sidebands_db < -48.0, "{sidebands_db} dB");
    }
}

/// The frequency of a tone, from how far its phase turns between two overlapping halves.
fn pitch_hz(tone: &[f32], near_hz: f64) -> f64 {
    const SHIFT_FRAMES: usize = 100;
    let length = tone.len() - SHIFT_FRAMES;
    let [early, late] = [0, SHIFT_FRAMES]
        .map(|start| transform(&windowed(&tone[start..start + length]), near_hz / RATE_HZ));
    let expected = Complex::cis(TAU * near_hz * SHIFT_FRAMES as f64 / RATE_HZ);
    near_hz + (late / early / expected).arg() * RATE_HZ / (TAU * SHIFT_FRAMES as f64)
}

#[test]
fn a_fly_by_has_one_pitch_at_any_block_size() {
    const SCALE: f64 = 10.0;
    const START_M: f64 = 95.0;
    const FRAMES: usize = 72_000;
    for api in Api::ALL {
        for (speed_m_per_s, block_frames) in [(30.0, 1024), (30.0, 2048), (40.0, 256), (40.0, 4096)]
        {
            let settings = format!("Rolloff=0;Scale={SCALE};Source 1 Y={}", START_M / SCALE);
            let mut plugin = api.playing("field", &settings, RATE_HZ);
            plugin.block_frames = block_frames;
            let mut actions = Vec::new();
            for frame in (0..FRAMES).step_by(block_frames) {
                let y_m = START_M - speed_m_per_s * frame as f64 / RATE_HZ;
                actions.push((frame, plugin.typed("Source 1 Y", &format!("{:.6}", y_m / SCALE))));
            }
            let outputs = plugin.render(&sine(FRAMES, FLIGHT_TONE_HZ / RATE_HZ), &actions);
            let shifted_hz = FLIGHT_TONE_HZ * (1.0 + speed_m_per_s / SOUND_M_PER_S);
            for piece in outputs[0][30_000..].chunks_exact(2000) {
                let error_hz = pitch_hz(piece, shifted_hz) - shifted_hz;
                assert!(
                    error_hz.abs() < 1.0,
                    "{api:?}, {speed_m_per_s} m/s, {block_frames}: {error_hz} Hz"
                );
            }
        }
    }
}

#[test]
fn a_jump_keeps_its_pitch_in_a_small_hall_and_a_large_one() {
    for settings in ["Radius=1.5", "Radius=25;Scale=5"] {
        let mut plugin =
            Plugin::playing("field", &format!("{settings};Rolloff=0;Source 1 Y=7"), RATE_HZ);
        let jump = plugin.typed("Source 1 Y", "10");
        let outputs = plugin.render(&sine(48_000, 200.0 / RATE_HZ), &[(24_000, jump)]);
        // Flying so far in 120 ms would take the tone 14 Hz down, or more.
        assert!((pitch_hz(&outputs[0][24_000..34_000], 200.0) - 200.0).abs() < 5.0, "{settings}");
        let click_db = db(treble_peak(&outputs[0][20_000..]) / SINE_AMPLITUDE);
        assert!(click_db < CLICK_DB, "{settings}: {click_db} dB");
    }
}

#[test]
fn instances_with_their_own_first_speaker_add_up_to_the_command_lines_whole_array() {
    let folder = folder_with_input();
    let mut input = input_samples();
    let whole =
        render(&folder, "field|in.wav|--set|Array=Square|--set|Speakers=80|--set|Source 1 X=-2.5");
    input.resize(whole[0].len() + 2000, 0.0);
    let mut slices = Vec::new();
    for (first, bus, width) in [(1, 5, 48), (49, 3, 32)] {
        let mut plugin = Plugin::new(
            "field",
            &format!("Array=Square;Speakers=80;Source 1 X=-2.5;First Speaker={first}"),
        );
        assert_eq!(plugin.select_bus(bus), ChannelCounts::new(16, width));
        let mut plugin = plugin.activate(RATE_HZ);
        let span = plugin.latency()..plugin.latency() + whole[0].len();
        assert!(span.start < 960, "the latency is over 20 ms");
        slices.extend(excerpt(&plugin.render(&input, &[]), span));
    }
    assert!(difference_db(&whole, &slices) < SAME_SOUND_DB);
}

#[test]
fn a_layout_in_a_state_takes_over_during_playback_without_a_click() {
    let json = r#"{"params":{"array":{"i32":5}},"fields":{"plugin":"field","format":"1","layout":"channel,x,y\n3,0,2\n"}}"#;
    let mut plugin = Plugin::playing("field", "", RATE_HZ);
    let tone = sine(2400, 200.0 / RATE_HZ);
    let mut played = plugin.render(&tone, &[]);
    load_json(&mut plugin, json);
    for _ in 0..4 {
        append(&mut played, plugin.render(&tone, &[]));
    }
    assert_eq!(peak(&played[0][2400 + 4800..]), 0.0);
    // One speaker at 2 m, and the source at 3 m: 3.5 dB of rolloff.
    assert!((db(peak(&played[2][played[2].len() - 2400..]) / 0.5) + 3.5).abs() < 0.1);
    assert!(
        played.iter().all(|channel| db(treble_peak(&channel[2000..]) / SINE_AMPLITUDE) < CLICK_DB)
    );
    assert!(String::from_utf8_lossy(&plugin.save()).contains("3,0,2"));
    // Three times the speaker's distance, and the 23 frames by which the interpolators look ahead.
    assert_eq!(plugin.activate(RATE_HZ).latency(), (3.0 * 2.0 * FRAMES_PER_M).ceil() as usize + 23);
}

#[test]
fn the_channel_map_undoes_a_juce_hosts_order_and_a_stereo_bus_gets_headphones() {
    let direct = responses(Complex::new(3.0, 1.0), "");
    let mapped = responses(Complex::new(3.0, 1.0), "Channel Map=JUCE Hosts");
    // JUCE moves the twentieth channel to the end.
    let output_of_speaker = (0..19).chain([20, 21, 22, 23, 19]);
    for (output, speaker) in output_of_speaker.zip(&direct) {
        assert!(mapped[output] == *speaker, "output {output}");
    }
    let mut stereo = Plugin::new("field", "Source 1 X=3;Source 1 Y=1;Delivery=Array");
    assert_eq!(stereo.select_bus(7), ChannelCounts::new(2, 2));
    let ears = stereo.activate(RATE_HZ).render(&impulse(8192), &[]);
    assert!(ears == responses(Complex::new(3.0, 1.0), "Output=Headphones")[..2]);
    assert!(peak(&ears[1]) > 2.0 * peak(&ears[0]));
}
