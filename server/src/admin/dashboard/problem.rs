//! The admin operations' errors, worded for a page.

use std::str::FromStr;

use doorward_app::{Outcome, Problem, sentence};

use crate::admin::AdminError;

impl From<AdminError> for Problem {
    fn from(error: AdminError) -> Self {
        match error {
            AdminError::Invalid { field, message } | AdminError::Conflict { field, message } => {
                match field {
                    None | Some("cursor") => Self::invalid(sentence(&message)),
                    // The message is shown beside its input, so "this" replaces the field's API name.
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

/// Parses an id from a URL. An invalid id is reported like one that does not exist.
pub(super) fn id<T: FromStr>(what: &'static str, text: &str) -> Outcome<T> {
    text.parse().map_err(|_| AdminError::NotFound(what).into())
}
