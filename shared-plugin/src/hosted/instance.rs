//! One instance: its activation, its blocks, its latency and its tail.

use std::sync::atomic::{
    AtomicBool, AtomicU32, AtomicUsize,
    Ordering::{Acquire, Relaxed},
};
use std::sync::{Arc, Mutex};

use super::buffers::{CHUNK_FRAMES, Scratch};
use super::state::{self, StateError};
use super::{HostBuffers, HostLink, HostParams, NoteQueue, guard};
use crate::{
    AudioConfig, MAX_CHANNELS, ParamStore, Parameters, PluginWrapper, Processor, SongTime, Track,
    lock, try_lock,
};

/// How both formats write a tail that never ends.
const ENDLESS_TAIL: u32 = u32::MAX;

/// From the largest signed number up, CLAP takes a tail for endless.
pub const LONGEST_TAIL_FRAMES: usize = i32::MAX as usize - 1;

/// A new latency interrupts most hosts, so they hear of it only once the set-up has rested this
/// long. It bridges the steps of a drag on the host's own slider, which shows no gesture.
const SETTLING_S: f64 = 0.25;

/// The channels of the main input and output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bus {
    pub inputs: usize,
    pub outputs: usize,
}

impl Bus {
    /// That of one of a plugin's layouts.
    pub fn listed<P: Processor>(index: usize) -> Option<Self> {
        let config = AudioConfig::of(P::LAYOUTS.get(index)?, 0.0);
        Some(Self { inputs: config.inputs, outputs: config.outputs })
    }

    /// The one that a plugin starts with.
    pub fn first<P: Processor>() -> Self {
        Self::listed::<P>(0).unwrap_or(Self { inputs: 0, outputs: 0 })
    }

    /// Its place among a plugin's layouts.
    pub fn index_in<P: Processor>(self) -> Option<usize> {
        (0..P::LAYOUTS.len()).find(|&index| Self::listed::<P>(index) == Some(self))
    }

    pub fn suits<P: Processor>(self) -> bool {
        let fits = self.inputs <= MAX_CHANNELS && (1..=MAX_CHANNELS).contains(&self.outputs);
        self.index_in::<P>().is_some() || (P::TAKES_ANY_WIDTH && fits)
    }
}

/// A format's changes of parameters and of the transport during one block.
pub trait Automation {
    /// Applies what is due up to `frame`, and returns the later frame at which more is.
    fn advance_to(&mut self, frame: usize) -> usize;

    /// Whether the engine is to keep its settings for now, though parameters have changed.
    fn holds_settings(&self) -> bool {
        false
    }

    /// Applies all that is left, in a call that plays nothing.
    fn finish(&mut self);

    /// The host's time at a `frame` that has been reached.
    fn song_time_at(&self, frame: usize, sample_rate_hz: f64) -> SongTime;
}

/// What only an active plugin has.
struct Activation {
    bus: Bus,
    sample_rate_hz: f64,
    scratch: Scratch,
    /// The outputs that the host's buffers were last seen to carry.
    carried_outputs: usize,
    seen_revision: u64,
    /// How long the set-up has rested.
    settled_frames: usize,
}

/// What the audio thread works on.
struct Player<P: Processor> {
    wrapper: PluginWrapper<P>,
    activation: Option<Activation>,
}

/// One instance of a plugin. Any thread may call anything.
pub struct Instance<P: Processor> {
    pub store: Arc<ParamStore<P::Params>>,
    pub host_params: Arc<HostParams>,
    pub link: Arc<HostLink>,
    /// The audio thread never waits for this. It finds it taken only if the host activates the
    /// plugin during a block, and that block is silent.
    player: Mutex<Player<P>>,
    reset_is_due: AtomicBool,
    /// The width of the track, if the host has told it.
    track_channels: AtomicUsize,
    keeps_channel_order: AtomicBool,
    latency_frames: AtomicUsize,
    tail_frames: AtomicU32,
    may_sleep: AtomicBool,
}

