//! Rate limiting with the generic cell rate algorithm (GCRA), which behaves like a token bucket.
//!
//! A bucket holds one minute's requests, which may come in one burst, and refills at a steady rate.
//! Each subject can have its own limit, and its state is a single atomic timestamp.

use std::sync::atomic::{AtomicI64, AtomicU32, Ordering::Relaxed};

use super::{
    Subject,
    updates::{Outbox, Queued, Usage},
};
use crate::domain::{Denial, SharedMap, Time};

const MILLISECOND: i64 = 1_000_000;
const SECOND: i64 = 1000 * MILLISECOND;
const MINUTE: i64 = 60 * SECOND;
/// Nodes can together exceed a limit before their updates reach each other. The excess becomes a
/// debt that the subject waits off, capped at this much time.
const MAX_DEBT: i64 = 4 * MINUTE;

#[derive(Default)]
pub(super) struct Rates {
    /// The limit is part of the key, so a changed limit starts with a full bucket.
    buckets: SharedMap<(Subject, u32), Bucket>,
    /// Present when usage is shared with other nodes.
    outbox: Option<Outbox>,
}

#[derive(Default)]
struct Bucket {
    /// When the bucket will be full again, in Unix nanoseconds.
    full_at: AtomicI64,
    /// How far below empty the last update from another node left the bucket, in nanoseconds.
    debt: AtomicI64,
    /// Requests that have not been reported to the other nodes yet.
    unsent: AtomicU32,
}

impl Rates {
    pub(super) fn new(outbox: Option<Outbox>) -> Self {
        Self { outbox, ..Self::default() }
    }

    pub(super) fn admit(
        &self,
        subject: Subject,
        limit: u32,
        now: Time,
        dry_run: bool,
    ) -> Result<(), Denial> {
        if limit == 0 {
            return Ok(());
        }
        let (now, cost) = (nanos(now), MINUTE / i64::from(limit));
        let buckets = self.buckets.pin();
        let bucket = buckets.get_or_insert_with((subject, limit), Bucket::default);
        let mut wait = 0;
        let _ = bucket.full_at.fetch_update(Relaxed, Relaxed, |full_at| {
            // The upper bound keeps a clock that was set back from locking anyone out.
            let latest = now + MINUTE + SECOND + bucket.debt.load(Relaxed);
            let next = full_at.clamp(now, latest) + cost;
            wait = next - now - MINUTE;
            let kept = if wait > 0 { next - cost } else { next };
            (!dry_run && kept != full_at).then_some(kept)
        });
        if wait > 0 {
            let retry_after = wait.unsigned_abs().div_ceil(SECOND.unsigned_abs());
            return Err(Denial::RateLimited { limit, retry_after });
        }
        if !dry_run && let Some(outbox) = &self.outbox {
            let is_queued = bucket.unsent.fetch_add(1, Relaxed) > 0;
            if !is_queued && !outbox.put(Queued::Usage(subject, limit)) {
                // The outbox is full. Resetting the count makes the next request try again.
                bucket.unsent.store(0, Relaxed);
            }
        }
        Ok(())
    }

    /// The requests that this node has admitted since the last call.
    pub(super) fn take_usage(&self, subject: Subject, limit: u32, now: Time) -> Option<Usage> {
        let buckets = self.buckets.pin();
        let bucket = buckets.get(&(subject, limit))?;
        let full_in_ms = (bucket.full_at.load(Relaxed) - nanos(now)) / MILLISECOND;
        let full_in_ms = full_in_ms.try_into().unwrap_or(0);
        Some(Usage { subject, limit, count: bucket.unsent.swap(0, Relaxed), full_in_ms })
    }

    /// Counts requests that another node has just admitted.
    pub(super) fn charge(&self, usage: Usage, now: Time) {
        let cost = MINUTE / i64::from(usage.limit.max(1));
        let spent = cost.saturating_mul(usage.count.into());
        self.advance(usage, now, |full_at| full_at.max(nanos(now)).saturating_add(spent));
    }

    /// Adopts the bucket level that another node reported at the earlier time `at`. Charging for
    /// those requests now would ignore that the bucket has refilled since.
    pub(super) fn restore(&self, usage: Usage, at: Time) {
        let known = nanos(at) + i64::from(usage.full_in_ms) * MILLISECOND;
        self.advance(usage, at, |full_at| full_at.max(known));
    }

