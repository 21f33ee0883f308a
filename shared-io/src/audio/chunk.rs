//! The chunks that WAV, AIFF and CAF are made of: an ID of four letters, a size, and a body.

use std::fs::File;
use std::io::{BufReader, Read};

use super::decoder::{DecodeError, ENDS_IN_HEADER};

pub(super) const ID_BYTES: usize = 4;
pub(super) type ChunkId = [u8; ID_BYTES];

/// The start of a chunk's body. Every field that is read, in any of the formats, lies within it.
pub(super) type BodyStart = [u8; BODY_START_BYTES];
pub(super) const BODY_START_BYTES: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ByteOrder {
    LittleEndian,
    BigEndian,
}

impl ByteOrder {
    /// The unsigned integer that up to eight `bytes` hold.
    pub fn unsigned(self, bytes: &[u8]) -> u64 {
        let append = |high_bytes: u64, byte: &u8| high_bytes << 8 | u64::from(*byte);
        match self {
            Self::BigEndian => bytes.iter().fold(0, append),
            Self::LittleEndian => bytes.iter().rev().fold(0, append),
        }
    }
}

pub(super) struct ChunkHeader {
    pub id: ChunkId,
    pub body_bytes: u64,
}

impl ChunkHeader {
    /// Reads an ID, and a size that takes `SIZE_BYTES`.
    pub fn read<const SIZE_BYTES: usize>(
        file: &mut BufReader<File>,
        byte_order: ByteOrder,
    ) -> Result<Self, DecodeError> {
        let id = read_array(file)?;
        let size: [u8; SIZE_BYTES] = read_array(file)?;
        Ok(Self { id, body_bytes: byte_order.unsigned(&size) })
    }

    /// In WAV and AIFF, a body of odd size is followed by a byte that its size does not count.
    pub fn padded_body_bytes(&self) -> u64 {
        self.body_bytes.next_multiple_of(2)
    }
}

/// Reads the next bytes of a file's header.
pub(super) fn read_array<const N: usize>(
    file: &mut BufReader<File>,
) -> Result<[u8; N], DecodeError> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map_err(|_| ENDS_IN_HEADER)?;
    Ok(bytes)
}

/// Moves past a body of `body_bytes`, and returns its start, filled up with zeros if it is short.
pub(super) fn read_body(
    file: &mut BufReader<File>,
    body_bytes: u64,
) -> Result<BodyStart, DecodeError> {
    let mut start = [0; BODY_START_BYTES];
    let start_bytes = body_bytes.min(BODY_START_BYTES as u64);
    file.read_exact(&mut start[..start_bytes as usize]).map_err(|_| ENDS_IN_HEADER)?;
    let skipped_bytes = i64::try_from(body_bytes - start_bytes).map_err(|_| ENDS_IN_HEADER)?;
    file.seek_relative(skipped_bytes)?;
    Ok(start)
}

/// Moves past a body that is not needed.
pub(super) fn skip_body(file: &mut BufReader<File>, body_bytes: u64) -> Result<(), DecodeError> {
    read_body(file, body_bytes)?;
    Ok(())
}
