//! The manual and the help, held to the product.

use std::collections::BTreeSet;
use std::fs::{copy, read_dir, read_to_string};
use std::path::PathBuf;
use std::process::Command;

use tierce_plugin::{Param, ParamStore, Parameters};
use tierce_tests::{in_source, installed};

use crate::command_line::{folder_with_input, printed, said, tierce};
use crate::other_programs::succeed;

/// Each row of a page's tables of parameters: the names that it lists, and its range.
fn rows(page: &str) -> Vec<(Vec<&str>, &str)> {
    let tables = page.split("| Parameter |").skip(1);
    let lines = tables.flat_map(|table| table.lines().skip(2).take_while(|line| !line.is_empty()));
    let cells = lines.map(|line| Vec::from_iter(line.split('|').map(str::trim)));
    cells.map(|cells| (cells[1].split('`').skip(1).step_by(2).collect(), cells[2])).collect()
}

/// A range reads `A to B, C` with the default C in bold. Or it lists the choices with the default in bold.
fn check_range(control: &Param, range: &str) {
    let name = control.name();
    let value = |text: &str| control.parse(text).unwrap_or_else(|error| panic!("{error}"));
    let bold = range.split("**").nth(1).unwrap_or_else(|| panic!("{name} has no default"));
    assert_eq!(control.format(value(bold)), control.format(control.default_value()), "{name}");
    let plain = range.replace("**", "");
    if control.is_switch() {
        assert_eq!(plain, "Off, On", "{name}");
    } else if control.options().is_empty() {
        let ends = plain.split(", ").next().and_then(|ends| ends.split_once(" to ")).unwrap();
        let number = |text: &str| text.replace('−', "-").replace("silence", "-inf dB");
        let shown = [0.0, 1.0].map(|at| control.format(control.denormalize(at)));
        for (end, shown) in [ends.0, ends.1].into_iter().zip(shown) {
            // The page shows the digits that the plugin does, and its unit gives the same value.
            let digits = |text: &str| {
                String::from_iter(text.chars().take_while(|c| "-.0123456789".contains(*c)))
            };
            assert_eq!(digits(&number(end)), digits(&shown), "{name}");
            assert_eq!(control.format(value(&number(end))), shown, "{name}");
        }
    } else {
        assert_eq!(plain, control.options().join(", "), "{name}");
    }
}

fn check_page<P: Parameters>() {
    let page = read_to_string(in_source(&format!("docs/{}.md", P::KEY))).unwrap();
    let (panel, mut listed) = (ParamStore::<P>::default(), BTreeSet::new());
    for (names, range) in rows(&page) {
        for name in names {
            check_range(panel.find_param(&name.replace(" n ", " 1 ")).unwrap(), range);
            listed.extend((1..=16).map(|n| name.replace(" n ", &format!(" {n} "))));
        }
    }
    assert_eq!(listed, panel.all_params().iter().map(|own| own.name().to_owned()).collect());
}

#[test]
fn each_plugins_page_has_all_its_parameters_with_their_ranges_and_defaults() {
    check_page::<tierce_slope::Params>();
    check_page::<tierce_field::Params>();
    check_page::<tierce_bell::Params>();
    check_page::<tierce_chorus::Params>();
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
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(target.exists() && (heading.is_empty() || has_heading()), "{page:?}: {link}");
        }
    }
}

fn commands() -> Vec<String> {
    let help = printed("--help");
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    names.filter(|name| *name != "help").map(String::from).collect()
}

#[test]
fn every_command_has_examples_in_its_help_and_they_run() {
    let (folder, _) = folder_with_input();
    for name in ["hall.csv", "shore.toml"] {
        copy(in_source("examples").join(name), folder.path().join(name)).unwrap();
    }
    let speaker = "render|slope|in.wav|-o|speaker.wav|--set|Resonance=20";
    assert!(tierce(folder.path(), speaker).status.success() && commands().len() > 10);
    let manual = read_to_string(in_source("docs/command-line.md")).unwrap();
    for command in commands() {
        let help = printed(&format!("{command}|--help"));
        let examples =
            Vec::from_iter(help.lines().filter_map(|line| line.strip_prefix("  tierce ")));
        assert!(!examples.is_empty() && manual.contains(&format!("tierce {command}")), "{command}");
        // Others test those that are slow, or that write outside the folder.
        let is_left = |line: &&str| {
            line.ends_with("install")
                || *line == "reproduce"
                || cfg!(not(target_os = "linux")) && line.contains("--save")
        };
        for example in examples.into_iter().filter(|line| !is_left(line)) {
            let parts = example.split('"').enumerate();
            let arguments: String = parts
                .map(|(n, part)| if n % 2 == 0 { part.replace(' ', "|") } else { part.into() })
                .collect();
            let outcome = tierce(folder.path(), &arguments);
            assert!(outcome.status.success(), "{example}: {}", said(&outcome));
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
