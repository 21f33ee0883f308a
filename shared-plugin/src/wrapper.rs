//! A [`Processor`] with its parameters, ready to play for a host or for the command line.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::midi::{MidiConfig, NoteEvent};
use no_denormals::no_denormals;
use tierce_dsp::Block;

use crate::engine::Engine;
use crate::rebuild::Rebuilder;
use crate::{AudioConfig, ParamStore, Parameters, Processor, Snapshot, SongTime, Track};

/// How often an open editor and the engine exchange news: well within a frame of the screen.
const EDITOR_SYNC_FRAMES: usize = 256;

/// One instance of a plugin. The command line runs it through [`Self::start`] and [`Self::run`].
///
/// When the set-up changes, a new engine is built elsewhere, warms up unheard beside the old one,
/// and then the two crossfade.
pub struct PluginWrapper<P: Processor> {
    store: Arc<ParamStore<P::Params>>,
    active: Option<Box<Engine<P>>>,
    /// The engine before it, until that has faded out.
    previous: Option<Box<Engine<P>>>,
    /// The frames until the active engine is heard in place of the previous one.
    warm_up_frames: usize,
    rebuilder: Rebuilder<P>,
    /// Whether the host renders to a file, and so can wait for a new engine.
    pub(crate) is_offline: bool,
    /// Whether the next block is to play with the settings of the last.
    pub(crate) holds_settings: bool,
    song: SongTime,
    track: Track,
    track_has_changed: bool,
    frames_since_editor_sync: usize,
    /// Whether anything has been played since the last reset, which would have to fade out.
    has_played: bool,
    /// The factory presets, for a plugin that takes MIDI and so program changes.
    programs: Vec<Option<Snapshot>>,
    /// Whether MIDI has chosen one, until the host is told.
    pub(crate) has_new_program: bool,
}

impl<P: Processor> Default for PluginWrapper<P> {
    fn default() -> Self {
        Self {
            store: Arc::default(),
            active: None,
            previous: None,
            warm_up_frames: 0,
            rebuilder: Rebuilder::default(),
            is_offline: false,
            holds_settings: false,
            song: SongTime::default(),
            track: Track::new(0),
            track_has_changed: false,
            frames_since_editor_sync: 0,
            has_played: false,
            programs: Vec::new(),
            has_new_program: false,
        }
    }
}

impl<P: Processor> PluginWrapper<P> {
    /// The parameters.
    pub fn store(&self) -> &Arc<ParamStore<P::Params>> {
        &self.store
    }

    /// Builds the engine, and returns its latency in frames.
    pub fn start(&mut self, config: AudioConfig) -> usize {
        self.active = Some(self.rebuilder.start(&self.store, config));
        self.previous = None;
        if P::MIDI_INPUT != MidiConfig::None && self.programs.is_empty() {
            let presets = P::Params::PRESETS.iter();
            self.programs
                .extend(presets.map(|preset| self.store.factory_preset(preset).snapshot.ok()));
        }
        self.track = Track::new(config.outputs);
        self.store.signals.sample_rate_hz.store(config.sample_rate_hz, Relaxed);
        self.store.signals.channels.store(config.outputs, Relaxed);
        self.reset_engine();
        self.take_settings();
        self.latency_frames()
    }

    /// Frees the engines.
    pub(crate) fn stop(&mut self) {
        self.rebuilder.stop();
        self.active = None;
        self.previous = None;
    }

    /// Has the next block start from silence, and take its settings without smoothing.
    pub(crate) fn reset_engine(&mut self) {
        self.has_played = false;
        self.warm_up_frames = 0;
        if let Some(engine) = &mut self.active {
            engine.needs_reset = true;
            engine.gain_bypass.open();
        }
    }

    /// Gives the time at the start of the next block.
    pub fn set_song_time(&mut self, song: SongTime) {
        self.song = song;
    }

    /// What it was last given.
    pub fn song_time(&self) -> SongTime {
        self.song
    }

    pub(crate) fn set_track(&mut self, track: Track) {
        if track != self.track {
            self.track = track;
            self.track_has_changed = true;
            self.store.wake();
        }
    }

    pub(crate) fn latency_frames(&self) -> usize {
        self.active.as_ref().map_or(0, |engine| engine.processor.latency_frames())
    }

    /// Whether the engine is the one for the present set-up.
    pub(crate) fn is_up_to_date(&self) -> bool {
        self.active.as_ref().is_some_and(|engine| engine.revision == self.store.revision())
    }

    /// How long the output lasts after the input stops, beyond the latency; `None` if for ever.
    pub fn tail_frames(&self) -> Option<usize> {
        self.active.as_ref().map_or(Some(0), |engine| engine.processor.tail_frames())
    }

    /// The tail that a host must allow for, in frames: with the latency, and with notes yet to come.
    pub(crate) fn longest_tail_frames(&self) -> Option<usize> {
        let Some(engine) = &self.active else { return Some(0) };
        let tail_frames = engine.processor.longest_tail_frames(&self.store.own)?;
        Some(tail_frames + engine.processor.latency_frames())
    }

    /// Whether the host may stop calling once input and output are quiet.
    pub(crate) fn may_sleep(&self) -> bool {
        // A sleeping plugin would not hear a note that is played in its editor.
        let has_editor = self.store.signals.editors.load(Relaxed) > 0;
        !has_editor && self.tail_frames() == Some(0) && self.latency_frames() == 0
    }

