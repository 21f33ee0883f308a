//! Ogg Vorbis beyond stereo, which Symphonia decodes wrongly at 6 channels and refuses above 8.
//!
//! An Ogg file (RFC 3533) is a row of pages that carry packets. In Vorbis, the first page holds only
//! the identification header (Vorbis I specification), so the number of channels is at a fixed
//! offset. Only that is read here, and the `lewton` crate does the decoding.

use std::fs::File;
use std::io::BufReader;

use lewton::inside_ogg::OggStreamReader;
use lewton::samples::InterleavedSamples;
use lewton::{OggReadError, VorbisError};

use super::decoder::{CHANNELS_CHANGE, DecodeError, Decoder, Header, Stream};

pub(super) const OGG_MAGIC: [u8; 4] = *b"OggS";

/// The first packet follows a page header of 27 bytes, and a segment table of one.
const FIRST_PACKET_OFFSET: usize = 28;

/// The identification header starts with its packet type and the codec's name.
const IDENTIFICATION_MAGIC: &[u8] = b"\x01vorbis";

/// Within that header, the channels follow those 7 bytes and a version of 4.
const CHANNELS_OFFSET: usize = 11;

struct VorbisDecoder {
    packets: OggStreamReader<BufReader<File>>,
    channels: usize,
}

/// Whether an Ogg file that starts with these bytes is Vorbis with more than two channels.
pub(super) fn is_beyond_stereo(file_start: &[u8]) -> bool {
    let first_packet = file_start.get(FIRST_PACKET_OFFSET..).unwrap_or_default();
    first_packet.starts_with(IDENTIFICATION_MAGIC)
        && first_packet.get(CHANNELS_OFFSET).is_some_and(|&channels| channels > 2)
}

pub(super) fn open(file: BufReader<File>) -> Result<Stream, DecodeError> {
    let packets = OggStreamReader::new(file)?;
    let sample_rate_hz = packets.ident_hdr.audio_sample_rate;
    let channels = usize::from(packets.ident_hdr.audio_channels);
    Ok(Stream {
        is_b_format: false,
        header: Header { sample_rate_hz, channels, frames: None },
        decoder: Box::new(VorbisDecoder { packets, channels }),
    })
}

impl Decoder for VorbisDecoder {
    fn decode(&mut self, samples: &mut Vec<f32>) -> Result<bool, DecodeError> {
        let packet = match self.packets.read_dec_packet_generic::<InterleavedSamples<f32>>() {
            Ok(Some(packet)) => packet,
            Ok(None) => return Ok(false),
            // The reader knows a file that was cut short by the bare I/O error.
            Err(VorbisError::OggError(OggReadError::ReadError(error))) => return Err(error.into()),
            Err(error) => return Err(error.into()),
        };
        if packet.channel_count != self.channels {
            return Err(CHANNELS_CHANGE.into());
        }
        samples.extend(packet.samples);
        Ok(true)
    }
}
