//! Compressed formats, through Symphonia: FLAC, MP3, AAC, Apple Lossless, Opus, and Ogg Vorbis up to
//! stereo.
//!
//! Symphonia tells the container by its content and cuts it into packets. Those of the default
//! audio track are decoded, one at a time, to the end of the file.

use std::fs::File;
use std::io::Seek;

use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_ALAC, CODEC_ID_OPUS};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;

use super::decoder::{CHANNELS_CHANGE, DecodeError, Decoder, Header, Stream};
use super::mp4;
use super::opus::Opus;
use super::trim::Trim;

/// Symphonia's names for the containers that are a bare row of frames. Such files can be joined end to
/// end, and need not declare a length.
const BARE_CONTAINERS: [&str; 4] = ["mp1", "mp2", "mp3", "aac"];

enum Codec {
    Symphonia(Box<dyn AudioDecoder>),
    Opus(Box<Opus>),
}

struct SymphoniaDecoder {
    container: Box<dyn FormatReader>,
    codec: Codec,
    track_id: u32,
    header: Header,
    is_bare: bool,
    trim: Trim,
    lost_packets: usize,
    /// Scratch space for one packet's samples.
    interleaved: Vec<f32>,
}

pub(super) fn open(mut file: File) -> Result<Stream, DecodeError> {
    let mut container = probe(&mut file, |copy| Box::new(copy))?;
    let is_bare = BARE_CONTAINERS.contains(&container.format_info().short_name);
    let is_mp4 = container.format_info().short_name == "isomp4";
    if is_bare {
        // In a file that it can seek in, Symphonia guesses a missing length from the bit rate.
        container = probe(&mut file, |copy| Box::new(ReadOnlySource::new(copy)))?;
    }
    let (track, codec_params) = audio_track(&*container)?;
    let mut header = header_of(track, codec_params);
    let mut trim = Trim::default();
    if is_bare {
        let [priming, padding] = [track.delay, track.padding].map(|it| it.unwrap_or(0).into());
        trim = Trim::new(priming, header.frames, padding);
    } else if is_mp4 {
        // The copy shares its place in the file with this one.
        let place = file.stream_position()?;
        if let Some(span) = mp4::sound_span(&mut file, track.id, header.sample_rate_hz) {
            trim = Trim::new(span.start, span.frames, u64::MAX);
            header.frames = span.frames;
        }
        file.seek(std::io::SeekFrom::Start(place))?;
    } else if [CODEC_ID_OPUS, CODEC_ID_ALAC].contains(&codec_params.codec) {
        // Symphonia counts Opus's priming in its length, and FFmpeg counts the padding of a CAF file.
        header.frames = None;
    }
    let decoder = SymphoniaDecoder {
        codec: Codec::new(codec_params, !is_bare && !is_mp4)?,
        track_id: track.id,
        container,
        header,
        is_bare,
        trim,
        lost_packets: 0,
        interleaved: Vec::new(),
    };
    Ok(Stream { header, decoder: Box::new(decoder), is_b_format: false })
}

fn probe(
    file: &mut File,
    as_source: impl FnOnce(File) -> Box<dyn MediaSource>,
) -> Result<Box<dyn FormatReader>, DecodeError> {
    file.rewind()?;
    let source = MediaSourceStream::new(as_source(file.try_clone()?), Default::default());
    let no_hint = Default::default();
    let probe = symphonia::default::get_probe();
    probe.probe(&no_hint, source, Default::default(), Default::default()).map_err(|error| {
        match error {
            Error::Unsupported(cause) if cause.starts_with("core") => {
                "its format is not known".into()
            }
            error => in_plain_words(error),
        }
    })
}

/// The reader knows a file that was cut short by the bare I/O error.
fn in_plain_words(error: Error) -> DecodeError {
    match error {
        Error::IoError(error) => error.into(),
        Error::DecodeError(cause) | Error::Unsupported(cause) => {
            format!("it is damaged or unusual, as its decoder says: {cause}").into()
        }
        error => error.into(),
    }
}

