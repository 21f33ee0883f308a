//! A voice that passes the array by, for a [`Delivery`].
//!
//! Each path is read from the source's line at its whole delay, so there is no past to catch up with.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::{Input, Voice};
use crate::control::CHUNK_FRAMES;
use crate::delay::FractionalReader;
use crate::wfs::delivery::{Delivery, DeliveryStage, PathSignal};

/// The part of a chunk that lies within one tick.
pub struct Span<'a> {
    pub input: Input<'a>,
    pub first_frame: usize,
    /// The envelope in each of its frames.
    pub gains: &'a [f32],
}

impl Voice {
    /// Adds `span` to the `stage`, and returns its first path's signal, for the room.
    #[simd]
    #[inline(never)]
    pub(super) fn deliver<S: Simd>(
        &mut self,
        simd: S,
        delivery: Delivery,
        stage: &mut DeliveryStage,
        Span { input, first_frame, gains }: Span,
    ) -> [f32; CHUNK_FRAMES] {
        self.complete_paths(delivery, stage);
        let progress = &self.clock.progress()[..gains.len()];
        let ends = self.clock.ends(&self.control_points);
        let air_taps = ends.map(|point| &point.air_taps[..]);
        let mut signal = [0.0; CHUNK_FRAMES];
        for path in (0..delivery.paths()).rev() {
            let delays =
                ends.map(|point| point.shared_delay_frames + point.paths[path].delay_frames);
            self.reader.read_ramp(
                simd,
                input.line,
                input.age_frames,
                delays,
                progress,
                &mut signal,
            );
            self.air[path].run(simd, air_taps, progress, &mut signal);
            for (sample, gain) in signal.iter_mut().zip(gains) {
                *sample *= gain;
            }
            let samples = &signal[..gains.len()];
            let weights = ends.map(|point| &point.paths[path].weights);
            stage.add(PathSignal { delivery, path, first_frame, samples }, weights, progress);
        }
        signal
    }

    /// Designs the paths of the control points that are in use.
    fn complete_paths(&mut self, delivery: Delivery, stage: &DeliveryStage) {
        let slack_frames = (self.latency_frames() - FractionalReader::LOOKAHEAD_SAMPLES) as f64;
        let first_in_use = if self.clock.is_running() { 0 } else { 1 };
        for point in &mut self.control_points[first_in_use..] {
            if point.paths.is_empty() {
                self.designer.complete_travel(point, &self.tables.air, self.position.has_doppler());
                let moment = &point.moment;
                point.paths.extend(stage.paths(
                    delivery,
                    &moment.source,
                    moment.gaze,
                    slack_frames,
                ));
            }
        }
    }
}
