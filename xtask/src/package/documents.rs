//! The documents that every package carries.

use std::path::Path;

use anyhow::Result;

use super::archive::Tree;

/// Adds the manual, the examples and the licences, laid out as the manual's links expect.
pub fn add_documents(tree: &mut Tree, folder: &str, dependency_licences: &str) -> Result<()> {
    for name in ["README.md", "docs", "examples", "LICENSE-APACHE", "LICENSE-MIT"] {
        tree.copy(Path::new(name), &format!("{folder}/{name}"))?;
    }
    tree.add(&format!("{folder}/LICENSE-DEPENDENCIES"), dependency_licences.into());
    Ok(())
}
