//! Route patterns: whole path segments, `{name}` for any one, and a final `*` for the rest.

use std::{fmt, str::FromStr};

use percent_encoding::percent_decode_str;

use crate::domain::text::quoted;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    text: String,
    pub segments: Vec<Segment>,
    /// Ends in `/*`: matches its own path and everything below it.
    pub open: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Segment {
    /// Percent-decoded.
    Literal(Vec<u8>),
    Parameter(String),
}

impl Pattern {
    /// How many segments at the start are fixed text.
    pub(crate) fn literal_len(&self) -> usize {
        let is_literal =
            |part: &&Segment| matches!(part, Segment::Literal(text) if !text.is_empty());
        self.segments.iter().take_while(is_literal).count()
    }

    /// Whether this matches every path that `other` matches.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        let fits = |pair: (&Segment, &Segment)| {
            matches!(pair.0, Segment::Parameter(_)) || pair.0 == pair.1
        };
        let (own, others) = (self.segments.len(), other.segments.len());
        let has_room = if self.open { own <= others } else { own == others && !other.open };
        has_room && self.segments.iter().zip(&other.segments).all(fits)
    }

    /// Splits a path that matches this pattern after the fixed segments at its start.
    pub(crate) fn split_prefix<'p>(&self, path: &'p str) -> (&'p str, &'p str) {
        let end = path.match_indices('/').nth(self.literal_len()).map(|(at, _)| at);
        path.split_at(end.unwrap_or(path.len()))
    }

    /// The pattern `/*`, which matches every path.
    pub(crate) fn everything() -> Self {
        Self { text: "/*".into(), segments: Vec::new(), open: true }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    /// The pattern up to its final `/*`.
    pub(crate) fn stem(&self) -> &str {
        self.text.strip_suffix("/*").unwrap_or(&self.text)
    }

    /// The index of the segment that is the parameter `name`.
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.segments.iter().position(|part| matches!(part, Segment::Parameter(it) if it == name))
    }

    /// A sort key that puts more specific patterns first. Segments are compared from the left: a
    /// literal comes before a parameter, and a parameter before `*`.
    pub(crate) fn rank(&self) -> Vec<u8> {
        let parts = self.segments.iter().map(|part| match part {
            Segment::Literal(_) => 1,
            Segment::Parameter(_) => 2,
        });
        parts.chain([if self.open { 3 } else { 0 }]).collect()
    }

    /// Whether both match the same paths on a backend that ignores case.
    pub(super) fn same_paths(&self, other: &Self) -> bool {
        self.rank() == other.rank()
            && self.segments.iter().zip(&other.segments).all(|pair| match pair {
                (Segment::Literal(a), Segment::Literal(b)) => a.eq_ignore_ascii_case(b),
                _ => true,
            })
    }
}

impl Default for Pattern {
    fn default() -> Self {
        Self::everything()
    }
}

impl FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let invalid = |why: &str| format!("the path {} {why}", quoted(text));
        let rest = text.strip_prefix('/').ok_or_else(|| invalid("must start with /"))?;
        let mut parts: Vec<&str> = rest.split('/').collect();
        let open = parts.pop_if(|last| *last == "*").is_some();

        let mut segments = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let name = part.strip_prefix('{').and_then(|part| part.strip_suffix('}'));
            let is_word = |name: &&str| {
                !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            };
            let segment = match name.filter(is_word) {
                Some(name) => Segment::Parameter(name.to_owned()),
                None if part.contains(['*', '{', '}']) => {
                    return Err(invalid(
                        "may use {name} only as a whole segment, and * only as the last",
                    ));
                }
                None if part.contains(['?', '#']) => {
                    return Err(invalid("must not have a query: routes match the path alone"));
                }
                None if matches!(*part, "." | "..")
                    || (part.is_empty() && (open || index + 1 < parts.len())) =>
                {
                    return Err(invalid("must not have an empty, . or .. segment"));
                }
                None => Segment::Literal(percent_decode_str(part).collect()),
            };
            if matches!(segment, Segment::Parameter(_)) && segments.contains(&segment) {
                return Err(invalid("names a parameter twice"));
            }
            segments.push(segment);
        }
        Ok(Self { text: text.to_owned(), segments, open })
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
