//! Tierce Field: a wave field synthesis panner for any array of speakers.
//!
//! The sound is made by [`tierce_dsp::wfs`]. This crate gives it parameters, files, OSC control and
//! an editor. Automatable parameters become the engine's settings in `params.rs`; set-up parameters
//! and files become its set-up in `loading.rs`.

mod anchors;
mod array_params;
mod delivery;
mod deprecated;
mod editor;
mod files;
mod group;
mod listener_params;
mod loading;
mod meters;
mod monitor;
mod motion_params;
mod osc;
mod params;
mod paths;
mod presets;
mod ranges;
mod room_params;
mod source_params;
mod speaker_test;
mod tabs;

use std::sync::Arc;

use nice_plug::prelude::{AudioIOLayout, ClapFeature, Vst3SubCategory};
use tierce_dsp::Block;
use tierce_dsp::wfs::{self, Delivery};
use tierce_plugin::{
    AudioConfig, DescribedPreset, FileKind, HostLink, OutputKind, ParamBuilder, ParamStore,
    Parameters, Preset, Processor, SongTime, Track, layout, lock,
};

use anchors::Anchors;
use delivery::{Outputs, Wanted};
use speaker_test::TestSwitch;

pub use array_params::{ARRAY_SHAPES, ArrayParams};
pub use deprecated::*;
pub use params::Params;

/// The key under which the state keeps the OSC settings.
const OSC_KEY: &str = "osc";

/// On a bus of so many outputs, a host built on JUCE moves one of them to the end: output 20.
const JUCE_REORDERED_OUTPUTS: usize = 24;
const JUCE_MOVED_CHANNEL: usize = 19;

/// A mono track is processed in blocks of this length. Any length gives the same sound.
const MONO_BLOCK_FRAMES: usize = 128;

/// The plugin.
pub struct Field {
    engine: wfs::Field,
    anchors: Anchors,
    ceiling: wfs::Ceiling,
    /// The host's latest time, from which a synced motion takes its rate.
    song: SongTime,
    /// That of the mutes and solos which the engine has.
    monitor_revision: u32,
    bus_inputs: usize,
    speaker_test: wfs::SpeakerTest,
    test_switch: Arc<TestSwitch>,
    /// How many outputs have a channel of the array.
    wired_outputs: usize,
    track: Track,
    wanted_delivery: Wanted,
    outputs: Outputs,
    /// Whether `Channel Map` asks for the order that suits a host built on JUCE.
    juce_channel_order: bool,
}

impl Field {
    /// Gives the engine its staging, and returns its settings, both as the track's width allows.
    fn read_settings(&mut self, params: &Params) -> wfs::Settings {
        self.outputs = self.wanted_delivery.on_track(self.track.channels, params.headphones.get());
        let staging = self.engine.staging_mut();
        params.write_staging(self.song, staging);
        staging.delivery = self.outputs.delivery;
        wfs::Settings {
            headphones: self.outputs.simulates_hall,
            ..params.settings_with(self.anchors)
        }
    }

    /// Feeds a mono track to inputs 1 and 2 alike, and keeps only output 1.
    fn process_mono(&mut self, samples: &mut [f32]) {
        let mut scratch = [0.0; MONO_BLOCK_FRAMES];
        for left in samples.chunks_mut(MONO_BLOCK_FRAMES) {
            let right = &mut scratch[..left.len()];
            right.copy_from_slice(left);
            self.engine.process(Block::new(&mut [left, right]));
        }
    }

    fn run_speaker_test(&mut self, block: Block) {
        let outputs =
            self.outputs.channels().unwrap_or(self.wired_outputs).min(self.track.channels);
        self.speaker_test.hold(self.test_switch.held_output());
        let sounding = self.speaker_test.process(block, self.test_switch.signal(), outputs);
        self.test_switch.set_sounding_output(sounding);
    }
}

