use proptest::prelude::*;
use tierce_dsp::bell::{Builtin, ModeTable, key_hz};

use super::scala::{KeyboardMap, Scale};
use super::{midi, model};
use crate::test_support::{apply_edits, seeded, text_edits};

const MODEL: &str = "name = \"Pan\"\nprime_hz = 440\nmodes = [\n\
    { frequency_hz = 440.5, q = 900, level_db = -3.5 },\n]";
const SCALE: &str = "! just.scl\nJust pentatonic\n 5\n!\n 9/8\n 386.3137 third\n 3 / 2\n 5/3\n 2\n";
const MAP: &str = "! size\n3\n0\n120\n60\n62\n300.0\n5\n! keys\n0\nx\n3\n";

/// Two tracks, 96 ticks to the beat: a tempo of 60 from beat 2, and notes on beats 1 and 3.
const SONG: &[u8] = b"MThd\0\0\0\x06\0\x01\0\x02\0\x60\
    MTrk\0\0\0\x0c\x81\x40\xff\x51\x03\x0f\x42\x40\0\xff\x2f\0\
    MTrk\0\0\0\x10\x60\x91\x3c\x64\x81\x40\x3e\x50\0\xb1\x40\x7f\0\xff\x2f\0";

#[test]
fn a_model_reads_back() {
    let mut bell = Builtin::Belfort.model();
    bell.name = "A \"1,5\" bell".into();
    bell.modes[3].phase_degrees = -179.5;
    let read_back = model::parse(&model::to_text(&bell)).unwrap();
    assert_eq!(read_back.name, bell.name);
    assert_eq!(read_back.prime_hz, bell.prime_hz);
    assert_eq!(read_back.modes.len(), 20);
    for (mode, original) in read_back.modes.iter().zip(&bell.modes) {
        assert_eq!(mode.frequency_hz, original.frequency_hz);
        assert_eq!(mode.q, original.q);
        assert_eq!(mode.phase_degrees, original.phase_degrees);
        assert!((mode.level_db - original.level_db).abs() <= 0.005);
    }
}

#[test]
fn a_model_may_be_typed_in_other_ways() {
    let tables = "Name = Pan\nprime_hz = 0,44 kHz\n\
        [[Modes]]\nfrequency_hz = 440,5\nQ = 900\nlevel_db = −3,5 dB";
    for text in [tables, &MODEL.replace('.', ",")] {
        assert_eq!(model::parse(text).unwrap(), model::parse(MODEL).unwrap());
    }
}

#[test]
fn a_mistake_names_its_line_and_cause() {
    let model_error = |old, new| model::parse(&MODEL.replace(old, new)).unwrap_err();
    let scale_error = |old, new| Scale::parse(&SCALE.replace(old, new)).unwrap_err();
    let map_error = |old, new| KeyboardMap::parse(&MAP.replace(old, new)).unwrap_err();
    let many_modes = "{ frequency_hz = 500, q = 9 },".repeat(128) + "]";
    let mistakes = [
        (model_error("900", "-1"), "line 4: q is \"-1\""),
        (model_error("440.5", "nan"), "line 4: frequency_hz is"),
        (model_error("level_db", "level"), "line 4: there is no key named \"level\""),
        (model_error("prime_hz = 440", ""), "line 1: prime_hz is missing"),
        (model_error("name", "format = 3\nname"), "line 1: its format is that of a later version"),
        (model_error("]", &many_modes), "line 3: there are 129 modes"),
        (scale_error("5/3", "5/0"), "line 8: \"5/0\" is not a pitch"),
        (scale_error("5/3", "-5/3"), "line 8: \"-5/3\" is not a pitch"),
        (scale_error("5/3", ""), "line 8: the file declares 5 pitches, but lists 4"),
        (scale_error(" 5\n", " 0\n"), "line 3: \"0\" is not the number of pitches"),
        (map_error("0\nx\n3", "x\nx\nx"), "line 12: every key is marked x"),
        (map_error("300.0", "0"), "line 7: \"0\" is not the reference frequency"),
        (map_error("x", "y"), "line 11: \"y\" is not a degree"),
    ];
    for (error, start) in mistakes {
        assert!(error.to_string().starts_with(start), "{error}");
    }
}

