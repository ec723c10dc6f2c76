//! `doorward block`.

use std::time::Duration;

use clap::Subcommand;
use reqwest::Method;
use serde_json::json;

use super::{
    Client, Result,
    client::{ListArgs, only},
    duration,
    output::{Column, field},
};
use crate::config::parse_range;

const COLUMNS: &[Column] = &[
    ("Id", "id"),
    ("Range", "cidr"),
    ("Automatic", "automatic"),
    ("Until", "expires_at"),
    ("Reason", "reason"),
];

#[derive(Subcommand)]
pub(super) enum Command {
    /// List the blocks in force
    List(ListArgs),
    /// Block an address or range, and close its connections
    #[command(alias = "create")]
    Add {
        /// Such as 203.0.113.7 or 203.0.113.0/24
        range: String,
        /// How long, such as 15m or 7d [default: until it is lifted]
        #[arg(long = "for", value_name = "SPAN", value_parser = duration)]
        span: Option<Duration>,
        /// Why, for other admins
        #[arg(long, value_name = "TEXT")]
        reason: Option<String>,
    },
    /// Lift a block
    #[command(alias = "remove")]
    Lift {
        /// The block's id, address or range
        block: String,
    },
}

impl Command {
    pub(super) async fn run(self, client: &Client) -> Result {
        match self {
            Self::List(list) => list
                .fetch(client, "/blocks", json!({}))
                .await?
                .print(COLUMNS, "Nothing is blocked."),
            Self::Add { range, span, reason } => {
                let seconds = span.map(|span| span.as_secs());
                let new = json!({ "cidr": range, "seconds": seconds, "reason": reason });
                client.show(COLUMNS, &client.send(Method::POST, "/blocks", &new).await?)
            }
            Self::Lift { block } => {
                let name = parse_range(&block).map_or(block, |range| range.to_string());
                let block =
                    only("block", &name, &["cidr"], client.all("/blocks", json!({})).await?)?;
                client.delete(&format!("/blocks/{}", field(&block, "id"))).await?;
                client.done(format!("Lifted the block on {}.", field(&block, "cidr")), &block)
            }
        }
    }
}