/// Puts speaker 24 on output 20, and speakers 20 to 23 on outputs 21 to 24. The host's own move
/// then brings them back into order.
fn reorder_for_juce(mut block: Block) {
    let mut channels = block.iter_mut().take(JUCE_REORDERED_OUTPUTS).skip(JUCE_MOVED_CHANNEL);
    let Some(moved) = channels.next() else { return };
    for later in channels {
        moved.swap_with_slice(later);
    }
}

impl Parameters for Params {
    const KEY: &'static str = "field";
    const FIRST_RELEASE_PARAMS: usize = 151;
    const PRESETS: &'static [Preset] = presets::PRESETS;
    const DESCRIBED_PRESETS: &'static [DescribedPreset] = presets::DESCRIBED;
    const FILES: &'static [FileKind<Self>] = files::KINDS;
    const PRESET_DOCUMENTS: &'static [&'static str] = &[paths::PATHS_DOCUMENT];

    fn declare(builder: &mut ParamBuilder) -> Self {
        Self::new(builder)
    }

    fn extensions(kind_name: &str) -> &'static [&'static str] {
        files::extensions(kind_name)
    }

    fn save(&self) -> Vec<(&'static str, String)> {
        vec![(OSC_KEY, self.osc.save()), (group::HALL_KEY, group::save(self))]
    }

    fn restore(&self, text_of: &dyn Fn(&str) -> String) {
        self.osc.restore(&text_of(OSC_KEY));
        self.group.restore(&text_of(group::HALL_KEY));
    }

    fn meet_host(store: &Arc<ParamStore<Self>>, host: &Arc<HostLink>) {
        group::enter(group::Peer { store: store.clone(), host: host.clone() });
    }

    fn leave_host(&self) {
        group::leave(self);
    }

    fn catch_up(&self) {
        group::catch_up(self);
    }

    fn catch_up_offline(&self) {
        group::catch_up_on_values(self);
    }

    fn faults(&self) -> Vec<String> {
        let mut faults = self.loader.faults();
        faults.extend(self.osc.fault());
        faults.extend(self.paths.fault());
        faults
    }
}

