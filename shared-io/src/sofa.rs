//! Head-related impulse responses in a SOFA file (AES69).

use std::path::Path;

use sofar::hdf::{self, DataObject, ParsedHdf};
use tierce_dsp::hrtf::{Hrtf, Measurement};

use crate::FileError;

const MAX_BYTES: u64 = 512 << 20;
const MAX_DIRECTIONS: u64 = 500_000;

/// Rooms are measured in SOFA files too, but only the direct sound makes a head.
const LONGEST_S: f64 = 0.05;

/// Reads the responses that are nearest to the horizontal plane.
pub fn read(path: &Path) -> Result<Hrtf, FileError> {
    let bytes = crate::read_at_most(path, MAX_BYTES, "a SOFA file")?;
    let read = || Some(head(&hdf::parse_with_children(&bytes).ok()?));
    let head = std::panic::catch_unwind(read).ok().flatten();
    head.unwrap_or(Err("not a SOFA file that Tierce can read"))
        .map_err(|cause| FileError::new(path, cause))
}

/// A variable's numbers. The crate's own reader would resample the responses, and badly.
///
/// A damaged size gives a long run of zeros, so only the numbers that are asked for are converted.
struct Variable(DataObject);

impl Variable {
    fn find(file: &ParsedHdf, name: &str) -> Option<Self> {
        file.get_child(name)?.ok().map(Self)
    }

    fn count(&self) -> usize {
        self.0.data.len().checked_div(self.0.dt.size as usize).unwrap_or(0)
    }

    fn get(&self, index: usize) -> Option<f64> {
        let (data, kind) = (&self.0.data, &self.0.dt);
        let (four, eight) = (data.as_chunks().0.get(index), data.as_chunks().0.get(index));
        Some(match (kind.class_and_version & 15, kind.size) {
            (0, 4) => i32::from_le_bytes(*four?).into(),
            (0, 8) => i64::from_le_bytes(*eight?) as f64,
            (1, 4) => f32::from_le_bytes(*four?).into(),
            (1, 8) => f64::from_le_bytes(*eight?),
            _ => return None,
        })
    }
}

fn head(file: &ParsedHdf) -> Result<Hrtf, &'static str> {
    const NO_PAIRS: &str = "it does not hold impulse responses for two ears";
    let samples = Variable::find(file, "Data.IR").ok_or(NO_PAIRS)?;
    let [count, 2, length @ 1..=u64::MAX] = samples.0.ds.dimension_size[..] else {
        return Err(NO_PAIRS);
    };
    if count.saturating_mul(length).saturating_mul(2) != samples.count() as u64 {
        return Err(NO_PAIRS);
    }
    if count > MAX_DIRECTIONS {
        return Err("it has more than 500,000 directions");
    }
    let (count, length) = (count as usize, length as usize);
    let rate_hz =
        Variable::find(file, "Data.SamplingRate").and_then(|rate| rate.get(0)).unwrap_or(0.0);
    if !(8000.0..=768_000.0).contains(&rate_hz) {
        return Err("its sample rate is outside 8 to 768 kHz");
    }
    let directions =
        directions(file, count).ok_or("it does not give a source's position for each response")?;
    let delays = Variable::find(file, "Data.Delay");
    let delay_frames = |index| delays.as_ref()?.get(index);
    let measurement = |index: usize| Measurement {
        azimuth_degrees: directions[index][0],
        responses: [0, 1].map(|ear| {
            (0..length.min((LONGEST_S * rate_hz) as usize))
                .map(|n| samples.get((2 * index + ear) * length + n).unwrap_or(0.0) as f32)
                .collect()
        }),
        // There is one pair of delays for each response, or one for all.
        delays_s: [0, 1].map(|ear| {
            delay_frames(2 * index + ear).or(delay_frames(ear)).unwrap_or(0.0) / rate_hz
        }),
    };
    let ring: Vec<Measurement> = ring(&directions)?.into_iter().map(measurement).collect();
    let is_sound = |Measurement { responses, delays_s, .. }: &Measurement| {
        let energy = |response: &Vec<f32>| response.iter().map(|x| x * x).sum::<f32>();
        responses.iter().all(|ear| energy(ear).is_normal())
            && delays_s.iter().all(|delay_s| delay_s.abs() < 1.0)
    };
    if !ring.iter().all(is_sound) {
        return Err("some of its responses are silent, or are not numbers");
    }
    Ok(Hrtf::measured(rate_hz, &ring))
}

/// Each source's azimuth and elevation in degrees, and its distance.
fn directions(file: &ParsedHdf, count: usize) -> Option<Vec<[f64; 3]>> {
    let positions =
        Variable::find(file, "SourcePosition").filter(|all| all.count() == 3 * count)?;
    let numbers = (0..3 * count).map(|index| positions.get(index)).collect::<Option<Vec<_>>>()?;
    let cartesian = positions.0.parsed_attributes.iter().any(|attribute| {
        attribute.name == "Type"
            && attribute.value.as_ref().is_some_and(|kind| kind.starts_with("cart"))
    });
    let triples = numbers.as_chunks::<3>().0.iter().copied();
    let spherical = |[x, y, z]: [f64; 3]| {
        [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees(), x.hypot(y).hypot(z)]
    };
    Some(triples.map(|triple| if cartesian { spherical(triple) } else { triple }).collect())
}

/// For each 5° of azimuth that has any, the direction that is most level, and then the farthest.
fn ring(directions: &[[f64; 3]]) -> Result<Vec<usize>, &'static str> {
    let miss = |index: usize| directions[index][1].abs().round() - 1e-3 * directions[index][2];
    let mut sectors = [None; 72];
    for (index, [azimuth, elevation, _]) in directions.iter().enumerate() {
        let sector = &mut sectors[(azimuth.rem_euclid(360.0) / 5.0).round() as usize % 72];
        if azimuth.is_finite()
            && elevation.abs() <= 20.0
            && sector.is_none_or(|best| miss(index) < miss(best))
        {
            *sector = Some(index);
        }
    }
    // A sector that the level ring skips must not be filled from a ring above it.
    let best = sectors.iter().flatten().map(|&index| miss(index)).fold(f64::MAX, f64::min);
    let level = |sector: usize| sectors[sector % 72].filter(|&index| miss(index) < best + 8.0);
    if (0..72).any(|first| (first..first + 12).all(|sector| level(sector).is_none())) {
        return Err("its measurements do not go all round the head, at most 60° apart");
    }
    Ok((0..72).filter_map(level).collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_ring_is_the_level_and_farthest_one_and_must_be_whole() {
        let circle = |step: usize, elevation: f64, distance: f64| {
            (0..360)
                .step_by(step)
                .map(move |azimuth| [f64::from(azimuth) - 180.0, elevation, distance])
        };
        let directions: Vec<_> =
            circle(5, 15.0, 2.0).chain(circle(10, 0.0, 0.5)).chain(circle(10, 0.0, 2.0)).collect();
        let mut ring = super::ring(&directions).unwrap();
        ring.sort();
        assert_eq!(ring, Vec::from_iter(108..144));
        assert!(super::ring(&directions[..40]).is_err());
    }
}
