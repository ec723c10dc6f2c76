//! `doorward tenant`.

use std::io::{self, IsTerminal};

use clap::Subcommand;
use reqwest::Method;
use serde_json::{Value, json};

use super::{
    Client, Exit, Result,
    client::{ListArgs, only},
    output::{self, Column, counted, field},
};

const COLUMNS: &[Column] = &[
    ("Id", "id"),
    ("Name", "name"),
    ("External id", "external_id"),
    ("Per minute", "rate_limit_per_minute"),
    ("Suspended", "suspended"),
    ("Created", "created_at"),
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
    Show(Named),
    /// Change a tenant's name, external id or rate limit
    #[command(group = clap::ArgGroup::new("change").required(true).multiple(true))]
    Update {
        #[command(flatten)]
        named: Named,
        /// The new name
        #[arg(long, group = "change")]
        name: Option<String>,
        /// The new external id; empty removes it
        #[arg(long, value_name = "ID", group = "change")]
        external_id: Option<String>,
        /// Requests a minute; 0 is unlimited, and `default` goes by the settings
        #[arg(long, value_name = "N", group = "change", value_parser = rate_limit)]
        rate_limit: Option<Value>,
    },
    /// Refuse a tenant's keys and users, and close its connections
    Suspend(Named),
    /// End a suspension
    Restore(Named),
    /// Delete a tenant and its keys for good, and close its connections
    Delete {
        #[command(flatten)]
        named: Named,
        /// Do not ask first
        #[arg(long, short)]
        yes: bool,
    },
}

#[derive(clap::Args)]
pub(super) struct Named {
    /// The tenant's id, external id or name
    pub tenant: String,
}

impl Command {
    pub(super) async fn run(self, client: &Client) -> Result {
        let (named, changes) = match self {
            Self::List { search, list } => {
                let listing = list.fetch(client, "/tenants", json!({ "search": search })).await?;
                return listing
                    .print(COLUMNS, "No tenants. Add one with `doorward tenant create`.");
            }
            Self::Create { name, external_id, rate_limit } => {
                let new = json!({
                    "name": name, "external_id": external_id, "rate_limit_per_minute": rate_limit,
                });
                return client.show(COLUMNS, &client.send(Method::POST, "/tenants", &new).await?);
            }
            Self::Show(named) => return client.show(COLUMNS, &find(client, &named.tenant).await?),
            Self::Delete { named, yes } => return delete(client, &named, yes).await,
            Self::Suspend(named) => (named, json!({ "suspended": true })),
            Self::Restore(named) => (named, json!({ "suspended": false })),
            Self::Update { named, name, external_id, rate_limit } => {
                let changes = [
                    ("name", name.map(Value::from)),
                    ("external_id", external_id.map(Value::from)),
                    ("rate_limit_per_minute", rate_limit),
                ];
                (named, changes.into_iter().filter_map(|(name, it)| Some((name, it?))).collect())
            }
        };
        let path = format!("/tenants/{}", field(&find(client, &named.tenant).await?, "id"));
        client.show(COLUMNS, &client.send(Method::PATCH, &path, &changes).await?)
    }
}

pub(super) async fn find(client: &Client, name: &str) -> Result<Value> {
    let found = client.all("/tenants", json!({ "search": name })).await?;
    only("tenant", name, &["name", "external_id"], found)
}

/// For a filter. An id is taken as it is, since a deleted tenant still has audit rows.
pub(super) async fn id_of(client: &Client, name: Option<&str>) -> Result<Option<String>> {
    let Some(name) = name else { return Ok(None) };
    match find(client, name).await {
        Err(none) if none.exit == Exit::NotFound && uuid::Uuid::try_parse(name).is_ok() => {
            Ok(Some(name.to_owned()))
        }
        found => Ok(Some(field(&found?, "id"))),
    }
}

async fn delete(client: &Client, named: &Named, is_sure: bool) -> Result {
    let tenant = find(client, &named.tenant).await?;
    let (id, name) = (field(&tenant, "id"), field(&tenant, "name"));
    if !is_sure {
        let count =
            async |path| client.all(path, json!({ "tenant_id": id })).await.map(|it| it.len());
        let effect = format!(
            "deletes {name} with {}, and closes {}",
            counted(count("/keys").await? as u64, "key"),
            counted(count("/connections").await? as u64, "connection"),
        );
        if !io::stdin().is_terminal() {
            return Err(Exit::Usage.because(format!("this {effect}: pass --yes to go on")));
        }
        output::note(format!("This {effect}. Type yes to go on."));
        let answer = io::stdin().lines().next().and_then(|line| line.ok());
        if !answer.is_some_and(|it| it.trim().eq_ignore_ascii_case("yes")) {
            return Err(Exit::Failed.because("nothing was deleted"));
        }
    }
    client.delete(&format!("/tenants/{id}")).await?;
    client.done(format!("Deleted {name}."), &tenant)
}

fn rate_limit(text: &str) -> Result<Value, &'static str> {
    match text {
        "default" => Ok(Value::Null),
        number => {
            number.parse::<u32>().map(Value::from).map_err(|_| "write a number, or `default`")
        }
    }
}
