//! `tierce params`.

use std::io::{Write, stdout};

use anyhow::Result;
use tierce_plugin::{ParamStore, Processor};
use tierce_suite::Job;

use crate::plugins;

/// The width of the column of names, in characters.
const NAME_WIDTH: usize = 16;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(help = plugins::listed("or"))]
    plugin: String,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    plugins::run_on(&arguments.plugin, ListParams)
}

struct ListParams;

impl Job for ListParams {
    type Output = Result<()>;

    fn run<P: Processor>(self) -> Result<()> {
        let store = ParamStore::<P::Params>::default();
        for param in store.all_params() {
            let name = param.name();
            let range = param.range();
            let default = param.format(param.default_value());
            writeln!(stdout(), "{name:<NAME_WIDTH$} {range} (default {default})")?;
            writeln!(stdout(), "{:<NAME_WIDTH$} {}", "", param.hint())?;
        }
        Ok(())
    }
}
