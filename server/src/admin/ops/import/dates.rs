//! Dates as people and their tools write them. Without a zone they are in UTC, and without a time
//! they mean the start of the day.

use chrono::{DateTime, Datelike, FixedOffset, Month, NaiveDate, NaiveTime, SubsecRound, Weekday};

use super::cells;
use crate::domain::Time;

const MAX_LEN: usize = 64;
const EXAMPLE: &str = "write it as 2030-01-31 or 2030-01-31T09:00:00Z";

/// `None` for a key that never expires.
pub(super) fn expiry(cell: &str) -> Result<Option<Time>, String> {
    let is_never = ["never", "infinity"].iter().any(|word| cell.eq_ignore_ascii_case(word));
    (!is_never && !cells::is_null(cell)).then(|| parse(cell)).transpose()
}

/// The error is worded to follow the field's name. It quotes the text only if that is clearly a
/// date, because a misplaced cell may hold a key.
pub(crate) fn parse(text: &str) -> Result<Time, String> {
    let time = match text.len() {
        ..=MAX_LEN => read(text.trim()),
        _ => Err(DateError::NotADate),
    };
    let time = time.and_then(|time| match time.year() {
        1..=9999 => Ok(time.trunc_subsecs(6)),
        _ => Err(DateError::NotADate),
    });
    time.map_err(|error| match error {
        DateError::NotADate => format!("is not a date that Doorward can read: {EXAMPLE}"),
        DateError::Order => {
            format!("{text:?} is ambiguous, as day or month may come first: {EXAMPLE}")
        }
        DateError::Century => format!("{text:?} is ambiguous without a four-digit year: {EXAMPLE}"),
        DateError::Serial => format!("looks like a spreadsheet's number for a day: {EXAMPLE}"),
    })
}

enum DateError {
    NotADate,
    Order,
    Century,
    Serial,
}

fn read(text: &str) -> Result<Time, DateError> {
    if let Ok(time) = DateTime::parse_from_rfc3339(text) {
        return Ok(time.to_utc());
    }
    let text = text.to_uppercase().replace(char::is_whitespace, " ");
    if text.parse::<f64>().is_ok_and(|days| (1e4..1e5).contains(&days)) {
        return Err(DateError::Serial);
    }
    if let Ok(number) = text.parse() {
        let time = match text.len() {
            8 => NaiveDate::parse_from_str(&text, "%Y%m%d").ok().map(midnight),
            10 => DateTime::from_timestamp(number, 0),
            13 => DateTime::from_timestamp_millis(number),
            _ => None,
        };
        return time.ok_or(DateError::NotADate);
    }
    let Some((before, _)) = text.split_once(':') else { return day(&text).map(midnight) };
    let hour = before.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (date, time) = text.split_at_checked(hour).ok_or(DateError::NotADate)?;
    let (time, zone) = clock(time).ok_or(DateError::NotADate)?;
    let date = date.strip_suffix('T').or(date.strip_suffix(" AT ")).unwrap_or(date);
    let time = day(date)?.and_time(time).and_local_timezone(zone).single();
    time.map(|time| time.to_utc()).ok_or(DateError::NotADate)
}

fn midnight(day: NaiveDate) -> Time {
    day.and_time(NaiveTime::MIN).and_utc()
}

fn day(text: &str) -> Result<NaiveDate, DateError> {
    let parts = text.split([' ', ',', '-', '/', '.']);
    let parts = parts.filter(|part| !part.is_empty() && part.parse::<Weekday>().is_err());
    let &[first, second, third] = parts.collect::<Vec<_>>().as_slice() else {
        return Err(DateError::NotADate);
    };
    let is_word = |part: &str| part.starts_with(char::is_alphabetic);
    let [Some(a), Some(b), Some(c)] = [first, second, third].map(number) else {
        return Err(DateError::NotADate);
    };
    let is_year = |part: &str| part.len() == 4 && !is_word(part);
    let (year, month, day) = match () {
        () if is_word(third) => return Err(DateError::NotADate),
        () if is_year(first) => (a, b, c),
        () if third.len() == 2 && a <= 99 && b <= 31 => return Err(DateError::Century),
        () if !is_year(third) => return Err(DateError::NotADate),
        () if is_word(first) || b > 12 => (c, a, b),
        // Wherever dates are written with dots, the day comes first.
        () if is_word(second) || a > 12 || a == b || text.contains('.') => (c, b, a),
        () => return Err(DateError::Order),
    };
    NaiveDate::from_ymd_opt(year.into(), month.into(), day.into()).ok_or(DateError::NotADate)
}

