//! Paging through lists, and picking the one item that a name refers to.

use clap::Args;
use doorward_api::Page;
use reqwest::Method;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;
use uuid::Uuid;

use super::{Client, Received, TIMEOUT};
use crate::{
    cli::{
        Exit, Result,
        output::{self, Column},
    },
    domain::text::quoted,
};

pub(in crate::cli) const MAX_PAGE: usize = 1000;

#[derive(Args)]
pub(in crate::cli) struct ListArgs {
    /// Show at most this many, newest first
    #[arg(long, value_name = "N", default_value = "50")]
    limit: std::num::NonZeroUsize,
    /// Show them all
    #[arg(long, conflicts_with = "limit")]
    all: bool,
}

pub(in crate::cli) struct Listing<T> {
    pub items: Vec<Received<T>>,
    /// Whether the limit left some items out.
    more: bool,
    json: bool,
}

/// An item that a command can refer to by its id or by a name.
pub(in crate::cli) trait Named {
    const NOUN: &str;

    fn id(&self) -> Uuid;

    fn has_name(&self, name: &str) -> bool;
}

impl Client {
    /// Fetches up to `limit` items. Leave `limit` and `cursor` unset in `query`: this adds them.
    pub(in crate::cli) async fn fetch<T: DeserializeOwned>(
        &self,
        path: &str,
        query: &impl Serialize,
        limit: usize,
    ) -> Result<Listing<T>> {
        let mut items = Vec::new();
        let mut cursor: Option<String> = None;
        loop {
            let page_size = limit.saturating_sub(items.len()).clamp(1, MAX_PAGE);
            let request = self.request(Method::GET, path).query(query).timeout(TIMEOUT);
            let mut request = request.query(&[("limit", page_size)]);
            if let Some(cursor) = &cursor {
                request = request.query(&[("cursor", cursor)]);
            }
            let page: Page<Received<T>> = self.receive(request).await?;
            items.extend(page.items);
            cursor = page.next;
            if cursor.is_none() || items.len() >= limit {
                return Ok(Listing { items, more: cursor.is_some(), json: self.json });
            }
        }
    }

    pub(in crate::cli) async fn all<T: DeserializeOwned>(
        &self,
        path: &str,
        query: &impl Serialize,
    ) -> Result<Vec<Received<T>>> {
        Ok(self.fetch(path, query, usize::MAX).await?.items)
    }
}

impl ListArgs {
    pub(in crate::cli) async fn fetch<T: DeserializeOwned>(
        &self,
        client: &Client,
        path: &str,
        query: &impl Serialize,
    ) -> Result<Listing<T>> {
        let limit = if self.all { usize::MAX } else { self.limit.get() };
        client.fetch(path, query, limit).await
    }
}

impl<T> Listing<T> {
    /// `if_empty` says what to do next.
    pub(in crate::cli) fn print(self, columns: &[Column<T>], if_empty: &str) -> Result {
        match (self.json, self.items.is_empty()) {
            (true, _) => return output::json(&json!({ "items": self.items, "more": self.more })),
            (false, true) => output::remark(if_empty),
            (false, false) => output::table(columns, self.items.iter().map(|item| &**item))?,
        }
        if self.more {
            output::remark("There are more: pass --limit or --all.");
        }
        Ok(())
    }
}

/// The item whose id is `name`, or else the only one that has that name.
pub(in crate::cli) fn find_one<T: Named>(
    name: &str,
    mut items: Vec<Received<T>>,
) -> Result<Received<T>> {
    let has_id = |item: &Received<T>| item.id().to_string() == name;
    match items.iter().any(has_id) {
        true => items.retain(has_id),
        false => items.retain(|item| item.has_name(name)),
    }
    if items.len() > 1 {
        let ids: Vec<_> = items.iter().take(5).map(|item| item.id().to_string()).collect();
        return Err(Exit::Failed.because(format!(
            "{} {}s go by {}: give an id ({})",
            items.len(),
            T::NOUN,
            quoted(name),
            ids.join(", ")
        )));
    }
    let found = items.pop().filter(|_| !name.is_empty());
    found.ok_or_else(|| Exit::NotFound.because(format!("there is no such {}", T::NOUN)))
}
