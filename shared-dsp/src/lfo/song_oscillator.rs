//! A phase that runs by itself, and goes to where the song's position says that it should be.

use crate::delay::{Phase, WRAP_CYCLES};

/// An error of so many cycles is corrected at once, as after a loop. An empirical choice between
/// staying close and jumping at every jitter of the host's position.
const LARGE_ERROR_CYCLES: f64 = 0.002;

/// A smaller one is left alone below this, where a chorus of 2 ms on a tone of 10 kHz is within
/// −100 dB of its bounce. It is five times the rounding of CLAP's position for a sixteenth note.
const NEGLIGIBLE_ERROR_CYCLES: f64 = 1e-8;

/// Small errors are corrected at most once in this time, since a jump may cost a crossfade. And a
/// rate counts as steady when it has lasted so long, by when its smoothing has ended.
const PATIENCE_S: f64 = 0.4;

/// Where the song is, as an oscillator counts it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SongPosition {
    /// For one that is synced to the tempo: its cycles since the song began.
    Cycles(f64),
    /// For one whose rate is in hertz: the time since then.
    Seconds(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct SongOscillator {
    sample_rate_hz: f64,
    phase: Phase,
    /// The cycles that `phase` has lost by wrapping round.
    wrapped_cycles: f64,
    rate_hz: f64,
    /// The frames since the last reset.
    now: u64,
    /// When the rate will count as steady, and when a small error may next be corrected.
    steady_from: u64,
    next_correction: u64,
}

impl SongOscillator {
    /// One that stands at the phase 0.
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            phase: Phase::default(),
            wrapped_cycles: 0.0,
            rate_hz: 0.0,
            now: 0,
            steady_from: 0,
            next_correction: 0,
        }
    }

    #[inline]
    pub fn phase(&self) -> Phase {
        self.phase
    }

    /// All the cycles that it has made.
    pub fn cycles(&self) -> f64 {
        self.wrapped_cycles + self.phase.cycles()
    }

    /// The phase in `time_s`, at the present rate.
    pub fn phase_in(&self, time_s: f64) -> Phase {
        self.phase + Phase::from_cycles(self.rate_hz * time_s)
    }

    pub fn set_rate(&mut self, rate_hz: f64) {
        if rate_hz != self.rate_hz && self.now > 0 {
            self.steady_from = self.after_patience();
        }
        self.rate_hz = rate_hz;
    }

    /// Moves on by `frames`, at its rate.
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        let step = Phase::from_cycles(self.rate_hz / self.sample_rate_hz);
        self.advance_by(step.times(frames), frames);
    }

    /// The same for an owner that smooths the rate, and so knows the `advance` better.
    #[inline]
    pub fn advance_by(&mut self, advance: Phase, frames: usize) {
        let before = self.phase;
        self.phase = before + advance;
        if self.phase.cycles() < before.cycles() {
            self.wrapped_cycles += WRAP_CYCLES as f64;
        }
        self.now += frames as u64;
    }

    /// Goes to `position` if it has strayed from it, and returns whether it did.
    ///
    /// A time gives the phase rate·time, which would race while the rate is being turned. So until
    /// the rate is steady, it then runs on by itself.
    pub fn follow(&mut self, position: SongPosition) -> bool {
        let wanted_cycles = match position {
            SongPosition::Cycles(cycles) => cycles,
            SongPosition::Seconds(_) if self.now < self.steady_from => return false,
            SongPosition::Seconds(time_s) => self.rate_hz * time_s,
        };
        let is_patient = self.now < self.next_correction;
        let tolerance_cycles =
            if is_patient { LARGE_ERROR_CYCLES } else { NEGLIGIBLE_ERROR_CYCLES };
        let has_strayed = (wanted_cycles - self.cycles()).abs() > tolerance_cycles;
        if has_strayed {
            self.phase = Phase::from_cycles(wanted_cycles);
            self.wrapped_cycles = (wanted_cycles - self.phase.cycles()).round();
            self.next_correction = self.after_patience();
        }
        has_strayed
    }

    fn after_patience(&self) -> u64 {
        self.now + (PATIENCE_S * self.sample_rate_hz) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn running_at(rate_hz: f64) -> SongOscillator {
        let mut oscillator = SongOscillator::new(1000.0);
        oscillator.set_rate(rate_hz);
        oscillator.advance(1000);
        oscillator
    }

    #[test]
    fn whole_cycles_count_and_small_errors_are_corrected_in_time() {
        let mut oscillator = running_at(2.0);
        assert!(!oscillator.follow(SongPosition::Cycles(2.0)));
        assert!(oscillator.follow(SongPosition::Cycles(5.0)));
        assert!(!oscillator.follow(SongPosition::Cycles(5.001)));
        oscillator.advance(500);
        assert!(oscillator.follow(SongPosition::Cycles(6.001)));
        assert!((oscillator.phase().cycles() - 6.001).abs() < 1e-12);
    }

    #[test]
    fn it_counts_cycles_before_the_song_and_beyond_the_range_of_a_phase() {
        let mut oscillator = running_at(20.0);
        oscillator.follow(SongPosition::Cycles(-2.5));
        for _ in 0..500 {
            oscillator.advance(1000);
        }
        assert!((oscillator.cycles() - 9997.5).abs() < 1e-9);
    }

    #[test]
    fn a_free_rate_locks_once_it_is_steady() {
        let mut oscillator = running_at(2.0);
        oscillator.set_rate(3.0);
        assert!(!oscillator.follow(SongPosition::Seconds(1.0)));
        oscillator.advance(500);
        assert!(oscillator.follow(SongPosition::Seconds(1.5)));
        assert!((oscillator.phase().cycles() - 4.5).abs() < 1e-12);
    }
}
