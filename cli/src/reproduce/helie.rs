//! Hélie's figures.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use anyhow::Result;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use tierce_dsp::fractional::{Approximation, Bilinear, OrderTable, ideal, paper_poles};
use tierce_dsp::slope::{Settings, Slope};
use tierce_dsp::spectrum::transform;
use tierce_dsp::{Block, Complex, gain_to_db};

use super::table::{print_heading, print_row};

/// The paper's ranges of frequency over cutoff: where it fits, and where it judges the error.
const FITTED_BAND: RangeInclusive<f64> = 1e-4..=1e4;
const JUDGED_BAND: RangeInclusive<f64> = 1e-3..=1e3;

/// The paper's ℓ₀ to ℓ_(N+1): the decades within which its first method puts the poles.
const POLE_DECADES: RangeInclusive<f64> = -10.0..=10.0;

/// The sample rate of the paper's simulations.
const PAPER_RATE_HZ: f64 = 96_000.0;

/// The cutoffs of figure 13.
const CUTOFFS_HZ: [f64; 4] = [20.0, 200.0, 2000.0, 20_000.0];

/// An impulse response lasts so many periods of the cutoff, in which the slowest pole falls by
/// exp(−6π), or 164 dB; and so many frames more, for the high cutoffs.
const RESPONSE_PERIODS: f64 = 3.0;
const RESPONSE_EXTRA_FRAMES: usize = 200;

/// A deviation is sought in steps of about a sixth of an octave.
const FREQUENCY_STEPS: u32 = 60;

const SAME_FOR_SLOPE: &str = "           the same for Slope";

pub fn run() -> Result<()> {
    print_heading("Hélie, Simulation of fractional-order low-pass filters")?;
    let table = OrderTable::new(1, &paper_poles(), FITTED_BAND);
    print_fitted_error(&table)?;
    print_interpolated_errors()?;
    print_deviations(&table)?;
    print_sweep_peaks(&table)
}

fn print_fitted_error(table: &OrderTable) -> Result<()> {
    let mut worst = 0.0_f64;
    for hundredths in 0..=100 {
        let order = f64::from(hundredths) / 100.0;
        worst = worst.max(table.approximation(order).worst_error(order, JUDGED_BAND));
    }
    let subject = "Figure 9: worst relative error, 13 fitted poles";
    print_row(subject, "< 1.5e-3", &format!("{worst:.2e}"))
}

fn print_interpolated_errors() -> Result<()> {
    let order = 0.5;
    for (poles, verdict) in [(20, "usable"), (40, "accurate")] {
        let approximation = Approximation::interpolate(order, poles, POLE_DECADES);
        let error = approximation.worst_error(order, JUDGED_BAND);
        let subject =
            format!("Figures 2, 3: the same at order {order}, {poles} interpolated poles");
        print_row(&subject, verdict, &format!("{error:.2e}"))?;
    }
    Ok(())
}

fn print_deviations(table: &OrderTable) -> Result<()> {
    for (rate_hz, paper) in [(PAPER_RATE_HZ, "1.4 dB, 5°"), (48_000.0, "-"), (44_100.0, "-")] {
        let bilinear = describe_worst_deviation(rate_hz, |order, cutoff_hz, signal| {
            let mut filter = Bilinear::new(table, rate_hz, order, cutoff_hz);
            for sample in signal {
                *sample = filter.process(f64::from(*sample)) as f32;
            }
        });
        let subject = format!("Figure 13: worst deviation at {rate_hz} Hz, bilinear");
        print_row(&subject, paper, &bilinear)?;

        let slope = describe_worst_deviation(rate_hz, |order, cutoff_hz, signal| {
            let settings = Settings { order, cutoff_hz, ..Settings::default() };
            Slope::new(rate_hz, 1, &settings).process(Block::new(&mut [signal]));
        });
        print_row(SAME_FOR_SLOPE, "-", &slope)?;
    }
    Ok(())
}

