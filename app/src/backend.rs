//! What the dashboard asks of its host.

use std::sync::Arc;

use actix_web::{HttpResponse, web::Bytes};
use async_trait::async_trait;

use crate::model::{
    AuditEntry, AuditPage, AuditQuery, Block, BlockDraft, Bucket, Connection, ExplainRequest,
    Explanation, ExportFormat, ImportMode, ImportProgress, ImportReport, IssuedKey, Key, KeyDraft,
    KeyQuery, Listing, Overview, Range, Seal, Search, Setup, Subject, Tenant, TenantDraft, User,
};

/// The result of a [`Backend`] call.
pub type Outcome<T> = Result<T, Problem>;

/// Why a request could not be carried out. Messages are shown to the admin as they are.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Problem {
    /// The request has no admin session.
    SignedOut,
    /// The request is not allowed, although it may have a session.
    Refused(String),
    /// The thing asked for does not exist.
    NotFound(String),
    /// The input is wrong.
    Invalid {
        /// The form field at fault, if it is one field.
        field: Option<&'static str>,
        /// What is wrong and how to mend it.
        message: String,
    },
    /// The database or another dependency failed.
    Unavailable(String),
}

impl Problem {
    /// A fault in one form field.
    pub fn field(field: &'static str, message: impl Into<String>) -> Self {
        Self::Invalid { field: Some(field), message: message.into() }
    }

    /// A fault in the input as a whole.
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid { field: None, message: message.into() }
    }
}

/// Reads and changes the gateway on behalf of one signed-in admin.
///
/// Ids are passed as they appear in URLs; one that does not parse is [`Problem::NotFound`].
#[async_trait(?Send)]
pub trait Backend {
    /// The figures of the front page.
    async fn overview(&self, range: Range) -> Outcome<Overview>;
    /// The requests of one tenant or key. Keys are not counted by the minute.
    async fn usage(&self, subject: Subject<'_>, range: Range) -> Outcome<Vec<Bucket>>;
    /// The routes and providers in force.
    async fn setup(&self) -> Outcome<Setup>;

    /// One page of tenants.
    async fn tenants(&self, search: &Search) -> Outcome<Listing<Tenant>>;
    /// One tenant.
    async fn tenant(&self, id: &str) -> Outcome<Tenant>;
    /// Creates a tenant and returns its id.
    async fn create_tenant(&self, draft: TenantDraft) -> Outcome<String>;
    /// Replaces a tenant's name, external id and limit.
    async fn update_tenant(&self, id: &str, draft: TenantDraft) -> Outcome<()>;
    /// Suspends or resumes a tenant.
    async fn suspend_tenant(&self, id: &str, suspended: bool) -> Outcome<()>;
    /// Deletes a tenant and its keys.
    async fn delete_tenant(&self, id: &str) -> Outcome<()>;

    /// One page of API keys.
    async fn keys(&self, query: &KeyQuery) -> Outcome<Listing<Key>>;
    /// One API key.
    async fn key(&self, id: &str) -> Outcome<Key>;
    /// Issues a key to a tenant.
    async fn create_key(&self, tenant_id: &str, draft: KeyDraft) -> Outcome<IssuedKey>;
    /// Issues a key's successor, leaving the old one valid for the grace period.
    async fn rotate_key(&self, id: &str, grace_seconds: u32) -> Outcome<IssuedKey>;
    /// Revokes a key.
    async fn revoke_key(&self, id: &str) -> Outcome<()>;
    /// The largest CSV file that [`Backend::import_keys`] takes, in bytes.
    fn import_limit(&self) -> usize;
    /// Checks a CSV file of keys and, unless previewing, imports all of it or nothing.
    async fn import_keys(
        &self,
        file: Bytes,
        mode: ImportMode,
        progress: Arc<ImportProgress>,
    ) -> Outcome<ImportReport>;

    /// One page of the audit log, newest first.
    async fn audit(&self, query: &AuditQuery) -> Outcome<AuditPage>;
    /// One audit row.
    async fn audit_entry(&self, id: &str) -> Outcome<AuditEntry>;
    /// Every matching row, as a streamed download.
    async fn export_audit(&self, query: &AuditQuery, format: ExportFormat)
    -> Outcome<HttpResponse>;
    /// The end of the audit log's chain of seals.
    async fn seal(&self) -> Outcome<Seal>;

    /// One page of the blocks in force.
    async fn blocks(&self, cursor: &str) -> Outcome<Listing<Block>>;
    /// Blocks an address or range.
    async fn block(&self, draft: BlockDraft) -> Outcome<()>;
    /// Lifts a block.
    async fn lift_block(&self, id: &str) -> Outcome<()>;

    /// One page of the open connections on all nodes.
    async fn connections(&self, of: Subject<'_>, cursor: &str) -> Outcome<Listing<Connection>>;
    /// How many connections are open on all nodes.
    async fn count_connections(&self, of: Subject<'_>) -> Outcome<u64>;
    /// One open connection.
    async fn connection(&self, id: &str) -> Outcome<Connection>;
    /// Closes a connection.
    async fn disconnect(&self, id: &str) -> Outcome<()>;

    /// One page of the users who have signed in.
    async fn users(&self, search: &Search) -> Outcome<Listing<User>>;
    /// One user.
    async fn user(&self, id: &str) -> Outcome<User>;
    /// Suspends or resumes a user.
    async fn suspend_user(&self, id: &str, suspended: bool) -> Outcome<()>;
    /// Revokes every token and session that the user holds now.
    async fn sign_out_user(&self, id: &str) -> Outcome<()>;

    /// Walks a made-up request through the decision, with no effect on limits or blocks.
    async fn explain(&self, request: ExplainRequest) -> Outcome<Explanation>;
    /// Retraces the decision on a past request from its audit row.
    async fn explain_past(&self, request_id: &str) -> Outcome<Explanation>;

    /// Ends the admin's own session.
    async fn sign_out(&self) -> Outcome<()>;
}
