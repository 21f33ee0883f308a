//! What a project keeps of ADM-OSC, as TOML: the settings, and each object's `dmax` and name.
//!
//! ```toml
//! enabled = true
//! networked = false
//! port = 4001
//! reply_port = 4002
//! first_object = 1
//! objects = [[10, "Gull"], [4, ""]]
//! ```
//!
//! Positions, gains and mutes are not here, since they are parameters.

use super::object::{DMAX_RANGE_M, Object};
use super::settings::Settings;
use crate::error::TextError;
use crate::fields::{Fields, Value, quoted};
use crate::text::units::UNITLESS;

/// The settings, and each object's `dmax` and name, as text to be saved.
pub fn to_text(settings: Settings, objects: &[Object]) -> String {
    let Settings { enabled, networked, port, reply_port, first_object } = settings;
    let row = |object: &Object| format!("[{}, {}]", object.dmax_m, quoted(&object.name));
    let rows: Vec<String> = objects.iter().map(row).collect();
    format!(
        "enabled = {enabled}\n\
         networked = {networked}\n\
         port = {port}\n\
         reply_port = {reply_port}\n\
         first_object = {first_object}\n\
         objects = [\n{}\n]\n",
        rows.join(",\n")
    )
}

/// Reads what [`to_text`] wrote.
pub fn parse(text: &str) -> Result<(Settings, Vec<Object>), TextError> {
    let mut fields = Fields::parse(text)?;
    let settings = Settings {
        port: positive_u16(&mut fields, "port")?,
        reply_port: positive_u16(&mut fields, "reply_port")?,
        first_object: positive_u16(&mut fields, "first_object")?,
        enabled: fields.switch("enabled")?,
        networked: fields.switch("networked")?,
    };
    let rows = fields.require("objects")?.list()?;
    let objects = rows.into_iter().map(parse_object).collect::<Result<_, _>>()?;
    Ok((settings, objects))
}

fn positive_u16(fields: &mut Fields, key: &str) -> Result<u16, TextError> {
    let number = fields.require(key)?.number(UNITLESS, 1.0..=f64::from(u16::MAX))?;
    Ok(number as u16)
}

fn parse_object(row: Value) -> Result<Object, TextError> {
    let [dmax, name] = row.row(["dmax", "name"])?;
    let mut object = Object::default();
    object.dmax_m = dmax.number(UNITLESS, DMAX_RANGE_M)?;
    object.name = name.text()?.to_owned();
    Ok(object)
}