    /// Gives the engines whatever has changed in the parameters.
    pub(crate) fn take_settings(&mut self) {
        let Some(active) = &mut self.active else { return };
        if self.holds_settings && !active.needs_reset {
            return;
        }
        let has_changed = self.store.take_changed() | std::mem::take(&mut self.track_has_changed);
        if has_changed || active.needs_reset {
            active.take_settings(&self.store, self.track);
        }
        if let Some(previous) = &mut self.previous
            && has_changed
            && self.warm_up_frames > 0
        {
            previous.take_settings(&self.store, self.track);
        }
    }

    /// Processes `block` with the current parameters, and `events` in order of time.
    ///
    /// Meanwhile the processor takes denormal numbers as zero.
    pub fn run(&mut self, block: Block, events: impl Iterator<Item = NoteEvent<()>>) {
        // SAFETY: no engine relies on numbers below 10⁻³⁸, which would only make tails slow.
        unsafe { no_denormals(|| self.process(block, events)) }
    }

    fn process(&mut self, mut block: Block, events: impl Iterator<Item = NoteEvent<()>>) {
        self.take_settings();
        let Some(engine) = &mut self.active else { return block.clear() };
        engine.needs_reset = false;
        engine.processor.follow_song(&self.store.own, self.song);
        self.has_played = true;

        let has_editor = self.store.signals.editors.load(Relaxed) > 0;
        self.frames_since_editor_sync =
            self.frames_since_editor_sync.saturating_add(block.frames());
        if has_editor {
            if let Some([input, _]) = self.store.signals.scopes.get() {
                input.write(block.reborrow(), engine.gain_bypass.inputs);
            }
            if self.frames_since_editor_sync >= EDITOR_SYNC_FRAMES {
                self.frames_since_editor_sync = 0;
                engine.processor.meet_editor(&self.store.own);
            }
        }

        let mut rest = block.reborrow();
        let mut done_frames = 0;
        for event in events {
            let sub_block = rest.take((event.timing() as usize).saturating_sub(done_frames));
            done_frames += sub_block.frames();
            self.run_engines(sub_block);
            if let NoteEvent::MidiProgramChange { program, .. } = event {
                self.change_program(program.into());
            }
            if let Some(engine) = &mut self.active {
                engine.processor.note(&self.store.own, event);
            }
        }
        self.run_engines(rest);

        if has_editor {
            if let Some([_, output]) = self.store.signals.scopes.get() {
                output.write(block.reborrow(), self.store.signals.channels.load(Relaxed));
            }
            if self.store.signals.meter(block) {
                self.store.wake();
            }
        }
    }

    fn change_program(&mut self, index: usize) {
        let Some(Some(snapshot)) = self.programs.get(index) else { return };
        if !self.store.own.follows_program_changes() {
            return;
        }
        // A factory preset has no texts, so this takes no lock.
        snapshot.restore(|param, value| {
            param.end_override();
            param.set_as_host(value);
        });
        self.store.show_preset(&P::Params::PRESETS[index]);
        self.has_new_program = true;
        self.holds_settings = false;
        self.take_settings();
    }

    #[inline]
    fn run_engines(&mut self, mut block: Block) {
        let Some(active) = &mut self.active else { return };
        if self.warm_up_frames > 0 {
            let sub_block = block.take(self.warm_up_frames);
            self.warm_up_frames -= sub_block.frames();
            active.process(sub_block, self.previous.as_deref_mut());
            if let Some(previous) = &mut self.previous
                && self.warm_up_frames == 0
            {
                previous.gain_bypass.set_muted(true);
                active.gain_bypass.set_muted(false);
            }
        }
        active.process(block, self.previous.as_deref_mut());
    }

    /// As [`Self::run`], for a host: it follows the set-up, and a fault in an engine costs one block
    /// of silence instead of the user's project.
    pub(crate) fn play(&mut self, mut block: Block, events: impl Iterator<Item = NoteEvent<()>>) {
        let play = AssertUnwindSafe(|| {
            self.follow_set_up();
            self.run(block.reborrow(), events);
        });
        if catch_unwind(play).is_err() {
            block.clear();
            self.reset_engine();
        }
    }

    /// Asks for a new engine if the set-up has changed, and brings in one that is ready.
    pub(crate) fn follow_set_up(&mut self) {
        let Some(active) = &mut self.active else { return };
        self.rebuilder.request(&self.store, self.is_offline);
        if let Some(old) =
            self.previous.take_if(|old| old.gain_bypass.has_faded() || !self.has_played)
        {
            self.rebuilder.retire(old);
        }
        if self.previous.is_some() {
            return;
        }
        let Some(new) = self.rebuilder.take() else { return };
        let mut old = std::mem::replace(active, new);
        if !self.has_played {
            return self.rebuilder.retire(old);
        }
        active.gain_bypass.fade_in_input();
        self.warm_up_frames = active.warm_up_frames();
        if self.warm_up_frames > 0 {
            active.gain_bypass.set_muted(true);
        } else {
            old.gain_bypass.set_muted(true);
        }
        self.previous = Some(old);
    }
}
