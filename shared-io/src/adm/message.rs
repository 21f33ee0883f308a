//! From a packet to the instances that it is for.

use std::sync::Arc;

use rosc::{OscMessage, OscPacket, OscType};

use super::object::{LISTENER_PROPERTIES, OBJECT_PROPERTIES, get_listener, set_listener};
use super::pattern::Pattern;
use super::{OscTarget, Settings};

const LONGEST_ADDRESS: usize = 128;

/// The decoder recurses, so this also bounds how deep a packet can take it.
const MOST_BUNDLES: usize = 256;

#[derive(Clone)]
pub struct Member {
    pub settings: Settings,
    pub stage: Arc<dyn OscTarget>,
}

/// The messages of a packet, in order; none if it is malformed. Time tags are ignored.
pub fn decode(bytes: &[u8]) -> Vec<OscMessage> {
    let bundles = bytes.windows(8).filter(|window| window == b"#bundle\0").count();
    let packet = (bundles <= MOST_BUNDLES).then(|| rosc::decoder::decode_udp(bytes).ok()).flatten();
    let (mut packets, mut messages) = (Vec::from_iter(packet.map(|packet| packet.1)), Vec::new());
    while let Some(packet) = packets.pop() {
        match packet {
            OscPacket::Message(message) => messages.push(message),
            OscPacket::Bundle(bundle) => packets.extend(bundle.content.into_iter().rev()),
        }
    }
    messages.retain(|message| message.addr.len() <= LONGEST_ADDRESS);
    messages
}

/// Acts on a message, and returns the answers to a query, each with its port.
pub fn deliver(message: &OscMessage, members: &[&Member]) -> Vec<(u16, OscMessage)> {
    let parts: Vec<Pattern> = message.addr.split('/').map(Pattern).collect();
    let starts = |names: [&str; 3]| parts.iter().zip(names).all(|(part, name)| part.matches(name));
    let (is_query, mut answers) = (message.args.is_empty(), Vec::new());
    for Member { settings, stage } in members {
        let mut answer = |plays: bool, addr: String, args: Vec<OscType>| {
            answers.push((!plays, settings.reply_port, OscMessage { addr, args }))
        };
        match &parts[..] {
            [_, _, _, number, wanted] if starts(["", "adm", "obj"]) => {
                let [count, playing] = stage.counts();
                let numbers =
                    (usize::from(settings.first_object)..).map(|n| n.to_string()).take(count);
                for (index, name) in numbers.enumerate().filter(|(_, name)| number.matches(name)) {
                    stage.with_object(index, &mut |object| {
                        for property in
                            OBJECT_PROPERTIES.into_iter().filter(|name| wanted.matches(name))
                        {
                            if is_query {
                                answer(
                                    index < playing,
                                    format!("/adm/obj/{name}/{property}"),
                                    object.get(property),
                                );
                            } else {
                                object.set(property, &message.args);
                            }
                        }
                    });
                }
            }
            [_, _, _, wanted] if starts(["", "adm", "lis"]) => {
                stage.with_listener(&mut |listener| {
                    for property in
                        LISTENER_PROPERTIES.into_iter().filter(|name| wanted.matches(name))
                    {
                        if is_query {
                            answer(
                                true,
                                format!("/adm/lis/{property}"),
                                get_listener(listener, property),
                            );
                        } else {
                            set_listener(listener, property, &message.args);
                        }
                    }
                })
            }
            _ => {}
        }
    }
    // Where instances share an object, the first in which it plays answers for all.
    answers.sort_by(|a, b| (a.1, &a.2.addr, a.0).cmp(&(b.1, &b.2.addr, b.0)));
    answers.dedup_by(|a, b| (a.1, &a.2.addr) == (b.1, &b.2.addr));
    answers.into_iter().map(|(_, port, message)| (port, message)).collect()
}
