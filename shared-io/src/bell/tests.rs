use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tierce_dsp::bell::{Builtin, ModeTable, key_hz};

use super::scala::{KeyboardMap, Scale};
use super::{midi, model};

const MODEL: &str = "name = \"Pan\"\nprime_hz = 440\nmodes = [\n{ frequency_hz = 440.5, q = 900, level_db = -3.5 },\n]";
const SCALE: &str = "! just.scl\nJust pentatonic\n 5\n!\n 9/8\n 386.3137 third\n 3 / 2\n 5/3\n 2\n";
const MAP: &str = "! size\n3\n0\n120\n60\n62\n300.0\n5\n! keys\n0\nx\n3\n";

/// Two tracks, 96 ticks to the beat: a tempo of 60 from beat 2, and notes on beats 1 and 3.
const SONG: &[u8] = b"MThd\0\0\0\x06\0\x01\0\x02\0\x60\
    MTrk\0\0\0\x0c\x81\x40\xff\x51\x03\x0f\x42\x40\0\xff\x2f\0\
    MTrk\0\0\0\x10\x60\x91\x3c\x64\x81\x40\x3e\x50\0\xb1\x40\x7f\0\xff\x2f\0";

#[test]
fn a_model_reads_back() {
    let mut bell = Builtin::Belfort.model();
    (bell.name, bell.modes[3].phase_degrees) = ("A \"1,5\" bell".into(), -179.5);
    let read = model::parse(&model::to_text(&bell)).unwrap();
    assert_eq!((&read.name, read.prime_hz, read.modes.len()), (&bell.name, bell.prime_hz, 20));
    for (a, b) in read.modes.iter().zip(&bell.modes) {
        assert_eq!((a.frequency_hz, a.q, a.phase_degrees), (b.frequency_hz, b.q, b.phase_degrees));
        assert!((a.level_db - b.level_db).abs() <= 0.005);
    }
}

#[test]
fn a_model_may_be_typed_in_other_ways() {
    let tables = "Name = Pan\nprime_hz = 0,44 kHz\n[[Modes]]\nfrequency_hz = 440,5\nQ = 900\nlevel_db = −3,5 dB";
    for text in [tables, &MODEL.replace('.', ",")] {
        assert_eq!(model::parse(text).unwrap(), model::parse(MODEL).unwrap());
    }
}

#[test]
fn a_mistake_names_its_line_and_cause() {
    let bell = |old, new| model::parse(&MODEL.replace(old, new)).unwrap_err();
    let scale = |old, new| Scale::parse(&SCALE.replace(old, new)).unwrap_err();
    let map = |old, new| KeyboardMap::parse(&MAP.replace(old, new)).unwrap_err();
    let many = "{ frequency_hz = 500, q = 9 },".repeat(128) + "]";
    let mistakes = [
        (bell("900", "-1"), "line 4: q is \"-1\""),
        (bell("440.5", "nan"), "line 4: frequency_hz is"),
        (bell("level_db", "level"), "line 4: there is no key named \"level\""),
        (bell("prime_hz = 440", ""), "line 1: prime_hz is missing"),
        (bell("name", "format = 2\nname"), "line 1: its format is that of a later version"),
        (bell("]", &many), "line 3: there are 129 modes"),
        (scale("5/3", "5/0"), "line 8: \"5/0\" is not a pitch"),
        (scale("5/3", "-5/3"), "line 8: \"-5/3\" is not a pitch"),
        (scale("5/3", ""), "line 8: the file declares 5 pitches, but lists 4"),
        (scale(" 5\n", " 0\n"), "line 3: \"0\" is not the number of pitches"),
        (map("0\nx\n3", "x\nx\nx"), "line 12: every key is marked x"),
        (map("300.0", "0"), "line 7: \"0\" is not the reference frequency"),
        (map("x", "y"), "line 11: \"y\" is not a degree"),
    ];
    for (error, start) in mistakes {
        assert!(error.to_string().starts_with(start), "{error}");
    }
}

