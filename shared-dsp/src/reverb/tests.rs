//! The rooms' impulse responses, measured as an acoustician would.

use super::*;
use crate::gain_to_db;
use crate::spectrum::{forward, inverse};
use crate::testing::{difference_db, impulse, noise};

fn respond(mut reverb: Reverb, settings: FdnSettings, input: &[f32]) -> Vec<Vec<f32>> {
    reverb.reset(settings);
    let mut channels = vec![Vec::new(); reverb.directions()];
    // An odd length keeps the cuts from lining up with the partitions.
    for chunk in input.chunks(CHUNK_FRAMES - 3) {
        let mut outputs = [[0.0; CHUNK_FRAMES]; MAX_DIRECTIONS];
        reverb.process(chunk, &mut outputs);
        for (channel, output) in channels.iter_mut().zip(outputs) {
            channel.extend(&output[..chunk.len()]);
        }
    }
    channels
}

fn network_response(rate_hz: f64, settings: FdnSettings) -> Vec<Vec<f32>> {
    respond(Reverb::new(rate_hz, None), settings, &impulse((rate_hz * settings.decay_s) as usize))
}

fn dot(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
}

/// T30 in the octave about a frequency, from Schroeder's backward integral over all directions.
fn t30_s(channels: &[Vec<f32>], rate_hz: f64, centre_hz: f64) -> f64 {
    let length = (2 * channels[0].len()).next_power_of_two();
    let mut energy_to_come = vec![0.0; channels[0].len() + 1];
    for channel in channels {
        let bins = forward(channel, length).into_iter().enumerate().map(|(index, bin)| {
            let octaves = (index as f64 * rate_hz / length as f64 / centre_hz).log2();
            bin * (-4.0 * octaves * octaves).exp()
        });
        for (energy, sample) in energy_to_come.iter_mut().zip(inverse(bins.collect())) {
            *energy += sample * sample;
        }
    }
    for n in (1..energy_to_come.len()).rev() {
        energy_to_come[n - 1] += energy_to_come[n];
    }
    let frames_to_fall = |drop_db: f64| {
        let threshold = 10_f64.powf(-drop_db / 10.0) * energy_to_come[0];
        energy_to_come.partition_point(|&energy| energy > threshold) as f64
    };
    2.0 * (frames_to_fall(35.0) - frames_to_fall(5.0)) / rate_hz
}

#[test]
fn the_decay_time_holds_at_any_size_damping_and_rate() {
    let cases = [
        (48_000.0, FdnSettings { size_m: 20.0, decay_s: 1.5, damping: 0.3 }),
        (22_050.0, FdnSettings { size_m: 50.0, decay_s: 0.3, damping: 0.0 }),
        (44_100.0, FdnSettings { size_m: 5.0, decay_s: 6.0, damping: 1.0 }),
        (96_000.0, FdnSettings { size_m: 50.0, decay_s: 2.5, damping: 1.0 }),
        (48_000.0, FdnSettings { size_m: 5.0, decay_s: 0.3, damping: 0.5 }),
    ];
    for (rate_hz, settings) in cases {
        let response = network_response(rate_hz, settings);
        for centre_hz in [250.0, 500.0, 1000.0] {
            let measured = t30_s(&response, rate_hz, centre_hz);
            let error = measured / settings.decay_s - 1.0;
            assert!(error.abs() < 0.08, "{settings:?}, {centre_hz} Hz: {measured}");
        }
    }
}

#[test]
fn damping_shortens_the_treble() {
    let treble_s = |damping| {
        let settings = FdnSettings { damping, ..FdnSettings::default() };
        t30_s(&network_response(48_000.0, settings), 48_000.0, 8000.0)
    };
    assert!((treble_s(0.0) / 1.5 - 1.0).abs() < 0.05);
    assert!(treble_s(1.0) < 0.5);
}

