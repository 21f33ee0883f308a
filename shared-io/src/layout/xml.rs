//! XML within limits, with names in any letter case.

use roxmltree::{Document, Node, ParsingOptions};

use crate::error::TextError;
use crate::text::units::{Units, quantity};

/// The parser recurses, and a real file is five deep.
const MAX_DEPTH: usize = 32;
const MAX_NODES: u32 = 100_000;

const DOCTYPE: &str = "!DOCTYPE";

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

/// `text` as the parser takes it: with any XML declaration at its very start, and no DOCTYPE. The elements
/// keep their lines.
pub(super) fn prepare(text: &str) -> String {
    let (space, markup) = text.split_at(text.len() - text.trim_start().len());
    let declaration_bytes =
        markup.strip_prefix("<?").and_then(|rest| rest.find("?>")).map_or(0, |end| end + 4);
    let (declaration, rest) = markup.split_at(declaration_bytes);
    without_doctype(&format!("{declaration}{}{rest}", space.replace(|c| c != '\n', "")))
}

/// `text` with its DOCTYPE blanked out, so that nothing is ever fetched or expanded.
fn without_doctype(text: &str) -> String {
    let mut unread = text;
    while let Some((_, markup)) = unread.split_once('<') {
        if let Some(after_markup) = skip_opaque(markup) {
            unread = after_markup;
            continue;
        }
        if !markup.get(..DOCTYPE.len()).is_some_and(|name| name.eq_ignore_ascii_case(DOCTYPE)) {
            break;
        }
        let (before, from_doctype) = text.split_at(text.len() - markup.len() - 1);
        let (doctype, after) = from_doctype.split_at(doctype_length(from_doctype));
        return format!("{before}{}{after}", doctype.replace(|c| c != '\n', ""));
    }
    text.to_owned()
}

/// The bytes of the DOCTYPE that `text` starts with. Declarations may be nested in it.
fn doctype_length(text: &str) -> usize {
    let mut depth = 0;
    let mut unread = text;
    while let Some(offset) = unread.find(['<', '>', '"', '\'']) {
        let (mark, after) = unread[offset..].split_at(1);
        unread = after;
        match mark {
            "<" => match skip_opaque(after) {
                Some(after_markup) => unread = after_markup,
                None => depth += 1,
            },
            ">" if depth == 1 => return text.len() - after.len(),
            ">" => depth -= 1,
            quote => unread = after.split_once(quote).map_or("", |(_, after_quote)| after_quote),
        }
    }
    text.len()
}

/// An error on the line of `element`.
pub(super) fn error_at(element: Node, cause: String) -> TextError {
    let position = element.document().text_pos_at(element.range().start);
    TextError::at_line(position.row as usize, cause)
}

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

pub(super) fn is_named(node: Node, name: &str) -> bool {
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

/// The same for one that must be there.
pub(super) fn required_number(element: Node, name: &str, units: Units) -> Result<f64, String> {
    number(element, name, units)?.ok_or_else(|| format!("{name} is missing"))
}
