//! `doorward user` and `doorward connection`.

use clap::{Args, Subcommand};
use doorward_api::{
    ConnectionQuery, NewRevocation, OpenConnection, Revoked, Saved, User, UserChanges, UserQuery,
};
use reqwest::Method;
use serde_json::json;
use uuid::Uuid;

use super::{
    Client, Exit, Result,
    cell::Cell,
    client::{ListArgs, Named, Received, find_one},
    output::Column,
    tenant,
};

const USERS: &[Column<User>] = &[
    ("Provider", |user| user.provider.cell()),
    ("User id", |user| user.user_id.cell()),
    ("Email", |user| user.email.cell()),
    ("Name", |user| user.name.cell()),
    ("Suspended", |user| user.suspended.cell()),
    ("Last seen", |user| user.last_seen_at.cell()),
];

const CONNECTIONS: &[Column<OpenConnection>] = &[
    ("Id", |open| open.row.id.cell()),
    ("Kind", |open| open.row.kind.cell()),
    ("Caller", |open| caller(open)),
    ("Path", |open| open.row.path.cell()),
    ("Address", |open| open.row.ip.map(|ip| ip.addr()).cell()),
    ("Node", |open| open.node.cell()),
    ("Opened", |open| open.row.opened_at.cell()),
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
                let query = UserQuery { search, provider, ..UserQuery::default() };
                list.fetch(client, "/users", &query).await?.print(USERS, "No users.")
            }
            Self::Suspend(named) => named.set_suspended(client, true).await,
            Self::Restore(named) => named.set_suspended(client, false).await,
            Self::SignOut(named) => {
                let user = named.find(client).await?;
                let request = NewRevocation {
                    provider: user.provider.clone(),
                    user_id: Some(user.user_id.clone()),
                    ..NewRevocation::default()
                };
                let revoked =
                    client.send::<Saved<Revoked>>(Method::POST, "/revocations", &request).await?;
                let who = user.email.as_ref().unwrap_or(&user.user_id);
                client.done(&format!("Signed {who} out everywhere."), &revoked, &revoked)
            }
        }
    }
}

impl NamedUser {
    async fn find(&self, client: &Client) -> Result<Received<User>> {
        let query = UserQuery {
            search: Some(self.user.clone()),
            provider: self.provider.clone(),
            ..UserQuery::default()
        };
        let found = client.all("/users", &query).await?;
        find_one(&self.user, found).map_err(|failure| match failure.exit {
            Exit::NotFound => failure,
            exit => exit.because("several users go by that: give the user id and --provider"),
        })
    }

    async fn set_suspended(&self, client: &Client, suspended: bool) -> Result {
        let path = format!("/users/{}", self.find(client).await?.id);
        let changes = UserChanges { suspended };
        client.show_changed(USERS, &client.send(Method::PATCH, &path, &changes).await?)
    }
}

impl ConnectionCommand {
    pub(super) async fn run(self, client: &Client) -> Result {
        match self {
            Self::List { tenant, user, list } => {
                let tenant_id = tenant::id_of(client, tenant.as_deref()).await?;
                let query =
                    ConnectionQuery { tenant_id, user_id: user, ..ConnectionQuery::default() };
                let listing = list.fetch(client, "/connections", &query).await?;
                listing.print(CONNECTIONS, "No open connections.")
            }
            Self::Close { id } => {
                let saved = client.delete(&format!("/connections/{id}")).await?;
                client.done(&format!("Closed {id}."), &json!({ "id": id }), &saved)
            }
        }
    }
}

impl Named for User {
    const NOUN: &str = "user";

    fn id(&self) -> Uuid {
        self.id
    }

    fn has_name(&self, name: &str) -> bool {
        self.user_id == name || self.email.as_deref() == Some(name)
    }
}

fn caller(OpenConnection { row, .. }: &OpenConnection) -> String {
    row.email.clone().or(row.user_id.clone()).unwrap_or_else(|| row.key_id.cell())
}
