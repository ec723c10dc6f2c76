//! `doorward key`.

use std::time::Duration;

use chrono::Utc;
use clap::Subcommand;
use reqwest::Method;
use serde_json::{Value, json};

use super::{
    Client, Exit, Result,
    client::{ListArgs, only},
    duration,
    import::ImportArgs,
    output::{self, Column, field},
    tenant,
};
use crate::{
    admin::ops::import::dates,
    domain::{Time, after},
};

/// A list shows the first eight.
const COLUMNS: &[Column] = &[
    ("Id", "id"),
    ("Prefix", "prefix"),
    ("Tenant", "tenant_name"),
    ("Name", "name"),
    ("Status", "status"),
    ("Scopes", "scopes"),
    ("Expires", "expires_at"),
    ("Last used", "last_used_at"),
    ("Created", "created_at"),
    ("Revoked", "revoked_at"),
    ("Replaced by", "replaced_by"),
    ("Allowed", "allowed_count"),
    ("Denied", "denied_count"),
];

/// Anything longer may be a whole key, which must not travel in a URL.
const MAX_PREFIX: usize = 10;

#[derive(Subcommand)]
pub(super) enum Command {
    /// List keys
    List {
        /// Only those of the tenant with this id, external id or name
        #[arg(long)]
        tenant: Option<String>,
        /// Only those in this state
        #[arg(long, value_parser = ["active", "expired", "revoked"])]
        status: Option<String>,
        /// Part of a name or prefix
        #[arg(long, value_name = "TEXT")]
        search: Option<String>,
        #[command(flatten)]
        list: ListArgs,
    },
    /// Create a key, and print it this once
    Create {
        #[command(flatten)]
        owner: tenant::Named,
        /// What to call the key
        name: String,
        /// What the key may do; repeat the flag, or separate scopes with commas
        #[arg(long = "scope", alias = "scopes", value_name = "SCOPE", value_delimiter = ',')]
        scopes: Vec<String>,
        /// When the key ends: a time such as 2030-01-31, or a span such as 90d [default: never]
        #[arg(long, value_name = "WHEN", value_parser = expiry)]
        expires: Option<Time>,
    },
    /// Show a key's details and usage
    Show(Named),
    /// Replace a key with a new one, and print that this once
    Rotate {
        #[command(flatten)]
        named: Named,
        /// How long the old key goes on working; 0s ends it at once
        #[arg(long, value_name = "SPAN", default_value = "24h", value_parser = duration)]
        grace: Duration,
    },
    /// Revoke a key for good, and close its connections
    Revoke(Named),
    /// Import existing keys from a CSV file: all of them, or none
    Import(ImportArgs),
}

#[derive(clap::Args)]
pub(super) struct Named {
    /// The key's id or prefix
    key: String,
}

impl Command {
    pub(super) async fn run(self, client: &Client) -> Result {
        match self {
            Self::List { tenant, status, search, list } => {
                let tenant_id = tenant::id_of(client, tenant.as_deref()).await?;
                let query = json!({ "tenant_id": tenant_id, "status": status, "search": search });
                let mut listing = list.fetch(client, "/keys", query).await?;
                listing.items.iter_mut().for_each(add_status);
                listing.print(&COLUMNS[..8], "No keys. Add one with `doorward key create`.")
            }
            Self::Create { owner, name, scopes, expires } => {
                let tenant = tenant::find(client, &owner.tenant).await?;
                let path = format!("/tenants/{}/keys", field(&tenant, "id"));
                let new = json!({ "name": name, "scopes": scopes, "expires_at": expires });
                reveal(client, &client.send(Method::POST, &path, &new).await?)
            }
            Self::Show(named) => client.show(COLUMNS, &find(client, &named.key).await?),
            Self::Rotate { named, grace } => {
                let path =
                    format!("/keys/{}/rotate", field(&find(client, &named.key).await?, "id"));
                let rotation = json!({ "grace_seconds": grace.as_secs() });
                reveal(client, &client.send(Method::POST, &path, &rotation).await?)?;
                if !client.json {
                    let grace = humantime::format_duration(grace);
                    output::note(format!("The old key ends in {grace} at the latest."));
                }
                Ok(())
            }
            Self::Revoke(named) => {
                let id = field(&find(client, &named.key).await?, "id");
                client.delete(&format!("/keys/{id}")).await?;
                let key = find(client, &id).await?;
                let (name, tenant) = (field(&key, "name"), field(&key, "tenant_name"));
                client.done(format!("Revoked the key {name} of {tenant}."), &key)
            }
            Self::Import(args) => args.run(client).await,
        }
    }
}

pub(super) async fn find(client: &Client, name: &str) -> Result<Value> {
    let mut key = match uuid::Uuid::try_parse(name) {
        Ok(id) if name.contains('-') => client.get(&format!("/keys/{id}"), &Value::Null).await?,
        _ if (1..=MAX_PREFIX).contains(&name.len()) => {
            only("key", name, &["prefix"], client.all("/keys", json!({ "search": name })).await?)?
        }
        _ => {
            return Err(Exit::Usage.because(
                "give the key's id or prefix, as `doorward key list` shows them, not the key itself",
            ));
        }
    };
    add_status(&mut key);
    Ok(key)
}

fn add_status(key: &mut Value) {
    let end = key["expires_at"].as_str().and_then(|it| it.parse::<Time>().ok());
    let status = match (key["revoked_at"].is_null(), end) {
        (false, _) => "revoked",
        (true, Some(end)) if end <= Utc::now() => "expired",
        (true, _) => "active",
    };
    if let Some(fields) = key.as_object_mut() {
        fields.insert("status".into(), status.into());
    }
}

/// Standard output gets the key alone, so that `KEY=$(doorward key create …)` works.
fn reveal(client: &Client, issued: &Value) -> Result {
    if !client.json {
        let (id, tenant) = (field(issued, "id"), field(issued, "tenant_name"));
        output::note(format!("Created key {id} for {tenant}. It is shown only this once:"));
    }
    client.done(field(issued, "key"), issued)
}

fn expiry(text: &str) -> Result<Time, String> {
    duration(text).map(|span| after(Utc::now(), span)).or_else(|_| dates::parse(text))
}
