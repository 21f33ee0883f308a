//! The built-in bells.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::mode_table::ModeTable;
use super::model::{Mode, Model};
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

/// The third row of [`BELFORT_MODES`], an octave above the hum.
const BELFORT_PRIME_HZ: f64 = 1702.3;

/// The pitch at which the decays and beats of the designed bells hold.
const DESIGN_PRIME_HZ: f64 = 440.0;

/// The second mode of a designed partial is weaker and shorter than the first, so that their beats
/// never cancel fully, and grow shallower as the bell rings. Both are voiced by design.
const WEAK_MODE_DB: f64 = -6.0;
const WEAK_MODE_Q_FACTOR: f64 = 0.85;

/// A partial of a designed bell.
///
/// The ratios are those measured on real bells. The other fields are voiced by design: the hum
/// lasts longest, and the upper partials make the strike.
#[derive(Clone, Copy)]
struct DesignedPartial {
    /// Its frequency over the prime.
    ratio: f64,
    level_db: f64,
    /// The time in which it falls by 60 dB.
    t60_s: f64,
    /// The distance between its two modes.
    beat_hz: f64,
}

const CHURCH: [DesignedPartial; 11] = [
    DesignedPartial { ratio: 0.497, level_db: -6.0, t60_s: 26.0, beat_hz: 0.35 },
    DesignedPartial { ratio: 1.0, level_db: -3.0, t60_s: 11.0, beat_hz: 0.9 },
    DesignedPartial { ratio: 1.194, level_db: 0.0, t60_s: 9.0, beat_hz: 0.6 },
    DesignedPartial { ratio: 1.5, level_db: -15.0, t60_s: 4.5, beat_hz: 1.7 },
    DesignedPartial { ratio: 1.992, level_db: 0.0, t60_s: 5.0, beat_hz: 1.1 },
    DesignedPartial { ratio: 2.588, level_db: -13.0, t60_s: 2.2, beat_hz: 2.9 },
    DesignedPartial { ratio: 2.986, level_db: -3.0, t60_s: 2.6, beat_hz: 1.9 },
    DesignedPartial { ratio: 3.296, level_db: -16.0, t60_s: 1.4, beat_hz: 3.7 },
    DesignedPartial { ratio: 4.129, level_db: -6.0, t60_s: 1.6, beat_hz: 2.3 },
    DesignedPartial { ratio: 5.381, level_db: -10.0, t60_s: 1.0, beat_hz: 4.1 },
    DesignedPartial { ratio: 6.721, level_db: -14.0, t60_s: 0.7, beat_hz: 5.3 },
];

/// The carillon is the church bell with a major third, shorter decays and slower beats.
const CHURCH_TIERCE: usize = 2;
const MAJOR_THIRD_RATIO: f64 = 1.25;
const CARILLON_T60_FACTOR: f64 = 0.75;
const CARILLON_BEAT_FACTOR: f64 = 0.5;

const HANDBELL: [DesignedPartial; 5] = [
    DesignedPartial { ratio: 1.0, level_db: 0.0, t60_s: 9.0, beat_hz: 0.25 },
    DesignedPartial { ratio: 3.0, level_db: -4.0, t60_s: 3.5, beat_hz: 0.8 },
    DesignedPartial { ratio: 5.5, level_db: -15.0, t60_s: 1.2, beat_hz: 2.1 },
    DesignedPartial { ratio: 6.3, level_db: -22.0, t60_s: 0.8, beat_hz: 3.1 },
    DesignedPartial { ratio: 8.6, level_db: -23.0, t60_s: 0.5, beat_hz: 4.0 },
];

/// The ear takes the three partials near 2 : 3 : 4 for a note at 1.
const TUBULAR: [DesignedPartial; 8] = [
    DesignedPartial { ratio: 1.22, level_db: -12.0, t60_s: 14.0, beat_hz: 0.3 },
    DesignedPartial { ratio: 2.0, level_db: 0.0, t60_s: 10.0, beat_hz: 0.45 },
    DesignedPartial { ratio: 2.96, level_db: -1.0, t60_s: 6.5, beat_hz: 0.7 },
    DesignedPartial { ratio: 4.08, level_db: -2.0, t60_s: 4.0, beat_hz: 0.9 },
    DesignedPartial { ratio: 5.34, level_db: -7.0, t60_s: 2.4, beat_hz: 1.3 },
    DesignedPartial { ratio: 6.74, level_db: -11.0, t60_s: 1.5, beat_hz: 1.8 },
    DesignedPartial { ratio: 8.26, level_db: -16.0, t60_s: 0.9, beat_hz: 2.4 },
    DesignedPartial { ratio: 9.89, level_db: -21.0, t60_s: 0.6, beat_hz: 3.0 },
];

