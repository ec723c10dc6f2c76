//! `doorward block`.

use std::time::Duration;

use clap::Subcommand;
use doorward_api::{Block, BlockQuery, NewBlock};
use reqwest::Method;
use uuid::Uuid;

use super::{
    Client, Result,
    cell::Cell,
    client::{ListArgs, Named, find_one},
    duration,
    output::Column,
    seconds,
};
use crate::config::parse_range;

const COLUMNS: &[Column<Block>] = &[
    ("Id", |block| block.id.cell()),
    ("Range", |block| block.cidr.cell()),
    ("Automatic", |block| block.automatic.cell()),
    ("Until", |block| block.expires_at.cell()),
    ("Reason", |block| block.reason.cell()),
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
                .fetch(client, "/blocks", &BlockQuery::default())
                .await?
                .print(COLUMNS, "Nothing is blocked."),
            Self::Add { range, span, reason } => {
                let new = NewBlock { cidr: range, seconds: span.map(seconds), reason };
                client.show_changed(COLUMNS, &client.send(Method::POST, "/blocks", &new).await?)
            }
            Self::Lift { block } => {
                let name = parse_range(&block).map_or(block, |range| range.to_string());
                let blocks = client.all::<Block>("/blocks", &BlockQuery::default()).await?;
                let block = find_one(&name, blocks)?;
                let saved = client.delete(&format!("/blocks/{}", block.id)).await?;
                client.done(&format!("Lifted the block on {}.", block.cidr), &block, &saved)
            }
        }
    }
}

impl Named for Block {
    const NOUN: &str = "block";

    fn id(&self) -> Uuid {
        self.id
    }

    fn has_name(&self, name: &str) -> bool {
        self.cidr.to_string() == name
    }
}
