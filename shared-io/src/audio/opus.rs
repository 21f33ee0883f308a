//! Opus, whose packets Symphonia takes from an Ogg file and the `opus-decoder` crate decodes.
//!
//! The stream's header (RFC 7845) says how many channels it has, and by what gain to play it.

use opus_decoder::OpusDecoder;
use tierce_dsp::db_to_gain;

use super::decoder::{DecodeError, ENDS_IN_HEADER};

/// Opus always decodes to this, whatever it was made from.
const SAMPLE_RATE_HZ: u32 = 48_000;

/// The header's gain is in 256ths of a decibel.
const GAIN_STEPS_PER_DB: f64 = 256.0;

/// The header's bytes before its gain: its name, version, channels, pre-skip and first rate.
const CHANNELS_OFFSET: usize = 9;
const PRE_SKIP_OFFSET: usize = 10;
const GAIN_OFFSET: usize = 16;

/// The family of channel mappings that has one stream. The crate misreads the packets of several.
const MONO_OR_STEREO: u8 = 0;

pub(super) struct Opus {
    decoder: OpusDecoder,
    channels: usize,
    gain: f32,
    /// What is left of the encoder's priming.
    frames_to_skip: usize,
}

impl Opus {
    /// If it `trims`, it leaves out the encoder's priming.
    pub fn new(header: &[u8], trims: bool) -> Result<Self, DecodeError> {
        let Some([gain_low, gain_high, family, ..]) = header.get(GAIN_OFFSET..) else {
            return Err(ENDS_IN_HEADER.into());
        };
        let channels = usize::from(header[CHANNELS_OFFSET]);
        if *family != MONO_OR_STEREO {
            return Err("it is Opus for surround or ambisonics".into());
        }
        let decoder = OpusDecoder::new(SAMPLE_RATE_HZ, channels)?;
        let gain_db = f64::from(i16::from_le_bytes([*gain_low, *gain_high])) / GAIN_STEPS_PER_DB;
        let pre_skip = u16::from_le_bytes([header[PRE_SKIP_OFFSET], header[PRE_SKIP_OFFSET + 1]]);
        let frames_to_skip = if trims { pre_skip.into() } else { 0 };
        Ok(Self { decoder, channels, gain: db_to_gain(gain_db) as f32, frames_to_skip })
    }

    /// Replaces `samples` by those of a packet, but for `padding_frames` at its end.
    pub fn decode(
        &mut self,
        packet: &[u8],
        padding_frames: usize,
        samples: &mut Vec<f32>,
    ) -> Result<(), DecodeError> {
        samples.resize(OpusDecoder::MAX_FRAME_SIZE_48K * self.channels, 0.0);
        let frames = self.decoder.decode_float(packet, samples, false)?;
        let frames = frames.saturating_sub(padding_frames);
        let skipped_frames = frames.min(self.frames_to_skip);
        self.frames_to_skip -= skipped_frames;
        samples.truncate(frames * self.channels);
        samples.drain(..skipped_frames * self.channels);
        for sample in samples {
            *sample *= self.gain;
        }
        Ok(())
    }
}
