//! Validation of an admin's input, shared by all operations.

use std::str::FromStr;

use chrono::{DateTime, Datelike, SubsecRound, Utc};
use ipnet::IpNet;

use crate::{
    admin::{AdminError, Result},
    config::parse_range,
    domain::{
        Time,
        text::{is_scope, quoted},
    },
    store::PageRequest,
};

const MAX_TEXT: usize = 200;
const MAX_SCOPES: usize = 100;
const DEFAULT_LIMIT: u16 = 100;
const MAX_LIMIT: u16 = 1000;

/// Trimmed, on one line, and not empty.
pub(super) fn text(field: &'static str, value: &str) -> Result<String> {
    match value.trim() {
        "" => Err(AdminError::invalid(field, "must not be empty")),
        long if long.chars().count() > MAX_TEXT => {
            Err(AdminError::invalid(field, format!("must be at most {MAX_TEXT} characters")))
        }
        invalid if invalid.contains(char::is_control) => {
            Err(AdminError::invalid(field, "must not hold line breaks or control characters"))
        }
        text => Ok(text.to_owned()),
    }
}

/// Blank counts as absent, which is how forms send it.
pub(super) fn optional_text(field: &'static str, value: Option<&str>) -> Result<Option<String>> {
    present(value).map(|value| text(field, value)).transpose()
}

/// Text to search for. It may be as long as anything that is stored.
pub(super) fn filter(field: &'static str, value: Option<&str>) -> Result<Option<String>> {
    match present(value) {
        Some(invalid) if invalid.len() > 1024 || invalid.contains('\0') => {
            Err(AdminError::invalid(field, "is too long or holds a NUL"))
        }
        value => Ok(value.map(str::to_owned)),
    }
}

pub(super) fn id<T: FromStr>(field: &'static str, value: Option<&str>) -> Result<Option<T>> {
    present(value)
        .map(|value| value.parse().map_err(|_| AdminError::invalid(field, "is not an id")))
        .transpose()
}

/// Removes duplicates, and keeps the order.
pub(super) fn scopes(given: &[String]) -> Result<Vec<String>> {
    if given.len() > MAX_SCOPES {
        return Err(AdminError::invalid("scopes", format!("must be at most {MAX_SCOPES}")));
    }
    let mut scopes = Vec::new();
    for scope in given {
        if !is_scope(scope) {
            let problem = format!(
                "holds {}: a scope is up to 128 ASCII characters without spaces or quotes",
                quoted(scope)
            );
            return Err(AdminError::invalid("scopes", problem));
        }
        if !scopes.contains(scope) {
            scopes.push(scope.clone());
        }
    }
    Ok(scopes)
}

pub(super) fn time(field: &'static str, value: Option<&str>) -> Result<Option<Time>> {
    let parse = |text: &str| {
        // An unescaped `+` in a query arrives as a space.
        let with_plus = || text.rsplit_once(' ').map(|(time, offset)| format!("{time}+{offset}"));
        let time = DateTime::parse_from_rfc3339(text)
            .ok()
            .or_else(|| DateTime::parse_from_rfc3339(&with_plus()?).ok());
        let time = time
            .map(|time| time.to_utc().trunc_subsecs(6))
            .filter(|time| (1..=9999).contains(&time.year()));
        time.ok_or_else(|| {
            AdminError::invalid(field, "must be an RFC 3339 time, such as 2030-01-31T09:00:00Z")
        })
    };
    present(value).map(parse).transpose()
}

pub(super) fn page<Id: FromStr>(
    limit: Option<u32>,
    cursor: Option<&str>,
) -> Result<PageRequest<Id>> {
    let limit = limit
        .map_or(Some(DEFAULT_LIMIT), |it| u16::try_from(it).ok())
        .filter(|it| (1..=MAX_LIMIT).contains(it));
    let after = present(cursor).map(str::parse).transpose();
    Ok(PageRequest {
        limit: limit.ok_or_else(|| {
            AdminError::invalid("limit", format!("must be from 1 to {MAX_LIMIT}"))
        })?,
        after: after
            .map_err(|()| AdminError::invalid("cursor", "is not one that this list gave out"))?,
    })
}

pub(super) fn range(field: &'static str, value: &str) -> Result<IpNet> {
    parse_range(value).map_err(|message| AdminError::Invalid { field: Some(field), message })
}

pub(super) fn check_future(field: &'static str, time: Option<Time>) -> Result<()> {
    match time {
        Some(time) if time <= Utc::now() => {
            Err(AdminError::invalid(field, "must be in the future"))
        }
        _ => Ok(()),
    }
}

/// The trimmed value, unless it is blank.
pub(super) fn present(value: Option<&str>) -> Option<&str> {
    value.map(str::trim).filter(|value| !value.is_empty())
}
