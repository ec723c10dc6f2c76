use std::borrow::Cow;

/// The exact cause of a denial. Admins see it; callers see only the code. It must never contain a
/// credential.
pub(crate) type Cause = Cow<'static, str>;

/// Every way in which a request can be refused. The response, the audit row, the metrics and the
/// explanation are all derived from this one value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Denial {
    /// `is_failed_attempt` is set on routes that accept only API keys, since a legitimate caller
    /// always sends one there.
    MissingCredential {
        is_failed_attempt: bool,
    },
    MalformedCredential(Cause),
    InvalidApiKey(KeyError),
    InvalidToken(Cause),
    /// The caller sees the same response as for `InvalidToken`, but this counts towards an IP
    /// block.
    ForgedToken(Cause),
    TokenExpired(Cause),
    TokenRevoked(Cause),
    InvalidSession(Cause),
    IpBlocked {
        cause: Cause,
        retry_after: u64,
    },
    RemoteAccessDenied(Cause),
    InsufficientScope {
        needed: Vec<String>,
        cause: Cause,
    },
    Forbidden(Cause),
    OriginNotAllowed(Cause),
    Suspended(Cause),
    BadPath(Cause),
    BadRequest(Cause),
    NoRoute(Cause),
    TooLarge(Cause),
    RateLimited {
        limit: u32,
        retry_after: u64,
    },
    UpstreamFailed(Cause),
    UpstreamTimeout(Cause),
    ProviderUnavailable(Cause),
    StoreUnavailable(Cause),
}

/// What is wrong with an API key. Callers cannot tell these apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyError {
    Unknown,
    Revoked,
    Expired,
    /// Revoked or expired, so long ago that the node no longer knows whose it is.
    Evicted,
    /// The route takes no API keys.
    NotAccepted,
}

impl Denial {
    pub(crate) fn code(&self) -> &'static str {
        self.parts().1
    }

    pub(crate) fn status(&self) -> u16 {
        self.parts().0
    }

    /// What the caller is told.
    pub(crate) fn message(&self) -> &'static str {
        self.parts().2
    }

    fn parts(&self) -> (u16, &'static str, &'static str) {
        match self {
            Self::MissingCredential { .. } => (401, "missing_credential", "Unauthorized"),
            Self::MalformedCredential(_) => (401, "malformed_credential", "Unauthorized"),
            Self::InvalidApiKey(_) => (401, "invalid_api_key", "Invalid API key"),
            Self::InvalidToken(_) | Self::ForgedToken(_) => (401, "invalid_token", "Invalid token"),
            Self::TokenExpired(_) => (401, "token_expired", "Token expired"),
            Self::TokenRevoked(_) => (401, "token_revoked", "Token revoked"),
            Self::InvalidSession(_) => (401, "invalid_session", "Invalid session"),
            Self::IpBlocked { .. } => (401, "ip_blocked", "This address is blocked"),
            Self::RemoteAccessDenied(_) => {
                (401, "remote_access_denied", "Remote access requires authentication")
            }
            Self::InsufficientScope { .. } => (403, "insufficient_scope", "Insufficient scope"),
            Self::Forbidden(_) => (403, "forbidden", "Forbidden"),
            Self::OriginNotAllowed(_) => (403, "origin_not_allowed", "Origin not allowed"),
            Self::Suspended(_) => (403, "suspended", "This account is suspended"),
            Self::BadPath(_) => (400, "bad_path", "The path is ambiguous or malformed"),
            Self::BadRequest(_) => (400, "bad_request", "Bad request"),
            Self::NoRoute(_) => (404, "no_route", "Not found"),
            Self::TooLarge(_) => (413, "too_large", "The request is too large"),
            Self::RateLimited { .. } => (429, "rate_limited", "Too many requests"),
            Self::UpstreamFailed(_) => (502, "upstream_failed", "The upstream failed"),
            Self::UpstreamTimeout(_) => (504, "upstream_timeout", "The upstream timed out"),
            Self::ProviderUnavailable(_) => {
                (503, "provider_unavailable", "The identity provider is unavailable")
            }
            Self::StoreUnavailable(_) => (503, "store_unavailable", "The database is unavailable"),
        }
    }

    /// What the admin is told: the audit row's `reason`.
    pub(crate) fn cause(&self) -> Cow<'_, str> {
        match self {
            Self::MissingCredential { .. } => "missing".into(),
            Self::InvalidApiKey(KeyError::Unknown) => "invalid".into(),
            Self::InvalidApiKey(KeyError::Revoked) => "revoked".into(),
            Self::InvalidApiKey(KeyError::Expired) => "expired".into(),
            Self::InvalidApiKey(KeyError::Evicted) => "revoked or expired long ago".into(),
            Self::InvalidApiKey(KeyError::NotAccepted) => "the route takes no API keys".into(),
            Self::RateLimited { limit, .. } => format!("over {limit} requests a minute").into(),
            Self::MalformedCredential(cause)
            | Self::InvalidToken(cause)
            | Self::ForgedToken(cause)
            | Self::TokenExpired(cause)
            | Self::TokenRevoked(cause)
            | Self::InvalidSession(cause)
            | Self::IpBlocked { cause, .. }
            | Self::RemoteAccessDenied(cause)
            | Self::InsufficientScope { cause, .. }
            | Self::Forbidden(cause)
            | Self::OriginNotAllowed(cause)
            | Self::Suspended(cause)
            | Self::BadPath(cause)
            | Self::BadRequest(cause)
            | Self::NoRoute(cause)
            | Self::TooLarge(cause)
            | Self::UpstreamFailed(cause)
            | Self::UpstreamTimeout(cause)
            | Self::ProviderUnavailable(cause)
            | Self::StoreUnavailable(cause) => Cow::Borrowed(cause),
        }
    }

    /// Whether this counts towards blocking the caller's address.
    pub(crate) fn is_failed_attempt(&self) -> bool {
        matches!(
            self,
            Self::MissingCredential { is_failed_attempt: true }
                | Self::InvalidApiKey(KeyError::Unknown)
                | Self::ForgedToken(_)
        )
    }

    /// Whether a new credential would help: signing in, refreshing, or another key.
    pub(crate) fn wants_credential(&self) -> bool {
        self.status() == 401 && !matches!(self, Self::IpBlocked { .. })
    }

    /// Whether a token or session that was once good has expired, been revoked or been signed out.
    pub(crate) fn has_ended(&self) -> bool {
        matches!(self, Self::TokenExpired(_) | Self::TokenRevoked(_) | Self::InvalidSession(_))
    }

    pub(crate) fn is_outage(&self) -> bool {
        self.status() == 503
    }
}
