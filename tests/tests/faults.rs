//! The boundary between a host and a plugin that misbehaves: one that panics, or is slow to build.
//!
//! It is a program of its own, because a plugin takes over the reports of panics.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

use clack_host::prelude::PluginEntry;
use nice_plug::prelude::{AudioIOLayout, ClapFeature, Vst3SubCategory};
use tierce_dsp::Block;
use tierce_plugin::{
    AudioConfig, Bundle, Export, Param, ParamBuilder, ParamStore, Parameters, Preset, Processor,
    layout,
};
use tierce_tests::host::{self, Api, Plugin};
use tierce_tests::signal::RATE_HZ;
use tierce_tests::test_in_both_formats;

/// A call from the framework into the plugin.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Call {
    Editor,
    Reset,
    Process,
    Tail,
    Save,
    Restore,
    Deactivate,
    Drop,
}

thread_local! {
    /// The call that panics on this thread.
    static FAULT: Cell<Option<Call>> = const { Cell::new(None) };
}

/// While it is raised, an engine with [`SLOW_LEVEL`] is not finished.
static IS_BUILDING_HELD: AtomicBool = AtomicBool::new(false);
const SLOW_LEVEL: f32 = 9.0;

/// Building an engine with this level panics. That is on another thread than the test's.
const FAULTY_LEVEL: f32 = 7.0;

fn enter(call: Call) {
    assert!(FAULT.get() != Some(call), "a fault in {call:?}, as the test asked");
}

fn with_fault_in<T>(call: Call, host_call: impl FnOnce() -> T) -> T {
    FAULT.set(Some(call));
    let outcome = host_call();
    FAULT.set(None);
    outcome
}

struct ProbeParams {
    level: Arc<Param>,
}

impl Parameters for ProbeParams {
    const KEY: &'static str = "probe";
    const PRESETS: &'static [Preset] = &[];

    fn declare(builder: &mut ParamBuilder) -> Self {
        Self { level: builder.set_up("Set-up").int("level", "Level", [0, 9], 1, "What it plays.") }
    }

    fn save(&self) -> Vec<(&'static str, String)> {
        enter(Call::Save);
        Vec::new()
    }

    fn restore(&self, _: &dyn Fn(&str) -> String) {
        enter(Call::Restore);
    }
}

impl Drop for ProbeParams {
    fn drop(&mut self) {
        enter(Call::Drop);
    }
}

/// It plays the constant that it was built with.
struct Probe {
    level: f32,
}

impl Processor for Probe {
    const NAME: &'static str = "Tierce Probe";
    const DESCRIPTION: &'static str = "A plugin that fails on request";
    const CLAP_ID: &'static str = "org.tierce.probe";
    const VST3_CLASS_ID: [u8; 16] = *b"Tierce/Probe/v01";
    const CLAP_FEATURES: &'static [ClapFeature] = &[ClapFeature::AudioEffect];
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Fx];
    const LAYOUTS: &'static [AudioIOLayout] = &[layout("Mono", 1, 1)];

    type Params = ProbeParams;
    type Editor = <tierce_slope::Slope as Processor>::Editor;

    fn editor(_: Arc<ParamStore<ProbeParams>>) -> Option<Self::Editor> {
        enter(Call::Editor);
        None
    }

    fn activate(params: &ProbeParams, _: AudioConfig) -> Self {
        let level = params.level.value() as f32;
        assert!(level != FAULTY_LEVEL, "a fault in building, as the test asked");
        while level == SLOW_LEVEL && IS_BUILDING_HELD.load(SeqCst) {
            std::thread::sleep(Duration::from_millis(1));
        }
        Self { level }
    }

    fn reset(&mut self, _: &ProbeParams) {
        enter(Call::Reset);
    }

    fn update(&mut self, _: &ProbeParams) {}

    fn process(&mut self, mut block: Block) {
        enter(Call::Process);
        for samples in block.iter_mut() {
            samples.fill(self.level);
        }
    }

    fn tail_frames(&self) -> Option<usize> {
        enter(Call::Tail);
        Some(0)
    }
}

impl Drop for Probe {
    fn drop(&mut self) {
        enter(Call::Deactivate);
    }
}

struct Probes;

impl Bundle for Probes {
    const PLUGINS: &'static [Export] = &[Export::of::<Probe>()];
}

