//! Sound files that libsndfile wrote, under names that say nothing.

use std::process::Command;

use tierce_tests::provided;
use tierce_tests::signal::{Rng, difference_db, energy, excerpt, sine, transform};

use crate::support::command::{
    folder_with_input, input_samples, read_in, tierce, write_in, written,
};
use crate::support::process::{stderr_of, succeed};

const FRAMES: usize = 24_000;

/// Writes each file that its arguments name, with a tone in each channel. Ogg needs several pages.
const WRITER: &str = "
import sys, numpy, soundfile
for name in sys.argv[2:]:
    container, encoding, endian, channels = name.split('-')
    frames = int(sys.argv[1]) * (20 if container == 'OGG' else 1)
    turns = numpy.outer(numpy.arange(frames), 1 + numpy.arange(int(channels))) / 200
    soundfile.write(name, 0.5 * numpy.sin(2 * numpy.pi * turns), 44100, encoding, endian, container)
";

/// Each file, and how near its encoding comes to the sound, in decibels.
const FILES: [(&str, f64); 24] = [
    ("W64-PCM_24-FILE-3", -120.0),
    ("W64-FLOAT-FILE-64", -120.0),
    ("WAVEX-PCM_24-FILE-2", -120.0),
    ("WAV-PCM_24-BIG-2", -120.0),
    ("RF64-FLOAT-FILE-64", -120.0),
    ("AIFF-PCM_S8-FILE-1", -35.0),
    ("AIFF-PCM_U8-FILE-1", -35.0),
    ("AIFF-PCM_16-FILE-64", -80.0),
    ("AIFF-PCM_16-LITTLE-2", -80.0),
    ("AIFF-PCM_24-FILE-3", -120.0),
    ("AIFF-PCM_32-LITTLE-2", -120.0),
    ("AIFF-FLOAT-FILE-2", -120.0),
    ("AIFF-ULAW-FILE-1", -28.0),
    ("CAF-PCM_16-FILE-64", -80.0),
    ("CAF-PCM_24-LITTLE-2", -120.0),
    ("CAF-DOUBLE-FILE-2", -120.0),
    ("CAF-ALAW-FILE-2", -28.0),
    ("FLAC-PCM_16-FILE-1", -80.0),
    ("FLAC-PCM_24-FILE-8", -120.0),
    ("OGG-VORBIS-FILE-1", -15.0),
    ("OGG-VORBIS-FILE-2", -15.0),
    ("OGG-VORBIS-FILE-6", -15.0),
    ("OGG-VORBIS-FILE-12", -6.0),
    ("MP3-MPEG_LAYER_III-FILE-2", -15.0),
];

#[test]
fn each_format_is_read_whole_or_as_far_as_it_goes_and_damage_is_no_crash() {
    let Some(python) = provided("TIERCE_PYTHON") else { return };
    let folder = tempfile::tempdir().unwrap();
    let mut rng = Rng::new(1);
    let mut writer = Command::new(python);
    writer.current_dir(&folder).args(["-c", WRITER, &FRAMES.to_string()]);
    succeed(writer.args(FILES.map(|(name, _)| name)));
    for (name, error_db) in FILES {
        let sound = written(&folder, &format!("convert|{name}"));
        let bytes = read_in(&folder, name);
        let channels = name.rsplit('-').next().unwrap().parse().unwrap();
        let frames = if name.starts_with("OGG") { 20 * FRAMES } else { FRAMES };
        let tones = Vec::from_iter((1..=channels).map(|n: u8| sine(frames, f64::from(n) / 200.0)));
        // Vorbis takes the last of six channels for a subwoofer's, and filters it.
        let kept = if channels == 6 { 5 } else { tones.len() };
        assert!(sound.len() == tones.len(), "{name}");
        assert!(difference_db(&tones[..kept], &sound[..kept]) < error_db, "{name}");
        let convert = |bytes: &[u8]| {
            write_in(&folder, "a.wav", bytes);
            tierce(folder.path(), "convert|a.wav|-o|out.wav")
        };
        assert_eq!(stderr_of(&convert(&bytes)), "", "{name}");
        let outcome = convert(&bytes[..bytes.len() * 3 / 4 + 1]);
        assert!(stderr_of(&outcome).contains("warning: a.wav is cut short"), "{name}: {outcome:?}");
        let beginning = written(&folder, "convert|a.wav");
        assert!(beginning[0].len() > frames / 2, "{name}");
        assert!(sound[0].starts_with(&beginning[0]), "{name}");
        if channels > 2 {
            continue;
        }
        for _ in 0..8 {
            // Three bytes change: in the first header, in all the headers, or anywhere.
            let span_bytes = *rng.pick(&[64, 400, bytes.len()]);
            let mut damaged = bytes.clone();
            for _ in 0..3 {
                let byte = rng.below(256) as u8;
                damaged[rng.below(span_bytes)] = byte;
            }
            let outcome = convert(&damaged);
            let is_refused =
                outcome.status.code() == Some(1) && stderr_of(&outcome).contains("a.wav: ");
            assert!(outcome.status.success() || is_refused, "{name}: {outcome:?}");
        }
    }
}

