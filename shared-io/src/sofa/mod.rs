//! Head-related impulse responses in a SOFA file (AES69).
//!
//! A SOFA file is an HDF5 file of named arrays, called variables. With M measurements of N samples,
//! these are read:
//!
//! | Variable | Shape | Holds |
//! |---|---|---|
//! | `Data.IR` | M × 2 × N | The left and the right ear's impulse responses |
//! | `Data.SamplingRate` | 1 | In hertz |
//! | `Data.Delay` | M × 2, or 2 for all | Each response's further delay in samples; optional |
//! | `SourcePosition` | M × 3 | Azimuth, elevation and distance, or x, y and z |
//!
//! Field is horizontal, so only one ring of the measurements is kept. The `sofar` crate parses the
//! HDF5. Its SOFA reader is not used, because it would resample the responses, and badly.

mod ring;
mod variable;

use std::ops::RangeInclusive;
use std::panic::catch_unwind;
use std::path::Path;

use sofar::hdf::{self, ParsedHdf};
use tierce_dsp::hrtf::{Hrtf, Measurement};

use crate::error::FileError;
use crate::files::{MEGABYTE, read_bytes};
use ring::{SourcePosition, horizontal_ring};
use variable::Variable;

const MAX_BYTES: u64 = 512 * MEGABYTE;
const MAX_MEASUREMENTS: u64 = 500_000;
const SAMPLE_RATES_HZ: RangeInclusive<f64> = 8000.0..=768_000.0;
const MAX_DELAY_S: f64 = 1.0;

/// Responses are cut to this. Rooms are measured in SOFA files too, but an HRTF is only the direct
/// sound.
const MAX_RESPONSE_S: f64 = 0.05;

const EARS: usize = 2;
const LEFT_EAR: usize = 0;
const RIGHT_EAR: usize = 1;

/// Reads the responses that are nearest to the horizontal plane.
pub fn read(path: &Path) -> Result<Hrtf, FileError> {
    const NOT_SOFA: &str = "not a SOFA file that Tierce can read";
    let bytes = read_bytes(path, MAX_BYTES, "a SOFA file")?;
    // A damaged file may make the HDF5 parser panic.
    let outcome = catch_unwind(|| {
        let file = hdf::parse_with_children(&bytes).map_err(|_| NOT_SOFA)?;
        read_hrtf(&file)
    });
    outcome.unwrap_or(Err(NOT_SOFA)).map_err(|cause| FileError::new(path, cause))
}

fn read_hrtf(file: &ParsedHdf) -> Result<Hrtf, &'static str> {
    let responses = Responses::read(file)?;
    let positions = source_positions(file, responses.measurements)
        .ok_or("it does not give a source's position for each response")?;
    let delays = Variable::find(file, "Data.Delay");

    let mut ring = Vec::new();
    for index in horizontal_ring(&positions)? {
        let delay_s = |ear| delay_frames(delays.as_ref(), index, ear) / responses.sample_rate_hz;
        ring.push(Measurement {
            azimuth_degrees: positions[index].azimuth_degrees,
            responses: [LEFT_EAR, RIGHT_EAR].map(|ear| responses.samples(index, ear)),
            delays_s: [LEFT_EAR, RIGHT_EAR].map(delay_s),
        });
    }
    if !ring.iter().all(is_usable) {
        return Err("some of its responses are silent, or are not numbers");
    }
    Ok(Hrtf::measured(responses.sample_rate_hz, &ring))
}

/// `Data.IR`, with its shape and its rate checked.
struct Responses {
    variable: Variable,
    measurements: usize,
    length_frames: usize,
    sample_rate_hz: f64,
}

impl Responses {
    fn read(file: &ParsedHdf) -> Result<Self, &'static str> {
        const NOT_BINAURAL: &str = "it does not hold impulse responses for two ears";
        let variable = Variable::find(file, "Data.IR").ok_or(NOT_BINAURAL)?;
        let &[measurements, ears, length_frames] = variable.shape() else {
            return Err(NOT_BINAURAL);
        };
        let declared_samples = measurements.saturating_mul(length_frames).saturating_mul(ears);
        if ears != EARS as u64 || length_frames == 0 || declared_samples != variable.count() as u64
        {
            return Err(NOT_BINAURAL);
        }
        if measurements > MAX_MEASUREMENTS {
            return Err("it has more than 500,000 directions");
        }
        let sample_rate_hz = Variable::find(file, "Data.SamplingRate")
            .and_then(|rate| rate.get(0))
            .filter(|rate_hz| SAMPLE_RATES_HZ.contains(rate_hz))
            .ok_or("its sample rate is outside 8 to 768 kHz")?;
        Ok(Self {
            variable,
            measurements: measurements as usize,
            length_frames: length_frames as usize,
            sample_rate_hz,
        })
    }

    fn samples(&self, measurement: usize, ear: usize) -> Vec<f32> {
        let start = (EARS * measurement + ear) * self.length_frames;
        let kept_frames = self.length_frames.min((MAX_RESPONSE_S * self.sample_rate_hz) as usize);
        (0..kept_frames)
            .map(|frame| self.variable.get(start + frame).unwrap_or(0.0) as f32)
            .collect()
    }
}

/// `Data.Delay` has one pair of delays for each measurement, or one pair for all.
fn delay_frames(delays: Option<&Variable>, measurement: usize, ear: usize) -> f64 {
    let Some(delays) = delays else { return 0.0 };
    delays.get(EARS * measurement + ear).or(delays.get(ear)).unwrap_or(0.0)
}

fn source_positions(file: &ParsedHdf, measurements: usize) -> Option<Vec<SourcePosition>> {
    const COORDINATES: usize = 3;
    let variable = Variable::find(file, "SourcePosition")?;
    if variable.count() != COORDINATES * measurements {
        return None;
    }
    // The attribute is "cartesian" or "spherical".
    let is_cartesian = variable.has_attribute_starting_with("Type", "cart");
    let mut positions = Vec::new();
    for index in 0..measurements {
        let coordinate = |axis: usize| variable.get(COORDINATES * index + axis);
        positions.push(if is_cartesian {
            SourcePosition::from_cartesian(coordinate(0)?, coordinate(1)?, coordinate(2)?)
        } else {
            SourcePosition {
                azimuth_degrees: coordinate(0)?,
                elevation_degrees: coordinate(1)?,
                distance_m: coordinate(2)?,
            }
        });
    }
    Some(positions)
}

/// Whether both ears have a response that is finite and not silent, and a plausible delay.
fn is_usable(measurement: &Measurement) -> bool {
    let energy = |response: &[f32]| response.iter().map(|x| x * x).sum::<f32>();
    measurement.responses.iter().all(|response| energy(response).is_normal())
        && measurement.delays_s.iter().all(|delay_s| delay_s.abs() < MAX_DELAY_S)
}
