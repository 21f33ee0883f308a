//! Two or three elements as one port (Table I).

use super::port::Port;

/// R, L and C in series or in parallel, any of them optional, as one reflectance (Table I):
/// ±z⁻¹·(c + (1 − d)·z⁻¹)/(1 + c·z⁻¹ − d·z⁻²).
///
/// The table's rows for two elements are this one with the third left out.
#[derive(Clone, Copy, Debug)]
pub struct Lumped {
    ohms: f64,
    /// 1 in series, and −1 in parallel.
    sign: f64,
    c: f64,
    d: f64,
    /// The two states of the transposed direct form. The first is the filter's output.
    reflected: f64,
    second_state: f64,
}

impl Lumped {
    /// The elements in series.
    pub fn series(
        ohms: Option<f64>,
        henries: Option<f64>,
        farads: Option<f64>,
        sample_rate_hz: f64,
    ) -> Self {
        let resistances = PortResistances::new(ohms, henries, farads, sample_rate_hz);
        // An element that is left out is a short circuit.
        let resistor_ohms = resistances.resistor.unwrap_or(0.0);
        let inductor_ohms = resistances.inductor.unwrap_or(0.0);
        let capacitor_ohms = resistances.capacitor.unwrap_or(0.0);
        let total_ohms = resistor_ohms + inductor_ohms + capacitor_ohms;
        Self {
            ohms: total_ohms,
            sign: 1.0,
            c: (capacitor_ohms - inductor_ohms) / total_ohms,
            d: resistor_ohms / total_ohms,
            reflected: 0.0,
            second_state: 0.0,
        }
    }

    /// The elements in parallel.
    pub fn parallel(
        ohms: Option<f64>,
        henries: Option<f64>,
        farads: Option<f64>,
        sample_rate_hz: f64,
    ) -> Self {
        let resistances = PortResistances::new(ohms, henries, farads, sample_rate_hz);
        // An element that is left out is an open circuit.
        let resistor_siemens = resistances.resistor.map_or(0.0, f64::recip);
        let inductor_siemens = resistances.inductor.map_or(0.0, f64::recip);
        let capacitor_siemens = resistances.capacitor.map_or(0.0, f64::recip);
        let total_siemens = resistor_siemens + inductor_siemens + capacitor_siemens;
        Self {
            ohms: 1.0 / total_siemens,
            sign: -1.0,
            c: (inductor_siemens - capacitor_siemens) / total_siemens,
            d: resistor_siemens / total_siemens,
            reflected: 0.0,
            second_state: 0.0,
        }
    }
}

/// R, 2L/T and T/2C, for those of the elements that are there.
struct PortResistances {
    resistor: Option<f64>,
    inductor: Option<f64>,
    capacitor: Option<f64>,
}

impl PortResistances {
    fn new(
        ohms: Option<f64>,
        henries: Option<f64>,
        farads: Option<f64>,
        sample_rate_hz: f64,
    ) -> Self {
        Self {
            resistor: ohms,
            inductor: henries.map(|henries| 2.0 * henries * sample_rate_hz),
            capacitor: farads.map(|farads| 0.5 / (farads * sample_rate_hz)),
        }
    }
}

impl Port for Lumped {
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
        let input = self.sign * wave;
        let output = self.reflected;
        self.reflected = (self.c * input + self.second_state) - self.c * output;
        self.second_state = (1.0 - self.d) * input + self.d * output;
    }
}