#[test]
fn keys_follow_the_scale_and_the_map() {
    let is_near = |hz: Option<f64>, expected: f64| (hz.unwrap() / expected - 1.0).abs() < 1e-7;
    let equal_tempered = KeyboardMap::default().keys(&Scale::default());
    assert!((0..128).all(|key| is_near(equal_tempered[usize::from(key)], key_hz(key))));

    let scale = Scale::parse(SCALE).unwrap();
    let keys = KeyboardMap::default().keys(&scale);
    for (key, ratio) in [(59, 5.0 / 6.0), (60, 1.0), (62, 1.25), (63, 1.5), (71, 4.5)] {
        assert!(is_near(keys[key], 261.625_565 * ratio), "{key}");
    }
    let keys = KeyboardMap::parse(MAP).unwrap().keys(&scale);
    for (key, hz) in [(59, 150.0), (60, 200.0), (62, 300.0), (63, 400.0), (121, key_hz(121))] {
        assert!(is_near(keys[key], hz), "{key}");
    }
    assert_eq!((keys[58], keys[61]), (None, None));

    // The reference key is silent, and halfway between two that are a fifth apart.
    let keys = KeyboardMap::parse(&MAP.replace("62", "61")).unwrap().keys(&scale);
    assert!(is_near(keys[62], 300.0 * 1.5_f64.sqrt()));
}

#[test]
fn a_scale_may_be_typed_in_other_ways() {
    let variants = [
        SCALE.replace("Just pentatonic", ""),
        SCALE.replace('\n', "\n\n"),
        SCALE.replace('.', ","),
        SCALE.replace("Just", "12"),
    ];
    for text in variants {
        assert_eq!(Scale::parse(&text).unwrap(), Scale::parse(SCALE).unwrap(), "{text}");
    }
}

/// [`SONG`] with `bytes` written over it at `offset`.
fn patched_song(offset: usize, bytes: &[u8]) -> Vec<u8> {
    let mut song = SONG.to_vec();
    song[offset..offset + bytes.len()].copy_from_slice(bytes);
    song
}

fn times_ms(song: &[u8]) -> Vec<f64> {
    let messages = midi::notes_and_controllers(&midi::parse(song).unwrap().messages);
    messages.iter().map(|message| (1e3 * message.time_s).round()).collect()
}

#[test]
fn midi_follows_the_tempo_of_another_track_or_the_timecode() {
    const FORMAT_OFFSET: usize = 8;
    const DIVISION_OFFSET: usize = 12;

    let messages = midi::notes_and_controllers(&midi::parse(SONG).unwrap().messages);
    let bytes: Vec<_> = messages.iter().map(|message| message.bytes).collect();
    assert_eq!(bytes, [[0x91, 60, 100], [0x91, 62, 80], [0xb1, 64, 127]]);
    assert_eq!(times_ms(SONG), [500.0, 2000.0, 2000.0]);

    // 25 frames of 40 ticks make a second. The byte 0xe7 is −25.
    assert_eq!(times_ms(&patched_song(DIVISION_OFFSET, &[0xe7, 40]))[1], 288.0);
    // In format 2, the notes follow the first track's two beats.
    assert_eq!(times_ms(&patched_song(FORMAT_OFFSET, &[0, 2]))[0], 2000.0);
}

#[test]
fn midi_that_is_cut_short_plays_what_it_has_and_never_without_a_word() {
    let whole = midi::parse(SONG).unwrap();
    assert!(whole.warnings.is_empty());
    // Its last byte is the length of its end-of-track event.
    for song in (0..SONG.len() - 1).flat_map(|length| midi::parse(&SONG[..length])) {
        assert!(
            whole.messages.starts_with(&song.messages) && song.warnings[0].contains("cut short")
        );
    }
}

