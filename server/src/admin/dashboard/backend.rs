//! The pages' backend, on top of the same operations as the JSON API.

use std::sync::Arc;

use actix_session::Session;
use actix_web::{HttpResponse, web::Bytes};
use chrono::Utc;
use doorward_app::{Backend, Outcome, Problem, async_trait, model::*};

use super::{audit, explain, names::Names, overview, problem::id, traffic, views};
use crate::{
    admin::{
        Admin, AdminError,
        ops::{
            audit::AuditQuery as AuditExport,
            blocks::{BlockQuery, NewBlock},
            export::Format,
            import, input,
            keys::{KeyRequest, Rotation},
            tenants::{NewTenant, TenantChanges, TenantQuery},
            users::{NewRevocation, UserChanges, UserQuery},
        },
    },
    store,
    store::tables::{
        connections::ConnectionFilter,
        keys::{KeyFilter, KeyStatus},
    },
};

const LIMIT: Option<u32> = Some(PAGE_SIZE);

pub(super) struct Dashboard {
    pub admin: Admin,
    pub session: Session,
    /// The `Host` by which the admin's browser reaches this node.
    pub host: Option<String>,
}

#[async_trait(?Send)]
impl Backend for Dashboard {
    async fn overview(&self, range: Range) -> Outcome<Overview> {
        Ok(overview::load(&self.admin, range).await?)
    }

    async fn usage(&self, subject: Subject<'_>, range: Range) -> Outcome<Vec<Bucket>> {
        let (dimension, subject) = match subject {
            Subject::Tenant(id) => ("tenant", id.to_owned()),
            Subject::Key(id) => ("key", id.to_owned()),
            _ => return Err(Problem::invalid("Only tenants and keys have usage.")),
        };
        self.admin.refresh_rollups().await;
        let read = move |conn: &mut _| Ok(traffic::buckets(conn, range, dimension, &subject)?);
        Ok(self.admin.read(read).await?)
    }

    async fn setup(&self) -> Outcome<Setup> {
        let providers = self.admin.providers().into_iter().map(|provider| Provider {
            health: views::provider_health(&provider),
            kind: provider.kind.to_owned(),
        });
        let routes = self.admin.routes().into_iter().map(views::route).collect();
        Ok(Setup { routes, providers: providers.collect() })
    }

    async fn tenants(&self, Search { q, cursor }: &Search) -> Outcome<Listing<Tenant>> {
        let query = TenantQuery { search: some(q), limit: LIMIT, cursor: some(cursor) };
        let page = self.admin.tenants(&query).await?;
        let counts = self.active_keys(page.items.iter().map(|it| it.id).collect()).await?;
        Ok(views::listing(page, |tenant| {
            let count = counts.get(&tenant.id).copied().unwrap_or(0);
            views::tenant(tenant, count)
        }))
    }

    async fn tenant(&self, tenant: &str) -> Outcome<Tenant> {
        let tenant = self.admin.tenant(id("tenant", tenant)?).await?;
        let count = self.active_keys(vec![tenant.id]).await?.into_values().sum();
        Ok(views::tenant(tenant, count))
    }

    async fn create_tenant(&self, draft: TenantDraft) -> Outcome<String> {
        let TenantDraft { name, external_id, rate_limit_per_minute } = draft;
        let new = NewTenant { name, external_id, rate_limit_per_minute, suspended: false };
        Ok(self.admin.create_tenant(&new).await?.id.to_string())
    }

    async fn update_tenant(&self, tenant: &str, draft: TenantDraft) -> Outcome<()> {
        let changes = TenantChanges {
            name: Some(draft.name),
            external_id: Some(draft.external_id),
            rate_limit_per_minute: Some(draft.rate_limit_per_minute),
            suspended: None,
        };
        Ok(self.admin.update_tenant(id("tenant", tenant)?, &changes).await.map(drop)?)
    }

    async fn suspend_tenant(&self, tenant: &str, suspended: bool) -> Outcome<()> {
        let changes = TenantChanges { suspended: Some(suspended), ..TenantChanges::default() };
        Ok(self.admin.update_tenant(id("tenant", tenant)?, &changes).await.map(drop)?)
    }

    async fn delete_tenant(&self, tenant: &str) -> Outcome<()> {
        Ok(self.admin.delete_tenant(id("tenant", tenant)?).await?)
    }

    async fn keys(&self, query: &KeyQuery) -> Outcome<Listing<Key>> {
        let (state, now) = (query.state(), Utc::now());
        let filter = KeyFilter {
            tenant_id: input::id("tenant_id", Some(&query.tenant_id))?,
            search: input::filter("search", Some(&query.q))?,
            status: state.map(|state| match state {
                KeyState::Active | KeyState::Expiring | KeyState::Unused => KeyStatus::Active,
                KeyState::Expired => KeyStatus::Expired,
                KeyState::Revoked => KeyStatus::Revoked,
            }),
            expires_by: (state == Some(KeyState::Expiring)).then(|| now + EXPIRING_WITHIN),
            idle_since: (state == Some(KeyState::Unused)).then(|| now - UNUSED_AFTER),
            ..KeyFilter::default()
        };
        let page = input::page(LIMIT, Some(&query.cursor))?;
        self.admin.refresh_rollups().await;
        let found =
            self.admin.read(move |conn| Ok(store::tables::keys::Key::list(conn, &filter, &page)?));
        Ok(views::listing(found.await?, views::key))
    }

