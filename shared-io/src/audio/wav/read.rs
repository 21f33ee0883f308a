//! Reading a WAV file's header.

use std::fs::File;
use std::io::{BufReader, Read};

use super::spec::{self, CHUNK_HEADER_BYTES, SIZE_BYTES, SIZE_NOT_GIVEN, ds64, fmt};
use crate::audio::chunk::{
    BODY_START_BYTES, BodyStart, ByteOrder, ChunkHeader, ID_BYTES, read_array, read_body, skip_body,
};
use crate::audio::decoder::{DecodeError, Stream};
use crate::audio::pcm::{self, Encoding, PcmFormat};

const NO_FORMAT: &str = "its format is missing or inconsistent";

pub fn open(mut file: BufReader<File>) -> Result<Stream, DecodeError> {
    let file_header: [u8; CHUNK_HEADER_BYTES + spec::WAVE.len()] = read_array(&mut file)?;
    let is_rifx = file_header.starts_with(&spec::RIFX);
    let byte_order = if is_rifx { ByteOrder::BigEndian } else { ByteOrder::LittleEndian };

    let mut format_body = [0; BODY_START_BYTES];
    let mut ds64_data_bytes = None;
    let mut data_bytes = loop {
        let chunk = ChunkHeader::read::<SIZE_BYTES>(&mut file, byte_order)?;
        match chunk.id {
            spec::DATA_CHUNK if chunk.body_bytes == u64::from(SIZE_NOT_GIVEN) => {
                break ds64_data_bytes;
            }
            spec::DATA_CHUNK => break Some(chunk.body_bytes),
            spec::FORMAT_CHUNK => format_body = read_body(&mut file, chunk.padded_body_bytes())?,
            spec::DS64_CHUNK => {
                let body = read_body(&mut file, chunk.body_bytes)?;
                ds64_data_bytes = Some(ByteOrder::LittleEndian.unsigned(&body[ds64::DATA_BYTES]));
            }
            _ => skip_body(&mut file, chunk.padded_body_bytes())?,
        }
    };
    let format = parse_format(&format_body, byte_order)?;

    // A recorder that crashed leaves the size at 0, with samples where the next chunk would be. The
    // largest size has them all read, and the file reported as cut short.
    if data_bytes == Some(0) && !is_at_chunk_or_end(&mut file, byte_order)? {
        data_bytes = Some(u64::MAX);
    }
    stream_of(file, format, &format_body, data_bytes)
}

pub(super) fn stream_of(
    file: BufReader<File>,
    format: PcmFormat,
    format_body: &BodyStart,
    data_bytes: Option<u64>,
) -> Result<Stream, DecodeError> {
    let is_b_format = format_body[fmt::GUID_TAIL] == spec::B_FORMAT_GUID_TAIL;
    Ok(Stream { is_b_format, ..pcm::open(file, format, data_bytes)? })
}

pub(super) fn parse_format(
    body: &BodyStart,
    byte_order: ByteOrder,
) -> Result<PcmFormat, DecodeError> {
    let channels = byte_order.unsigned(&body[fmt::CHANNELS]) as usize;
    let frame_bytes = byte_order.unsigned(&body[fmt::FRAME_BYTES]) as usize;
    let sample_bytes = frame_bytes.checked_div(channels).unwrap_or(0);

    let mut tag = byte_order.unsigned(&body[fmt::FORMAT_TAG]);
    if tag == spec::TAG_EXTENSIBLE {
        tag = byte_order.unsigned(&body[fmt::GUID_TAG]);
        // In a big-endian file, some programs swap only the tag's own two bytes.
        if tag.is_multiple_of(1 << 16) {
            tag >>= 16;
        }
    }
    let encoding = match tag {
        spec::TAG_PCM if sample_bytes == 1 => Encoding::Unsigned,
        spec::TAG_PCM => Encoding::Signed,
        spec::TAG_FLOAT => Encoding::Float,
        spec::TAG_A_LAW => Encoding::ALaw,
        spec::TAG_MU_LAW => Encoding::MuLaw,
        0 => return Err(NO_FORMAT.into()),
        _ => {
            let known = spec::UNREAD_TAGS.iter().find(|(known, _)| *known == tag);
            let name =
                known.map_or_else(|| format!("encoding {tag}"), |(_, name)| name.to_string());
            return Err(format!("it is WAV with {name}").into());
        }
    };
    if channels == 0 || !frame_bytes.is_multiple_of(channels) {
        return Err(NO_FORMAT.into());
    }
    let sample_rate_hz = byte_order.unsigned(&body[fmt::SAMPLE_RATE_HZ]) as u32;
    Ok(PcmFormat { encoding, byte_order, sample_bytes, channels, sample_rate_hz })
}

/// Looks ahead for the end of the file, or for a plausible chunk: a printable ID, and a size that
/// is less than the file's.
fn is_at_chunk_or_end(file: &mut BufReader<File>, byte_order: ByteOrder) -> std::io::Result<bool> {
    let mut ahead = Vec::new();
    file.take(CHUNK_HEADER_BYTES as u64).read_to_end(&mut ahead)?;
    file.seek_relative(-(ahead.len() as i64))?;
    let Some((id, size)) = ahead.split_at_checked(ID_BYTES) else { return Ok(true) };
    let is_printable = id.iter().all(|byte| (b' '..=b'~').contains(byte));
    Ok(is_printable && byte_order.unsigned(size) < file.get_ref().metadata()?.len())
}
