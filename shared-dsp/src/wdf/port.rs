//! The interface of every element, adaptor and subcircuit.

/// A one-port that reflects nothing at once.
///
/// In each sample, [`Self::reflected`] is read first, and then [`Self::incident`] is called once.
pub trait Port {
    /// The port resistance.
    fn resistance(&self) -> f64;

    /// The wave that leaves the port in this sample.
    fn reflected(&mut self) -> f64;

    /// Takes the wave that enters the port in this sample, and moves on to the next.
    fn incident(&mut self, wave: f64);

    /// Runs one sample under an ideal voltage or force source, and returns the current or velocity:
    /// a = u − b, so i = (u − 2·b)/R.
    #[inline(always)]
    fn apply_voltage(&mut self, voltage: f64) -> f64 {
        let reflected = self.reflected();
        self.incident(voltage - reflected);
        (voltage - 2.0 * reflected) / self.resistance()
    }

    /// Runs one sample under an ideal current or velocity source, and returns the voltage or force:
    /// a = b + R·i, and u = a + b.
    #[inline]
    fn apply_current(&mut self, current: f64) -> f64 {
        let reflected = self.reflected();
        let incident = reflected + self.resistance() * current;
        self.incident(incident);
        incident + reflected
    }
}
