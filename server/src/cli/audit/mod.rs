//! `doorward audit`.

mod tail;
mod verify;

use std::io::{self, IsTerminal};

use chrono::Utc;
use clap::{Args, Subcommand};
use reqwest::Method;
use serde_json::{Value, json};

use super::{
    Client, NodeArgs, Result,
    client::ListArgs,
    duration, key,
    output::{self, Column, field},
    tenant,
};
use crate::{admin::ops::import::dates, domain::Time};

const COLUMNS: &[Column] = &[
    ("Time", "at"),
    ("Request", "request_id"),
    ("Event", "event"),
    ("Count", "count"),
    ("Address", "ip"),
    ("Caller", "user_id|key_id"),
    ("Path", "path"),
    ("Reason", "reason|code"),
];

#[derive(Subcommand)]
pub(super) enum Command {
    /// List rows
    List {
        #[command(flatten)]
        filter: Filter,
        #[command(flatten)]
        list: ListArgs,
    },
    /// Print the last rows, then each new one as it is written
    Tail {
        #[command(flatten)]
        filter: Filter,
        /// How many earlier rows to begin with
        #[arg(long, short = 'n', value_name = "N", default_value_t = 10)]
        lines: usize,
    },
    /// Write every matching row to standard output
    Export {
        #[command(flatten)]
        filter: Filter,
        /// [default: csv, or jsonl with --json]
        #[arg(long, value_parser = ["csv", "jsonl"])]
        format: Option<String>,
    },
    /// Check the whole log against its seals
    ///
    /// With DATABASE_URL and SECRET_KEY set and no --url, this reads that database itself, needs
    /// no node and writes nothing. Otherwise it asks the node.
    Verify {
        /// A head that was logged or printed earlier, as <batch>:<seal>; it shows a cut tail
        #[arg(long, value_name = "HEAD")]
        expect: Option<String>,
    },
}

#[derive(Args)]
pub(super) struct Filter {
    /// Only this event, or several separated by commas; 'admin.*' is all that start so
    #[arg(long)]
    event: Option<String>,
    /// Only requests that were refused
    #[arg(long)]
    denied: bool,
    /// Only requests that were refused with this code
    #[arg(long)]
    code: Option<String>,
    /// Only the tenant with this id, external id or name
    #[arg(long)]
    tenant: Option<String>,
    /// Only the key with this id or prefix
    #[arg(long)]
    key: Option<String>,
    /// Only the user with this id
    #[arg(long, value_name = "ID")]
    user: Option<String>,
    /// Only this provider
    #[arg(long, value_name = "NAME")]
    provider: Option<String>,
    /// Only this address or range
    #[arg(long, value_name = "RANGE")]
    ip: Option<String>,
    /// Only this request
    #[arg(long, value_name = "ID")]
    request_id: Option<String>,
    /// From a time such as 2030-01-31, or a span ago such as 2h
    #[arg(long, alias = "since", value_name = "WHEN", value_parser = past)]
    from: Option<Time>,
    /// Up to a time, or a span ago
    #[arg(long, alias = "until", value_name = "WHEN", value_parser = past)]
    to: Option<Time>,
}

impl Command {
    pub(super) fn run(self, node: &NodeArgs) -> Result {
        match self {
            Self::List { filter, list } => node.run(async |client| {
                let listing = list.fetch(client, "/audit", filter.query(client).await?).await?;
                listing.print(COLUMNS, "No rows.")
            }),
            Self::Tail { filter, lines } => node
                .run(async |client| tail::follow(client, filter.query(client).await?, lines).await),
            Self::Export { filter, format } => node.run(async |client| {
                let mut query = filter.query(client).await?;
                let usual = if client.json { "jsonl" } else { "csv" };
                query["format"] = format.as_deref().unwrap_or(usual).into();
                export(client, &query).await
            }),
            Self::Verify { expect } => verify::run(node, expect.as_deref()),
        }
    }
}

impl Filter {
    async fn query(&self, client: &Client) -> Result<Value> {
        let key_id = match self.key.as_deref() {
            // A key that went with its tenant still has rows.
            Some(name) if name.parse::<uuid::fmt::Hyphenated>().is_err() => {
                Some(field(&key::find(client, name).await?, "id"))
            }
            id => id.map(String::from),
        };
        Ok(json!({
            "event": self.event, "denied": self.denied, "code": self.code,
            "tenant_id": tenant::id_of(client, self.tenant.as_deref()).await?, "key_id": key_id,
            "user_id": self.user, "provider": self.provider, "ip": self.ip,
            "request_id": self.request_id, "from": self.from, "to": self.to,
        }))
    }
}

async fn export(client: &Client, query: &Value) -> Result {
    let mut lines = client.lines(client.request(Method::GET, "/audit/export", query)).await?;
    while let Some(text) = lines.next().await? {
        match io::stdout().is_terminal() {
            true => text.lines().try_for_each(output::line)?,
            false => output::write(text)?,
        }
    }
    Ok(())
}

fn past(text: &str) -> Result<Time, String> {
    duration(text).map(|span| Utc::now() - span).or_else(|_| dates::parse(text))
}
