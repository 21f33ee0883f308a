//! The sound field of a speaker array at one frequency, with no walls to reflect it.

use std::f64::consts::TAU;

use tierce_dsp::spectrum::transform;
use tierce_dsp::wfs::{Array, Field, Point, Settings, Setup, Source, Wavefront};
use tierce_dsp::{Block, Complex};

/// Distances from a source are held above this, since its pressure is infinite at the source itself.
const MIN_DISTANCE_M: f64 = 0.05;

/// A [`grid`] has so many points on each side of the origin.
const GRID_STEPS: i32 = 10;

/// An array, playing one frequency.
pub struct FreeField<'a> {
    pub array: &'a Array,
    pub frequency_hz: f64,
}

impl FreeField<'_> {
    /// The phase of a wave after a distance d: exp(−j·2πf·d / c).
    pub fn propagation(&self, distance_m: f64) -> Complex {
        Complex::cis(-TAU * self.frequency_hz * distance_m / self.array.speed_m_per_s())
    }

    /// The gain with which Field's engine sends `source` to each channel.
    pub fn rendered_gains(&self, source: Source, sample_rate_hz: f64) -> Vec<Complex> {
        let mut settings = Settings::default();
        settings.sources[0] = source;
        let mut engine = Field::new(sample_rate_hz, Setup::new(self.array.clone()), &settings);
        let channels = self.array.channels();
        let responses = Responses::measure(channels, sample_rate_hz, |block| engine.process(block));
        responses.gains(self.frequency_hz)
    }

    /// The pressure at a point: the sum over speakers of gain · attenuation · propagation.
    pub fn pressure(&self, channel_gains: &[Complex], point_m: Point) -> Complex {
        let speakers = self.array.speakers().iter();
        let sounding = speakers.filter(|speaker| channel_gains[speaker.channel] != Complex::ZERO);
        let contributions = sounding.map(|speaker| {
            let (distance_m, attenuation) = self.array.distance_and_attenuation(speaker, point_m);
            channel_gains[speaker.channel] * attenuation * self.propagation(distance_m)
        });
        contributions.sum()
    }

    /// The same at each of several points.
    pub fn pressures(&self, channel_gains: &[Complex], points_m: &[Point]) -> Vec<Complex> {
        points_m.iter().map(|&point_m| self.pressure(channel_gains, point_m)).collect()
    }

    /// The pressure that a real `source` would make at a point, relative to that at the reference.
    pub fn ideal_pressure(&self, source: Source, point_m: Point) -> Complex {
        let reference_m = self.array.reference_m();
        let to_reference_m = reference_m - source.position_m;
        let distance_m = to_reference_m.norm().max(MIN_DISTANCE_M);
        match source.wavefront {
            Wavefront::Point => {
                let to_point_m = (point_m - source.position_m).norm().max(MIN_DISTANCE_M);
                distance_m / to_point_m * self.propagation(to_point_m - distance_m)
            }
            Wavefront::Plane => {
                let past_reference_m = (point_m - reference_m).dot(&to_reference_m) / distance_m;
                self.propagation(past_reference_m)
            }
        }
    }
}

pub fn omnidirectional_source(wavefront: Wavefront, position_m: Point) -> Source {
    Source { wavefront, position_m, ..Settings::default().sources[0] }
}

/// One second of each channel's response to an impulse at inputs 1 and 2.
pub struct Responses {
    signals: Vec<Vec<f32>>,
    sample_rate_hz: f64,
}

impl Responses {
    pub fn measure(channels: usize, sample_rate_hz: f64, process: impl FnOnce(Block)) -> Self {
        let mut signals = vec![vec![0.0; sample_rate_hz as usize]; channels.max(2)];
        signals[0][0] = 1.0;
        signals[1][0] = 1.0;
        let mut slices: Vec<&mut [f32]> = signals.iter_mut().map(Vec::as_mut_slice).collect();
        process(Block::new(&mut slices));
        for signal in &mut signals {
            let last_sound = signal.iter().rposition(|&sample| sample != 0.0);
            signal.truncate(last_sound.map_or(0, |frame| frame + 1));
        }
        Self { signals, sample_rate_hz }
    }

    /// Each channel's gain at one frequency.
    pub fn gains(&self, frequency_hz: f64) -> Vec<Complex> {
        let cycles_per_frame = frequency_hz / self.sample_rate_hz;
        self.signals.iter().map(|signal| transform(signal, cycles_per_frame)).collect()
    }
}

/// Salvador's eq. 14: 100 · |P₁ − P₂| / |P₁|, with the 2-norm over the points. P₁ is the `reference`.
pub fn error_percent(reference: &[Complex], actual: &[Complex]) -> f64 {
    let error_energy: f64 = reference.iter().zip(actual).map(|(a, b)| (a - b).norm_sqr()).sum();
    let reference_energy = inner_product(reference, reference).re;
    100.0 * (error_energy / reference_energy).sqrt()
}

/// The same after P₂ is scaled by its best complex gain, ⟨P₁, P₂⟩ / ⟨P₂, P₂⟩, so that a common
/// level or delay is no error.
pub fn shape_error_percent(reference: &[Complex], actual: &[Complex]) -> f64 {
    let best_gain = inner_product(reference, actual) / inner_product(actual, actual);
    let scaled: Vec<Complex> = actual.iter().map(|pressure| best_gain * pressure).collect();
    error_percent(reference, &scaled)
}

fn inner_product(a: &[Complex], b: &[Complex]) -> Complex {
    a.iter().zip(b).map(|(a, b)| a * b.conj()).sum()
}

/// Evenly spaced points over the rectangle from `-corner_m` to `corner_m`.
pub fn grid(corner_m: Point) -> Vec<Point> {
    let mut points_m = Vec::new();
    for x in -GRID_STEPS..=GRID_STEPS {
        for y in -GRID_STEPS..=GRID_STEPS {
            let steps = Point::new(f64::from(x), f64::from(y));
            points_m.push(steps.component_mul(&corner_m) / f64::from(GRID_STEPS));
        }
    }
    points_m
}
