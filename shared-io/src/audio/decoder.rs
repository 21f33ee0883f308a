//! What each format's module gives to the reader.

/// Why a file cannot be decoded: a phrase, or an error of the system or of a codec.
pub(super) type DecodeError = Box<dyn std::error::Error>;

pub(super) const ENDS_IN_HEADER: &str = "it ends before its sound begins";
pub(super) const CHANNELS_CHANGE: &str = "its number of channels changes";

/// What a file's header says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// The sample rate, from 1 to 768 kHz.
    pub sample_rate_hz: u32,
    /// The number of channels, from 1 to 1024.
    pub channels: usize,
    /// The length that it declares, if it does. A file that was cut short has fewer frames.
    pub frames: Option<u64>,
}

pub(super) trait Decoder: Send {
    /// Appends the next interleaved samples, if any. Returns false once the file has ended.
    fn decode(&mut self, samples: &mut Vec<f32>) -> Result<bool, DecodeError>;

    /// How many packets were so damaged that they were left out.
    fn lost_packets(&self) -> usize {
        0
    }
}

/// A file whose header is read, but not yet held to the limits.
pub(super) struct Stream {
    pub header: Header,
    pub decoder: Box<dyn Decoder>,
    /// Whether it says that it holds Furse and Malham's B-format.
    pub is_b_format: bool,
}
