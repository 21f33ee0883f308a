use super::*;
use crate::gain_to_db;
use crate::spectrum::{forward, inverse};
use crate::testing::{difference_db, impulse, noise};

fn respond(mut reverb: Reverb, hall: FdnSettings, input: &[f32]) -> Vec<Vec<f32>> {
    reverb.reset(hall);
    let mut channels = vec![Vec::new(); reverb.directions()];
    for piece in input.chunks(CHUNK - 3) {
        let mut outputs = [[0.0; CHUNK]; MAX_DIRECTIONS];
        reverb.process(piece, &mut outputs);
        channels.iter_mut().zip(outputs).for_each(|(all, new)| all.extend(&new[..piece.len()]));
    }
    channels
}

fn hall_response(rate_hz: f64, hall: FdnSettings) -> Vec<Vec<f32>> {
    respond(Reverb::new(rate_hz, None), hall, &impulse((rate_hz * hall.decay_s) as usize))
}

fn dot(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
}

/// T30 in the octave about a frequency, from Schroeder's backward integral over all directions.
fn decay_s(channels: &[Vec<f32>], rate_hz: f64, centre_hz: f64) -> f64 {
    let length = (2 * channels[0].len()).next_power_of_two();
    let mut left = vec![0.0; channels[0].len() + 1];
    for channel in channels {
        let bins = forward(channel, length).into_iter().enumerate().map(|(index, bin)| {
            let octaves = (index as f64 * rate_hz / length as f64 / centre_hz).log2();
            bin * (-4.0 * octaves * octaves).exp()
        });
        left.iter_mut().zip(inverse(bins.collect())).for_each(|(sum, x)| *sum += x * x);
    }
    (1..left.len()).rev().for_each(|n| left[n - 1] += left[n]);
    let frames_to = |drop: f64| left.partition_point(|&energy| energy > drop * left[0]) as f64;
    2.0 * (frames_to(10_f64.powf(-3.5)) - frames_to(10_f64.powf(-0.5))) / rate_hz
}

#[test]
fn the_decay_time_holds_at_any_size_damping_and_rate() {
    let cases = [
        (48_000.0, 20.0, 1.5, 0.3),
        (22_050.0, 50.0, 0.3, 0.0),
        (44_100.0, 5.0, 6.0, 1.0),
        (96_000.0, 50.0, 2.5, 1.0),
        (48_000.0, 5.0, 0.3, 0.5),
    ];
    for (rate_hz, size_m, decay, damping) in cases {
        let hall = FdnSettings { size_m, decay_s: decay, damping };
        let response = hall_response(rate_hz, hall);
        for centre_hz in [250.0, 500.0, 1000.0] {
            let measured = decay_s(&response, rate_hz, centre_hz);
            assert!((measured / decay - 1.0).abs() < 0.08, "{hall:?}, {centre_hz} Hz: {measured}");
        }
    }
}

#[test]
fn damping_shortens_the_treble() {
    let treble_s = |damping| {
        decay_s(
            &hall_response(48_000.0, FdnSettings { damping, ..FdnSettings::default() }),
            48_000.0,
            8000.0,
        )
    };
    assert!((treble_s(0.0) / 1.5 - 1.0).abs() < 0.05 && treble_s(1.0) < 0.5);
}

#[test]
fn the_directions_are_uncorrelated_and_share_the_inputs_energy() {
    for decay_s in [0.3, 1.5, 6.0] {
        let channels = hall_response(
            48_000.0,
            FdnSettings { decay_s, damping: 0.0, ..FdnSettings::default() },
        );
        for (index, channel) in channels.iter().enumerate() {
            let share_db = 0.5 * gain_to_db(8.0 * dot(channel, channel));
            assert!(share_db.abs() < 1.0, "{decay_s} s: {share_db} dB");
            for other in &channels[..index] {
                let likeness = dot(channel, other) / dot(channel, channel);
                assert!(likeness.abs() < 0.1, "{decay_s} s: {likeness}");
            }
        }
    }
}

#[test]
fn the_tail_is_as_dense_and_as_even_as_noise() {
    for channel in hall_response(48_000.0, FdnSettings { damping: 0.0, ..FdnSettings::default() }) {
        let steady: Vec<f32> = (channel.iter().enumerate())
            .map(|(n, sample)| sample * 1000_f32.powf(n as f32 / 72_000.0))
            .collect();
        // Abel and Huang's echo density: in Gaussian noise 31.7 % of the samples lie beyond 1 σ.
        for (index, window) in steady[4800..].chunks_exact(1440).enumerate() {
            let sigma = (dot(window, window) / 1440.0).sqrt() as f32;
            let density =
                window.iter().filter(|x| x.abs() > sigma).count() as f64 / 1440.0 / 0.3173;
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
            expected[start..].iter_mut().zip(scaled).for_each(|(sum, term)| *sum += term);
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