    fn advance(&self, usage: Usage, at: Time, change: impl Fn(i64) -> i64) {
        let buckets = self.buckets.pin();
        let bucket = buckets.get_or_insert_with((usage.subject, usage.limit), Bucket::default);
        let empty = nanos(at) + MINUTE;
        let _ = bucket.full_at.fetch_update(Relaxed, Relaxed, |full_at| {
            let next = change(full_at).min(empty + MAX_DEBT);
            bucket.debt.store((next - empty).max(0), Relaxed);
            Some(next)
        });
    }

    /// Removes buckets that have been full for a minute. A missing bucket counts as full.
    pub(super) fn remove_full_buckets(&self, now: Time) {
        self.buckets.pin().retain(|_, bucket| bucket.full_at.load(Relaxed) > nanos(now) - MINUTE);
    }
}

fn nanos(time: Time) -> i64 {
    time.timestamp_nanos_opt().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use chrono::{TimeDelta, Utc};

    use super::*;

    fn subject() -> Subject {
        Subject::Tenant(uuid::Uuid::new_v4().into())
    }

    #[test]
    fn the_allowance_can_be_spent_at_once_and_comes_back_evenly() {
        let (rates, tenant, start) = (Rates::default(), subject(), Utc::now());
        let admit = |seconds| rates.admit(tenant, 6, start + TimeDelta::seconds(seconds), false);
        assert_eq!((0..9).filter(|_| admit(0).is_ok()).count(), 6);
        assert_eq!(admit(3), Err(Denial::RateLimited { limit: 6, retry_after: 7 }));
        assert_eq!((0..9).filter(|_| admit(20).is_ok()).count(), 2);
        assert_eq!(rates.admit(subject(), 6, start, false), Ok(()));
    }

    /// In every step, three nodes each get twenty requests and then exchange their usage.
    #[test]
    fn what_nodes_let_through_at_once_is_paid_back() {
        let (tenant, start) = (subject(), Utc::now());
        let outboxes = [(); 3].map(|()| Outbox::new());
        let nodes = outboxes.each_ref().map(|(outbox, _)| Rates::new(Some(outbox.clone())));
        let mut admitted = 0;
        for step in 0..=6000 {
            let now = start + TimeDelta::milliseconds(100 * step);
            for node in &nodes {
                admitted += (0..20).filter(|_| node.admit(tenant, 12, now, false).is_ok()).count();
            }
            for (sender, node) in nodes.iter().enumerate() {
                let usage = node.take_usage(tenant, 12, now).unwrap();
                let others = nodes.iter().enumerate().filter(|(index, _)| *index != sender);
                others.for_each(|(_, other)| other.charge(usage, now));
            }
        }
        // The first allowance and ten minutes' more, and at most one last request for each node.
        assert!((12 * 11..=12 * 11 + 2).contains(&admitted), "{admitted}");
    }

    #[test]
    fn an_old_update_counts_only_for_what_has_not_refilled() {
        let (rates, subject, now) = (Rates::default(), subject(), Utc::now());
        let all_spent = Usage { subject, limit: 60, count: 60, full_in_ms: 60_000 };
        (0..2).for_each(|_| rates.restore(all_spent, now - TimeDelta::seconds(20)));
        assert_eq!((0..60).filter(|_| rates.admit(subject, 60, now, false).is_ok()).count(), 20);
    }

    #[test]
    fn a_dry_run_spends_nothing() {
        let (rates, tenant, now) = (Rates::default(), subject(), Utc::now());
        assert!((0..5).all(|_| rates.admit(tenant, 1, now, true).is_ok()));
        assert!(rates.admit(tenant, 1, now, false).is_ok());
        assert!(rates.admit(tenant, 1, now, true).is_err());
    }

    #[test]
    fn a_clock_that_is_set_back_costs_at_most_one_wait() {
        let (rates, tenant, now) = (Rates::default(), subject(), Utc::now());
        rates.admit(tenant, 60, now, false).unwrap();
        let earlier = now - TimeDelta::hours(1);
        assert!(rates.admit(tenant, 60, earlier, false).is_err());
        assert!(rates.admit(tenant, 60, earlier + TimeDelta::seconds(2), false).is_ok());
    }
}
