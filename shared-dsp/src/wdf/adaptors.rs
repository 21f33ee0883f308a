//! Adaptors and two-ports (sections II-B and II-D). Each owns its ports, and is a port itself.

use std::collections::VecDeque;

use super::port::Port;

/// Two ports that carry the same current, and whose voltages add.
///
/// Eqs. 12 to 14, with the outer port turned round so that no sign is inverted:
/// R = R₁ + R₂, b = b₁ + b₂, a₁ = b₁ + R₁/R·(a − b), and a₂ = a − a₁.
#[derive(Clone, Copy, Debug)]
pub struct Series<A, B>(pub A, pub B);

impl<A: Port, B: Port> Port for Series<A, B> {
    #[inline]
    fn resistance(&self) -> f64 {
        let Self(first, second) = self;
        first.resistance() + second.resistance()
    }

    #[inline]
    fn reflected(&mut self) -> f64 {
        let Self(first, second) = self;
        first.reflected() + second.reflected()
    }

    #[inline(always)]
    fn incident(&mut self, wave: f64) {
        let resistance = self.resistance();
        let Self(first, second) = self;
        let from_first = first.reflected();
        let from_second = second.reflected();
        let to_first =
            from_first + first.resistance() / resistance * (wave - from_first - from_second);
        first.incident(to_first);
        second.incident(wave - to_first);
    }
}

/// Two ports that have the same voltage, and whose currents add.
///
/// Eqs. 7 to 9: 1/R = 1/R₁ + 1/R₂, b = b₂ + R/R₁·(b₁ − b₂), and aₙ = a + b − bₙ.
#[derive(Clone, Copy, Debug)]
pub struct Parallel<A, B>(pub A, pub B);

impl<A: Port, B: Port> Port for Parallel<A, B> {
    #[inline(always)]
    fn resistance(&self) -> f64 {
        let Self(first, second) = self;
        first.resistance() * second.resistance() / (first.resistance() + second.resistance())
    }

    #[inline(always)]
    fn reflected(&mut self) -> f64 {
        let resistance = self.resistance();
        let Self(first, second) = self;
        let from_second = second.reflected();
        from_second + resistance / first.resistance() * (first.reflected() - from_second)
    }

    #[inline(always)]
    fn incident(&mut self, wave: f64) {
        let voltage = wave + self.reflected();
        let Self(first, second) = self;
        let from_first = first.reflected();
        let from_second = second.reflected();
        first.incident(voltage - from_first);
        second.incident(voltage - from_second);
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

/// A port with voltage and current exchanged, so that its impedance becomes an admittance (eq. 17):
/// R = 1/R₁, b = −b₁/R₁, and a₁ = a·R₁.
#[derive(Clone, Copy, Debug)]
pub struct Dualizer<P>(pub P);

impl<P: Port> Port for Dualizer<P> {
    #[inline]
    fn resistance(&self) -> f64 {
        let Self(inner) = self;
        1.0 / inner.resistance()
    }

    #[inline]
    fn reflected(&mut self) -> f64 {
        let resistance = self.resistance();
        let Self(inner) = self;
        -inner.reflected() * resistance
    }

    #[inline]
    fn incident(&mut self, wave: f64) {
        let Self(inner) = self;
        inner.incident(wave * inner.resistance());
    }
}

/// A port at the far end of a lossless delay line (figure 9b), joined by a two-port adaptor.
#[derive(Clone, Debug)]
pub struct TransmissionLine<P> {
    load: P,
    ohms: f64,
    /// The waves on their way, the next to arrive first.
    waves: VecDeque<TravellingWaves>,
}

#[derive(Clone, Copy, Debug, Default)]
struct TravellingWaves {
    to_load: f64,
    to_port: f64,
}

impl<P: Port> TransmissionLine<P> {
    /// A line of wave impedance `ohms` that takes `delay_samples`, at least 1, each way.
    pub fn new(load: P, ohms: f64, delay_samples: usize) -> Self {
        Self { load, ohms, waves: vec![TravellingWaves::default(); delay_samples.max(1)].into() }
    }
}

impl<P: Port> Port for TransmissionLine<P> {
    fn resistance(&self) -> f64 {
        self.ohms
    }

    fn reflected(&mut self) -> f64 {
        self.waves[0].to_port
    }

    fn incident(&mut self, wave: f64) {
        let arriving = self.waves.pop_front().unwrap_or_default().to_load;
        let from_load = self.load.reflected();
        let load_ohms = self.load.resistance();
        let reflectance = (load_ohms - self.ohms) / (load_ohms + self.ohms);
        let scattered = reflectance * (arriving - from_load);
        self.load.incident(arriving + scattered);
        self.waves.push_back(TravellingWaves { to_load: wave, to_port: from_load + scattered });
    }
}
