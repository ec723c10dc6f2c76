//! Blocks, connections and users.

use doorward_api::{
    Block, BlockQuery, ConnectionQuery, NewBlock, NewRevocation, OpenConnection, Page, Revoked,
    Saved, User, UserChanges, UserQuery,
};
use doorward_app::{
    Outcome, async_trait, backend,
    model::{Search, Subject},
};
use uuid::Uuid;

use super::{Dashboard, LIMIT, filter};
use crate::admin::dashboard::problem::id;

#[async_trait(?Send)]
impl backend::Blocks for Dashboard {
    async fn blocks(&self, cursor: &str) -> Outcome<Page<Block>> {
        Ok(self.admin.blocks(&BlockQuery { limit: LIMIT, cursor: filter(cursor) }).await?)
    }

    async fn block(&self, new: &NewBlock) -> Outcome<Saved<Block>> {
        Ok(self.admin.block(new).await?)
    }

    async fn lift_block(&self, block: &str) -> Outcome<Saved<()>> {
        Ok(self.admin.lift_block(id("block", block)?).await?)
    }
}

#[async_trait(?Send)]
impl backend::Connections for Dashboard {
    async fn connections(&self, of: Subject<'_>, cursor: &str) -> Outcome<Page<OpenConnection>> {
        let query = self.connection_query(of).await?;
        let query = ConnectionQuery { limit: LIMIT, cursor: filter(cursor), ..query };
        Ok(self.admin.connections(&query).await?)
    }

    async fn count_connections(&self, of: Subject<'_>) -> Outcome<u64> {
        Ok(self.admin.count_connections(&self.connection_query(of).await?).await?)
    }

    async fn count_connections_from(&self, cidr: &str) -> Outcome<u64> {
        Ok(self.admin.count_connections_from(cidr).await?)
    }

    async fn connection(&self, connection: &str) -> Outcome<OpenConnection> {
        Ok(self.admin.connection(id("connection", connection)?).await?)
    }

    async fn disconnect(&self, connection: &str) -> Outcome<Saved<()>> {
        Ok(self.admin.disconnect(id("connection", connection)?).await?)
    }
}

#[async_trait(?Send)]
impl backend::Users for Dashboard {
    async fn users(&self, Search { q, cursor }: &Search) -> Outcome<Page<User>> {
        let query =
            UserQuery { provider: None, search: filter(q), limit: LIMIT, cursor: filter(cursor) };
        Ok(self.admin.users(&query).await?)
    }

    async fn user(&self, user: &str) -> Outcome<User> {
        Ok(self.admin.user(id("user", user)?).await?)
    }

    async fn update_user(&self, user: &str, changes: &UserChanges) -> Outcome<Saved<User>> {
        Ok(self.admin.update_user(id("user", user)?, changes).await?)
    }

    async fn revoke(&self, request: &NewRevocation) -> Outcome<Saved<Revoked>> {
        Ok(self.admin.revoke(request).await?)
    }
}

impl Dashboard {
    async fn connection_query(&self, of: Subject<'_>) -> Outcome<ConnectionQuery> {
        let mut query = ConnectionQuery::default();
        match of {
            Subject::Everyone => {}
            Subject::Tenant(tenant) => {
                query.tenant_id = Some(id::<Uuid>("tenant", tenant)?.to_string())
            }
            Subject::Key(key) => query.key_id = Some(id::<Uuid>("key", key)?.to_string()),
            Subject::User(user) => {
                let user = self.admin.user(id("user", user)?).await?;
                query.provider = Some(user.provider);
                query.user_id = Some(user.user_id);
            }
        }
        Ok(query)
    }
}