fn audio_track(
    container: &dyn FormatReader,
) -> Result<(&Track, &AudioCodecParameters), DecodeError> {
    let track = container.default_track(TrackType::Audio);
    let track = track.ok_or("it has no sound, or none in an encoding that is known")?;
    let codec_params = track.codec_params.as_ref().and_then(|params| params.audio());
    Ok((track, codec_params.ok_or("its encoding is not known")?))
}

/// What the file does not say counts as 0, which the reader refuses.
fn header_of(track: &Track, codec_params: &AudioCodecParameters) -> Header {
    Header {
        sample_rate_hz: codec_params.sample_rate.unwrap_or(0),
        channels: codec_params.channels.as_ref().map_or(0, |channels| channels.count()),
        frames: track.num_frames,
    }
}

impl Codec {
    /// If it `trims`, it leaves out what each packet says is not sound.
    fn new(params: &AudioCodecParameters, trims: bool) -> Result<Self, DecodeError> {
        if params.codec == CODEC_ID_OPUS {
            let header = params.extra_data.as_deref().unwrap_or_default();
            return Ok(Self::Opus(Opus::new(header, trims)?.into()));
        }
        let mut options = AudioDecoderOptions::default();
        options.gapless = trims;
        match symphonia::default::get_codecs().make_audio_decoder(params, &options) {
            Ok(decoder) => Ok(Self::Symphonia(decoder)),
            Err(Error::Unsupported(_)) if params.codec == CODEC_ID_AAC => {
                Err("it is HE-AAC, or AAC with more than two channels".into())
            }
            Err(Error::Unsupported(_)) => {
                Err("its container is known, but not its encoding".into())
            }
            Err(error) => Err(in_plain_words(error)),
        }
    }

    /// Replaces `samples` by those of a packet.
    fn decode(
        &mut self,
        packet: &Packet,
        channels: usize,
        samples: &mut Vec<f32>,
    ) -> Result<(), DecodeError> {
        match self {
            Self::Symphonia(decoder) => {
                let audio = decoder.decode(packet).map_err(in_plain_words)?;
                if audio.spec().channels().count() != channels {
                    return Err(CHANNELS_CHANGE.into());
                }
                samples.resize(audio.samples_interleaved(), 0.0);
                audio.copy_to_slice_interleaved(samples);
            }
            Self::Opus(opus) => {
                opus.decode(&packet.data, packet.trim_end.get() as usize, samples)?
            }
        }
        Ok(())
    }
}

impl SymphoniaDecoder {
    /// Goes on with the next of several Ogg files that have been joined.
    fn start_next_stream(&mut self) -> Result<(), DecodeError> {
        let (track, codec_params) = audio_track(&*self.container)?;
        let Header { sample_rate_hz, channels, .. } = header_of(track, codec_params);
        if (sample_rate_hz, channels) != (self.header.sample_rate_hz, self.header.channels) {
            return Err("a sound with another rate or other channels is joined on".into());
        }
        self.codec = Codec::new(codec_params, true)?;
        self.track_id = track.id;
        Ok(())
    }
}

impl Decoder for SymphoniaDecoder {
    fn decode(&mut self, samples: &mut Vec<f32>) -> Result<bool, DecodeError> {
        let packet = match self.container.next_packet() {
            Ok(Some(packet)) => packet,
            Ok(None) => return Ok(false),
            Err(Error::ResetRequired) => return self.start_next_stream().map(|()| true),
            Err(error) => return Err(in_plain_words(error)),
        };
        if packet.track_id != self.track_id {
            return Ok(true);
        }
        match self.codec.decode(&packet, self.header.channels, &mut self.interleaved) {
            Ok(()) => self.trim.append(&self.interleaved, self.header.channels, samples),
            // A tag between two joined files can look like a frame.
            Err(_) if self.is_bare => self.lost_packets += 1,
            Err(error) => return Err(error),
        }
        Ok(true)
    }

    fn lost_packets(&self) -> usize {
        self.lost_packets
    }
}
