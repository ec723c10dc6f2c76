//! What the dashboard asks of its host, as one trait for each resource.
//!
//! An id of type `&str` comes from a URL or a form. If it does not parse, the result is
//! [`Problem::NotFound`](crate::Problem::NotFound).
#![allow(missing_docs, reason = "methods are documented where a name is not enough")]

use std::collections::HashMap;
use std::sync::Arc;

use actix_web::{HttpResponse, web::Bytes};
use async_trait::async_trait;
use doorward_api::{
    AuditRow, Block, Bucket, ChainStatus, ExplainRequest, Explanation, ExportFormat, ImportReport,
    IssuedKey, Key, KeyRequest, NewBlock, NewRevocation, NewTenant, OpenConnection, Overview, Page,
    ProviderStatus, Range, Revoked, Rotation, RouteSummary, Saved, Tenant, TenantChanges, User,
    UserChanges,
};
use uuid::Uuid;

use crate::Outcome;
use crate::model::{
    AuditPage, AuditSearch, ImportMode, ImportProgress, KeySearch, Search, Subject,
};

/// Reads and changes the gateway on behalf of one signed-in admin.
#[async_trait(?Send)]
pub trait Backend:
    Status + Tenants + Keys + Users + Audit + Connections + Blocks + Explain
{
    /// The names of tenants and keys. Those that were deleted are left out.
    async fn names(&self, ids: Vec<Uuid>) -> Outcome<HashMap<Uuid, String>>;
    /// Ends the admin's own session.
    fn sign_out(&self);
}

#[async_trait(?Send)]
pub trait Status {
    async fn overview(&self, range: Range) -> Outcome<Overview>;
    fn routes(&self) -> Vec<RouteSummary>;
    fn providers(&self) -> Vec<ProviderStatus>;
}

#[async_trait(?Send)]
pub trait Tenants {
    async fn tenants(&self, search: &Search) -> Outcome<Page<Tenant>>;
    async fn tenant(&self, id: &str) -> Outcome<Tenant>;
    async fn tenant_usage(&self, id: Uuid, range: Range) -> Outcome<Vec<Bucket>>;
    /// Tenants without an active key are left out.
    async fn count_active_keys(&self, tenants: Vec<Uuid>) -> Outcome<HashMap<Uuid, u64>>;
    /// Fails with [`Problem::Invalid`](crate::Problem::Invalid) if a tenant has this `id`.
    async fn create_tenant(&self, id: Uuid, new: &NewTenant) -> Outcome<Saved<Tenant>>;
    async fn update_tenant(&self, id: &str, changes: &TenantChanges) -> Outcome<Saved<Tenant>>;
    /// Also deletes the tenant's keys.
    async fn delete_tenant(&self, id: &str) -> Outcome<Saved<()>>;
}

#[async_trait(?Send)]
pub trait Keys {
    async fn keys(&self, search: &KeySearch) -> Outcome<Page<Key>>;
    async fn key(&self, id: &str) -> Outcome<Key>;
    /// Keys are not counted by the minute, so [`Range::Hour`] gives nothing.
    async fn key_usage(&self, id: Uuid, range: Range) -> Outcome<Vec<Bucket>>;
    /// Fails with [`Problem::Invalid`](crate::Problem::Invalid) if a key has this `id`.
    async fn create_key(
        &self,
        id: Uuid,
        tenant: Uuid,
        request: &KeyRequest,
    ) -> Outcome<Saved<IssuedKey>>;
    async fn rotate_key(&self, id: &str, rotation: &Rotation) -> Outcome<Saved<IssuedKey>>;
    async fn revoke_key(&self, id: &str) -> Outcome<Saved<()>>;
    /// Checks a CSV file of keys and, unless previewing, imports all of it or nothing.
    async fn import_keys(
        &self,
        file: Bytes,
        mode: ImportMode,
        progress: Arc<ImportProgress>,
    ) -> Outcome<Saved<ImportReport>>;
    /// A URL of this gateway on which to try a new key.
    fn whoami_url(&self) -> String;
}

#[async_trait(?Send)]
pub trait Users {
    async fn users(&self, search: &Search) -> Outcome<Page<User>>;
    async fn user(&self, id: &str) -> Outcome<User>;
    async fn update_user(&self, id: &str, changes: &UserChanges) -> Outcome<Saved<User>>;
    async fn revoke(&self, request: &NewRevocation) -> Outcome<Saved<Revoked>>;
}

#[async_trait(?Send)]
pub trait Audit {
    /// Newest first.
    async fn audit(&self, search: &AuditSearch) -> Outcome<AuditPage>;
    async fn audit_row(&self, id: &str) -> Outcome<AuditRow>;
    /// Every matching row, as a streamed download.
    async fn export_audit(
        &self,
        search: &AuditSearch,
        format: ExportFormat,
    ) -> Outcome<HttpResponse>;
    async fn chain_status(&self) -> Outcome<ChainStatus>;
}

/// The open connections on all nodes.
#[async_trait(?Send)]
pub trait Connections {
    async fn connections(&self, of: Subject<'_>, cursor: &str) -> Outcome<Page<OpenConnection>>;
    async fn count_connections(&self, of: Subject<'_>) -> Outcome<u64>;
    /// An invalid address or range is an error in the field `cidr`.
    async fn count_connections_from(&self, cidr: &str) -> Outcome<u64>;
    async fn connection(&self, id: &str) -> Outcome<OpenConnection>;
    async fn disconnect(&self, id: &str) -> Outcome<Saved<()>>;
}

#[async_trait(?Send)]
pub trait Blocks {
    async fn blocks(&self, cursor: &str) -> Outcome<Page<Block>>;
    async fn block(&self, new: &NewBlock) -> Outcome<Saved<Block>>;
    async fn lift_block(&self, id: &str) -> Outcome<Saved<()>>;
}

#[async_trait(?Send)]
pub trait Explain {
    /// Runs the decision on a made-up request, with no effect on limits or blocks.
    async fn explain(&self, request: &ExplainRequest) -> Outcome<Explanation>;
    /// Explains a past request from its audit row, and returns that row too.
    async fn explain_past(&self, request_id: &str) -> Outcome<(AuditRow, Explanation)>;
}
