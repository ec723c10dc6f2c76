//! Revoked tokens, sessions and users.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

/// A provider, and exactly one thing to revoke.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
pub struct NewRevocation {
    pub provider: String,
    /// Everything issued to this user until now.
    pub user_id: Option<String>,
    pub session_id: Option<String>,
    /// A token's `jti`.
    pub token_id: Option<String>,
    /// When all that is revoked will have expired anyway, so that the revocation can be deleted.
    /// Anything still valid then works again. Absent lasts until it is lifted.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(format = DateTime))]
    pub expires_at: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct Revoked {
    #[serde(flatten)]
    pub what: NewRevocation,
    pub revoked_at: DateTime<Utc>,
}

/// A revocation in force.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(diesel::Queryable, utoipa::ToSchema))]
pub struct RevocationRow {
    /// `user`, `session`, `token`, `suspension` or `connection`.
    pub kind: String,
    /// Empty for a connection.
    pub provider: String,
    /// The id of the user, session, token or connection.
    pub subject: String,
    pub revoked_at: DateTime<Utc>,
    /// Null lasts until it is lifted.
    pub expires_at: Option<DateTime<Utc>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::IntoParams), into_params(parameter_in = Query))]
#[serde(deny_unknown_fields)]
pub struct RevocationQuery {
    pub provider: Option<String>,
    #[cfg_attr(feature = "server", param(inline))]
    pub kind: Option<RevocationKind>,
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum RevocationKind {
    /// Everything issued to the user up to `revoked_at`.
    User,
    Session,
    Token,
    /// The user, whenever their credential was issued, until they are restored.
    Suspension,
    /// One open connection, on whichever node holds it. Its provider is empty.
    Connection,
}

impl RevocationKind {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::User => "user",
            Self::Session => "session",
            Self::Token => "token",
            Self::Suspension => "suspension",
            Self::Connection => "connection",
        }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let all = [Self::User, Self::Session, Self::Token, Self::Suspension, Self::Connection];
        all.into_iter().find(|kind| kind.as_str() == text)
    }
}
