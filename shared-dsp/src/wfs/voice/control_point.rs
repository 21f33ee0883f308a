//! What a voice does at one end of a tick: its driving function, in frames and coefficients.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::anchors::Anchors;
use super::mixer::{FixedTap, Tap};
use super::position::Moment;
use super::prefilter;
use crate::delay::FractionalReader;
use crate::hrtf::DelayAndWeights;
use crate::wfs::air::AirTable;
use crate::wfs::array::{Array, Slice};
use crate::wfs::bus::SpeakerBus;
use crate::wfs::drive::{Balance, Drive, Timing, VirtualSource, Wavefront};

pub struct ControlPoint {
    pub moment: Moment,
    /// For a delivery, in place of the taps.
    pub paths: Vec<DelayAndWeights>,
    /// One for each bus.
    pub taps: Vec<Tap>,
    /// How many of those are for this moment. While it is 0, the rest means nothing either.
    pub designed_taps: usize,
    /// Those of them that sound. Empty until a voice at rest asks for them.
    sounding: Vec<FixedTap>,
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
            designed_taps: 0,
            sounding: Vec::with_capacity(array.speakers().len()),
            prefilter: prefilter::Coefficients::default(),
            shared_delay_frames: 0.0,
        }
    }

    #[inline(always)]
    pub fn sounding_taps(&mut self) -> &[FixedTap] {
        if self.sounding.is_empty() {
            let sounding = self.taps.iter().enumerate().filter(|(_, tap)| tap.gain != 0.0);
            self.sounding.extend(sounding.map(|(bus, &tap)| FixedTap { bus, tap }));
        }
        &self.sounding
    }

    #[inline]
    pub fn move_to(&mut self, moment: Moment) {
        self.moment = moment;
        self.designed_taps = 0;
        self.paths.clear();
    }
}

pub struct Designer {
    sample_rate_hz: f64,
    frames_per_m: f64,
    timing: Timing,
    lead_frames: usize,
    drive: Drive,
    /// The buses' speakers.
    slice: Slice,
}

impl Designer {
    pub fn new(sample_rate_hz: f64, array: &Array, timing: Timing, lead_frames: usize) -> Self {
        // The first design fits the prefilter's weights, which must not happen on the audio thread.
        prefilter::design([1.0; 2], sample_rate_hz);
        let frames_per_m = sample_rate_hz / array.speed_m_per_s;
        Self {
            sample_rate_hz,
            frames_per_m,
            timing,
            lead_frames,
            drive: Drive::new(array),
            slice: Slice::with_room_for(array.speakers().len()),
        }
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

    /// See [`Anchors::balance`].
    pub fn balance(
        &mut self,
        anchors: &mut Anchors,
        array: &Array,
        ticks_ago: usize,
    ) -> Option<Balance> {
        anchors.balance(&mut self.drive, array, ticks_ago)
    }

    /// Designs the prefilter of `point`, and its taps for `buses`. With no `balance`, that is solved.
    #[simd]
    #[inline(never)]
    pub fn complete<S: Simd>(
        &mut self,
        _: S,
        point: &mut ControlPoint,
        array: &Array,
        buses: &[SpeakerBus],
        balance: Option<Balance>,
    ) {
        let source = &point.moment.source;
        let mut start_lag_m = 0.0;
        match self.timing {
            Timing::Aligned => {
                // The buses keep their order, and only their number changes.
                if self.slice.speakers.len() != buses.len() {
                    self.slice.choose(&array.sample, buses.iter().map(|bus| bus.speaker));
                }
                self.drive.aim_slice(array, source, balance, &self.slice);
            }
            // The earliest speaker may be in another engine's slice.
            Timing::Live => {
                self.drive.aim_slice(array, source, balance, &array.sample.whole);
                start_lag_m = self.drive.earliest_lag_m(array);
            }
        }
        point.prefilter = prefilter::design(self.drive.prefilter_hz, self.sample_rate_hz);

        let lead_frames = self.lead_frames as f64 - start_lag_m * self.frames_per_m;
        point.sounding.clear();
        point.taps.resize(buses.len(), Tap::new(0.0, 0.0));
        for (tap, bus) in point.taps.iter_mut().zip(buses) {
            let feed = self.drive.feeds[bus.speaker];
            let delay_frames = lead_frames + bus.delay_samples + feed.lag_m * self.frames_per_m;
            *tap = Tap::new(delay_frames, bus.gain * feed.gain);
        }
        point.designed_taps = buses.len();
    }
}

/// From the reference. A plane wave has none.
fn distance_m(source: &VirtualSource) -> f64 {
    if source.wavefront == Wavefront::Point { source.position_m.norm() } else { 0.0 }
}
