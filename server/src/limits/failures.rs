//! Counts failed authentication attempts for each address, in bounded memory.

use std::{net::IpAddr, sync::Arc, time::Duration};

use ipnet::IpNet;
use parking_lot::Mutex;
use quick_cache::sync::Cache;
use serde::{Deserialize, Serialize};

use crate::domain::{Time, after};

/// When the cache is full, it evicts addresses that failed once before those that keep failing.
const CAPACITY: usize = 100_000;

pub(crate) struct FailedAttempts(Cache<IpNet, Arc<Mutex<Window>>>);

#[derive(Default)]
struct Window {
    end: Time,
    count: u32,
    /// Keyed digests of the wrong credentials that have been counted.
    credentials: Vec<u64>,
}

/// Identifies a wrong credential, without revealing it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct WrongCredential {
    pub digest: u64,
    /// The most digests to keep for one address.
    pub threshold: u32,
}

impl Window {
    fn increment(&mut self) -> u32 {
        self.count = self.count.saturating_add(1);
        self.count
    }
}

impl Default for FailedAttempts {
    fn default() -> Self {
        Self(Cache::new(CAPACITY))
    }
}

impl FailedAttempts {
    /// Counts a failed attempt and returns the address's total for the current window.
    /// A window starts at the first failure and lasts for `length`.
    pub(crate) fn add(&self, address: IpAddr, length: Duration, now: Time) -> u32 {
        self.in_window(address, length, now, Window::increment)
    }

    /// Like [`add`](Self::add), but counts each credential once and returns `None` for a repeat.
    pub(super) fn add_distinct(
        &self,
        address: IpAddr,
        credential: WrongCredential,
        length: Duration,
        now: Time,
    ) -> Option<u32> {
        self.in_window(address, length, now, |window| {
            if window.credentials.contains(&credential.digest) {
                return None;
            }
            if window.credentials.len() < credential.threshold as usize {
                window.credentials.push(credential.digest);
            }
            Some(window.increment())
        })
    }

    fn in_window<T>(
        &self,
        address: IpAddr,
        length: Duration,
        now: Time,
        change: impl FnOnce(&mut Window) -> T,
    ) -> T {
        let Ok(window) = self.0.get_or_insert_with(&client_prefix(address), || {
            Ok::<_, std::convert::Infallible>(Arc::default())
        });
        let mut window = window.lock();
        if window.end <= now {
            *window = Window { end: after(now, length), ..Window::default() };
        }
        change(&mut window)
    }

    pub(crate) fn count(&self, address: IpAddr, now: Time) -> u32 {
        let Some(window) = self.0.get(&client_prefix(address)) else { return 0 };
        let window = window.lock();
        if window.end > now { window.count } else { 0 }
    }

    pub(crate) fn forget(&self, address: IpAddr) {
        self.0.remove(&client_prefix(address));
    }
}

/// The range that counts as one client: an IPv4 address, or an IPv6 /64, since a single client
/// usually controls all of it.
pub(super) fn client_prefix(address: IpAddr) -> IpNet {
    IpNet::new(address, 64).map_or(address.into(), |network| network.trunc())
}

#[cfg(test)]
mod tests {
    use super::*;

    const MINUTE: Duration = Duration::from_secs(60);

    #[test]
    fn failures_count_per_ipv6_network_and_start_again_after_the_window() {
        let (failures, start) = (FailedAttempts::default(), chrono::Utc::now());
        let add = |address: &str, now| failures.add(address.parse().unwrap(), MINUTE, now);
        assert_eq!(add("2001:db8::1", start), 1);
        assert_eq!(add("2001:db8::2", start), 2);
        assert_eq!(add("2001:db8:0:1::1", start), 1);
        assert_eq!(add("2001:db8::3", after(start, MINUTE)), 1);
    }

    #[test]
    fn a_credential_counts_once_and_an_address_keeps_few_digests() {
        let (failures, now) = (FailedAttempts::default(), chrono::Utc::now());
        let address = IpAddr::from([192, 0, 2, 1]);
        let add = |digest| {
            failures.add_distinct(address, WrongCredential { digest, threshold: 2 }, MINUTE, now)
        };
        assert_eq!([1, 1, 2, 1, 3].map(add), [Some(1), None, Some(2), None, Some(3)]);
        assert_eq!(failures.0.get(&client_prefix(address)).unwrap().lock().credentials, [1, 2]);
    }

    #[test]
    fn the_table_stays_bounded() {
        let (failures, now) = (FailedAttempts::default(), chrono::Utc::now());
        for address in 0..CAPACITY as u32 + 10_000 {
            failures.add(std::net::Ipv4Addr::from_bits(address).into(), MINUTE, now);
        }
        assert!(failures.0.len() as u64 <= failures.0.capacity());
    }
}
