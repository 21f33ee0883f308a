//! Starting a FLAC file.

use std::fs::File;
use std::io::BufWriter;

use flac_codec::encode::{FlacSampleWriter, Options};

use super::wav::WavFormat;

pub type FlacEncoder = FlacSampleWriter<BufWriter<File>>;

const MAX_CHANNELS: u16 = 8;

/// An encoder for the samples that a WAV file of that `format` would hold.
pub fn encoder(file: File, format: &WavFormat) -> Result<FlacEncoder, String> {
    let WavFormat { sample_rate_hz, channels, sample_bytes, .. } = *format;
    if channels > MAX_CHANNELS {
        return Err(format!(
            "FLAC holds at most {MAX_CHANNELS} channels, not {channels}; name it .wav"
        ));
    }
    // The format allows 32 bits, but few players do.
    if sample_bytes > 3 {
        return Err("FLAC is written with 16 or 24 bits; for more, name it .wav".to_owned());
    }
    // The tag of RFC 9639. Without it, a player takes any six channels for 5.1.
    let mask = format!("0x{:04X}", format.channel_mask());
    let options = Options::default().tag("WAVEFORMATEXTENSIBLE_CHANNEL_MASK", mask);
    let bits = 8 * sample_bytes as u32;
    FlacEncoder::new(BufWriter::new(file), options, sample_rate_hz, bits, channels as u8, None)
        .map_err(|error| error.to_string())
}
