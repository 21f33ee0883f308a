//! Timing the CLAP bundle, as a host calls it.

use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use tierce_tests::host::{Action, Plugin};
use tierce_tests::signal::noise;

pub const RATE_HZ: usize = 48_000;

/// Every work is the same each time, so each block counts with its best time of at least so many.
/// That takes out what other programs did to the processor.
const LEAST_ROUNDS: usize = 5;

/// Another program may slow the processor for a second or so, and the rounds must outlast that.
const LEAST_TIME: Duration = Duration::from_secs(2);

/// What happens in a span of frames, counted from the start.
pub type Script = Box<dyn Fn(&Plugin, std::ops::Range<usize>) -> Vec<(usize, Action)>>;

/// A plugin under noise at all its inputs.
pub struct Work {
    pub key: &'static str,
    pub settings: String,
    pub block_frames: usize,
    pub script: Script,
    /// The frames that are played before any is timed, and those that are timed.
    pub lead_frames: usize,
    pub frames: usize,
    /// When the noise stops.
    pub noise_frames: usize,
}

impl Work {
    pub fn new(key: &'static str, settings: &str) -> Self {
        Self {
            key,
            settings: settings.to_owned(),
            block_frames: 512,
            script: Box::new(|_, _| Vec::new()),
            lead_frames: RATE_HZ / 4,
            frames: RATE_HZ,
            noise_frames: usize::MAX,
        }
    }

    /// Field with so many sources, spread about the array.
    pub fn field(sources: usize, settings: &str) -> Self {
        Self::new("field", &format!("Input=Separate;Sources={sources};{settings}"))
    }

    /// Belfort on so many keys, each struck once a second. No mode dies in that time.
    pub fn bell(voices: usize) -> Self {
        let script = move |_: &Plugin, span: std::ops::Range<usize>| {
            let strikes = span.filter(|frame| frame * voices % RATE_HZ < voices);
            let key = |frame: usize| 66 - voices / 2 + frame * voices / RATE_HZ % voices;
            strikes.map(|frame| (frame, Action::Midi([0x90, key(frame) as u8, 100]))).collect()
        };
        Self {
            script: Box::new(script),
            lead_frames: RATE_HZ,
            ..Self::new("bell", "Decay=400;Decay Tracking=0")
        }
    }

    /// Sweeps parameters to and fro once in two seconds, by a step every so many frames.
    pub fn swept(self, names: &'static [&str], every_frames: usize) -> Self {
        let script = move |plugin: &Plugin, span: std::ops::Range<usize>| {
            let (mut actions, ids) = (
                (self.script)(plugin, span.clone()),
                names.iter().map(|name| plugin.id(name)).collect::<Vec<_>>(),
            );
            for frame in span.filter(|frame| frame % every_frames == 0) {
                let position = 0.45 + 0.2 * (0.5 * TAU * frame as f64 / RATE_HZ as f64).sin();
                actions.extend(ids.iter().map(|&id| (frame, Action::Set(id, position))));
            }
            actions.sort_by_key(|action| action.0);
            actions
        };
        Self { script: Box::new(script), ..self }
    }

    /// The time of each block in nanoseconds. `between` is called before each with its first frame.
    pub fn blocks_ns(&self, between: impl Fn(&mut Plugin, usize)) -> Vec<f64> {
        let (sound, silence) = (noise(self.block_frames, 1), vec![0.0; self.block_frames]);
        let starts = (0..self.lead_frames + self.frames).step_by(self.block_frames);
        let mut best_ns = vec![f64::MAX; starts.len()];
        let began = Instant::now();
        for _ in (0..).take_while(|&round| round < LEAST_ROUNDS || began.elapsed() < LEAST_TIME) {
            let mut plugin = Plugin::playing(self.key, &self.settings, RATE_HZ as f64);
            (plugin.block_frames, plugin.fed_inputs) = (self.block_frames, usize::MAX);
            for (start, best_ns) in starts.clone().zip(&mut best_ns) {
                between(&mut plugin, start);
                let mut actions = (self.script)(&plugin, start..start + self.block_frames);
                actions.iter_mut().for_each(|action| action.0 -= start);
                plugin.busy = Duration::ZERO;
                plugin.render(if start < self.noise_frames { &sound } else { &silence }, &actions);
                *best_ns = best_ns.min(plugin.busy.as_nanos() as f64);
            }
        }
        best_ns.split_off(self.lead_frames.div_ceil(self.block_frames))
    }

    /// The mean time of a frame in nanoseconds.
    pub fn frame_ns(&self) -> f64 {
        let blocks_ns = self.blocks_ns(|_, _| {});
        blocks_ns.iter().sum::<f64>() / (blocks_ns.len() * self.block_frames) as f64
    }
}
