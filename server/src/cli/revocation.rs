//! `doorward revocation`.

use clap::Subcommand;
use doorward_api::{RevocationKind, RevocationQuery, RevocationRow};

use super::{Client, Result, cell::Cell, client::ListArgs, output::Column};

const COLUMNS: &[Column<RevocationRow>] = &[
    ("Kind", |row| row.kind.cell()),
    ("Provider", |row| row.provider.cell()),
    ("Subject", |row| row.subject.cell()),
    ("Revoked", |row| row.revoked_at.cell()),
    ("Until", |row| row.expires_at.cell()),
];

#[derive(Subcommand)]
pub(super) enum Command {
    /// List the revocations in force
    List {
        /// Only this provider's
        #[arg(long, value_name = "NAME")]
        provider: Option<String>,
        /// Only those of this kind
        #[arg(long, value_parser = ["user", "session", "token", "suspension", "connection"])]
        kind: Option<String>,
        #[command(flatten)]
        list: ListArgs,
    },
}

impl Command {
    pub(super) async fn run(self, client: &Client) -> Result {
        let Self::List { provider, kind, list } = self;
        let kind = kind.as_deref().and_then(RevocationKind::parse);
        let query = RevocationQuery { provider, kind, ..RevocationQuery::default() };
        list.fetch(client, "/revocations", &query).await?.print(COLUMNS, "Nothing is revoked.")
    }
}
