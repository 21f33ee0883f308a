use std::f64::consts::{PI, TAU};

use proptest::prelude::*;

use super::*;
use crate::Complex;
use crate::testing::{noise, seeded, transform};

const RATE_HZ: f64 = 48_000.0;
const FREQUENCIES_HZ: [f64; 4] = [50.0, 700.0, 5000.0, 19_000.0];

/// Asserts that `port` has `impedance`, a function of z⁻¹ and of the bilinear s. Both are measured
/// through a resistor, so that lossless circuits decay too.
fn assert_impedance(port: impl Port, impedance: impl Fn(Complex, Complex) -> Complex) {
    const PROBE_OHMS: f64 = 40.0;
    let mut circuit = Series(Resistor::new(PROBE_OHMS), port);
    let current: Vec<f64> =
        (0..1 << 15).map(|n| circuit.apply_voltage(f64::from(n == 0))).collect();
    for cycles in FREQUENCIES_HZ.map(|hz| hz / RATE_HZ) {
        let unit_delay = Complex::cis(-TAU * cycles);
        let bilinear_s = Complex::new(0.0, 2.0 * RATE_HZ * (PI * cycles).tan());
        let expected = impedance(unit_delay, bilinear_s);
        let measured = 1.0 / transform(&current, cycles) - PROBE_OHMS;
        assert!((measured / expected - 1.0).norm() < 1e-6, "{measured} for {expected}");
    }
}

fn assert_same(mut a: impl Port, mut b: impl Port) {
    assert!((a.resistance() / b.resistance() - 1.0).abs() < 1e-12);
    for wave in noise(2000, 1).into_iter().map(f64::from) {
        assert!((a.reflected() - b.reflected()).abs() < 1e-8);
        a.incident(wave);
        b.incident(wave);
    }
}

/// Asserts that `port` never gives back more energy than it has taken.
fn assert_passive(mut port: impl Port) {
    let mut stored = 0.0;
    for (n, wave) in noise(4000, 2).into_iter().enumerate() {
        let wave = if n < 2000 { f64::from(wave) } else { 0.0 };
        stored += wave * wave - port.reflected().powi(2);
        assert!(stored > -1e-7);
        port.incident(wave);
    }
}

fn inductor(henries: f64) -> Reactance {
    Reactance::inductor(henries, RATE_HZ)
}

fn capacitor(farads: f64) -> Reactance {
    Reactance::capacitor(farads, RATE_HZ)
}

/// Holds a row of Table I to its classic circuit, its analytic impedance and passivity.
fn assert_row(row: Lumped, classic: impl Port + Copy, impedance: impl Fn(Complex) -> Complex) {
    assert_same(row, classic);
    assert_impedance(row, |_, s| impedance(s));
    assert_impedance(classic, |_, s| impedance(s));
    assert_passive(row);
    assert_passive(classic);
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn every_row_of_table_1_is_its_circuit(r in 5.0..500.0, l in 1e-3..1e-2, c in 1e-7..1e-5) {
        let zr = Resistor::new(r);
        let zl = inductor(l);
        let zc = capacitor(c);

        let series = |ohms, henries, farads| Lumped::series(ohms, henries, farads, RATE_HZ);
        assert_row(series(Some(r), None, Some(c)), Series(zr, zc), |s| r + 1.0 / (s * c));
        assert_row(series(Some(r), Some(l), None), Series(zr, zl), |s| r + s * l);
        assert_row(series(None, Some(l), Some(c)), Series(zl, zc), |s| s * l + 1.0 / (s * c));
        assert_row(series(Some(r), Some(l), Some(c)), Series(zr, Series(zl, zc)), |s| {
            r + s * l + 1.0 / (s * c)
        });

        let parallel = |ohms, henries, farads| Lumped::parallel(ohms, henries, farads, RATE_HZ);
        assert_row(parallel(Some(r), None, Some(c)), Parallel(zr, zc), |s| (1.0 / r + s * c).inv());
        assert_row(parallel(Some(r), Some(l), None), Parallel(zr, zl), |s| {
            (1.0 / r + 1.0 / (s * l)).inv()
        });
        assert_row(parallel(None, Some(l), Some(c)), Parallel(zl, zc), |s| {
            (1.0 / (s * l) + s * c).inv()
        });
        assert_row(parallel(Some(r), Some(l), Some(c)), Parallel(zr, Parallel(zl, zc)), |s| {
            (1.0 / r + 1.0 / (s * l) + s * c).inv()
        });
    }
}

#[test]
fn sources_follow_ohms_law() {
    let mut source = Resistor::new(50.0);
    source.set_voltage(3.0);
    assert!((Parallel(source, Resistor::new(100.0)).apply_current(0.0) - 2.0).abs() < 1e-12);
    source.set_current(0.1);
    assert!((source.apply_voltage(0.0) + 0.1).abs() < 1e-12);
}

