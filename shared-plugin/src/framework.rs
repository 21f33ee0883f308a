//! A [`PluginWrapper`] as a nice-plug plugin.
//!
//! Tierce's own bundle takes from this what describes a plugin, and meets its hosts in
//! [`crate::clap`] and [`crate::vst3`]. The rest is for programs that wrap a `PluginWrapper` by
//! themselves.

use std::sync::Arc;

use nice_plug::prelude::*;
use tierce_dsp::Block;

use crate::hosted::{LONGEST_TAIL_FRAMES, MAX_NOTE_EVENTS};
use crate::{AudioConfig, ParamStore, PluginWrapper, Processor, SongTime, Transport};

impl<P: Processor> Plugin for PluginWrapper<P> {
    const NAME: &'static str = P::NAME;
    const VENDOR: &'static str = crate::VENDOR;
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = crate::VERSION;
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = P::LAYOUTS;
    const MIDI_INPUT: MidiConfig = P::MIDI_INPUT;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    const INPUT_EVENT_CAPACITY: usize = MAX_NOTE_EVENTS;

    type Editor = P::Editor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.store().clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        P::editor(self.store().clone())
    }

    fn filter_state(state: &mut PluginState) {
        ParamStore::<P::Params>::sanitize(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        buffer_config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let config = AudioConfig::of(layout, buffer_config.sample_rate.into());
        if !AudioConfig::SAMPLE_RATES_HZ.contains(&config.sample_rate_hz) {
            return false;
        }
        self.is_offline = buffer_config.process_mode == ProcessMode::Offline;
        context.set_latency_samples(self.start(config) as u32);
        true
    }

    fn reset(&mut self) {
        self.reset_engine();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let transport = context.transport();
        let beats = transport.pos_beats().filter(|_| transport.playing);
        let signature = [transport.time_sig_numerator, transport.time_sig_denominator];
        self.set_song_time(
            SongTime::from(Transport::new(transport.tempo, beats))
                .with_metre(signature.map(Option::unwrap_or_default))
                .with_bar_start(transport.bar_start_pos_beats())
                .with_time(transport.pos_seconds()),
        );
        let latency_before = self.latency_frames();
        self.play(Block::new(buffer.as_slice()), std::iter::from_fn(|| context.next_event()));
        if self.latency_frames() != latency_before {
            match context.plugin_api() {
                // CLAP lets a latency change only during activation.
                PluginApi::Clap => context.request_restart(),
                _ => context.set_latency_samples(self.latency_frames() as u32),
            }
        }
        match self.longest_tail_frames() {
            None => ProcessStatus::KeepAlive,
            Some(_) if self.may_sleep() => ProcessStatus::Normal,
            Some(frames) => ProcessStatus::Tail(frames.min(LONGEST_TAIL_FRAMES) as u32),
        }
    }

    fn deactivate(&mut self) {
        self.stop();
    }
}

impl<P: Processor> ClapPlugin for PluginWrapper<P> {
    const CLAP_ID: &'static str = P::CLAP_ID;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(P::DESCRIPTION);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = P::CLAP_FEATURES;

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        context.add_section(P::NAME, |section| {
            for group in self.store().automatable_groups() {
                section.add_page(group[0].group(), |page| {
                    for param in &group {
                        param.add_to(page);
                    }
                });
            }
        });
    }
}

impl<P: Processor> Vst3Plugin for PluginWrapper<P> {
    const VST3_CLASS_ID: [u8; 16] = P::VST3_CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = P::VST3_SUBCATEGORIES;
}
