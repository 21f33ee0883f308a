//! Timing the bundles, as a host calls them.

use std::f64::consts::TAU;
use std::ops::Range;
use std::time::{Duration, Instant};

use tierce_tests::host::{Action, Api, Plugin};
use tierce_tests::signal::noise;

/// The sample rate, which is also the frames in a second.
pub const RATE_HZ: usize = 48_000;

/// The length of a block, unless a table says otherwise.
pub const BLOCK_FRAMES: usize = 512;

pub const NOISE_SEED: u64 = 1;

/// The value of [`Plugin::fed_inputs`] that sends the sound to every input.
pub const ALL_INPUTS: usize = usize::MAX;

/// A workload is the same in each round, so each block counts with its best time in at least so
/// many. That takes out what other programs did to the processor.
const MIN_ROUNDS: usize = 5;

/// Another program may slow the processor for a second or so, and the rounds must outlast that.
const MIN_DURATION: Duration = Duration::from_secs(2);

/// A swept parameter follows a sine of this frequency, about this normalized value and this far
/// to either side.
const SWEEP_HZ: f64 = 0.5;
const SWEEP_CENTRE: f64 = 0.45;
const SWEEP_DEPTH: f64 = 0.2;

/// Bell is played on a run of keys around this one, F#4.
pub const MIDDLE_KEY: usize = 66;

/// What the host does within a range of frames: each action with its frame, counted from the start
/// of the round.
pub type Script = Box<dyn Fn(&Plugin, Range<usize>) -> Vec<(usize, Action)>>;

/// A script in which nothing happens.
pub fn empty_script() -> Script {
    Box::new(|_, _| Vec::new())
}

pub fn note_on(key: usize) -> Action {
    const NOTE_ON: u8 = 0x90;
    const VELOCITY: u8 = 100;
    Action::Midi([NOTE_ON, key as u8, VELOCITY])
}

/// A plugin with noise at all its inputs, and what is done to it.
pub struct Workload {
    pub api: Api,
    /// The plugin's key.
    pub key: &'static str,
    /// Its parameters, as `NAME=VALUE;…`.
    pub settings: String,
    pub block_frames: usize,
    pub script: Script,
    /// The frames that are played before any is timed.
    pub warm_up_frames: usize,
    pub timed_frames: usize,
    /// The frame at which the noise stops.
    pub noise_frames: usize,
}

impl Workload {
    pub fn new(key: &'static str, settings: &str) -> Self {
        Self {
            api: Api::Clap,
            key,
            settings: settings.to_owned(),
            block_frames: BLOCK_FRAMES,
            script: empty_script(),
            warm_up_frames: RATE_HZ / 4,
            timed_frames: RATE_HZ,
            noise_frames: usize::MAX,
        }
    }

    /// Field with so many sources, spread about the array.
    pub fn field(sources: usize, settings: &str) -> Self {
        Self::new("field", &format!("Input=Separate;Sources={sources};{settings}"))
    }

    /// Bell's default model on so many keys, which are struck in turn, each once a second. No mode
    /// dies in that time.
    pub fn bell(voices: usize) -> Self {
        let lowest_key = MIDDLE_KEY - voices / 2;
        let script = move |_: &Plugin, frames: Range<usize>| {
            let mut actions = Vec::new();
            for frame in frames {
                // Strike n falls on the first frame at or after n / voices seconds.
                let strike = frame * voices / RATE_HZ;
                let is_first_frame = frame * voices % RATE_HZ < voices;
                if is_first_frame {
                    actions.push((frame, note_on(lowest_key + strike % voices)));
                }
            }
            actions
        };
        Self {
            script: Box::new(script),
            warm_up_frames: RATE_HZ,
            ..Self::new("bell", "Decay=400;Decay Tracking=0")
        }
    }

    /// The same, with the parameters of these `names` swept by an event every `step_frames`.
    pub fn swept(self, names: &'static [&str], step_frames: usize) -> Self {
        self.swept_by(Action::Set, names, step_frames)
    }

    /// The same, with events of one kind: steps, or the ends of ramps.
    pub fn swept_by(
        self,
        event: fn(u32, f64) -> Action,
        names: &'static [&str],
        step_frames: usize,
    ) -> Self {
        // A ramp ends on the last frame before the step that it stands for.
        let is_ramp = matches!(event(0, 0.0), Action::Reach(..));
        let phase_frames = if is_ramp { step_frames - 1 } else { 0 };
        let unswept_script = self.script;
        let script = move |plugin: &Plugin, frames: Range<usize>| {
            let mut actions = unswept_script(plugin, frames.clone());
            let ids: Vec<u32> = names.iter().map(|name| plugin.id(name)).collect();
            for frame in frames.filter(|frame| frame % step_frames == phase_frames) {
                let phase = SWEEP_HZ * TAU * frame as f64 / RATE_HZ as f64;
                let normalized = SWEEP_CENTRE + SWEEP_DEPTH * phase.sin();
                actions.extend(ids.iter().map(|&id| (frame, event(id, normalized))));
            }
            actions.sort_by_key(|(frame, _)| *frame);
            actions
        };
        Self { script: Box::new(script), ..self }
    }

    /// The mean time of a frame.
    pub fn frame_ns(&self) -> f64 {
        let times_ns = self.block_times_ns(|_, _| {});
        times_ns.iter().sum::<f64>() / (times_ns.len() * self.block_frames) as f64
    }

    /// The best time of each block after the warm-up. `before_block` is called with each block's
    /// first frame, and is not timed.
    pub fn block_times_ns(&self, before_block: impl Fn(&mut Plugin, usize)) -> Vec<f64> {
        let block_count = (self.warm_up_frames + self.timed_frames).div_ceil(self.block_frames);
        let mut best_times_ns = vec![f64::MAX; block_count];
        let start = Instant::now();
        let mut rounds = 0;
        while rounds < MIN_ROUNDS || start.elapsed() < MIN_DURATION {
            self.play_round(&before_block, &mut best_times_ns);
            rounds += 1;
        }
        let warm_up_blocks = self.warm_up_frames.div_ceil(self.block_frames);
        best_times_ns.split_off(warm_up_blocks)
    }

    /// Plays a new instance through once, and lowers the best time of each block that was faster.
    fn play_round(&self, before_block: &impl Fn(&mut Plugin, usize), best_times_ns: &mut [f64]) {
        let sound = noise(self.block_frames, NOISE_SEED);
        let silence = vec![0.0; self.block_frames];
        let mut plugin = self.api.playing(self.key, &self.settings, RATE_HZ as f64);
        plugin.block_frames = self.block_frames;
        plugin.fed_inputs = ALL_INPUTS;
        for (block, best_ns) in best_times_ns.iter_mut().enumerate() {
            let block_start = block * self.block_frames;
            before_block(&mut plugin, block_start);
            let mut actions = (self.script)(&plugin, block_start..block_start + self.block_frames);
            for (frame, _) in &mut actions {
                *frame -= block_start;
            }
            let input = if block_start < self.noise_frames { &sound } else { &silence };
            plugin.busy = Duration::ZERO;
            plugin.render(input, &actions);
            *best_ns = best_ns.min(plugin.busy.as_nanos() as f64);
        }
    }
}
