//! Each interpolator's error, and the chapter's test of rate conversion (figure 5.55).

use std::f64::consts::TAU;
use std::io::{Write, stdout};
use std::ops::Range;

use anyhow::Result;
use tierce_dsp::delay::{DelayLine, Interpolator, Resampler};
use tierce_dsp::{Complex, gain_to_db};

const HEADING: &str = "
Special Filters for Audio Applications
  The worst error in dB at 48 kHz up to each frequency, and in converting the chapter's six tones to 44.1 kHz.
  The chapter finds its artifacts under -60 dB with Lagrange of order 32, and worst with an all-pass.
                       Taps  1 kHz  5 kHz 10 kHz 16 kHz 20 kHz  Six tones";

/// The frequencies of the heading's columns.
const BAND_TOPS_HZ: [f64; 5] = [1e3, 5e3, 10e3, 16e3, 20e3];

/// The chapter's conversion, and its tones, each at full scale.
const RATE_HZ: f64 = 48_000.0;
const CONVERTED_RATE_HZ: f64 = 44_100.0;
const TONES_HZ: [f64; 6] = [20.0, 200.0, 1000.0, 10_000.0, 15_000.0, 20_000.0];

/// The tones last 0.2 s. The middle 0.1 s of the result is judged, which is clear of both ends.
const INPUT_FRAMES: u32 = 9600;
const JUDGED_FRAMES: Range<usize> = 2205..6615;

/// The search for the worst error tries so many frequencies, and so many fractions of a frame.
const FREQUENCY_STEPS: u32 = 40;
const FRACTION_STEPS: u32 = 50;

/// The search's delay line, and the whole part of its delay. Any would do that leave the longest
/// interpolator its taps on both sides.
const LINE_FRAMES: i32 = 100;
const WHOLE_DELAY_FRAMES: f64 = 40.0;

pub fn run() -> Result<()> {
    writeln!(stdout(), "{HEADING}")?;
    let input: Vec<f32> =
        (0..INPUT_FRAMES).map(|frame| six_tones(f64::from(frame) / RATE_HZ) as f32).collect();
    for interpolator in Interpolator::ALL {
        let name = format!("{interpolator:?}");
        let mut row = format!("  {name:<20} {:>4}", interpolator.length());
        for top_hz in BAND_TOPS_HZ {
            row += &format!("{:>7.0}", worst_error_db(interpolator, top_hz));
        }
        writeln!(stdout(), "{row}{:>11.0}", interpolated_error_db(interpolator, &input))?;
    }
    writeln!(stdout(), "  {:<60}{:>11.0}", "tierce convert", resampled_error_db(&input))?;
    Ok(())
}

fn six_tones(time_s: f64) -> f64 {
    TONES_HZ.iter().map(|hz| (TAU * hz * time_s).sin()).sum()
}

/// The error in converting the tones by reading a delay line through an `interpolator`.
fn interpolated_error_db(interpolator: Interpolator, input: &[f32]) -> f64 {
    let mut line = DelayLine::new(input.len());
    line.write(input);
    let newest_frame = (input.len() - 1) as f64;
    conversion_error_db(|output_frame| {
        let input_frame = output_frame as f64 * RATE_HZ / CONVERTED_RATE_HZ;
        interpolator.read(&line, newest_frame - input_frame)
    })
}

/// The error in converting them as `tierce convert` does.
fn resampled_error_db(input: &[f32]) -> f64 {
    let mut output = Vec::new();
    Resampler::new(RATE_HZ as u32, CONVERTED_RATE_HZ as u32).push(input, &mut output);
    conversion_error_db(|frame| output[frame])
}

/// The power of the error in the `converted` frames, relative to that of one tone, which is ½.
fn conversion_error_db(converted: impl Fn(usize) -> f32) -> f64 {
    let mut sum = 0.0;
    for frame in JUDGED_FRAMES {
        let error = f64::from(converted(frame)) - six_tones(frame as f64 / CONVERTED_RATE_HZ);
        sum += 2.0 * error * error;
    }
    gain_to_db((sum / JUDGED_FRAMES.len() as f64).sqrt())
}

/// The greatest |H(ω, d) − exp(−jωd)|, over the frequencies up to `top_hz` and the fractions of
/// the delay d. H is found by delaying a cosine and a sine.
fn worst_error_db(interpolator: Interpolator, top_hz: f64) -> f64 {
    let mut worst = 0.0_f64;
    for frequency_step in 1..=FREQUENCY_STEPS {
        let omega = TAU * top_hz / RATE_HZ * f64::from(frequency_step) / f64::from(FREQUENCY_STEPS);
        let cosine = line_holding(|frame| (omega * frame).cos());
        let sine = line_holding(|frame| (omega * frame).sin());
        for fraction_step in 0..FRACTION_STEPS {
            let delay_frames =
                WHOLE_DELAY_FRAMES + f64::from(fraction_step) / f64::from(FRACTION_STEPS);
            let read = |line| f64::from(interpolator.read(line, delay_frames));
            let response = Complex::new(read(&cosine), read(&sine));
            let ideal = Complex::cis(-omega * delay_frames);
            worst = worst.max((response - ideal).norm());
        }
    }
    gain_to_db(worst)
}

/// A delay line full of a `signal` whose newest frame is frame 0.
fn line_holding(signal: impl Fn(f64) -> f64) -> DelayLine {
    let mut line = DelayLine::new(LINE_FRAMES as usize);
    for frame in 1 - LINE_FRAMES..=0 {
        line.push(signal(f64::from(frame)) as f32);
    }
    line
}