#[test]
fn midi_with_a_flaw_plays_its_notes_and_names_the_flaw() {
    const END: &[u8] = b"\0\xff\x2f\0";
    for (between_notes, end, flaw) in [
        (&b"\0\xb0\0\xff\x60\x90"[..], END, "over 127"),
        (b"\0\xff\x54\x05\x60\0\0\x2f\0\x60\x90", END, "SMPTE offset"),
        (b"\0\xff\x51\x03\0\0\0\x60\x90", END, "impossible tempo"),
        (b"\0\xff\x01\x01A\x60", END, "after a meta event"),
        (b"\0\xf8\x60", END, "for cables only"),
        (b"\x60", b"", "no end-of-track"),
    ] {
        let track = [b"\0\x90\x3c\x64", between_notes, b"\x40\x64", end].concat();
        let file = [b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0", &[track.len() as u8][..], &track]
            .concat();
        let song = midi::parse(&file).unwrap();
        let notes = Vec::from_iter(song.messages.iter().map(|note| (note.time_s, note.bytes[1])));
        assert_eq!(notes, [(0.0, 60), (0.5, 64)], "{flaw}");
        assert!(song.warnings.len() == 1 && song.warnings[0].contains(flaw), "{:?}", song.warnings);
    }
}

#[test]
fn a_map_may_leave_out_its_last_silent_keys() {
    let keys = |text: &str| KeyboardMap::parse(text).unwrap().keys(&Scale::default());
    assert_eq!(keys(&MAP.replace("x\n3\n", "")), keys(&MAP.replace("x\n3\n", "x\nx\n")));
}

/// The keys are those in the maps that Live exports for such tunings.
#[test]
fn an_ableton_tuning_has_its_reference_pitch_and_the_degree_nearest_middle_c_on_key_60() {
    for (steps, reference, key, frequency_hz) in
        [(5, "3 0 250", 60, 250.0), (5, "3 0 295.029", 61, 295.029), (31, "3 23 440.0", 83, 440.0)]
    {
        let pitches =
            (1..=steps).map(|step| format!("{:.5}\n", f64::from(1200 * step) / f64::from(steps)));
        let text = format!(
            "Equal\n{steps}\n{}! @ABL REFERENCE_PITCH {reference}",
            String::from_iter(pitches)
        );
        let keys = KeyboardMap::default().keys(&Scale::parse(&text).unwrap());
        assert!((keys[key].unwrap() - frequency_hz).abs() < 1e-9, "{reference}");
    }
}

/// Short runs of characters that mean something in a model or a tuning.
const INSERTIONS: &str = "[-0-9e.,/x!\n\"{}\\[\\]=é ]{0,4}";

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn no_edit_of_a_text_is_fatal(edits in text_edits(2, INSERTIONS)) {
        if let Ok(bell) = model::parse(&apply_edits(MODEL, &edits)) {
            let pulse = ModeTable::from_measured(&bell).force_pulse(Default::default(), 1.0);
            prop_assert!(pulse.as_flattened().iter().all(|x| x.is_finite()));
        }
        let scale = Scale::parse(&apply_edits(SCALE, &edits)).unwrap_or_default();
        let map = KeyboardMap::parse(&apply_edits(MAP, &edits)).unwrap_or_default();
        prop_assert!(map.keys(&scale).iter().flatten().all(|hz| *hz >= 0.0));
    }

    #[test]
    fn no_edit_of_a_midi_file_is_fatal(
        edits in prop::collection::vec((0..SONG.len(), any::<u8>()), 1..4),
    ) {
        let mut song = SONG.to_vec();
        for (offset, byte) in edits {
            song[offset] = byte;
        }
        let messages = midi::parse(&song).unwrap_or_default().messages;
        prop_assert!(messages.is_sorted_by_key(|message| message.time_s));
        prop_assert!(messages.iter().all(|message| message.time_s.is_finite()));
    }
}
