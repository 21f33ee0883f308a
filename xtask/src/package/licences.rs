//! The licences of all that is built into the bundles and the command.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;

use anyhow::{Context, Result, ensure};
use cargo_metadata::{MetadataCommand, Package};
use spdx::{Expression, LicenseId, ParseMode};

use crate::platform::Platform;
use crate::process::{cargo, stdout_of};

/// The licences under which a dependency may ship in a program that is MIT or Apache-2.0.
const COMPATIBLE: [&str; 13] = [
    "0BSD",
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "ISC",
    "MIT",
    "MPL-2.0",
    "OFL-1.1",
    "Ubuntu-font-1.0",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
];

const PREFACE: &str = "Tierce is built with Rust's standard library (MIT OR Apache-2.0) and with \
these crates, all unchanged.\nThe source of each is at its address, and in the Rust package \
registry under its name and version.\nTheir licence texts follow the list.\n\n";

/// How the names of licence files start, in lower case.
const LICENCE_FILE_PREFIXES: [&str; 5] = ["licen", "unlicen", "copying", "copyright", "notice"];

/// The width of the lines above and below the heading of a licence text.
const RULE_WIDTH: usize = 80;

/// A list of the crates, and then each distinct text with the crates that it covers.
pub fn of_dependencies(platform: &Platform) -> Result<String> {
    let packages = linked_packages(platform)?;
    let mut notice = PREFACE.to_owned();
    let mut crates_by_text = BTreeMap::<String, BTreeSet<&str>>::new();
    for package in &packages {
        let name = package.name.as_str();
        let terms = package.license.as_deref().with_context(|| format!("{name} has no licence"))?;
        let licences = compatible(terms).with_context(|| format!("{name} cannot be shipped"))?;
        writeln!(notice, "{name} v{}: {terms}", package.version)?;
        for line in package.authors.iter().chain(&package.repository) {
            writeln!(notice, "    {line}")?;
        }
        for text in licence_texts(package, &licences)? {
            let tidy_text = text.replace('\r', "").trim().to_owned();
            crates_by_text.entry(tidy_text).or_default().insert(name);
        }
    }
    let rule = "=".repeat(RULE_WIDTH);
    for (text, crates) in crates_by_text {
        let names = Vec::from_iter(crates).join(", ");
        write!(notice, "\n{rule}\nFor {names}\n{rule}\n\n{text}\n")?;
    }
    Ok(notice)
}

/// The crates from outside the workspace whose code is in the command or the bundles.
fn linked_packages(platform: &Platform) -> Result<Vec<Package>> {
    let mut list = cargo(
        "tree --locked --package tierce --package tierce-bundle --edges normal,no-proc-macro --prefix none",
    );
    let mut options = vec!["--locked".to_owned()];
    for part in platform.parts()? {
        let triple = part.triple().unwrap_or("host-tuple");
        list.args(["--target", triple]);
        options.extend(["--filter-platform", triple].map(String::from));
    }
    let tree = stdout_of(&mut list)?;
    // Each line starts with a name and a version, as in "anyhow v1.0.0".
    let linked: BTreeSet<Vec<&str>> =
        tree.lines().map(|line| line.split(' ').take(2).collect()).collect();
    let mut packages = MetadataCommand::new().other_options(options).exec()?.packages;
    packages.retain(|package| {
        let is_external = package.source.is_some();
        let version = format!("v{}", package.version);
        is_external && linked.contains(&vec![package.name.as_str(), &version])
    });
    Ok(packages)
}

/// The licences in the SPDX expression `terms` that Tierce can take. Fails if they do not suffice.
fn compatible(terms: &str) -> Result<Vec<LicenseId>> {
    let expression = Expression::parse_mode(terms, ParseMode::LAX)?;
    let accepted = |requirement: &spdx::LicenseReq| {
        requirement.license.id().filter(|licence| COMPATIBLE.contains(&licence.name))
    };
    let is_satisfied = expression.evaluate(|requirement| accepted(requirement).is_some());
    ensure!(is_satisfied, "its licence is {terms}");
    Ok(expression.requirements().filter_map(|term| accepted(&term.req)).collect())
}

/// A crate's own licence files, or else the standard texts of its `licences`; and its fonts'.
fn licence_texts(package: &Package, licences: &[LicenseId]) -> Result<Vec<String>> {
    let mut texts = read_files(package, "", is_licence_file)?;
    if texts.is_empty() {
        texts.extend(licences.iter().map(|licence| licence.text().to_owned()));
    }
    // Every text beside a font is its licence.
    let is_font_licence = |name: &str| is_licence_file(name) || name.ends_with(".txt");
    texts.extend(read_files(package, "fonts", is_font_licence)?);
    Ok(texts)
}

fn is_licence_file(name: &str) -> bool {
    LICENCE_FILE_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

/// The files in one of a crate's folders whose names, in lower case, `is_wanted` accepts.
fn read_files(
    package: &Package,
    folder: &str,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<Vec<String>> {
    let Ok(entries) = package.manifest_path.with_file_name(folder).read_dir() else {
        return Ok(Vec::new());
    };
    let mut texts = Vec::new();
    for entry in entries {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if entry.path().is_file() && is_wanted(&name) {
            texts.push(String::from_utf8_lossy(&fs::read(entry.path())?).into_owned());
        }
    }
    Ok(texts)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_licence_that_conflicts_is_refused_unless_there_is_a_choice() {
        let verdicts = ["MIT/Apache-2.0", "Apache-2.0 OR GPL-2.0-only", "MIT AND GPL-3.0-only"]
            .map(|terms| super::compatible(terms).ok().map(|licences| licences.len()));
        assert_eq!(verdicts, [Some(2), Some(1), None]);
    }
}
