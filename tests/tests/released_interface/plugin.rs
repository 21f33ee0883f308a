//! Every public item of `tierce-plugin`, as released.

use std::fmt::Debug;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::MutexGuard;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::AtomicUsize;

use tierce_plugin::{
    Builder, Bundle, Choice, Control, Curve, Document, Entry, Export, FileKind, Format, Loaded,
    Panel, Parameters, Preset, Product, SaveError, Scale, Scope, Shell, Signals, Snapshot, Time,
    Unit, ValueError, View, layout,
};

use crate::any;

fn builder_choice<T>(
    this: &mut Builder,
    id: &str,
    name: &str,
    options: &'static [(&'static str, T)],
    hint: &'static str,
) {
    let _: Choice<T> = Builder::choice::<T>(this, id, name, options, hint);
}

fn builder() {
    let _: &mut Builder = Builder::group(any::<&mut Builder>(), any::<&str>());
    let _: &mut Builder = Builder::set_up(any::<&mut Builder>(), any::<&str>());
    let _: &mut Builder = Builder::monitoring(any::<&mut Builder>());
    let _: Arc<Document> = Builder::document(any::<&mut Builder>(), any::<&'static str>());
    let _: Arc<Control> = Builder::number(
        any::<&mut Builder>(),
        any::<&str>(),
        any::<&str>(),
        any::<Scale>(),
        any::<f64>(),
        any::<&'static str>(),
    );
    let _: Arc<Control> = Builder::whole(
        any::<&mut Builder>(),
        any::<&str>(),
        any::<&str>(),
        any::<[i32; 2]>(),
        any::<i32>(),
        any::<&'static str>(),
    );
    let _: Arc<Control> = Builder::switch(
        any::<&mut Builder>(),
        any::<&str>(),
        any::<&str>(),
        any::<bool>(),
        any::<&'static str>(),
    );
    implements!(Builder: Send + Sync + Default);
}

fn choice_methods<T: Copy + 'static>() {
    let _: T = Choice::<T>::get(any::<&Choice<T>>());
}

fn choice<T: 'static>() {
    let _: &Arc<Control> = &any::<&Choice<T>>().control;
}

