//! Blocking addresses, and lifting blocks.

use std::time::Duration;

use chrono::Utc;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::input;
use crate::{
    admin::{Admin, AdminError, AuditDetails, FRESHNESS, Result},
    config::parse_range,
    domain::after,
    store::{Page, tables::blocks::Block},
};

#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewBlock {
    /// An address or a range. A block that is already on it is replaced.
    pub cidr: String,
    /// Absent lasts until it is lifted.
    pub seconds: Option<u32>,
    pub reason: Option<String>,
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct BlockQuery {
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}

impl Admin {
    pub(crate) async fn blocks(&self, query: &BlockQuery) -> Result<Page<Block>> {
        let page = input::page(query.limit, query.cursor.as_deref())?;
        let _ = tokio::time::timeout(FRESHNESS, self.gate.services().limits.flush()).await;
        self.read(move |conn| Ok(Block::list(conn, &page)?)).await
    }

    pub(crate) async fn block(&self, new: &NewBlock) -> Result<Block> {
        let cidr = parse_range(&new.cidr)
            .map_err(|message| AdminError::Invalid { field: Some("cidr"), message })?;
        if new.seconds == Some(0) {
            return Err(AdminError::invalid(
                "seconds",
                "must be more than 0, or absent for a block without end",
            ));
        }
        let now = Utc::now();
        let block = Block {
            id: Uuid::new_v4(),
            cidr,
            reason: input::optional_text("reason", new.reason.as_deref())?,
            automatic: false,
            created_at: now,
            expires_at: new.seconds.map(|seconds| after(now, Duration::from_secs(seconds.into()))),
        };
        self.change(move |conn| {
            let block = block.replace(conn)?;
            let reason =
                block.reason.as_ref().map_or(cidr.to_string(), |why| format!("{cidr}: {why}"));
            Ok((block, Some(AuditDetails::new("admin.block_created", reason))))
        })
        .await
    }

    pub(crate) async fn lift_block(&self, id: Uuid) -> Result<()> {
        self.change(move |conn| {
            let block = Block::delete(conn, id).map_err(AdminError::missing("block"))?;
            Ok(((), Some(AuditDetails::new("admin.block_lifted", block.cidr.to_string()))))
        })
        .await
    }
}
