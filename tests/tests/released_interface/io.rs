//! Every public item of `tierce-io`, as released.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fmt::Display;
use std::fs::File;
use std::net::SocketAddr;
use std::ops::Range;
use std::path::Path;
use std::path::PathBuf;
use std::sync::Arc;

use tierce_io::{
    FileError, Lined, TextError, adm, audio, bell, correction, lasting_path, layout, output,
    preset, scene, sofa, text,
};

use crate::any;

fn adm_connection() {
    let _: adm::Connection =
        adm::Connection::new(any::<adm::Settings>(), any::<Arc<dyn adm::Stage>>());
    let _: adm::Endpoint = adm::Connection::endpoint(any::<&adm::Connection>());
    implements!(adm::Connection: Send + Sync);
}

fn adm_endpoint() {
    let _: adm::Endpoint = any::<Result<SocketAddr, String>>();
}

fn adm_listener() {
    let _: adm::Listener = any::<tierce_dsp::wfs::Listener>();
}

fn adm_object() {
    let _: &tierce_dsp::wfs::Point = &any::<&adm::Object>().position_m;
    let _: &f64 = &any::<&adm::Object>().gain;
    let _: &bool = &any::<&adm::Object>().muted;
    let _: &String = &any::<&adm::Object>().name;
    adm::Object::move_to(any::<&mut adm::Object>(), any::<tierce_dsp::wfs::Point>());
    implements!(adm::Object: Send + Sync + Clone + Debug + PartialEq + Default);
}

fn adm_stage<T: adm::Stage>() {
    let _: [usize; 2] = T::counts(any::<&T>());
    T::with_object(any::<&T>(), any::<usize>(), any::<&mut dyn FnMut(&mut adm::Object)>());
    T::with_listener(any::<&T>(), any::<&mut dyn FnMut(&mut adm::Listener)>());
}

#[derive(Default)]
struct OwnStage;

impl adm::Stage for OwnStage {
    fn counts(&self) -> [usize; 2] {
        any()
    }
    fn with_object(&self, _: usize, _: &mut dyn FnMut(&mut adm::Object)) {
        any()
    }
    fn with_listener(&self, _: &mut dyn FnMut(&mut adm::Listener)) {
        any()
    }
}

fn adm_settings() {
    let _: adm::Settings = adm::Settings {
        enabled: any::<bool>(),
        networked: any::<bool>(),
        port: any::<u16>(),
        reply_port: any::<u16>(),
        first_object: any::<u16>(),
    };
    implements!(adm::Settings: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Default);
}

