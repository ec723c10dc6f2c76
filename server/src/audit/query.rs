//! Reading the audit log.

use diesel::{dsl, prelude::*};
use doorward_api::AuditRow;
use ipnet::IpNet;

use super::Entry;
use crate::{
    domain::{KeyId, RequestId, TenantId, Time},
    store::{Page, PageRequest, newest_first, postgres::schema::audit_events},
};

#[derive(Clone, Default)]
pub(crate) struct AuditFilter {
    /// Any of these.
    pub events: Vec<String>,
    pub code: Option<String>,
    /// Only rows that have a code.
    pub denied: bool,
    pub tenant_id: Option<TenantId>,
    pub key_id: Option<KeyId>,
    pub user_id: Option<String>,
    pub provider: Option<String>,
    pub ip: Option<IpNet>,
    pub request_id: Option<RequestId>,
    pub from: Option<Time>,
    /// Exclusive.
    pub to: Option<Time>,
    /// Only rows written after this one, for following the log.
    pub after_id: Option<i64>,
}

/// The table has the same columns as [`AuditRow`], in the same order.
const COLUMNS: <audit_events::table as Table>::AllColumns = audit_events::all_columns;

pub(crate) fn find(conn: &mut PgConnection, id: i64) -> QueryResult<AuditRow> {
    audit_events::table.find(id).select(COLUMNS).first(conn)
}

pub(crate) fn list(
    conn: &mut PgConnection,
    filter: &AuditFilter,
    page: &PageRequest<i64>,
) -> QueryResult<Page<AuditRow>> {
    use audit_events::dsl::{
        at, code, event, id, ip, key_id, provider, request_id, tenant_id, user_id,
    };

    let mut query = audit_events::table.select(COLUMNS).into_boxed();
    macro_rules! narrow {
        ($($wanted:expr => $column:ident . $test:ident),* $(,)?) => {$(
            if let Some(wanted) = $wanted {
                query = query.filter($column.$test(wanted));
            }
        )*};
    }
    let is_one_address = |range: &IpNet| range.prefix_len() == range.max_prefix_len();
    narrow! {
        // Use `=` where possible: only then can an index return the rows in order of time.
        filter.events.first().filter(|_| filter.events.len() == 1) => event.eq,
        Some(&filter.events).filter(|events| events.len() > 1) => event.eq_any,
        filter.ip.filter(is_one_address) => ip.eq,
        filter.ip.filter(|range| !is_one_address(range)) => ip.is_contained_by_or_eq,
        &filter.code => code.eq,
        filter.tenant_id => tenant_id.eq,
        filter.key_id => key_id.eq,
        &filter.user_id => user_id.eq,
        &filter.provider => provider.eq,
        filter.request_id => request_id.eq,
        filter.from => at.ge,
        filter.to => at.lt,
        filter.after_id => id.gt,
    }
    if filter.denied {
        query = query.filter(code.is_not_null());
    }
    let rows = newest_first!(query, at, id, page).load(conn)?;
    Ok(page.page(rows, |row: &AuditRow| (row.at, row.id)))
}

/// The distinct event names. The query skips through the index from each name to the next,
/// so it does not read every row.
pub(crate) fn event_names(conn: &mut PgConnection) -> QueryResult<Vec<String>> {
    diesel::select(dsl::sql::<diesel::sql_types::Array<diesel::sql_types::Text>>(
        "array(WITH RECURSIVE names (name) AS (
         SELECT min(event) FROM doorward.audit_events
         UNION ALL
         SELECT (SELECT min(event) FROM doorward.audit_events WHERE event > name)
         FROM names WHERE name IS NOT NULL
     ) SELECT name FROM names WHERE name IS NOT NULL)",
    ))
    .get_result(conn)
}

/// The bytes that were sealed, if the row is unchanged.
pub(super) fn encode(row: &AuditRow) -> Vec<u8> {
    let entry = Entry {
        at: row.at,
        event: &row.event,
        code: row.code.as_deref(),
        reason: row.reason.as_deref(),
        tenant_id: row.tenant_id.map(TenantId::from),
        key_id: row.key_id.map(KeyId::from),
        user_id: row.user_id.as_deref(),
        provider: row.provider.as_deref(),
        ip: row.ip,
        method: row.method.as_deref(),
        path: row.path.as_deref(),
        user_agent: row.user_agent.as_deref(),
        request_id: row.request_id.map(RequestId::from),
    };
    let mut fields = Vec::with_capacity(256);
    entry.encode(&mut fields, &row.node, row.count, |text, _| text.into());
    fields
}
