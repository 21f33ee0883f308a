//! The wildcards of OSC 1.0. The matcher in `rosc` is not used, because it lets `[xy]` match `xy`.
//!
//! | Wildcard | Matches |
//! |---|---|
//! | `?` | Any one character |
//! | `*` | Any run of characters, or none |
//! | `[abc]`, `[a-c]`, `[!a]` | One character that is in the set, or with `!` one that is not |
//! | `{one,two}` | One of the words |

/// A set of lengths, in which bit n stands for n bytes. So a name must be shorter than 31 bytes.
type Lengths = u32;

const NO_LENGTHS: Lengths = 0;

fn only(length: usize) -> Lengths {
    1 << length
}

fn up_to(max_length: usize) -> Lengths {
    only(max_length + 1) - 1
}

fn contains(lengths: Lengths, length: usize) -> bool {
    lengths & only(length) != 0
}

/// One segment of an address, between slashes.
pub(super) struct Pattern<'a> {
    bytes: &'a [u8],
}

impl<'a> Pattern<'a> {
    pub fn new(segment: &'a str) -> Self {
        Self { bytes: segment.as_bytes() }
    }

    /// Whether it matches all of a short `name`.
    ///
    /// It follows every way of matching at once and never backtracks, so its time is linear in the
    /// number of wildcards.
    pub fn matches(&self, name: &str) -> bool {
        let name = name.as_bytes();
        let mut unread = self.bytes;
        // The lengths of the prefixes of `name` that the tokens so far can match.
        let mut matched = only(0);
        while matched != NO_LENGTHS {
            let Some((token, after_token)) = Token::split_first(unread) else { break };
            let mut extended = NO_LENGTHS;
            for length in 0..=name.len() {
                if contains(matched, length) {
                    // Shifting adds `length` to each length in the set.
                    extended |= token.matching_prefixes(&name[length..]) << length;
                }
            }
            matched = extended;
            unread = after_token;
        }
        contains(matched, name.len())
    }
}

#[derive(Clone, Copy)]
enum Token<'a> {
    Literal(u8),
    AnyByte,
    AnyRun,
    /// What stands between `[` and `]`.
    Set(&'a [u8]),
    /// What stands between `{` and `}`.
    Words(&'a [u8]),
}

impl<'a> Token<'a> {
    /// The first token of `pattern`, and what follows it.
    fn split_first(pattern: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (&first, after_first) = pattern.split_first()?;
        let split_at_closing = |closing: u8| {
            let end = after_first.iter().position(|&byte| byte == closing)?;
            Some((&after_first[..end], &after_first[end + 1..]))
        };
        Some(match first {
            b'?' => (Self::AnyByte, after_first),
            b'*' => (Self::AnyRun, after_first),
            b'[' => match split_at_closing(b']') {
                Some((set, after_set)) => (Self::Set(set), after_set),
                // A set that is not closed matches nothing.
                None => (Self::Set(&[]), after_first),
            },
            b'{' => match split_at_closing(b'}') {
                Some((words, after_words)) => (Self::Words(words), after_words),
                None => (Self::Literal(first), after_first),
            },
            _ => (Self::Literal(first), after_first),
        })
    }

    /// The lengths of the prefixes of `text` that this token matches.
    fn matching_prefixes(self, text: &[u8]) -> Lengths {
        match (self, text.first()) {
            (Self::Literal(literal), Some(&byte)) if byte == literal => only(1),
            (Self::AnyByte, Some(_)) => only(1),
            (Self::Set(set), Some(&byte)) if set_contains(set, byte) => only(1),
            (Self::AnyRun, _) => up_to(text.len()),
            (Self::Words(words), _) => {
                let mut lengths = NO_LENGTHS;
                for word in words.split(|&byte| byte == b',') {
                    if text.starts_with(word) {
                        lengths |= only(word.len());
                    }
                }
                lengths
            }
            _ => NO_LENGTHS,
        }
    }
}

fn set_contains(set: &[u8], byte: u8) -> bool {
    if let [b'!', excluded @ ..] = set {
        return !set_contains(excluded, byte);
    }
    let is_in_range = |&[low, dash, high]: &[u8; 3]| dash == b'-' && (low..=high).contains(&byte);
    set.contains(&byte) || set.array_windows().any(is_in_range)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_match_as_osc_1_0_says() {
        let names = ["1", "2", "12", "21", "x", "xy", "xyz"];
        let cases = [
            ("*", "1 2 12 21 x xy xyz"),
            ("1", "1"),
            ("?", "1 2 x"),
            ("*1", "1 21"),
            ("x*z", "xyz"),
            ("[xy]", "x"),
            ("[1-3]", "1 2"),
            ("[!1]*", "2 21 x xy xyz"),
            ("{1,12}", "1 12"),
            ("x{,y}", "x xy"),
            ("[1", ""),
            ("", ""),
        ];
        for (pattern, expected) in cases {
            let matched: Vec<_> =
                names.into_iter().filter(|name| Pattern::new(pattern).matches(name)).collect();
            assert_eq!(matched.join(" "), expected, "{pattern}");
        }
    }
}
