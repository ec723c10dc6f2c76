//! `doorward audit`.

mod tail;
mod verify;

use std::io::{self, IsTerminal};

use chrono::Utc;
use clap::{Args, Subcommand};
use doorward_api::{AuditQuery, AuditRow, ExportFormat};
use reqwest::Method;

use super::{
    Client, NodeArgs, Result,
    cell::Cell,
    client::ListArgs,
    duration, key,
    output::{self, Column},
    tenant,
};
use crate::{admin::ops::import::dates, domain::Time};

const COLUMNS: &[Column<AuditRow>] = &[
    ("Time", |row| row.at.cell()),
    ("Request", |row| row.request_id.cell()),
    ("Event", |row| row.event.cell()),
    ("Count", |row| row.count.cell()),
    ("Address", |row| row.ip.map(|ip| ip.addr()).cell()),
    ("Caller", |row| row.user_id.clone().unwrap_or_else(|| row.key_id.cell())),
    ("Path", |row| row.path.cell()),
    ("Reason", |row| row.reason.clone().unwrap_or_else(|| row.code.cell())),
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
                let listing = list.fetch(client, "/audit", &filter.query(client).await?).await?;
                listing.print(COLUMNS, "No rows.")
            }),
            Self::Tail { filter, lines } => node
                .run(async |client| tail::follow(client, filter.query(client).await?, lines).await),
            Self::Export { filter, format } => node.run(async |client| {
                let mut query = filter.query(client).await?;
                query.format = Some(match (format.as_deref(), client.json) {
                    (Some("jsonl"), _) | (None, true) => ExportFormat::Jsonl,
                    _ => ExportFormat::Csv,
                });
                export(client, &query).await
            }),
            Self::Verify { expect } => verify::run(node, expect.as_deref()),
        }
    }
}

impl Filter {
    async fn query(&self, client: &Client) -> Result<AuditQuery> {
        let key_id = match self.key.as_deref() {
            // An id is not looked up, because a deleted key still has audit rows.
            Some(name) if name.parse::<uuid::fmt::Hyphenated>().is_err() => {
                Some(key::find(client, name).await?.id.to_string())
            }
            id => id.map(String::from),
        };
        Ok(AuditQuery {
            event: self.event.clone(),
            denied: Some(self.denied),
            code: self.code.clone(),
            tenant_id: tenant::id_of(client, self.tenant.as_deref()).await?,
            key_id,
            user_id: self.user.clone(),
            provider: self.provider.clone(),
            ip: self.ip.clone(),
            request_id: self.request_id.clone(),
            from: self.from.map(|time| time.to_rfc3339()),
            to: self.to.map(|time| time.to_rfc3339()),
            ..AuditQuery::default()
        })
    }
}

async fn export(client: &Client, query: &AuditQuery) -> Result {
    let mut lines = client.lines(client.request(Method::GET, "/audit/export").query(query)).await?;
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