#[test]
fn two_ports_transform_their_load() {
    let load = Series(Resistor::new(20.0), inductor(2e-3));
    let transformer = Transformer { port: load, ratio: 3.0 };
    assert_impedance(transformer, |_, s| 9.0 * (20.0 + s * 2e-3));
    assert_impedance(Dualizer(load), |_, s| 1.0 / (20.0 + s * 2e-3));
    assert_same(Dualizer(inductor(2e-3)), capacitor(2e-3));
    let line = TransmissionLine::new(load, 75.0, 7);
    assert_impedance(line.clone(), |z, s| {
        let reflection = (s * 2e-3 - 55.0) / (s * 2e-3 + 95.0) * z.powi(14);
        75.0 * (1.0 + reflection) / (1.0 - reflection)
    });
    assert_passive(transformer);
    assert_passive(Dualizer(load));
    assert_passive(line);
}

#[test]
fn immittances_in_z_become_ports() {
    let polynomial = Consolidated::new(Polynomial::new([30.0, -12.0, 5.0, 2.0]));
    assert_impedance(polynomial.clone(), |z, _| 30.0 + z * (-12.0 + z * (5.0 + 2.0 * z)));
    assert_passive(polynomial);
    // 10 Ω + 1 mH and 5 Ω + 2 µF, through the bilinear transform.
    let inductor_ohms = 2e-3 * RATE_HZ;
    let capacitor_ohms = 0.25e6 / RATE_HZ;
    let terms = vec![
        Rational::new([10.0 + inductor_ohms, 10.0 - inductor_ohms], [1.0, 1.0]),
        Rational::new([5.0 + capacitor_ohms, capacitor_ohms - 5.0], [1.0, -1.0]),
    ];
    assert_same(Consolidated::new(terms[0]), Series(Resistor::new(10.0), inductor(1e-3)));
    assert_same(
        Consolidated::new(terms.clone()),
        Lumped::series(Some(15.0), Some(1e-3), Some(2e-6), RATE_HZ),
    );
    assert_impedance(Consolidated::new(terms), |_, s| 15.0 + s * 1e-3 + 0.5e6 / s);
}

/// One term of eq. 48, as a biquad and as its pole.
#[derive(Clone, Copy)]
struct TestMode {
    section: Section,
    pole: Complex,
}

impl TestMode {
    fn new(frequency_hz: f64, q: f64, peak_admittance: f64) -> Self {
        Self {
            section: Section::mode(frequency_hz, q, peak_admittance, RATE_HZ),
            pole: (Complex::new(-0.5 / q, 1.0) * TAU * frequency_hz / RATE_HZ).exp(),
        }
    }

    fn admittance(&self, unit_delay: Complex) -> Complex {
        let denominator = (1.0 - self.pole * unit_delay) * (1.0 - self.pole.conj() * unit_delay);
        self.section.direct() * (1.0 - unit_delay * unit_delay) / denominator
    }

    /// The series circuit whose bilinear transform it is.
    fn rlc_branch(self) -> impl Port {
        let scale = 4.0 * self.section.direct();
        let resistor_ohms = 2.0 * (1.0 - self.pole.norm_sqr()) / scale;
        let inductor_ohms = (1.0 + self.pole).norm_sqr() / scale;
        let capacitor_ohms = (1.0 - self.pole).norm_sqr() / scale;
        let reactances = Series(
            inductor(0.5 * inductor_ohms / RATE_HZ),
            capacitor(0.5 / (capacitor_ohms * RATE_HZ)),
        );
        Series(Resistor::new(resistor_ohms), reactances)
    }
}

#[test]
fn the_modal_port_is_the_papers_and_a_mode_is_an_rlc_branch() {
    let modes = [
        TestMode::new(440.0, 30.0, 0.02),
        TestMode::new(1250.0, 200.0, 0.05),
        TestMode::new(9000.0, 10.0, 0.01),
    ];
    let port_with_shapes = |shape: fn(&TestMode) -> Complex| {
        let mut port = ModalPort::default();
        port.set_modes(
            modes.iter().map(|mode| (mode.pole, 2.0 * mode.section.direct(), shape(mode))),
        );
        port
    };
    let port = port_with_shapes(|_| 1.0.into());
    let turned = port_with_shapes(|mode| Complex::cis(9.0 * mode.pole.im));
    assert_same(port.clone(), turned);

    let sections = modes.map(|mode| mode.section);
    assert_same(port.clone(), Dualizer(Consolidated::new(sections.to_vec())));
    assert_impedance(port.clone(), |unit_delay, _| {
        let admittance: Complex = modes.iter().map(|mode| mode.admittance(unit_delay)).sum();
        admittance.inv()
    });
    assert_passive(port.clone());

    let [low, middle, high] = modes.map(TestMode::rlc_branch);
    assert_same(port, Parallel(low, Parallel(middle, high)));
}