fn control() {
    let _: &str = Control::name(any::<&Control>());
    let _: &str = Control::group(any::<&Control>());
    let _: &'static str = Control::hint(any::<&Control>());
    let _: f64 = Control::value(any::<&Control>());
    Control::set_override(any::<&Control>(), any::<Option<f64>>());
    let _: f64 = Control::fraction(any::<&Control>());
    let _: bool = Control::is_on(any::<&Control>());
    let _: bool = Control::is_set_up(any::<&Control>());
    let _: bool = Control::is_in_presets(any::<&Control>());
    let _: bool = Control::is_switch(any::<&Control>());
    let _: bool = Control::is_continuous(any::<&Control>());
    let _: &[&'static str] = Control::options(any::<&Control>());
    let _: f64 = Control::default_value(any::<&Control>());
    let _: f32 = Control::position_of(any::<&Control>(), any::<f64>());
    let _: f64 = Control::value_at(any::<&Control>(), any::<f32>());
    let _: f32 = Control::position(any::<&Control>());
    let _: String = Control::format(any::<&Control>(), any::<f64>());
    let _: String = Control::range(any::<&Control>());
    let _: Result<f64, ValueError> = Control::parse(any::<&Control>(), any::<&str>());
    Control::set_as_host(any::<&Control>(), any::<f64>());
    let _: nice_plug::prelude::ParamPtr = Control::pointer(any::<&Control>());
    implements!(Control: Send + Sync);
}

fn value_error() {
    implements!(ValueError: Send + Sync + Debug + std::error::Error + Display);
}

fn document() {
    let _: String = Document::text(any::<&Document>());
    Document::set(any::<&Document>(), any::<&str>());
    implements!(Document: Send + Sync);
}

fn bundle<T: Bundle>() {
    let _: &'static [Export] = T::PLUGINS;
    let _: clap_sys::entry::clap_plugin_entry = T::CLAP_ENTRY;
}

#[derive(Default)]
struct OwnBundle;

impl Bundle for OwnBundle {
    const PLUGINS: &'static [Export] = &[Export::of::<tierce_slope::Slope>()];
}

fn export_of<P: Product>() {
    let _: Export = Export::of::<P>();
}

fn export() {
    implements!(Export: Send + Sync);
}

fn file_kind<P>() {
    let _: FileKind<P> = FileKind {
        name: any::<&'static str>(),
        hint: any::<&'static str>(),
        load: any::<fn(&P, &Path, &atomic_float::AtomicF32) -> Result<Loaded, tierce_io::FileError>>(
        ),
        loaded: any::<fn(&P) -> Option<String>>(),
        unload: any::<fn(&P)>(),
    };
}

fn loaded() {
    let _: Loaded =
        Loaded { notes: any::<Vec<String>>(), selects: any::<Option<(Arc<Control>, f64)>>() };
    implements!(Loaded: Send + Sync + Default);
}

fn panel_on_change<P: Parameters>(this: &Panel<P>, wake: impl Fn() + Send + Sync + 'static) {
    Panel::<P>::on_change(this, wake);
}

fn panel_methods<P: Parameters>() {
    let _: &[Arc<Control>] = Panel::<P>::controls(any::<&Panel<P>>());
    let _: Result<&Arc<Control>, tierce_io::text::UnknownName> =
        Panel::<P>::control(any::<&Panel<P>>(), any::<&str>());
    let _: MutexGuard<'_, View> = Panel::<P>::view(any::<&Panel<P>>());
    let _: u64 = Panel::<P>::revision(any::<&Panel<P>>());
}

fn panel_methods_2<P: Parameters>() {
    let _: Snapshot = Panel::<P>::snapshot(any::<&Panel<P>>());
    let _: Vec<Entry> = Panel::<P>::presets(any::<&Panel<P>>(), any::<&Path>());
    let _: Entry = Panel::<P>::read_preset(any::<&Panel<P>>(), any::<&Path>());
    let _: Result<PathBuf, SaveError> =
        Panel::<P>::save_preset(any::<&Panel<P>>(), any::<&Path>(), any::<&str>(), any::<bool>());
}

fn panel_is_default<P: Parameters>(this: Panel<P>) {
    fn take(_: impl Default) {}
    take(this);
}

fn panel_is_params<P: Parameters>(this: Panel<P>) {
    fn take(_: impl nice_plug::prelude::Params) {}
    take(this);
}

fn panel<P>() {
    let _: &P = &any::<&Panel<P>>().own;
    let _: &Arc<Control> = &any::<&Panel<P>>().bypass;
    let _: &Arc<Control> = &any::<&Panel<P>>().gain;
    let _: &Signals = &any::<&Panel<P>>().signals;
}

fn parameters<T: Parameters>() {
    let _: &'static str = T::KEY;
    let _: &'static [Preset] = T::PRESETS;
    let _: &'static [FileKind<T>] = T::FILES;
    let _: &'static [&'static str] = T::PRESET_DOCUMENTS;
    let _: T = T::declare(any::<&mut Builder>());
    let _: Vec<(&'static str, String)> = T::save(any::<&T>());
    T::restore(any::<&T>(), any::<&dyn Fn(&str) -> String>());
    let _: Vec<String> = T::faults(any::<&T>());
}

#[derive(Default)]
struct OwnParameters;

impl Parameters for OwnParameters {
    const KEY: &'static str = <tierce_slope::Params as Parameters>::KEY;
    const PRESETS: &'static [Preset] = <tierce_slope::Params as Parameters>::PRESETS;
    fn declare(_: &mut Builder) -> Self {
        any()
    }
}

fn entry() {
    let _: Entry = Entry {
        name: any::<String>(),
        path: any::<Option<PathBuf>>(),
        snapshot: any::<Result<Snapshot, String>>(),
    };
    implements!(Entry: Send + Sync);
}

fn preset() {
    let _: Preset = Preset { name: any::<&'static str>(), settings: any::<&'static str>() };
    implements!(Preset: Send + Sync + Clone + Copy + Debug);
}

fn save_error() {
    use SaveError::*;
    let _: SaveError = SaveError::Factory(any::<String>());
    let _: SaveError = SaveError::Exists(any::<String>());
    let _: SaveError = SaveError::File(any::<tierce_io::FileError>());
    let (Unnamed | Factory(..) | Exists(..) | File(..)) = any::<SaveError>();
    implements!(SaveError: Send + Sync + Debug + std::error::Error + Display);
}

fn snapshot_restore(this: &Snapshot, set: impl FnMut(&Arc<Control>, f64)) {
    Snapshot::restore(this, set);
}

fn snapshot() {
    let _: bool = Snapshot::is_current(any::<&Snapshot>());
    implements!(Snapshot: Send + Sync + Clone);
}

fn format() {
    let _: Format =
        Format { sample_rate_hz: any::<f64>(), inputs: any::<usize>(), outputs: any::<usize>() };
    let _: RangeInclusive<f64> = Format::SAMPLE_RATES_HZ;
    let _: Format = Format::of(any::<&nice_plug::prelude::AudioIOLayout>(), any::<f64>());
    implements!(Format: Send + Sync + Clone + Copy + Debug);
}

fn product<T: Product>() {
    let _: &'static str = T::NAME;
    let _: &'static str = T::DESCRIPTION;
    let _: &'static str = T::CLAP_ID;
    let _: [u8; 16] = T::VST3_CLASS_ID;
    let _: &'static [nice_plug::prelude::ClapFeature] = T::CLAP_FEATURES;
    let _: &'static [nice_plug::prelude::Vst3SubCategory] = T::VST3_SUBCATEGORIES;
    let _: &'static [nice_plug::prelude::AudioIOLayout] = T::LAYOUTS;
    let _: nice_plug::prelude::MidiConfig = T::MIDI_INPUT;
    let _: usize = T::BYPASSED_CHANNELS;
    let _: Option<T::Editor> = T::editor(any::<Arc<Panel<T::Params>>>());
    let _: T = T::activate(any::<&T::Params>(), any::<Format>());
    T::reset(any::<&mut T>(), any::<&T::Params>());
    T::update(any::<&mut T>(), any::<&T::Params>());
    T::keep_time(any::<&mut T>(), any::<&T::Params>(), any::<Time>());
    T::note(any::<&mut T>(), any::<&T::Params>(), any::<nice_plug::prelude::NoteEvent<()>>());
    T::meet_editor(any::<&mut T>(), any::<&T::Params>());
    T::process(any::<&mut T>(), any::<tierce_dsp::Block<'_, '_>>());
    let _: Option<usize> = T::outputs(any::<&T::Params>());
    let _: usize = T::latency_frames(any::<&T>());
    let _: Option<usize> = T::tail_frames(any::<&T>());
}

#[derive(Default)]
struct OwnProduct;

impl Product for OwnProduct {
    const NAME: &'static str = <tierce_slope::Slope as Product>::NAME;
    const DESCRIPTION: &'static str = <tierce_slope::Slope as Product>::DESCRIPTION;
    const CLAP_ID: &'static str = <tierce_slope::Slope as Product>::CLAP_ID;
    const VST3_CLASS_ID: [u8; 16] = <tierce_slope::Slope as Product>::VST3_CLASS_ID;
    const CLAP_FEATURES: &'static [nice_plug::prelude::ClapFeature] =
        <tierce_slope::Slope as Product>::CLAP_FEATURES;
    const VST3_SUBCATEGORIES: &'static [nice_plug::prelude::Vst3SubCategory] =
        <tierce_slope::Slope as Product>::VST3_SUBCATEGORIES;
    const LAYOUTS: &'static [nice_plug::prelude::AudioIOLayout] =
        <tierce_slope::Slope as Product>::LAYOUTS;
    type Params = tierce_slope::Params;
    type Editor = <tierce_slope::Slope as Product>::Editor;
    fn editor(_: Arc<Panel<Self::Params>>) -> Option<Self::Editor> {
        any()
    }
    fn activate(_: &Self::Params, _: Format) -> Self {
        any()
    }
    fn reset(&mut self, _: &Self::Params) {
        any()
    }
    fn update(&mut self, _: &Self::Params) {
        any()
    }
    fn process(&mut self, _: tierce_dsp::Block<'_, '_>) {
        any()
    }
    fn tail_frames(&self) -> Option<usize> {
        any()
    }
}

fn time() {
    let _: Time = Time { tempo_bpm: any::<f64>(), beats: any::<Option<f64>>() };
    let _: Time = Time::STOPPED;
    implements!(Time: Send + Sync + Clone + Copy + Debug);
}

fn curve() {
    use Curve::*;
    let _: Curve = Curve::Split(any::<f64>());
    let (Linear | Logarithmic | Cubic | Split(..) | Fader) = any::<Curve>();
    implements!(Curve: Send + Sync + Clone + Copy + Debug + PartialEq);
}

fn scale() {
    let _: Scale =
        Scale { min: any::<f64>(), max: any::<f64>(), curve: any::<Curve>(), unit: any::<Unit>() };
    let _: Scale = Scale::PERCENT;
    let _: Scale = Scale::SIGNED_PERCENT;
    let _: Scale = Scale::GAIN;
    let _: Scale = Scale::new(any::<f64>(), any::<f64>(), any::<Curve>(), any::<Unit>());
    implements!(Scale: Send + Sync + Clone + Copy + Debug + PartialEq);
}

fn unit() {
    use Unit::*;
    let (None | Order | Hertz | Decibels | Percent | Milliseconds | Seconds | Metres | Speed
    | Degrees | Cents) = any::<Unit>();
    implements!(Unit: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn shell_run<P: Product>(
    this: &mut Shell<P>,
    block: tierce_dsp::Block<'_, '_>,
    events: impl Iterator<Item = nice_plug::prelude::NoteEvent<()>>,
) {
    Shell::<P>::run(this, block, events);
}

fn shell_is_default<P: Product>(this: Shell<P>) {
    fn take(_: impl Default) {}
    take(this);
}

fn shell_is_plugin<P: Product>(this: Shell<P>) {
    fn take(_: impl nice_plug::prelude::Plugin) {}
    take(this);
}

fn shell_is_clap_plugin<P: Product>(this: Shell<P>) {
    fn take(_: impl nice_plug::prelude::ClapPlugin) {}
    take(this);
}

fn shell_is_vst3plugin<P: Product>(this: Shell<P>) {
    fn take(_: impl nice_plug::prelude::Vst3Plugin) {}
    take(this);
}

fn shell<P: Product>() {
    let _: &Arc<Panel<P::Params>> = Shell::<P>::panel(any::<&Shell<P>>());
    let _: usize = Shell::<P>::start(any::<&mut Shell<P>>(), any::<Format>());
    let _: Option<usize> = Shell::<P>::tail_frames(any::<&Shell<P>>());
}

fn scope() {
    let _: Scope = Scope::new(any::<usize>());
    let _: (usize, Vec<f32>) = Scope::recent(any::<&Scope>(), any::<usize>());
    implements!(Scope: Send + Sync);
}

fn signals() {
    let _: &AtomicUsize = &any::<&Signals>().editors;
    let _: &AtomicBool = &any::<&Signals>().asleep;
    let _: &OnceLock<[Scope; 2]> = &any::<&Signals>().scopes;
    let _: f32 = Signals::FAINTEST;
    let _: f64 = Signals::sample_rate_hz(any::<&Signals>());
    let _: Vec<f32> = Signals::take_peaks(any::<&Signals>());
    implements!(Signals: Send + Sync + Default);
}

fn view() {
    let _: View = View { window: any::<Option<[u16; 3]>>(), preset: any::<String>() };
    implements!(View: Send + Sync + Clone + Debug + Default + PartialEq + Eq);
}

fn root_items() {
    let _: nice_plug::prelude::AudioIOLayout =
        layout(any::<&'static str>(), any::<u32>(), any::<u32>());
}
