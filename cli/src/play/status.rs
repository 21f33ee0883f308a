//! What the audio thread tells the main one, and the line that shows it.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use atomic_float::AtomicF32;
use indicatif::{ProgressBar, ProgressStyle};
use tierce_dsp::gain_to_db;

/// Where standard error is a log and no terminal, a line is added so often.
const LOG_INTERVAL: Duration = Duration::from_secs(60);

/// The meter has a bar for each channel, or for each group of them if there are more.
const MAX_BARS: usize = 32;
const BAR_HEIGHTS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const METER_RANGE_DB: f64 = 64.0;

#[derive(Default)]
pub struct Status {
    /// Each channel's peak since it was last read.
    peaks: Vec<AtomicF32>,
    frames: AtomicU64,
    busy_ns: AtomicU64,
    dropouts: AtomicU64,
    has_heartbeat: AtomicBool,
    is_asked_to_stop: AtomicBool,
    is_over: AtomicBool,
}

impl Status {
    pub fn new(channels: usize) -> Self {
        Self { peaks: (0..channels).map(|_| AtomicF32::default()).collect(), ..Self::default() }
    }

    pub fn meter(&self, channel: usize, samples: &[f32]) {
        let peak = samples.iter().fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
        self.peaks[channel].fetch_max(peak, Relaxed);
    }

    /// Notes that the device has asked for sound, and that so many `frames` took that long to play.
    pub fn note_block(&self, frames: usize, busy: Duration) {
        self.frames.fetch_add(frames as u64, Relaxed);
        self.busy_ns.fetch_add(busy.as_nanos() as u64, Relaxed);
        self.has_heartbeat.store(true, Relaxed);
    }

    /// Whether the device has asked for sound since the last call.
    pub fn take_heartbeat(&self) -> bool {
        self.has_heartbeat.swap(false, Relaxed)
    }

    pub fn count_dropout(&self) {
        self.dropouts.fetch_add(1, Relaxed);
    }

    pub fn ask_to_stop(&self) {
        self.is_asked_to_stop.store(true, Relaxed);
    }

    pub fn is_asked_to_stop(&self) -> bool {
        self.is_asked_to_stop.load(Relaxed)
    }

    pub fn mark_over(&self) {
        self.is_over.store(true, Relaxed);
    }

    pub fn is_over(&self) -> bool {
        self.is_over.load(Relaxed)
    }
}

/// The totals at one moment.
#[derive(Clone, Copy, Default)]
struct Totals {
    played_s: f64,
    busy_s: f64,
}

pub struct StatusLine {
    status: Arc<Status>,
    sample_rate_hz: f64,
    /// It draws only on a terminal.
    bar: ProgressBar,
    shown_at: Instant,
    shown_totals: Totals,
    highest_peak: f32,
}

impl StatusLine {
    pub fn new(status: Arc<Status>, sample_rate_hz: u32) -> Self {
        let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
        Self {
            status,
            sample_rate_hz: sample_rate_hz.into(),
            bar: ProgressBar::no_length().with_style(style),
            shown_at: Instant::now(),
            shown_totals: Totals::default(),
            highest_peak: 0.0,
        }
    }

    pub fn update(&mut self) {
        let is_terminal = std::io::stderr().is_terminal();
        if !is_terminal && self.shown_at.elapsed() < LOG_INTERVAL {
            return;
        }
        let peaks = self.take_peaks();
        let figures = self.figures(highest(&peaks), self.shown_totals);
        self.shown_totals = self.totals();
        self.shown_at = Instant::now();
        if is_terminal {
            self.bar.set_message(format!("{}  {figures}", meter(&peaks)));
        } else {
            eprintln!("tierce: {figures}");
        }
    }

    /// Leaves a line on the whole performance.
    pub fn finish(mut self) {
        self.take_peaks();
        self.bar.finish_and_clear();
        eprintln!("tierce: played {}", self.figures(self.highest_peak, Totals::default()));
    }

    fn take_peaks(&mut self) -> Vec<f32> {
        let peaks = Vec::from_iter(self.status.peaks.iter().map(|peak| peak.swap(0.0, Relaxed)));
        self.highest_peak = self.highest_peak.max(highest(&peaks));
        peaks
    }

    fn totals(&self) -> Totals {
        Totals {
            played_s: self.status.frames.load(Relaxed) as f64 / self.sample_rate_hz,
            busy_s: 1e-9 * self.status.busy_ns.load(Relaxed) as f64,
        }
    }

    /// The load is the share of one core that playing has taken `since` then.
    fn figures(&self, peak: f32, since: Totals) -> String {
        let Totals { played_s, busy_s } = self.totals();
        let load = if played_s > since.played_s {
            (busy_s - since.busy_s) / (played_s - since.played_s)
        } else {
            0.0
        };
        let seconds = played_s as u64;
        format!(
            "{}:{:02}:{:02}, peak {:.1} dBFS{}, load {:.0} %, dropouts {}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60,
            gain_to_db(peak.into()),
            if peak > 1.0 { " (clipping)" } else { "" },
            100.0 * load,
            self.status.dropouts.load(Relaxed),
        )
    }
}

fn highest(peaks: &[f32]) -> f32 {
    peaks.iter().copied().fold(0.0, f32::max)
}

fn meter(peaks: &[f32]) -> String {
    let bar = |group: &[f32]| {
        let height = 1.0 + gain_to_db(highest(group).into()) / METER_RANGE_DB;
        BAR_HEIGHTS[((height * BAR_HEIGHTS.len() as f64) as usize).min(BAR_HEIGHTS.len() - 1)]
    };
    peaks.chunks(peaks.len().div_ceil(MAX_BARS).max(1)).map(bar).collect()
}
