//! The plugins of [`tierce_suite`], by the names that users type.

use anyhow::Result;
use tierce_io::text::find;
use tierce_plugin::Parameters;
use tierce_suite::{Job, KEYS};

/// Every plugin's key, in the order that help and messages show them.
///
/// Slope comes first, as in the manual. The suite has Field first only for the sake of hosts.
pub fn keys() -> [&'static str; KEYS.len()] {
    let mut keys = KEYS;
    keys.sort_by_key(|&key| key != tierce_slope::Params::KEY);
    keys
}

/// The keys as a phrase for the help, such as "a, b or c" if the `conjunction` is "or".
pub fn listed(conjunction: &str) -> String {
    let [others @ .., last] = keys();
    format!("{} {conjunction} {last}", others.join(", "))
}

/// The key of the plugin whose `name` was typed, in any letter case.
pub fn find_key(name: &str) -> Result<&'static str> {
    Ok(*find("plugin", name, &keys(), |key| key)?)
}

/// Does a `job` with the plugin whose `name` was typed.
pub fn run_on<T>(name: &str, job: impl Job<Output = Result<T>>) -> Result<T> {
    tierce_suite::run_on(find_key(name)?, job).expect("each key has its plugin")
}
