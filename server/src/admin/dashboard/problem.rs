//! The admin operations' errors, worded for a page.

use std::str::FromStr;

use doorward_app::{Outcome, Problem};

use crate::admin::AdminError;

impl From<AdminError> for Problem {
    fn from(error: AdminError) -> Self {
        match error {
            AdminError::Invalid { field, message } | AdminError::Conflict { field, message } => {
                match field {
                    None | Some("cursor") => Self::invalid(sentence(&message)),
                    // Beside its input, a message need not name the field as the API spells it.
                    Some(field) => Self::field(
                        if field == "headers" { "credential" } else { field },
                        match message.strip_prefix(field) {
                            Some(rest) => sentence(&format!("this{rest}")),
                            None => sentence(&message),
                        },
                    ),
                }
            }
            AdminError::TooLarge(message) => Self::invalid(sentence(&message)),
            AdminError::NotFound(_) | AdminError::NoEndpoint => {
                Self::NotFound(sentence(&error.to_string()))
            }
            AdminError::Unavailable(_) => Self::Unavailable(sentence(&error.to_string())),
        }
    }
}

/// An id from an address. One that does not parse names no `what`.
pub(super) fn id<T: FromStr>(what: &'static str, text: &str) -> Outcome<T> {
    text.parse().map_err(|_| AdminError::NotFound(what).into())
}

pub(super) fn sentence(message: &str) -> String {
    let mut letters = message.trim_end_matches('.').chars();
    let first = letters.next().map(|first| first.to_uppercase());
    first.into_iter().flatten().chain(letters).chain(['.']).collect()
}
