//! Parsing the times in forms and links.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime};

use super::Time;
use crate::{Outcome, Problem};

/// A date, or a date and time, in UTC unless it names an offset.
pub(crate) fn parse_time(field: &'static str, text: &str) -> Outcome<Option<Time>> {
    let text = text.trim();
    if text.is_empty() {
        return Ok(None);
    }
    DateTime::parse_from_rfc3339(text)
        .map(|time| time.naive_utc())
        .or_else(|_| NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M:%S"))
        .or_else(|_| NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M"))
        .or_else(|_| text.parse::<NaiveDate>().map(|date| date.and_time(NaiveTime::MIN)))
        .ok()
        .filter(|time| (1970..=9999).contains(&time.year()))
        .map(|time| Some(time.and_utc()))
        .ok_or_else(|| Problem::field(field, "Enter a time such as 2030-01-31T14:00."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_as_utc_in_every_spelling_a_browser_or_link_uses() {
        for text in ["2030-01-31", "2030-01-31T00:00", "2030-01-31T02:00:00+02:00"] {
            let time = parse_time("from", text).unwrap().unwrap();
            assert_eq!(time.to_rfc3339(), "2030-01-31T00:00:00+00:00", "{text}");
        }
        assert!(parse_time("from", "31/01/2030").is_err());
        assert!(parse_time("from", "-9000-01-01").is_err());
    }
}