/// Reads a day or month number from text such as `31`, `31ST` or `JANUARY`.
fn number(part: &str) -> Option<u16> {
    let month = if part == "SEPT" { Some(Month::September) } else { part.parse().ok() };
    if let Some(month) = month {
        return month.number_from_month().try_into().ok();
    }
    let digits = ["ST", "ND", "RD", "TH"].iter().find_map(|ending| part.strip_suffix(ending));
    digits.unwrap_or(part).parse().ok()
}

fn clock(text: &str) -> Option<(NaiveTime, FixedOffset)> {
    let formats = ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];
    let (time, zone) =
        formats.iter().find_map(|format| NaiveTime::parse_and_remainder(text, format).ok())?;
    let zone = zone.trim();
    let offset = ["UTC", "GMT", "Z"].iter().find_map(|name| zone.strip_prefix(name));
    let offset = match offset.unwrap_or(zone) {
        "" => FixedOffset::east_opt(0),
        hours if hours.len() == 3 => format!("{hours}:00").parse().ok(),
        offset if offset.len() <= 6 => offset.parse().ok(),
        _ => None,
    };
    Some((time, offset?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_all(expected: &str, spellings: &[&str]) {
        for text in spellings {
            assert_eq!(parse(text).map(|it| it.to_rfc3339()).as_deref(), Ok(expected), "{text}");
        }
    }

    #[test]
    fn a_day_means_its_start_in_utc() {
        let numbers =
            ["2030-01-31", "2030/1/31", "20300131", "31.01.2030", "31/01/2030", "1/31/2030"];
        let words = ["31 Jan 2030", "31-jan-2030", "January 31st, 2030", "Thursday, Jan. 31 2030"];
        assert_all("2030-01-31T00:00:00+00:00", &[&numbers[..], &words].concat());
        assert_all("2027-04-03T00:00:00+00:00", &["03.04.2027", "April 3 2027", "3 Apr 2027"]);
        assert_all("2027-04-04T00:00:00+00:00", &["04/04/2027"]);
    }

    #[test]
    fn times_and_zones_are_kept() {
        let spellings = [
            "2030-01-31T21:05:00Z",
            "2030-01-31T21:05",
            "2030-01-31 23:05:00+02",
            "2030-01-31 16:05:00.000 -0500",
            "2030-01-31 21:05:00 UTC",
            "1/31/2030 9:05 PM",
            "1/31/2030, 9:05:00\u{202f}pm",
            "Thu, 31 Jan 2030 21:05:00 GMT",
            "1896123900",
            "1896123900000",
        ];
        assert_all("2030-01-31T21:05:00+00:00", &spellings);
    }

    #[test]
    fn what_is_in_doubt_is_refused_with_its_cause() {
        for (text, cause) in [
            ("03/04/2027", "day or month may come first"),
            ("3-4-2027 10:00", "day or month may come first"),
            ("31/01/30", "four-digit year"),
            ("47514", "spreadsheet's number"),
            ("2030-02-30", "not a date"),
            ("2030-01-31 09:00 CST", "not a date"),
            ("Jan 2030", "not a date"),
        ] {
            assert!(parse(text).unwrap_err().contains(cause), "{text}: {:?}", parse(text));
        }
    }

    proptest::proptest! {
        #[test]
        fn any_day_reads_back_or_is_called_ambiguous(days in 0..40_000_u64) {
            let day = NaiveDate::default() + chrono::Days::new(days);
            for format in ["%F", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%B %-d, %Y", "%a %d %b %Y"] {
                match parse(&day.format(format).to_string()) {
                    Ok(time) => assert_eq!(time, midnight(day)),
                    Err(why) => assert!(format.contains('/') && day.day() <= 12, "{why}"),
                }
            }
        }
    }
}
