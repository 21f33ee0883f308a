//! What a voice does at one end of a tick: its driving function, in frames and coefficients.

use super::mixer::{FixedTap, Tap};
use super::position::Moment;
use super::prefilter;
use crate::delay::FractionalReader;
use crate::hrtf::DelayAndWeights;
use crate::wfs::air::AirTable;
use crate::wfs::array::Array;
use crate::wfs::bus::SpeakerBus;
use crate::wfs::drive::{Drive, Timing, VirtualSource, Wavefront};

pub struct ControlPoint {
    pub moment: Moment,
    /// For a delivery, in place of the taps.
    pub paths: Vec<DelayAndWeights>,
    /// One for each bus. Empty until it is designed, and until then the rest means nothing.
    pub taps: Vec<Tap>,
    /// Those of them that sound, for a voice at rest.
    pub sounding: Vec<FixedTap>,
    pub prefilter: prefilter::Coefficients,
    pub shared_delay_frames: f64,
    /// Empty if the air absorbs nothing.
    pub air_taps: Vec<f32>,
}

impl ControlPoint {
    pub fn new(array: &Array, air: &AirTable, moment: Moment) -> Self {
        Self {
            moment,
            paths: Vec::with_capacity(2),
            air_taps: Vec::with_capacity(air.taps()),
            taps: Vec::with_capacity(array.speakers().len()),
            sounding: Vec::with_capacity(array.speakers().len()),
            prefilter: prefilter::Coefficients::default(),
            shared_delay_frames: 0.0,
        }
    }

    #[inline]
    pub fn move_to(&mut self, moment: Moment) {
        self.moment = moment;
        self.taps.clear();
        self.paths.clear();
    }
}

pub struct Designer {
    sample_rate_hz: f64,
    frames_per_m: f64,
    timing: Timing,
    lead_frames: usize,
    drive: Drive,
}

impl Designer {
    pub fn new(sample_rate_hz: f64, array: &Array, timing: Timing, lead_frames: usize) -> Self {
        // The first design fits the prefilter's weights, which must not happen on the audio thread.
        prefilter::design([1.0; 2], sample_rate_hz);
        let frames_per_m = sample_rate_hz / array.speed_m_per_s;
        Self { sample_rate_hz, frames_per_m, timing, lead_frames, drive: Drive::new(array) }
    }

    /// The delay of a speaker with no lag.
    pub fn lead_frames(&self) -> usize {
        self.lead_frames
    }

    /// The delay that all speakers share.
    pub fn shared_delay_frames(&self, source: &VirtualSource, has_doppler: bool) -> f64 {
        let is_delayed = has_doppler && self.timing == Timing::Aligned;
        let travel_m = if is_delayed { distance_m(source) } else { 0.0 };
        FractionalReader::LOOKAHEAD_SAMPLES as f64 + travel_m * self.frames_per_m
    }

    /// Designs what happens on the way from the source: the shared delay, and the air.
    pub fn complete_travel(&self, point: &mut ControlPoint, air: &AirTable, has_doppler: bool) {
        let Moment { source, air: absorption, .. } = &point.moment;
        point.shared_delay_frames = self.shared_delay_frames(source, has_doppler);
        let air_path_m = if *absorption > 0.0 { absorption * distance_m(source) } else { 0.0 };
        air.design(air_path_m, &mut point.air_taps);
    }

    /// Designs `point` for `buses`.
    pub fn complete(
        &mut self,
        point: &mut ControlPoint,
        array: &Array,
        buses: &[SpeakerBus],
        air: &AirTable,
        has_doppler: bool,
    ) {
        self.complete_travel(point, air, has_doppler);
        let source = &point.moment.source;
        let mut start_lag_m = 0.0;
        match self.timing {
            Timing::Aligned => {
                self.drive.aim_slice(array, source, &mut buses.iter().map(|bus| bus.speaker));
            }
            // The earliest speaker may be in another engine's slice.
            Timing::Live => {
                self.drive.aim_all(array, source);
                start_lag_m = self.drive.earliest_lag_m(array);
            }
        }
        point.prefilter = prefilter::design(self.drive.prefilter_hz, self.sample_rate_hz);

        point.taps.clear();
        point.sounding.clear();
        for (bus_index, bus) in buses.iter().enumerate() {
            let feed = self.drive.feeds[bus.speaker];
            let lag_frames = (feed.lag_m - start_lag_m) * self.frames_per_m;
            let tap = Tap {
                delay_frames: (self.lead_frames as f64 + bus.delay_samples + lag_frames).max(0.0),
                gain: (bus.gain * feed.gain) as f32,
            };
            point.taps.push(tap);
            if tap.gain != 0.0 {
                point.sounding.push(FixedTap::new(bus_index, tap));
            }
        }
    }
}

/// From the reference. A plane wave has none.
fn distance_m(source: &VirtualSource) -> f64 {
    if source.wavefront == Wavefront::Point { source.position_m.norm() } else { 0.0 }
}
