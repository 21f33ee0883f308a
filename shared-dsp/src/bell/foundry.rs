//! The built-in bells.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::{Mode, ModeTable, Model};
use crate::gain_to_db;

/// Karjalainen's Table III, a bell of the Belfort recordings: each mode's frequency in hertz, its
/// Q, and its admittance at resonance.
pub const BELFORT_MODES: [[f64; 3]; 20] = [
    [850.8, 880.0, 0.0723],
    [851.3, 4007.0, 0.0965],
    [1702.3, 4968.0, 0.1497],
    [1703.1, 4507.0, 0.0514],
    [2026.7, 4521.0, 0.1258],
    [2032.8, 612.0, 0.0734],
    [2787.2, 2294.0, 0.0763],
    [2792.5, 1387.0, 0.0364],
    [3404.7, 5375.0, 0.0610],
    [3407.0, 2107.0, 0.0716],
    [4552.1, 793.0, 0.0290],
    [4559.6, 3163.0, 0.0278],
    [4889.6, 4565.0, 0.0554],
    [5050.5, 8205.0, 0.0511],
    [6881.5, 6421.0, 0.1261],
    [6889.2, 2184.0, 0.0088],
    [8549.8, 8232.0, 0.0029],
    [8631.9, 1257.0, 0.0047],
    [8695.0, 5939.0, 0.0313],
    [8842.0, 8509.0, 0.0191],
];

/// A partial of a bell whose prime is 440 Hz: its ratio to the prime, its level in decibels, the
/// seconds in which it falls 60 dB, and the hertz at which its two modes beat.
///
/// The ratios are those measured on real bells. The rest is voiced by design: the hum lasts
/// longest, and the upper partials make the strike.
type Partial = [f64; 4];

const CHURCH: [Partial; 11] = [
    [0.497, -6.0, 26.0, 0.35],
    [1.0, -3.0, 11.0, 0.9],
    [1.194, 0.0, 9.0, 0.6],
    [1.5, -15.0, 4.5, 1.7],
    [1.992, 0.0, 5.0, 1.1],
    [2.588, -13.0, 2.2, 2.9],
    [2.986, -3.0, 2.6, 1.9],
    [3.296, -16.0, 1.4, 3.7],
    [4.129, -6.0, 1.6, 2.3],
    [5.381, -10.0, 1.0, 4.1],
    [6.721, -14.0, 0.7, 5.3],
];

const HANDBELL: [Partial; 5] = [
    [1.0, 0.0, 9.0, 0.25],
    [3.0, -4.0, 3.5, 0.8],
    [5.5, -15.0, 1.2, 2.1],
    [6.3, -22.0, 0.8, 3.1],
    [8.6, -23.0, 0.5, 4.0],
];

/// The ear takes the three partials near 2 : 3 : 4 for a note at 1.
const TUBULAR: [Partial; 8] = [
    [1.22, -12.0, 14.0, 0.3],
    [2.0, 0.0, 10.0, 0.45],
    [2.96, -1.0, 6.5, 0.7],
    [4.08, -2.0, 4.0, 0.9],
    [5.34, -7.0, 2.4, 1.3],
    [6.74, -11.0, 1.5, 1.8],
    [8.26, -16.0, 0.9, 2.4],
    [9.89, -21.0, 0.6, 3.0],
];

const BOWL: [Partial; 5] = [
    [1.0, 0.0, 34.0, 1.6],
    [2.82, -5.0, 20.0, 3.9],
    [5.41, -13.0, 9.0, 5.8],
    [8.66, -21.0, 4.0, 8.2],
    [12.45, -28.0, 2.0, 10.5],
];

/// A bell that needs no file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// [`BELFORT_MODES`].
    Belfort,
    /// A church bell with a minor third.
    Church,
    /// A carillon bell with a major third.
    Carillon,
    /// A handbell.
    Handbell,
    /// An orchestral chime.
    Tubular,
    /// A singing bowl.
    Bowl,
}

impl Builtin {
    /// Every one.
    pub const ALL: [Self; 6] =
        [Self::Belfort, Self::Church, Self::Carillon, Self::Handbell, Self::Tubular, Self::Bowl];

    /// Its modes.
    pub fn model(self) -> Model {
        let major = CHURCH.map(|[ratio, level_db, decay_s, beat_hz]| {
            [
                if (1.1..1.3).contains(&ratio) { 1.25 } else { ratio },
                level_db,
                0.75 * decay_s,
                0.5 * beat_hz,
            ]
        });
        let (prime_hz, modes) = match self {
            // An impulse starts a mode at 1/mass, which is its peak admittance times ω/Q.
            Self::Belfort => (
                1702.3,
                BELFORT_MODES
                    .map(|[frequency_hz, q, peak]| Mode {
                        frequency_hz,
                        q,
                        level_db: gain_to_db(peak * frequency_hz / q),
                        phase_degrees: 0.0,
                    })
                    .to_vec(),
            ),
            Self::Church => (440.0, pairs(&CHURCH)),
            Self::Carillon => (440.0, pairs(&major)),
            Self::Handbell => (440.0, pairs(&HANDBELL)),
            Self::Tubular => (440.0, pairs(&TUBULAR)),
            Self::Bowl => (440.0, pairs(&BOWL)),
        };
        Model { name: format!("{self:?}"), prime_hz, modes }
    }

    /// The bell, ready to play. The first call in a program casts them all, and allocates.
    pub fn casting(self) -> &'static ModeTable {
        static CASTINGS: LazyLock<Vec<ModeTable>> = LazyLock::new(|| {
            Builtin::ALL.iter().map(|bell| ModeTable::from_designed(&bell.model())).collect()
        });
        &CASTINGS[self as usize]
    }
}

/// Two modes for each partial. The stronger is now the lower and now the upper, which balances the
/// left and right of the stereo image.
fn pairs(partials: &[Partial]) -> Vec<Mode> {
    let sides = [1.0, -1.0].into_iter().cycle();
    let modes =
        partials.iter().zip(sides).flat_map(|(&[ratio, level_db, decay_s, beat_hz], side)| {
            let q = PI * 440.0 * ratio * decay_s / 1000_f64.ln();
            let strong = Mode { frequency_hz: 440.0 * ratio, q, level_db, phase_degrees: 0.0 };
            [
                strong,
                Mode {
                    frequency_hz: strong.frequency_hz + side * beat_hz,
                    q: 0.85 * q,
                    level_db: level_db - 6.0,
                    ..strong
                },
            ]
        });
    modes.collect()
}