#[test]
fn a_recording_whose_header_was_never_completed_is_read_with_a_warning() {
    let folder = folder_with_input();
    let input = input_samples();
    let mut bytes = read_in(&folder, "in.wav");
    let start = bytes.len() - 4 * input.len();
    // The data's length comes just before the data.
    bytes[start - 4..start].fill(0);
    write_in(&folder, "in.wav", bytes);
    assert!(written(&folder, "convert|in.wav") == [input]);
    for command in ["render|slope|in.wav", "render|field|--reverb|in.wav|in.wav", "correct|in.wav"]
    {
        let outcome = tierce(folder.path(), &format!("{command}|-o|out"));
        assert!(outcome.status.success());
        assert!(stderr_of(&outcome).contains("cut short after 10000 frames"));
    }
}

/// Writes two seconds of a tone as Opus; as a variable-rate MP3, which is loud only at first, so that its
/// length would be guessed too short; as Vorbis; and as ADPCM.
const LOSSY_WRITER: &str = "
import numpy, soundfile
tone = 0.5 * numpy.sin(2 * numpy.pi * numpy.arange(96000) / 200)
soundfile.write('opus', tone, 48000, 'OPUS', format='OGG')
soundfile.write('vorbis', tone, 48000, format='OGG')
soundfile.write('adpcm', tone, 48000, 'IMA_ADPCM', format='WAV')
tone[:20000] = numpy.random.default_rng(1).uniform(-0.5, 0.5, 20000)
soundfile.write('mp3', tone, 48000, format='MP3', bitrate_mode='VARIABLE', compression_level=0.2)
";

#[test]
fn each_format_is_read_whole_when_it_is_lossy_joined_or_without_a_length() {
    const TONE_FRAMES: usize = 96_000;
    /// An MP3's frame, which without a header cannot be trimmed.
    const PACKET_FRAMES: usize = 1152;
    let Some(python) = provided("TIERCE_PYTHON") else { return };
    let folder = tempfile::tempdir().unwrap();
    succeed(Command::new(python).current_dir(&folder).args(["-c", LOSSY_WRITER]));
    let convert = |bytes: &[u8]| {
        write_in(&folder, "a", bytes);
        assert_eq!(stderr_of(&tierce(folder.path(), "convert|a|-o|out.wav")), "");
        written(&folder, "convert|a")
    };
    let opus = convert(&read_in(&folder, "opus"));
    assert_eq!(opus[0].len(), TONE_FRAMES);
    // The encoder blurs the tone's ends.
    let middle = PACKET_FRAMES..TONE_FRAMES - PACKET_FRAMES;
    let tone = excerpt(&[sine(TONE_FRAMES, 1.0 / 200.0)], middle.clone());
    assert!(difference_db(&tone, &excerpt(&opus, middle)) < -20.0);

    let mp3 = read_in(&folder, "mp3");
    assert_eq!(convert(&mp3)[0].len(), TONE_FRAMES);
    let mut unlabelled = mp3.clone();
    let label = mp3.windows(4).position(|bytes| bytes == b"Xing").unwrap();
    unlabelled[label..label + 4].fill(0);
    for (bytes, frames) in [
        (unlabelled, TONE_FRAMES),
        (mp3.repeat(2), 2 * TONE_FRAMES),
        (read_in(&folder, "vorbis").repeat(2), 2 * TONE_FRAMES),
    ] {
        let length = convert(&bytes)[0].len();
        assert!((frames..frames + 4 * PACKET_FRAMES).contains(&length), "{length} of {frames}");
    }

    write_in(&folder, "webm", b"\x1A\x45\xDF\xA3 and so on");
    write_in(&folder, "text", "Dear diary");
    for (name, cause) in [("adpcm", "IMA ADPCM"), ("webm", "WebM"), ("text", "not known")] {
        let message = stderr_of(&tierce(folder.path(), &format!("convert|{name}|-o|out.wav")));
        assert!(message.contains(cause) && message.contains("Convert it to WAV"), "{message}");
    }
}

#[test]
fn a_phones_recording_has_its_true_length_and_damage_to_it_is_no_crash() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    let folder = tempfile::tempdir().unwrap();
    let mut rng = Rng::new(2);
    for name in ["memo.m4a", "note.opus"] {
        let bytes = std::fs::read(data.join("faults").join(name)).unwrap();
        write_in(&folder, "a", &bytes);
        let sound = written(&folder, "convert|a|--rate|48000").remove(0);
        assert!(sound.len().abs_diff(FRAMES) <= 1, "{name}: {}", sound.len());
        let tone = transform(&sound, 440.0 / 48_000.0).norm() * 2.0 / FRAMES as f64;
        assert!(tone * tone / 2.0 > 0.9 * energy(&sound) / FRAMES as f64, "{name}");
        for _ in 0..40 {
            let mut damaged = bytes.clone();
            for _ in 0..3 {
                let byte = rng.below(256) as u8;
                damaged[rng.below(bytes.len())] = byte;
            }
            write_in(&folder, "a", damaged);
            let outcome = tierce(folder.path(), "convert|a|-o|out.wav");
            assert!(matches!(outcome.status.code(), Some(0 | 1)), "{name}: {outcome:?}");
        }
    }
}
