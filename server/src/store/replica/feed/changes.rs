//! Reading what changed after a version, and applying it to the replica.

use std::{collections::HashSet, sync::Arc, time::Duration};

use diesel::{
    connection::SimpleConnection, dsl::sql, pg::PgRowByRowLoadingMode, prelude::*,
    sql_types::Timestamptz,
};
use ipnet::IpNet;

use crate::{
    domain::{KeyHash, KeyId, TenantId, Time},
    store::{
        postgres::schema::{api_keys, blocks, feed, revocations, tenants, tombstones},
        replica::state::{BlockState, KeyState, RevocationState, Tables, TenantState},
        tables::revocations::RevocationKind,
    },
};

#[derive(Clone, Copy, Queryable)]
pub(super) struct Head {
    version: i64,
    pruned_through: i64,
    /// After a restart or failover, the same version may stand for a different history.
    server_started: Time,
}

pub(super) enum Update {
    Some(Changes),
    All(Box<Tables>),
}

pub(super) struct Changes {
    rows: Vec<Row>,
    deleted: Vec<(String, Vec<String>)>,
}

enum Row {
    Tenant(TenantId, TenantState),
    Key(KeyHash, KeyState),
    Block(IpNet, BlockState),
    Revocation(String, RevocationState),
}

impl Head {
    /// Postgres is told the limit too. Otherwise each look that gave up behind a lock would leave
    /// a connection waiting there, until none were left.
    pub(super) fn read_within(conn: &mut PgConnection, limit: Duration) -> QueryResult<Self> {
        conn.transaction(|conn| {
            conn.batch_execute(&format!("SET LOCAL statement_timeout = {}", limit.as_millis()))?;
            Self::read(conn)
        })
    }

    fn read(conn: &mut PgConnection) -> QueryResult<Self> {
        let started = sql::<Timestamptz>("pg_postmaster_start_time()");
        feed::table.select((feed::version, feed::pruned_through, started)).first(conn)
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.version == other.version && self.server_started == other.server_started
    }

    fn follows(&self, held: &Self) -> bool {
        self.server_started == held.server_started
            && (self.pruned_through..=self.version).contains(&held.version)
    }
}

/// Takes the lock that orders all changes. A transaction that reads before it writes calls this
/// first, so that nothing changes in between.
pub(crate) fn lock_feed(conn: &mut PgConnection) -> QueryResult<()> {
    conn.batch_execute("SELECT doorward.begin_change()")
}

pub(crate) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    conn.batch_execute(
        "WITH gone AS (
             DELETE FROM doorward.tombstones WHERE deleted_at < now() - interval '1 hour'
             RETURNING version
         )
         UPDATE doorward.feed SET pruned_through = greatest(pruned_through, (SELECT max(version) FROM gone))
         WHERE EXISTS (SELECT FROM gone)",
    )
}

pub(super) fn everything(conn: &mut PgConnection) -> QueryResult<(Head, Tables)> {
    snapshot(conn, read_all)
}

pub(super) fn since(conn: &mut PgConnection, held: &Head) -> QueryResult<(Head, Update)> {
    let (head, update) = snapshot(conn, |conn| {
        if !Head::read(conn)?.follows(held) {
            return read_all(conn).map(|tables| Update::All(Box::new(tables)));
        }
        let mut rows = Vec::new();
        read_rows(conn, held.version, |row| rows.push(row))?;
        let deleted = tombstones::table
            .filter(tombstones::version.gt(held.version))
            .select((tombstones::source, tombstones::key))
            .load(conn)?;
        Ok(Update::Some(Changes { rows, deleted }))
    })?;
    Ok((head, update))
}

fn snapshot<T>(
    conn: &mut PgConnection,
    read: impl FnOnce(&mut PgConnection) -> QueryResult<T>,
) -> QueryResult<(Head, T)> {
    let mut transaction = conn.build_transaction().repeatable_read().read_only();
    transaction.run(|conn| Ok((Head::read(conn)?, read(conn)?)))
}

fn read_all(conn: &mut PgConnection) -> QueryResult<Tables> {
    let tables = Tables::default();
    let keys: i64 = api_keys::table.count().get_result(conn)?;
    tables.keys.pin().reserve(usize::try_from(keys).unwrap_or(0));
    read_rows(conn, -1, |row| row.put(&tables))?;
    Ok(tables)
}

