//! `doorward user` and `doorward connection`.

use clap::{Args, Subcommand};
use reqwest::Method;
use serde_json::{Value, json};
use uuid::Uuid;

use super::{
    Client, Exit, Result,
    client::{ListArgs, only},
    output::{Column, field},
    tenant,
};

const USERS: &[Column] = &[
    ("Provider", "provider"),
    ("User id", "user_id"),
    ("Email", "email"),
    ("Name", "name"),
    ("Suspended", "suspended"),
    ("Last seen", "last_seen_at"),
];

const CONNECTIONS: &[Column] = &[
    ("Id", "id"),
    ("Kind", "kind"),
    ("Caller", "email|user_id|key_id"),
    ("Path", "path"),
    ("Address", "ip"),
    ("Node", "node"),
    ("Opened", "opened_at"),
];

#[derive(Subcommand)]
pub(super) enum UserCommand {
    /// List users
    List {
        /// Part of an email address or name, or a whole user id
        #[arg(long, value_name = "TEXT")]
        search: Option<String>,
        /// Only this provider's
        #[arg(long, value_name = "NAME")]
        provider: Option<String>,
        #[command(flatten)]
        list: ListArgs,
    },
    /// Refuse a user, and close their connections
    Suspend(NamedUser),
    /// End a suspension
    Restore(NamedUser),
    /// Revoke every token and session that a user holds now
    SignOut(NamedUser),
}

#[derive(Args)]
pub(super) struct NamedUser {
    /// The provider's id for the user, or their email address
    user: String,
    /// Which provider's user, if several have one by that name
    #[arg(long, value_name = "NAME")]
    provider: Option<String>,
}

#[derive(Subcommand)]
pub(super) enum ConnectionCommand {
    /// List the open connections of all nodes
    List {
        /// Only those of the tenant with this id, external id or name
        #[arg(long)]
        tenant: Option<String>,
        /// Only those of the user with this id
        #[arg(long, value_name = "ID")]
        user: Option<String>,
        #[command(flatten)]
        list: ListArgs,
    },
    /// Close a connection; its holder may connect again
    Close {
        /// The connection's id
        id: Uuid,
    },
}

impl UserCommand {
    pub(super) async fn run(self, client: &Client) -> Result {
        match self {
            Self::List { search, provider, list } => {
                let query = json!({ "search": search, "provider": provider });
                list.fetch(client, "/users", query).await?.print(USERS, "No users.")
            }
            Self::Suspend(named) => named.set_suspended(client, true).await,
            Self::Restore(named) => named.set_suspended(client, false).await,
            Self::SignOut(named) => {
                let user = named.find(client).await?;
                let what = json!({ "provider": user["provider"], "user_id": user["user_id"] });
                let revoked = client.send(Method::POST, "/revocations", &what).await?;
                let who = field(&user, "email|user_id");
                client.done(format!("Signed {who} out everywhere."), &revoked)
            }
        }
    }
}

impl NamedUser {
    async fn find(&self, client: &Client) -> Result<Value> {
        let query = json!({ "search": self.user, "provider": self.provider });
        let found = client.all("/users", query).await?;
        only("user", &self.user, &["user_id", "email"], found).map_err(|failure| {
            match failure.exit {
                Exit::NotFound => failure,
                exit => exit.because("several users go by that: give the user id and --provider"),
            }
        })
    }

    async fn set_suspended(&self, client: &Client, suspended: bool) -> Result {
        let path = format!("/users/{}", field(&self.find(client).await?, "id"));
        let changes = json!({ "suspended": suspended });
        client.show(USERS, &client.send(Method::PATCH, &path, &changes).await?)
    }
}

impl ConnectionCommand {
    pub(super) async fn run(self, client: &Client) -> Result {
        match self {
            Self::List { tenant, user, list } => {
                let tenant_id = tenant::id_of(client, tenant.as_deref()).await?;
                let query = json!({ "tenant_id": tenant_id, "user_id": user });
                let listing = list.fetch(client, "/connections", query).await?;
                listing.print(CONNECTIONS, "No open connections.")
            }
            Self::Close { id } => {
                client.delete(&format!("/connections/{id}")).await?;
                client.done(format!("Closed {id}."), &json!({ "id": id }))
            }
        }
    }
}
