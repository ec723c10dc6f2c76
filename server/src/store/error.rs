use diesel::result::{DatabaseErrorKind, Error as DieselError};

use crate::domain::Error;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum StoreError {
    #[error("the row does not exist")]
    Missing,
    #[error("the row already exists")]
    Duplicate,
    #[error("{0}")]
    Unavailable(String),
}

impl From<DieselError> for StoreError {
    fn from(error: DieselError) -> Self {
        match error {
            DieselError::NotFound
            | DieselError::DatabaseError(DatabaseErrorKind::ForeignKeyViolation, _) => {
                Self::Missing
            }
            DieselError::DatabaseError(DatabaseErrorKind::UniqueViolation, _) => Self::Duplicate,
            other => Self::Unavailable(first_line(&other.to_string()).to_owned()),
        }
    }
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        Self::new(format!(
            "Postgres failed ({error}): check that it is running \
             and that the user in DATABASE_URL owns the schema `doorward` or may create it"
        ))
    }
}

pub(super) fn first_line(message: &str) -> &str {
    message.lines().next().unwrap_or_default().trim()
}
