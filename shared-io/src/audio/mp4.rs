//! Where the sound of an MP4 file (M4A) truly starts and ends, which Symphonia does not read.
//!
//! The file is a tree of boxes, each a big-endian size, a type and a body (ISO/IEC 14496-12):
//!
//! ```text
//! moov ─┬─ mvhd                  the movie's ticks in a second
//!       ├─ trak ─┬─ edts ─ elst  the part that plays: its length, and its start in the track's ticks
//!       │        └─ mdia ─ mdhd  the track's ticks in a second, and its whole length
//!       └─ udta … "iTunSMPB"     Apple's priming, padding and length, as hexadecimal text
//! ```

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use super::chunk::ByteOrder::BigEndian;
use crate::files::MEGABYTE;

/// The index of a day of sound is smaller.
const MAX_MOVIE_BOX_BYTES: u64 = 64 * MEGABYTE;
/// Bounds the time that a file of empty boxes takes.
const MAX_TOP_BOXES: usize = 100_000;

const HEADER_BYTES: usize = 8;
/// In place of a size: one of 64 bits follows the type.
const LONG_SIZE: u64 = 1;

/// In frames of the decoded stream.
pub(super) struct SoundSpan {
    pub start: u64,
    pub frames: Option<u64>,
}

/// `None` if it is no MP4 file, or does not say.
pub(super) fn sound_span(file: &mut File, track_id: u32, sample_rate_hz: u32) -> Option<SoundSpan> {
    let movie = read_movie_box(file)?;
    span_of_apples_note(&movie).or_else(|| span_of_track(&movie, track_id, sample_rate_hz))
}

fn read_movie_box(file: &mut File) -> Option<Vec<u8>> {
    let mut offset = 0_u64;
    for _ in 0..MAX_TOP_BOXES {
        let mut header = [0; 2 * HEADER_BYTES];
        file.seek(SeekFrom::Start(offset)).ok()?;
        file.read_exact(&mut header).ok()?;
        let size = match BigEndian.unsigned(&header[..4]) {
            LONG_SIZE => BigEndian.unsigned(&header[HEADER_BYTES..]),
            size => size,
        };
        let body_bytes = size.checked_sub(HEADER_BYTES as u64)?;
        if &header[4..HEADER_BYTES] == b"moov" {
            let mut body = header[HEADER_BYTES..].to_vec();
            file.take(body_bytes.min(MAX_MOVIE_BOX_BYTES)).read_to_end(&mut body).ok()?;
            body.truncate(body_bytes as usize);
            return Some(body);
        }
        offset = offset.checked_add(size)?;
    }
    None
}

/// The bodies of the boxes of one type in a `parent`'s body.
fn children<'a>(parent: &'a [u8], kind: &'a [u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    let mut unread = parent;
    let boxes = std::iter::from_fn(move || {
        let size = BigEndian.unsigned(unread.get(..4)?) as usize;
        let (whole, later) = unread.split_at_checked(size)?;
        unread = later;
        whole.split_at_checked(HEADER_BYTES)
    });
    boxes.filter(move |(header, _)| header.ends_with(kind)).map(|(_, body)| body)
}

/// The fields of a box that starts with a version. Version 1 has times of 8 bytes, and 0 of 4.
struct Fields<'a> {
    unread: &'a [u8],
    time_bytes: usize,
}

impl<'a> Fields<'a> {
    /// Those of the first box that is reached by a `path` of types.
    fn at(parent: &'a [u8], path: &[&'a [u8; 4]]) -> Option<Self> {
        let body = path.iter().try_fold(parent, |parent, kind| children(parent, kind).next())?;
        let ([version, _flags @ ..], unread) = body.split_first_chunk::<4>()?;
        Some(Self { unread, time_bytes: if *version == 1 { 8 } else { 4 } })
    }

    fn number(&mut self, bytes: usize) -> Option<u64> {
        Some(BigEndian.unsigned(self.unread.split_off(..bytes)?))
    }

    fn time(&mut self) -> Option<u64> {
        self.number(self.time_bytes)
    }

    /// The number after the two dates that a header starts with: its track's ID, or its ticks a second.
    fn after_dates(&mut self) -> Option<u64> {
        self.time()?;
        self.time()?;
        self.number(4)
    }
}

