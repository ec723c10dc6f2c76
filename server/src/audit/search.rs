//! Searching the audit log with a limit on the work for each page.
//!
//! Two filters can each match millions of rows and have none in common, and Postgres must read
//! them all to find that out. So a page searches only back to a time, called its horizon, and the
//! next page continues from there.

use diesel::{pg::Pg, prelude::*};
use doorward_api::AuditRow;

use super::query::{self, AuditFilter};
use crate::{
    domain::Time,
    store::{Page, PageRequest, postgres::schema::audit_events},
};

/// How many rows of the narrowest filter one page checks against the other filters.
const ROWS_PER_SEARCH: i64 = 10_000;

/// Also returns the horizon, if the search stopped there before the page was full.
pub(crate) fn page(
    conn: &mut PgConnection,
    filter: AuditFilter,
    page: &PageRequest<i64>,
) -> QueryResult<(Page<AuditRow>, Option<Time>)> {
    let start = [filter.to, page.after.map(|cursor| cursor.time)].into_iter().flatten().min();
    let horizon = horizon(conn, &filter, start)?.filter(|time| Some(*time) > filter.from);
    let filter = AuditFilter { from: horizon.or(filter.from), ..filter };
    let mut found = query::list(conn, &filter, page)?;
    let searched_to = horizon.filter(|_| found.next.is_none());
    if let Some(time) = searched_to {
        found.next = Some(format!("{}_0", time.timestamp_micros()));
    }
    Ok((found, searched_to))
}

/// The time, before `start`, by which the narrowest filter has matched [`ROWS_PER_SEARCH`] rows.
/// There is no horizon if it matches fewer, or if one index covers the whole search.
fn horizon(
    conn: &mut PgConnection,
    filter: &AuditFilter,
    start: Option<Time>,
) -> QueryResult<Option<Time>> {
    use audit_events::dsl::{at, code, event, ip, key_id, tenant_id, user_id};
    type Rows<'a> = audit_events::BoxedQuery<'a, Pg>;

    let all = || -> Rows<'_> { audit_events::table.into_boxed() };
    let one_address = filter.ip.filter(|range| range.prefix_len() == range.max_prefix_len());
    let singles = [
        filter.key_id.map(|it| all().filter(key_id.eq(it))),
        filter.user_id.as_ref().map(|it| all().filter(user_id.eq(it))),
        one_address.map(|it| all().filter(ip.eq(it))),
        filter.tenant_id.map(|it| all().filter(tenant_id.eq(it))),
        filter.code.as_ref().map(|it| all().filter(code.eq(it))),
    ];
    let mut indexed: Vec<Vec<Rows<'_>>> =
        singles.into_iter().flatten().map(|it| vec![it]).collect();
    if !filter.events.is_empty() {
        indexed.push(filter.events.iter().map(|it| all().filter(event.eq(it))).collect());
    }
    // The provider has no index, so on its own it is a search through all rows.
    if indexed.is_empty() && filter.provider.is_some() {
        indexed.push(vec![all()]);
    }
    let has_others = filter.denied || filter.provider.is_some() || filter.ip != one_address;
    if filter.request_id.is_some() || indexed.len() + usize::from(has_others) < 2 {
        return Ok(None);
    }

    let mut furthest = None;
    for alternatives in indexed {
        let mut nearest = None;
        for mut rows in alternatives {
            if let Some(start) = start {
                rows = rows.filter(at.lt(start));
            }
            let last = rows.select(at).order(at.desc()).offset(ROWS_PER_SEARCH).first::<Time>(conn);
            nearest = nearest.max(last.optional()?);
        }
        let Some(nearest) = nearest else { return Ok(None) };
        furthest = Some(nearest.min(furthest.unwrap_or(nearest)));
    }
    Ok(furthest)
}
