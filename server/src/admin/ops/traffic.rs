//! Request counts, for the dashboard's charts and front page.

use doorward_api::{Bucket, ConnectionQuery, Overview, Range};

use crate::{
    admin::{Admin, Result},
    domain::{KeyId, TenantId, Time},
    store::tables::{blocks, keys, nodes, traffic},
};

const EXPIRING_KEYS_SHOWN: i64 = 4;

impl Admin {
    /// A key counts as expiring if it expires by `expiring_by`.
    pub(crate) async fn overview(&self, range: Range, expiring_by: Time) -> Result<Overview> {
        self.flush_rollups().await;
        let open_connections = self.count_connections(&ConnectionQuery::default()).await?;
        let providers = self.providers();
        let backlog = self.services.audit.backlog();
        self.read(move |conn| {
            let tenants = traffic::busiest(conn, range, "tenant")?.into_iter();
            let tenants = tenants.filter_map(|(id, total)| Some((id.parse().ok()?, total)));
            Ok(Overview {
                traffic: traffic::buckets(conn, range, "all", "")?,
                top_denials: traffic::busiest(conn, range, "code")?,
                top_tenants: tenants.collect(),
                top_addresses: traffic::busiest(conn, range, "ip")?,
                expiring_keys: keys::expiring(conn, expiring_by, EXPIRING_KEYS_SHOWN)?,
                has_keys: keys::any_exist(conn)?,
                open_connections,
                blocks: blocks::count(conn)?.unsigned_abs(),
                nodes: nodes::list(conn)?,
                providers,
                backlog,
            })
        })
        .await
    }

    pub(crate) async fn tenant_usage(&self, id: TenantId, range: Range) -> Result<Vec<Bucket>> {
        self.usage("tenant", id.to_string(), range).await
    }

    /// Keys are not counted by the minute, so [`Range::Hour`] gives nothing.
    pub(crate) async fn key_usage(&self, id: KeyId, range: Range) -> Result<Vec<Bucket>> {
        self.usage("key", id.to_string(), range).await
    }

    async fn usage(
        &self,
        dimension: &'static str,
        subject: String,
        range: Range,
    ) -> Result<Vec<Bucket>> {
        self.flush_rollups().await;
        self.read(move |conn| Ok(traffic::buckets(conn, range, dimension, &subject)?)).await
    }
}