#[test]
fn keys_follow_the_scale_and_the_map() {
    let is = |hz: Option<f64>, expected: f64| (hz.unwrap() / expected - 1.0).abs() < 1e-7;
    let plain = KeyboardMap::default().keys(&Scale::default());
    assert!((0..128).all(|key| is(plain[usize::from(key)], key_hz(key))));

    let scale = Scale::parse(SCALE).unwrap();
    let keys = KeyboardMap::default().keys(&scale);
    for (key, ratio) in [(59, 5.0 / 6.0), (60, 1.0), (62, 1.25), (63, 1.5), (71, 4.5)] {
        assert!(is(keys[key], 261.625_565 * ratio), "{key}");
    }
    let keys = KeyboardMap::parse(MAP).unwrap().keys(&scale);
    for (key, hz) in [(59, 150.0), (60, 200.0), (62, 300.0), (63, 400.0), (121, key_hz(121))] {
        assert!(is(keys[key], hz), "{key}");
    }
    assert_eq!((keys[58], keys[61]), (None, None));
    let keys = KeyboardMap::parse(&MAP.replace("62", "61")).unwrap().keys(&scale);
    assert!(is(keys[62], 300.0 * 1.5_f64.sqrt()));
}

#[test]
fn a_scale_may_be_typed_in_other_ways() {
    let others = [
        SCALE.replace("Just pentatonic", ""),
        SCALE.replace('\n', "\n\n"),
        SCALE.replace('.', ","),
        SCALE.replace("Just", "12"),
    ];
    for text in others {
        assert_eq!(Scale::parse(&text).unwrap(), Scale::parse(SCALE).unwrap(), "{text}");
    }
}

#[test]
fn midi_follows_the_tempo_of_another_track_or_the_timecode() {
    let times = |song: &[u8]| {
        midi::parse(song)
            .unwrap()
            .iter()
            .map(|message| ((1e3 * message.time_s).round(), message.bytes))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        times(SONG),
        [(500.0, [0x91, 60, 100]), (2000.0, [0x91, 62, 80]), (2000.0, [0xb1, 64, 127])]
    );
    let changed =
        |place: usize, bytes: &[u8]| [&SONG[..place], bytes, &SONG[place + bytes.len()..]].concat();
    // 25 frames of 40 ticks make a second.
    assert_eq!(times(&changed(12, &[0xe7, 40]))[1].0, 288.0);
    // In format 2, the notes follow the first track's two beats.
    assert_eq!(times(&changed(9, &[2]))[0].0, 2000.0);
}

#[test]
fn midi_that_is_cut_short_or_damaged_is_refused() {
    assert!((0..SONG.len()).all(|length| midi::parse(&SONG[..length]).is_err()));
    let mut damaged = SONG.to_vec();
    damaged[43] = 0x11;
    assert_eq!(midi::parse(&damaged).unwrap_err(), "track 2 is damaged at byte 42");
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_edit_of_a_text_is_fatal(edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3_usize, "[-0-9e.,/x!\n\"{}\\[\\]=é ]{0,4}"), 1..4)) {
        let edited = |text: &str| {
            let mut letters: Vec<char> = text.chars().collect();
            for (place, cut, new) in &edits {
                let start = place.index(letters.len() - cut);
                letters.splice(start..start + cut, new.chars());
            }
            String::from_iter(letters)
        };
        if let Ok(bell) = model::parse(&edited(MODEL)) {
            prop_assert!(ModeTable::from_measured(&bell).force_pulse(Default::default(), 1.0).as_flattened().iter().all(|x| x.is_finite()));
        }
        let (scale, map) = (Scale::parse(&edited(SCALE)), KeyboardMap::parse(&edited(MAP)));
        prop_assert!(map.unwrap_or_default().keys(&scale.unwrap_or_default()).iter().flatten().all(|hz| *hz >= 0.0));
    }

    #[test]
    fn no_edit_of_a_midi_file_is_fatal(edits in prop::collection::vec((0..SONG.len(), any::<u8>()), 1..4)) {
        let mut song = SONG.to_vec();
        edits.into_iter().for_each(|(place, byte)| song[place] = byte);
        let times: Vec<f64> = midi::parse(&song).unwrap_or_default().iter().map(|message| message.time_s).collect();
        prop_assert!(times.is_sorted() && times.iter().all(|time_s| time_s.is_finite()));
    }
}
