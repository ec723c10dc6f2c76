//! `doorward tenant`.

use std::io::{self, IsTerminal};

use clap::Subcommand;
use doorward_api::{
    ConnectionQuery, Key, KeyQuery, NewTenant, OpenConnection, Tenant, TenantChanges, TenantQuery,
};
use reqwest::Method;
use uuid::Uuid;

use super::{
    Client, Exit, Result,
    cell::Cell,
    client::{ListArgs, Named, Received, find_one},
    output::{self, Column, counted},
};

const COLUMNS: &[Column<Tenant>] = &[
    ("Id", |tenant| tenant.id.cell()),
    ("Name", |tenant| tenant.name.cell()),
    ("External id", |tenant| tenant.external_id.cell()),
    ("Per minute", |tenant| tenant.rate_limit_per_minute.cell()),
    ("Suspended", |tenant| tenant.suspended.cell()),
    ("Created", |tenant| tenant.created_at.cell()),
];

#[derive(Subcommand)]
pub(super) enum Command {
    /// List tenants
    List {
        /// Part of a name or external id
        #[arg(long, value_name = "TEXT")]
        search: Option<String>,
        #[command(flatten)]
        list: ListArgs,
    },
    /// Create a tenant
    Create {
        /// What to call it
        name: String,
        /// What a token's tenant claim is matched to
        #[arg(long, value_name = "ID")]
        external_id: Option<String>,
        /// Requests a minute; 0 is unlimited [default: as in the settings]
        #[arg(long, value_name = "N")]
        rate_limit: Option<u32>,
    },
    /// Show a tenant
    Show(NamedTenant),
    /// Change a tenant's name, external id or rate limit
    #[command(group = clap::ArgGroup::new("change").required(true).multiple(true))]
    Update {
        #[command(flatten)]
        named: NamedTenant,
        /// The new name
        #[arg(long, group = "change")]
        name: Option<String>,
        /// The new external id; empty removes it
        #[arg(long, value_name = "ID", group = "change")]
        external_id: Option<String>,
        /// Requests a minute; 0 is unlimited, and `default` goes by the settings
        #[arg(long, value_name = "N", group = "change", value_parser = rate_limit)]
        rate_limit: Option<RateLimit>,
    },
    /// Refuse a tenant's keys and users, and close its connections
    Suspend(NamedTenant),
    /// End a suspension
    Restore(NamedTenant),
    /// Delete a tenant and its keys for good, and close its connections
    Delete {
        #[command(flatten)]
        named: NamedTenant,
        /// Do not ask first
        #[arg(long, short)]
        yes: bool,
    },
}

#[derive(clap::Args)]
pub(super) struct NamedTenant {
    /// The tenant's id, external id or name
    pub tenant: String,
}

/// Requests a minute. `None` uses the default in the settings.
#[derive(Clone)]
pub(super) struct RateLimit(Option<u32>);

impl Command {
    pub(super) async fn run(self, client: &Client) -> Result {
        let unchanged = TenantChanges::default();
        match self {
            Self::List { search, list } => {
                let query = TenantQuery { search, ..TenantQuery::default() };
                let listing = list.fetch(client, "/tenants", &query).await?;
                listing.print(COLUMNS, "No tenants. Add one with `doorward tenant create`.")
            }
            Self::Create { name, external_id, rate_limit: rate_limit_per_minute } => {
                let new = NewTenant { name, external_id, rate_limit_per_minute, suspended: false };
                client.show_created(COLUMNS, &client.send(Method::POST, "/tenants", &new).await?)
            }
            Self::Show(named) => client.show(COLUMNS, &find(client, &named.tenant).await?),
            Self::Update { named, name, external_id, rate_limit } => {
                let changes = TenantChanges {
                    name,
                    external_id: external_id.map(Some),
                    rate_limit_per_minute: rate_limit.map(|limit| limit.0),
                    ..unchanged
                };
                update(client, &named, &changes).await
            }
            Self::Suspend(named) => {
                update(client, &named, &TenantChanges { suspended: Some(true), ..unchanged }).await
            }
            Self::Restore(named) => {
                update(client, &named, &TenantChanges { suspended: Some(false), ..unchanged }).await
            }
            Self::Delete { named, yes } => delete(client, &named, yes).await,
        }
    }
}

impl Named for Tenant {
    const NOUN: &str = "tenant";

    fn id(&self) -> Uuid {
        self.id
    }

    fn has_name(&self, name: &str) -> bool {
        self.name == name || self.external_id.as_deref() == Some(name)
    }
}

pub(super) async fn find(client: &Client, name: &str) -> Result<Received<Tenant>> {
    let query = TenantQuery { search: Some(name.to_owned()), ..TenantQuery::default() };
    find_one(name, client.all("/tenants", &query).await?)
}

/// The id to filter by. An unknown id is accepted, because a deleted tenant still has audit rows.
pub(super) async fn id_of(client: &Client, name: Option<&str>) -> Result<Option<String>> {
    let Some(name) = name else { return Ok(None) };
    match find(client, name).await {
        Err(failure) if failure.exit == Exit::NotFound && Uuid::try_parse(name).is_ok() => {
            Ok(Some(name.to_owned()))
        }
        found => Ok(Some(found?.id.to_string())),
    }
}

async fn update(client: &Client, named: &NamedTenant, changes: &TenantChanges) -> Result {
    let path = format!("/tenants/{}", find(client, &named.tenant).await?.id);
    client.show_changed(COLUMNS, &client.send(Method::PATCH, &path, changes).await?)
}

async fn delete(client: &Client, named: &NamedTenant, is_confirmed: bool) -> Result {
    let tenant = find(client, &named.tenant).await?;
    if !is_confirmed {
        confirm_delete(client, &tenant).await?;
    }
    let saved = client.delete(&format!("/tenants/{}", tenant.id)).await?;
    client.done(&format!("Deleted {}.", tenant.name), &tenant, &saved)
}

async fn confirm_delete(client: &Client, tenant: &Tenant) -> Result {
    let tenant_id = Some(tenant.id.to_string());
    let query = KeyQuery { tenant_id: tenant_id.clone(), ..KeyQuery::default() };
    let keys = client.all::<Key>("/keys", &query).await?;
    let query = ConnectionQuery { tenant_id, ..ConnectionQuery::default() };
    let connections = client.all::<OpenConnection>("/connections", &query).await?;
    let effect = format!(
        "deletes {} with {}, and closes {}",
        tenant.name,
        counted(keys.len() as u64, "key"),
        counted(connections.len() as u64, "connection")
    );
    if !io::stdin().is_terminal() {
        return Err(Exit::Usage.because(format!("this {effect}: pass --yes to go on")));
    }
    output::remark(format!("This {effect}. Type yes to go on."));
    let reply = io::stdin().lines().next().and_then(|line| line.ok());
    if !reply.is_some_and(|it| it.trim().eq_ignore_ascii_case("yes")) {
        return Err(Exit::Failed.because("nothing was deleted"));
    }
    Ok(())
}

fn rate_limit(text: &str) -> Result<RateLimit, &'static str> {
    if text == "default" {
        return Ok(RateLimit(None));
    }
    let limit = text.parse().map_err(|_| "write a number, or `default`")?;
    Ok(RateLimit(Some(limit)))
}
