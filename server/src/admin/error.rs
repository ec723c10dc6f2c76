use crate::store::StoreError;

pub(crate) type Result<T, E = AdminError> = std::result::Result<T, E>;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum AdminError {
    /// `field` lets a form show the message beside its input.
    #[error("{message}")]
    Invalid { field: Option<&'static str>, message: String },
    #[error("{message}")]
    Conflict { field: Option<&'static str>, message: String },
    #[error("there is no such {0}")]
    NotFound(&'static str),
    #[error("there is no such endpoint")]
    NoEndpoint,
    #[error("{0}")]
    TooLarge(String),
    #[error("the database is unavailable: {0}")]
    Unavailable(String),
}

impl AdminError {
    /// `problem` follows the field's name, as in "name must not be empty".
    pub(crate) fn invalid(field: &'static str, problem: impl std::fmt::Display) -> Self {
        Self::Invalid { field: Some(field), message: format!("{field} {problem}") }
    }

    pub(crate) fn malformed(message: impl std::fmt::Display) -> Self {
        Self::Invalid { field: None, message: message.to_string() }
    }

    /// For `map_err`: names the thing that a query did not find.
    pub(crate) fn missing(what: &'static str) -> impl Fn(diesel::result::Error) -> Self {
        move |error| match error.into() {
            StoreError::Missing => Self::NotFound(what),
            other => other.into(),
        }
    }

    pub(crate) fn status_and_code(&self) -> (u16, &'static str) {
        match self {
            Self::Invalid { .. } => (400, "bad_request"),
            Self::Conflict { .. } => (409, "conflict"),
            Self::NotFound(_) => (404, "not_found"),
            Self::NoEndpoint => (404, "no_route"),
            Self::TooLarge(_) => (413, "too_large"),
            Self::Unavailable(_) => (503, "store_unavailable"),
        }
    }
}

impl From<StoreError> for AdminError {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Missing => Self::NotFound("item"),
            StoreError::Duplicate => {
                Self::Conflict { field: None, message: "it exists already".into() }
            }
            StoreError::Unavailable(why) => Self::Unavailable(why),
        }
    }
}

impl From<diesel::result::Error> for AdminError {
    fn from(error: diesel::result::Error) -> Self {
        StoreError::from(error).into()
    }
}
