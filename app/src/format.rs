//! Numbers, times and URLs as the pages write them.

use chrono::{TimeDelta, Utc};
use ipnet::IpNet;
use uuid::Uuid;

use crate::model::Time;

/// `1234567` as `1,234,567`.
pub(crate) fn number(value: u64) -> String {
    let digits = value.to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// `1 key`, `2 keys`.
pub(crate) fn counted(value: u64, noun: &str) -> String {
    format!("{} {noun}{}", number(value), if value == 1 { "" } else { "s" })
}

/// A length of time in its largest fitting unit, to the nearest one.
pub(crate) fn span(length: TimeDelta) -> String {
    let seconds = length.num_seconds().unsigned_abs();
    let (unit, name) = match seconds {
        0..60 => (1, "second"),
        60..3_570 => (60, "minute"),
        3_570..129_600 => (3_600, "hour"),
        129_600..63_072_000 => (86_400, "day"),
        _ => (31_536_000, "year"),
    };
    counted((seconds + unit / 2) / unit, name)
}

pub(crate) fn relative(time: Time) -> String {
    let ahead = time - Utc::now();
    match ahead.num_seconds() {
        -4..=0 => "just now".to_owned(),
        ..-4 => format!("{} ago", span(ahead)),
        _ => format!("in {}", span(ahead)),
    }
}

pub(crate) fn exact(time: Time) -> String {
    time.format("%Y-%m-%d %H:%M:%S UTC").to_string()
}

/// The format that a `datetime-local` field takes.
pub(crate) fn field_time(time: Time) -> String {
    time.format("%Y-%m-%dT%H:%M:%S").to_string()
}

/// Makes a sentence of a message from the API, with a capital letter and a full stop.
pub fn sentence(message: &str) -> String {
    let mut letters = message.trim_end_matches('.').chars();
    let first = letters.next().map(|first| first.to_uppercase());
    first.into_iter().flatten().chain(letters).chain(['.']).collect()
}

pub(crate) fn tenant_path(id: Uuid) -> String {
    format!("/admin/tenants/{id}")
}

pub(crate) fn key_path(id: Uuid) -> String {
    format!("/admin/keys/{id}")
}

/// One address without its prefix length, or a range with it.
pub(crate) fn address(range: IpNet) -> String {
    let is_one_address = range.prefix_len() == range.max_prefix_len();
    if is_one_address { range.addr().to_string() } else { range.to_string() }
}

/// `path` with those parameters that have a value.
pub(crate) fn url(path: &str, parameters: &[(&str, &str)]) -> String {
    let set: Vec<_> = parameters.iter().filter(|(_, value)| !value.is_empty()).collect();
    match serde_urlencoded::to_string(set) {
        Ok(query) if !query.is_empty() => format!("{path}?{query}"),
        _ => path.to_owned(),
    }
}

pub(crate) fn audit_url(filters: &[(&str, &str)]) -> String {
    url("/admin/audit", filters)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_by_thousands() {
        assert_eq!([0, 999, 1_000, 1_234_567].map(number), ["0", "999", "1,000", "1,234,567"]);
    }

    #[test]
    fn spans_round_to_their_largest_unit() {
        let spans = [1, 899, 3_599, 86_400, 2_591_999].map(|s| span(TimeDelta::seconds(s)));
        assert_eq!(spans, ["1 second", "15 minutes", "1 hour", "24 hours", "30 days"]);
    }

    #[test]
    fn urls_escape_values_and_drop_empty_ones() {
        assert_eq!(url("/a", &[("q", "x&y=#"), ("cursor", "")]), "/a?q=x%26y%3D%23");
        assert_eq!(url("/a", &[("q", "")]), "/a");
    }
}
