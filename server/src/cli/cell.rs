//! How a value is written in a table.

use chrono::SecondsFormat;
use ipnet::IpNet;
use uuid::Uuid;

use crate::domain::Time;

pub(super) trait Cell {
    fn cell(&self) -> String;
}

macro_rules! displayed {
    ($($type:ty),*) => {$(
        impl Cell for $type {
            fn cell(&self) -> String {
                self.to_string()
            }
        }
    )*};
}

displayed!(String, i32, i64, u64, IpNet, std::net::IpAddr, Uuid);

impl Cell for bool {
    fn cell(&self) -> String {
        if *self { "yes" } else { "no" }.to_owned()
    }
}

impl Cell for Time {
    fn cell(&self) -> String {
        self.to_rfc3339_opts(SecondsFormat::Secs, true)
    }
}

impl Cell for Vec<String> {
    fn cell(&self) -> String {
        self.join(" ")
    }
}

impl<T: Cell> Cell for Option<T> {
    fn cell(&self) -> String {
        self.as_ref().map(Cell::cell).unwrap_or_default()
    }
}