impl<P: Processor> Instance<P> {
    pub fn new() -> Self {
        let wrapper = PluginWrapper::<P>::default();
        let store = wrapper.store().clone();
        let host_params = Arc::new(HostParams::new(store.all_params()));
        let link = Arc::new(HostLink::new(host_params.clone()));
        P::Params::meet_host(&store, &link);
        Self {
            store,
            host_params,
            link,
            player: Mutex::new(Player { wrapper, activation: None }),
            reset_is_due: false.into(),
            track_channels: usize::MAX.into(),
            keeps_channel_order: false.into(),
            latency_frames: 0.into(),
            tail_frames: 0.into(),
            may_sleep: false.into(),
        }
    }

    /// The latency that the host should know. During a change of the set-up it is still the old one.
    pub fn latency_frames(&self) -> usize {
        self.latency_frames.load(Relaxed)
    }

    /// The tail, with the latency, or [`ENDLESS_TAIL`].
    pub fn tail_frames(&self) -> u32 {
        self.tail_frames.load(Relaxed)
    }

    /// Whether the host may stop calling once input and output are quiet.
    pub fn may_sleep(&self) -> bool {
        self.may_sleep.load(Relaxed)
    }

    pub fn set_track_channels(&self, channels: Option<usize>) {
        self.track_channels.store(channels.unwrap_or(usize::MAX), Relaxed);
    }

    pub fn set_keeps_channel_order(&self, keeps_channel_order: bool) {
        self.keeps_channel_order.store(keeps_channel_order, Relaxed);
    }

    /// Makes it ready to play, and tells whether it is. An engine that is right already stays.
    pub fn activate(&self, bus: Bus, sample_rate_hz: f64) -> bool {
        let mut player = lock(&self.player);
        let is_ready = AudioConfig::SAMPLE_RATES_HZ.contains(&sample_rate_hz)
            && guard(false, || {
                self.store.own.catch_up();
                player.activate(bus, sample_rate_hz);
                self.latency_frames.store(player.wrapper.latency_frames(), Relaxed);
                self.take_settings(&mut player);
                true
            });
        if !is_ready {
            player.deactivate();
        }
        is_ready
    }

    pub fn deactivate(&self) {
        lock(&self.player).deactivate();
    }

    /// Has the next block start from silence.
    pub fn reset(&self) {
        self.reset_is_due.store(true, Relaxed);
    }

    pub fn save_state(&self, normalized_at: impl Fn(usize) -> f32) -> serde_json::Result<Vec<u8>> {
        self.store.own.catch_up();
        serde_json::to_vec(&state::capture(&self.store, &self.host_params, normalized_at))
    }

    /// Loads a state. Its latency counts at once, since no drag is under way.
    pub fn load_state(&self, json: &[u8]) -> Result<(), StateError> {
        let state = serde_json::from_slice(json)?;
        let loading = self.link.begin_loading();
        state::restore(&self.store, &self.host_params, &state)?;
        drop(loading);
        self.store.own.catch_up();
        self.store.rebuild_now();
        self.latency_frames.store(self.store.signals.newest_latency_frames.load(Acquire), Relaxed);
        Ok(())
    }

    /// Plays one block. With no frames, it only takes the parameters. Returns whether a MIDI
    /// program change has loaded a preset.
    pub fn process(
        &self,
        buffers: &HostBuffers,
        notes: &mut NoteQueue,
        automation: &mut impl Automation,
        is_offline: bool,
    ) -> bool {
        let player = try_lock(&self.player).filter(|player| player.activation.is_some());
        let Some(mut player) = player else {
            automation.finish();
            notes.clear();
            buffers.clear();
            return false;
        };
        player.wrapper.is_offline = is_offline;
        if is_offline {
            self.store.own.catch_up_offline();
        }
        if self.reset_is_due.swap(false, Relaxed) {
            player.wrapper.reset_engine();
        }
        if buffers.frames() == 0 {
            automation.finish();
            self.take_settings(&mut player);
            return false;
        }
        player.see_buffers(buffers);
        self.set_track(&mut player);
        player.play(buffers, notes, automation);
        notes.clear();
        if let Some(latency_frames) = player.settled_latency(buffers.frames(), &self.host_params) {
            self.latency_frames.store(latency_frames, Relaxed);
        }
        self.publish_tail(&player.wrapper);
        std::mem::take(&mut player.wrapper.has_new_program)
    }