fn probe(api: Api) -> Plugin {
    static ENTRY: clack_host::entry::EntryDescriptor = Probes::CLAP_ENTRY;
    static CLAP: LazyLock<PluginEntry> = LazyLock::new(|| {
        // SAFETY: it is a whole CLAP entry.
        unsafe { PluginEntry::load_from_raw(&ENTRY, c"/Probe.clap") }.unwrap()
    });
    match api {
        Api::Clap => Plugin::of(host::clap::Instance::new(&CLAP, "probe")),
        Api::Vst3 => {
            // SAFETY: it is a new reference to a factory.
            let factory = unsafe { vst3::ComPtr::from_raw(Probes::vst3_factory().cast()) }.unwrap();
            Plugin::of(host::vst3::Instance::new(&factory, "probe", Default::default()))
        }
    }
}

/// The last sample of one block. A panic allocates, so this does not count that.
fn play(plugin: &mut Plugin, actions: &[(usize, host::Action)]) -> f32 {
    let mut samples = [f32::NAN; 4800];
    let channels = [samples.as_mut_ptr()];
    let output = host::Bus::Channels(&channels);
    let block = host::Block {
        input: host::Bus::Absent,
        output,
        frames: samples.len(),
        actions,
        transport: None,
    };
    // SAFETY: the channel is that long.
    unsafe { plugin.audio_thread().process(&block) };
    samples[samples.len() - 1]
}

fn a_panic_in_activation_is_a_refusal(api: Api) {
    let mut plugin = probe(api).with(&format!("Level={FAULTY_LEVEL}"));
    assert!(!plugin.try_activate(RATE_HZ));
    assert_eq!(play(&mut plugin.with("Level=1").activate(RATE_HZ), &[]), 1.0);
    for call in [Call::Reset, Call::Tail] {
        let mut plugin = probe(api);
        assert!(!with_fault_in(call, || plugin.try_activate(RATE_HZ)), "{call:?}");
        assert_eq!(play(&mut plugin.activate(RATE_HZ), &[]), 1.0, "{call:?}");
    }
}

fn a_panic_in_a_block_costs_no_more_than_that_block(api: Api) {
    let mut plugin = probe(api).activate(RATE_HZ);
    for (call, level) in [(Call::Process, 0.0), (Call::Reset, 0.0), (Call::Tail, 1.0)] {
        plugin.reset();
        assert_eq!(with_fault_in(call, || play(&mut plugin, &[])), level, "{call:?}");
        assert_eq!(play(&mut plugin, &[]), 1.0, "{call:?}");
    }
}

fn a_panic_in_saving_or_loading_is_an_error(api: Api) {
    let mut plugin = probe(api).activate(RATE_HZ);
    let state = probe(api).with("Level=3").save();
    assert!(with_fault_in(Call::Save, || plugin.main.save()).is_none());
    assert!(!with_fault_in(Call::Restore, || plugin.load(&state)));
    assert!(plugin.load(&state));
    assert!(plugin.save() == state);
    assert_eq!(play(&mut plugin, &[]), 3.0);
}

fn a_panic_in_making_or_removing_an_instance_stays_inside_it(api: Api) {
    // The test host is what panics here, when it is given no instance.
    assert!(with_fault_in(Call::Editor, || std::panic::catch_unwind(|| probe(api)).is_err()));
    for call in [Call::Deactivate, Call::Drop] {
        let plugin = probe(api).activate(RATE_HZ);
        with_fault_in(call, || drop(plugin));
    }
    assert_eq!(play(&mut probe(api).activate(RATE_HZ), &[]), 1.0);
}

fn an_offline_render_waits_for_a_new_engine_and_real_time_never_does(api: Api) {
    // The tests of both formats use the one flag, so they take turns.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let mut plugin = probe(api);
    let slow = [(0, plugin.typed("Level", &SLOW_LEVEL.to_string()))];
    for is_offline in [true, false, true] {
        plugin.deactivate();
        plugin.main.set_offline(is_offline);
        plugin = plugin.with("Level=1").activate(RATE_HZ);
        IS_BUILDING_HELD.store(true, SeqCst);
        if is_offline {
            std::thread::spawn(|| {
                std::thread::sleep(Duration::from_millis(50));
                IS_BUILDING_HELD.store(false, SeqCst);
            });
        }
        let level = play(&mut plugin, &slow);
        IS_BUILDING_HELD.store(false, SeqCst);
        assert_eq!(level, if is_offline { SLOW_LEVEL } else { 1.0 });
    }
}

test_in_both_formats!(
    a_panic_in_activation_is_a_refusal,
    a_panic_in_a_block_costs_no_more_than_that_block,
    a_panic_in_saving_or_loading_is_an_error,
    a_panic_in_making_or_removing_an_instance_stays_inside_it,
    an_offline_render_waits_for_a_new_engine_and_real_time_never_does,
);
