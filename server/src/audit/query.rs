//! Reading the audit log.

use diesel::{dsl, prelude::*};
use ipnet::IpNet;
use serde::Serialize;
use utoipa::ToSchema;

use super::Entry;
use crate::{
    domain::{KeyId, RequestId, TenantId, Time},
    store::{
        Page, PageRequest, newest_first, postgres::schema::audit_events,
        tables::connections::bare_address,
    },
};

#[derive(Clone, Debug, Queryable, Selectable, Serialize, ToSchema)]
#[diesel(table_name = audit_events)]
pub(crate) struct AuditRow {
    pub id: i64,
    #[schema(value_type = String, format = DateTime)]
    pub at: Time,
    pub event: String,
    /// The code that the caller was answered with.
    pub code: Option<String>,
    /// The exact cause, which the caller was not told.
    pub reason: Option<String>,
    #[schema(value_type = Option<uuid::Uuid>)]
    pub tenant_id: Option<TenantId>,
    #[schema(value_type = Option<uuid::Uuid>)]
    pub key_id: Option<KeyId>,
    pub user_id: Option<String>,
    pub provider: Option<String>,
    #[serde(serialize_with = "bare_address")]
    #[schema(value_type = Option<String>)]
    pub ip: Option<IpNet>,
    pub method: Option<String>,
    pub path: Option<String>,
    pub user_agent: Option<String>,
    pub request_id: Option<RequestId>,
    pub node: String,
    /// How many outcomes the row stands for. Its other details are those of the first.
    pub count: i64,
}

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

impl AuditRow {
    pub(crate) fn find(conn: &mut PgConnection, id: i64) -> QueryResult<Self> {
        audit_events::table.find(id).select(Self::as_select()).first(conn)
    }

    pub(crate) fn list(
        conn: &mut PgConnection,
        filter: &AuditFilter,
        page: &PageRequest<i64>,
    ) -> QueryResult<Page<Self>> {
        use audit_events::dsl::{
            at, code, event, id, ip, key_id, provider, request_id, tenant_id, user_id,
        };

        let mut query = audit_events::table.select(Self::as_select()).into_boxed();
        macro_rules! narrow {
            ($($wanted:expr => $column:ident . $test:ident),* $(,)?) => {$(
                if let Some(wanted) = $wanted {
                    query = query.filter($column.$test(wanted));
                }
            )*};
        }
        let is_one_address = |range: &IpNet| range.prefix_len() == range.max_prefix_len();
        narrow! {
            // An index can give one value's rows in order of time, but not a list's or a range's.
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
        Ok(page.page(rows, |row: &Self| (row.at, row.id)))
    }

    /// Every event in the log. It hops through the index from each name to the next, rather than reading every row.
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
    pub(super) fn encode(&self) -> Vec<u8> {
        let entry = Entry {
            at: self.at,
            event: &self.event,
            code: self.code.as_deref(),
            reason: self.reason.as_deref(),
            tenant_id: self.tenant_id,
            key_id: self.key_id,
            user_id: self.user_id.as_deref(),
            provider: self.provider.as_deref(),
            ip: self.ip,
            method: self.method.as_deref(),
            path: self.path.as_deref(),
            user_agent: self.user_agent.as_deref(),
            request_id: self.request_id,
        };
        let mut fields = Vec::with_capacity(256);
        entry.encode(&mut fields, &self.node, self.count, |text, _| text.into());
        fields
    }
}