    /// Brings the engine and the tail up to date without playing.
    fn take_settings(&self, player: &mut Player<P>) {
        self.set_track(player);
        player.wrapper.follow_set_up();
        player.wrapper.take_settings();
        self.publish_tail(&player.wrapper);
    }

    fn set_track(&self, player: &mut Player<P>) {
        if let Some(activation) = &player.activation {
            player.wrapper.set_track(Track {
                channels: activation.carried_outputs.min(self.track_channels.load(Relaxed)),
                keeps_channel_order: self.keeps_channel_order.load(Relaxed),
            });
        }
    }

    fn publish_tail(&self, wrapper: &PluginWrapper<P>) {
        let finite = |frames: usize| frames.min(LONGEST_TAIL_FRAMES) as u32;
        self.tail_frames.store(wrapper.longest_tail_frames().map_or(ENDLESS_TAIL, finite), Relaxed);
        self.may_sleep.store(wrapper.may_sleep(), Relaxed);
    }
}

impl<P: Processor> Drop for Instance<P> {
    fn drop(&mut self) {
        self.store.own.leave_host();
    }
}

impl<P: Processor> Player<P> {
    fn activate(&mut self, bus: Bus, sample_rate_hz: f64) {
        let is_same = |old: &Activation| old.bus == bus && old.sample_rate_hz == sample_rate_hz;
        if self.activation.as_ref().is_some_and(is_same) && self.wrapper.is_up_to_date() {
            return;
        }
        let config = AudioConfig { sample_rate_hz, inputs: bus.inputs, outputs: bus.outputs };
        self.wrapper.start(config);
        self.activation = Some(Activation {
            bus,
            sample_rate_hz,
            scratch: Scratch::new(config),
            carried_outputs: bus.outputs,
            seen_revision: self.wrapper.store().revision(),
            settled_frames: 0,
        });
    }

    fn deactivate(&mut self) {
        self.activation = None;
        self.wrapper.stop();
    }

    fn see_buffers(&mut self, buffers: &HostBuffers) {
        // An inactive output says nothing of the track.
        if let Some(activation) = &mut self.activation
            && let carried @ 1.. = buffers.carried_outputs()
        {
            activation.carried_outputs = carried.min(activation.bus.outputs);
        }
    }

    /// Plays the block chunk by chunk, and cuts each chunk wherever the automation changes.
    fn play(
        &mut self,
        buffers: &HostBuffers,
        notes: &mut NoteQueue,
        automation: &mut impl Automation,
    ) {
        let Self { wrapper, activation: Some(activation) } = self else { return };
        for chunk_start in (0..buffers.frames()).step_by(CHUNK_FRAMES) {
            let chunk = chunk_start..buffers.frames().min(chunk_start + CHUNK_FRAMES);
            activation.scratch.process(buffers, chunk, |mut block| {
                let mut frame = chunk_start;
                while block.frames() > 0 {
                    let next_change = automation.advance_to(frame);
                    let sub_block = block.take(next_change - frame);
                    let end = frame + sub_block.frames();
                    wrapper
                        .set_song_time(automation.song_time_at(frame, activation.sample_rate_hz));
                    wrapper.holds_settings = automation.holds_settings();
                    wrapper.play(sub_block, notes.take(frame, end));
                    frame = end;
                }
            });
        }
        wrapper.holds_settings = false;
    }

    /// Counts `frames` that were played, and gives the latency if the set-up has come to rest.
    fn settled_latency(&mut self, frames: usize, host_params: &HostParams) -> Option<usize> {
        let activation = self.activation.as_mut()?;
        let revision = self.wrapper.store().revision();
        let settling_frames = (SETTLING_S * activation.sample_rate_hz) as usize;
        if revision != activation.seen_revision {
            activation.seen_revision = revision;
            activation.settled_frames = 0;
        } else if activation.settled_frames < settling_frames && !host_params.is_set_up_held() {
            activation.settled_frames += frames;
        }
        let has_settled = activation.settled_frames >= settling_frames;
        (has_settled && self.wrapper.is_up_to_date()).then(|| self.wrapper.latency_frames())
    }
}