    async fn key(&self, key: &str) -> Outcome<Key> {
        Ok(views::key(self.admin.key(id("key", key)?).await?))
    }

    async fn create_key(&self, tenant: &str, draft: KeyDraft) -> Outcome<IssuedKey> {
        let expires_at = draft.expires_at.map(|time| time.to_rfc3339());
        let request = KeyRequest { name: draft.name, scopes: Some(draft.scopes), expires_at };
        Ok(self.issued(self.admin.create_key(id("tenant", tenant)?, &request).await?))
    }

    async fn rotate_key(&self, key: &str, grace_seconds: u32) -> Outcome<IssuedKey> {
        Ok(self.issued(self.admin.rotate_key(id("key", key)?, &Rotation { grace_seconds }).await?))
    }

    async fn revoke_key(&self, key: &str) -> Outcome<()> {
        Ok(self.admin.revoke_key(id("key", key)?).await?)
    }

    fn import_limit(&self) -> usize {
        import::MAX_FILE
    }

    async fn import_keys(
        &self,
        file: Bytes,
        mode: ImportMode,
        progress: Arc<ImportProgress>,
    ) -> Outcome<ImportReport> {
        let tell = move |done, total| progress.set(done, total);
        Ok(views::import(self.admin.import_keys(file, mode == ImportMode::Preview, tell).await?))
    }

    async fn audit(&self, query: &AuditQuery) -> Outcome<AuditPage> {
        audit::page(&self.admin, query).await
    }

    async fn audit_entry(&self, row: &str) -> Outcome<AuditEntry> {
        let row = self.admin.audit_row(id("audit row", row)?).await?;
        let names = Names::load(&self.admin, [(row.tenant_id, row.key_id)].into_iter()).await?;
        Ok(views::audit_entry(row, &names))
    }

    async fn export_audit(
        &self,
        query: &AuditQuery,
        format: ExportFormat,
    ) -> Outcome<HttpResponse> {
        let format = Some(if format == ExportFormat::Csv { Format::Csv } else { Format::Jsonl });
        let query = AuditExport { format, ..audit::query(&self.admin, query).await? };
        Ok(self.admin.export_audit(&query).await?)
    }

    async fn seal(&self) -> Outcome<Seal> {
        let chain = self.admin.chain_status().await?;
        let last_batch = chain.last_batch.unsigned_abs();
        Ok(Seal { last_batch, head: chain.head, signed: chain.signed })
    }

    async fn blocks(&self, cursor: &str) -> Outcome<Listing<Block>> {
        let page = self.admin.blocks(&BlockQuery { limit: LIMIT, cursor: some(cursor) }).await?;
        Ok(views::listing(page, views::block))
    }

    async fn block(&self, BlockDraft { cidr, seconds, reason }: BlockDraft) -> Outcome<()> {
        Ok(self.admin.block(&NewBlock { cidr, seconds, reason }).await.map(drop)?)
    }

    async fn lift_block(&self, block: &str) -> Outcome<()> {
        Ok(self.admin.lift_block(id("block", block)?).await?)
    }

    async fn connections(&self, of: Subject<'_>, cursor: &str) -> Outcome<Listing<Connection>> {
        self.list_connections(self.connection_filter(of).await?, cursor).await
    }

    async fn count_connections(&self, of: Subject<'_>) -> Outcome<u64> {
        Ok(self.admin.count_connections(self.connection_filter(of).await?).await?.unsigned_abs())
    }

    async fn connection(&self, connection: &str) -> Outcome<Connection> {
        let id = Some(id("connection", connection)?);
        let found = self.list_connections(ConnectionFilter { id, ..Default::default() }, "").await;
        Ok(found?.items.pop().ok_or(AdminError::NotFound("connection; it may have closed"))?)
    }

    async fn disconnect(&self, connection: &str) -> Outcome<()> {
        Ok(self.admin.disconnect(id("connection", connection)?).await?)
    }

    async fn users(&self, Search { q, cursor }: &Search) -> Outcome<Listing<User>> {
        let query =
            UserQuery { provider: None, search: some(q), limit: LIMIT, cursor: some(cursor) };
        Ok(views::listing(self.admin.users(&query).await?, views::user))
    }

    async fn user(&self, user: &str) -> Outcome<User> {
        Ok(views::user(self.admin.user(id("user", user)?).await?))
    }

    async fn suspend_user(&self, user: &str, suspended: bool) -> Outcome<()> {
        Ok(self.admin.update_user(id("user", user)?, &UserChanges { suspended }).await.map(drop)?)
    }

    async fn sign_out_user(&self, user: &str) -> Outcome<()> {
        let User { provider, subject, .. } = self.user(user).await?;
        let what = NewRevocation { provider, user_id: Some(subject), ..NewRevocation::default() };
        Ok(self.admin.revoke(&what).await.map(drop)?)
    }

    async fn explain(&self, request: ExplainRequest) -> Outcome<Explanation> {
        explain::trial(&self.admin, request).await
    }

    async fn explain_past(&self, request_id: &str) -> Outcome<Explanation> {
        explain::past(&self.admin, request_id).await
    }

    async fn sign_out(&self) -> Outcome<()> {
        self.session.purge();
        self.admin.caller.record(&self.admin.gate, "admin.signed_out", None, "the dashboard");
        Ok(())
    }
}

fn some(text: &str) -> Option<String> {
    Some(text.to_owned())
}