impl Processor for Field {
    const NAME: &'static str = "Tierce Field";
    const DESCRIPTION: &'static str = "A wave field synthesis panner for any array of speakers";
    const CLAP_ID: &'static str = "org.tierce.field";
    const VST3_CLASS_ID: [u8; 16] = *b"Tierce/Field/v01";
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Surround];
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial];
    const LAYOUTS: &'static [AudioIOLayout] = &[
        layout("16 in, 24 out", 16, 24),
        layout("24 in, 24 out", 24, 24),
        layout("2 in, 24 out", 2, 24),
        layout("16 in, 32 out", 16, 32),
        layout("32 in, 32 out", 32, 32),
        layout("16 in, 48 out", 16, 48),
        layout("48 in, 48 out", 48, 48),
        layout("Headphones", 2, 2),
        layout("1 in, 1 out", 1, 1),
        layout("4 in, 4 out", 4, 4),
        layout("6 in, 6 out", 6, 6),
        layout("8 in, 8 out", 8, 8),
        layout("10 in, 10 out", 10, 10),
        layout("12 in, 12 out", 12, 12),
        layout("14 in, 14 out", 14, 14),
        layout("16 in, 16 out", 16, 16),
        layout("20 in, 20 out", 20, 20),
        layout("28 in, 28 out", 28, 28),
        layout("36 in, 36 out", 36, 36),
        layout("40 in, 40 out", 40, 40),
        layout("56 in, 56 out", 56, 56),
        layout("64 in, 64 out", 64, 64),
        layout("96 in, 96 out", 96, 96),
        layout("128 in, 128 out", 128, 128),
    ];
    const TAKES_ANY_WIDTH: bool = true;
    const BYPASSED_CHANNELS: usize = 2;

    type Params = Params;
    type Editor = tierce_ui::Editor<editor::Map>;

    fn editor(store: Arc<ParamStore<Params>>) -> Option<Self::Editor> {
        tierce_ui::editor(store)
    }

    fn activate(params: &Params, config: AudioConfig) -> Self {
        let setup =
            params.loader.load_setup(&params.rig, params.reverb_format.get(), config.outputs);
        let anchors = params.rig.anchors(&setup.array);
        params.osc.set_anchors(anchors);
        let timing = params.rig.timing.get();
        let settings = params.settings_with(anchors);
        Self {
            wired_outputs: params.rig.outputs_needed(&setup.array).min(config.outputs),
            engine: wfs::Field::with_paths(
                config.sample_rate_hz,
                setup,
                timing,
                params.paths.all(),
                &settings,
            ),
            ceiling: wfs::Ceiling::new(config.sample_rate_hz),
            song: SongTime::default(),
            monitor_revision: 0,
            bus_inputs: config.inputs,
            anchors,
            speaker_test: wfs::SpeakerTest::new(config.sample_rate_hz),
            test_switch: params.speaker_test.clone(),
            track: Track::new(config.outputs),
            wanted_delivery: params.delivery.get(),
            outputs: Outputs::default(),
            juce_channel_order: config.outputs == JUCE_REORDERED_OUTPUTS
                && params.rig.juce_channel_order.get(),
        }
    }

    fn set_track(&mut self, params: &Params, track: Track) {
        self.track = track;
        params.meters.set_track(self.bus_inputs.min(track.channels), track.channels);
    }

    fn reset(&mut self, params: &Params) {
        let settings = self.read_settings(params);
        self.engine.reset(&settings);
        self.ceiling.reset(params.ceiling_db());
    }

    fn update(&mut self, params: &Params) {
        let settings = self.read_settings(params);
        self.engine.set(&settings);
        self.ceiling.set(params.ceiling_db());
    }

    fn follow_song(&mut self, params: &Params, song: SongTime) {
        let has_new_pace = !std::mem::replace(&mut self.song, song).has_pace_of(song);
        let monitor_revision = params.monitor.revision();
        let has_new_mutes =
            std::mem::replace(&mut self.monitor_revision, monitor_revision) != monitor_revision;
        if has_new_mutes {
            self.engine.mute_channels(|channel| params.monitor.silences_channel(channel));
        }
        if has_new_pace || has_new_mutes {
            self.update(params);
        }
        if let Some(time_s) = song.time_s() {
            self.engine.follow_song(time_s, |source| params.motions[source].position(song));
        }
        // Another instance's editor may show them.
        params.meters.set_motion_cycles(self.engine.motion_cycles());
    }

    fn meet_editor(&mut self, params: &Params) {
        for (speaker, peak) in self.engine.take_peaks() {
            params.meters.raise_peak(speaker, peak);
        }
    }

    fn process(&mut self, mut block: Block) {
        if block.channels() == 1 {
            self.process_mono(block.channel(0));
        } else {
            self.engine.process(block.reborrow());
        }
        self.run_speaker_test(block.reborrow());
        if self.juce_channel_order && !self.track.keeps_channel_order {
            reorder_for_juce(block);
        }
    }

    fn finish(&mut self, block: Block) {
        self.ceiling.process(block);
    }

    fn outputs(params: &Params) -> Option<usize> {
        let speakers = || params.rig.outputs_needed(&params.rig.array());
        Some(params.outputs_on(usize::MAX).channels().unwrap_or_else(speakers))
    }

    fn output_kind(params: &Params) -> OutputKind {
        let outputs = params.outputs_on(usize::MAX);
        match outputs.direct() {
            Some(Delivery::FivePointOne | Delivery::SevenPointOne) => OutputKind::Surround,
            Some(Delivery::Ambix { .. }) => OutputKind::Ambisonic,
            _ if outputs.channels().is_some() => OutputKind::Plain,
            _ => OutputKind::Speakers { first: params.rig.first_channel() + 1 },
        }
    }

    fn latency_frames(&self) -> usize {
        self.engine.latency_frames()
    }

    fn tail_frames(&self) -> Option<usize> {
        Some(self.engine.tail_frames())
    }
}