/// The worst errors in level and in phase from 20 Hz to 20 kHz, over the paper's grid of orders
/// and cutoffs. `filter` takes an order and a cutoff, and filters a signal in place.
fn describe_worst_deviation(rate_hz: f64, filter: impl Fn(f64, f64, &mut [f32])) -> String {
    let mut level_db = 0.0_f64;
    let mut phase_degrees = 0.0_f64;
    for tenths in 0..=10 {
        let order = f64::from(tenths) / 10.0;
        for cutoff_hz in CUTOFFS_HZ {
            let frames = (RESPONSE_PERIODS * rate_hz / cutoff_hz) as usize + RESPONSE_EXTRA_FRAMES;
            let mut response = vec![0.0; frames];
            response[0] = 1.0;
            filter(order, cutoff_hz, &mut response);
            for step in 0..=FREQUENCY_STEPS {
                let frequency_hz = audible_hz(f64::from(step) / f64::from(FREQUENCY_STEPS));
                let measured = transform(&response, frequency_hz / rate_hz);
                let ratio = measured / ideal(order, Complex::new(0.0, frequency_hz / cutoff_hz));
                level_db = level_db.max(gain_to_db(ratio.norm()).abs());
                phase_degrees = phase_degrees.max(ratio.arg().abs().to_degrees());
            }
        }
    }
    format!("{level_db:.3} dB, {phase_degrees:.1}°")
}

/// From 20 Hz at 0 to 20 kHz at 1, evenly in pitch.
fn audible_hz(normalized: f64) -> f64 {
    20.0 * 1000_f64.powf(normalized)
}

/// Filters Gaussian noise for a second while the cutoff and the order sweep.
fn print_sweep_peaks(table: &OrderTable) -> Result<()> {
    let start = swept_settings(0.0);
    let mut bilinear = Bilinear::new(table, PAPER_RATE_HZ, start.order, start.cutoff_hz);
    let mut slope = Slope::new(PAPER_RATE_HZ, 1, &start);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut input_peak = 0.0_f64;
    let mut bilinear_peak = 0.0_f64;
    let mut slope_peak = 0.0_f64;
    for frame in 0..PAPER_RATE_HZ as u32 {
        let settings = swept_settings(f64::from(frame) / PAPER_RATE_HZ);
        let input = gaussian(&mut random);
        input_peak = input_peak.max(input.abs());

        bilinear.set(settings.order, settings.cutoff_hz);
        bilinear_peak = bilinear_peak.max(bilinear.process(input).abs());

        let mut samples = [input as f32];
        slope.set(&settings);
        slope.process(Block::new(&mut [&mut samples]));
        slope_peak = slope_peak.max(f64::from(samples[0]).abs());
    }
    let subject = "Figure 10: output peak over input peak, bilinear";
    print_row(subject, "bounded", &format!("{:.2}", bilinear_peak / input_peak))?;
    print_row(SAME_FOR_SLOPE, "-", &format!("{:.2}", slope_peak / input_peak))
}

/// The sweep of figure 10. The cutoff swings ever faster between 20 Hz and 20 kHz, as
/// (1 − cos(2π·10·t⁴)) / 2, and the order ever more slowly, as (1 + sin(2π·10·(1 − t)⁴)) / 2.
fn swept_settings(time_s: f64) -> Settings {
    Settings {
        cutoff_hz: audible_hz(0.5 - 0.5 * (20.0 * PI * time_s.powi(4)).cos()),
        order: 0.5 + 0.5 * (20.0 * PI * (1.0 - time_s).powi(4)).sin(),
        ..Settings::default()
    }
}

/// A normal variate, by the Box–Muller transform.
fn gaussian(random: &mut Xoshiro256PlusPlus) -> f64 {
    // Within (0, 1], so that its logarithm is finite.
    let mut uniform = || (f64::from(random.next_u32()) + 1.0) / 2_f64.powi(32);
    let radius = (-2.0 * uniform().ln()).sqrt();
    let angle = TAU * uniform();
    radius * angle.cos()
}
