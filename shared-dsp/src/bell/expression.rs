//! What a player does to the level and the place of a bell that rings.

/// A change of expression, for one note or for a whole channel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Expression {
    /// A gain from 0 to 4.
    Volume(f64),
    /// A second gain, as from a swell pedal.
    Swell(f64),
    /// From −1, left, to 1, right.
    Pan(f64),
    /// The depth of the tremolo, from 0 to 1.
    Tremolo(f64),
    /// The pressure on a key, from 0 to 1, which deepens the tremolo too.
    Pressure(f64),
}

impl Expression {
    /// Each kind, at the value where it does nothing.
    pub const NEUTRAL: [Self; 5] = [
        Self::Volume(1.0),
        Self::Swell(1.0),
        Self::Pan(0.0),
        Self::Tremolo(0.0),
        Self::Pressure(0.0),
    ];
}

/// The top of CLAP's and VST3's volume expression.
const MAX_GAIN: f64 = 4.0;

/// The last value of each kind of [`Expression`].
#[derive(Clone, Copy, Debug)]
pub struct ExpressionState {
    pub volume: f64,
    pub swell: f64,
    pub pan: f64,
    pub tremolo: f64,
    pub pressure: f64,
}

impl Default for ExpressionState {
    fn default() -> Self {
        Self { volume: 1.0, swell: 1.0, pan: 0.0, tremolo: 0.0, pressure: 0.0 }
    }
}

impl ExpressionState {
    /// A value that is no number is ignored.
    pub fn set(&mut self, expression: Expression) {
        let (field, value) = match expression {
            Expression::Volume(gain) => (&mut self.volume, gain.clamp(0.0, MAX_GAIN)),
            Expression::Swell(gain) => (&mut self.swell, gain.clamp(0.0, MAX_GAIN)),
            Expression::Pan(pan) => (&mut self.pan, pan.clamp(-1.0, 1.0)),
            Expression::Tremolo(depth) => (&mut self.tremolo, depth.clamp(0.0, 1.0)),
            Expression::Pressure(pressure) => (&mut self.pressure, pressure.clamp(0.0, 1.0)),
        };
        if !value.is_nan() {
            *field = value;
        }
    }

    /// Both at once, such as a note's and its channel's.
    pub fn with(self, other: Self) -> Self {
        Self {
            volume: self.volume * other.volume,
            swell: self.swell * other.swell,
            pan: self.pan + other.pan,
            tremolo: self.tremolo.max(other.tremolo),
            pressure: self.pressure.max(other.pressure),
        }
    }

    /// The gains to the left and the right, at a constant power: gain·√(1 ∓ pan).
    pub fn gains(self) -> [f64; 2] {
        let pan = self.pan.clamp(-1.0, 1.0);
        [1.0 - pan, 1.0 + pan].map(|power| self.volume * self.swell * power.sqrt())
    }

    pub fn tremolo_depth(self) -> f64 {
        self.tremolo.max(self.pressure)
    }
}
