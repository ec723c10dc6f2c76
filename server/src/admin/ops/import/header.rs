//! Finding the header row, its delimiter, and what each column holds.

use csv::{ReaderBuilder, StringRecord};
use doorward_api::Problem;

use super::cells;
use crate::domain::text::quoted;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How far down the header may be, under titles and empty rows.
const MAX_LINES: usize = 100;
const MAX_HEADER_LEN: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Column {
    Tenant,
    Name,
    Key,
    Sha256,
    Scopes,
    ExpiresAt,
}

/// Each column's usual heading, and its aliases in the form that [`simplify`] gives.
const HEADINGS: [(Column, &str, &[&str]); 6] = [
    (Column::Tenant, "tenant", &["tenantid", "tenantname"]),
    (Column::Name, "name", &["keyname"]),
    (Column::Key, "key", &["apikey"]),
    (Column::Sha256, "sha256", &["keysha256"]),
    (Column::Scopes, "scopes", &["scope"]),
    (Column::ExpiresAt, "expires_at", &["expires", "expiry", "expiration", "expireson"]),
];

/// A column with one of these in its heading may mark revoked or expired keys. Ignoring it would
/// make those keys work again.
const STATUS_WORDS: [&str; 16] = [
    "active",
    "archived",
    "blocked",
    "deleted",
    "disabled",
    "enabled",
    "enddate",
    "endsat",
    "endson",
    "expir",
    "revoked",
    "state",
    "status",
    "suspended",
    "until",
    "validto",
];

pub(super) struct Header {
    pub line: u64,
    /// Where the row starts in the text.
    pub offset: usize,
    pub delimiter: u8,
    /// The number of cells, up to the last that has a heading.
    pub width: usize,
    pub ignored: Vec<String>,
    positions: Vec<(Column, usize)>,
}

impl Header {
    /// The header is the first row that names two columns. Excel's `sep=` line and titles do not.
    pub(super) fn find(text: &str) -> Result<Self, Problem> {
        let declared = text.trim_start_matches('"').strip_prefix("sep=");
        let declared = declared.and_then(|rest| rest.bytes().next()).filter(u8::is_ascii);
        let mut offset = 0;
        for (line, row) in (1..).zip(text.split_inclusive('\n').take(MAX_LINES)) {
            let delimiters = declared.into_iter().chain(DELIMITERS);
            let split = delimiters.filter_map(|it| Some((it, split(row, it)?)));
            let known = |cells: &StringRecord| cells.iter().filter_map(column).count();
            let best = split.filter(|(_, cells)| known(cells) >= 2).max_by_key(|it| known(&it.1));
            if let Some((delimiter, cells)) = best {
                let (ignored, positions) = (Vec::new(), Vec::new());
                let header = Self { line, offset, delimiter, width: 0, ignored, positions };
                return header.with(&cells).map_err(|message| Problem { line, message });
            }
            offset += row.len();
        }
        let message = "there is no header row: begin the file with tenant,name,key".into();
        Err(Problem { line: 1, message })
    }

    /// Empty if the file or the row has no such cell.
    pub(super) fn cell<'r>(&self, row: &'r StringRecord, wanted: Column) -> &'r str {
        self.position(wanted).and_then(|position| row.get(position)).map_or("", cells::tidy)
    }

    /// Files that were joined end to end repeat their header.
    pub(super) fn is_repeated_by(&self, row: &StringRecord) -> bool {
        self.positions
            .iter()
            .all(|(expected, position)| row.get(*position).and_then(column) == Some(*expected))
    }

    /// Read as data, the header of a joined file would become a key whose text is `key`.
    pub(super) fn is_another(row: &StringRecord) -> bool {
        let named: Vec<_> = row.iter().filter_map(column).collect();
        named.contains(&Column::Tenant) && named.contains(&Column::Name)
    }

    fn position(&self, wanted: Column) -> Option<usize> {
        self.positions.iter().find(|(column, _)| *column == wanted).map(|(_, position)| *position)
    }

    fn with(mut self, headings: &StringRecord) -> Result<Self, String> {
        let headings = headings.iter().map(cells::tidy).enumerate();
        for (position, heading) in headings.filter(|(_, heading)| !heading.is_empty()) {
            self.width = position + 1;
            match column(heading) {
                Some(column) if self.position(column).is_some() => {
                    return Err(format!(
                        "the column {} repeats another: keep one",
                        quoted(heading)
                    ));
                }
                Some(column) => self.positions.push((column, position)),
                None => self.ignored.push(heading.to_owned()),
            }
        }
        self.ignored.iter().try_for_each(|heading| self.check_ignorable(heading))?;

        let has = |column| self.position(column).is_some();
        let missing = match (has(Column::Tenant), has(Column::Name)) {
            (false, _) => "`tenant`",
            (_, false) => "`name`",
            _ if !has(Column::Key) && !has(Column::Sha256) => "`key` or `sha256`",
            _ => return Ok(self),
        };
        Err(format!("the header has no column {missing}: add it"))
    }

    fn check_ignorable(&self, heading: &str) -> Result<(), String> {
        let (simple, heading) = (simplify(heading), quoted(heading));
        let meant = HEADINGS.iter().find(|(column, name, _)| {
            let distance = strsim::damerau_levenshtein(&simple, &simplify(name));
            self.position(*column).is_none() && distance <= name.len() / 3
        });
        if let Some((_, name, _)) = meant {
            return Err(format!("the column {heading} is unknown: name it `{name}`, or remove it"));
        }
        if STATUS_WORDS.iter().any(|word| simple.contains(word)) {
            return Err(format!(
                "the column {heading} may mark keys that have ended, and only `expires_at` can: \
                 rename it, or remove it together with those keys"
            ));
        }
        Ok(())
    }
}

/// Rows may differ in length, and the header is read as a row like any other.
pub(super) fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn split(row: &str, delimiter: u8) -> Option<StringRecord> {
    (row.len() <= MAX_HEADER_LEN).then(|| reader(row, delimiter).records().next()?.ok())?
}

fn column(heading: &str) -> Option<Column> {
    let simple = simplify(heading);
    let found = HEADINGS
        .iter()
        .find(|(_, name, others)| others.contains(&simple.as_str()) || simple == simplify(name));
    found.map(|(column, ..)| *column)
}

/// "Expires At" and `expires_at` are one heading.
fn simplify(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
