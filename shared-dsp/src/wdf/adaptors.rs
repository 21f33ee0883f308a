//! Adaptors and two-ports (sections II-B and II-D). Each owns its ports, and is a port itself.

use std::collections::VecDeque;

use super::Port;

/// Two ports that carry the same current, and whose voltages add.
///
/// Eqs. 12 to 14, with the outer port turned round so that no sign is inverted.
#[derive(Clone, Copy, Debug)]
pub struct Series<A, B>(pub A, pub B);

impl<A: Port, B: Port> Port for Series<A, B> {
    #[inline]
    fn resistance(&self) -> f64 {
        self.0.resistance() + self.1.resistance()
    }

    #[inline]
    fn reflected(&mut self) -> f64 {
        self.0.reflected() + self.1.reflected()
    }

    #[inline]
    fn incident(&mut self, wave: f64) {
        let (first, second) = (self.0.reflected(), self.1.reflected());
        let to_first = first + self.0.resistance() / self.resistance() * (wave - first - second);
        self.0.incident(to_first);
        self.1.incident(wave - to_first);
    }
}

/// Two ports that have the same voltage, and whose currents add (eqs. 7 to 9).
#[derive(Clone, Copy, Debug)]
pub struct Parallel<A, B>(pub A, pub B);

impl<A: Port, B: Port> Port for Parallel<A, B> {
    #[inline(always)]
    fn resistance(&self) -> f64 {
        self.0.resistance() * self.1.resistance() / (self.0.resistance() + self.1.resistance())
    }

    #[inline(always)]
    fn reflected(&mut self) -> f64 {
        let second = self.1.reflected();
        second + self.resistance() / self.0.resistance() * (self.0.reflected() - second)
    }

    #[inline(always)]
    fn incident(&mut self, wave: f64) {
        let voltage = wave + self.reflected();
        let (first, second) = (self.0.reflected(), self.1.reflected());
        self.0.incident(voltage - first);
        self.1.incident(voltage - second);
    }
}

/// A port seen through an ideal transformer, which multiplies its impedance by `ratio`² (eq. 15).
#[derive(Clone, Copy, Debug)]
pub struct Transformer<P> {
    /// The load.
    pub port: P,
    /// The outer voltage over the load's.
    pub ratio: f64,
}

impl<P: Port> Port for Transformer<P> {
    fn resistance(&self) -> f64 {
        self.ratio * self.ratio * self.port.resistance()
    }

    fn reflected(&mut self) -> f64 {
        self.ratio * self.port.reflected()
    }

    fn incident(&mut self, wave: f64) {
        self.port.incident(wave / self.ratio);
    }
}

/// A port with voltage and current exchanged, so that its impedance becomes an admittance (eq. 17).
#[derive(Clone, Copy, Debug)]
pub struct Dualizer<P>(pub P);

impl<P: Port> Port for Dualizer<P> {
    #[inline]
    fn resistance(&self) -> f64 {
        1.0 / self.0.resistance()
    }

    #[inline]
    fn reflected(&mut self) -> f64 {
        -self.0.reflected() * self.resistance()
    }

    #[inline]
    fn incident(&mut self, wave: f64) {
        self.0.incident(wave * self.0.resistance());
    }
}

/// A port at the far end of a lossless delay line (figure 9b), joined by a two-port adaptor.
#[derive(Clone, Debug)]
pub struct TransmissionLine<P> {
    load: P,
    ohms: f64,
    /// The waves on their way, out and back.
    waves: VecDeque<[f64; 2]>,
}

impl<P: Port> TransmissionLine<P> {
    /// A line of wave impedance `ohms` that takes `delay_samples`, at least 1, each way.
    pub fn new(load: P, ohms: f64, delay_samples: usize) -> Self {
        Self { load, ohms, waves: vec![[0.0; 2]; delay_samples.max(1)].into() }
    }
}

impl<P: Port> Port for TransmissionLine<P> {
    fn resistance(&self) -> f64 {
        self.ohms
    }

    fn reflected(&mut self) -> f64 {
        self.waves[0][1]
    }

    fn incident(&mut self, wave: f64) {
        let [arriving, _] = self.waves.pop_front().unwrap_or_default();
        let (from_load, load_ohms) = (self.load.reflected(), self.load.resistance());
        let scattered = (load_ohms - self.ohms) / (load_ohms + self.ohms) * (arriving - from_load);
        self.load.incident(arriving + scattered);
        self.waves.push_back([wave, from_load + scattered]);
    }
}
