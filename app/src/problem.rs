//! Why a page or action failed.

/// The result of a page, an action or a backend call.
pub type Outcome<T> = Result<T, Problem>;

/// Why a request could not be carried out. Messages are shown to the admin as they are.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Problem {
    /// The request has no admin session.
    SignedOut,
    /// The request is not allowed, although it may have a session.
    Refused(String),
    /// The thing asked for does not exist.
    NotFound(String),
    /// The input is wrong.
    Invalid {
        /// The form field that is wrong, if it is one field.
        field: Option<&'static str>,
        /// What is wrong and how to fix it.
        message: String,
    },
    /// The database or another dependency failed.
    Unavailable(String),
}

impl Problem {
    /// An error in one form field.
    pub fn field(field: &'static str, message: impl Into<String>) -> Self {
        Self::Invalid { field: Some(field), message: message.into() }
    }

    /// An error in the input as a whole.
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid { field: None, message: message.into() }
    }
}
