//! Reading what changed in Postgres after a given version.

use std::{collections::HashSet, sync::Arc, time::Duration};

use chrono::TimeDelta;
use diesel::{
    connection::SimpleConnection,
    dsl::sql,
    pg::PgRowByRowLoadingMode,
    prelude::*,
    sql_types::{Nullable, Timestamptz},
};

use super::update::{Row, Update};
use crate::{
    domain::{KeyHash, KeyId, TenantId, Time},
    store::{
        Tables,
        postgres::schema::{api_keys, blocks, feed, revocations, tenants, tombstones},
        replica::tables::{BlockState, KeyState, RevocationState, StoredKind, TenantState},
    },
};

/// How long a revoked or expired key stays in memory, so that audit rows can say whose it is.
/// After that only the start of its hash is kept.
const ENDED_KEY_RETENTION: TimeDelta = TimeDelta::days(30);
/// When a key stops working. `revoked_at` is clamped because a value set by hand, such as
/// 'infinity', could not be loaded and would stop the feed.
const KEY_END: &str = "least(expires_at, CASE WHEN revoked_at IS NOT NULL \
                       THEN least(greatest(revoked_at, 'epoch'), now()) END)";
/// Lower than every row's version.
const BEFORE_ALL: i64 = -1;

/// The feed's latest version, and what is needed to tell whether a replica can catch up to it.
#[derive(Clone, Copy, Queryable)]
pub(super) struct Head {
    version: i64,
    /// Tombstones up to this version have been deleted.
    pruned_through: i64,
    /// After a restart or failover, the same version may stand for a different history.
    server_started: Time,
    read_at: Time,
}

impl Head {
    /// Sets `limit` as the statement timeout. Otherwise each poll that timed out behind a lock would
    /// leave its connection waiting there, until Postgres had none left.
    pub(super) fn read_within(conn: &mut PgConnection, limit: Duration) -> QueryResult<Self> {
        conn.transaction(|conn| {
            conn.batch_execute(&format!("SET LOCAL statement_timeout = {}", limit.as_millis()))?;
            Self::read(conn)
        })
    }

    fn read(conn: &mut PgConnection) -> QueryResult<Self> {
        let started = sql::<Timestamptz>("pg_postmaster_start_time()");
        let now = sql::<Timestamptz>("now()");
        feed::table.select((feed::version, feed::pruned_through, started, now)).first(conn)
    }

    /// Keys that ended before this time are not kept in memory. It goes by Postgres's clock, so
    /// that a node with a wrong date cannot evict valid keys.
    pub(super) fn key_cutoff(&self) -> Time {
        self.read_at - ENDED_KEY_RETENTION
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.version == other.version && self.server_started == other.server_started
    }

    /// Whether a replica at `held` can catch up without a full reload.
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

/// Deletes old tombstones. A node that has not read them yet will reload everything.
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

pub(super) fn load_all(conn: &mut PgConnection) -> QueryResult<(Head, Tables)> {
    snapshot(conn, read_all)
}

pub(super) fn load_since(conn: &mut PgConnection, held: &Head) -> QueryResult<(Head, Update)> {
    snapshot(conn, |conn, head| {
        if !head.follows(held) {
            return Ok(Update::Reload(Box::new(read_all(conn, head)?)));
        }
        let mut rows = Vec::new();
        read_rows(conn, held.version, head, |row| rows.push(row))?;
        let deleted = tombstones::table
            .filter(tombstones::version.gt(held.version))
            .select((tombstones::source, tombstones::key))
            .load(conn)?;
        Ok(Update::Changes { rows, deleted })
    })
}

/// Reads the head and runs `read` against one consistent view of the database.
fn snapshot<T>(
    conn: &mut PgConnection,
    read: impl FnOnce(&mut PgConnection, &Head) -> QueryResult<T>,
) -> QueryResult<(Head, T)> {
    conn.build_transaction().repeatable_read().read_only().run(|conn| {
        let head = Head::read(conn)?;
        Ok((head, read(conn, &head)?))
    })
}

fn read_all(conn: &mut PgConnection, head: &Head) -> QueryResult<Tables> {
    let tables = Tables::default();
    let end = sql::<Timestamptz>(&format!("coalesce({KEY_END}, 'infinity')"));
    let keys: i64 = api_keys::table.filter(end.ge(head.key_cutoff())).count().get_result(conn)?;
    tables.keys.pin().reserve(usize::try_from(keys).unwrap_or(0));
    read_rows(conn, BEFORE_ALL, head, |row| row.put(&tables))?;
    Ok(tables)
}

/// Tenants come before their keys, so that no reader sees a key without its tenant.
fn read_rows(
    conn: &mut PgConnection,
    after: i64,
    head: &Head,
    mut each: impl FnMut(Row),
) -> QueryResult<()> {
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

    read_keys(conn, after, head, &mut each)?;

    let query = blocks::table.filter(blocks::version.gt(after));
    let query = query.select((blocks::cidr, blocks::automatic, blocks::expires_at));
    for (range, is_automatic, expires_at) in query.load(conn)? {
        each(Row::Block(range, BlockState { is_automatic, expires_at }));
    }

    let query = revocations::table.filter(revocations::version.gt(after)).select((
        revocations::subject,
        revocations::kind,
        revocations::provider,
        revocations::revoked_at,
    ));
    for (subject, kind, provider, revoked_at) in query.load::<(_, String, _, _)>(conn)? {
        let kind = StoredKind::parse(&kind);
        each(Row::Revocation(subject, RevocationState { kind, provider, revoked_at }));
    }
    Ok(())
}

fn read_keys(
    conn: &mut PgConnection,
    after: i64,
    head: &Head,
    mut each: impl FnMut(Row),
) -> QueryResult<()> {
    type KeyRow = (Vec<u8>, (KeyId, TenantId), Vec<String>, Option<Time>, bool);

    // Without the upper bound, each poll would scan the uncommitted rows of an import in progress.
    let is_new = api_keys::version.gt(after).and(api_keys::version.le(head.version));
    let query = api_keys::table.filter(is_new).select((
        api_keys::hash,
        (api_keys::id, api_keys::tenant_id),
        api_keys::scopes,
        sql::<Nullable<Timestamptz>>(KEY_END),
        api_keys::revoked_at.is_not_null(),
    ));
    // Most keys have one of a few lists of scopes, so equal lists share one allocation.
    let mut lists = HashSet::<Arc<[String]>>::new();
    let cutoff = head.key_cutoff();
    for row in query.load_iter::<KeyRow, PgRowByRowLoadingMode>(conn)? {
        let (hash, (id, tenant_id), scopes, expires_at, revoked) = row?;
        let Ok(hash) = hash.try_into().map(KeyHash) else { continue };
        let scopes = lists.get(scopes.as_slice()).cloned().unwrap_or_else(|| {
            let list = Arc::<[String]>::from(scopes);
            lists.insert(list.clone());
            list
        });
        let key = KeyState { id, tenant_id, scopes, expires_at, revoked };
        each(if key.ended_before(cutoff) { Row::EvictedKey(hash) } else { Row::Key(hash, key) });
    }
    Ok(())
}
