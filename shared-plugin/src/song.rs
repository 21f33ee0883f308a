//! Where the host's song is, in beats, bars and seconds.

use tierce_dsp::lfo::SongPosition;

use crate::Transport;

/// A length in musical time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum CycleLength {
    /// So many bars of the present metre.
    Bars(f64),
    /// So many quarter notes.
    Quarters(f64),
}

/// The host's time, with its metre.
#[derive(Clone, Copy, Debug)]
pub struct SongTime {
    transport: Transport,
    quarters_per_bar: f64,
    /// Where a bar 0 of the present metre would begin. It is not 0 after an upbeat or a change of metre.
    first_bar_quarters: f64,
    /// The time since the song began, if the host gives it.
    time_s: Option<f64>,
}

const COMMON_TIME_QUARTERS: f64 = 4.0;

/// The greatest number that is believed in a time signature.
const MAX_SIGNATURE_NUMBER: i32 = 256;

impl From<Transport> for SongTime {
    /// In 4/4.
    fn from(transport: Transport) -> Self {
        Self {
            transport,
            quarters_per_bar: COMMON_TIME_QUARTERS,
            first_bar_quarters: 0.0,
            time_s: None,
        }
    }
}

impl Default for SongTime {
    /// [`Transport::STOPPED`].
    fn default() -> Self {
        Transport::STOPPED.into()
    }
}

impl SongTime {
    /// The same with a time signature, such as `[6, 8]`, unless that is nonsense.
    pub fn with_metre(self, signature: [i32; 2]) -> Self {
        if !signature.iter().all(|number| (1..=MAX_SIGNATURE_NUMBER).contains(number)) {
            return self;
        }
        let [beats, note_value] = signature.map(f64::from);
        Self { quarters_per_bar: COMMON_TIME_QUARTERS * beats / note_value, ..self }
    }

    /// The same, whose present bar began so many quarter notes into the song. The metre comes first.
    pub(crate) fn with_bar_start(self, quarters: Option<f64>) -> Self {
        /// Just under a half, so that no upbeat of a plain length rounds both ways.
        const ROUNDING: f64 = 0.499;
        let Some(quarters) = quarters.filter(|quarters| quarters.is_finite()) else { return self };
        let whole_bars = (quarters / self.quarters_per_bar + ROUNDING).floor();
        Self { first_bar_quarters: quarters - whole_bars * self.quarters_per_bar, ..self }
    }

    pub(crate) fn with_time(self, time_s: Option<f64>) -> Self {
        Self { time_s: time_s.filter(|time_s| time_s.is_finite()), ..self }
    }

    /// The time `elapsed_s` later, at the same tempo.
    pub(crate) fn after(self, elapsed_s: f64) -> Self {
        let time_s = self.time_s.map(|time_s| time_s + elapsed_s);
        Self { transport: self.transport.after(elapsed_s), time_s, ..self }
    }

    /// The same, as if the whole song were in 4/4.
    pub fn in_common_time(self) -> Self {
        Self { time_s: self.time_s, ..self.transport.into() }
    }

    /// The tempo and the beat.
    pub fn transport(self) -> Transport {
        self.transport
    }

    /// Whether every length takes as long as in `other`.
    pub fn has_pace_of(self, other: Self) -> bool {
        self.transport.tempo_bpm == other.transport.tempo_bpm
            && self.quarters_per_bar == other.quarters_per_bar
    }

    /// The seconds since the song began, while the host plays. Where it does not say, they are
    /// those of a song that always had this tempo.
    pub fn time_s(self) -> Option<f64> {
        let Transport { tempo_bpm, beats } = self.transport;
        beats.map(|beats| self.time_s.unwrap_or(60.0 * beats / tempo_bpm))
    }

    /// The frequency of a cycle of that `length`.
    pub fn rate_hz(self, length: CycleLength) -> f64 {
        self.transport.tempo_bpm / 60.0 / self.quarters(length)
    }

    /// Where an oscillator should be, while the host plays: one that is synced to a `length`, or
    /// else a free one, if that `is_locked` to the song.
    pub fn position(self, length: Option<CycleLength>, is_locked: bool) -> Option<SongPosition> {
        let Some(length) = length else {
            return self.time_s().filter(|_| is_locked).map(SongPosition::Seconds);
        };
        let start = if let CycleLength::Bars(_) = length { self.first_bar_quarters } else { 0.0 };
        Some(SongPosition::Cycles((self.transport.beats? - start) / self.quarters(length)))
    }

    fn quarters(self, length: CycleLength) -> f64 {
        match length {
            CycleLength::Bars(bars) => bars * self.quarters_per_bar,
            CycleLength::Quarters(quarters) => quarters,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_of_one_bar_starts_on_each_bar_line_after_a_change_of_metre() {
        // Three bars of 4/4, and then 7/8.
        for (bar, bar_start) in [(3.0, 12.0), (4.0, 15.5), (5.0, 19.0)] {
            let song =
                SongTime::from(Transport { tempo_bpm: 105.0, beats: Some(bar_start + 1.75) });
            let song = song.with_metre([7, 8]).with_bar_start(Some(bar_start));
            let one_bar = CycleLength::Bars(1.0);
            assert_eq!(song.position(Some(one_bar), false), Some(SongPosition::Cycles(bar + 0.5)));
            assert_eq!(song.rate_hz(one_bar), 0.5);
            assert_eq!(song.with_metre([0, 0]).rate_hz(one_bar), 0.5);
        }
    }
}