const BOWL: [DesignedPartial; 5] = [
    DesignedPartial { ratio: 1.0, level_db: 0.0, t60_s: 34.0, beat_hz: 1.6 },
    DesignedPartial { ratio: 2.82, level_db: -5.0, t60_s: 20.0, beat_hz: 3.9 },
    DesignedPartial { ratio: 5.41, level_db: -13.0, t60_s: 9.0, beat_hz: 5.8 },
    DesignedPartial { ratio: 8.66, level_db: -21.0, t60_s: 4.0, beat_hz: 8.2 },
    DesignedPartial { ratio: 12.45, level_db: -28.0, t60_s: 2.0, beat_hz: 10.5 },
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
        let modes = match self {
            Self::Belfort => belfort_modes(),
            Self::Church => mode_pairs(&CHURCH),
            Self::Carillon => mode_pairs(&carillon_partials()),
            Self::Handbell => mode_pairs(&HANDBELL),
            Self::Tubular => mode_pairs(&TUBULAR),
            Self::Bowl => mode_pairs(&BOWL),
        };
        let prime_hz = if self == Self::Belfort { BELFORT_PRIME_HZ } else { DESIGN_PRIME_HZ };
        Model { name: format!("{self:?}"), prime_hz, modes }
    }

    /// The bell, ready to play. The first call in a program builds every table, and allocates.
    pub fn mode_table(self) -> &'static ModeTable {
        static TABLES: LazyLock<Vec<ModeTable>> = LazyLock::new(|| {
            Builtin::ALL.iter().map(|bell| ModeTable::from_designed(&bell.model())).collect()
        });
        let index = Self::ALL.iter().position(|&bell| bell == self);
        &TABLES[index.expect("`ALL` lists every bell")]
    }
}

fn belfort_modes() -> Vec<Mode> {
    let modes = BELFORT_MODES.map(|[frequency_hz, q, peak_admittance]| {
        // An impulse starts a mode at 1/mass, which is its peak admittance times ω/Q.
        let level_db = gain_to_db(peak_admittance * frequency_hz / q);
        Mode { frequency_hz, q, level_db, phase_degrees: 0.0 }
    });
    modes.to_vec()
}

fn carillon_partials() -> [DesignedPartial; CHURCH.len()] {
    let mut partials = CHURCH;
    partials[CHURCH_TIERCE].ratio = MAJOR_THIRD_RATIO;
    for partial in &mut partials {
        partial.t60_s *= CARILLON_T60_FACTOR;
        partial.beat_hz *= CARILLON_BEAT_FACTOR;
    }
    partials
}

/// Two modes for each partial. The weaker is above and below the stronger in turn, which balances
/// the left and right of the stereo image.
fn mode_pairs(partials: &[DesignedPartial]) -> Vec<Mode> {
    let mut modes = Vec::new();
    for (index, partial) in partials.iter().enumerate() {
        let strong = Mode {
            frequency_hz: DESIGN_PRIME_HZ * partial.ratio,
            // exp(−π·f·T60/Q) = 1/1000.
            q: PI * DESIGN_PRIME_HZ * partial.ratio * partial.t60_s / 1000_f64.ln(),
            level_db: partial.level_db,
            phase_degrees: 0.0,
        };
        let offset_hz = if index % 2 == 0 { partial.beat_hz } else { -partial.beat_hz };
        let weak = Mode {
            frequency_hz: strong.frequency_hz + offset_hz,
            q: WEAK_MODE_Q_FACTOR * strong.q,
            level_db: strong.level_db + WEAK_MODE_DB,
            ..strong
        };
        modes.extend([strong, weak]);
    }
    modes
}
