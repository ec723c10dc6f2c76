use actix_web::{HttpResponse, ResponseError, http::StatusCode};
use diesel::{
    r2d2::PoolError,
    result::{DatabaseErrorKind, Error as DieselError},
};

/// Why [`run_as`](super::run_as) failed.
///
/// A handler can return it: no such row is 404, a forbidden row or table 403, a conflict 409, a
/// value that Postgres refuses 400, an outage 503 and the rest 500. Its message is safe to show
/// to the caller. Postgres's own is its `source`, and is logged for the last two.
#[derive(Debug, thiserror::Error)]
#[error("{}", self.parts().2)]
#[non_exhaustive]
pub enum Error {
    /// The job, or its transaction, failed.
    Query(#[from] DieselError),
    /// The job was not run: [`install`](super::install) was not called, or a grant would let
    /// callers reach more than their own rows.
    Setup(#[source] DieselError),
    /// The pool had no connection to give.
    Pool(#[source] PoolError),
    /// The job panicked, or the runtime stopped before it ran.
    Panicked,
}

impl Error {
    pub(super) fn log(&self) {
        if self.status_code().is_server_error() {
            let cause = std::error::Error::source(self).map(tracing::field::display);
            tracing::error!(cause, "a query under row-level security failed");
        }
    }

    fn parts(&self) -> (StatusCode, &'static str, &'static str) {
        let internal = (StatusCode::INTERNAL_SERVER_ERROR, "internal", "Internal error");
        let outage =
            (StatusCode::SERVICE_UNAVAILABLE, "store_unavailable", "The database is unavailable");
        let (kind, state) = match self {
            Self::Pool(_) => return outage,
            Self::Query(DieselError::NotFound) => {
                return (StatusCode::NOT_FOUND, "not_found", "Not found");
            }
            Self::Query(DieselError::DatabaseError(kind, details))
            | Self::Setup(DieselError::DatabaseError(kind, details)) => (kind, details.sqlstate()),
            _ => return internal,
        };
        // Matches SQLSTATE codes, because messages are in the server's language.
        match state.as_ref().map_or(&[][..], |state| state.as_str().as_bytes()) {
            _ if matches!(kind, DatabaseErrorKind::ClosedConnection) => outage,
            [b'0', b'8', ..] | [b'5', b'7', b'P', ..] => outage,
            _ if matches!(self, Self::Setup(_)) => internal,
            b"42501" => (StatusCode::FORBIDDEN, "forbidden", "Forbidden"),
            [b'2', b'2', ..] | b"23502" | b"23514" => {
                (StatusCode::BAD_REQUEST, "bad_request", "A value is not valid")
            }
            [b'2', b'3', ..] | b"40001" | b"40P01" => {
                (StatusCode::CONFLICT, "conflict", "It conflicts with another row")
            }
            _ => internal,
        }
    }
}

impl ResponseError for Error {
    fn status_code(&self) -> StatusCode {
        self.parts().0
    }

    fn error_response(&self) -> HttpResponse {
        let (status, code, message) = self.parts();
        HttpResponse::build(status).json(serde_json::json!({ "error": message, "code": code }))
    }
}
