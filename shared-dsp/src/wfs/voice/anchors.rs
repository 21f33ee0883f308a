//! Solving a moving source's level and prefilter less often than its delays.
//!
//! Those are sums over the whole array, and cost more than all else in a control point. But away
//! from the speakers they change slowly. So ticks are taken in *spans*, and the [`Balance`] is solved
//! only at their ends, the *anchors*. The ticks between follow the parabola through three of those.
//!
//! ```text
//! anchors   ●───────────────●───────────────●
//!       previous          start            end, at the place that is predicted
//! ticks                     ╵ ╵ ╵ ╵ ╵ ╵ ╵ ╵ ╵
//! ```
//!
//! An anchor is solved when it is first needed, from its own source alone. So it changes nothing
//! when a source fell silent, and all engines of a large array agree.

use crate::wfs::array::Array;
use crate::wfs::drive::{Balance, Drive, VirtualSource};

/// 11 ms. With more, the prediction would miss too much of what the host has yet to send.
pub const SPAN_TICKS: usize = 8;

/// A span may cover this much of the distance over which the balance changes. On a smooth course
/// the parabola errs by a sixteenth of this cubed, −78 dB. A faster source is solved in every tick.
const MAX_STEP_OVER_CLEARANCE: f64 = 0.125;

#[derive(Clone, Copy)]
struct Anchor {
    source: VirtualSource,
    balance: Option<Balance>,
}

impl Anchor {
    fn new(source: VirtualSource) -> Self {
        Self { source, balance: None }
    }

    fn solved(&mut self, drive: &mut Drive, array: &Array) -> &Balance {
        self.balance.get_or_insert_with(|| drive.balance(array, &self.source))
    }
}

pub struct Anchors {
    /// The previous one, the span's start and its end.
    anchors: [Anchor; 3],
    /// The ticks of the span that have begun.
    ticks: usize,
    /// Whether the span's ticks may follow the parabola, once that has been asked.
    is_smooth: Option<bool>,
}

impl Anchors {
    /// For a source at rest, which counts as at the end of a span.
    pub fn at_rest(source: VirtualSource) -> Self {
        Self::within_span([source; 3], SPAN_TICKS)
    }

    /// For one that has begun so many `ticks` of a span.
    pub fn within_span(sources: [VirtualSource; 3], ticks: usize) -> Self {
        Self { anchors: sources.map(Anchor::new), ticks, is_smooth: None }
    }

    /// Until it has, the voice must go on ticking.
    #[inline(always)]
    pub fn has_ended_span(&self) -> bool {
        self.ticks == SPAN_TICKS
    }

    /// Begins the next span, which ends at `end`.
    pub fn start_span(&mut self, end: VirtualSource) {
        self.anchors.rotate_left(1);
        self.anchors[2] = Anchor::new(end);
        self.ticks = 0;
        self.is_smooth = None;
    }

    /// Begins a tick, and returns the source's speed at its end.
    #[inline(always)]
    pub fn start_tick(&mut self) -> f64 {
        self.ticks += 1;
        let [_, start, end] = &self.anchors;
        let progress = self.ticks as f64 / SPAN_TICKS as f64;
        (1.0 - progress) * start.source.speed_m_per_s + progress * end.source.speed_m_per_s
    }

    /// The balance so many ticks before the end of the present one, 0 or 1. With `None`, that
    /// control point must be solved by itself.
    pub fn balance(
        &mut self,
        drive: &mut Drive,
        array: &Array,
        ticks_ago: usize,
    ) -> Option<Balance> {
        if self.is_smooth.is_none() {
            self.is_smooth = Some(self.check_smoothness(drive, array));
        }
        if self.is_smooth == Some(false) {
            return None;
        }
        // Lagrange's weights for the points −1, 0 and 1.
        let t = (self.ticks - ticks_ago) as f64 / SPAN_TICKS as f64;
        let weights = [0.5 * t * (t - 1.0), 1.0 - t * t, 0.5 * t * (t + 1.0)];
        let [previous, start, end] = &self.anchors;
        let balances = [previous.balance.as_ref()?, start.balance.as_ref()?, end.balance.as_ref()?];
        Some(Balance::weighted_sum(balances, weights))
    }

    /// It solves all three anchors if it returns true.
    fn check_smoothness(&mut self, drive: &mut Drive, array: &Array) -> bool {
        if self.anchors.iter().any(|anchor| anchor.source.spread > 0.0) {
            return false;
        }
        let [previous, start, end] = &mut self.anchors;
        let source = start.source;
        let step_m = |other: &Anchor| (other.source.position_m - source.position_m).norm();
        let balance = start.solved(drive, array);
        let max_step_m = MAX_STEP_OVER_CLEARANCE * balance.clearance_m(array, &source);
        step_m(previous).max(step_m(end)) < max_step_m
            && balance.is_smooth_between(previous.solved(drive, array), end.solved(drive, array))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{Point, direction};
    use crate::testing::seeded;
    use crate::wfs::Wavefront;
    use crate::wfs::motion::TickClock;
    use crate::wfs::simulation::halls;
    use crate::wfs::target::SourceTarget;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn between_anchors_a_source_is_driven_as_if_it_were_solved(
            array in prop::sample::select(halls()),
            wavefront in prop::sample::select(vec![Wavefront::Point, Wavefront::Plane]),
            start_m in prop::array::uniform2(-12.0..12.0),
            heading_radians in -4.0..4.0,
            speed_m_per_s in 1.0..40.0,
        ) {
            let source_at = |tick: f64| VirtualSource {
                wavefront,
                position_m: Point::from(start_m) + tick * TickClock::new(48_000.0).tick_s() * speed_m_per_s * direction(heading_radians),
                rolloff_db: 6.0,
                flight_m_per_s: speed_m_per_s,
                ..SourceTarget::plane_wave(Point::y()).source
            };
            let span = SPAN_TICKS as f64;
            let mut anchors = Anchors::within_span([-span, 0.0, span].map(source_at), 0);
            let mut solved = Drive::new(&array);
            let mut followed = Drive::new(&array);
            for tick in 1..=SPAN_TICKS {
                anchors.start_tick();
                let source = source_at(tick as f64);
                let balance = anchors.balance(&mut followed, &array, 0);
                followed.aim_slice(&array, &source, balance, &array.sample.whole);
                solved.aim_all(&array, &source);
                let loudest = solved.feeds.iter().map(|feed| feed.gain).fold(0.0, f64::max);
                for (actual, expected) in followed.feeds.iter().zip(&solved.feeds) {
                    // 0.3 dB, for the level's trim follows the seats' interference in an uneven hall.
                    prop_assert!((actual.gain - expected.gain).abs() < 0.035 * loudest);
                    prop_assert!((actual.lag_m - expected.lag_m).abs() < 1e-6);
                }
            }
        }
    }
}
