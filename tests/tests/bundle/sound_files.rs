//! Sound files that libsndfile wrote, under names that say nothing.

use std::process::Command;

use tierce_tests::provided;
use tierce_tests::signal::{Rng, difference_db, sine};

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
const FILES: [(&str, f64); 21] = [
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
