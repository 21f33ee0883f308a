//! ADM-OSC 1.0: objects that are moved over the network.
//!
//! Each UDP packet holds an OSC message, or a bundle of them. A message with arguments sets a
//! property, and one without asks for it:
//!
//! ```text
//! /adm/obj/3/aed 90 0 0.5     puts object 3 to the left, at half its greatest distance
//! /adm/obj/*/gain             asks for the gain of every object
//! /adm/lis/ypr 30 0 0         turns the listener
//! ```
//!
//! A packet takes this way, on a thread that all the instances on its port share:
//!
//! ```text
//! socket ─▶ server ─▶ packet ─▶ dispatch ─▶ each OscTarget's objects and listener
//!    ▲                              │
//!    └────────── replies ───────────┘
//! ```
//!
//! `hub` starts and stops that thread as instances come and go.

mod arguments;
mod coordinates;
mod dispatch;
mod hub;
mod listener;
mod object;
mod packet;
mod pattern;
mod server;
mod settings;
mod stored;
mod target;
#[cfg(test)]
mod tests;

pub use hub::Connection;
pub use listener::Listener;
pub use object::Object;
pub use server::Endpoint;
pub use settings::Settings;
pub use stored::{parse, to_text};
pub use target::OscTarget;

pub use crate::deprecated::adm::*;
