//! The classic one-ports (section II-A).

use super::port::Port;

/// A resistor, or a source with that inner resistance: b = E/2.
#[derive(Clone, Copy, Debug)]
pub struct Resistor {
    ohms: f64,
    source_volts: f64,
}

impl Resistor {
    /// A plain resistor.
    pub fn new(ohms: f64) -> Self {
        Self { ohms, source_volts: 0.0 }
    }

    /// Makes it a voltage source with this open-circuit voltage.
    pub fn set_voltage(&mut self, volts: f64) {
        self.source_volts = volts;
    }

    /// Makes it a current source with this short-circuit current.
    pub fn set_current(&mut self, amperes: f64) {
        self.source_volts = amperes * self.ohms;
    }
}

impl Port for Resistor {
    #[inline]
    fn resistance(&self) -> f64 {
        self.ohms
    }

    #[inline]
    fn reflected(&mut self) -> f64 {
        0.5 * self.source_volts
    }

    #[inline]
    fn incident(&mut self, _: f64) {}
}

/// A capacitor, b = z⁻¹·a, or an inductor, b = −z⁻¹·a. They are also a spring and a mass.
#[derive(Clone, Copy, Debug)]
pub struct Reactance {
    ohms: f64,
    /// 1 for a capacitor, and −1 for an inductor.
    sign: f64,
    reflected: f64,
}

impl Reactance {
    /// An empty capacitor, of port resistance T/2C.
    pub fn capacitor(farads: f64, sample_rate_hz: f64) -> Self {
        Self { ohms: 0.5 / (farads * sample_rate_hz), sign: 1.0, reflected: 0.0 }
    }

    /// An inductor with no current, of port resistance 2L/T.
    pub fn inductor(henries: f64, sample_rate_hz: f64) -> Self {
        Self { ohms: 2.0 * henries * sample_rate_hz, sign: -1.0, reflected: 0.0 }
    }

    /// A mass that is already moving. With no force on it, v = −2·b/R.
    pub fn mass(kilograms: f64, metres_per_second: f64, sample_rate_hz: f64) -> Self {
        let inductor = Self::inductor(kilograms, sample_rate_hz);
        Self { reflected: -0.5 * inductor.ohms * metres_per_second, ..inductor }
    }
}

impl Port for Reactance {
    #[inline]
    fn resistance(&self) -> f64 {
        self.ohms
    }

    #[inline]
    fn reflected(&mut self) -> f64 {
        self.reflected
    }

    #[inline]
    fn incident(&mut self, wave: f64) {
        self.reflected = self.sign * wave;
    }
}
