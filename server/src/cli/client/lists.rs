//! Paging through lists, and picking the one item that a name means.

use clap::Args;
use serde_json::{Value, json};

use super::Client;
use crate::{
    cli::{
        Exit, Result,
        output::{self, Column},
    },
    domain::text::quoted,
};

pub(in crate::cli) const PAGE: usize = 1000;

#[derive(Args)]
pub(in crate::cli) struct ListArgs {
    /// Show at most this many, newest first
    #[arg(long, value_name = "N", default_value = "50")]
    limit: std::num::NonZeroUsize,
    /// Show them all
    #[arg(long, conflicts_with = "limit")]
    all: bool,
}

impl Client {
    /// Up to `limit` items, and whether there are more.
    pub(in crate::cli) async fn fetch(
        &self,
        path: &str,
        mut query: Value,
        limit: usize,
    ) -> Result<(Vec<Value>, bool)> {
        let mut items = Vec::new();
        loop {
            query["limit"] = limit.saturating_sub(items.len()).clamp(1, PAGE).into();
            let page = self.get(path, &query).await?;
            items.extend_from_slice(page["items"].as_array().ok_or_else(|| self.stranger())?);
            if page["next"].is_null() || items.len() >= limit {
                return Ok((items, !page["next"].is_null()));
            }
            query["cursor"] = page["next"].clone();
        }
    }

    pub(in crate::cli) async fn all(&self, path: &str, query: Value) -> Result<Vec<Value>> {
        Ok(self.fetch(path, query, usize::MAX).await?.0)
    }
}

impl ListArgs {
    pub(in crate::cli) async fn fetch(
        &self,
        client: &Client,
        path: &str,
        query: Value,
    ) -> Result<Listing> {
        let limit = if self.all { usize::MAX } else { self.limit.get() };
        let (items, more) = client.fetch(path, query, limit).await?;
        Ok(Listing { items, more, json: client.json })
    }
}

pub(in crate::cli) struct Listing {
    pub items: Vec<Value>,
    more: bool,
    json: bool,
}

impl Listing {
    /// `if_empty` says what to do next.
    pub(in crate::cli) fn print(self, columns: &[Column], if_empty: &str) -> Result {
        match (self.json, self.items.is_empty()) {
            (true, _) => return output::json(&json!({ "items": self.items, "more": self.more })),
            (false, true) => output::note(if_empty),
            (false, false) => output::table(columns, &self.items)?,
        }
        if self.more {
            output::note("There are more: pass --limit or --all.");
        }
        Ok(())
    }
}

/// The item whose id is `name`, or else the only one with `name` in any of `fields`.
pub(in crate::cli) fn only(
    noun: &str,
    name: &str,
    fields: &[&str],
    mut items: Vec<Value>,
) -> Result<Value> {
    match items.iter().any(|item| item["id"] == name) {
        true => items.retain(|item| item["id"] == name),
        false => items.retain(|item| fields.iter().any(|field| item[field] == name)),
    }
    match items.as_slice() {
        [item] if !name.is_empty() => Ok(item.clone()),
        [] | [_] => Err(Exit::NotFound.because(format!("there is no such {noun}"))),
        several => {
            let ids: Vec<_> = several.iter().take(5).map(|it| output::field(it, "id")).collect();
            Err(Exit::Failed.because(format!(
                "{} {noun}s go by {}: give an id ({})",
                several.len(),
                quoted(name),
                ids.join(", ")
            )))
        }
    }
}
