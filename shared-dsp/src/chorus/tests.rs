use std::f64::consts::TAU;

use proptest::prelude::*;

use super::*;
use crate::delay::Interpolator;
use crate::gain_to_db;
use crate::testing::{
    difference_db, impulse, noise, peak, rms, seeded, sine, transform, with_block,
};

const RATE_HZ: f64 = 48_000.0;

fn render(settings: &Settings, signal: Vec<f32>, block_frames: usize) -> Vec<f32> {
    let mut chorus = Chorus::new(RATE_HZ, settings);
    let mut channels = [signal];
    with_block(&mut channels, |mut block| {
        while block.frames() > 0 {
            chorus.process(block.take(block_frames));
        }
    });
    channels.concat()
}

#[test]
fn the_reported_response_is_the_measured_one() {
    let still = Settings {
        voices: 3,
        depth_s: 0.0,
        spread: 0.4,
        feedback: -0.6,
        blend: 0.7,
        mix: 0.6,
        ..Settings::default()
    };
    let filtered = Settings { low_cut_hz: Some(150.0), high_cut_hz: Some(4000.0), ..still };
    let centre_tapped = Settings { fixed_feedback: true, through_zero: true, ..still };
    for settings in [still, filtered, centre_tapped] {
        let impulse_response = render(&settings, impulse(1 << 15), 512);
        for frequency_hz in [30.0, 217.0, 1003.0, 9100.0] {
            let reported = settings.response(0, [Phase::default(); 2], frequency_hz, RATE_HZ);
            let measured = transform(&impulse_response, frequency_hz / RATE_HZ);
            assert!((measured - reported).norm() < 0.01, "{frequency_hz} Hz");
        }
    }
}

#[test]
fn loudness_is_the_same_for_any_number_of_voices() {
    let mut pink = [vec![0.0; 200_000]];
    let pink_noise = crate::slope::Settings {
        source: crate::slope::Source::Noise,
        cutoff_hz: 1.0,
        ..Default::default()
    };
    with_block(&mut pink, |block| crate::slope::Slope::new(RATE_HZ, 1, &pink_noise).process(block));
    for input in [pink.concat(), noise(200_000, 1)] {
        for (voices, depth_s) in [(2, 0.002), (5, 0.002), (16, 0.002), (16, 0.0), (8, 0.01)] {
            let settings = Settings { voices, depth_s, ..Settings::default() };
            let output = render(&settings, input.clone(), 512);
            let change_db = gain_to_db(rms(&output) / rms(&input));
            assert!(change_db.abs() < 1.0, "{voices} voices, {depth_s} s: {change_db} dB");
        }
    }
}

#[test]
fn too_much_depth_is_limited_to_the_delay() {
    let settings = Settings { delay_s: 0.001, depth_s: 0.02, rate_hz: 2.0, ..Settings::default() };
    let output = render(&settings, sine(48_000, 0.002), 512);
    // The centre is 1 ms, 48 frames, and so is the depth.
    let delay_frames = |n: usize| 48.0 * (1.0 + (TAU * 2.0 * n as f64 / RATE_HZ).sin());
    let ideal: Vec<f32> =
        (0..48_000).map(|n| (TAU * 0.002 * (n as f64 - delay_frames(n))).sin() as f32).collect();
    assert!(difference_db(&ideal[200..], &output[200..]) < -90.0);
}

#[test]
fn the_engine_computes_the_delays_of_the_equation() {
    let frames = 6000;
    for wave in [LfoShape::Sine, LfoShape::Triangle, LfoShape::Random, LfoShape::SoftTriangle] {
        let settings = Settings {
            voices: 3,
            wave,
            rate_hz: 9.0,
            spread: 0.4,
            stereo_phase: 0.3,
            shimmer_depth_s: 0.0003,
            ..Settings::default()
        };
        let mut chorus = Chorus::new(RATE_HZ, &settings);
        with_block(&mut [noise(frames, 1), noise(frames, 2)], |block| chorus.process(block));
        // The ensemble keeps the delays of the last chunk of the right side.
        let chunk_start = frames - frames % CHUNK_FRAMES;
        for (voice, delays) in chorus.ensembles[0].delays_frames().iter().enumerate() {
            for (frame, delay_frames) in (chunk_start..frames).zip(delays) {
                let phases = [settings.rate_hz, settings.shimmer_rate_hz]
                    .map(|rate_hz| Phase::from_cycles(rate_hz / RATE_HZ).times(frame));
                let expected_frames = settings.voice_delay_s(1, voice, phases) * RATE_HZ;
                assert!((delay_frames - expected_frames).abs() < 1e-6, "{wave:?}, voice {voice}");
            }
        }
    }
}

#[test]
fn a_jump_of_the_hosts_position_crossfades_to_the_new_phase() {
    let mut chorus = Chorus::new(RATE_HZ, &Settings::default());
    let mut channels = [sine(20_000, 0.004)];
    with_block(&mut channels, |mut block| {
        chorus.process(block.take(5000));
        chorus.sync_phase(7.75);
        chorus.process(block);
    });
    let [output] = channels;
    // The default sweep, 12 ± 2 ms at 0.5 Hz, from three quarters of a cycle.
    let delay_frames =
        |n: usize| 576.0 + 96.0 * (TAU * (0.75 + 0.5 * (n - 5000) as f64 / RATE_HZ)).sin();
    let ideal: Vec<f32> =
        (6000..20_000).map(|n| (TAU * 0.004 * (n as f64 - delay_frames(n))).sin() as f32).collect();
    assert!(difference_db(&ideal, &output[6000..]) < -100.0);
    // A click would show as more curvature than the tone has.
    let curvature: Vec<f32> = output[1000..].windows(3).map(|x| x[0] - 2.0 * x[1] + x[2]).collect();
    assert!(peak(&curvature) < 1.3 * (TAU * 0.004).powi(2));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn full_feedback_dies_within_the_tail_whatever_the_blocks(
        log_delay in -13.0..-6.0_f64,
        relative_depth in 0.0..1.5,
        voices in 1..4_usize,
        negative: bool,
        fixed_feedback: bool,
        family in 0..10_usize,
    ) {
        let delay_s = log_delay.exp();
        let settings = Settings {
            delay_s,
            depth_s: relative_depth * delay_s,
            voices,
            feedback: if negative { -1.0 } else { 1.0 },
            fixed_feedback,
            interpolator: Interpolator::ALL[family],
            ..Settings::default()
        };
        let mut input: Vec<f32> = noise(2000, 4).iter().map(|x| 0.1 * x).collect();
        input.resize(2100 + Chorus::new(RATE_HZ, &settings).tail_frames(), 0.0);
        let output = render(&settings, input.clone(), 512);
        prop_assert!(peak(&output) < 6.0 && peak(&output[output.len() - 100..]) < 1e-5);
        let in_short_blocks = render(&settings, input[..4000].to_vec(), 7);
        prop_assert!(difference_db(&output[..4000], &in_short_blocks) < -100.0);
    }
}

#[test]
fn every_instruction_set_agrees() {
    let settings =
        Settings { voices: 4, feedback: 0.5, shimmer_depth_s: 0.0003, ..Settings::default() };
    crate::simd::assert_same_on_every_level(|| render(&settings, noise(20_000, 5), 100));
}
