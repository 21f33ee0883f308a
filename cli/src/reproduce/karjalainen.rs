//! Karjalainen's figures.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::io::{Write, stdout};
use std::time::Instant;

use anyhow::Result;
use tierce_dsp::bell::{
    BELFORT_MODES, Bell, Builtin, MAX_VOICES, ModeTable, Note, Settings, key_hz,
};
use tierce_dsp::wdf::{Consolidated, Dualizer, Lumped, Port, Reactance, Resistor, Section, Series};
use tierce_dsp::{Block, Complex, gain_to_db};

use super::row;

const RATE_HZ: f64 = 44_100.0;

/// The modes of each bell in the paper's count of bells in real time.
const MODES: usize = 24;

pub fn run() -> Result<()> {
    writeln!(
        stdout(),
        "\nKarjalainen, Efficient realization of wave digital components for physical modeling and sound synthesis"
    )?;
    row("", "Paper", "Tierce")?;
    admittance()?;
    cost()?;
    row(
        "Bells of 24 modes in real time on one core, as wave ports",
        "40",
        format!("{:.0}", ports_in_real_time()),
    )?;
    row(
        "           the same for Bell, struck once a second",
        "-",
        format!("{:.0}", voices_in_real_time()),
    )
}

fn port(modes: impl Iterator<Item = [f64; 3]>) -> impl Port {
    let sections = modes.map(|[hz, q, peak]| Section::mode(hz, q, peak, RATE_HZ));
    Dualizer(Consolidated::new(sections.collect::<Vec<_>>()))
}

/// Measures the port as the paper does, with an impulse of force.
fn admittance() -> Result<()> {
    let mut port = port(BELFORT_MODES.into_iter());
    let velocity: Vec<f64> =
        (0..20 * RATE_HZ as usize).map(|n| port.apply_voltage(f64::from(n == 0))).collect();
    let measured_db = |hz: f64| {
        let turn = Complex::cis(-TAU * hz / RATE_HZ);
        gain_to_db(
            velocity
                .iter()
                .rev()
                .fold(Complex::default(), |sum, sample| sum * turn + sample)
                .norm(),
        )
    };
    // Eq. 47, summed over the table.
    let analog_db = |hz: f64| {
        let modes = BELFORT_MODES
            .iter()
            .map(|&[own_hz, q, peak]| peak / Complex::new(1.0, q * (hz / own_hz - own_hz / hz)));
        gain_to_db(modes.sum::<Complex>().norm())
    };
    let mut worst_db = 0.0_f64;
    for (index, [hz, ..]) in BELFORT_MODES.into_iter().enumerate() {
        let (analog_db, measured_db) = (analog_db(hz), measured_db(hz));
        worst_db = worst_db.max((measured_db - analog_db).abs());
        let lead = if index == 0 { "Figure 14: Table III in eq. 47, at" } else { "" };
        row(
            &format!("{lead:<36} {hz:6.1} Hz"),
            &format!("{analog_db:.2} dB"),
            format!("{measured_db:.2} dB"),
        )?;
    }
    row("           the worst error at a mode", "< 0.5 dB", format!("{worst_db:.3} dB"))
}

fn cost() -> Result<()> {
    let [ohms, henries, farads] = black_box([10.0, 1e-2, 1e-6]);
    let classic = step_s(Series(
        Resistor::new(ohms),
        Series(Reactance::inductor(henries, RATE_HZ), Reactance::capacitor(farads, RATE_HZ)),
    ));
    let consolidated = step_s(Lumped::series(Some(ohms), Some(henries), Some(farads), RATE_HZ));
    row(
        "Table II: a step of a series LCR circuit, classic",
        "35 ns",
        format!("{:.1} ns", 1e9 * classic),
    )?;
    row("          the same, consolidated", "18.5 ns", format!("{:.1} ns", 1e9 * consolidated))?;
    row(
        "          consolidated over classic",
        "53 %",
        format!("{:.0} %", 100.0 * consolidated / classic),
    )
}

/// The shortest of several runs, which other programs have disturbed least.
fn shortest_s(mut work: impl FnMut()) -> f64 {
    let time_s = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..7).map(time_s).fold(f64::MAX, f64::min)
}

/// The time of one step of `port`, fed a square wave from a matched source.
fn step_s(mut port: impl Port) -> f64 {
    const STEPS: u32 = 200_000;
    let run = || {
        let step = |n: u32| {
            let reflected = port.reflected();
            port.incident(f64::from(n & 64));
            reflected
        };
        black_box((0..STEPS).map(step).fold(0, |bits, wave| bits ^ wave.to_bits()));
    };
    shortest_s(run) / f64::from(STEPS)
}

fn ports_in_real_time() -> f64 {
    1.0 / (RATE_HZ * step_s(port(BELFORT_MODES.into_iter().cycle().take(MODES))))
}

fn voices_in_real_time() -> f64 {
    let mut model = Builtin::Belfort.model();
    model.modes.extend_from_within(..MODES - BELFORT_MODES.len());
    let (casting, mut bell) =
        (ModeTable::from_designed(&model), Bell::new(RATE_HZ, &Settings::default()));
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; RATE_HZ as usize]);
    let second = || {
        for key in (24..).take(MAX_VOICES) {
            bell.strike(Note { key: Some(key), ..Note::default() }, 0.8, key_hz(key), &casting);
        }
        for (left, right) in left.chunks_mut(256).zip(right.chunks_mut(256)) {
            bell.process(Block::new(&mut [left, right]));
        }
    };
    MAX_VOICES as f64 / shortest_s(second)
}
