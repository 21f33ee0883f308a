//! Naming a file that is not read, so that the user knows what to do with it.

pub(super) const REMEDY: &str = "Convert it to WAV or FLAC, as with `ffmpeg -i FILE out.wav`; \
    AIFF, CAF, M4A, MP3, Ogg Vorbis and Opus are read too";

/// How files start, and what they then are.
const KNOWN_STARTS: [(&[u8], &str); 14] = [
    (b"\x1A\x45\xDF\xA3", "WebM or Matroska"),
    (b"\x30\x26\xB2\x75", "Windows Media"),
    (b"#!AMR", "AMR"),
    (b"wvpk", "WavPack"),
    (b"MAC ", "Monkey's Audio"),
    (b"MPCK", "Musepack"),
    (b"TTA1", "True Audio"),
    (b"DSD ", "DSD"),
    (b"FRM8", "DSD"),
    (b".snd", "Sun's AU"),
    (b"\x0B\x77", "Dolby Digital"),
    (b"MThd", "MIDI, which holds notes and no sound"),
    (b"\x89HDF", "SOFA or other HDF5"),
    (b"PK\x03\x04", "a ZIP archive"),
];

/// What a file that starts with these bytes is, if it is known and not read.
pub(super) fn unread_format(file_start: &[u8]) -> Option<&'static str> {
    KNOWN_STARTS.iter().find(|(start, _)| file_start.starts_with(start)).map(|(_, name)| *name)
}
