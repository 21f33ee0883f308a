//! ADM-OSC 1.0: objects that are moved over the network.

mod hub;
mod message;
mod object;
mod pattern;
#[cfg(test)]
mod tests;

pub use hub::{Connection, Endpoint};
pub use object::{Listener, Object, OscTarget};

use crate::TextError;
use crate::fields::Fields;
use crate::lenient::quoted;

pub use crate::deprecated::adm::*;

/// How one instance listens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Whether it listens at all.
    pub enabled: bool,
    /// Whether other machines may reach it, and not only this one.
    pub networked: bool,
    /// The UDP port that it listens on.
    pub port: u16,
    /// The sender's port to which answers go.
    pub reply_port: u16,
    /// The number of the object that is its first source.
    pub first_object: u16,
}

impl Default for Settings {
    fn default() -> Self {
        Self { enabled: false, networked: false, port: 4001, reply_port: 4002, first_object: 1 }
    }
}

/// Settings, and what the objects have been told besides their positions, as text to be saved.
pub fn to_text(settings: Settings, objects: &[Object]) -> String {
    let Settings { enabled, networked, port, reply_port, first_object } = settings;
    let objects: Vec<String> = (objects.iter())
        .map(|object| format!("[{}, {}]", object.reach_m, quoted(&object.name)))
        .collect();
    format!(
        "enabled = {enabled}\nnetworked = {networked}\nport = {port}\nreply_port = {reply_port}\n\
         first_object = {first_object}\nobjects = [\n{}\n]\n",
        objects.join(",\n")
    )
}

/// Reads what [`to_text`] wrote.
pub fn parse(text: &str) -> Result<(Settings, Vec<Object>), TextError> {
    let mut fields = Fields::parse(text)?;
    let mut number =
        |key| fields.need(key)?.number(&[], 1.0..=65_535.0).map(|number| number as u16);
    let (port, reply_port, first_object) =
        (number("port")?, number("reply_port")?, number("first_object")?);
    let (enabled, networked) = (fields.switch("enabled")?, fields.switch("networked")?);
    let mut objects = Vec::new();
    for row in fields.need("objects")?.list()? {
        let ([reach, name], mut object) = (row.row(["dmax", "name"])?, Object::default());
        (object.reach_m, object.name) =
            (reach.number(&[], object::REACHES_M)?, name.text()?.to_owned());
        objects.push(object);
    }
    Ok((Settings { enabled, networked, port, reply_port, first_object }, objects))
}
