//! Compressed formats, through Symphonia: FLAC, MP3, Ogg Vorbis up to stereo, and Apple Lossless.
//!
//! Symphonia tells the container by its content and cuts it into packets. Those of the default
//! audio track are decoded, one at a time.

use std::fs::File;
use std::io::Seek;

use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use super::decoder::{CHANNELS_CHANGE, DecodeError, Decoder, Header, Stream};

struct SymphoniaDecoder {
    container: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track_id: u32,
    channels: usize,
    /// Scratch space for one packet's samples.
    interleaved: Vec<f32>,
}

pub(super) fn open(mut file: File) -> Result<Stream, DecodeError> {
    file.rewind()?;
    let source = MediaSourceStream::new(Box::new(file), Default::default());
    let no_hint = Default::default();
    let probe = symphonia::default::get_probe();
    let container = probe.probe(&no_hint, source, Default::default(), Default::default())?;

    let track = container.default_track(TrackType::Audio).ok_or("it has no audio track")?;
    let codec_params = track.codec_params.as_ref().and_then(|params| params.audio());
    let codec_params = codec_params.ok_or("its encoding is unknown")?;
    let codec =
        symphonia::default::get_codecs().make_audio_decoder(codec_params, &Default::default())?;

    // What the file does not say counts as 0, which the reader refuses.
    let channels = codec_params.channels.as_ref().map_or(0, |channels| channels.count());
    let sample_rate_hz = codec_params.sample_rate.unwrap_or(0);
    let header = Header { sample_rate_hz, channels, frames: track.num_frames };
    let track_id = track.id;
    let decoder =
        SymphoniaDecoder { container, codec, track_id, channels, interleaved: Vec::new() };
    Ok(Stream { header, decoder: Box::new(decoder), is_b_format: false })
}

impl Decoder for SymphoniaDecoder {
    fn decode(&mut self, samples: &mut Vec<f32>) -> Result<bool, DecodeError> {
        let packet = match self.container.next_packet() {
            Ok(Some(packet)) => packet,
            Ok(None) => return Ok(false),
            // The reader knows a file that was cut short by the bare I/O error.
            Err(Error::IoError(error)) => return Err(error.into()),
            Err(error) => return Err(error.into()),
        };
        if packet.track_id != self.track_id {
            return Ok(true);
        }
        let audio = self.codec.decode(&packet)?;
        if audio.spec().channels().count() != self.channels {
            return Err(CHANNELS_CHANGE.into());
        }
        self.interleaved.resize(audio.samples_interleaved(), 0.0);
        audio.copy_to_slice_interleaved(&mut self.interleaved);
        samples.extend(&self.interleaved);
        Ok(true)
    }
}