/// Tenants come before their keys, so that no reader sees a key without its tenant.
fn read_rows(conn: &mut PgConnection, after: i64, mut each: impl FnMut(Row)) -> QueryResult<()> {
    let query = tenants::table.filter(tenants::version.gt(after)).select((
        tenants::id,
        tenants::external_id,
        tenants::rate_limit_per_minute,
        tenants::suspended,
    ));
    for (id, external_id, limit, suspended) in
        query.load::<(_, Option<String>, Option<i32>, _)>(conn)?
    {
        let (external_id, rate_limit) = (external_id.map(Arc::from), limit.map(i32::unsigned_abs));
        each(Row::Tenant(id, TenantState { external_id, rate_limit, suspended }));
    }

    // Without the upper bound, each look would step over all the rows of an import in progress.
    let head: i64 = feed::table.select(feed::version).first(conn)?;
    let is_new = api_keys::version.gt(after).and(api_keys::version.le(head));
    let query = api_keys::table.filter(is_new).select((
        api_keys::hash,
        (api_keys::id, api_keys::tenant_id),
        api_keys::scopes,
        api_keys::expires_at,
        api_keys::revoked_at.is_not_null(),
    ));
    type KeyRow = (Vec<u8>, (KeyId, TenantId), Vec<String>, Option<Time>, bool);
    // Most keys share a few lists of scopes.
    let mut lists = HashSet::<Arc<[String]>>::new();
    for row in query.load_iter::<KeyRow, PgRowByRowLoadingMode>(conn)? {
        let (hash, (id, tenant_id), scopes, expires_at, revoked) = row?;
        let scopes = lists.get(scopes.as_slice()).cloned().unwrap_or_else(|| {
            let list = Arc::<[String]>::from(scopes);
            lists.insert(list.clone());
            list
        });
        if let Ok(hash) = hash.try_into() {
            each(Row::Key(KeyHash(hash), KeyState { id, tenant_id, scopes, expires_at, revoked }));
        }
    }

    let query = blocks::table.filter(blocks::version.gt(after));
    for (range, expires_at) in query.select((blocks::cidr, blocks::expires_at)).load(conn)? {
        each(Row::Block(range, BlockState { expires_at }));
    }

    let query = revocations::table.filter(revocations::version.gt(after)).select((
        revocations::subject,
        revocations::kind,
        revocations::provider,
        revocations::revoked_at,
    ));
    for (subject, kind, provider, revoked_at) in query.load::<(_, String, _, _)>(conn)? {
        if let Some(kind) = RevocationKind::parse(&kind) {
            each(Row::Revocation(subject, RevocationState { kind, provider, revoked_at }));
        }
    }
    Ok(())
}

impl Changes {
    /// A row that was deleted and made again is in both lists, so deletions go first.
    pub(super) fn apply(self, tables: &Tables) {
        for (source, key) in &self.deleted {
            remove(tables, source, key);
        }
        self.rows.into_iter().for_each(|row| row.put(tables));
    }
}

impl Row {
    fn put(self, tables: &Tables) {
        match self {
            Self::Tenant(id, tenant) => {
                if tables.tenant(id).is_some_and(|old| old.external_id != tenant.external_id) {
                    forget_external_id(tables, id);
                }
                let external_id = tenant.external_id.clone();
                tables.tenants.pin().insert(id, tenant);
                if let Some(external_id) = external_id {
                    tables.external_ids.pin().insert(external_id, id);
                }
            }
            Self::Key(hash, key) => {
                tables.keys.pin().insert(hash, key);
            }
            Self::Block(range, block) => {
                let lengths = tables.block_lengths.load();
                if !lengths.contains(&range.prefix_len()) {
                    tables
                        .block_lengths
                        .store([&lengths[..], &[range.prefix_len()]].concat().into());
                }
                tables.blocks.pin().insert(range, block);
            }
            Self::Revocation(subject, new) => {
                let mut entries = others(tables, &subject, new.kind, &new.provider);
                entries.push(new);
                tables.revocations.pin().insert(subject, entries);
            }
        }
    }
}

fn remove(tables: &Tables, source: &str, key: &[String]) -> Option<()> {
    match (source, key) {
        ("tenants", [id]) => {
            let id = id.parse().ok()?;
            forget_external_id(tables, id);
            tables.tenants.pin().remove(&id);
        }
        ("api_keys", [hash]) => {
            let hash = hex::decode(hash.strip_prefix("\\x")?).ok()?;
            tables.keys.pin().remove(&KeyHash(hash.try_into().ok()?));
        }
        ("blocks", [range]) => {
            tables.blocks.pin().remove(&range.parse::<IpNet>().ok()?);
        }
        ("revocations", [kind, provider, subject]) => {
            let entries = others(tables, subject, RevocationKind::parse(kind)?, provider);
            if entries.is_empty() {
                tables.revocations.pin().remove(subject);
            } else {
                tables.revocations.pin().insert(subject.clone(), entries);
            }
        }
        _ => {}
    }
    Some(())
}

/// Unless another tenant has taken it over in the same batch.
fn forget_external_id(tables: &Tables, id: TenantId) {
    if let Some(external_id) = tables.tenant(id).and_then(|tenant| tenant.external_id) {
        let _ = tables.external_ids.pin().remove_if(&external_id, |_, owner| *owner == id);
    }
}

/// The revocations of `subject` other than this one.
fn others(
    tables: &Tables,
    subject: &str,
    kind: RevocationKind,
    provider: &str,
) -> Vec<RevocationState> {
    let mut entries = tables.revocations.pin().get(subject).cloned().unwrap_or_default();
    entries.retain(|entry| entry.kind != kind || entry.provider != provider);
    entries
}
