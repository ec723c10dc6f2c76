//! Reading `doorward.toml`: `${NAME}` substitution, and errors that name their line.

use std::{collections::HashMap, ops::Range, path::Path};

use serde::Deserialize;
use toml::{
    Spanned,
    de::{DeTable, DeValue, Deserializer},
};

use super::{Env, Settings, decode_text};
use crate::domain::Error;

/// A setting that parsed, but cannot be used.
pub(super) struct Problem {
    /// The key or table, such as `routes.2`.
    place: String,
    message: String,
}

/// The line of each key and table in the file, by its dotted path.
#[derive(Default)]
pub(super) struct Lines {
    file_name: String,
    by_place: HashMap<String, usize>,
}

impl Problem {
    pub(super) fn new(place: impl Into<String>, message: impl Into<String>) -> Self {
        Self { place: place.into(), message: message.into() }
    }
}

impl Lines {
    /// Points at the first key that the message names in backticks, or else at the table. A setting
    /// that came from a variable has no line.
    pub(super) fn error(&self, Problem { place, message }: &Problem) -> Error {
        let named = message.split('`').skip(1).step_by(2).filter_map(|it| it.split(' ').next());
        let mut places = named.map(|key| format!("{place}.{key}")).chain([place.clone()]);
        Error::new(match places.find_map(|place| self.by_place.get(&place)) {
            Some(line) => format!("{}, line {line}: {message}", self.file_name),
            None => message.clone(),
        })
    }

    /// `line_starts` holds the offset at which each line begins.
    fn add(&mut self, place: String, value: &Spanned<DeValue<'_>>, line_starts: &[usize]) {
        match value.get_ref() {
            DeValue::Table(table) => {
                for (key, value) in table {
                    self.add(format!("{place}.{}", key.get_ref()), value, line_starts);
                }
            }
            DeValue::Array(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.add(format!("{place}.{index}"), item, line_starts);
                }
            }
            _ => {}
        }
        let line = line_starts.partition_point(|start| *start <= value.span().start);
        self.by_place.insert(place, line);
    }
}

pub(super) fn read(path: &Path, env: &Env) -> Result<(Settings, Lines), Error> {
    let name = path.display().to_string();
    let text = std::fs::read(path)
        .map_err(|error| error.to_string())
        .and_then(|bytes| decode_text(&bytes).map_err(|why| why.to_string()))
        .map_err(|why| Error::new(format!("cannot read {name}: {why}")))?;
    parse(&name, &text, env)
}

/// Errors never quote the line, which may hold a secret.
pub(super) fn parse(name: &str, text: &str, env: &Env) -> Result<(Settings, Lines), Error> {
    let error_at = |span: Option<Range<usize>>, message: &str| {
        let line = span.and_then(|span| text.get(..span.start)).map(|s| s.split('\n').count());
        let place = line.map(|line| format!(", line {line}")).unwrap_or_default();
        Error::new(format!("{name}{place}: {}", message.trim().replace('\n', "; ")))
    };

    let mut table =
        DeTable::parse(text).map_err(|error| error_at(error.span(), error.message()))?;
    let mut substitution = Substitution { env, keys: Vec::new(), substituted: Vec::new() };
    substitution
        .table(table.get_mut())
        .map_err(|(span, message)| error_at(Some(span), &message))?;

    let mut lines = Lines { file_name: name.into(), ..Lines::default() };
    let line_starts: Vec<_> =
        [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    for (key, value) in table.get_ref() {
        lines.add(key.get_ref().to_string(), value, &line_starts);
    }

    let settings = Settings::deserialize(Deserializer::from(table)).map_err(|error| {
        let (span, mut message) = match unknown_key(error.message()) {
            Some((key, message)) => (substitution.find_key(key, error.span()), message),
            None => (error.span(), error.message().to_owned()),
        };
        for (value, name) in &substitution.substituted {
            message = message.replace(value, &format!("${{{name}}}"));
        }
        error_at(span, &message)
    })?;
    Ok((settings, lines))
}

/// Replaces `${NAME}` in the parsed strings rather than in the file's text, so that a value with
/// quotes in it cannot add keys or tables.
struct Substitution<'e> {
    env: &'e Env,
    /// Every key and its position, for error messages.
    keys: Vec<(String, Range<usize>)>,
    /// Each inserted value and its variable, so that error messages can hide the value.
    substituted: Vec<(&'e str, String)>,
}

impl Substitution<'_> {
    fn table(&mut self, table: &mut DeTable<'_>) -> Result<(), (Range<usize>, String)> {
        table.iter_mut().try_for_each(|(key, value)| {
            self.keys.push((key.get_ref().to_string(), key.span()));
            self.value(value)
        })
    }

    fn value(&mut self, value: &mut Spanned<DeValue<'_>>) -> Result<(), (Range<usize>, String)> {
        let span = value.span();
        match value.get_mut() {
            DeValue::String(text) => *text = self.expand(text).map_err(|why| (span, why))?.into(),
            DeValue::Array(items) => items.iter_mut().try_for_each(|item| self.value(item))?,
            DeValue::Table(table) => self.table(table)?,
            _ => {}
        }
        Ok(())
    }

    fn expand(&mut self, mut rest: &str) -> Result<String, String> {
        let mut text = String::new();
        while let Some((before, after)) = rest.split_once("${")
            && let Some((name, after)) = after.split_once('}')
        {
            let value = self.env.get_exact(name).ok_or_else(|| {
                format!("${{{name}}} is not set: set {name} in the environment or in .env")
            })?;
            self.substituted.push((value, name.to_owned()));
            text.extend([before, value]);
            rest = after;
        }
        Ok(text + rest)
    }

    /// The first position of `key` at or after `from`. In a provider's table, serde reports only
    /// the position of the table.
    fn find_key(&self, key: &str, from: Option<Range<usize>>) -> Option<Range<usize>> {
        let start = from.as_ref().map_or(0, |span| span.start);
        let later = self.keys.iter().filter(|(name, span)| name == key && span.start >= start);
        later.map(|(_, span)| span.clone()).min_by_key(|span| span.start).or(from)
    }
}

/// Rewrites serde's "unknown field `x`, expected one of `a`, `b`" to name the nearest key.
fn unknown_key(message: &str) -> Option<(&str, String)> {
    let mut names = message.strip_prefix("unknown field ")?.split('`').skip(1).step_by(2);
    let key = names.next()?;
    let similarity = |name: &&str| strsim::jaro_winkler(key, name);
    let nearest = names.max_by(|a, b| similarity(a).total_cmp(&similarity(b)))?;
    Some((key, format!("unknown key `{key}`; the nearest valid key is `{nearest}`")))
}
