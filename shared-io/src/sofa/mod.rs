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
//! | `ListenerPosition`, `ListenerView`, `ListenerUp` | M × 3, or 3 for all | Where the head is, and how it is turned; optional |
//!
//! Field is horizontal, so only one ring of the measurements is kept.

mod positions;
mod ring;
mod variable;

use std::ops::RangeInclusive;
use std::panic::catch_unwind;
use std::path::Path;

use hdf5_reader::{Hdf5File, OpenOptions};
use tierce_dsp::hrtf::{Hrtf, Measurement};

use crate::error::FileError;
use crate::files::{MEGABYTE, read_bytes};
use positions::source_positions;
use ring::horizontal_ring;
use variable::{MAX_VARIABLE_BYTES, Variable};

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
        let limits = OpenOptions::default().with_max_read_bytes(MAX_VARIABLE_BYTES);
        let file = Hdf5File::from_vec_with_options(bytes, limits);
        read_hrtf(&file.map_err(|error| format!("{NOT_SOFA} ({error})"))?)
    });
    outcome.unwrap_or(Err(NOT_SOFA.into())).map_err(|cause| FileError::new(path, cause))
}

fn read_hrtf(file: &Hdf5File) -> Result<Hrtf, String> {
    let responses = Responses::read(file)?;
    let positions = source_positions(file, responses.measurements)?;
    let delays = Variable::read(file, "Data.Delay")?;

    let mut ring = Vec::new();
    for index in horizontal_ring(&positions)? {
        let delays_frames =
            delays.as_ref().and_then(|delays| delays.row(index)).unwrap_or([0.0; EARS]);
        ring.push(Measurement {
            azimuth_degrees: positions[index].azimuth_degrees,
            responses: [LEFT_EAR, RIGHT_EAR].map(|ear| responses.samples(index, ear)),
            delays_s: delays_frames.map(|frames| frames / responses.sample_rate_hz),
        });
    }
    if !ring.iter().all(is_usable) {
        return Err("some of its responses are silent, or are not numbers".into());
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
    fn read(file: &Hdf5File) -> Result<Self, String> {
        const NOT_BINAURAL: &str = "it does not hold impulse responses for two ears";
        let variable =
            Variable::read(file, "Data.IR")?.ok_or("it has no impulse responses (Data.IR)")?;
        let &[measurements, ears, length_frames] = variable.shape() else {
            return Err(NOT_BINAURAL.into());
        };
        if ears != EARS as u64 || length_frames == 0 {
            return Err(NOT_BINAURAL.into());
        }
        if measurements > MAX_MEASUREMENTS {
            return Err("it has more than 500,000 directions".into());
        }
        let sample_rate_hz = Variable::read(file, "Data.SamplingRate")?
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

/// Whether both ears have a response that is finite and not silent, and a plausible delay.
fn is_usable(measurement: &Measurement) -> bool {
    let energy = |response: &[f32]| response.iter().map(|x| x * x).sum::<f32>();
    measurement.responses.iter().all(|response| energy(response).is_normal())
        && measurement.delays_s.iter().all(|delay_s| delay_s.abs() < MAX_DELAY_S)
}
