//! From a message to the objects and listeners that its address matches.

use rosc::{OscMessage, OscType};

use super::arguments::to_label;
use super::coordinates::DEFAULT_DMAX_M;
use super::listener::{Head, LISTENER_PROPERTIES};
use super::object::OBJECT_PROPERTIES;
use super::pattern::Pattern;
use super::target::Subscriber;

/// The answer to a query.
pub(super) struct Reply {
    /// The sender's port that it goes to.
    pub port: u16,
    pub message: OscMessage,
    /// Whether it comes from an object that does not play.
    is_from_idle_object: bool,
}

/// Acts on a message, and returns the replies if it is a query.
pub(super) fn dispatch(message: &OscMessage, subscribers: &[&Subscriber]) -> Vec<Reply> {
    let segments: Vec<Pattern> = message.addr.split('/').map(Pattern::new).collect();
    let [before_slash, namespace, address @ ..] = segments.as_slice() else { return Vec::new() };
    if !before_slash.matches("") || !namespace.matches("adm") {
        return Vec::new();
    }
    let mut replies = Vec::new();
    for subscriber in subscribers {
        match address {
            [kind, number, property] if kind.matches("obj") => {
                replies.extend(dispatch_to_objects(subscriber, number, property, &message.args));
            }
            [kind, property] => {
                if kind.matches("lis") {
                    replies.extend(dispatch_to_listener(subscriber, property, &message.args));
                }
                if kind.matches("env") && property.matches("change") {
                    replies.extend(dispatch_to_environment(subscriber, &message.args));
                }
            }
            _ => {}
        }
    }
    remove_duplicates(&mut replies);
    replies
}

/// Handles `/adm/obj/NUMBER/PROPERTY`.
fn dispatch_to_objects(
    subscriber: &Subscriber,
    number_pattern: &Pattern,
    property_pattern: &Pattern,
    arguments: &[OscType],
) -> Vec<Reply> {
    let is_query = arguments.is_empty();
    let [object_count, playing_count] = subscriber.target.counts();
    let mut replies = Vec::new();
    for index in 0..object_count {
        let number = usize::from(subscriber.settings.first_object) + index;
        if !number_pattern.matches(&number.to_string()) {
            continue;
        }
        subscriber.target.with_object(index, &mut |object| {
            for (name, property) in OBJECT_PROPERTIES {
                if !property_pattern.matches(name) {
                    continue;
                }
                if is_query {
                    let addr = format!("/adm/obj/{number}/{name}");
                    replies.push(Reply {
                        port: subscriber.settings.reply_port,
                        message: OscMessage { addr, args: object.get(property) },
                        is_from_idle_object: index >= playing_count,
                    });
                } else {
                    object.set(property, arguments);
                }
            }
        });
    }
    replies
}

/// Handles `/adm/lis/PROPERTY`.
fn dispatch_to_listener(
    subscriber: &Subscriber,
    property_pattern: &Pattern,
    arguments: &[OscType],
) -> Vec<Reply> {
    let is_query = arguments.is_empty();
    let mut replies = Vec::new();
    // The listener has no scale of its own, and must share the room with the objects.
    let mut dmax_m = DEFAULT_DMAX_M;
    subscriber.target.with_object(0, &mut |object| dmax_m = object.dmax_m);
    let mut remembered = subscriber.remembered();
    subscriber.target.with_listener(&mut |listener| {
        let mut head = Head { listener, unused: &mut remembered.pose, dmax_m };
        for (name, property) in LISTENER_PROPERTIES {
            if !property_pattern.matches(name) {
                continue;
            }
            if is_query {
                let addr = format!("/adm/lis/{name}");
                replies.push(Reply {
                    port: subscriber.settings.reply_port,
                    message: OscMessage { addr, args: head.get(property) },
                    is_from_idle_object: false,
                });
            } else {
                head.set(property, arguments);
            }
        }
    });
    replies
}

/// Handles `/adm/env/change`.
fn dispatch_to_environment(subscriber: &Subscriber, arguments: &[OscType]) -> Option<Reply> {
    let environment = &mut subscriber.remembered().environment;
    if let Some(label) = to_label(arguments) {
        *environment = label;
    }
    arguments.is_empty().then(|| Reply {
        port: subscriber.settings.reply_port,
        message: OscMessage {
            addr: "/adm/env/change".into(),
            args: vec![environment.clone().into()],
        },
        is_from_idle_object: false,
    })
}

/// Keeps one reply for each port and address. Where instances share an object, the first in which
/// it plays replies for all.
fn remove_duplicates(replies: &mut Vec<Reply>) {
    // The sort is stable, and `dedup_by` keeps the first of each run.
    replies.sort_by(|a, b| {
        let by_port = a.port.cmp(&b.port);
        let by_address = a.message.addr.cmp(&b.message.addr);
        let playing_first = a.is_from_idle_object.cmp(&b.is_from_idle_object);
        by_port.then(by_address).then(playing_first)
    });
    replies.dedup_by(|a, b| a.port == b.port && a.message.addr == b.message.addr);
}
