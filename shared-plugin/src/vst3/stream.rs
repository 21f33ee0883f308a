//! Reading and writing the host's streams.

use vst3::ComRef;
use vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};

use crate::hosted::MAX_STATE_BYTES;

/// Some hosts' streams cannot seek, and some refuse a read that passes their end. So after a refusal
/// it asks for less.
pub fn read_to_end(stream: ComRef<IBStream>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut chunk = [0_u8; 4096];
    let mut wanted = chunk.len();
    while wanted > 0 && (bytes.len() as u64) < MAX_STATE_BYTES {
        let mut count = 0;
        // SAFETY: the chunk has room for that many bytes.
        unsafe { stream.read(chunk.as_mut_ptr().cast(), wanted as i32, &mut count) };
        match usize::try_from(count) {
            Ok(count @ 1..) => bytes.extend(&chunk[..count.min(wanted)]),
            _ => wanted /= 2,
        }
    }
    bytes
}

pub fn write_all(stream: ComRef<IBStream>, mut bytes: &[u8]) -> bool {
    while !bytes.is_empty() {
        let mut count = 0;
        // SAFETY: the host only reads the bytes.
        let result = unsafe {
            stream.write(bytes.as_ptr().cast_mut().cast(), bytes.len() as i32, &mut count)
        };
        if result != kResultOk || count <= 0 {
            return false;
        }
        bytes = &bytes[bytes.len().min(count as usize)..];
    }
    true
}
