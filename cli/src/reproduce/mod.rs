//! `tierce reproduce`: the papers' figures, computed again.

mod delays;
mod helie;
mod karjalainen;
mod salvador;
mod table;

use anyhow::Result;

pub fn run() -> Result<()> {
    helie::run()?;
    salvador::run()?;
    karjalainen::run()?;
    delays::run()
}
