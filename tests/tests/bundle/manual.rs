//! The manual and the help, held to the product.

use std::collections::BTreeSet;
use std::fs::{copy, read_dir, read_to_string};
use std::path::PathBuf;
use std::process::Command;

use tierce_plugin::{Param, ParamStore, Processor};
use tierce_suite::{Job, run_on};
use tierce_tests::{PLUGINS, in_source, installed};

use crate::support::command::{folder_with_input, printed, tierce};
use crate::support::process::{stderr_of, succeed};

/// A row of a table of parameters.
struct Row<'a> {
    /// A name such as `Source n X` stands for that of each source.
    names: Vec<&'a str>,
    range: &'a str,
    meaning: &'a str,
}

/// The rows of all of a page's tables of parameters.
fn rows(page: &str) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    for table in page.split("| Parameter |").skip(1) {
        // What is left of the heading comes first, and then the rule.
        for line in table.lines().skip(2).take_while(|line| !line.is_empty()) {
            let mut cells = line.split('|').skip(1).map(str::trim);
            let names_cell = cells.next().unwrap();
            rows.push(Row {
                names: names_cell.split('`').skip(1).step_by(2).collect(),
                range: cells.next().unwrap(),
                meaning: cells.next().unwrap_or_default(),
            });
        }
    }
    rows
}

fn plugin_page(key: &str) -> String {
    read_to_string(in_source(&format!("docs/{key}.md"))).unwrap()
}

/// How the plugin shows a value that is typed as `text`.
fn as_shown(param: &Param, text: &str) -> String {
    param.format(param.parse(text).unwrap_or_else(|error| panic!("{error}")))
}

fn leading_number(text: &str) -> String {
    text.chars().take_while(|letter| "-.0123456789".contains(*letter)).collect()
}

/// The page shows the digits that the plugin does, and its unit gives the same value.
fn check_end(param: &Param, written: &str, normalized: f32) {
    let typed = written.replace('−', "-").replace("silence", "-inf dB");
    let shown = param.format(param.denormalize(normalized));
    assert_eq!(leading_number(&typed), leading_number(&shown), "{}", param.name());
    assert_eq!(as_shown(param, &typed), shown, "{}", param.name());
}

/// A range reads `A to B, C` with the default C in bold. Or it lists the choices with the default in bold.
fn check_range(param: &Param, range: &str) {
    let name = param.name();
    let bold = range.split("**").nth(1).unwrap_or_else(|| panic!("{name} has no default"));
    assert_eq!(as_shown(param, bold), param.format(param.default_value()), "{name}");
    let plain = range.replace("**", "");
    if param.is_switch() {
        assert_eq!(plain, "Off, On", "{name}");
    } else if param.options().is_empty() {
        let ends = plain.split(", ").next().unwrap();
        let (least, greatest) = ends.split_once(" to ").unwrap();
        check_end(param, least, 0.0);
        check_end(param, greatest, 1.0);
    } else {
        assert_eq!(plain, param.options().join(", "), "{name}");
    }
}

/// Holds the tables of a plugin's page to its parameters.
struct CheckPage<'a> {
    page: &'a str,
}

impl Job for CheckPage<'_> {
    type Output = ();

    fn run<P: Processor>(self) {
        /// Field's.
        const SOURCES: usize = 16;
        let store = ParamStore::<P::Params>::default();
        let mut listed = BTreeSet::new();
        for row in rows(self.page) {
            for name in row.names {
                let numbered = |source: usize| name.replace(" n ", &format!(" {source} "));
                check_range(store.find_param(&numbered(1)).unwrap(), row.range);
                listed.extend((1..=SOURCES).map(numbered));
            }
        }
        let declared = store.all_params().iter().map(|param| param.name().to_owned()).collect();
        assert_eq!(listed, declared);
    }
}

#[test]
fn each_plugins_page_has_all_its_parameters_with_their_ranges_and_defaults() {
    for key in PLUGINS {
        run_on(key, CheckPage { page: &plugin_page(key) }).unwrap();
    }
}

#[test]
fn every_parameter_in_the_manual_has_a_meaning() {
    let mut unexplained = Vec::new();
    for key in PLUGINS {
        for row in rows(&plugin_page(key)) {
            if row.meaning.is_empty() {
                unexplained.push(format!("{key}: {}", row.names.join(", ")));
            }
        }
    }
    assert!(unexplained.is_empty(), "these have no meaning: {unexplained:#?}");
}

fn pages() -> impl Iterator<Item = PathBuf> {
    let files = read_dir(in_source("docs")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.is_file()).chain([in_source("README.md")])
}

#[test]
fn every_link_leads_to_a_file_and_its_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for page in pages() {
        let text = read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|after| after.split(')').next());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(target.exists(), "{page:?}: {link}");
            assert!(heading.is_empty() || has_heading(), "{page:?}: {link}");
        }
    }
}

/// A command line's words with `|` between them. Double quotes keep words together.
fn split_arguments(line: &str) -> String {
    let mut arguments = String::new();
    let mut is_quoted = false;
    for letter in line.chars() {
        match letter {
            '"' => is_quoted = !is_quoted,
            ' ' if !is_quoted => arguments.push('|'),
            _ => arguments.push(letter),
        }
    }
    arguments
}

/// Other tests run the examples that are slow, that write outside the folder, or that would be heard.
fn is_tested_elsewhere(example: &str) -> bool {
    let saves_in_real_home = cfg!(not(target_os = "linux")) && example.contains("--save");
    example.starts_with("play")
        || example.ends_with("install")
        || example == "reproduce"
        || saves_in_real_home
}

/// The commands that the help lists.
fn commands() -> Vec<String> {
    let help = printed("--help");
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    names.filter(|name| *name != "help").map(String::from).collect()
}

#[test]
fn every_command_has_examples_in_its_help_and_they_run() {
    let folder = folder_with_input();
    for name in ["hall.csv", "shore.toml"] {
        copy(in_source("examples").join(name), folder.path().join(name)).unwrap();
    }
    let speaker = "render|slope|in.wav|-o|speaker.wav|--set|Resonance=20";
    assert!(tierce(folder.path(), speaker).status.success());
    assert!(commands().len() > 10);
    let manual = read_to_string(in_source("docs/command-line.md")).unwrap();
    for command in commands() {
        let help = printed(&format!("{command}|--help"));
        let examples =
            Vec::from_iter(help.lines().filter_map(|line| line.strip_prefix("  tierce ")));
        assert!(!examples.is_empty(), "{command}");
        assert!(manual.contains(&format!("tierce {command}")), "{command}");
        for example in examples.into_iter().filter(|example| !is_tested_elsewhere(example)) {
            let outcome = tierce(folder.path(), &split_arguments(example));
            assert!(outcome.status.success(), "{example}: {}", stderr_of(&outcome));
        }
    }
}

#[test]
fn bash_completes_commands_plugins_and_options() {
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        assert!(printed(&format!("completions|{shell}")).contains("automate"), "{shell}");
    }
    if cfg!(not(target_os = "linux")) || !installed("bash") {
        return;
    }
    let script = printed("completions|bash");
    for (before, word, completed) in
        [("", "ren", "render"), ("render", "ch", "chorus"), ("plot", "--fr", "--frequency")]
    {
        let ask = format!(
            "{script}\nCOMP_WORDS=(tierce {before} {word}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))\n\
             _tierce tierce {word} {before}; echo ${{COMPREPLY[@]}}"
        );
        let bash = succeed(Command::new("bash").args(["-c", &ask]));
        assert_eq!(bash.trim(), completed);
    }
}
