//! Keyset paging, newest first. A page costs the same wherever it is in the list.

use std::{fmt, str::FromStr};

pub(crate) use doorward_api::Page;

use crate::domain::Time;

pub(crate) struct PageRequest<Id = uuid::Uuid> {
    pub limit: u16,
    pub after: Option<Cursor<Id>>,
}

/// The position of the last row of the previous page.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<Id> {
    pub time: Time,
    pub id: Id,
}

impl<Id: fmt::Display> PageRequest<Id> {
    /// Makes a page of `rows`, which has one row more than the limit if another page follows.
    pub(crate) fn page<T>(&self, mut rows: Vec<T>, position: impl Fn(&T) -> (Time, Id)) -> Page<T> {
        let more = rows.len() > usize::from(self.limit);
        rows.truncate(self.limit.into());
        let next = rows.last().filter(|_| more).map(position);
        Page {
            items: rows,
            next: next.map(|(time, id)| format!("{}_{id}", time.timestamp_micros())),
        }
    }
}

impl<Id: FromStr> FromStr for Cursor<Id> {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (micros, id) = text.split_once('_').ok_or(())?;
        let micros = micros.parse().ok().filter(|micros| *micros >= 0);
        let time = micros.and_then(Time::from_timestamp_micros).ok_or(())?;
        Ok(Self { time, id: id.parse().map_err(drop)? })
    }
}

/// Orders, bounds and limits a boxed query for a [`PageRequest`].
macro_rules! newest_first {
    ($query:expr, $time:expr, $id:expr, $page:expr) => {{
        let query = $query.order(($time.desc(), $id.desc())).limit(i64::from($page.limit) + 1);
        match $page.after {
            // The first condition alone lets an index on the time bound the scan.
            Some(last) => {
                query.filter($time.le(last.time).and($time.lt(last.time).or($id.lt(last.id))))
            }
            None => query,
        }
    }};
}
pub(crate) use newest_first;

/// A `LIKE` pattern that finds `text` anywhere, with its own wildcards taken literally.
pub(crate) fn contains_pattern(text: &str) -> String {
    format!("%{}%", text.replace('\\', "\\\\").replace('%', "\\%").replace('_', "\\_"))
}