fn span_of_track(movie: &[u8], track_id: u32, sample_rate_hz: u32) -> Option<SoundSpan> {
    let id_of = |track| Fields::at(track, &[b"tkhd"])?.after_dates();
    let track = children(movie, b"trak").find(|track| id_of(track) == Some(track_id.into()))?;
    let frames_per_tick = |ticks_per_s: u64| f64::from(sample_rate_hz) / ticks_per_s.max(1) as f64;
    let movie_tick = frames_per_tick(Fields::at(movie, &[b"mvhd"])?.after_dates()?);
    let mut media = Fields::at(track, &[b"mdia", b"mdhd"])?;
    let track_tick = frames_per_tick(media.after_dates()?);
    let whole_frames = media.time()? as f64 * track_tick;

    // A list of several edits is a film's cut. All of such a track is read.
    let mut edits = Fields::at(track, &[b"edts", b"elst"])?;
    if edits.number(4)? != 1 {
        return None;
    }
    let edit_frames = edits.time()? as f64 * movie_tick;
    let start = edits.time()? as f64 * track_tick;
    // The edit's length is only as exact as the movie's tick. A file in fragments declares neither.
    let is_cut = edit_frames > 0.0 && edit_frames + movie_tick < whole_frames - start;
    let frames = if is_cut { edit_frames } else { whole_frames - start };
    let is_empty_edit = start > whole_frames && whole_frames > 0.0;
    (!is_empty_edit).then(|| SoundSpan {
        start: start.round() as u64,
        frames: (frames >= 1.0).then(|| frames.round() as u64),
    })
}

/// It reads like ` 00000000 00000840 000001CA 00000000003F31F6`.
fn span_of_apples_note(movie: &[u8]) -> Option<SoundSpan> {
    const NAME: &[u8] = b"iTunSMPB";
    /// The header, type and locale of the box with the text.
    const BYTES_BEFORE_TEXT: usize = 16;
    const TEXT_BYTES: usize = 44;
    let name_offset = movie.windows(NAME.len()).position(|bytes| bytes == NAME)?;
    let text = movie.get(name_offset + NAME.len() + BYTES_BEFORE_TEXT..)?.get(..TEXT_BYTES)?;
    let words = str::from_utf8(text).ok()?.split_whitespace();
    let numbers: Vec<u64> =
        words.map(|word| u64::from_str_radix(word, 16).ok()).collect::<Option<_>>()?;
    let [_, start, _padding, frames] = numbers[..] else { return None };
    Some(SoundSpan { start, frames: (frames > 0).then_some(frames) })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::test_support::{damaged, seeded};

    fn boxed(kind: &[u8], body: &[u8]) -> Vec<u8> {
        [&(body.len() as u32 + 8).to_be_bytes(), kind, body].concat()
    }

    fn leaf(kind: &[u8], words: &[u32]) -> Vec<u8> {
        boxed(kind, &Vec::from_iter(words.iter().flat_map(|word| word.to_be_bytes())))
    }

    /// Track 2 has 50,000 frames at 48 kHz, of which so many milliseconds play from frame 2112.
    fn movie(edit_ms: u32) -> Vec<u8> {
        let edits = boxed(b"edts", &leaf(b"elst", &[0, 1, edit_ms, 2112, 0x10000]));
        let media = boxed(b"mdia", &leaf(b"mdhd", &[0, 0, 0, 48_000, 50_000]));
        let track = boxed(b"trak", &[leaf(b"tkhd", &[0, 0, 0, 2]), edits, media].concat());
        [leaf(b"mvhd", &[0, 0, 0, 1000]), track].concat()
    }

    #[test]
    fn an_edit_or_apples_note_gives_the_start_and_the_length() {
        for (edit_ms, frames) in [(998, 50_000 - 2112), (500, 24_000)] {
            let span = span_of_track(&movie(edit_ms), 2, 48_000).unwrap();
            assert_eq!((span.start, span.frames), (2112, Some(frames)));
        }
        let note =
            b"iTunSMPB\0\0\0\x84data\0\0\0\x01\0\0\0\0 00000000 00000840 000001CA 0000000000010000";
        let span = span_of_apples_note(note).unwrap();
        assert_eq!((span.start, span.frames), (2112, Some(65_536)));
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn no_damage_gives_an_empty_span(bytes in damaged(movie(500), usize::MAX)) {
            let frames = span_of_track(&bytes, 2, 48_000).and_then(|span| span.frames);
            prop_assert!(frames != Some(0));
        }
    }
}
