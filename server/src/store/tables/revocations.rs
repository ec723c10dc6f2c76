//! Revoked credentials, closed connections, and suspended users.

use diesel::{dsl, prelude::*, sql_types};
pub(crate) use doorward_api::RevocationKind;
use doorward_api::RevocationRow;

use crate::{
    domain::Time,
    store::{Page, PageRequest, newest_first, postgres::schema::revocations},
};

#[derive(Clone, Debug)]
pub(crate) struct Revocation {
    pub kind: RevocationKind,
    pub provider: String,
    pub subject: String,
    pub revoked_at: Time,
    /// When every credential that this could match has expired, so that the row can be deleted.
    pub expires_at: Option<Time>,
}

impl Revocation {
    /// An earlier revocation of the same subject is extended, never shortened. Returns false if
    /// nothing changed.
    pub(crate) fn save(&self, conn: &mut PgConnection) -> QueryResult<bool> {
        diesel::sql_query(
            "INSERT INTO doorward.revocations AS old (kind, provider, subject, revoked_at, expires_at)
             VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (kind, provider, subject) DO UPDATE SET
                 revoked_at = greatest(old.revoked_at, $4),
                 expires_at = CASE WHEN old.expires_at IS NOT NULL AND $5 IS NOT NULL
                                   THEN greatest(old.expires_at, $5) END
             WHERE (old.kind = 'user' AND $4 > old.revoked_at)
                 OR coalesce($5, 'infinity') > old.expires_at",
        )
        .bind::<sql_types::Text, _>(self.kind.as_str())
        .bind::<sql_types::Text, _>(&self.provider)
        .bind::<sql_types::Text, _>(&self.subject)
        .bind::<sql_types::Timestamptz, _>(self.revoked_at)
        .bind::<sql_types::Nullable<sql_types::Timestamptz>, _>(self.expires_at)
        .execute(conn)
        .map(|rows| rows > 0)
    }

    /// The expiry that is stored for the same subject, which may be later than this one's.
    pub(crate) fn stored_expiry(&self, conn: &mut PgConnection) -> QueryResult<Option<Time>> {
        let key = (self.kind.as_str(), &self.provider, &self.subject);
        revocations::table.find(key).select(revocations::expires_at).first(conn)
    }

    /// Returns false if there was none.
    pub(crate) fn delete(&self, conn: &mut PgConnection) -> QueryResult<bool> {
        let key = (self.kind.as_str(), &self.provider, &self.subject);
        diesel::delete(revocations::table.find(key)).execute(conn).map(|rows| rows > 0)
    }
}

pub(crate) fn list(
    conn: &mut PgConnection,
    wanted_provider: Option<&str>,
    wanted_kind: Option<RevocationKind>,
    page: &PageRequest<i64>,
) -> QueryResult<Page<RevocationRow>> {
    use revocations::dsl::{expires_at, kind, provider, revoked_at, subject};

    // The table has no id, so a hash of the primary key orders the rows of the same time.
    let id = || {
        dsl::sql::<sql_types::Int8>("hashtextextended(concat_ws(' ', kind, provider, subject), 0)")
    };
    let mut query = revocations::table
        .filter(expires_at.is_null().or(expires_at.gt(dsl::now)))
        .select((id(), (kind, provider, subject, revoked_at, expires_at)))
        .into_boxed();
    if let Some(wanted) = wanted_provider {
        query = query.filter(provider.eq(wanted));
    }
    if let Some(wanted) = wanted_kind {
        query = query.filter(kind.eq(wanted.as_str()));
    }
    let rows: Vec<(i64, RevocationRow)> =
        newest_first!(query, revoked_at, id(), page).load(conn)?;
    let Page { items, next } = page.page(rows, |(id, row)| (row.revoked_at, *id));
    Ok(Page { items: items.into_iter().map(|(_, row)| row).collect(), next })
}

pub(crate) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    let ended = revocations::table.filter(revocations::expires_at.lt(dsl::now));
    if diesel::select(dsl::exists(ended)).get_result(conn)? {
        diesel::delete(ended).execute(conn)?;
    }
    Ok(())
}
