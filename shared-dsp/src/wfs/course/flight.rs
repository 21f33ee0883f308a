//! Where on its course a source is, and where each of its voices is.

use std::f64::consts::TAU;

use super::{Course, DrawnPath, Frame};
use crate::geometry::Point;
use crate::lfo::{SongOscillator, SongPosition};

/// The straight lines between ticks make sidebands, which grow with the square of a course's rate. At
/// this rate they are 80 dB below a tone of 1 kHz on the default circle.
const FAST_RATE_HZ: f64 = 1.0;

/// A source's time.
pub struct FlightClock {
    sample_rate_hz: f64,
    oscillator: SongOscillator,
    /// Ticks are counted from the song's start, so that even the straight lines between them are the
    /// same in every pass.
    song_frame: i64,
    /// Until the course jumps to its start.
    lap_frames: usize,
}

impl FlightClock {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            oscillator: SongOscillator::new(sample_rate_hz),
            song_frame: 0,
            lap_frames: usize::MAX,
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.sample_rate_hz);
    }

    pub fn cycles(&self) -> f64 {
        self.oscillator.cycles()
    }

    /// Takes the course, if there is one, and returns the lap that it is on.
    pub fn set(&mut self, course: Option<Course>, frame: &Frame) -> f64 {
        self.lap_frames = usize::MAX;
        let Some(course) = course else { return 0.0 };
        self.oscillator.set_rate(course.rate_hz);
        let cycles = self.cycles() + frame.phase;
        let lap = course.lap(cycles);
        if course.has_laps() {
            self.lap_frames =
                ((lap + 1.0 - cycles) / course.rate_hz * self.sample_rate_hz) as usize + 1;
        }
        lap
    }

    /// Goes to `position` at the song's `time_s`, and returns whether that was a jump.
    pub fn follow(&mut self, position: SongPosition, time_s: f64) -> bool {
        self.song_frame = (time_s * self.sample_rate_hz).round() as i64;
        self.oscillator.follow(position)
    }

    /// Whether [`Self::set`] would give a new lap.
    #[inline(always)]
    pub fn has_ended_lap(&self) -> bool {
        self.lap_frames == 0
    }

    /// `frames`, shortened so as not to pass the end of a lap.
    #[inline(always)]
    pub fn limit(&self, frames: usize) -> usize {
        frames.min(self.lap_frames)
    }

    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.oscillator.advance(frames);
        self.song_frame = self.song_frame.wrapping_add(frames as i64);
        self.lap_frames -= frames;
    }

    /// The flight of a voice that starts now, and is heard `latency_frames` later.
    pub fn start(
        &self,
        course: Course,
        lap: f64,
        path_index: usize,
        latency_frames: usize,
    ) -> Flight {
        let cycles_per_frame = course.rate_hz / self.sample_rate_hz;
        Flight {
            course,
            lap,
            path_index,
            start_cycles: self.cycles() - cycles_per_frame * latency_frames as f64,
            cycles_per_frame,
            elapsed_frames: 0,
            start_song_frame: self.song_frame,
        }
    }
}

/// One voice's course. When the source jumps, the voice that fades out flies on.
#[derive(Clone, Copy)]
pub struct Flight {
    course: Course,
    lap: f64,
    path_index: usize,
    start_cycles: f64,
    cycles_per_frame: f64,
    elapsed_frames: usize,
    start_song_frame: i64,
}

impl Flight {
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.elapsed_frames += frames;
    }

    /// How far the song is into a tick of so many frames.
    #[inline(always)]
    pub fn frames_into_tick(&self, tick_frames: usize) -> usize {
        let song_frame = self.start_song_frame.wrapping_add(self.elapsed_frames as i64);
        song_frame.rem_euclid(tick_frames as i64) as usize
    }

    /// Whether it needs shorter ticks.
    pub fn is_fast(&self) -> bool {
        self.course.rate_hz > FAST_RATE_HZ
    }

    /// That of a circle of its size, which is within a factor of three for the other shapes.
    pub fn speed_m_per_s(&self, frame: &Frame) -> f64 {
        TAU * frame.ahead_m.norm() * self.course.rate_hz
    }

    /// The source's offset so many frames from now.
    pub fn offset_m(&self, frames_ahead: f64, frame: &Frame, paths: &[DrawnPath]) -> Point {
        let frames = self.elapsed_frames as f64 + frames_ahead;
        let cycles = self.start_cycles + self.cycles_per_frame * frames + frame.phase;
        frame.place(self.course.at(cycles, self.lap, &paths[self.path_index]))
    }
}