#[test]
fn the_directions_are_uncorrelated_and_share_the_inputs_energy() {
    for decay_s in [0.3, 1.5, 6.0] {
        let channels = network_response(
            48_000.0,
            FdnSettings { decay_s, damping: 0.0, ..FdnSettings::default() },
        );
        for (index, channel) in channels.iter().enumerate() {
            let excess_db = 0.5 * gain_to_db(8.0 * dot(channel, channel));
            assert!(excess_db.abs() < 1.0, "{decay_s} s: {excess_db} dB");
            for other in &channels[..index] {
                let correlation = dot(channel, other) / dot(channel, channel);
                assert!(correlation.abs() < 0.1, "{decay_s} s: {correlation}");
            }
        }
    }
}

#[test]
fn the_tail_is_as_dense_and_as_even_as_noise() {
    for channel in
        network_response(48_000.0, FdnSettings { damping: 0.0, ..FdnSettings::default() })
    {
        // Undo the decay: 60 dB in 1.5 s.
        let steady: Vec<f32> = channel
            .iter()
            .enumerate()
            .map(|(n, sample)| sample * 1000_f32.powf(n as f32 / 72_000.0))
            .collect();
        // Abel and Huang's echo density: in Gaussian noise 31.7 % of the samples lie beyond 1 σ.
        for (index, window) in steady[4800..].chunks_exact(1440).enumerate() {
            let sigma = (dot(window, window) / 1440.0).sqrt() as f32;
            let outliers = window.iter().filter(|sample| sample.abs() > sigma).count();
            let density = outliers as f64 / 1440.0 / 0.3173;
            assert!(density > 0.85, "{density} in window {index}");
        }
        // The bins of noise have Rayleigh's distribution, whose level has a deviation of 5.57 dB.
        let bins = &forward(&steady[24_000..], 16_384)[40..3400];
        let rms = (bins.iter().map(|bin| bin.norm_sqr()).sum::<f64>() / bins.len() as f64).sqrt();
        let levels: Vec<f64> = bins.iter().map(|bin| gain_to_db(bin.norm() / rms)).collect();
        let mean = levels.iter().sum::<f64>() / levels.len() as f64;
        let variance = levels.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / levels.len() as f64;
        let highest = levels.iter().copied().fold(0.0, f64::max);
        assert!(variance.sqrt() < 6.5 && highest < 14.0, "{} and {highest} dB", variance.sqrt());
    }
}

#[test]
fn a_measured_room_is_the_plain_convolution_with_no_delay() {
    let channels: Vec<Vec<f32>> = (0..3).map(|seed| noise(9000, seed)).collect();
    let gain = channels.iter().map(|taps| dot(taps, taps)).sum::<f64>().sqrt().recip();
    let response = ImpulseResponse { sample_rate_hz: 48_000, channels };
    let input = [noise(700, 9), vec![0.0; 9300]].concat();
    let outputs = respond(Reverb::new(48_000.0, Some(&response)), FdnSettings::default(), &input);
    for (output, taps) in outputs.iter().zip(&response.channels) {
        let mut expected = vec![0.0; input.len()];
        for (start, &sample) in input[..700].iter().enumerate() {
            let scaled = taps.iter().map(|tap| gain as f32 * sample * tap);
            for (sum, term) in expected[start..].iter_mut().zip(scaled) {
                *sum += term;
            }
        }
        assert!(difference_db(&expected, output) < -100.0);
    }
}

#[test]
fn a_measured_room_has_one_gain_at_every_rate() {
    let channels = vec![[vec![0.0; 300], impulse(300)].concat()];
    let response = ImpulseResponse { sample_rate_hz: 44_100, channels };
    let gain = |rate_hz| {
        let reverb = Reverb::new(rate_hz, Some(&response));
        respond(reverb, FdnSettings::default(), &impulse(3000))[0].iter().sum::<f32>()
    };
    assert!((gain(22_050.0) / gain(192_000.0) - 1.0).abs() < 1e-3);
}
