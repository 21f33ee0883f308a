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
    let (mut chorus, mut channels) = (Chorus::new(RATE_HZ, settings), [signal]);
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
    for settings in
        [still, filtered, Settings { fixed_feedback: true, through_zero: true, ..still }]
    {
        let measured = render(&settings, impulse(1 << 15), 512);
        for frequency_hz in [30.0, 217.0, 1003.0, 9100.0] {
            let reported = settings.response(0, [Phase::default(); 2], frequency_hz, RATE_HZ);
            assert!(
                (transform(&measured, frequency_hz / RATE_HZ) - reported).norm() < 0.01,
                "{frequency_hz} Hz"
            );
        }
    }
}

#[test]
fn loudness_is_the_same_for_any_number_of_voices() {
    let mut pink = [vec![0.0; 200_000]];
    let colour = crate::slope::Settings {
        source: crate::slope::Source::Noise,
        cutoff_hz: 1.0,
        ..Default::default()
    };
    with_block(&mut pink, |block| crate::slope::Slope::new(RATE_HZ, 1, &colour).process(block));
    for input in [pink.concat(), noise(200_000, 1)] {
        for (voices, depth_s) in [(2, 0.002), (5, 0.002), (16, 0.002), (16, 0.0), (8, 0.01)] {
            let output =
                render(&Settings { voices, depth_s, ..Settings::default() }, input.clone(), 512);
            let change_db = gain_to_db(rms(&output) / rms(&input));
            assert!(change_db.abs() < 1.0, "{voices} voices, {depth_s} s: {change_db} dB");
        }
    }
}

#[test]
fn too_much_depth_is_limited_to_the_delay() {
    let settings = Settings { delay_s: 0.001, depth_s: 0.02, rate_hz: 2.0, ..Settings::default() };
    let output = render(&settings, sine(48_000, 0.002), 512);
    let delay = |n: usize| 48.0 * (1.0 + (TAU * 2.0 * n as f64 / RATE_HZ).sin());
    let ideal: Vec<f32> =
        (0..48_000).map(|n| (TAU * 0.002 * (n as f64 - delay(n))).sin() as f32).collect();
    assert!(difference_db(&ideal[200..], &output[200..]) < -90.0);
}

#[test]
fn a_jump_of_the_hosts_position_crossfades_to_the_new_phase() {
    let (mut chorus, mut channels) =
        (Chorus::new(RATE_HZ, &Settings::default()), [sine(20_000, 0.004)]);
    with_block(&mut channels, |mut block| {
        chorus.process(block.take(5000));
        chorus.sync_phase(7.75);
        chorus.process(block);
    });
    let [output] = channels;
    let delay = |n: usize| 576.0 + 96.0 * (TAU * (0.75 + 0.5 * (n - 5000) as f64 / RATE_HZ)).sin();
    let ideal: Vec<f32> =
        (6000..20_000).map(|n| (TAU * 0.004 * (n as f64 - delay(n))).sin() as f32).collect();
    assert!(difference_db(&ideal, &output[6000..]) < -100.0);
    let curvature: Vec<f32> = output[1000..].windows(3).map(|x| x[0] - 2.0 * x[1] + x[2]).collect();
    assert!(peak(&curvature) < 1.3 * (TAU * 0.004).powi(2));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn full_feedback_dies_within_the_tail_whatever_the_blocks(
        log_delay in -13.0..-6.0_f64, depth in 0.0..1.5, voices in 1..4_usize, negative: bool, fixed_feedback: bool, family in 0..10_usize,
    ) {
        let (delay_s, feedback) = (log_delay.exp(), if negative { -1.0 } else { 1.0 });
        let interpolator = Interpolator::ALL[family];
        let settings = Settings { delay_s, depth_s: depth * delay_s, voices, feedback, fixed_feedback, interpolator, ..Settings::default() };
        let mut input: Vec<f32> = noise(2000, 4).iter().map(|x| 0.1 * x).collect();
        input.resize(2100 + Chorus::new(RATE_HZ, &settings).tail_frames(), 0.0);
        let output = render(&settings, input.clone(), 512);
        prop_assert!(peak(&output) < 6.0 && peak(&output[output.len() - 100..]) < 1e-5);
        prop_assert!(difference_db(&output[..4000], &render(&settings, input[..4000].to_vec(), 7)) < -100.0);
    }
}

#[test]
fn every_instruction_set_agrees() {
    let settings =
        Settings { voices: 4, feedback: 0.5, shimmer_depth_s: 0.0003, ..Settings::default() };
    crate::simd::assert_same_on_every_level(|| render(&settings, noise(20_000, 5), 100));
}
