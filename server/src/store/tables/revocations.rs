//! Credentials and connections that no longer count, and suspended users.

use diesel::{dsl, prelude::*, sql_types};

use crate::{domain::Time, store::postgres::schema::revocations};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RevocationKind {
    /// Everything issued to the user up to `revoked_at`.
    User,
    Session,
    Token,
    /// The user, whenever their credential was issued, until the row is removed.
    Suspension,
    /// One open connection, on whichever node holds it. Its provider is empty.
    Connection,
}

#[derive(Clone, Debug)]
pub(crate) struct Revocation {
    pub kind: RevocationKind,
    pub provider: String,
    pub subject: String,
    pub revoked_at: Time,
    /// When every credential that this could match has expired, so that the row can go.
    pub expires_at: Option<Time>,
}

impl RevocationKind {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::User => "user",
            Self::Session => "session",
            Self::Token => "token",
            Self::Suspension => "suspension",
            Self::Connection => "connection",
        }
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        let all = [Self::User, Self::Session, Self::Token, Self::Suspension, Self::Connection];
        all.into_iter().find(|kind| kind.as_str() == text)
    }
}

impl Revocation {
    /// Only ever widens an earlier revocation of the same subject. False if nothing changed.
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

    /// False if there was none.
    pub(crate) fn delete(&self, conn: &mut PgConnection) -> QueryResult<bool> {
        let key = (self.kind.as_str(), &self.provider, &self.subject);
        diesel::delete(revocations::table.find(key)).execute(conn).map(|rows| rows > 0)
    }
}

pub(crate) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    let ended = revocations::table.filter(revocations::expires_at.lt(dsl::now));
    if diesel::select(dsl::exists(ended)).get_result(conn)? {
        diesel::delete(ended).execute(conn)?;
    }
    Ok(())
}
