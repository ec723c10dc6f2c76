//! `doorward key`.

use std::time::Duration;

use chrono::Utc;
use clap::Subcommand;
use doorward_api::{IssuedKey, Key, KeyQuery, KeyRequest, KeyStatus, Rotation, Saved};
use reqwest::Method;
use uuid::Uuid;

use super::{
    Client, Exit, Result,
    cell::Cell,
    client::{ListArgs, Named, Received, find_one, warn_if_pending},
    duration,
    import::ImportArgs,
    output::{self, Column},
    seconds, tenant,
};
use crate::{
    admin::ops::import::dates,
    domain::{Time, after},
};

/// A list shows the first eight.
const COLUMNS: &[Column<Key>] = &[
    ("Id", |key| key.id.cell()),
    ("Prefix", |key| key.prefix.cell()),
    ("Tenant", |key| key.tenant_name.cell()),
    ("Name", |key| key.name.cell()),
    ("Status", |key| key.status(Utc::now()).as_str().into()),
    ("Scopes", |key| key.scopes.cell()),
    ("Expires", |key| key.expires_at.cell()),
    ("Last used", |key| key.last_used_at.cell()),
    ("Created", |key| key.created_at.cell()),
    ("Revoked", |key| key.revoked_at.cell()),
    ("Replaced by", |key| key.replaced_by.cell()),
    ("Allowed", |key| key.allowed_count.cell()),
    ("Denied", |key| key.denied_count.cell()),
];

/// Anything longer may be a whole key, which must not be sent in a URL.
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
        owner: tenant::NamedTenant,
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
    Show(NamedKey),
    /// Replace a key with a new one, and print that this once
    Rotate {
        #[command(flatten)]
        named: NamedKey,
        /// How long the old key goes on working; 0s ends it at once
        #[arg(long, value_name = "SPAN", default_value = "24h", value_parser = duration)]
        grace: Duration,
    },
    /// Revoke a key for good, and close its connections
    Revoke(NamedKey),
    /// Import existing keys from a CSV file: all of them, or none
    Import(ImportArgs),
}

#[derive(clap::Args)]
pub(super) struct NamedKey {
    /// The key's id or prefix
    key: String,
}

impl Command {
    pub(super) async fn run(self, client: &Client) -> Result {
        match self {
            Self::List { tenant, status, search, list } => {
                let tenant_id = tenant::id_of(client, tenant.as_deref()).await?;
                let status = status.as_deref().and_then(KeyStatus::parse);
                let query = KeyQuery { tenant_id, status, search, ..KeyQuery::default() };
                let mut listing = list.fetch(client, "/keys", &query).await?;
                listing.items.iter_mut().for_each(add_status);
                listing.print(&COLUMNS[..8], "No keys. Add one with `doorward key create`.")
            }
            Self::Create { owner, name, scopes, expires } => {
                let tenant = tenant::find(client, &owner.tenant).await?;
                let path = format!("/tenants/{}/keys", tenant.id);
                let expires_at = expires.map(|time| time.to_rfc3339());
                let request = KeyRequest { name, scopes: Some(scopes), expires_at };
                reveal(client, &client.send(Method::POST, &path, &request).await?)
            }
            Self::Show(named) => client.show(COLUMNS, &find(client, &named.key).await?),
            Self::Rotate { named, grace } => {
                let path = format!("/keys/{}/rotate", find(client, &named.key).await?.id);
                let rotation = Rotation { grace_seconds: seconds(grace) };
                let issued = client.send(Method::POST, &path, &rotation).await?;
                reveal(client, &issued)?;
                if !client.json {
                    let grace = humantime::format_duration(grace);
                    output::remark(match issued.is_pending() {
                        true => "Until then the new key is refused, and the old one works.".into(),
                        false => format!("The old key ends in {grace} at the latest."),
                    });
                }
                Ok(())
            }
            Self::Revoke(named) => {
                let before = find(client, &named.key).await?;
                let saved = client.delete(&format!("/keys/{}", before.id)).await?;
                // The key is revoked by now, so a failure to read it again must not fail the command.
                let mut key = find(client, &before.id.to_string()).await.unwrap_or(before);
                key.add_field("status", KeyStatus::Revoked.as_str());
                let sentence = format!("Revoked the key {} of {}.", key.name, key.tenant_name);
                client.done(&sentence, &key, &saved)
            }
            Self::Import(args) => args.run(client).await,
        }
    }
}

impl Named for Key {
    const NOUN: &str = "key";

    fn id(&self) -> Uuid {
        self.id
    }

    fn has_name(&self, name: &str) -> bool {
        self.prefix == name
    }
}

pub(super) async fn find(client: &Client, name: &str) -> Result<Received<Key>> {
    let mut key = match Uuid::try_parse(name) {
        Ok(id) if name.contains('-') => client.get(&format!("/keys/{id}")).await?,
        _ if (1..=MAX_PREFIX).contains(&name.len()) => {
            let query = KeyQuery { search: Some(name.to_owned()), ..KeyQuery::default() };
            find_one(name, client.all("/keys", &query).await?)?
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

fn add_status(key: &mut Received<Key>) {
    let status = key.status(Utc::now());
    key.add_field("status", status.as_str());
}

/// Standard output gets the key alone, so that `KEY=$(doorward key create …)` works.
fn reveal(client: &Client, issued: &Received<Saved<IssuedKey>>) -> Result {
    if client.json {
        output::json(issued)?;
    } else {
        let Key { id, tenant_name, .. } = &issued.value.details;
        output::remark(format!("Created key {id} for {tenant_name}. It is shown only this once:"));
        output::line(&issued.value.key)?;
    }
    warn_if_pending(issued);
    Ok(())
}

fn expiry(text: &str) -> Result<Time, String> {
    duration(text).map(|span| after(Utc::now(), span)).or_else(|_| dates::parse(text))
}
