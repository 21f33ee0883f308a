//! A few numbers that stand for every sample of a sound.

use tierce_tests::signal::{Rng, db, noise};

/// With eight, the estimate of a difference is within 6 dB nineteen times in twenty.
const PROJECTIONS: usize = 8;

/// A sound's length, its norm, and its dot products with fixed random vectors of ±1.
///
/// For such a vector s and any difference d, the mean of (s·d)² is ‖d‖². So two sketches tell how
/// far apart their sounds are, over every sample of every channel.
pub struct Sketch {
    samples: usize,
    pub norm: f64,
    projections: [f64; PROJECTIONS],
}

impl Sketch {
    pub fn of(channels: &[Vec<f32>]) -> Self {
        let mut rng = Rng::new(0);
        let mut energy = 0.0;
        let mut projections = [0.0; PROJECTIONS];
        for &sample in channels.iter().flatten() {
            let sample = f64::from(sample);
            let signs = rng.below(1 << PROJECTIONS);
            energy += sample * sample;
            for (bit, projection) in projections.iter_mut().enumerate() {
                *projection += if signs >> bit & 1 == 0 { sample } else { -sample };
            }
        }
        Self { samples: channels.iter().map(Vec::len).sum(), norm: energy.sqrt(), projections }
    }

    pub fn to_text(&self) -> String {
        let projections = self.projections.map(|projection| format!("{projection:.8e}"));
        format!("{} {:.3e} {}", self.samples, self.norm, projections.join(" "))
    }

    pub fn parse(text: &str) -> Self {
        let numbers = Vec::from_iter(text.split(' ').map(|number| number.parse::<f64>().unwrap()));
        Self {
            samples: numbers[0] as usize,
            norm: numbers[1],
            projections: numbers[2..].try_into().unwrap(),
        }
    }

    /// How far `other` is from it, relative to its own level.
    pub fn difference_db(&self, other: &Self) -> f64 {
        if self.samples != other.samples {
            return f64::INFINITY;
        }
        let squares = self.projections.iter().zip(other.projections).map(|(a, b)| (a - b).powi(2));
        db((squares.sum::<f64>() / PROJECTIONS as f64).sqrt() / self.norm)
    }
}

#[test]
fn a_sketch_measures_a_difference_in_one_sample() {
    let sound = [noise(10_000, 1), noise(10_000, 2)];
    let mut changed = sound.clone();
    changed[1][777] += 1e-4;
    let sketch = Sketch::parse(&Sketch::of(&sound).to_text());
    assert!(sketch.difference_db(&Sketch::of(&sound)) < -150.0);
    assert!((sketch.difference_db(&Sketch::of(&changed)) - db(1e-4 / sketch.norm)).abs() < 0.1);
}
