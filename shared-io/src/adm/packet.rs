//! From a UDP packet to its OSC messages.
//!
//! In OSC 1.0, a packet is a message or a bundle. A bundle has a time tag, and holds more packets.

use rosc::{OscMessage, OscPacket};

/// What every bundle starts with.
const BUNDLE_MAGIC: &[u8] = b"#bundle\0";

/// The decoder recurses, so this also bounds how deep a packet can take it.
const MAX_BUNDLES: usize = 256;

/// A message with a longer address is dropped.
const MAX_ADDRESS_BYTES: usize = 128;

/// The messages of a packet, in order; none if it is malformed. Time tags are ignored.
pub(super) fn decode(bytes: &[u8]) -> Vec<OscMessage> {
    let bundles =
        bytes.windows(BUNDLE_MAGIC.len()).filter(|&window| window == BUNDLE_MAGIC).count();
    if bundles > MAX_BUNDLES {
        return Vec::new();
    }
    let Ok((_, outermost)) = rosc::decoder::decode_udp(bytes) else { return Vec::new() };
    let mut messages = Vec::new();
    // A stack, with the next packet on top.
    let mut pending = vec![outermost];
    while let Some(packet) = pending.pop() {
        match packet {
            OscPacket::Message(message) => messages.push(message),
            OscPacket::Bundle(bundle) => pending.extend(bundle.content.into_iter().rev()),
        }
    }
    messages.retain(|message| message.addr.len() <= MAX_ADDRESS_BYTES);
    messages
}
