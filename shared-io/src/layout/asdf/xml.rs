//! XML within limits, with names in any letter case.

use roxmltree::{Document, Node, ParsingOptions};

use crate::error::TextError;
use crate::text::units::{Units, quantity};

/// The parser recurses, and a real file is five deep.
const MAX_DEPTH: usize = 32;
const MAX_NODES: u32 = 100_000;

/// Markup in which a `<` starts no element.
struct OpaqueMarkup {
    /// What follows its `<`.
    start: &'static str,
    end: &'static str,
}

/// Comments, character data and processing instructions.
const OPAQUE_MARKUP: [OpaqueMarkup; 3] = [
    OpaqueMarkup { start: "!--", end: "-->" },
    OpaqueMarkup { start: "![CDATA[", end: "]]>" },
    OpaqueMarkup { start: "?", end: "?>" },
];

pub(super) fn parse(text: &str) -> Result<Document<'_>, TextError> {
    if is_too_deep(text) {
        return Err(TextError::new(format!("its elements are nested more than {MAX_DEPTH} deep")));
    }
    let options = ParsingOptions { nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    Document::parse_with_options(text, options)
        .map_err(|error| TextError::new(format!("it is not well-formed XML: {error}")))
}

/// Counts opening and closing tags, so that no file overflows the parser's stack.
fn is_too_deep(text: &str) -> bool {
    let mut depth = 0_usize;
    let mut unread = text;
    while let Some((_, markup)) = unread.split_once('<') {
        if let Some(after_markup) = skip_opaque(markup) {
            unread = after_markup;
            continue;
        }
        let (tag, after_tag) = markup.split_at(tag_length(markup));
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with('/') {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            return true;
        }
        unread = after_tag;
    }
    false
}

/// If `markup`, which follows a `<`, is opaque: the text after its end.
fn skip_opaque(markup: &str) -> Option<&str> {
    let opaque = OPAQUE_MARKUP.iter().find(|opaque| markup.starts_with(opaque.start))?;
    match markup[opaque.start.len()..].split_once(opaque.end) {
        Some((_, after_end)) => Some(after_end),
        None => Some(""),
    }
}

/// The bytes up to the first `>` that is not in an attribute's value, or else all.
fn tag_length(markup: &str) -> usize {
    let mut open_quote = None;
    for (offset, c) in markup.char_indices() {
        match open_quote {
            None if c == '>' => return offset,
            None if c == '"' || c == '\'' => open_quote = Some(c),
            Some(quote) if c == quote => open_quote = None,
            _ => {}
        }
    }
    markup.len()
}

pub(super) fn descendant<'a>(document: &'a Document, name: &str) -> Option<Node<'a, 'a>> {
    document.descendants().find(|node| is_named(*node, name))
}

pub(super) fn child<'a>(element: Node<'a, 'a>, name: &str) -> Option<Node<'a, 'a>> {
    element.children().find(|node| is_named(*node, name))
}

fn is_named(node: Node, name: &str) -> bool {
    node.tag_name().name().eq_ignore_ascii_case(name)
}

pub(super) fn attribute<'a>(element: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    let found =
        element.attributes().find(|attribute| attribute.name().eq_ignore_ascii_case(name))?;
    Some(found.value())
}

/// The finite number in an attribute, if the attribute is there.
pub(super) fn number(element: Node, name: &str, units: Units) -> Result<Option<f64>, String> {
    let Some(text) = attribute(element, name) else { return Ok(None) };
    match quantity(text, units) {
        Some(number) if number.is_finite() => Ok(Some(number)),
        _ => Err(format!("{name}=\"{text}\" is not a number")),
    }
}
