//! No edit of a good file makes a parser panic, or return what its users could not take.

use std::path::Path;

use proptest::prelude::*;

use crate::audio::{Depth, Reader, Writer};
use crate::correction;
use crate::layout::Layout;
use crate::preset::WholePreset;
use crate::scene::Scene;
use crate::test_support::{damaged, edited, seeded};

macro_rules! fixture {
    ($name:literal) => {
        include_str!(concat!("../../tests/fixtures/", $name))
    };
}

const LAYOUTS: [&str; 8] = [
    fixture!("layout-spatgris.xml"),
    fixture!("layout-wonder.xml"),
    fixture!("layout-ebu.yaml"),
    "0 2 1.2\n-2 0 1.2\n2 0 1.3\n0 0 3\n",
    fixture!("layout.csv"),
    fixture!("layout.asd"),
    fixture!("layout.json"),
    fixture!("layout-sfs.csv"),
];

/// 24 dB as a factor, rounded up.
const MAX_CORRECTION_GAIN: f64 = 15.85;

// Each sound file has 50 frames of 16-bit stereo at 48 kHz. The headers have one chunk to a line.
const SAMPLE_DATA: [u8; 200] = [7; 200];
const AIFF_HEADER: &[u8] = b"FORM\0\0\0\xf6AIFF\
    COMM\0\0\0\x12\0\x02\0\0\0\x32\0\x10\x40\x0e\xbb\x80\0\0\0\0\0\0\
    SSND\0\0\0\xd0\0\0\0\0\0\0\0\0";
const CAF_HEADER: &[u8] = b"caff\0\x01\0\0\
    desc\0\0\0\0\0\0\0\x20\x40\xe7\x70\0\0\0\0\0lpcm\0\0\0\0\0\0\0\x04\0\0\0\x01\0\0\0\x02\0\0\0\x10\
    data\0\0\0\0\0\0\0\xcc\0\0\0\0";

const WAVE64_HEADER: &[u8] = b"riff------------\x30\x01\0\0\0\0\0\0wave------------\
    fmt ------------\x28\0\0\0\0\0\0\0\x01\0\x02\0\x80\xbb\0\0\0\xee\x02\0\x04\0\x10\0\
    data------------\xe0\0\0\0\0\0\0\0";

/// The longest of the headers, and one frame.
const EDITABLE_SOUND_BYTES: usize = WAVE64_HEADER.len() + 4;

fn wav_file() -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    let depth = Depth::Integer { bits: 16, dithered: true };
    let mut writer = Writer::create(&path, 48_000, 2, depth).unwrap();
    writer.write(&[vec![0.5; 50], vec![-0.5; 50]], 0..50).unwrap();
    writer.finish().unwrap();
    std::fs::read(path).unwrap()
}

fn damaged_sound_files() -> impl Strategy<Value = Vec<u8>> {
    let aiff_file = [AIFF_HEADER, &SAMPLE_DATA].concat();
    let caf_file = [CAF_HEADER, &SAMPLE_DATA].concat();
    let files = vec![wav_file(), aiff_file, caf_file, [WAVE64_HEADER, &SAMPLE_DATA].concat()];
    prop::sample::select(files).prop_flat_map(|bytes| damaged(bytes, EDITABLE_SOUND_BYTES))
}

fn edited_layouts() -> impl Strategy<Value = String> {
    prop::sample::select(&LAYOUTS[..]).prop_flat_map(edited)
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_layout_that_is_read_can_be_stored(text in edited_layouts()) {
        let Ok(layout) = Layout::parse(&text) else { return Ok(()) };
        let stored = Layout::parse(&layout.to_text())?;
        prop_assert_eq!(layout.speakers(1.0).len(), stored.speakers(1.0).len());
        for (before, after) in layout.speakers(1.0).iter().zip(stored.speakers(1.0)) {
            prop_assert_eq!(before.channel, after.channel);
            prop_assert!((before.position_m - after.position_m).norm() < 1e-6);
        }
        prop_assert_eq!(layout.corrections(), stored.corrections());
    }

    #[test]
    fn a_scene_that_is_read_has_paths_in_order_and_in_range(text in edited(fixture!("scene.toml"))) {
        let Ok((scene, _)) = Scene::parse(&text, Path::new("")) else { return Ok(()) };
        for sound in scene.sounds {
            prop_assert!(!sound.path.is_empty());
            prop_assert!(sound.path.is_sorted_by_key(|&[time_s, _, _]| time_s));
            prop_assert!(sound.path.iter().all(|[_, x, y]| x.abs() <= 10.0 && y.abs() <= 10.0));
            prop_assert!(sound.gain_db <= 12.0);
            prop_assert!(sound.end_s.is_none_or(|end_s| end_s >= sound.start_s));
        }
    }

    #[test]
    fn a_preset_is_read_or_its_line_is_named(text in edited(fixture!("bell.preset.toml"))) {
        if let Err(error) = WholePreset::parse(&text, "") {
            prop_assert!(error.to_string().starts_with("line "));
        }
    }

    #[test]
    fn a_correction_that_is_read_is_safe(text in edited(fixture!("correction.toml"))) {
        if let Ok(filter) = correction::parse(&text) {
            prop_assert!(filter.peak_gain() < MAX_CORRECTION_GAIN);
        }
    }

    #[test]
    fn a_sound_gives_no_more_than_it_holds(bytes in damaged_sound_files()) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &bytes).unwrap();
        match Reader::open(file.path()) {
            Ok(mut reader) => {
                let Ok(frames) = reader.read(&mut [], 4096) else { return Ok(()) };
                let header = reader.header();
                prop_assert!(frames * header.channels <= bytes.len());
                let is_short = header.frames.is_some_and(|declared| declared > frames as u64);
                prop_assert!(!is_short || reader.warning().is_some());
            }
            // A decoder's panic would be reported in these words.
            Err(error) => prop_assert!(!error.cause.contains("(it is damaged)")),
        }
    }
}