fn audio_depth() {
    use audio::Depth::*;
    let _: audio::Depth = audio::Depth::Integer { bits: any::<u8>(), dithered: any::<bool>() };
    let (Float | Integer { .. }) = any::<audio::Depth>();
    implements!(audio::Depth: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn audio_writer() {
    let _: Result<audio::Writer, FileError> =
        audio::Writer::create(any::<&Path>(), any::<u32>(), any::<u16>(), any::<audio::Depth>());
    let _: Result<(), FileError> = audio::Writer::write(
        any::<&mut audio::Writer>(),
        any::<&[Vec<f32>]>(),
        any::<Range<usize>>(),
    );
    let _: Result<Option<String>, FileError> = audio::Writer::finish(any::<audio::Writer>());
    implements!(audio::Writer: Send + Sync);
}

fn audio_header() {
    let _: audio::Header = audio::Header {
        sample_rate_hz: any::<u32>(),
        channels: any::<usize>(),
        frames: any::<Option<u64>>(),
    };
    implements!(audio::Header: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn audio_reader() {
    let _: Result<audio::Reader, FileError> = audio::Reader::open(any::<&Path>());
    let _: audio::Header = audio::Reader::header(any::<&audio::Reader>());
    let _: Result<usize, FileError> =
        audio::Reader::read(any::<&mut audio::Reader>(), any::<&mut [Vec<f32>]>(), any::<usize>());
    let _: Option<String> = audio::Reader::warning(any::<&audio::Reader>());
    let _: Result<Vec<Vec<f32>>, FileError> =
        audio::Reader::read_whole(any::<&mut audio::Reader>(), any::<usize>(), any::<f64>());
    implements!(audio::Reader: Send);
}

fn bell_midi_message() {
    let _: bell::midi::Message =
        bell::midi::Message { time_s: any::<f64>(), bytes: any::<[u8; 3]>() };
    implements!(bell::midi::Message: Send + Sync + Clone + Copy + Debug + PartialEq);
}

fn bell_recording_fit(path: &Path, progress: impl FnMut(f64)) {
    let _: Result<(tierce_dsp::bell::Fit, Vec<String>), FileError> =
        bell::recording::fit(path, progress);
}

fn bell_scala_keys() {
    let _: bell::scala::Keys = any::<[Option<f64>; 128]>();
}

fn bell_scala_file() {
    use bell::scala::File::*;
    let _: bell::scala::File = bell::scala::File::Scale(any::<String>());
    let _: bell::scala::File = bell::scala::File::KeyboardMap(any::<String>());
    let (Scale(..) | KeyboardMap(..)) = any::<bell::scala::File>();
    let _: Result<bell::scala::File, FileError> = bell::scala::File::read(any::<&Path>());
    implements!(bell::scala::File: Send + Sync + Clone + Debug + PartialEq + Eq);
}

fn bell_scala_scale() {
    let _: Result<bell::scala::Scale, TextError> = bell::scala::Scale::parse(any::<&str>());
    let _: usize = bell::scala::Scale::degrees(any::<&bell::scala::Scale>());
    implements!(bell::scala::Scale: Send + Sync + Clone + Debug + PartialEq + Default);
}

fn bell_scala_keyboard_map() {
    let _: Result<bell::scala::KeyboardMap, TextError> =
        bell::scala::KeyboardMap::parse(any::<&str>());
    let _: bell::scala::Keys = bell::scala::KeyboardMap::keys(
        any::<&bell::scala::KeyboardMap>(),
        any::<&bell::scala::Scale>(),
    );
    implements!(bell::scala::KeyboardMap: Send + Sync + Clone + Debug + PartialEq + Default);
}

fn layout_layout() {
    let _: Result<layout::Layout, FileError> = layout::Layout::read(any::<&Path>());
    let _: Result<layout::Layout, TextError> = layout::Layout::parse(any::<&str>());
    let _: Vec<tierce_dsp::wfs::Speaker> =
        layout::Layout::speakers(any::<&layout::Layout>(), any::<f64>());
    let _: &BTreeMap<usize, String> = layout::Layout::corrections(any::<&layout::Layout>());
    let _: &[String] = layout::Layout::notes(any::<&layout::Layout>());
    let _: String = layout::Layout::to_text(any::<&layout::Layout>());
    let _: String = layout::Layout::to_csv(any::<&layout::Layout>(), any::<f64>());
    implements!(layout::Layout: Send + Sync + Clone + Debug + Default + PartialEq);
}

fn output_pending_file_error(this: &output::PendingFile, cause: impl ToString) {
    let _: FileError = output::PendingFile::error(this, cause);
}

fn output_pending_file() {
    let _: Result<output::PendingFile, FileError> = output::PendingFile::create(any::<&Path>());
    let _: Result<output::PendingFile, FileError> =
        output::PendingFile::holding(any::<&Path>(), any::<&[u8]>());
    let _: Result<File, FileError> = output::PendingFile::file(any::<&output::PendingFile>());
    let _: Result<(), FileError> = output::PendingFile::finish(any::<output::PendingFile>());
    implements!(output::PendingFile: Send + Sync + Debug);
}

fn preset_preset_file() {
    let _: preset::PresetFile = preset::PresetFile {
        plugin: any::<Option<Lined<String>>>(),
        name: any::<String>(),
        settings: any::<Vec<Lined<(String, String)>>>(),
        documents: any::<Vec<Lined<(String, String)>>>(),
    };
    let _: Result<preset::PresetFile, FileError> = preset::PresetFile::read(any::<&Path>());
    let _: Result<(), FileError> =
        preset::PresetFile::write(any::<&preset::PresetFile>(), any::<&Path>(), any::<bool>());
    implements!(preset::PresetFile: Send + Sync + Clone + Debug + Default + PartialEq);
}

fn scene_scene() {
    let _: scene::Scene = scene::Scene {
        files: any::<Vec<Lined<(&'static str, PathBuf)>>>(),
        settings: any::<Vec<Lined<(String, String)>>>(),
        sample_rate_hz: any::<Option<u32>>(),
        length_s: any::<Option<f64>>(),
        sounds: any::<Vec<scene::Sound>>(),
    };
    let _: Result<scene::Scene, FileError> = scene::Scene::read(any::<&Path>());
    implements!(scene::Scene: Send + Sync + Debug + PartialEq);
}

fn scene_origin() {
    use scene::Origin::*;
    let _: scene::Origin = scene::Origin::File(any::<PathBuf>());
    let _: scene::Origin = scene::Origin::Render(any::<Vec<String>>());
    let (File(..) | Render(..)) = any::<scene::Origin>();
    implements!(scene::Origin: Send + Sync + Debug + PartialEq);
}

fn scene_sound() {
    let _: scene::Sound = scene::Sound {
        origin: any::<Lined<scene::Origin>>(),
        start_s: any::<f64>(),
        end_s: any::<Option<f64>>(),
        fade_s: any::<f64>(),
        looped: any::<bool>(),
        normalize: any::<bool>(),
        remove_dc: any::<bool>(),
        gain_db: any::<f64>(),
        send_percent: any::<f64>(),
        wavefront: any::<tierce_dsp::wfs::Wavefront>(),
        path: any::<Vec<[f64; 3]>>(),
    };
    implements!(scene::Sound: Send + Sync + Debug + PartialEq);
}

fn text_unknown_name() {
    implements!(text::UnknownName: Send + Sync + Debug + std::error::Error + Display);
}

fn text_find<T>(kind: &'static str, name: &str, items: &[T], name_of: impl Fn(&T) -> &str) {
    let _: Result<&T, text::UnknownName> = text::find::<T>(kind, name, items, name_of);
}

fn lined<T>() {
    let _: Lined<T> = any::<(usize, T)>();
}

fn text_error() {
    implements!(TextError: Send + Sync + Debug + std::error::Error + Display);
}

fn file_error_new(path: &Path, cause: impl ToString) {
    let _: FileError = FileError::new(path, cause);
}

fn file_error() {
    let _: FileError = FileError { path: any::<PathBuf>(), cause: any::<String>() };
    implements!(FileError: Send + Sync + Debug + std::error::Error + Display);
}

fn adm_items() {
    let _: String = adm::to_text(any::<adm::Settings>(), any::<&[adm::Object]>());
    let _: Result<(adm::Settings, Vec<adm::Object>), TextError> = adm::parse(any::<&str>());
}

fn bell_midi_items() {
    let _: Result<Vec<bell::midi::Message>, FileError> = bell::midi::read(any::<&Path>());
}

fn bell_model_items() {
    let _: Result<String, FileError> = bell::model::read(any::<&Path>());
    let _: Result<tierce_dsp::bell::Model, TextError> = bell::model::parse(any::<&str>());
    let _: String = bell::model::to_text(any::<&tierce_dsp::bell::Model>());
}

fn correction_items() {
    let _: f64 = correction::MAX_BOOST_DB;
    let _: Result<tierce_dsp::warped::Filter, FileError> = correction::read(any::<&Path>());
    let _: String = correction::to_text(any::<&tierce_dsp::warped::Filter>());
}

fn preset_items() {
    let _: PathBuf = preset::folder(any::<&str>());
    let _: Vec<PathBuf> = preset::files(any::<&Path>());
    let _: PathBuf = preset::free_path(any::<&Path>(), any::<&str>());
}

fn sofa_items() {
    let _: Result<tierce_dsp::head::Head, FileError> = sofa::read(any::<&Path>());
}

fn text_items() {
    let _: Result<String, FileError> = text::read(any::<&Path>());
    let _: Option<(f64, &str)> = text::leading_number(any::<&str>(), any::<bool>());
    let _: Option<bool> = text::switch(any::<&str>());
    let _: bool = text::same_name(any::<&str>(), any::<&str>());
}

fn root_items() {
    let _: Result<String, FileError> = lasting_path(any::<&Path>());
}
