//! Each interpolator's error, and the chapter's test of rate conversion (figure 5.55).

use std::f64::consts::TAU;
use std::io::{Write, stdout};

use anyhow::Result;
use tierce_dsp::delay::{DelayLine, Interpolator, Resampler};
use tierce_dsp::{Complex, gain_to_db};

const RATE_HZ: f64 = 48_000.0;
const TONES_HZ: [f64; 6] = [20.0, 200.0, 1000.0, 10_000.0, 15_000.0, 20_000.0];

pub fn run() -> Result<()> {
    writeln!(stdout(), "\nSpecial Filters for Audio Applications")?;
    writeln!(
        stdout(),
        "  The worst error in dB at 48 kHz up to each frequency, and in converting the chapter's six tones to 44.1 kHz."
    )?;
    writeln!(
        stdout(),
        "  The chapter finds its artifacts under -60 dB with Lagrange of order 32, and worst with an all-pass."
    )?;
    writeln!(stdout(), "  {:<20} Taps  1 kHz  5 kHz 10 kHz 16 kHz 20 kHz  Six tones", "")?;
    let input: Vec<f32> = (0..9600).map(|frame| tones(f64::from(frame) / RATE_HZ) as f32).collect();
    for interpolator in Interpolator::ALL {
        let errors: String = [1e3, 5e3, 10e3, 16e3, 20e3]
            .iter()
            .map(|&top_hz| format!("{:>7.0}", worst_error_db(interpolator, top_hz)))
            .collect();
        let mut line = DelayLine::new(input.len());
        line.write(&input);
        let converted = conversion_error_db(|frame| {
            interpolator.read(&line, (input.len() - 1) as f64 - frame as f64 * RATE_HZ / 44_100.0)
        });
        writeln!(
            stdout(),
            "  {:<20} {:>4}{errors}{converted:>11.0}",
            format!("{interpolator:?}"),
            interpolator.length()
        )?;
    }
    let mut output = Vec::new();
    Resampler::new(48_000, 44_100).push(&input, &mut output);
    Ok(writeln!(
        stdout(),
        "  {:<60}{:>11.0}",
        "tierce convert",
        conversion_error_db(|frame| output[frame])
    )?)
}

fn tones(time_s: f64) -> f64 {
    TONES_HZ.iter().map(|hz| (TAU * hz * time_s).sin()).sum()
}

/// The power of the error, relative to that of one tone.
fn conversion_error_db(converted: impl Fn(usize) -> f32) -> f64 {
    let errors =
        (2205..6615).map(|frame| f64::from(converted(frame)) - tones(frame as f64 / 44_100.0));
    gain_to_db((errors.map(|error| 2.0 * error * error).sum::<f64>() / 4410.0).sqrt())
}

fn worst_error_db(interpolator: Interpolator, top_hz: f64) -> f64 {
    let mut worst = 0.0_f64;
    for omega in (1..=40).map(|step| TAU * top_hz / RATE_HZ * f64::from(step) / 40.0) {
        let lines = [f64::cos, f64::sin].map(|wave| {
            let mut line = DelayLine::new(100);
            (-99..=0).for_each(|frame| line.push(wave(omega * f64::from(frame)) as f32));
            line
        });
        for delay in (0..50).map(|step| 40.0 + f64::from(step) / 50.0) {
            let [re, im] = lines.each_ref().map(|line| f64::from(interpolator.read(line, delay)));
            worst = worst.max((Complex::new(re, im) - Complex::cis(-omega * delay)).norm());
        }
    }
    gain_to_db(worst)
}
