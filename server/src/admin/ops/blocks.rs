//! Blocking addresses, and lifting blocks.

use std::time::Duration;

use chrono::Utc;
use doorward_api::{Block, BlockQuery, NewBlock, Page, Saved};
use tokio::time::timeout;
use uuid::Uuid;

use super::{FLUSH_TIMEOUT, input};
use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    domain::after,
    store::tables::blocks,
};

impl Admin {
    pub(crate) async fn blocks(&self, query: &BlockQuery) -> Result<Page<Block>> {
        let page = input::page(query.limit, query.cursor.as_deref())?;
        let _ = timeout(FLUSH_TIMEOUT, self.services.limits.flush()).await;
        self.read(move |conn| Ok(blocks::list(conn, &page)?)).await
    }

    pub(crate) async fn block(&self, new: &NewBlock) -> Result<Saved<Block>> {
        let cidr = input::range("cidr", &new.cidr)?;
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
            let block = blocks::replace(conn, &block)?;
            let reason =
                block.reason.as_ref().map_or(cidr.to_string(), |why| format!("{cidr}: {why}"));
            Ok((block, Some(AuditDetails::new("admin.block_created", reason))))
        })
        .await
    }

    pub(crate) async fn lift_block(&self, id: Uuid) -> Result<Saved<()>> {
        self.change(move |conn| {
            let block = blocks::delete(conn, id).map_err(AdminError::missing("block"))?;
            Ok(((), Some(AuditDetails::new("admin.block_lifted", block.cidr.to_string()))))
        })
        .await
    }
}
