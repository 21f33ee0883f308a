//! Turns the manual into web pages, which the editors carry, so that it is at hand wherever a plugin
//! has been copied to.

use std::fmt::Write;
use std::path::Path;

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd};

/// The pages for users, in the order of the list at the top of each.
const PAGES: [&str; 16] = [
    "editors",
    "slope",
    "field",
    "bell",
    "resonator",
    "chorus",
    "glossary",
    "hosts",
    "layouts",
    "bell-files",
    "formats",
    "osc",
    "live",
    "command-line",
    "scenes",
    "install",
];

const STYLE: &str = "body{font:16px/1.5 sans-serif;max-width:56em;margin:2em auto;padding:0 1em}\
    table{border-collapse:collapse}td,th{border:1px solid #8886;padding:.3em .6em;text-align:left}\
    pre{overflow:auto}nav a{margin-right:.7em}:root{color-scheme:light dark}";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::var("OUT_DIR")?;
    let links = PAGES.map(|page| format!("<a href=\"{page}.html\">{page}</a>")).join(" ");
    let mut list = String::new();
    for page in PAGES {
        let source = format!("../docs/{page}.md");
        println!("cargo::rerun-if-changed={source}");
        let body = to_html(&std::fs::read_to_string(source)?);
        let html = format!(
            "<!DOCTYPE html><html lang=\"en\"><meta charset=\"utf-8\"><title>Tierce: {page}</title>\
             <style>{STYLE}</style><nav>{links}</nav>{body}</html>"
        );
        std::fs::write(Path::new(&folder).join(format!("{page}.html")), html)?;
        writeln!(list, "({page:?}, include_str!(\"{page}.html\")),")?;
    }
    Ok(std::fs::write(Path::new(&folder).join("pages.rs"), format!("&[{list}]"))?)
}

/// It has no pictures, since the editor is open beside it.
fn to_html(markdown: &str) -> String {
    let events = Vec::from_iter(Parser::new_ext(markdown, Options::ENABLE_TABLES));
    let mut kept = Vec::new();
    let mut is_in_image = false;
    let mut is_link_kept = false;
    for (index, mut event) in events.iter().cloned().enumerate() {
        match &mut event {
            Event::Start(Tag::Image { .. }) => is_in_image = true,
            Event::End(TagEnd::Image) => {
                is_in_image = false;
                continue;
            }
            Event::Start(Tag::Heading { id, .. }) => *id = Some(anchor(&events[index..])),
            Event::Start(Tag::Link { dest_url, .. }) => {
                let target = link_target(dest_url);
                is_link_kept = target.is_some();
                let Some(target) = target else { continue };
                *dest_url = target.into();
            }
            Event::End(TagEnd::Link) if !is_link_kept => continue,
            _ => {}
        }
        if !is_in_image {
            kept.push(event);
        }
    }
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, kept.into_iter());
    html
}

/// The name by which links know the heading that `events` start with.
fn anchor(events: &[Event]) -> CowStr<'static> {
    let mut title = String::new();
    for event in events.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))))
    {
        if let Event::Text(text) | Event::Code(text) = event {
            title += text;
        }
    }
    title.retain(|letter| letter.is_alphanumeric() || " -_".contains(letter));
    title.to_lowercase().replace(' ', "-").into()
}

/// `None` for a file that is not among the pages.
fn link_target(link: &str) -> Option<String> {
    if link.starts_with('#') || link.starts_with("https:") {
        return Some(link.to_owned());
    }
    let (page, heading) = link.split_once(".md")?;
    PAGES.contains(&page).then(|| format!("{page}.html{heading}"))
}
