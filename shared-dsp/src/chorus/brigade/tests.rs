//! The model against a plain simulation of the circuit, at 512 times the sample rate.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use super::filters::{INPUT_POLES, KERNEL_DELAY_FRAMES, OUTPUT_POLES, Poles};
use crate::chorus::{Chorus, LfoShape, Settings, Treatment};
use crate::delay::Phase;
use crate::testing::{rms, sine, transform, with_block};
use crate::{Complex, gain_to_db};

const RATE_HZ: f64 = 48_000.0;
const FRAMES: usize = 9600;
const STAGES: usize = 256;

/// Five first-order sections in a row: x′ = p·(x − input).
struct AnalogFilter {
    decays: Poles,
    states: [Complex; 5],
}

impl AnalogFilter {
    fn new(poles: Poles, step_s: f64) -> Self {
        Self { decays: poles.map(|pole| (pole * step_s).exp()), states: [Complex::ZERO; 5] }
    }

    fn step(&mut self, input: f64) -> f64 {
        let mut signal = Complex::from(input);
        for (state, decay) in self.states.iter_mut().zip(self.decays) {
            *state = signal + decay * (*state - signal);
            signal = *state;
        }
        signal.re
    }
}

/// A full-scale sine through real buckets. The engine's output kernel is late, so its clock is that
/// of so many frames before, and each of its frames has the clock of that frame's end.
fn simulated(settings: &Settings, tone_hz: f64) -> Vec<f32> {
    const STEPS_PER_FRAME: usize = 512;
    let step_s = 1.0 / (STEPS_PER_FRAME as f64 * RATE_HZ);
    let mut input_filter = AnalogFilter::new(INPUT_POLES, step_s);
    let mut output_filter = AnalogFilter::new(OUTPUT_POLES, step_s);
    let mut buckets = VecDeque::from([0.0; STAGES / 2]);
    let mut progress = 0.0;
    let mut held = 0.0;
    let mut output = Vec::new();
    // The engine starts at the sine's first sample that is not 0.
    let clock_start_s = KERNEL_DELAY_FRAMES as f64 / RATE_HZ;
    for step in 0..FRAMES * STEPS_PER_FRAME {
        let time_s = step as f64 * step_s;
        let filtered = input_filter.step((TAU * tone_hz * time_s).sin());
        let lfo_s = time_s - clock_start_s + 0.5 / RATE_HZ;
        let phases = [Phase::from_cycles(settings.rate_hz * lfo_s), Phase::default()];
        if time_s > clock_start_s {
            progress += step_s * (STAGES / 2) as f64 / settings.voice_delay_s(0, 0, phases);
        }
        if progress >= 1.0 {
            progress -= 1.0;
            buckets.push_back(filtered / (1.0 + filtered * filtered / 9.0).sqrt());
            held = buckets.pop_front().unwrap();
        }
        let sample = output_filter.step(held);
        if step % STEPS_PER_FRAME == 0 {
            output.push(sample as f32);
        }
    }
    output
}

fn played(settings: &Settings, brigade_stages: Option<usize>, input: Vec<f32>) -> Vec<f32> {
    let mut chorus = Chorus::new(RATE_HZ, settings);
    chorus.reset_with(settings, &Treatment { brigade_stages, ..Treatment::default() });
    let mut channels = [input];
    with_block(&mut channels, |block| chorus.process(block));
    let [output] = channels;
    output
}

/// Over the second half.
fn difference_db(a: &[f32], b: &[f32]) -> f64 {
    let difference = Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b));
    gain_to_db(rms(&difference[FRAMES / 2..]) / rms(&a[FRAMES / 2..]))
}

#[test]
fn the_pitch_curve_is_the_circuits_and_not_a_clean_delays() {
    for wave in [LfoShape::Sine, LfoShape::Triangle] {
        let settings = Settings {
            delay_s: 0.0035,
            depth_s: 0.0018,
            rate_hz: 9.75,
            wave,
            ..Settings::default()
        };
        let tone = sine(FRAMES, 1000.0 / RATE_HZ);
        let circuit = simulated(&settings, 1000.0);
        let error_db = difference_db(&circuit, &played(&settings, Some(STAGES), tone.clone()));
        println!("{wave:?}: {error_db:.1} dB");
        assert!(error_db < -50.0, "{wave:?}: {error_db} dB");
        assert!(difference_db(&circuit, &played(&settings, None, tone)) > -10.0);
    }
}

#[test]
fn a_slow_clock_aliases_as_the_circuit_does() {
    // The clock is at 10 kHz.
    let settings = Settings { delay_s: 0.0128, depth_s: 0.0, ..Settings::default() };
    let circuit = simulated(&settings, 7000.0);
    let model = played(&settings, Some(STAGES), sine(FRAMES, 7000.0 / RATE_HZ));
    for hz in [3000.0, 7000.0, 13_000.0] {
        let level = |sound: &[f32]| transform(&sound[FRAMES / 2..], hz / RATE_HZ).norm();
        let error_db = gain_to_db(level(&model) / level(&circuit));
        assert!(level(&circuit) > 10.0 && error_db.abs() < 0.1, "{hz} Hz: {error_db} dB");
    }
    let error_db = difference_db(&circuit, &model);
    println!("Aliasing: {error_db:.1} dB");
    assert!(error_db < -40.0, "{error_db} dB");
}

#[test]
fn a_soft_tone_has_the_response_that_the_plots_draw() {
    const AMPLITUDE: f32 = 0.01;
    let settings = Settings { depth_s: 0.0, ..Settings::default() };
    let treatment = Treatment { brigade_stages: Some(1024), ..Treatment::default() };
    for hz in [100.0, 2000.0, 9000.0] {
        let tone = Vec::from_iter(sine(FRAMES, hz / RATE_HZ).iter().map(|x| AMPLITUDE * x));
        let output = played(&settings, treatment.brigade_stages, tone.clone());
        let at_tone = |sound: &[f32]| transform(&sound[FRAMES / 2..], hz / RATE_HZ);
        let drawn = treatment.response(&settings, 0, [Phase::default(); 2], hz, RATE_HZ);
        assert!((at_tone(&output) / at_tone(&tone) - drawn).norm() < 1e-3, "{hz} Hz");
    }
}
