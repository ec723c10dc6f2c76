//! The people who have signed in.

use diesel::{dsl, prelude::*, sql_types, upsert::excluded};
use doorward_api::User;
use uuid::Uuid;

use super::revocations::RevocationKind;
use crate::{
    domain::Time,
    store::{
        Page, PageRequest, contains_pattern, newest_first,
        postgres::schema::{revocations, users},
    },
};

#[derive(Clone, PartialEq, Insertable)]
#[diesel(table_name = users, treat_none_as_default_value = false)]
pub(crate) struct UserActivity {
    pub provider: String,
    pub user_id: String,
    pub email: Option<String>,
    pub name: Option<String>,
    pub first_seen_at: Time,
    pub last_seen_at: Time,
}

#[derive(Default)]
pub(crate) struct UserFilter {
    pub id: Option<Uuid>,
    pub provider: Option<String>,
    /// Part of an email address or name, or a whole user id.
    pub search: Option<String>,
}

pub(crate) fn find(conn: &mut PgConnection, id: Uuid) -> QueryResult<User> {
    let filter = UserFilter { id: Some(id), ..UserFilter::default() };
    let mut page = list(conn, &filter, &PageRequest { limit: 1, after: None })?;
    page.items.pop().ok_or(diesel::NotFound)
}

pub(crate) fn list(
    conn: &mut PgConnection,
    filter: &UserFilter,
    page: &PageRequest,
) -> QueryResult<Page<User>> {
    use users::dsl::{email, first_seen_at, id, last_seen_at, name, provider, user_id};

    let suspension = revocations::table
        .filter(revocations::kind.eq(RevocationKind::Suspension.as_str()))
        .filter(revocations::provider.eq(provider).and(revocations::subject.eq(user_id)));
    let suspended = dsl::exists(suspension);
    let mut query = users::table
        .select((id, provider, user_id, email, name, first_seen_at, last_seen_at, suspended))
        .into_boxed();
    if let Some(wanted) = filter.id {
        query = query.filter(id.eq(wanted));
    }
    if let Some(wanted) = &filter.provider {
        query = query.filter(provider.eq(wanted));
    }
    if let Some(search) = &filter.search {
        let pattern = contains_pattern(search);
        query = query
            .filter(email.ilike(pattern.clone()).or(name.ilike(pattern)).or(user_id.eq(search)));
    }
    let rows = newest_first!(query, first_seen_at, id, page).load(conn)?;
    Ok(page.page(rows, |row: &User| (row.first_seen_at, row.id)))
}

impl UserActivity {
    /// A token without an email or name does not erase the ones that are stored.
    pub(crate) fn save_all(conn: &mut PgConnection, activity: &[Self]) -> QueryResult<()> {
        let keep = |column| {
            dsl::sql::<sql_types::Nullable<sql_types::Text>>(&format!(
                "coalesce(excluded.{column}, users.{column})"
            ))
        };
        // All nodes lock the rows in the same order, so that they cannot deadlock.
        let mut activity = activity.to_vec();
        activity.sort_by(|a, b| (&a.user_id, &a.provider).cmp(&(&b.user_id, &b.provider)));
        diesel::insert_into(users::table)
            .values(activity)
            .on_conflict((users::user_id, users::provider))
            .do_update()
            .set((
                users::email.eq(keep("email")),
                users::name.eq(keep("name")),
                users::last_seen_at.eq(excluded(users::last_seen_at)),
            ))
            .execute(conn)
            .map(drop)
    }
}
