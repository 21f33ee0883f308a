//! Karjalainen's figures.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use tierce_dsp::bell::{
    BELFORT_MODES, Bell, Builtin, MAX_VOICES, ModeTable, Note, Settings, key_hz,
};
use tierce_dsp::wdf::{Consolidated, Dualizer, Lumped, Port, Reactance, Resistor, Section, Series};
use tierce_dsp::{Block, Complex, gain_to_db};

use super::table::{print_heading, print_row};

/// The paper's sample rate.
const RATE_HZ: f64 = 44_100.0;

/// The modes of each bell in the paper's count of bells in real time.
const MODES_PER_BELL: usize = 24;

/// The length of the port's impulse response. An empirical choice, in which Table III's modes die
/// away far enough for the two decimals that are printed.
const RESPONSE_S: usize = 20;

/// A timing is the shortest of so many runs, which other programs have disturbed least.
const TIMING_RUNS: usize = 7;

/// The steps of a port in one such run.
const TIMED_STEPS: u32 = 200_000;

/// How Bell is played while it is timed: on the keys from C1 up, at its ordinary velocity.
const LOWEST_KEY: u8 = 24;
const VELOCITY: f64 = 0.8;
const BLOCK_FRAMES: usize = 256;

pub fn run() -> Result<()> {
    print_heading(
        "\nKarjalainen, Efficient realization of wave digital components for physical modeling and sound synthesis",
    )?;
    print_admittance()?;
    print_circuit_costs()?;
    let subject =
        format!("Bells of {MODES_PER_BELL} modes in real time on one core, as wave ports");
    print_row(&subject, "40", &format!("{:.0}", ports_in_real_time()))?;
    let subject = "           the same for Bell, struck once a second";
    print_row(subject, "-", &format!("{:.0}", voices_in_real_time()))
}

/// The paper's bell as one wave port, with `mode_count` modes. Table III repeats if it has too few.
fn bell_port(mode_count: usize) -> impl Port {
    let mut sections = Vec::new();
    for [frequency_hz, q, peak_admittance] in BELFORT_MODES.into_iter().cycle().take(mode_count) {
        sections.push(Section::mode(frequency_hz, q, peak_admittance, RATE_HZ));
    }
    Dualizer(Consolidated::new(sections))
}

/// Measures the port as the paper does, with an impulse of force, at the frequency of each mode.
fn print_admittance() -> Result<()> {
    let mut port = bell_port(BELFORT_MODES.len());
    let mut velocity = vec![port.apply_voltage(1.0)];
    velocity.resize_with(RESPONSE_S * RATE_HZ as usize, || port.apply_voltage(0.0));

    let mut worst_db = 0.0_f64;
    for (index, [frequency_hz, ..]) in BELFORT_MODES.into_iter().enumerate() {
        let analog_db = analog_admittance_db(frequency_hz);
        let measured_db = spectrum_db(&velocity, frequency_hz);
        worst_db = worst_db.max((measured_db - analog_db).abs());
        let caption = if index == 0 { "Figure 14: Table III in eq. 47, at" } else { "" };
        print_row(
            &format!("{caption:<36} {frequency_hz:6.1} Hz"),
            &format!("{analog_db:.2} dB"),
            &format!("{measured_db:.2} dB"),
        )?;
    }
    print_row("           the worst error at a mode", "< 0.5 dB", &format!("{worst_db:.3} dB"))
}

/// Eq. 47, summed over Table III: Y(f) = Σ Yₖ / (1 + j·Qₖ·(f/fₖ − fₖ/f)).
fn analog_admittance_db(frequency_hz: f64) -> f64 {
    let mut admittance = Complex::default();
    for [mode_hz, q, peak_admittance] in BELFORT_MODES {
        let detuning = frequency_hz / mode_hz - mode_hz / frequency_hz;
        admittance += peak_admittance / Complex::new(1.0, q * detuning);
    }
    gain_to_db(admittance.norm())
}

/// The level of Σ x(n)·z⁻ⁿ at one frequency, by Horner's rule.
fn spectrum_db(signal: &[f64], frequency_hz: f64) -> f64 {
    let unit_delay = Complex::cis(-TAU * frequency_hz / RATE_HZ);
    let sum = signal.iter().rev().fold(Complex::default(), |sum, sample| sum * unit_delay + sample);
    gain_to_db(sum.norm())
}

/// Times a series LCR circuit as a tree of adaptors, and as one consolidated port.
fn print_circuit_costs() -> Result<()> {
    // Any values cost the same, as long as the compiler cannot fold them in.
    let ohms = black_box(10.0);
    let henries = black_box(1e-2);
    let farads = black_box(1e-6);
    let inductor = Reactance::inductor(henries, RATE_HZ);
    let capacitor = Reactance::capacitor(farads, RATE_HZ);
    let classic_s = step_time_s(Series(Resistor::new(ohms), Series(inductor, capacitor)));
    let consolidated_s =
        step_time_s(Lumped::series(Some(ohms), Some(henries), Some(farads), RATE_HZ));

    let nanoseconds = |time_s: f64| format!("{:.1} ns", 1e9 * time_s);
    print_row(
        "Table II: a step of a series LCR circuit, classic",
        "35 ns",
        &nanoseconds(classic_s),
    )?;
    print_row("          the same, consolidated", "18.5 ns", &nanoseconds(consolidated_s))?;
    let percent = 100.0 * consolidated_s / classic_s;
    print_row("          consolidated over classic", "53 %", &format!("{percent:.0} %"))
}

fn shortest_time_s(mut work: impl FnMut()) -> f64 {
    let mut shortest_s = f64::MAX;
    for _ in 0..TIMING_RUNS {
        let start = Instant::now();
        work();
        shortest_s = shortest_s.min(start.elapsed().as_secs_f64());
    }
    shortest_s
}

/// The time of one step of `port`, fed a square wave from a matched source.
fn step_time_s(mut port: impl Port) -> f64 {
    /// One bit of the count of steps is the square wave, whose period is twice this.
    const SQUARE_WAVE_BIT: u32 = 64;
    let run_s = shortest_time_s(|| {
        // Every wave goes into a checksum, so that the compiler can leave no step out.
        let mut checksum = 0;
        for step in 0..TIMED_STEPS {
            checksum ^= port.reflected().to_bits();
            port.incident(f64::from(step & SQUARE_WAVE_BIT));
        }
        black_box(checksum);
    });
    run_s / f64::from(TIMED_STEPS)
}

/// How many of the paper's bells one core could play.
fn ports_in_real_time() -> f64 {
    1.0 / (RATE_HZ * step_time_s(bell_port(MODES_PER_BELL)))
}

/// How many of Bell's voices, with as many modes, one core could play.
fn voices_in_real_time() -> f64 {
    let mut model = Builtin::Belfort.model();
    model.modes.extend_from_within(..MODES_PER_BELL - BELFORT_MODES.len());
    let mode_table = ModeTable::from_designed(&model);
    let mut bell = Bell::new(RATE_HZ, &Settings::default());
    let mut left = vec![0.0; RATE_HZ as usize];
    let mut right = vec![0.0; RATE_HZ as usize];
    let play_one_second = || {
        for key in (LOWEST_KEY..).take(MAX_VOICES) {
            let note = Note { key: Some(key), ..Note::default() };
            bell.strike(note, VELOCITY, key_hz(key), &mode_table);
        }
        for (left, right) in left.chunks_mut(BLOCK_FRAMES).zip(right.chunks_mut(BLOCK_FRAMES)) {
            bell.process(Block::new(&mut [left, right]));
        }
    };
    MAX_VOICES as f64 / shortest_time_s(play_one_second)
}
