//! The audit page's search.

use diesel::{pg::Pg, prelude::*};
use doorward_app::{
    Outcome, Problem,
    model::{self, AuditEntry, AuditPage, Listing, PAGE_SIZE},
};

use super::{names::Names, views};
use crate::{
    admin::{
        Admin, Result,
        ops::{audit::AuditQuery, input},
    },
    audit::{AuditFilter, AuditRow},
    domain::Time,
    store::{Page, PageRequest, postgres::schema::audit_events},
};

const SUCCESSES: [&str; 3] = ["api_key.auth_success", "jwt.auth_success", "session.auth_success"];

/// How many rows one page looks through for those that also match the other filters.
const ROWS_PER_SEARCH: i64 = 10_000;

pub(super) async fn page(admin: &Admin, wanted: &model::AuditQuery) -> Outcome<AuditPage> {
    admin.refresh_audit().await;
    let filter = admin.audit_filter(&query(admin, wanted).await?).await?;
    let page = input::page(Some(PAGE_SIZE), Some(&wanted.cursor))?;
    let (found, searched_to) = admin.read(move |conn| Ok(search(conn, filter, &page)?)).await?;
    let entries = Listing { items: entries(admin, found.items).await?, next: found.next };
    Ok(AuditPage { entries, searched_to })
}

async fn entries(admin: &Admin, rows: Vec<AuditRow>) -> Result<Vec<AuditEntry>> {
    let names = Names::load(admin, rows.iter().map(|row| (row.tenant_id, row.key_id))).await?;
    Ok(rows.into_iter().map(|row| views::audit_entry(row, &names)).collect())
}

/// The page's filters in the API's terms, which know no outcome "allowed".
pub(super) async fn query(admin: &Admin, wanted: &model::AuditQuery) -> Outcome<AuditQuery> {
    let (allowed, denied) = match wanted.outcome.as_str() {
        "" => (false, false),
        "allowed" => (true, false),
        "denied" => (false, true),
        _ => return Err(Problem::field("outcome", "Choose allowed or denied.")),
    };
    let mut event = wanted.event.trim().to_owned();
    if allowed {
        let named = admin.events(Some(&event)).await?;
        let is_named = |it: &&str| named.is_empty() || named.iter().any(|own| own == it);
        // No event has the name `none`, whereas an empty list would match them all.
        let kept = SUCCESSES.into_iter().filter(is_named).map(String::from);
        event = kept.reduce(|all, next| format!("{all},{next}")).unwrap_or("none".into());
    }

    let text = |value: &String| Some(value.clone());
    Ok(AuditQuery {
        event: Some(event),
        denied: Some(denied),
        code: text(&wanted.code),
        tenant_id: text(&wanted.tenant_id),
        key_id: text(&wanted.key_id),
        user_id: text(&wanted.user_id),
        provider: text(&wanted.provider),
        ip: text(&wanted.ip),
        request_id: text(&wanted.request_id),
        from: wanted.since()?.map(|time| time.to_rfc3339()),
        to: wanted.until()?.map(|time| time.to_rfc3339()),
        ..AuditQuery::default()
    })
}

/// Two filters that each match millions of rows can have none in common, and finding that out
/// means reading them all. So a page stops at its horizon, and the next one goes on from there.
fn search(
    conn: &mut PgConnection,
    filter: AuditFilter,
    page: &PageRequest<i64>,
) -> QueryResult<(Page<AuditRow>, Option<Time>)> {
    let start = [filter.to, page.after.map(|cursor| cursor.time)].into_iter().flatten().min();
    let horizon = horizon(conn, &filter, start)?.filter(|time| Some(*time) > filter.from);
    let filter = AuditFilter { from: horizon.or(filter.from), ..filter };
    let mut found = AuditRow::list(conn, &filter, page)?;
    let searched_to = horizon.filter(|_| found.next.is_none());
    if let Some(time) = searched_to {
        found.next = Some(format!("{}_0", time.timestamp_micros()));
    }
    Ok((found, searched_to))
}

/// How far back from `start` the narrowest filter has [`ROWS_PER_SEARCH`] rows. There is no
/// horizon if it has fewer, or if one index answers the whole search.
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
